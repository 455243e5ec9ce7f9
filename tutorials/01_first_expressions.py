"""Tutorial 1: first expressions. Run this file, and read its output beside its code."""

import numex_dsl as numex

print("""NUMEX is a very small programming language. It is made for teaching.
A NUMEX program is a tree. Each part of the tree is called a node.
A node is written in parentheses, with its name first. (num 6) is the number 6.

A builder is a Python object that holds a tree. numex.num(6) is a builder.
An operator on a builder does not calculate. It builds a bigger tree:""")
six = numex.num(6)
answer = six * 7
print(" ", answer)

print("\nTo evaluate a tree is to run it. The result is called its value.")
print("  evaluate gives a Python value:", numex.evaluate(answer))
print("  eval_exp gives a NUMEX value: ", numex.eval_exp(answer))

print("""
A variable is a name for a value. numex.var makes one.
The environment is the table that gives each variable its value:""")
x = numex.var("x")
print(" ", x + 1, "with x = 9 is", numex.evaluate(x + 1, env={"x": 9}))

print("""
To bind a name is to add it to the environment. The node `with` binds one name.
numex.let builds a `with`. Here it binds the name side to 6 + 1:""")
square = numex.let(six + 1, lambda side: side * side)
print(" ", square, "is", numex.evaluate(square))

print("""
Python's `if` needs an answer now, but a builder has no value yet.
So write numex.cnd(test, a, b). It gives a if the test is true, and b if it is false.
Write & for `and`, and | for `or`. Put each comparison in parentheses:""")
is_digit = numex.cnd((x >= 0) & (x <= 9), 1, 0)
for n in (5, 10):
    print(f"  is_digit with x = {n} is", numex.evaluate(is_digit, env={"x": n}))

print("""
You can also write a tree as text. numex.parse reads the text.
(apair a b) is a pair of two values. (munit) is the value that means "nothing".
A list is a chain of pairs, with munit at the end:""")
text = "(apair (num 1) (apair (num 2) (munit)))"
print(" ", text, "is", numex.evaluate(numex.parse(text)))

print("""
The exercises are at the end of this file.
In each one, replace `raise NotImplementedError` with your answer. Then run the file again.""")


def twice_plus_one() -> object:
    """Exercise 1. Return a builder for 2 times x, plus 1. Use the variable x from above."""
    raise NotImplementedError


# A check lists some Python expressions, and the value that each one should give.
numex.check_exercise(
    1,
    {
        "numex.evaluate(twice_plus_one(), env={'x': 3})": 7,
        "numex.evaluate(twice_plus_one(), env={'x': 10})": 21,
    },
)


def sign() -> object:
    """Exercise 2. Return a builder that gives -1 if x < 0, 0 if x is 0, and 1 if x > 0."""
    raise NotImplementedError


numex.check_exercise(
    2,
    {
        "numex.evaluate(sign(), env={'x': -5})": -1,
        "numex.evaluate(sign(), env={'x': 0})": 0,
        "numex.evaluate(sign(), env={'x': 8})": 1,
    },
)


def three_numbers() -> str:
    """Exercise 3. Return a string: the NUMEX text of the list [7, 8, 9]."""
    raise NotImplementedError


numex.check_exercise(3, {"numex.parse(three_numbers())": [7, 8, 9]})

# The playground and the `numex` command use the variable named `program`.
# To watch it run, type: numex step 01_first_expressions.py
program = square

"""Tutorial 5: macros, and how they keep their variables separate from yours."""

import numex_dsl as numex
from numex_dsl import Bool, Int, nodes

print("""A macro is a Python function that builds a part of a tree.
It runs while the tree is built. It does not run when the tree is evaluated.

A macro works with two kinds of number, so it uses two annotations.
An `int` is a number that Python already knows.
An `Int` may also be a builder, which has no value yet. `Bool` is the same for booleans.""")


@numex.macro
def power(base: Int, exponent: int) -> Int:
    """Python knows `exponent`. So this recursion ends before NUMEX starts."""
    return base if exponent == 1 else base * power(base, exponent - 1)


@numex.lam
def cube(n: Int) -> Int:
    return power(n, 3)


print("\ncube uses the macro power. The tree has no call of power, only what power built:")
print(" ", cube)


@numex.macro
def unless(test: Bool, usually: Int, otherwise: Int) -> Int:
    return numex.cnd(test, otherwise, usually)


x = numex.var("x")
print("""
The arguments of a lam are evaluated before the call. The arguments of a macro are not.
So a macro can skip an argument. Here x is 0, but 10 // x is never evaluated:""")
print(" ", numex.evaluate(unless(x == 0, 10 // x, -1), env={"x": 0}))

print("\nA macro can also copy an argument. Then NUMEX evaluates that argument twice:")
print(" ", power(x + 1, 2))
print("To evaluate it only once, give it a name with numex.let:")
print(" ", numex.let(x + 1, lambda base: power(base, 2)))


def careless_plus_ten(e: nodes.Node) -> nodes.Node:
    """`nodes` makes each node exactly as you write it. It does not use builders."""
    return nodes.with_("x", nodes.num(10), nodes.plus(nodes.var("x"), e))


@numex.macro
def plus_ten(e: Int) -> Int:
    return numex.let(10, lambda x: x + e)


print("""
careless_plus_ten binds its own variable x. Its caller also has an x, which is 1.
The macro's x hides the caller's x. This mistake is called capture. The result should be 11:""")
captured = careless_plus_ten(nodes.var("x"))
print(" ", captured, "is", numex.evaluate(captured, env={"x": 1}))
print("""
A macro that never captures a variable is called hygienic.
Builders make a macro hygienic for you. They change a name when it would hide another one:""")
print(" ", plus_ten(x), "is", numex.evaluate(plus_ten(x), env={"x": 1}))
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


@numex.macro
def implies(a: Bool, b: Bool) -> Bool:
    """Exercise 1. Build "b if a is true, else True". If a is false, b must not be evaluated."""
    raise NotImplementedError


numex.check_exercise(
    1,
    {
        "numex.evaluate(implies(x != 0, 10 // x == 5), env={'x': 2})": True,
        "numex.evaluate(implies(x != 0, 10 // x == 5), env={'x': 3})": False,
        "numex.evaluate(implies(x != 0, 10 // x == 5), env={'x': 0})": True,
    },
)


@numex.macro
def double(e: Int) -> Int:
    """Exercise 2. Add e to itself with +. The tree must contain e only once."""
    raise NotImplementedError


numex.check_exercise(
    2,
    {
        "numex.evaluate(double(x - 1), env={'x': 5})": 8,
        "str(double(x - 1)).count('minus')": 1,
        "str(double(x - 1)).count('plus')": 1,
    },
)

program = cube(2)

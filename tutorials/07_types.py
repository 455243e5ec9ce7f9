"""Tutorial 7: types. mypy checks your Python, and numex.check checks the tree."""

from collections.abc import Callable
from typing import TypeVar, assert_type

import numex_dsl as numex
from numex_dsl import Int

A = TypeVar("A")
B = TypeVar("B")


@numex.lam
def each(f: Callable[[A], B], xs: list[A]) -> list[B]:
    return [f(x) for x in xs]


@numex.lam
def square(n: int) -> int:
    return n * n


@numex.lam
def cube(n: Int) -> Int:
    return n * n * n


@numex.lam
def both(n: int) -> int:
    return square(n) + int(cube(n))  # int() is for mypy. It adds nothing to the tree.


def show_type(text: str) -> None:
    try:
        print(" ", numex.check(numex.parse(text)))
    except numex.NumexError as failure:
        print(failure)


print("""A type says what kind of value an expression has.
A type checker finds mistakes in a program, and does not run the program.
mypy is a type checker for Python. It reads annotations, such as `n: int`.

In the function `each`, A and B are type variables. A type variable can be any type.""")
squares = assert_type(numex.evaluate(each(square, [1, 2, 3])), list[int])
print("So mypy knows that each(square, [1, 2, 3]) is a list[int]:", squares)

print("""
Use int, bool and list for most functions. With them, you write ordinary Python.
But square(3) is really a builder, and mypy believes that it is an int.
So use Int when you work with builders. An Int is an int or a builder:""")
x = numex.var("x")
print("  cube(x + 1) with x = 2 is", numex.evaluate(cube(x + 1), env={"x": 2}))
print("With Int, mypy also refuses cube(True) and cube(2) / 2. They have no meaning in NUMEX.")
print("A function can use both styles. both(3) is", numex.evaluate(both(3)))

print("""
numex.check is a type checker for NUMEX trees. It finds the type from the code itself.
This is called type inference. It writes Int for int, and List for list.
Fn[[A], B] is a function that takes an A and gives a B.
This is the type of `each`:""")
print(" ", numex.check(each))

print("\nnumex.check needs no annotations. So it can check NUMEX text. This lam calls f twice:")
show_type('(lam null "f" (lam null "x" (apply (var "f") (apply (var "f") (var "x")))))')

print("\nThis lam reads the field x. So it takes any record that has a field x:")
show_type('(lam null "point" (plus (value "x" (var "point")) (num 1)))')

print("\nOne function can be used with two types. Here `same` gets a number, then a boolean:")
show_type("""
(with "same" (lam null "x" (var "x"))
  (apair (apply (var "same") (num 1)) (apply (var "same") (bool #t))))""")

print("\nThe checker also reads a branch that would not run. This branch has two mistakes:")
show_type("""
(with "flag" (bool #t)
  (cnd (var "flag") (num 0) (plus (var "flag") (var "falg"))))""")

print("\nThe checker refuses some programs that can run. This program would give 1:")
show_type("(cnd (bool #t) (num 1) (bool #f))")

print("\nnumex.to_python writes a tree as Python. The types that it finds become annotations:")
length = numex.parse("""
(lam "length" "xs"
  (ifmunit (var "xs") (num 0) (plus (num 1) (apply (var "length") (2nd (var "xs"))))))""")
print(numex.to_python(length), end="")
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


def swap() -> str:
    """Exercise 1. Return the NUMEX text of a lam. It takes a pair, and exchanges the two halves.

    You need the nodes lam, var, apair, 1st and 2nd.
    """
    raise NotImplementedError


numex.check_exercise(1, {"str(numex.check(numex.parse(swap())))": "Fn[[Pair[A, B]], Pair[B, A]]"})


@numex.lam
def mystery(f: Callable[[A], B], pair: tuple[A, A]) -> tuple[B, B]:
    """Exercise 2. Write a body that fits the annotations. Use both halves, in the same order."""
    raise NotImplementedError


numex.check_exercise(
    2,
    {
        "str(numex.check(mystery))": "Fn[[Fn[[A], B], Pair[A, A]], Pair[B, B]]",
        "mystery(square, (2, 3))": (4, 9),
        "mystery(lambda n: n > 0, (1, -1))": (True, False),
    },
)

program = each(square, [2, 3])

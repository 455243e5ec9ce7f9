"""Two type checkers: mypy reads your Python, and `numex.check` reads the tree."""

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


print("Annotations are ordinary Python types, so mypy follows them with no plugin.")
squares = assert_type(numex.evaluate(each(square, [1, 2, 3])), list[int])
print("It knows that this is a list[int]:", squares)

print("\nStart with int, bool and list. They let you write ordinary Python.")
print("But square(3) is a builder that has not run, and mypy takes it for an int.")
print("Choose Int where you work with builders. An Int is an int or a builder:")
x = numex.var("x")
print("  cube(x + 1) with x = 2 is", numex.evaluate(cube(x + 1), env={"x": 2}))
print("mypy also refuses cube(True) and cube(2) / 2, which NUMEX has no meaning for.")
print("The two styles can call each other:", numex.evaluate(both(3)))

print("\ncheck infers a type from the tree, and verifies that the annotations agree:")
print(" ", numex.check(each))

print("\nIt needs no annotations, so it also reads what mypy never sees, such as NUMEX text:")
show_type('(lam null "f" (lam null "x" (apply (var "f") (apply (var "f") (var "x")))))')

print("\nA function that reads x takes any record with an x:")
show_type('(lam null "point" (plus (value "x" (var "point")) (num 1)))')

print("\nA name bound by with may be used at several types:")
show_type("""
(with "same" (lam null "x" (var "x"))
  (apair (apply (var "same") (num 1)) (apply (var "same") (bool #t))))""")

print("\nNothing runs, so a mistake is found even on a path that this input would not take:")
show_type("""
(with "flag" (bool #t)
  (cnd (var "flag") (num 0) (plus (var "flag") (var "falg"))))""")

print("\nThe price: some programs that would run are rejected. This one gives 1:")
show_type("(cnd (bool #t) (num 1) (bool #f))")

print("\nto_python turns the inferred types into annotations:")
length = numex.parse("""
(lam "length" "xs"
  (ifmunit (var "xs") (num 0) (plus (num 1) (apply (var "length") (2nd (var "xs"))))))""")
print(numex.to_python(length), end="")

"""Two type checkers: mypy reads your Python, and `numex.check` reads the tree."""

from typing import TypeVar, assert_type

import numex_dsl as numex
from numex_dsl import Fn, Int, List

A = TypeVar("A")
B = TypeVar("B")


@numex.lam
def each(f: Fn[[A], B], xs: List[A]) -> List[B]:
    return [f(x) for x in xs]


@numex.lam
def square(n: Int) -> Int:
    return n * n


def show_type(text: str) -> None:
    try:
        print(" ", numex.check(numex.parse(text)))
    except numex.NumexError as failure:
        print(failure)


print("Annotations are ordinary Python types, so mypy follows them with no plugin.")
squares = assert_type(numex.evaluate(each(square, [1, 2, 3])), list[int])
print("It knows that this is a list[int]:", squares)
print("It would refuse square(True), and so does the DSL when it builds the call.")

print("\ncheck infers a type from the tree, and holds the annotations against it:")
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

"""Lists and higher-order functions."""

from typing import TypeVar

import numex_dsl as numex
from numex_dsl import Fn, Int, List

A = TypeVar("A")
B = TypeVar("B")

print("A list is a chain of pairs that ends in munit:")
print(numex.tree([1, 2]))


@numex.lam
def my_map(f: Fn[[A], B], xs: List[A]) -> List[B]:
    match xs:
        case [first, *rest]:
            return [f(first), *my_map(f, rest)]
        case _:
            return []


print("\n`match` takes one apart, and a display puts one together:")
print(my_map)

numbers: List[Int] = [3, 1, 4, 1, 5]
print("\nIt is generic, so mypy knows the type of each result:")
print(numex.evaluate(my_map(lambda n: n * n, numbers)))
print(numex.evaluate(my_map(lambda n: n > 2, numbers)))

print("\nThe library has the usual functions:")
odd = numex.filter(lambda n: n % 2 == 1, numbers)
print("filter:", numex.evaluate(odd))
print("foldl: ", numex.evaluate(numex.foldl(lambda total, n: 10 * total + n, 0, odd)))
print("sort:  ", numex.evaluate(numex.sort(numbers)))


@numex.lam
def primes_below(limit: Int) -> List[Int]:
    return [n for n in range(2, limit) if all(n % d != 0 for d in range(2, n))]


print("\nInside a lam, so do comprehensions and Python's own `range` and `all`:")
print(numex.evaluate(primes_below(30)))

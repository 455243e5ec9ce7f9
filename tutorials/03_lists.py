"""Lists, higher-order functions, lists that change, dicts and sets."""

from collections.abc import Callable
from typing import TypeVar

import numex_dsl as numex

A = TypeVar("A")
B = TypeVar("B")

print("A list is a chain of pairs that ends in munit:")
print(numex.tree([1, 2]))


@numex.lam
def my_map(f: Callable[[A], B], xs: list[A]) -> list[B]:
    match xs:
        case [first, *rest]:
            return [f(first), *my_map(f, rest)]
        case _:
            return []


print("\n`match` takes one apart, and a display puts one together:")
print(my_map)

numbers = [3, 1, 4, 1, 5]
print("\nIt is generic, so mypy knows the type of each result:")
print(numex.evaluate(my_map(lambda n: n * n, numbers)))
print(numex.evaluate(my_map(lambda n: n > 2, numbers)))

print("\nThe library has the usual functions:")
odd = numex.filter(lambda n: n % 2 == 1, numbers)
print("filter:", numex.evaluate(odd))
print("foldl: ", numex.evaluate(numex.foldl(lambda total, n: 10 * total + n, 0, odd)))
print("sort:  ", numex.evaluate(numex.sort(numbers)))


@numex.lam
def primes_below(limit: int) -> list[int]:
    return [n for n in range(2, limit) if all(n % d != 0 for d in range(2, n))]


print("\nInside a lam, so do comprehensions and Python's own `range` and `all`:")
print(numex.evaluate(primes_below(30)))


@numex.lam
def running_totals(xs: list[int]) -> list[int]:
    for i in range(1, len(xs)):
        xs[i] += xs[i - 1]
    return xs


print("\nA function may change a list. In the tree, each change makes a new list:")
print(numex.evaluate(running_totals(numbers)))
print("So your own Python list stays as it was:", numbers)


@numex.lam
def tally(xs: list[int]) -> dict[int, int]:
    counts: dict[int, int] = {}
    for x in xs:
        counts[x] = counts.get(x, 0) + 1
    return counts


@numex.lam
def without_repeats(xs: list[int]) -> list[int]:
    seen: set[int] = set()
    kept = []
    for x in xs:
        if x not in seen:
            seen.add(x)
            kept.append(x)
    return kept


print("\nDicts and sets work too. NUMEX has neither, so the tree builds them from pairs:")
print(numex.evaluate(tally(numbers)))
print(numex.evaluate(without_repeats(numbers)))

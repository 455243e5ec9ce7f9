"""Tutorial 3: lists, lists that change, dicts and sets."""

from collections.abc import Callable

import numex_dsl as numex

print("""NUMEX has pairs, and it has munit, the value that means "nothing".
The empty list is munit. Any other list is a pair: the first element, and the rest of the list.
This is the list [1, 2]:""")
print(" ", numex.tree([1, 2]))


@numex.lam
def my_map(f: Callable[[int], int], xs: list[int]) -> list[int]:
    match xs:
        case [first, *rest]:
            return [f(first), *my_map(f, rest)]
        case _:
            return []


print("""
my_map calls f on each element. Python's `match` splits the list into first and rest.
In the tree, 1st and 2nd give the two halves of a pair. ismunit tests for the empty list:""")
print(my_map)

numbers = [3, 1, 4, 1, 5]
print("The squares of", numbers, "are", numex.evaluate(my_map(lambda n: n * n, numbers)))


@numex.lam
def primes_below(limit: int) -> list[int]:
    return [n for n in range(2, limit) if all(n % d != 0 for d in range(2, n))]


print("\nInside a lam, you can use comprehensions, range, len, sum, sorted and much more:")
print(" ", numex.evaluate(primes_below(30)))

print("""
Outside a lam, Python's own functions cannot work on a builder. Use the ones in numex.
foldl starts from one value, and combines it with each element, from left to right:""")
odd = numex.filter(lambda n: n % 2 == 1, numbers)
print("  filter:", numex.evaluate(odd))
print("  sort:  ", numex.evaluate(numex.sort(odd)))
print("  foldl: ", numex.evaluate(numex.foldl(lambda total, n: 10 * total + n, 0, odd)))


@numex.lam
def running_totals(xs: list[int]) -> list[int]:
    for i in range(1, len(xs)):
        xs[i] += xs[i - 1]
    return xs


print("""
A NUMEX value never changes. But you can still write xs[i] = y, or xs.append(y).
The tree makes a new list, and gives it the name xs:""")
print("  the result is", numex.evaluate(running_totals(numbers)))
print("  your own Python list is still", numbers)


def two_names(xs: list[int]) -> list[int]:
    ys = xs
    xs.append(0)
    return ys


print("""
In Python, two names can share one list, and both see a change. NUMEX cannot do that.
So the decorator refuses such a function. It raises an error that says why:""")
try:
    numex.lam(two_names)  # This is the same as writing @numex.lam above the function.
except numex.NumexError as refusal:
    print(refusal)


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


print("\nDicts and sets work too. NUMEX does not have them, so the tree builds them from pairs:")
print("  tally:          ", numex.evaluate(tally(numbers)))
print("  without_repeats:", numex.evaluate(without_repeats(numbers)))
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


@numex.lam
def product(xs: list[int]) -> int:
    """Exercise 1. Multiply all the elements. Use `match` and recursion, as my_map does."""
    raise NotImplementedError


numex.check_exercise(1, {"product([2, 3, 4])": 24, "product([-7])": -7, "product([])": 1})


@numex.lam
def gaps(xs: list[int]) -> list[int]:
    """Exercise 2. Subtract each element from the next one. Use a loop and `append`."""
    raise NotImplementedError


numex.check_exercise(2, {"gaps([1, 4, 9, 7])": [3, 5, -2], "gaps([5])": [], "gaps([])": []})


@numex.lam
def first_places(xs: list[int]) -> dict[int, int]:
    """Exercise 3. Return a dict. For each element, it gives the first index of that element."""
    raise NotImplementedError


numex.check_exercise(3, {"first_places([7, 4, 7, 9])": {7: 0, 4: 1, 9: 3}, "first_places([])": {}})

program = my_map(lambda n: n * n, [2, 3])

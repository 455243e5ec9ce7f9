"""Functions with Python's own annotations. Must pass with no errors, and run."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple, assert_type

import numex_dsl as numex
from numex_dsl import Bool, Int, List, evaluate


# --- the library gives plain types for plain types
@numex.lam
def numbers(n: int, xs: list[int]) -> list[int]:
    return [
        numex.length(xs) + 1,
        numex.sum(numex.map(lambda k: k * k, numex.range(n))),
        numex.max(xs) - numex.min(n, 2),
        numex.power(n, 2) + numex.floordiv(-n, 2) + numex.mod(-n, 2),
        numex.head(xs) + numex.neg(n),
        numex.foldl(lambda total, x: 10 * total + x, 0, xs),
        numex.foldr(lambda x, total: 10 * total + x, 0, xs),
        numex.let(n + 1, lambda side: side * side),
        numex.cnd(n > 0, 1, n) + numex.cond((n < 0, 1), otherwise=n),
        numex.ifnzero(n, 1, 2) + numex.ifleq(n, 0, 1, 2),
        numex.ifmunit(xs, 1, 2) + numex.ifneq(n, 0, 1, 2),
        numex.extract(numex.to_queue(xs)),
    ]


@numex.lam
def lists(n: int, xs: list[int]) -> list[list[int]]:
    return [
        numex.cons(n, numex.tail(xs)),
        numex.append(numex.take(1, xs), numex.drop(2, xs)),
        numex.reverse(numex.sort(xs)),
        numex.sort(xs, key=lambda x: -x),
        numex.filter(lambda x: x > 1, xs),
        [a * b for a, b in numex.zip(xs, numex.range(1, n))],
        numex.to_list(numex.enqueue(n, numex.to_queue(xs))),
        numex.numex_concat(numex.numex_all_gt(2, xs), numex.numex_filter(lambda x: x - 1, xs)),
        numex.numex_bind(lambda x: [x, x], numex.take(1, xs)),
    ]


@numex.lam
def has_a_gap(xs: list[int]) -> bool:
    return numex.any(lambda x: x == 0, xs) and numex.neg(numex.all([x == 0 for x in xs]))


assert evaluate(numbers(3, [3, 1, 2])) == [4, 5, 1, 8, 0, 312, 213, 16, 4, 3, 3, 3]
assert evaluate(lists(3, [3, 1, 2]))[:5] == [[3, 1, 2], [3, 2], [3, 2, 1], [3, 2, 1], [3, 2]]
assert assert_type(evaluate(has_a_gap([1, 0])), bool)


# --- the two styles call each other
@numex.lam
def fact(n: Int) -> Int:
    return 1 if n <= 1 else n * fact(n - 1)


@numex.lam
def is_small(n: Int) -> Bool:
    return n < 3


@numex.lam
def doubled(xs: List[Int]) -> List[Int]:
    return [2 * x for x in xs]


@numex.lam
def mixed(n: int, xs: list[int]) -> tuple[int, bool, list[int]]:
    total = 0
    for i in range(fact(n)):
        if is_small(i) and fact(i) > 1:
            total += xs[fact(i)] + int(fact(n))
    return total, bool(is_small(n)), [int(x) for x in doubled(xs)]


@numex.lam
def passes_it_on(n: int) -> Int:
    return fact(n) + 1


@numex.lam
def calls_a_plain_one(n: Int) -> Int:
    return n + numbers(int(n), [1])[0]


mixture = assert_type(evaluate(mixed(3, [3, 1, 2])), tuple[int, bool, list[int]])
assert mixture == (8, False, [6, 2, 4])
assert assert_type(evaluate(passes_it_on(3)), int) == 7
assert assert_type(evaluate(calls_a_plain_one(3)), int) == 5

# --- builders keep their types
x, ints = numex.num(3), doubled([1, 2])
assert_type(numex.sum(ints), Int)
assert_type(numex.length(ints), Int)
assert_type(numex.max(x, 1), Int)
assert_type(numex.range(x), List[Int])
assert_type(numex.cons(1, ints), List[Int])
assert_type(evaluate(numex.foldl(lambda total, n: total + n * x, 0, [1, 2])), int)
assert_type(evaluate(numex.let(1, lambda n: fact(n) + x)), int)

# --- library functions as values
assert_type(evaluate(numex.map(numex.sum, [ints])), list[int])
assert_type(evaluate(numex.max([ints], key=numex.length)), list[int])
assert_type(evaluate(numex.compose(numex.length, numex.reverse)([4, 5])), int)
assert_type(evaluate(numex.partial(numex.map, fact)([1, 2])), list[int])


# --- evaluate gives the type in the annotation
class Spot(NamedTuple):
    row: int
    column: int


@dataclass(frozen=True)
class Box:
    side: int


@numex.lam(division="floor")
def spot(n: int) -> Spot:
    return Spot(n // 8, n % 8)


@numex.lam
def triple(n: int) -> tuple[int, int, int]:
    return n, n, n


@numex.lam
def tables(n: int) -> tuple[dict[int, Box], set[int]]:
    return {n: Box(n)}, {n}


@numex.lam
def waiting(n: int) -> deque[int]:
    return deque([n])


@numex.lam
def first(xs: list[int]) -> int | None:
    return xs[0] if xs else None


assert assert_type(evaluate(spot(-1)), Spot).row == -1
assert assert_type(evaluate(triple(1)), tuple[int, int, int]) == (1, 1, 1)
assert assert_type(evaluate([triple(1)]), list[tuple[int, int, int]]) == [(1, 1, 1)]
assert assert_type(evaluate([spot(9)]), list[Spot])[0].column == 1
assert assert_type(evaluate(waiting(1)), deque[int]) == deque([1])
assert assert_type(evaluate(tables(1)[0]), dict[int, Box]) == {1: Box(1)}
assert assert_type(evaluate(tables(1)[1]), set[int]) == {1}
assert assert_type(evaluate(first([])), int | None) is None
assert assert_type(evaluate(triple)(2), tuple[int, int, int]) == (2, 2, 2)


# --- a macro keeps its signature
@numex.macro
def twice(e: int) -> int:
    return e + e


assert_type(twice(1), int)

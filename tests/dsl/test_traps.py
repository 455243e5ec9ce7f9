"""Python that invites a silently wrong translation."""

import copy
import functools
import sys
import warnings
from fractions import Fraction

import pytest
from corpus import ENGINES_HERE

import numex_dsl as numex

# Differences that the release documents, and that therefore warn.


def previous_slot(i: int, size: int) -> int:
    return (i - 1) % size


def size_or_minus_one(xs: list[int]) -> int:
    return -1 if xs is None else len(xs)


# Helpers that ask about a value.


def width(v):
    return len(str(v))


def digits(n: int) -> int:
    return width(n)


def whole(v):
    return isinstance(v, int)


def valid(n: int) -> bool:
    return whole(n)


def size(v):
    try:
        return len(v)
    except TypeError:
        return 0


def count(xs: list[int]) -> int:
    return size(xs)


@functools.singledispatch
def bumped(v):
    return 0


bumped.register(int, lambda v: v + 1)


def dispatched(n: int) -> int:
    return bumped(n)


def push(v):
    v += [9]


def through_helper(xs: list[int]) -> list[int]:
    push(xs)
    return xs


# Calls that must not run while the tree is built.


def leaves(n: int) -> int:
    if n < 0:
        sys.exit()
    return 2 * n


def top(n: int) -> int:
    return Fraction(n, 4).numerator


# Unannotated values.


def signed(flag, n):
    return n if flag == True else -n  # noqa: E712


def as_number(flag):
    return int(flag)


def grow(xs):
    alias = xs
    alias += [2]
    return xs


def flip(rows: list) -> list:
    return rows[::-1]


# Callables that are not plain functions.


class Rules:
    __step = 5

    def score(self, n: int | None) -> int:
        return 1 if n is None else 2

    __call__ = score

    def stepped(self, n: int) -> int:
        return n + self.__step


def score(base: int, n: int | None) -> int:
    return base if n is None else 2


# Lists with two names, and orders that Python does not promise.


def shared_rows(n):
    table = [[0] * n] * n
    table[0][0] = 1
    return table


def kept_then_changed(n):
    row, rows = [0], []
    for i in range(n):
        rows.append(row)
        row[0] += i
    return rows


def changed_while_walked(xs):
    for x in xs:
        if x < 3:
            xs.append(x + 2)
    return xs


def remembers(x, seen=[]):  # noqa: B006
    seen.append(x)
    return len(seen)


def twice_remembered(x):
    return remembers(x) - remembers(x)


def in_set_order(xs):
    return list(set(xs))


def lazily(xs: list[int]) -> bool:
    return any(q > 0 for q in (10 // x for x in xs))


CASES = [
    (previous_slot, 0, 5),
    (size_or_minus_one, []),
    (digits, 123),
    (valid, 123),
    (count, [5, 6]),
    (dispatched, 1),
    (through_helper, [1]),
    (leaves, 3),
    (top, 6),
    (signed, 1, 5),
    (as_number, True),
    (grow, [1]),
    (flip, [[], [1]]),
    (Rules().score, None),
    (Rules(), None),
    (Rules().stepped, 1),
    (functools.partial(score, 1), None),
    (shared_rows, 2),
    (kept_then_changed, 3),
    (changed_while_walked, [1]),
    (twice_remembered, 1),
    (in_set_order, [8, 1, 16, 3]),
    (lazily, [1, 0]),
]


def name_of(case):
    return getattr(case[0], "__name__", type(case[0]).__name__)


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_a_trap_gets_pythons_answer_a_refusal_or_a_warning(case):
    f, *arguments = case
    expected = f(*copy.deepcopy(arguments))
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            program = numex.lam(f)(*copy.deepcopy(arguments))
            numex.tree(program)
        except numex.NumexError:
            return
        results = {repr(numex.evaluate(program, engine=engine)) for engine in ENGINES_HERE}
    # repr tells True from 1.
    assert results == {repr(expected)} or any(x.category is numex.NumexWarning for x in warned)

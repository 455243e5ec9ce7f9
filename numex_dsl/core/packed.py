"""Packed data: long data that a tree keeps as a run-time value, and not as nodes.

A million nodes take seconds to make and to walk. So an `APair` may hold its whole value in
`packed`, and make its two operands only when they are asked for. Any code may treat it as an
ordinary pair. Code that has no need to look inside data takes `packed` as it is.

Packed data has only numbers, booleans, munit and pairs. A *chain* is the pairs that follow one
another as second halves. Chains are nested at most `DEEPEST` deep, so these functions may recurse.
"""

from collections.abc import Iterable, Sequence
from typing import Any

DEEPEST = 16
FEWEST_NODES = 200  # Less data is not worth packing.
SHORTEST_COLUMN = 8  # A shorter list is sooner handled one element at a time.
SCALARS: frozenset[type] = frozenset([int, bool, type(None)])


def halves(value: Any) -> tuple[list[Any], Any]:
    """The first half of each pair in a chain, and what ends the chain."""
    firsts = []
    while type(value) is tuple:
        first, value = value
        firsts.append(first)
    return firsts, value


def chained(firsts: Sequence[Any], end: Any = None) -> tuple[Any, Any] | None:
    """The opposite of `halves`."""
    chain: tuple[Any, Any] | None = end
    for first in reversed(firsts):
        chain = first, chain
    return chain


def are_scalars(values: Iterable[Any]) -> bool:
    return SCALARS.issuperset(map(type, values))


def node_count(value: Any) -> int | None:
    """The size of a value's tree. None if the value cannot be packed."""
    level, count = [value], 1
    for _ in range(DEEPEST + 1):
        if are_scalars(level):
            return count
        inner: list[Any] = []
        for part in level:
            while type(part) is tuple:
                inner.append(part[0])
                part = part[1]
            if type(part) not in SCALARS:
                return None
        level, count = inner, count + 2 * len(inner)
    return None


def shares_pairs(value: Any) -> bool:
    """Whether some pair is in the value twice. Its tree may then be far larger than it is."""
    if tuple not in map(type, halves(value)[0]):
        return False
    pending, seen = [value], set[int]()
    while pending:
        part = pending.pop()
        while type(part) is tuple:
            if id(part) in seen:
                return True
            seen.add(id(part))
            first, part = part
            if type(first) is tuple:
                pending.append(first)
    return False


def as_lists(value: Any) -> Any:
    """Each chain as a Python list that has its end last. `pickle` can take that at any length."""
    if type(value) is not tuple:
        return value
    firsts, end = halves(value)
    return [*(firsts if are_scalars(firsts) else map(as_lists, firsts)), end]


def from_lists(lists: Any) -> Any:
    if type(lists) is not list:
        return lists
    *firsts, end = lists
    return chained(firsts if are_scalars(firsts) else [*map(from_lists, firsts)], end)


def shape_of(value: Any) -> object:
    """The same for two values that differ only in which numbers and booleans they hold."""
    if type(value) is not tuple:
        return type(value)
    shapes = []
    while type(value) is tuple:
        first, value = value
        shapes.append(shape_of(first) if type(first) is tuple else type(first))
    return *shapes, type(value)


def are_equal(a: Any, b: Any) -> bool:
    while type(a) is type(b) is tuple:
        (x, a), (y, b) = a, b
        if x is not y and not are_equal(x, y):
            return False
    return type(a) is type(b) and a == b  # The type keeps 1 apart from True.

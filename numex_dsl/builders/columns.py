"""Lifts long data a column at a time, so that Python's own loops do nearly all the work.

A column is values that stand in the same place: the elements of a list, the first parts of those
elements, and so on. This gives what `lifting.py` would give, or else None.
"""

from collections import deque
from collections.abc import Collection, Sequence
from itertools import chain, islice, repeat
from operator import itemgetter
from typing import Any, NamedTuple

from numex_dsl.builders.agreement import merge, merge_all, present
from numex_dsl.builders.large_types import is_large
from numex_dsl.core.packed import DEEPEST
from numex_dsl.core.values import RuntimeValue
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    ListType,
    SetType,
    Type,
    UnionType,
    tuple_parts,
    tuple_type,
)

MAX_ELEMENTS = 4_000_000
LONGEST_FIXED_TUPLE = 12  # The type of a longer one says what its elements are, but not how many.
_SCALARS: dict[type, Type] = {int: INT, bool: BOOL, type(None): UNIT}


class Column(NamedTuple):
    values: Sequence[RuntimeValue]
    type: Type
    size: int  # The nodes in the trees of all the values.


def column(items: Sequence[Any], hint: Type, depth: int = DEEPEST - 1) -> Column | None:
    """`depth` is how many containers may still be nested."""
    classes = {*map(type, items)}
    if isinstance(hint, UnionType):
        return None
    if classes <= _SCALARS.keys():
        is_mixed = {int, bool} <= classes
        kind = None if is_mixed else merge_all([_SCALARS[cls] for cls in classes])
        return Column(items, kind, len(items)) if kind else None
    if depth == 0 or len(classes) > 1 or not classes <= {tuple, list, range, set, frozenset}:
        return None
    if classes == {range} and any(each[MAX_ELEMENTS : MAX_ELEMENTS + 1] for each in items):
        return None  # `len` could overflow.
    lengths, hint = [*map(len, items)], present(hint)
    if sum(lengths) > MAX_ELEMENTS:
        return None
    are_rows = classes != {tuple} or all(is_sequence(each, hint) for each in items)
    found = (_rows if are_rows else _tuples)(items, lengths, hint, depth - 1)
    return found if found and not is_large(found.type) else None


def is_sequence(value: tuple[Any, ...], expected: Type) -> bool:
    """Whether a tuple is held as a list is."""
    is_long = len(value) > LONGEST_FIXED_TUPLE and len({*map(type, value)}) == 1
    return is_long or isinstance(expected, ListType) and expected.cls is tuple


def collection_type(value: Collection[object], element: Type) -> Type:
    if isinstance(value, set | frozenset):
        return SetType(element, set if isinstance(value, set) else frozenset)
    return ListType(element, next((cls for cls in (tuple, deque) if isinstance(value, cls)), list))


def _rows(rows: Sequence[Any], lengths: list[int], hint: Type, depth: int) -> Column | None:
    cells = column([*chain.from_iterable(rows)], getattr(hint, "element", UNKNOWN), depth)
    if cells is None:
        return None
    values, backward = [], reversed(cells.values)
    for length in reversed(lengths):
        row: RuntimeValue = None
        for cell in islice(backward, length):
            row = cell, row
        values.append(row)
    values.reverse()
    size = cells.size + len(cells.values) + len(rows)
    element = merge(cells.type, UNKNOWN) if 0 in lengths else cells.type  # Of an empty row.
    return Column(values, collection_type(rows[0], element), size) if element else None


def _tuples(tuples: Sequence[Any], lengths: list[int], hint: Type, depth: int) -> Column | None:
    """(a, b, c) is (a, (b, c)), and (a,) ends in munit."""
    length, *others = {*lengths}
    if others or not 0 < length <= LONGEST_FIXED_TUPLE:
        return None
    parts = []
    for position, wanted in zip(
        range(length), chain(tuple_parts(hint) or (), repeat(UNKNOWN)), strict=False
    ):
        if (part := column([*map(itemgetter(position), tuples)], wanted, depth)) is None:
            return None
        parts.append(part)
    kind = tuple_type([part.type for part in parts])
    if length == 1:
        parts.append(Column([None] * len(tuples), UNIT, len(tuples)))
    values = parts[-1].values
    for part in reversed(parts[:-1]):
        values = [*zip(part.values, values, strict=True)]
    return Column(values, kind, sum(part.size for part in parts) + len(tuples) * (len(parts) - 1))

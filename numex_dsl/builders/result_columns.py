"""Converts the elements of a long result a column at a time. `columns.py` is the way in.

This gives what `results.py` would give, or else None. It raises no error.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import Any

from numex_dsl.core.packed import DEEPEST, SCALARS, chained
from numex_dsl.core.values import RuntimeValue
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    ListType,
    OptionalType,
    SetType,
    Type,
    Variable,
    tuple_parts,
)

# A part that is shared is converted once. The results are kept by type, and then by `id`.
Known = dict[Type, dict[int, object]]

_CLASSES: dict[Type, frozenset[type]] = {
    INT: frozenset([int]),
    BOOL: frozenset([bool]),
    UNIT: frozenset([type(None)]),
    OptionalType(INT): frozenset([int, type(None)]),
    OptionalType(BOOL): frozenset([bool, type(None)]),
    UNKNOWN: SCALARS,
}


def python_column(
    values: list[RuntimeValue], kind: Type, known: Known, depth: int = DEEPEST
) -> list[Any] | None:
    kind = UNKNOWN if isinstance(kind, Variable) else kind
    classes = {*map(type, values)}
    if classes <= _CLASSES.get(kind, frozenset()):
        return values
    if depth == 0:
        return None
    if len(parts := tuple_parts(kind) or ()) > 1:
        return _tuples(values, parts, known, depth - 1)
    if kind == UNKNOWN and classes == {tuple}:
        firsts, seconds = ({*map(type, map(itemgetter(i), values))} for i in (0, 1))
        if firsts <= SCALARS and seconds <= {int, bool}:  # Such pairs are Python's already.
            return values
    if kind == UNKNOWN or isinstance(kind, ListType | SetType):
        return _chains(values, kind, known, depth - 1)
    return None


def untyped_chain(firsts: list[Any], end: object) -> object:
    """Without a type, a chain that ends in munit is a list, and any other is nested pairs."""
    return firsts if end is None else chained(firsts, end)


def _tuples(values: list[Any], parts: Sequence[Type], known: Known, depth: int) -> list[Any] | None:
    columns = []
    for part in parts[:-1]:
        if {*map(type, values)} != {tuple}:
            return None
        columns.append(python_column([*map(itemgetter(0), values)], part, known, depth))
        values = [*map(itemgetter(1), values)]
    columns.append(python_column(values, parts[-1], known, depth))
    converted = [column for column in columns if column is not None]
    return [*zip(*converted, strict=True)] if len(converted) == len(parts) else None


def _chains(values: list[Any], kind: Any, known: Known, depth: int) -> list[Any] | None:
    is_untyped, done = kind == UNKNOWN, known.setdefault(kind, {})
    new = {id(x): x for x in values if type(x) is tuple and id(x) not in done}
    cells: list[RuntimeValue] = []
    lengths, ends = [], []
    for chain in new.values():
        before = len(cells)
        while type(chain) is tuple:
            cell, chain = chain
            cells.append(cell)
        lengths.append(len(cells) - before)
        ends.append(chain)
    allowed = SCALARS if is_untyped else {type(None)}
    if not ({*map(type, ends)} <= allowed and {*map(type, values)} <= {tuple, *allowed}):
        return None
    converted = python_column(cells, kind if is_untyped else kind.element, known, depth)
    if converted is None:
        return None
    rows = [converted[start:end] for start, end in pairwise(accumulate(lengths, initial=0))]
    made: Any = map(untyped_chain, rows, ends) if is_untyped else map(kind.cls, rows)
    done.update(zip(new, made, strict=True))
    return [done[id(x)] if type(x) is tuple else x if is_untyped else kind.cls([]) for x in values]

"""Whether the cases of a `match` cover every value, so that it needs no `case _`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias


class Constructor(NamedTuple):
    tag: object
    parts: tuple[Shape, ...] = ()
    siblings: int | None = None  # How many tags its type has; None if there is no end to them.


class Alternatives(NamedTuple):
    options: list[Shape]


Shape: TypeAlias = "Constructor | Alternatives | None"  # None is any value.
Row = tuple[Shape, ...]


def covers(rows: list[Row]) -> bool:
    """Whether every tuple of values matches some row."""
    if not rows or any(all(shape is None for shape in row) for row in rows):
        return bool(rows)
    split = [(first, row[1:]) for row in rows for first in _options(row[0])]
    found = {first.tag: first for first, _ in split if first is not None}
    if not found or any(constructor.siblings != len(found) for constructor in found.values()):
        return covers([rest for first, rest in split if first is None])
    return all(
        covers(
            [
                (*((None,) * len(constructor.parts) if first is None else first.parts), *rest)
                for first, rest in split
                if first is None or first.tag == constructor.tag
            ]
        )
        for constructor in found.values()
    )


def _options(shape: Shape) -> Iterator[Constructor | None]:
    if isinstance(shape, Alternatives):
        for option in shape.options:
            yield from _options(option)
    else:
        yield shape

"""Where things stand in the file. A point is one of its expressions, numbered by probes.rkt."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

_CLAUSES_OF_A_DISPATCH = 5  # With fewer, a `cond` is more likely a test inside one form's clause.


class Region(NamedTuple):
    """A definition, or a clause of a `cond` or a `match`."""

    start: int
    end: int
    first_line: int
    last_line: int
    name: str  # Of a definition.
    clauses: int  # For a clause, how many its `cond` or `match` has.

    @property
    def is_of_a_dispatch(self) -> bool:
        return self.clauses >= _CLAUSES_OF_A_DISPATCH


class SourceMap:
    def __init__(self, points: Sequence[Sequence[int]], regions: Sequence[Sequence[Any]]) -> None:
        self.positions = [position for position, _ in points]
        self.lines = [line for _, line in points]
        self.regions = [Region(*region) for region in regions]  # Outer ones first.

    def definition(self, name: str) -> Region | None:
        return next((region for region in self.regions if region.name == name), None)

    def clause_at(self, point: int) -> Region | None:
        """The clause that handles one form, or else the helper, in which the point stands."""
        return _unit([x for x in self.regions if x.start <= self.positions[point] < x.end])


def _unit(around: list[Region]) -> Region | None:
    for region in reversed(around):
        if region.is_of_a_dispatch:
            return region
    return next((region for region in around if region.clauses), around[-1] if around else None)


def points_in(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest

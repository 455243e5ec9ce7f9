"""The line of the file to look at, for faults that are one bug."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

from numex_dsl.core.spelling import spell
from numex_dsl.grading.source_map import Region, SourceMap
from numex_dsl.grading.suspects import Evidence

_AS_SUSPECT = 0.97  # Of the highest suspicion.
_TOUCHED = 1.3  # How much more suspect a point is, if a change there alters what is wrong.
_NEAR = 3  # Lines. Suspects that are further apart than this make the evidence weak.
_MOST_CANDIDATES = 4
_DECIDING = "apair cnd ifnzero ifleq ifneq ifeq isgt isls plus apply".split()


class Location(NamedTuple):
    line: int
    clause: Region | None
    candidates: tuple[int, ...] = ()  # Only if the evidence is weak.


class Locator:
    def __init__(self, source_map: SourceMap, source: str) -> None:
        self.map = source_map
        self.text = source.split("\n")

    def locate(self, group: Sequence[Evidence]) -> Location | None:
        return self.at(self.suspects(group)) or self._by_name(group[0])

    def suspects(self, group: Sequence[Evidence]) -> list[int]:
        """The points that explain these faults best."""
        weights: dict[int, float] = {}
        for one in group:
            for point, suspicion in one.suspicion.items():
                weight = suspicion * (_TOUCHED if point in one.touched_at else 1)
                weights[point] = weights.get(point, 0) + weight
        mends = Counter(change for one in group for change in one.mended_by)
        repaired = {change.point for change in mends if mends[change] == max(mends.values())}
        reach = {point: sum(point in one.suspicion for one in group) for point in weights}
        common = {point for point in reach if reach[point] == max(reach.values())}
        points = repaired & weights.keys() or common
        best = max((weights[point] for point in points), default=0)
        return sorted(point for point in points if weights[point] >= _AS_SUSPECT * best)

    def at(self, points: Sequence[int]) -> Location | None:
        clauses: dict[Region | None, list[int]] = {}
        for point in points:
            clauses.setdefault(self.map.clause_at(point), []).append(self.map.lines[point])
        if not clauses:
            return None
        # Where a clause and its helper are equally suspect, the one with more code comes first.
        ranked = sorted(clauses, key=lambda clause: -len(clauses[clause]))
        lines = clauses[ranked[0]]
        others = [*(median_low(clauses[x]) for x in ranked[1:]), min(lines), max(lines)]
        return _location(median_low(lines), ranked[0], others)

    def _by_name(self, one: Evidence) -> Location | None:
        """A library function is a NUMEX value, and no Racket code of its own runs when it does."""
        region = self.map.definition(spell(one.fault.subject))
        if region is None:
            return None
        whole = range(region.first_line, min(region.last_line, len(self.text)) + 1)
        deciding = {spell(form) for form in _DECIDING}
        lines = [n for n in whole if deciding.intersection(_words(self.text[n - 1]))]
        lines = lines or [region.first_line]
        return _location(median_low(lines), region, [lines[0], lines[-1]])


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s()\[\]]+", line.partition(";")[0])


def _location(line: int, clause: Region | None, others: Sequence[int]) -> Location:
    far = [other for other in dict.fromkeys(others) if abs(other - line) > _NEAR]
    return Location(line, clause, (line, *far)[:_MOST_CANDIDATES] if far else ())

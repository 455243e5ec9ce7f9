"""The line of the file to look at, for faults that are one bug."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

from numex_dsl.core.nodes import FORMS
from numex_dsl.core.spelling import current_edition, spell
from numex_dsl.grading.language import ENTRIES
from numex_dsl.grading.source_map import Region, SourceMap
from numex_dsl.grading.suspects import Evidence

_AS_SUSPECT = 0.97  # Of the highest suspicion.
_TOUCHED = 1.3  # How much more suspect a point is, if a change there alters what is wrong.
_SHARED = 0.5  # How much less, if it also serves forms that have no fault.
_RAISING = 0.1  # How much less, if it is a helper's `error` that is right elsewhere.
_NEAR = 3  # Lines. Suspects that are further apart than this make the evidence weak.
_MOST_CANDIDATES = 4
_ROWS_OF_A_TABLE = 5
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
        points = self.suspects(group)
        found = self.at(points)
        if found is None:
            return self._by_name(group[0])
        if not any(x.mended_by or any(map(x.is_own, points)) for x in group):
            if len({x.fault.situation.form for x in group}) == 1:
                return self._in_a_table(group[0], found) or found
        return found

    def forms_named(self, location: Location) -> set[str]:
        return self._begins_with(location.clause.first_line if location.clause else location.line)

    def suspects(self, group: Sequence[Evidence]) -> list[int]:
        """The points that explain these faults best."""
        weights: dict[int, float] = {}
        for one in group:
            for point in one.suspicion:
                weights[point] = weights.get(point, 0) + self._weight(one, point)
        mends = Counter(change for one in group for change in one.mended_by)
        repaired = {change.point for change in mends if mends[change] == max(mends.values())}
        reach = {point: sum(point in one.suspicion for one in group) for point in weights}
        common = {point for point in reach if reach[point] == max(reach.values())}
        points = repaired & weights.keys() or common
        best = max((weights[point] for point in points), default=0)
        return sorted(point for point in points if weights[point] >= _AS_SUSPECT * best)

    def _weight(self, one: Evidence, point: int) -> float:
        weight = one.suspicion[point] * (_TOUCHED if point in one.touched_at else 1)
        if one.raising >> point & 1 and one.fault.case.expected is not None:
            clause = self.map.clause_at(point)  # The last clause raises for a form that has none.
            weight *= 1 if clause and clause.is_of_a_dispatch else _RAISING
        is_own = one.is_own(point) and not self._is_for_another_form(point, one)
        return weight if is_own else weight * _SHARED

    def _is_for_another_form(self, point: int, one: Evidence) -> bool:
        clause, form = self.map.clause_at(point), one.fault.situation.form
        if not clause or not clause.is_of_a_dispatch or form not in FORMS:
            return False
        named = self._begins_with(clause.first_line) & current_edition().meanings.keys()
        # A function's rules are kept partly where it is made, and partly where it is called.
        own = ("lam", "fun-challenge", "apply") if form == "lam" else (form,)
        return bool(named) and named.isdisjoint(map(spell, own))

    def _begins_with(self, line: int) -> set[str]:
        """The words of a clause's test or pattern, where `div?` counts as `div`."""
        words = self._words(line)
        return {word.removesuffix("?") for word in (words if "or" in words[:1] else words[:2])}

    def _in_a_table(self, one: Evidence, shared: Location) -> Location | None:
        """If a form runs only shared code, what is its own is a row that was made at loading."""
        running = set(self.map.lines)
        reached = {self.map.lines[point] for point in one.suspicion}
        read = {word for line in reached for word in self._words(line)}
        for table in [region for region in self.map.regions if region.name in read]:
            lines = range(table.first_line, table.last_line + 1)
            rows = {
                word.removesuffix("?"): line
                for line in lines
                for word in self._words(line)
                if word.removesuffix("?") in current_edition().meanings
            }
            if len(rows) >= _ROWS_OF_A_TABLE and running.isdisjoint(lines):
                # A form that has no row needs one, and that would go at the end.
                line = rows.get(spell(one.fault.situation.form), max(rows.values()))
                return _location(line, None, [shared.line])
        return None

    def _words(self, line: int) -> list[str]:
        code = self.text[line - 1].partition(";")[0] if line <= len(self.text) else ""
        return re.findall(r"[^\s()\[\],']+", code)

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
        if region is None or one.fault.subject in ENTRIES:
            return None
        whole = range(region.first_line, region.last_line + 1)
        deciding = {spell(form) for form in _DECIDING}
        lines = [n for n in whole if deciding.intersection(self._words(n))]
        lines = lines or [region.first_line]
        return _location(median_low(lines), region, [lines[0], lines[-1]])


def _location(line: int, clause: Region | None, others: Sequence[int]) -> Location:
    far = [other for other in dict.fromkeys(others) if abs(other - line) > _NEAR]
    return Location(line, clause, (line, *far)[:_MOST_CANDIDATES] if far else ())

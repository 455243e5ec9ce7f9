"""Which points of the file go with a fault: those that its programs reach and right ones do not."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from numex_dsl.grading.cases import Case, Fault
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.racket_encoding import names_used
from numex_dsl.grading.racket_process import Change
from numex_dsl.grading.source_map import points_in


class Spectrum:
    """The programs that one function gets right, by the points that they reach."""

    def __init__(self, hunt: Hunt) -> None:
        self.hunt = hunt
        paths = {}
        for case, is_wrong in hunt.results.items():
            # An error may come by luck, if the program also meets a known fault.
            is_lucky = case.expected is None and not case.avoids(hunt.avoided)
            if not is_wrong and not is_lucky and not hunt.outcomes[case].is_runaway:
                paths[case] = hunt.outcomes[case].reached
        self.right = list(paths)
        self.giving_values = sum(1 << i for i, x in enumerate(self.right) if x.expected is not None)
        self.using: dict[str, int] = defaultdict(int)  # For each form, those that have it.
        for i, case in enumerate(self.right):
            for name in names_used(case.program):
                self.using[name] |= 1 << i
        cases_on: dict[int, int] = defaultdict(int)
        for i, reached in enumerate(paths.values()):
            cases_on[reached] |= 1 << i
        # For each point, a bit for each of `right` that reaches it.
        self.reaching: dict[int, int] = defaultdict(int)
        for reached, cases in cases_on.items():
            for point in points_in(reached):
                self.reaching[point] |= cases


@dataclass(eq=False)
class Evidence:
    """What is known of where one fault comes from."""

    fault: Fault
    spectrum: Spectrum
    reached: int  # The points that its smallest program reaches, in the function to blame.
    raising: int  # The points that right programs reach only on their way to an error.
    mended_by: set[Change] = field(default_factory=set)  # Changes that spoil nothing else.
    touched_at: set[int] = field(default_factory=set)  # A change here mends it, but spoils more.

    @cached_property
    def failing(self) -> list[Case]:
        """Other programs that go wrong for this reason, and for no other that is known."""
        hunt, situation = self.spectrum.hunt, self.fault.situation
        others = {x for x in hunt.avoided if x[:2] != situation[:2]} - self.fault.case.situations
        is_error = self.fault.case.expected is None
        return [
            case
            for case, is_wrong in hunt.results.items()
            if is_wrong and situation in case.situations and case.avoids(others)
            if case is not self.fault.case and (case.expected is None) == is_error
        ]

    @cached_property
    def suspicion(self) -> dict[int, float]:
        """Ochiai's measure for each point, which is 1 if just the failing programs reach it."""
        outcomes = self.spectrum.hunt.outcomes
        paths = Counter([self.reached, *(outcomes[x].reached for x in self.failing)])
        failures: Counter[int] = Counter()
        for reached, count in paths.items():
            for point in points_in(reached & self.reached):
                failures[point] += count
        return {
            point: count / math.sqrt(paths.total() * (count + self.clearing(point).bit_count()))
            for point, count in failures.items()
        }

    def is_own(self, point: int) -> bool:
        """Whether the point is code for the faulty form: no right program gets there without it."""
        form = self.fault.situation.form
        return form == "eval" or not self.spectrum.reaching[point] & ~self.spectrum.using[form]

    def clearing(self, point: int) -> int:
        """The right programs that speak for a point. An error says nothing about a value."""
        cases = self.spectrum.reaching[point]
        return cases if self.fault.case.expected is None else cases & self.spectrum.giving_values


def evidence_of(hunts: Sequence[Hunt]) -> list[Evidence]:
    to_errors = to_values = 0
    for hunt in hunts:
        for case in [case for case, is_wrong in hunt.results.items() if not is_wrong]:
            if case.expected is None:
                to_errors |= hunt.outcomes[case].reached
            else:
                to_values |= hunt.outcomes[case].reached
    found = []
    for hunt in [hunt for hunt in hunts if hunt.faults]:
        spectrum = Spectrum(hunt)
        for fault in hunt.faults.values():
            reached = hunt.points_to_blame(fault.case, fault.outcome)
            found.append(Evidence(fault, spectrum, reached, to_errors & ~to_values))
    return found

"""Tries small changes at the suspect points, to see which of them would mend each fault.

The spectrum finds the clause. A change that mends the failing programs and spoils no right one
finds the line in it, and two faults that one change mends are one bug.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from numex_dsl.grading.cases import Case
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.racket_process import Change, Interpreter
from numex_dsl.grading.source_map import points_in
from numex_dsl.grading.suspects import Evidence, Spectrum

T = TypeVar("T")

_POINTS_FOR_A_FAULT = 90
_FAULTS_TO_SEARCH = 40
_FAILING_TO_TRY = 8
_RIGHT_TO_TRY = 150
_STEPS_FOR_A_TRIAL = 3000
_STEPS_FOR_A_NODE = 300
_SHARE_TO_MEND = 0.7  # Not all: a failing program may also meet a bug that is not known yet.


def try_repairs(interpreter: Interpreter, evidence: Sequence[Evidence]) -> None:
    """Fills in `mended_by` and `touched_at`."""
    evidence = [x for x in evidence if x.reached and _can_be_tried(x)]
    if not evidence:
        return
    counts = interpreter.vary(sorted({point for x in evidence for point in _suspects(x)}))
    trials = _Trials(interpreter)
    repairs: set[Change] = set()
    searches = 0
    for one in evidence:
        if searches < _FAULTS_TO_SEARCH and not any(
            trials.repairs(x, one) for x in sorted(repairs)
        ):
            searches += 1
            for point in _suspects(one):
                changes = (Change(point, number) for number in range(counts.get(point, 0)))
                repairs.update(change for change in changes if trials.repairs(change, one))
    for one in evidence:  # Here the smallest program is enough: the change has proved itself.
        one.mended_by = {
            change
            for change in sorted(repairs)
            if trials.mends(change, one) and trials.is_harmless(change, one)
        }


def _can_be_tried(one: Evidence) -> bool:
    aspect = one.fault.situation.aspect
    return aspect not in ("state", "twice") and one.fault.outcome.kind != "time"


def _steps_allowed(hunt: Hunt, case: Case) -> int:
    """Many changes make a loop without end, so a trial gets not much more than it should need."""
    before = hunt.outcomes.get(case)
    taken = 0 if before is None or before.is_runaway else before.steps
    return _STEPS_FOR_A_TRIAL + _STEPS_FOR_A_NODE * case.program.size + 3 * taken


def _suspects(one: Evidence) -> list[int]:
    return sorted(one.suspicion, key=lambda point: -one.suspicion[point])[:_POINTS_FOR_A_FAULT]


def _spread(items: Sequence[T], count: int) -> list[T]:
    """That many, from all over the list."""
    return list(items[:: max(len(items) // count, 1)][: count + count // 2])


class _Trials:
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self._is_right: dict[tuple[Change, Case], bool] = {}
        self._is_harmless: dict[tuple[Change, Spectrum], bool] = {}
        self._spoiled: dict[Spectrum, list[Case]] = {}  # What exposed one change may expose more.

    def repairs(self, change: Change, one: Evidence) -> bool:
        if not self.mends(change, one):
            return False
        # Any change that crashes gives the error that is missing, so that shows nothing.
        gives_a_value = one.fault.case.expected is not None
        if not gives_a_value and not self.is_harmless(change, one):
            return False
        others = _spread(one.failing, _FAILING_TO_TRY)
        mended = sum(self._works(change, one.spectrum.hunt, case) for case in others)
        if 1 + mended < _SHARE_TO_MEND * (1 + len(others)):
            return False
        one.touched_at.add(change.point)
        return self.is_harmless(change, one)

    def mends(self, change: Change, one: Evidence) -> bool:
        is_reached = one.fault.outcome.reached >> change.point & 1
        return bool(is_reached) and self._works(change, one.spectrum.hunt, one.fault.case)

    def is_harmless(self, change: Change, one: Evidence) -> bool:
        spectrum, hunt = one.spectrum, one.spectrum.hunt
        if (change, spectrum) not in self._is_harmless:
            reaching = [spectrum.right[i] for i in points_in(spectrum.reaching[change.point])]
            # One that meets a known fault is right by luck, and a true repair may end the luck.
            reaching = [x for x in reaching if x.avoids(hunt.avoided)]
            known = self._spoiled.setdefault(spectrum, [])
            form = one.fault.situation.form
            # A few of all kinds, then those most like the fault, and then many.
            cases = [x for x in known[:-9:-1] if hunt.outcomes[x].reached >> change.point & 1]
            cases += _spread(reaching, 6)
            cases += _spread([x for x in reaching if x.program.form == form], _RIGHT_TO_TRY // 2)
            cases += _spread(reaching, _RIGHT_TO_TRY)
            spoiled = next((x for x in cases if not self._works(change, hunt, x)), None)
            if spoiled and spoiled not in known[-8:]:
                known.append(spoiled)
            self._is_harmless[change, spectrum] = spoiled is None
        return self._is_harmless[change, spectrum]

    def _works(self, change: Change, hunt: Hunt, case: Case) -> bool:
        if (change, case) not in self._is_right:
            outcome = self.interpreter.run_changed(case.call, change, _steps_allowed(hunt, case))
            self._is_right[change, case] = hunt.is_right(case, outcome)
        return self._is_right[change, case]

"""The search for faults in one function of the file.

Every program is a set of situations. When one fails, it is shrunk, and the fault is laid on the
situation that goes wrong most regularly among all the programs so far. Programs with that
situation are passed over from then on, so the same bug is not found again and others can be.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from hypothesis import strategies as st

from numex_dsl.core.tree import Node
from numex_dsl.grading import seeded_runs
from numex_dsl.grading.cases import Case, Fault
from numex_dsl.grading.compare import agrees
from numex_dsl.grading.language import Language
from numex_dsl.grading.racket_encoding import names_used, text
from numex_dsl.grading.racket_process import Interpreter, Outcome
from numex_dsl.grading.shrinking import reduced, weight, with_a_level_removed
from numex_dsl.grading.situations import MANY_CALLS, Situation

_RUNAWAYS_BEFORE_DIAGNOSIS = 12  # Each takes real time, so do not wait for all the probes.
_SHRINK_ATTEMPTS = 60
_FAULTS_OF_ONE_RULE = 4  # They are likely to be one bug, but that is decided later.
_SMALL = 12  # Nodes in a program that even a very slow interpreter finishes.


class Hunt:
    """A subclass says what each program should give."""

    def __init__(self, subject: str, interpreter: Interpreter, language: Language) -> None:
        self.subject = subject
        self.interpreter = interpreter
        self.language = language
        self.faults: dict[Situation, Fault] = {}
        self.avoided: set[Situation] = set()
        self.results: dict[Case, bool] = {}  # Whether each case went wrong.
        self.outcomes: dict[Case, Outcome] = {}
        self.fixed: list[Case] = []  # Those that every file gets. Its score comes from them.
        self.blocked_by: Counter[str] = Counter()  # The faulty forms behind excused failures.
        self._broken_rules: Counter[tuple[str, str]] = Counter()  # By form and aspect.
        self._is_slow = False
        self._cases: dict[str, Case | None] = {}
        self._runaways = 0
        self._failures: Counter[tuple[bool, Situation]] = Counter()
        self._runs: Counter[tuple[bool, Situation]] = Counter()

    def make_case(self, program: Node) -> Case | None:
        """None if the program is no fair test."""
        raise NotImplementedError

    def is_right(self, case: Case, outcome: Outcome) -> bool:
        if case.expected is None:
            return outcome.kind == "error"
        return outcome.kind == "value" and agrees(case.expected, outcome.value)

    def is_excused(self, case: Case) -> bool:
        """Whether a failure comes from another function of the file, which has its own hunt."""
        return False

    def points_to_blame(self, case: Case, outcome: Outcome) -> int:
        """Those of the points that it reached which are this function's work."""
        return outcome.reached

    def case(self, program: Node) -> Case | None:
        key = text(program)
        if key not in self._cases:
            self._cases[key] = self.make_case(program) if self.language.can_write(program) else None
        return self._cases[key]

    def fails(self, program: Node) -> bool:
        """Whether the program shows a fault that is not accounted for yet."""
        self.interpreter.budget.spend(0)
        case = self.case(program)
        if case is None or not case.avoids(self.avoided):
            return False
        if case not in self.results:
            outcome = self.outcomes[case] = self.interpreter.run(case.call)
            self._runaways += outcome.is_runaway
            if outcome.is_runaway and MANY_CALLS in case.situations:
                self._avoid(MANY_CALLS)  # No handout asks for speed. A loop shows in fewer calls.
                return False
            is_wrong = not self.is_right(case, outcome)
            if is_wrong and self.is_excused(case):
                self._cases[text(program)] = None
                return False
            self._count(case, is_wrong)
        if self._is_slow and self.outcomes[case].is_runaway and program.size > _SMALL:
            return False
        return self.results[case]

    def probe_fixed(self, programs: Iterable[Node]) -> None:
        programs = self.language.writable(programs)
        self.probe(programs)
        self.fixed = [case for case in dict.fromkeys(map(self.case, programs)) if case]

    def probe(self, programs: Iterable[Node]) -> None:
        failing = []
        for program in sorted(programs, key=weight):
            if self.fails(program):
                failing.append(program)
            if self._runaways >= _RUNAWAYS_BEFORE_DIAGNOSIS:
                self._diagnose(failing)
        self._diagnose(failing)

    def probe_names(self, programs: Iterable[tuple[str, Node]]) -> None:
        """Racket makes equal literals one object, so only a computed name shows up `eq?`."""
        for form, program in programs:
            case = self.case(program)
            if not case or self.fails(program) or self.results.get(case) is not False:
                continue
            before, _, after = case.call.rpartition('"ab"')
            case = replace(case, call=f'{before}(string-append "a" "b"){after}')
            if not self.is_right(case, self.interpreter.run(case.call)):
                outcome = self.interpreter.run_alone(case.call)
                if not self.is_right(case, outcome):
                    fault = Fault(self.subject, Situation(form, "eq?"), case, outcome)
                    self.faults.setdefault(fault.situation, fault)

    def names_judged(self) -> set[str]:
        """What was blamed, or seen to work. An expected error may come by luck."""
        names = {situation.form for situation in self.faults}
        for case, is_wrong in self.results.items():
            if not is_wrong and case.expected is not None and case.avoids(self.avoided):
                names |= names_used(case.program)
        return names | {self.subject} if names else names

    def explore(self, programs: st.SearchStrategy[Node], count: int, seed: int) -> None:
        programs = programs.map(self.language.adapted)
        while count > 0:
            failing, tried = self._search(programs, count, seed)
            if failing is None:
                return
            self._diagnose([failing])
            count, seed = count - tried, seed + 1

    def _search(
        self, programs: st.SearchStrategy[Node], count: int, seed: int
    ) -> tuple[Node | None, int]:
        """The first failing program as Hypothesis shrinks it, and how many programs it took."""
        failing: list[Node] = []
        tried = attempts = 0

        def gives_the_right_result(program: Node) -> None:
            nonlocal tried, attempts
            tried, attempts = tried + (not failing), attempts + bool(failing)
            if attempts > _SHRINK_ATTEMPTS:
                raise seeded_runs.Enough
            if self.fails(program):
                failing.append(program)
                raise seeded_runs.Failed

        seeded_runs.draw(programs, gives_the_right_result, count, seed)
        return min(failing, key=weight, default=None), tried + attempts // 4

    def _diagnose(self, failing: list[Node]) -> None:
        for program in failing:
            while self.fails(program):
                case = self.case(reduced(program, self.fails))
                assert case
                self._blame(case)
        failing.clear()
        self._runaways = 0

    def _blame(self, case: Case) -> None:
        culprit = self._culprit(case)
        most = 1 if self.outcomes[case].is_runaway else _FAULTS_OF_ONE_RULE
        if self._broken_rules[culprit[:2]] < most:
            outcome = self.interpreter.run_alone(case.call)
            if self.is_right(case, outcome):
                self._reconsider(case, culprit)
                return
            self.faults[culprit] = Fault(self.subject, culprit, case, outcome)
            self._broken_rules[culprit[:2]] += 1
        self._avoid(culprit)

    def _culprit(self, case: Case) -> Situation:
        """The situation that fails most regularly, and that no part of the case shows to work."""
        is_error = case.expected is None
        working: set[Situation] = set()
        for program in with_a_level_removed(case.program):
            near = self.case(program)
            if near and (near.expected is None) == is_error and self.results.get(near) is False:
                working |= near.situations

        def suspicion(situation: Situation) -> float:
            share = self._failures[is_error, situation] / (self._runs[is_error, situation] + 1)
            if situation in working:
                return share / 10
            return 2 * share if self._broken_rules[situation[:2]] else share

        return max(sorted(case.situations), key=suspicion)

    def _reconsider(self, case: Case, culprit: Situation) -> None:
        """The case is right by itself: it was given too little time, or the file keeps state."""
        earlier = [other.call for other in self.results][: list(self.results).index(case)]
        found = self.interpreter.first_to_disturb(
            case.call, earlier, lambda outcome: self.is_right(case, outcome)
        )
        if found:
            fault = Fault(self.subject, culprit._replace(aspect="state"), case, found[1], found[0])
            self.faults.setdefault(Situation("", "state"), fault)
        elif self.outcomes[case].kind == "steps":
            self._is_slow = True
        else:
            self.interpreter.be_more_patient()
        self._count(case, False)

    def _count(self, case: Case, is_wrong: bool) -> None:
        if case in self.results:
            self._forget(case)
        self.results[case] = is_wrong
        self._runs.update(_evidence(case))
        self._failures.update(_evidence(case) if is_wrong else ())

    def _forget(self, case: Case) -> None:
        self._runs.subtract(_evidence(case))
        self._failures.subtract(_evidence(case) if self.results[case] else ())

    def _avoid(self, culprit: Situation) -> None:
        """Programs that it explains are no evidence against anything else."""
        for case in self.results:
            if not case.avoids({culprit}) and case.avoids(self.avoided):
                self._forget(case)
        self.avoided.add(culprit)


def _evidence(case: Case) -> list[tuple[bool, Situation]]:
    """Each situation, with whether it bears on cases that expect an error or on the others.

    A case that expects an error may pass by luck, so it says nothing about those that do not.
    """
    classes = (True,) if case.expected is None else (True, False)
    return [(is_error, situation) for is_error in classes for situation in case.situations]

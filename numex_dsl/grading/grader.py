"""Grades one file: loads it, surveys it, and hunts for faults in each thing that it provides."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from hypothesis import strategies as st

from numex_dsl.core.errors import NumexError
from numex_dsl.core.tree import Node
from numex_dsl.grading import fixed_programs, seeded_runs, strategies, submission
from numex_dsl.grading.cases import Case, Fault
from numex_dsl.grading.edition import (
    CONVERSIONS,
    HELPERS,
    LIBRARY,
    LIBRARY_BOTTOM_UP,
    MACROS,
    OPERAND_COUNTS,
    Edition,
)
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.findings import findings
from numex_dsl.grading.interpreter_searches import Evaluation, FreeVariables, SmallClosures, Typing
from numex_dsl.grading.macro_searches import Conversion, Macro
from numex_dsl.grading.provided_parts import survey
from numex_dsl.grading.racket_encoding import DATA_FORMS, text
from numex_dsl.grading.racket_process import MAIN_FILE, Interpreter, LoadFailure, OutOfTime
from numex_dsl.grading.report import Report
from numex_dsl.grading.situations import Situation

Progress = Callable[[str, float], None]  # What is being tested, and the share that is done.
Stage = tuple[str, Callable[[], None]]
T = TypeVar("T")
H = TypeVar("H", bound=Hunt)

_LOAD_ATTEMPTS = 4
_LISTS = [(), (0,), (1,), (-2,), (1, 2), (0, 3), (3, 0), (2, 2), (5, -1, 0, 1, 9, -8)]


def grade(
    file: Path, *, seed: int, programs: int, seconds: float, progress: Progress | None = None
) -> Report:
    report = Report(str(file))
    deadline = time.monotonic() + seconds
    with tempfile.TemporaryDirectory(prefix="numex-grade-") as temporary:
        folder = Path(temporary).resolve()
        with (
            seeded_runs.kept_in(folder / "hypothesis"),
            closing(Interpreter(folder, OPERAND_COUNTS, deadline)) as interpreter,
            closing(Interpreter(folder, OPERAND_COUNTS, deadline)) as repaired,
        ):
            grader = _Grader(report, interpreter, repaired, seed, programs)
            try:
                _copy(file, folder)
                grader.run(progress or (lambda label, share: None))
            except OutOfTime:
                report.finished = False
                if not grader.is_loaded:
                    report.error = report.error or f"it is still loading after {seconds:g} seconds"
            except LoadFailure as failure:
                report.error, report.finished = report.error or str(failure), False
    if report.error:
        report.error = report.error.replace(str(folder / MAIN_FILE), MAIN_FILE)
        report.error = report.error.replace(str(folder), ".").replace(MAIN_FILE, file.name)
    faults = [fault for hunt in grader.hunts for fault in hunt.faults.values()]
    report.findings = findings(faults)
    report.programs = sum(len(hunt.results) for hunt in grader.hunts)
    return report


def _copy(file: Path, folder: Path) -> None:
    try:
        submission.copy_to(folder, file)
    except NumexError as failure:
        raise LoadFailure({"message": failure.message}) from None


class _Grader:
    def __init__(
        self, report: Report, interpreter: Interpreter, repaired: Interpreter, seed: int, count: int
    ) -> None:
        self.report = report
        self.interpreter = interpreter
        self.repaired = repaired
        self.seed = seed * 100_000  # A hunt takes the seeds that follow its first.
        self.count = count
        self.hunts: list[Hunt] = []
        self.fixed: list[Stage] = []
        self.generated: list[Stage] = []
        self.is_loaded = False

    def run(self, progress: Progress) -> None:
        progress("loading", 0)
        defined = self._load()
        self.is_loaded = True
        if defined.keys().isdisjoint(("eval-exp", "num", *CONVERSIONS)):
            raise LoadFailure({"message": "it is no NUMEX interpreter: it defines no eval-exp"})
        found = survey(self.interpreter, defined)
        edition, report = found.edition, self.report
        report.absent, report.placeholders = list(found.absent), list(found.placeholders)
        report.untested = found.untested
        report.letrec_bindings = list(edition.letrec_bindings) * ("letrec" in edition.names)
        self._plan(edition)
        stages = self.fixed + self.generated  # If time runs out, every function has had its turn.
        try:
            for done, (label, stage) in enumerate(stages):
                progress(label, (done + 1) / (len(stages) + 1))
                stage()
        finally:
            self._note_what_was_tested(edition)

    def _load(self) -> dict[str, Any]:
        """A top-level expression that fails is reported, and the file is graded without it."""
        while True:
            try:
                return self.interpreter.load()
            except LoadFailure as failure:
                self.report.error = self.report.error or str(failure)
                if failure.index is None or len(self.interpreter.skipped) == _LOAD_ATTEMPTS:
                    raise
                self.interpreter.skipped.append(failure.index)

    def _note_what_was_tested(self, edition: Edition) -> None:
        used: set[str] = set()
        for hunt in self.hunts:
            judged = hunt.names_judged()
            # A form that works under infer-exp, say, may never have been evaluated.
            is_first = hunt is self.hunts[0] or not isinstance(self.hunts[0], Evaluation)
            used |= judged if is_first else judged & {hunt.subject}
        names = [name for name in OPERAND_COUNTS if name in edition.without(*HELPERS).names]
        self.report.tested = [name for name in names if name in used]
        reason = "it needs a part that is missing or faulty, or time ran out"
        self.report.untested |= {name: reason for name in names if name not in used}

    def _plan(self, edition: Edition) -> None:
        written_out = [name for name in ("isls", "isgt") if name in edition.names - edition.structs]
        core = edition.without(*written_out)
        evaluation = None
        if {"eval-exp", "num"} <= edition.names:
            evaluation = self._hunt(Evaluation, "eval-exp", core, self._probe_evaluation)
            self._generate_programs(evaluation, self.count)
        for name in CONVERSIONS:
            if name in edition.names:
                self._hunt(Conversion, name, edition, _probing(fixed_programs.for_conversion, name))
        for name in (*written_out, *MACROS, *LIBRARY_BOTTOM_UP):
            if evaluation and name in edition.names:
                macro = self._hunt(Macro, name, edition, _probe_macro)
                macro.evaluation, macro.hunts = evaluation, self.hunts
                macro.repaired = self.repaired
                self._generate(macro, seeded_runs.uses(name, core), self.count // 20)
        if "num" in edition.names:
            self._plan_challenge(core.without("tlam", "closure"), evaluation)
        if {"infer-exp", "num"} <= edition.names:
            typed = core.without("closure")
            typing = self._hunt(
                Typing, "infer-exp", typed, _probing(fixed_programs.for_types, typed)
            )
            programs = strategies.simply_typed_programs(forms=typed.forms)
            self._generate(typing, programs, self.count // 3)
        for hunt in self.hunts:
            if not isinstance(hunt, Macro | Conversion):
                probe = partial(hunt.probe_names, fixed_programs.for_comparing_names())
                self.fixed.append((hunt.subject, probe))

    def _plan_challenge(self, edition: Edition, evaluation: Hunt | None) -> None:
        free = None
        if {"compute-free-vars", "fun-challenge"} <= edition.names:
            probe = _probing(fixed_programs.for_free_variables, edition)
            free = self._hunt(FreeVariables, "compute-free-vars", edition, probe)
            self._generate_programs(free, self.count // 4)
        if "eval-exp-c" in edition.names:
            small = self._hunt(SmallClosures, "eval-exp-c", edition, _probe_small_closures)
            small.evaluation, small.free_variables = evaluation, free
            self._generate_programs(small, self.count // 3)

    def _hunt(self, kind: type[H], name: str, edition: Edition, probe: Callable[[H], None]) -> H:
        self.hunts.append(hunt := kind(name, self.interpreter, edition))
        self.fixed.append((name, partial(probe, hunt)))
        return hunt

    def _generate(self, hunt: Hunt, programs: st.SearchStrategy[Node], count: int) -> None:
        self.generated.append((hunt.subject, partial(hunt.explore, programs, count, self.seed)))

    def _generate_programs(self, hunt: Hunt, count: int) -> None:
        forms, counts = hunt.edition.forms, hunt.edition.letrec_bindings
        right = strategies.programs(forms=forms, letrec_bindings=counts)
        wrong = strategies.ill_typed_programs(forms=forms, letrec_bindings=counts)
        self._generate(hunt, right, count - count // 4)
        self._generate(hunt, wrong, count // 4)

    def _probe_evaluation(self, hunt: Hunt) -> None:
        hunt.probe(fixed_programs.for_evaluation(hunt.edition))
        for form, (sample, *_) in fixed_programs.samples(hunt.edition).items():
            call = f"(equal? {text(sample)} {text(sample)})"
            if (
                form in (*DATA_FORMS, "closure")
                and (outcome := self.interpreter.run(call)).value is False
            ):
                case = Case(sample, call, True, frozenset())
                fault = Fault(hunt.subject, Situation(form, "opaque"), case, outcome)
                hunt.faults[form, "opaque"] = fault
                return  # The samples of other forms may hold this one.


def _probing(programs: Callable[[T], list[Node]], argument: T) -> Callable[[Hunt], None]:
    return lambda hunt: hunt.probe(programs(argument))


def _probe_small_closures(hunt: SmallClosures) -> None:
    hunt.probe(fixed_programs.for_evaluation(hunt.edition))
    hunt.note_copied_faults()


def _probe_macro(hunt: Macro) -> None:
    name = hunt.subject
    if name in LIBRARY:
        hunt.probe(fixed_programs.for_library(name, _LISTS))
    else:
        sample = next(x for x in fixed_programs.for_macro(name, ()) if x.size > 2)
        hunt.probe(fixed_programs.for_macro(name, hunt.bound_names(sample)))

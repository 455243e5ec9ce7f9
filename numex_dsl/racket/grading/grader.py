"""Grades one file: loads it, surveys it, and hunts for faults in each thing that it provides."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, TypeVar

from numex_dsl import strategies
from numex_dsl.core.errors import NumexError
from numex_dsl.core.tree import Node
from numex_dsl.racket.grading import drawing, probes, submission
from numex_dsl.racket.grading.cases import Case, Fault
from numex_dsl.racket.grading.edition import (
    CONVERSIONS,
    HELPERS,
    LIBRARY,
    LIBRARY_BOTTOM_UP,
    MACROS,
    OPERAND_COUNTS,
    Edition,
)
from numex_dsl.racket.grading.hunt import Hunt
from numex_dsl.racket.grading.interpreter import MAIN_FILE, Interpreter, LoadFailure, OutOfTime
from numex_dsl.racket.grading.macros import Conversion, Macro
from numex_dsl.racket.grading.report import Report, findings
from numex_dsl.racket.grading.situations import Situation
from numex_dsl.racket.grading.subjects import Evaluation, FreeVariables, SmallClosures, Typing
from numex_dsl.racket.grading.survey import survey
from numex_dsl.racket.grading.terms import DATA_FORMS, names_used, text

Progress = Callable[[str, float], None]  # What is being tested, and the share that is done.
Stage = tuple[Hunt, Callable[[], None]]
H = TypeVar("H", bound=Hunt)

_LOAD_ATTEMPTS = 4
_LISTS = [(), *product((0, 1, -2), repeat=1), (1, 2), (0, 3), (3, 0), (2, 2), (5, -1, 0, 1, 9, -8)]


def grade(
    file: Path, *, seed: int, programs: int, seconds: float, progress: Progress | None = None
) -> Report:
    report = Report(str(file))
    deadline = time.monotonic() + seconds
    with tempfile.TemporaryDirectory(prefix="numex-grade-") as temporary:
        folder = Path(temporary).resolve()
        with (
            drawing.kept_in(folder / "hypothesis"),
            closing(Interpreter(folder, OPERAND_COUNTS, deadline)) as interpreter,
            closing(Interpreter(folder, OPERAND_COUNTS, deadline)) as repaired,
        ):
            grader = _Grader(report, interpreter, repaired, seed, programs)
            try:
                submission.copy_to(folder, file)
                grader.run(progress or (lambda label, share: None))
            except OutOfTime:
                report.finished = False
                if not grader.is_loaded:
                    report.error = report.error or f"it is still loading after {seconds:g} seconds"
            except LoadFailure as failure:
                report.error, report.finished = report.error or str(failure), False
            except NumexError as failure:
                report.error = failure.message
    if report.error:
        report.error = report.error.replace(str(folder / MAIN_FILE), MAIN_FILE)
        report.error = report.error.replace(str(folder), ".").replace(MAIN_FILE, file.name)
    faults = [fault for hunt in grader.hunts for fault in hunt.faults.values()]
    report.findings = findings(faults)
    report.programs = sum(len(hunt.results) for hunt in grader.hunts)
    return report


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
        stages = list(self._stages(edition))
        # Every function gets its fixed programs before any gets generated ones.
        stages.sort(key=lambda stage: getattr(stage[1], "func", None) == stage[0].explore)
        try:
            for done, (hunt, stage) in enumerate(stages):
                progress(hunt.subject, (done + 1) / (len(stages) + 1))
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
        used = {hunt.subject for hunt in self.hunts if hunt.results}
        for hunt in self.hunts:
            used.update(*(names_used(case.program) for case in hunt.results))
        names = [name for name in OPERAND_COUNTS if name in edition.without(*HELPERS).names]
        self.report.tested = [name for name in names if name in used]
        reason = "it needs a part that is missing or faulty, or time ran out"
        self.report.untested |= {name: reason for name in names if name not in used}

    def _stages(self, edition: Edition) -> Iterator[Stage]:
        written_out = [name for name in ("isls", "isgt") if name in edition.names - edition.structs]
        core = edition.without(*written_out)
        evaluation = None
        if {"eval-exp", "num"} <= edition.names:
            evaluation = self._hunt(Evaluation, "eval-exp", core)
            yield evaluation, lambda: self._probe_evaluation(evaluation)
            yield from self._exploring(evaluation, self.count)
        faulty: set[str] = set()
        for name in CONVERSIONS:
            if name in edition.names:
                conversion = self._hunt(Conversion, name, edition)
                yield conversion, partial(_probe, conversion, probes.for_conversion(name), faulty)
        for name in (*written_out, *MACROS, *LIBRARY_BOTTOM_UP):
            if evaluation and name in edition.names:
                macro = self._hunt(Macro, name, edition)
                macro.evaluation, macro.faulty, macro.repaired = evaluation, faulty, self.repaired
                yield macro, partial(self._probe_macro, macro)
                yield (
                    macro,
                    partial(macro.explore, drawing.uses(name, core), self.count // 20, self.seed),
                )
        if "num" in edition.names:
            yield from self._challenge(core.without("tlam", "closure"), evaluation)
        if {"infer-exp", "num"} <= edition.names:
            typing = self._hunt(Typing, "infer-exp", core.without("closure"))
            yield typing, lambda: typing.probe(probes.for_types(typing.edition))
            typed = strategies.simply_typed_programs(forms=core.forms)
            yield typing, partial(typing.explore, typed, self.count // 3, self.seed)

    def _challenge(self, edition: Edition, evaluation: Hunt | None) -> Iterator[Stage]:
        free = None
        if {"compute-free-vars", "fun-challenge"} <= edition.names:
            free = self._hunt(FreeVariables, "compute-free-vars", edition)
            yield free, lambda: free.probe(probes.for_free_variables(edition))
            yield next(self._exploring(free, self.count // 3))
        if "eval-exp-c" in edition.names:
            small = self._hunt(SmallClosures, "eval-exp-c", edition)
            small.evaluation, small.free_variables = evaluation, free
            yield small, lambda: self._probe_small_closures(small)
            yield from self._exploring(small, self.count // 3)

    def _hunt(self, kind: type[H], subject: str, edition: Edition) -> H:
        self.hunts.append(hunt := kind(subject, self.interpreter, edition))
        return hunt

    def _exploring(self, hunt: Hunt, count: int) -> Iterator[Stage]:
        forms, counts = hunt.edition.forms, hunt.edition.letrec_bindings
        right = strategies.programs(forms=forms, letrec_bindings=counts)
        wrong = strategies.ill_typed_programs(forms=forms, letrec_bindings=counts)
        yield hunt, partial(hunt.explore, right, count - count // 4, self.seed)
        yield hunt, partial(hunt.explore, wrong, count // 4, self.seed)

    def _probe_evaluation(self, hunt: Hunt) -> None:
        hunt.probe(probes.for_evaluation(hunt.edition))
        for form, (sample, *_) in probes.samples(hunt.edition).items():
            call = f"(equal? {text(sample)} {text(sample)})"
            if (
                form in (*DATA_FORMS, "closure")
                and (outcome := self.interpreter.run(call)).value is False
            ):
                case = Case(sample, call, True, frozenset())
                fault = Fault(hunt.subject, Situation(form, "opaque"), case, outcome)
                hunt.faults[form, "opaque"] = fault
                return  # The samples of other forms may hold this one.

    def _probe_small_closures(self, hunt: SmallClosures) -> None:
        hunt.probe(probes.for_evaluation(hunt.edition))
        hunt.note_copied_faults()

    def _probe_macro(self, hunt: Macro) -> None:
        name = hunt.subject
        if name in LIBRARY:
            programs = probes.for_library(name, _LISTS)
        else:
            sample = next(x for x in probes.for_macro(name, ()) if x.size > 2)
            programs = probes.for_macro(name, hunt.bound_names(sample))
        _probe(hunt, programs, hunt.faulty)


def _probe(hunt: Hunt, programs: list[Node], faulty: set[str]) -> None:
    hunt.probe(programs)
    if hunt.faults:
        faulty.add(hunt.subject)

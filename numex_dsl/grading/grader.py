"""Grades one file: loads it, surveys it, hunts for faults, and finds their lines."""

from __future__ import annotations

import math
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from numex_dsl.core.editions import Edition
from numex_dsl.core.errors import NumexError
from numex_dsl.core.spelling import spell, spelled_as
from numex_dsl.grading import fixed_programs, provided_parts, seeded_runs, submission
from numex_dsl.grading.findings import findings
from numex_dsl.grading.language import CONVERSIONS, HELPERS, OPERAND_COUNTS, Language
from numex_dsl.grading.locations import Locator
from numex_dsl.grading.plan import Plan
from numex_dsl.grading.provided_parts import EVERY_NAME, Survey, is_marked
from numex_dsl.grading.racket_encoding import text
from numex_dsl.grading.racket_process import MAIN_FILE, Budget, Interpreter, LoadFailure, Stopped
from numex_dsl.grading.report import Report
from numex_dsl.grading.scores import scores
from numex_dsl.grading.suspects import evidence_of
from numex_dsl.grading.trial_repairs import try_repairs
from numex_dsl.grading.untested import untested_reasons

Progress = Callable[[str, float], None]  # What is being tested, and the share that is done.

_LOAD_ATTEMPTS = 4
# In the units of `Budget`. A right file that has every part needs about 12,000.
_WORK = 100_000
_WORK_FOR_A_PROGRAM = 50
_WORK_FOR_LINES = 60_000
_DRRACKET_FORMAT = '#reader(lib"read.ss""wxme")'


def grade(
    file: Path,
    *,
    seed: int,
    programs: int,
    seconds: float | None = None,
    edition: Edition | None = None,
    progress: Progress | None = None,
) -> Report:
    report = Report(str(file))
    deadline = math.inf if seconds is None else time.monotonic() + seconds
    budget = Budget(_WORK + _WORK_FOR_A_PROGRAM * programs, deadline)
    with tempfile.TemporaryDirectory(prefix="numex-grade-") as temporary:
        folder = Path(temporary).resolve()
        with (
            seeded_runs.kept_in(folder / "hypothesis"),
            closing(Interpreter(folder, EVERY_NAME, budget)) as interpreter,
            closing(Interpreter(folder, EVERY_NAME, budget)) as repaired,
        ):
            plan = Plan(interpreter, repaired, seed, programs)
            grader = _Grader(report, plan, progress or (lambda label, share: None))
            with grader.noting_a_stop():
                grader.run(file, edition)
            if not grader.is_loaded and not report.error:
                limit = f"{seconds:g} seconds" if seconds else "all the work allowed"
                report.error = f"it is still loading after {limit}"
    if report.error:
        report.error = report.error.replace(str(folder / MAIN_FILE), MAIN_FILE)
        report.error = report.error.replace(str(folder), ".").replace(MAIN_FILE, file.name)
    return report


class _Grader:
    def __init__(self, report: Report, plan: Plan, progress: Progress) -> None:
        self.report = report
        self.plan = plan
        self.interpreter = plan.interpreter
        self.progress = progress
        self.is_loaded = False

    @contextmanager
    def noting_a_stop(self) -> Iterator[None]:
        report = self.report
        try:
            yield
        except Stopped as stop:
            report.finished, report.incomplete = False, stop.gap
        except LoadFailure as failure:
            report.error, report.finished = report.error or str(failure), False
            report.is_our_error = failure.is_ours

    def run(self, file: Path, stated: Edition | None) -> None:
        report = self.report
        self.progress("loading", 0)
        try:
            source = submission.copy_to(self.interpreter.folder, file)
        except NumexError as failure:
            raise LoadFailure({"message": failure.message}) from None
        report.source = "" if source.startswith(_DRRACKET_FORMAT) else source
        defined = self._load()
        self.is_loaded = True
        if defined.keys().isdisjoint(("eval-exp", "num", "int", *CONVERSIONS)):
            raise LoadFailure({"message": "it is no NUMEX interpreter: it defines no eval-exp"})
        edition = provided_parts.recognised(defined, source, stated)
        report.edition = edition.name if edition else None
        # Of an unknown edition, whatever looks like ours might mean something else.
        if edition is None:
            report.incomplete = "unknown edition"
            return
        with spelled_as(edition):
            self._grade(provided_parts.survey(self.interpreter, defined))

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

    def _grade(self, found: Survey) -> None:
        report, plan, language = self.report, self.plan, found.language
        report.letrec_bindings = list(language.letrec_bindings) * ("letrec" in language.names)
        report.is_starter = provided_parts.is_starter(self.interpreter, found)
        is_opaque = self._is_opaque(language)
        if report.is_starter:
            found = found._replace(placeholders=(*found.placeholders, "eval-exp"))
        else:
            with self.noting_a_stop():
                stages = plan.stages(language, is_opaque=is_opaque)
                for done, (label, stage) in enumerate(stages):
                    self.progress(spell(label), (done + 1) / (len(stages) + 2))
                    stage()
        placeholders = {*found.placeholders, *self._late_placeholders()}
        self._note_what_was_tested(found, placeholders)
        report.programs = sum(len(hunt.results) for hunt in plan.hunts)
        if report.finished:  # Half of the programs would give a score that means nothing.
            report.scores = scores(plan.hunts, language.edition, found.absent, placeholders)
        self.progress("finding the lines", 0.95)
        self._explain(is_opaque)

    def _is_opaque(self, language: Language) -> bool:
        samples = [text(found[0]) for found in fixed_programs.samples(language).values()]
        if "fun-challenge" in language.structs:
            samples.append('(fun-challenge null "x" 1 (set))')
        samples += ['(collection "int")'] * ("collection" in language.structs)
        samples += ['(function "int" "int")'] * ("function" in language.structs)
        return any(self.interpreter.run(f"(equal? {x} {x})").value is False for x in samples)

    def _late_placeholders(self) -> set[str]:
        """A part that says "CHANGE" only for some programs is not written yet, and not wrong."""
        found = set()
        for hunt in self.plan.hunts:
            for situation, fault in list(hunt.faults.items()):
                if is_marked(fault.outcome):
                    del hunt.faults[situation]
                    is_form = hunt.subject == "eval-exp" and situation.form in OPERAND_COUNTS
                    if not situation.aspect.startswith("also "):
                        found.add(situation.form if is_form else hunt.subject)
        return found

    def _note_what_was_tested(self, found: Survey, placeholders: set[str]) -> None:
        report, judged = self.report, self.plan.names_judged()
        left = found.language.without(*HELPERS, *placeholders).names
        names = [name for name in OPERAND_COUNTS if name in left]
        missed = [name for name in names if name not in judged]
        reasons = untested_reasons(missed, self.plan.hunts, found.language, report.incomplete)
        report.tested = [spell(name) for name in names if name in judged]
        report.untested = {spell(name): why for name, why in (found.untested | reasons).items()}
        report.absent = [spell(name) for name in found.absent]
        report.placeholders = [spell(name) for name in OPERAND_COUNTS if name in placeholders]
        if len(report.untested) + len(report.placeholders) > len(report.tested):
            report.incomplete = report.incomplete or "mostly untested"

    def _explain(self, is_opaque: bool) -> None:
        """If even its own budget runs out, the findings stand, with less exact lines."""
        budget = self.interpreter.budget
        deadline = budget.deadline
        budget.work, budget.deadline = math.inf, math.inf
        evidence = evidence_of(self.plan.hunts)
        locator = Locator(self.interpreter.source_map, self.report.source)
        budget.work, budget.deadline = _WORK_FOR_LINES, deadline
        with suppress(Stopped, LoadFailure):
            try_repairs(self.interpreter, evidence)
        self.report.findings = findings(evidence, locator, is_opaque=is_opaque)

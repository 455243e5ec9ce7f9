"""Runs a rackunit file. Each check gets an outcome, whatever goes wrong around it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache, partial
from typing import NamedTuple

from numex_dsl.core.editions import Edition
from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.spans import Source, Span, printable
from numex_dsl.core.spelling import current_edition, spelled_as
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.run import DEFAULT_ENGINE, DEFAULT_LIMITS
from numex_dsl.racket.data import VOID
from numex_dsl.racket.evaluator import (
    Call,
    Computed,
    Interpreter,
    Lambda,
    Primitive,
    Scope,
    SpecialForm,
    Task,
    finish,
    wrong_count,
)
from numex_dsl.racket.programs import BUILT_IN, built_in, top_level
from numex_dsl.racket.rackunit_checks import CHECKS, EXCEPTIONS, Mismatch
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise
from numex_dsl.racket.special_forms import defined_name, misshapen, operands
from numex_dsl.racket.syntax import Syntax
from numex_dsl.racket.unknown_names import OUTPUT

MAX_SUITES = 100_000


class Outcome(NamedTuple):
    label: str  # The names of its suite and its case, then its own.
    span: Span
    problem: Mismatch | NumexError | None
    expected: str | None = None  # As it was written, for a check that met an error.


class Report(NamedTuple):
    outcomes: list[Outcome]
    skipped: list[NumexError]  # Why forms that no check depends on did not run.

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.problem is not None]


@dataclass(eq=False, repr=False)
class _Suite:
    name: str
    body: list[Syntax]
    scope: Scope
    failures: int | None = None  # None until it starts. It runs once, however often it is asked to.

    def __repr__(self) -> str:
        return "#<test-suite>"


def run_suites(
    source: Source,
    engine: str = DEFAULT_ENGINE,
    limits: Limits = DEFAULT_LIMITS,
    on_outcome: Callable[[Outcome], None] = lambda outcome: None,
    edition: Edition | None = None,
) -> Report:
    """Run every check in a text, also those in suites that it never passes to `run-tests`."""
    forms = list(top_level(read(source), ("test", "main")))
    with spelled_as(edition or recognise(forms)):
        runner = _Runner(engine, limits, on_outcome, _epilogue(forms))
        finish(runner.body(forms, runner.racket.top))
        for suite in runner.suites:
            finish(runner.run_suite(suite))
    return runner.report


class _Runner:
    def __init__(
        self,
        engine: str,
        limits: Limits,
        on_outcome: Callable[[Outcome], None],
        epilogue: set[Syntax],
    ) -> None:
        rackunit = {
            **dict.fromkeys(CHECKS, SpecialForm(self._check)),
            **dict.fromkeys(["test-case", "test-begin"], SpecialForm(self._case)),
            **dict.fromkeys(["test-suite", "define-test-suite"], SpecialForm(self._suite)),
            "run-tests": Primitive.of(
                "run-tests", lambda call, suite, _=None: self._run(call, suite)
            ),
        }
        names = {**built_in(current_edition()), **EXCEPTIONS, **rackunit}
        self.racket = Interpreter(names, engine, limits)
        self.report = Report([], [])
        self.suites: list[_Suite] = []
        self._on_outcome = on_outcome
        self._epilogue = epilogue
        self._reported: set[Syntax] = set()
        self._failures = 0
        self._suite_name = self._case_name = ""
        self._expects_error = False

    def body(self, forms: Sequence[Syntax], scope: Scope, runs_suites: bool = False) -> Task:
        for form in forms:
            if self.racket.depth == 0:
                self.racket.renew_allowance(form.span)
            try:
                value = yield self.racket.evaluate(form, scope)
            except NumexError as failure:
                if self._must_unwind(failure):
                    raise
                self._could_not_run(form, scope, failure)
            else:
                if runs_suites and isinstance(value, _Suite):
                    yield self.run_suite(value)

    def run_suite(self, suite: _Suite) -> Task:
        if suite.failures is None:
            suite.failures, before = 0, self._failures
            outer = self._suite_name
            self._suite_name = " > ".join(filter(None, [outer, suite.name[:200]]))[-200:]
            try:
                yield self.body(suite.body, Scope(suite.scope), runs_suites=True)
            finally:
                self._suite_name = outer
            suite.failures = self._failures - before
        return suite.failures

    def _run(self, call: Call, suite: object) -> object:
        if suite is VOID:  # A test-case, which has run already.
            return 0
        if not isinstance(suite, _Suite):
            raise call.wrong("a test-suite", suite)
        return self.run_suite(suite)

    def _suite(self, racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
        title, *body = operands(syntax, "name check ...", 1)
        is_definition = syntax.head == "define-test-suite"
        name = title.name if is_definition else (yield racket.evaluate(title, scope))
        if not isinstance(name, str):
            raise misshapen(
                syntax, "name check ..." if is_definition else '"name" check ...', title
            )
        if len(self.suites) == MAX_SUITES:
            raise error("limit", f"the file makes more than {MAX_SUITES:,} suites", syntax.span)
        self.suites.append(suite := _Suite(name, body, scope))
        if is_definition:
            racket.bind(scope, name, suite)
        return VOID if is_definition else suite

    def _case(self, racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
        name, body = self._case_name, syntax.parts[1:]
        if syntax.head == "test-case":
            title, *body = operands(syntax, '"name" check ...', 1)
            if not isinstance(name := (yield racket.evaluate(title, scope)), str):
                raise misshapen(syntax, '"name" check ...', title)
        before = len(self.report.outcomes), len(self.report.skipped)
        outer, self._case_name = self._case_name, name
        try:
            yield self.body(body, Scope(scope))
            if len(self.report.outcomes) == before[0]:  # With no check, it has only to run.
                self._record(syntax, next(iter(self.report.skipped[before[1] :]), None))
        finally:
            self._case_name = outer
        return VOID

    def _check(self, racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
        name = syntax.head or ""
        check, parts, label = CHECKS[name], syntax.parts[1:], None
        count = check.fewest
        usage = replace(check, fewest=count + name.startswith("test-"), most=count + 1)
        expected_error = self._expects_error
        try:
            if not usage.accepts(len(parts)):
                raise wrong_count(usage, len(parts), syntax.span)
            if len(parts) > count:
                label = yield racket.evaluate(
                    parts.pop(0 if name.startswith("test-") else -1), scope
                )
            values = []
            for part in parts:
                values.append((yield racket.evaluate(part, scope)))
            self._expects_error = expected_error or name in ("check-exn", "test-exn")
            problem = yield racket.apply(check, values, syntax.span)
        except NumexError as failure:
            if expected_error:
                raise
            problem = failure
        finally:
            self._expects_error = expected_error
        self._record(syntax, problem, label)
        return VOID

    def _must_unwind(self, failure: NumexError) -> bool:
        """A check-exn is waiting for the error, or going on would only recurse again."""
        return self._expects_error or failure.kind == "limit" and self.racket.depth > 0

    def _could_not_run(self, form: Syntax, scope: Scope, failure: NumexError) -> None:
        if (name := defined_name(form)) is not None:
            self.racket.bind(scope, name, Computed(partial(_has_no_value, name, failure)))
        lost = [check for check in _checks_in(form) if check not in self._reported]
        for check in lost:
            self._record(check, failure, _written_label(check))
        if lost:
            return
        is_output = isinstance(failure.value, str) and failure.value in OUTPUT
        is_aside = is_output or name is not None or form in self._epilogue
        if not is_aside or failure.kind not in ("syntax", "unsupported") or self._may_check(form):
            self._record(form, failure)
        elif not is_output and form not in self._epilogue:
            self.report.skipped.append(failure)

    def _may_check(self, form: Syntax) -> bool:
        """Whether it names a function of the file that has checks in it."""
        pending, seen = [form], set()
        while pending:
            for syntax in pending.pop().walk():
                function = self.racket.top.values.get(syntax.name or "")
                if isinstance(function, Lambda) and function not in seen:
                    seen.add(function)
                    pending += function.body
                elif _is_check(syntax.head):
                    return True
        return False

    def _record(
        self, syntax: Syntax, problem: Mismatch | NumexError | None, label: object = None
    ) -> None:
        names = [self._suite_name, self._case_name, label]
        path = " > ".join(printable(name[:200]) for name in names if name and isinstance(name, str))
        self.report.outcomes.append(
            outcome := Outcome(path, syntax.span, problem, _expected(syntax))
        )
        self._reported.add(syntax)
        self._failures += problem is not None
        self._on_outcome(outcome)


def _has_no_value(name: str, cause: NumexError, span: Span) -> None:
    # Not the error itself: check-exn would take that for the one it expects.
    note = Note(f"its definition failed: {cause.message}", cause.span)
    raise error(
        "unsupported", f"{printable(name)} has no value", span, notes=[note], value=cause.value
    )


@lru_cache(maxsize=4096)
def _is_check(head: str | None) -> bool:
    """Also true of a check that we do not have, or that is misspelt."""
    if head is None or head in BUILT_IN or head.startswith("test-") and head not in CHECKS:
        return False
    return head.startswith("check") or bool(get_close_matches(head[:40], CHECKS, cutoff=0.8))


def _checks_in(form: Syntax) -> Iterator[Syntax]:
    return (syntax for syntax in form.walk() if _is_check(syntax.head))


def _written_label(check: Syntax) -> object:
    if len(check.parts) < 3:
        return None
    return check.parts[1 if (check.head or "").startswith("test-") else -1].datum


def _expected(check: Syntax) -> str | None:
    head = check.head or ""
    ending, position = head.partition("-")[2], 3 if head.startswith("test-") else 2
    if head in CHECKS and ending == "equal?" and len(check.parts) > position:
        return printable(" ".join(check.parts[position].span.text[:2000].split()))
    wanted = {
        "true": "#t",
        "false": "#f",
        "exn": "an error of the program's own",
        "not-exn": "no error",
    }
    return wanted.get(ending) if head in CHECKS else None


def _epilogue(forms: list[Syntax]) -> set[Syntax]:
    """The forms from `run-tests` on that have no check after them. They write the grade."""
    tail: list[Syntax] = []
    while len(tail) < len(forms) and not any(_checks_in(forms[-len(tail) - 1])):
        tail.append(forms[-len(tail) - 1])
    for start, form in enumerate(forms):
        if any(syntax.head == "run-tests" for syntax in form.walk()):
            return set(forms[start:]).intersection(tail)
    return set()

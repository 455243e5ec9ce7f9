"""Runs checks, cases and suites as rackunit does, and keeps an outcome for each check."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.spans import Span, printable
from numex_dsl.racket.code import Code, Frame, Task
from numex_dsl.racket.data import VOID, Pair, unchain
from numex_dsl.racket.evaluator import Call, Computed, Interpreter, Primitive, wrong_count
from numex_dsl.racket.exceptions import is_only_ours
from numex_dsl.racket.expander import Scope
from numex_dsl.racket.rackunit_checks import CHECKS, SHORTCUTS, CheckFailed, Mismatch, failed_check
from numex_dsl.racket.syntax import Syntax

MAX_SUITES = 100_000


class Outcome(NamedTuple):
    label: str  # The names of its suite and its case, then its own.
    span: Span
    problem: Mismatch | NumexError | None
    expected: str | None = None  # As it was written, for a check that met an error.
    skipped: str | None = None  # Why it cannot be judged. It then has no problem, and is no pass.


@dataclass(eq=False, repr=False)
class Suite:
    name: str
    span: Span
    body: Callable[[], Task]
    runs: int = 0
    is_running: bool = False

    def __repr__(self) -> str:
        return "#<test-suite>"


@dataclass
class _Surroundings:
    suite: str = ""
    case: str = ""
    handlers: int | None = None  # Inside a case: how many were under way when it began.
    is_in_suite: bool = False
    is_in_check: bool = False
    is_repeat: bool = False  # Whether its suite has run before.


@dataclass
class Runner:
    racket: Interpreter
    on_outcome: Callable[[Outcome], None]
    outcomes: list[Outcome] = field(default_factory=list)
    suites: list[Suite] = field(default_factory=list)
    # As rackunit counts: a case is one test, however many checks it has.
    tests_run: int = 0
    tests_failed: int = 0
    _around: _Surroundings = field(default_factory=_Surroundings)
    _problems: int = 0
    _suites_run: int = 0
    _has_failed: dict[Span, bool] = field(default_factory=dict)  # Each place with an outcome.

    @contextmanager
    def _inside(self, surroundings: _Surroundings) -> Iterator[None]:
        outer, self._around = self._around, surroundings
        try:
            yield
        finally:
            self._around = outer

    def _renew(self, span: Span) -> None:
        if self.racket.depth == 0:
            self.racket.renew_allowance(span)

    def _must_unwind(self, failure: NumexError) -> bool:
        """Going on after a limit, inside a function, would only recurse again."""
        return failure.kind == "limit" and self.racket.depth > 0

    def run_forms(
        self, forms: Sequence[tuple[Syntax, Code]], frame: Frame, module: Scope | None
    ) -> Task:
        """Those of a module or else of a suite. Racket would stop at an error, but we go on."""
        for syntax, code in forms:
            self._renew(syntax.span)
            try:
                value = yield self.racket.run(code, frame)
                if module is None:
                    yield self.run_suites_in(value)
            except NumexError as failure:
                is_awaited = self._around.is_in_check or self.racket.handlers
                if self._must_unwind(failure) or is_awaited and not is_only_ours(failure):
                    raise
                if module and (name := syntax.defined_name) and name.name:
                    module.values[name.name] = Computed(partial(_has_no_value, name.name, failure))
                self._could_not_run(syntax, failure)
            if not (syntax.head or "").startswith("define"):
                self.racket.guess = None

    def new_suite(self, call: Call, name: object, body: Callable[[], Task]) -> Suite:
        if len(self.suites) == MAX_SUITES:
            raise error("limit", f"the file makes more than {MAX_SUITES:,} suites", call.span)
        self.suites.append(Suite(call.expect(name, str, "a string as its name"), call.span, body))
        return self.suites[-1]

    def run_suites_in(self, value: object) -> Task:
        """A suite, or a list of them."""
        if isinstance(value, Pair) and value.is_list:
            for item in unchain(value)[0]:
                yield self.run_suites_in(item)
        elif isinstance(value, Suite):
            if value.is_running:
                raise error("limit", "this suite holds itself", value.span)
            self._suites_run += 1
            if self._suites_run > MAX_SUITES:
                raise error("limit", f"the file runs more than {MAX_SUITES:,} suites", value.span)
            path = " > ".join(filter(None, [self._around.suite, value.name[:200]]))[-200:]
            is_repeat = self._around.is_repeat or value.runs > 0
            value.runs, value.is_running = value.runs + 1, True
            try:
                with self._inside(_Surroundings(path, is_in_suite=True, is_repeat=is_repeat)):
                    yield value.body()
            finally:
                value.is_running = False

    def run_case(self, syntax: Syntax, name: str, body: Task) -> Task:
        self._renew(syntax.span)
        count, problems = len(self.outcomes), self._problems
        inner = replace(self._around, handlers=self.racket.handlers, is_in_check=False)
        with self._inside(replace(inner, case=name or inner.case)):
            value = VOID
            try:
                value = yield body
                if len(self.outcomes) == count:  # With no check, it has only to run.
                    self.record(syntax.span, None)
            except NumexError as failure:
                if self._must_unwind(failure):
                    raise
                self._could_not_run(syntax, failure)
        self._count_test(self._problems > problems)
        return value

    def run_check(
        self, call: Call, check: Primitive, operands: Task, written: Syntax | None = None
    ) -> Task:
        """`operands` gives the values, and runs as part of the check."""
        around, label = (
            self._around,
            written_label(written) if written and written.head in CHECKS else None,
        )
        if not around.is_in_check:
            self._renew(call.span)
        problem: Mismatch | NumexError | None
        try:
            with self._inside(replace(around, is_in_check=True)):
                values = yield operands
                if not check.fewest <= len(values) <= check.fewest + 1:
                    raise wrong_count(replace(check, most=check.fewest + 1), len(values), call.span)
                if len(values) > check.fewest and (label := values.pop()) is not False:
                    call.expect(label, str, "a string as its message")
                problem = yield call.apply(check, *values)
        except NumexError as failure:
            if self._must_unwind(failure):
                raise
            problem = failure
        is_in_case = around.handlers is not None
        if around.is_in_check and around.is_in_suite and not is_in_case:
            if problem is not None:  # A suite takes it for a test of its own, so nothing is raised.
                self.record(call.span, problem, label)
            return VOID
        if around.is_in_check or is_in_case and self.racket.handlers != around.handlers:
            if problem is not None:  # The code around it decides what that means.
                raise failed_check(problem, call.span) if isinstance(problem, Mismatch) else problem
            if around.is_in_check:
                return VOID
        problems = self._problems
        self.record(call.span, problem, label, expectation(written) if written else None)
        if not is_in_case:
            self._count_test(self._problems > problems)
        return VOID

    def _count_test(self, has_failed: bool) -> None:
        self.tests_run += 1
        self.tests_failed += has_failed

    def _could_not_run(self, form: Syntax, failure: NumexError) -> None:
        """Each check that the error kept from running fails with it."""
        if isinstance(failure, CheckFailed) and failure.span:
            self.record(failure.span, failure)
            return
        checks = (x for x in form.walk() if x.head in (*CHECKS, *SHORTCUTS) and x.head != "fail")
        lost = [check for check in checks if check.span not in self._has_failed]
        guess = self.racket.guess
        for check in lost or [form]:
            self.racket.guess = guess
            self.record(check.span, failure, written_label(check), expectation(check))

    def record(
        self,
        span: Span,
        problem: Mismatch | NumexError | None,
        label: object = None,
        expected: str | None = None,
    ) -> None:
        skipped, self.racket.guess = self.racket.guess, None
        if isinstance(problem, NumexError) and is_only_ours(problem):
            skipped = None
        problem = None if skipped else getattr(problem, "mismatch", None) or problem
        self._problems += problem is not None
        if self._around.is_repeat and span in self._has_failed:
            if problem is None or self._has_failed[span]:
                return
        self._has_failed[span] = problem is not None or self._has_failed.get(span, False)
        names = [self._around.suite, self._around.case, label]
        path = " > ".join(printable(name[:200]) for name in names if name and isinstance(name, str))
        self.outcomes.append(outcome := Outcome(path, span, problem, expected, skipped))
        self.on_outcome(outcome)


def _has_no_value(name: str, cause: NumexError, span: Span) -> None:
    # Not the error itself: check-exn would take that for the one it expects.
    note = Note(f"its definition failed: {cause.message}", cause.span)
    raise error("unsupported", f"{printable(name)} has no value", span, notes=[note])


def written_label(check: Syntax) -> object:
    if check.head in SHORTCUTS:
        return check.parts[1].datum if len(check.parts) > 1 else None
    has_one = check.head in CHECKS and len(check.parts) == CHECKS[check.head].fewest + 2
    return check.parts[-1].datum if has_one else None


def expectation(check: Syntax) -> str | None:
    """What a check wants, as it was written."""
    head = check.head or ""
    name, position = SHORTCUTS.get(head, head), 3 if head in SHORTCUTS else 2
    if name == "check-equal?" and len(check.parts) > position:
        return printable(" ".join(check.parts[position].span.text[:2000].split()))
    wanted = {
        "check-true": "#t",
        "check-false": "#f",
        "check-exn": "an error of the program's own",
        "check-not-exn": "no error",
    }
    return wanted.get(name)

"""One run of the editor's text, in either language."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from numex_dsl.builders.checking import check
from numex_dsl.builders.evaluation import evaluate
from numex_dsl.builders.lifting import tree
from numex_dsl.cli.python_values import python_text
from numex_dsl.core.editions import NUMEX, Edition
from numex_dsl.core.errors import Note, NumexError
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.spelling import spelled_as
from numex_dsl.engine.limits import Limits, passed
from numex_dsl.engine.run import DEFAULT_ENGINE, run_to_tree
from numex_dsl.playground.messages import Messages
from numex_dsl.playground.trees import tree_view
from numex_dsl.python.modules import program_of, run_module
from numex_dsl.racket.containers import Values
from numex_dsl.racket.data import is_void, show
from numex_dsl.racket.evaluator import Interpreter
from numex_dsl.racket.programs import Program, assemble, built_in, top_level
from numex_dsl.racket.rackunit_checks import Mismatch
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise
from numex_dsl.racket.required_files import refuse_interpreter
from numex_dsl.racket.suite_runner import Outcome
from numex_dsl.racket.suites import run_suites
from numex_dsl.racket.syntax import Syntax

MAX_VALUE = 10_000  # Characters.
MAX_PROGRAMS = 100

_write = partial(print, end="")


@dataclass
class Run:
    source: Source
    messages: Messages
    limits: Limits
    width: int  # Of a tree's text.
    programs: list[Program] = field(default_factory=list)

    def python(self, call: str) -> None:
        module = run_module(self.source)
        if not call and "program" not in vars(module):
            return
        given, span = program_of(module, call or None)
        node = tree(given)
        program = Program(node, None, span or node.span or Span(self.source, 0, 0), NUMEX)

        def value() -> str:
            result = evaluate(given, object, limits=self.limits)
            return "a function" if callable(result) else python_text(result, program.span)

        self._show(program, value)

    def racket(self, edition: Edition | None) -> None:
        everything = read(self.source)
        if any(map(_requires_rackunit, everything)):
            return self._suite(edition)
        refuse_interpreter(forms := list(top_level(everything)))
        with spelled_as(edition := edition or recognise(forms)):
            self.messages.send("edition", name=edition.name)
            racket = Interpreter(built_in(edition), DEFAULT_ENGINE, self.limits)
            racket.output = _write
            racket.foresee(forms)
            for form in forms:
                try:
                    self._racket_form(racket, form)
                except NumexError as failure:
                    self._report(failure, form.span)
                    if form.head == "define" or failure.kind == "unsupported":
                        break  # What follows may depend on it.
                if len(self.programs) == MAX_PROGRAMS and form is not forms[-1]:
                    remark = f"the playground stops after {MAX_PROGRAMS} programs"
                    self.messages.problem("warning", Note(remark, form.span))
                    break

    def _racket_form(self, racket: Interpreter, form: Syntax) -> None:
        value = assemble(racket, form)
        if isinstance(value, Program):
            self._show(value, lambda: show(run_to_tree(value.runnable, limits=self.limits)))
            return
        for each in value if isinstance(value, Values) else [value]:
            if not is_void(each):
                print(show(each, span=form.span))

    def _show(self, program: Program, value: Callable[[], str]) -> None:
        """The tree and the type go first, since the value may never come."""
        send = partial(self.messages.send, number=len(self.programs))
        self.programs.append(program)
        view = tree_view(program.node, self.width, self.messages)
        send("program", tree=view, place=self.messages.place(program.span))
        rejection = None
        try:
            send("type", text=_shortened(str(check(program.node))))
        except NumexError as failure:
            rejection = failure
            send("type", text=None)
        try:
            send("value", text=_shortened(value()))
        except NumexError as failure:
            send("value", text=None)
            self._report(failure, program.span)
        if rejection:  # Only a warning, since the checker rejects some programs that run well.
            self.messages.failure(rejection, "warning")

    def _report(self, failure: NumexError, around: Span) -> None:
        failure.span = failure.span or around  # A computed value was written nowhere.
        if self.limits.seconds and failure.message == passed(self.limits, "seconds", None).message:
            failure.notes += (Note("hint: press Run to give it as long as it needs"),)
        self.messages.failure(failure)

    def _suite(self, edition: Edition | None) -> None:
        report = run_suites(
            self.source,
            limits=self.limits,
            on_outcome=self._show_outcome,
            edition=edition,
            on_output=_write,
        )
        for span in report.left_out:
            remark = "this suite did not run; pass it to run-tests"
            self.messages.problem("warning", Note(remark, span))
        for name in report.stood_in_for:
            print(f"numex stood in for {name}, so these checks say nothing about it.")
        skipped = sum(outcome.skipped is not None for outcome in report.outcomes)
        passed = len(report.outcomes) - len(report.failures) - skipped
        print(f"{passed} passed, {len(report.failures)} failed, {skipped} skipped")

    def _show_outcome(self, outcome: Outcome) -> None:
        label = f": {outcome.label}" if outcome.label else ""
        if outcome.skipped:
            skipped = Note(f"check skipped{label}", outcome.span)
            self.messages.problem("warning", skipped, Note(outcome.skipped))
        elif (problem := outcome.problem) is not None:
            if isinstance(problem, Mismatch):
                notes = [Note(f"expected: {problem.expected}"), Note(f"actual: {problem.actual}")]
            else:
                notes = [Note(f"{problem.kind} error: {problem.message}", problem.span)]
            self.messages.problem("error", Note(f"check failed{label}", outcome.span), *notes)


def _requires_rackunit(form: Syntax) -> bool:
    return any(
        part.name in ("rackunit", "rackunit/text-ui")
        for inner in form.walk()
        if inner.head == "require"
        for part in inner.walk()
    )


def _shortened(text: str) -> str:
    if len(text) <= MAX_VALUE:
        return text
    return f"{text[:MAX_VALUE]} ... ({len(text):,} characters in all)"

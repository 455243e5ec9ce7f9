"""Runs a rackunit file: expands all of it, as Racket does, and then runs its modules."""

from collections.abc import Callable
from typing import NamedTuple

from numex_dsl.core.editions import Edition
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Source, Span, printable
from numex_dsl.core.spelling import spelled_as
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.run import DEFAULT_ENGINE, DEFAULT_LIMITS
from numex_dsl.racket.code import Code, Task, finish
from numex_dsl.racket.evaluator import NO_FRAME, Interpreter
from numex_dsl.racket.expander import Expander, Scope, SpecialForm, sequence
from numex_dsl.racket.forms.modules import exported, start_module, use_language
from numex_dsl.racket.forms.shapes import misshapen, operands
from numex_dsl.racket.language import RACKET
from numex_dsl.racket.primitives.output import FILE_WRITERS
from numex_dsl.racket.programs import built_in
from numex_dsl.racket.rackunit import Exit, rackunit_names
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import SHARED_WITH_RACKET, Clues
from numex_dsl.racket.required_files import names_an_interpreter, with_required
from numex_dsl.racket.suite_runner import Outcome, Runner
from numex_dsl.racket.syntax import Syntax


class Report(NamedTuple):
    outcomes: list[Outcome]
    stood_in_for: list[str]  # The interpreter files that it requires, which did not run.
    left_out: list[Span]  # The suites that it makes and does not run.

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.problem is not None]


def run_suites(
    source: Source,
    engine: str = DEFAULT_ENGINE,
    limits: Limits = DEFAULT_LIMITS,
    on_outcome: Callable[[Outcome], None] = lambda outcome: None,
    edition: Edition | None = None,
    on_output: Callable[[str], object] = lambda text: None,
) -> Report:
    forms = read(source)
    clues = Clues(everything := with_required(forms))
    uses_the_course = bool(clues.uses.keys() - set(SHARED_WITH_RACKET))
    is_plain_racket = not (edition or clues.uses or names_an_interpreter(everything))
    with spelled_as(edition := edition or clues.best()):
        racket = Interpreter({}, engine, limits)
        racket.output, racket.expander.is_strict = on_output, True
        runner, modules = Runner(racket, on_outcome), _Modules()
        racket.built_in = {
            **built_in(edition),
            **(RACKET if is_plain_racket else {}),
            **FILE_WRITERS,
            **rackunit_names(runner),
            **dict.fromkeys(["module", "module*", "module+"], SpecialForm(modules.declare, True)),
        }
        racket.renew_allowance(Span(source, 0, 0))
        finish(modules.expand_file(racket.expander, source, forms, racket.top))
        stood_in_for = _stand_ins(racket.expander, uses_the_course)
        left_out = _run(runner, modules, source)
    return Report(runner.outcomes, stood_in_for, left_out)


class _Modules:
    """A file's own module and its submodules. Each has names of its own."""

    def __init__(self) -> None:
        self.to_run: list[tuple[Scope, list[tuple[Syntax, Code]]]] = []
        self._inside: dict[Scope, dict[str, list[Syntax]]] = {}

    def declare(self, expander: Expander, syntax: Syntax, scope: Scope) -> Code:
        usage, count = (
            ("name form ...", 1) if syntax.head == "module+" else ("name racket form ...", 2)
        )
        name = operands(syntax, usage, count)[0].name
        if name is None:
            raise misshapen(syntax, usage)
        if not scope.is_top:
            raise error(
                "syntax", f"{syntax.head} must stand at the top level of a file", syntax.span
            )
        pieces = self._inside.setdefault(scope, {}).setdefault(name, [])
        if pieces and {pieces[0].head, syntax.head} != {"module+"}:
            raise error("syntax", f"the module {printable(name)} is defined twice", syntax.span)
        pieces.append(syntax)
        return sequence([])

    def expand_file(
        self, expander: Expander, source: Source, forms: list[Syntax], scope: Scope
    ) -> Task:
        forms = start_module(expander, source, forms, scope)
        return self._expand(expander, forms, scope, runs=True)

    def _expand(self, expander: Expander, forms: list[Syntax], scope: Scope, runs: bool) -> Task:
        expanded = yield expander.forms(forms, scope)
        exported(expander, scope)  # For its objections.
        if runs:
            self.to_run.append((scope, expanded))
        submodules = self._inside.get(scope, {})
        wanted = "test" if "test" in submodules else "main"
        for name, pieces in submodules.items():
            inner, start = Scope.of_module(scope), 2 if pieces[0].head == "module+" else 3
            if start == 3 and (language := pieces[0].parts[2]).datum is not False:
                inner = Scope.of_module()
                inner.module.enclosing = scope
                use_language(expander, language.span.text, language, inner)
            body = [form for piece in pieces for form in piece.parts[start:]]
            yield self._expand(expander, body, inner, runs and name == wanted)


def _stand_ins(expander: Expander, uses_the_course: bool) -> list[str]:
    """A file that we could not read is taken for the interpreter, if no other file is."""
    unread = expander.stood_in_for
    found = [name for name, (_, reason) in unread.items() if reason is None]
    if uses_the_course and not found:
        found = list(unread)[:1]
    for name, (place, reason) in unread.items():
        if name not in found:
            message = f"cannot load {printable(name)}: {reason}"
            expander.object_to(error("file", message, place.span), is_certain=False)
    return found


def _run(runner: Runner, modules: _Modules, source: Source) -> list[Span]:
    """Gives the places of the suites that did not run."""
    objections, whole = runner.racket.expander.objections, Span(source, 0, 0)
    if mistakes := [failure for failure, is_certain in objections if is_certain]:
        for failure in sorted(mistakes, key=lambda failure: (failure.span or whole).start):
            runner.record(failure.span or whole, failure, "Racket would not compile this file")
        return []
    try:
        for scope, forms in modules.to_run:
            finish(runner.run_forms(forms, NO_FRAME, scope))
        if not any(suite.runs for suite in runner.suites):  # The file has no run-tests.
            _run_the_rest(runner)
    except Exit as stop:
        if stop.status and not runner.tests_failed:
            message = f"the file ends itself with the status {stop.status}"
            runner.record(stop.span, error("malformed", message, stop.span))
    reported = {id(outcome.problem) for outcome in runner.outcomes}
    for failure, _ in objections:
        if id(failure) not in reported:
            runner.record(failure.span or whole, failure, "Racket may not compile this file")
    return [suite.span for suite in runner.suites if not suite.runs]


def _run_the_rest(runner: Runner) -> None:
    for suite in runner.suites:
        if not suite.runs:
            try:
                finish(runner.run_suites_in(suite))
            except NumexError as failure:
                runner.record(suite.span, failure)

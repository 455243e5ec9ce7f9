"""`numex test`."""

from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from textwrap import indent

from rich.text import Text

from numex_dsl.cli import inputs
from numex_dsl.cli.output import BAD_INPUT, FAILURE, SUCCESS, console, report, styled_error
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import printable
from numex_dsl.racket.rackunit_checks import Mismatch
from numex_dsl.racket.suites import Outcome, run_suites


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="+", help="a rackunit file, or - for standard input"
    )
    inputs.add_edition_option(parser)
    inputs.add_engine_option(parser)
    inputs.add_limit_options(parser)


def run(arguments: Namespace) -> int:
    tally = _Tally()
    with tally.progress if tally.screen.is_interactive else nullcontext():
        status = max([_run_file(path, arguments, tally) for path in arguments.files])
    tally.screen.print(tally.summary(), style="bold red" if status else "bold green")
    return status


class _Tally:
    def __init__(self) -> None:
        self.passed = self.failed = 0
        self.screen = console()
        self.progress = self.screen.status("")

    def add(self, outcome: Outcome) -> None:
        if outcome.problem is None:
            self.passed += 1
        else:
            self.failed += 1
            self.screen.print(_failure(outcome), end="\n\n")
        self.progress.update(self.summary())

    def summary(self) -> str:
        return f"{self.passed} passed, {self.failed} failed"


def _run_file(path: str, arguments: Namespace, tally: _Tally) -> int:
    try:
        source = inputs.source_at(path)
        limits = inputs.limits_from(arguments)
        result = run_suites(source, arguments.engine, limits, tally.add, arguments.edition)
    except NumexError as failure:
        report(failure)
        return BAD_INPUT
    for skipped in result.skipped:
        place = f"{printable(source.name)}:{skipped.span.line if skipped.span else 1}"
        tally.screen.print(f"skipped a definition at {place}: {skipped.message}", style="yellow")
    if not result.outcomes:
        hint = "numex run prints the values of a file's programs"
        report(error("file", f"{printable(source.name)} holds no checks", hint=hint))
        return FAILURE
    return FAILURE if result.failures else SUCCESS


def _failure(outcome: Outcome) -> Text:
    span, problem = outcome.span, outcome.problem
    text = Text.assemble(("FAILED", "bold red"), f" {printable(span.source.name)}:{span.line}")
    if outcome.label:
        text.append(f": {outcome.label}", "bold")
    if isinstance(problem, Mismatch):
        text.append("\n  expected: ").append(problem.expected, "green")
        return text.append("\n  actual:   ").append(problem.actual, "red")
    if outcome.expected:
        text.append("\n  expected: ").append(outcome.expected, "green")
        return text.append("\n  actual:   ").append(styled_error(indent(str(problem), "  ")[2:]))
    return text.append("\n").append(styled_error(indent(str(problem), "  ")))

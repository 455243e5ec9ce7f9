"""`numex test`."""

from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from textwrap import indent

from rich.text import Text

from numex_dsl.cli import inputs
from numex_dsl.cli.output import (
    BAD_INPUT,
    FAILURE,
    SUCCESS,
    console,
    print_as_text,
    report,
    styled_error,
)
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Span, printable
from numex_dsl.racket.rackunit_checks import Mismatch
from numex_dsl.racket.suite_runner import Outcome
from numex_dsl.racket.suites import run_suites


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
        self.passed = self.failed = self.skipped = 0
        self.screen = console()
        self.progress = self.screen.status("")
        self._unfinished_line: list[str] = []

    def echo(self, text: str) -> None:
        """What the file prints, a line at a time, so that it stays clear of our own lines."""
        *lines, rest = text.split("\n")
        for line in lines:
            print_as_text("".join([*self._unfinished_line, line, "\n"]))
            self._unfinished_line = []
        self._unfinished_line += [rest] if rest else []

    def end_line(self) -> None:
        if self._unfinished_line:
            self.echo("\n")

    def remark(self, text: str) -> None:
        self.end_line()
        self.screen.print(text, style="yellow")

    def add(self, outcome: Outcome) -> None:
        if outcome.skipped:
            self.skipped += 1
            title = ": ".join(filter(None, [_place(outcome.span), outcome.label]))
            self.remark(f"SKIPPED {title}\n  {outcome.skipped}\n")
        elif outcome.problem is None:
            self.passed += 1
        else:
            self.failed += 1
            self.end_line()
            self.screen.print(_failure(outcome), end="\n\n")
        self.progress.update(self.summary())

    def summary(self) -> str:
        counts = f"{self.passed} passed, {self.failed} failed"
        return f"{counts}, {self.skipped} skipped" if self.skipped else counts


def _run_file(path: str, arguments: Namespace, tally: _Tally) -> int:
    try:
        source = inputs.source_at(path)
        limits = inputs.limits_from(arguments)
        result = run_suites(
            source, arguments.engine, limits, tally.add, arguments.edition, tally.echo
        )
    except NumexError as failure:
        report(failure)
        return BAD_INPUT
    finally:
        tally.end_line()
    for span in dict.fromkeys(result.left_out):
        tally.remark(f"note: the suite at {_place(span)} did not run; pass it to run-tests")
    for name in map(printable, result.stood_in_for):
        tally.remark(f"note: numex stood in for {name}, so these checks say nothing about it.")
        tally.remark(f"      To check that file, use: numex grade {name}")
    if not result.outcomes:
        hint = "numex run prints the values of a file's programs"
        report(error("file", f"{printable(source.name)} holds no checks", hint=hint))
        return FAILURE
    return FAILURE if result.failures else SUCCESS


def _place(span: Span) -> str:
    return f"{printable(span.source.name)}:{span.line}"


def _failure(outcome: Outcome) -> Text:
    problem = outcome.problem
    text = Text.assemble(("FAILED", "bold red"), f" {_place(outcome.span)}")
    if outcome.label:
        text.append(f": {outcome.label}", "bold")
    if isinstance(problem, Mismatch):
        text.append("\n  expected: ").append(problem.expected, "green")
        return text.append("\n  actual:   ").append(problem.actual, "red")
    if outcome.expected:
        text.append("\n  expected: ").append(outcome.expected, "green")
        return text.append("\n  actual:   ").append(styled_error(indent(str(problem), "  ")[2:]))
    return text.append("\n").append(styled_error(indent(str(problem), "  ")))

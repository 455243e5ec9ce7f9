"""`numex step`."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from rich.console import Console
from rich.text import Text

from numex_dsl.cli import inputs
from numex_dsl.cli.output import FAILURE, SUCCESS, console, report
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import printable
from numex_dsl.core.spelling import spelled_as
from numex_dsl.racket.programs import Program
from numex_dsl.stepper.changes import DEFAULT_STOP, Stopped, until_stopped
from numex_dsl.stepper.expression_sketch import Sketcher
from numex_dsl.stepper.lines import Lines, has_lines
from numex_dsl.stepper.page import page_html, save
from numex_dsl.stepper.terminal_text import (
    PLAIN_WIDTH,
    Line,
    Role,
    call_lines,
    line_step_lines,
    plain,
    position,
    step_lines,
    value_line,
)

_STYLES: dict[Role, str] = {
    "plain": "",
    "quiet": "dim",
    "rule": "bold",
    "error": "bold red",
    "redex": "black on yellow",
    "result": "bold green",
}


def configure(parser: ArgumentParser) -> None:
    inputs.add_program_arguments(parser)
    view = parser.add_mutually_exclusive_group()
    view.add_argument("--lines", action="store_true", help="for Python: one step for each line")
    view.add_argument(
        "--every-rule",
        action="store_true",
        help="for Python: also the library's and the translation's steps",
    )
    view.add_argument("--calls", action="store_true", help="show only calls and their results")
    view.add_argument("--html", metavar="OUT", help="write a web page instead")
    parser.add_argument(
        "--program",
        type=inputs.positive_integer,
        metavar="N",
        help="only the file's Nth program (default: all, or the first for a page)",
    )
    parser.add_argument("--small-closures", action="store_true", help="evaluate as eval-exp-c does")
    parser.add_argument(
        "--stop-after",
        type=inputs.positive_integer,
        default=DEFAULT_STOP,
        metavar="N",
        help=f"steps by rule of each program (default: {DEFAULT_STOP:,})",
    )


def run(arguments: Namespace) -> int:
    programs = inputs.read_programs(arguments)
    with spelled_as(programs[0].edition):
        return _show(programs, arguments)


def _show(programs: list[Program], arguments: Namespace) -> int:
    if arguments.small_closures:
        programs = [program._replace(evaluator="eval-exp-c") for program in programs]
    if arguments.program and arguments.program > len(programs):
        message = f"there is no program {arguments.program}: the file holds {len(programs)}"
        raise error("file", message)
    if arguments.html is not None:
        _write_page(programs, arguments)
        return SUCCESS
    status, terminal = SUCCESS, console()
    for number, program in enumerate(programs, 1):
        if arguments.program not in (None, number):
            continue
        if len(programs) > 1:
            heading = f"Program {number} of {len(programs)}, {position(program.span)}"
            _print(terminal, [[(heading, "rule")]])
        try:
            _print_steps(terminal, program, arguments)
        except NumexError as failure:
            report(failure)
            status = FAILURE
    return status


def _print_steps(terminal: Console, program: Program, arguments: Namespace) -> None:
    sketcher, lines, printed = Sketcher(), Lines(), 0
    width = terminal.width if terminal.is_terminal else PLAIN_WIDTH
    if arguments.lines and not has_lines(program.node):
        hint = "leave it out to step by rule"
        raise error("file", "--lines needs a Python function under @numex.lam", hint=hint)
    for number, change in until_stopped(program.runnable, arguments.stop_after):
        if isinstance(change, Stopped):
            message = f"the program was stopped after {number - 1:,} steps"
            raise error("limit", message, change.span, hint="--stop-after N lets it go further")
        if arguments.lines:
            for line in lines.add(number, change):
                printed += 1
                _print(terminal, line_step_lines(printed, line, width))
        elif arguments.calls:
            for call in call_lines(number, change):
                _print(terminal, [call])
        elif arguments.every_rule or not change.is_hidden:
            printed += 1
            carets = not terminal.color_system
            _print(terminal, step_lines(sketcher, printed, change, width, carets=carets))
        if change.error:
            raise change.error
    assert not isinstance(change, Stopped)
    print(value_line(change))


def _print(terminal: Console, lines: Iterable[Line]) -> None:
    if not terminal.color_system:
        print(plain(lines))
        return
    styled = [Text.assemble(*((text, _STYLES[role]) for text, role in line)) for line in lines]
    terminal.print(Text("\n").join(styled))


def _write_page(programs: list[Program], arguments: Namespace) -> None:
    file, out = arguments.file, arguments.html
    if os.path.exists(out) and os.path.exists(file) and os.path.samefile(file, out):
        raise error("file", f"the page would replace the program, {printable(file)}")
    program = programs[(arguments.program or 1) - 1]
    title, is_small = Path(out).stem, program.evaluator == "eval-exp-c"
    save(
        page_html(program.node, title, arguments.stop_after, None, small_closures=is_small),
        out,
        None,
    )
    print(f"Wrote {printable(out)}")
    if len(programs) > 1 and not arguments.program:
        print(f"It shows the first of {len(programs)} programs; --program N chooses another.")

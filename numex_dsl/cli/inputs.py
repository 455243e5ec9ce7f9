"""The files and options that subcommands share."""

import math
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import redirect_stdout

from numex_dsl.cli.output import BAD_INPUT, report
from numex_dsl.core.editions import EDITIONS, Edition, edition_named
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Source, printable
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.run import DEFAULT_ENGINE, DEFAULT_LIMITS, ENGINES
from numex_dsl.racket.files import read_file, read_stream
from numex_dsl.racket.programs import Program, programs


def add_file_argument(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a Racket file, or - for standard input")
    add_edition_option(parser)


def add_program_arguments(parser: ArgumentParser) -> None:
    """For the subcommands that also take Python."""
    meaning = "a Racket file, a Python file that ends in .py, or - for standard input"
    parser.add_argument("file", metavar="FILE", help=meaning)
    parser.add_argument(
        "--call",
        metavar="EXPRESSION",
        help="for a Python file: the program, as in 'fact(5)' (default: its variable `program`)",
    )
    add_edition_option(parser)


def is_python(arguments: Namespace) -> bool:
    """Whether the input is Python. Only Python has a call, so with one, `-` is Python too."""
    name = arguments.file.lower()
    if arguments.call is not None and name.endswith((".rkt", ".numex")):
        message = f"--call is for a Python file, and {printable(arguments.file)} is Racket"
        raise error("file", message, hint="write the call in the file")
    if arguments.call is None and not name.endswith(".py"):
        return False
    if arguments.edition and getattr(arguments, "to", None) != "racket":
        hint = "convert --to EDITION writes a Python program in an edition"
        raise error("file", "a Python file has no edition", hint=hint)
    return True


def source_at(path: str) -> Source:
    """The text of a file, or of standard input for `-`."""
    if path == "-" and sys.stdin is None:
        raise error("file", "standard input is closed")
    return read_stream(sys.stdin.buffer, "<stdin>") if path == "-" else read_file(path)


def read_source(path: str) -> Source:
    """The same, but a file that cannot be read, even for its size, ends the command."""
    try:
        return source_at(path)
    except NumexError as failure:
        report(failure)
        raise SystemExit(BAD_INPUT) from None


def read_programs(arguments: Namespace) -> list[Program]:
    """The programs of the input, not yet run. There is at least one."""
    source = read_source(arguments.file)
    if not is_python(arguments):
        return racket_programs(source, arguments.edition)
    from numex_dsl.cli.python_files import python_program  # This brings in the whole DSL.

    with redirect_stdout(sys.stderr):  # What the module prints is not the command's result.
        return [python_program(source, arguments.call)[1]]


def racket_programs(source: Source, edition: Edition | None) -> list[Program]:
    if found := programs(source, edition):
        return found
    hint = "write an expression at the top level, bare or inside eval-exp"
    raise error("file", f"{printable(source.name)} holds no NUMEX program", hint=hint)


def add_edition_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--edition",
        type=edition_argument,
        metavar="NAME",
        help=f"{', '.join(EDITIONS)}, or a list of parts (default: told from the names in use)",
    )


def edition_argument(text: str) -> Edition:
    try:
        return edition_named(text)
    except NumexError as failure:
        raise ArgumentTypeError(failure.message) from None


def add_engine_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--engine", choices=ENGINES, default=DEFAULT_ENGINE, help="default: %(default)s"
    )


def add_limit_options(parser: ArgumentParser, defaults: Limits = DEFAULT_LIMITS) -> None:
    group = parser.add_argument_group("limits on each evaluation")
    for name, meaning in {
        "steps": "function applications",
        "seconds": "running time",
        "depth": "calls waiting for a result",
        "integer_bits": "size of an integer",
    }.items():
        default = getattr(defaults, name)
        group.add_argument(
            f"--max-{name.replace('_', '-')}",
            type=positive_number if name == "seconds" else positive_integer,
            default=default,
            metavar="N",
            help=f"{meaning} (default: {'no limit' if default is None else f'{default:,}'})",
        )


def limits_from(arguments: Namespace) -> Limits:
    return Limits(
        steps=arguments.max_steps,
        seconds=arguments.max_seconds,
        depth=arguments.max_depth,
        integer_bits=arguments.max_integer_bits,
    )


def positive_integer(text: str) -> int:
    if not text.replace("_", "").isdecimal() or int(text) == 0:
        raise ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def positive_number(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a positive number")

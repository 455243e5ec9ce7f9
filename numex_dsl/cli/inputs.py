"""The files and options that subcommands share."""

import math
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace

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


def read_programs(source: Source, edition: Edition | None) -> list[Program]:
    """A file's top-level programs, not yet run. There is at least one."""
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

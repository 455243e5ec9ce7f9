"""The `numex` command.

Each subcommand is a module beside this one, with `configure(parser)` and `run(arguments) -> int`.
Only the one that is asked for is imported.
"""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from numex_dsl import __version__
from numex_dsl.cli.output import FAILURE, exit_status, report
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import printable

COMMANDS = {
    "run": "print the value of each program in a file",
    "test": "run rackunit suites against this evaluator",
    "repl": "evaluate programs as you type them",
    "fmt": "print a file indented, with its comments",
    "check": "infer the type of each program without running it",
    "convert": "write programs in another notation",
    "step": "show an evaluation step by step",
    "grade": "test a student's interpreter, under Racket",
    "generate": "write a rackunit suite of generated programs",
}
# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"  # What Racket writes and reads.
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        try:
            return _dispatch(list(sys.argv[1:] if argv is None else argv))
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except OSError as failure:
        _discard_output()
        return exit_status(report(error("file", printable(str(failure)))))


def _dispatch(words: list[str]) -> int:
    try:
        arguments = _parser(words).parse_args(words)
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status: int = import_module(f"numex_dsl.cli.{arguments.command}").run(arguments)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else FAILURE
    except NumexError as failure:
        return exit_status(report(failure))
    except MemoryError:
        return exit_status(report(error("limit", "the program ran out of memory")))
    except OSError:
        raise
    except Exception as failure:
        if sys.flags.dev_mode:
            raise
        print(f"internal error: {printable(repr(failure)[:500])}", file=sys.stderr)
        print("hint: this is a fault in numex; PYTHONDEVMODE=1 shows where", file=sys.stderr)
        return FAILURE
    return status


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="numex", description="Run, test and inspect NUMEX programs.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"numex {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        if words[:1] == [name]:
            import_module(f"numex_dsl.cli.{name}").configure(command)
    return parser


def _discard_output() -> None:
    """Python flushes once more on its way out, and would complain."""
    if sys.stdout is sys.__stdout__ and sys.__stdout__ is not None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())

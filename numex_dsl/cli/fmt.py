"""`numex fmt`."""

import io
import sys
from argparse import ArgumentParser, Namespace

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS
from numex_dsl.racket.formatter import format_source


def configure(parser: ArgumentParser) -> None:
    inputs.add_file_argument(parser)


def run(arguments: Namespace) -> int:
    text = format_source(inputs.read_source(arguments.file))
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # Racket reads nothing else.
    print(text, end="")
    return SUCCESS

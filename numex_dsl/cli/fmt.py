"""`numex fmt`."""

from argparse import ArgumentParser, Namespace

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS
from numex_dsl.racket.formatter import format_source


def configure(parser: ArgumentParser) -> None:
    inputs.add_file_argument(parser)


def run(arguments: Namespace) -> int:
    print(format_source(inputs.read_source(arguments.file), arguments.edition), end="")
    return SUCCESS

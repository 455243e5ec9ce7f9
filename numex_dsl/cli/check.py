"""`numex check`."""

from argparse import ArgumentParser, Namespace

from numex_dsl.builders.checking import check
from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS, exit_status, report
from numex_dsl.core.errors import NumexError
from numex_dsl.core.spelling import spelled_as


def configure(parser: ArgumentParser) -> None:
    inputs.add_program_arguments(parser)


def run(arguments: Namespace) -> int:
    status = SUCCESS
    for program in inputs.read_programs(arguments):
        try:
            with spelled_as(program.edition):
                print(check(program.node), flush=True)
        except NumexError as failure:
            status = max(status, exit_status(report(failure)))
    return status

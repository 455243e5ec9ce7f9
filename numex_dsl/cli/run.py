"""`numex run`."""

from argparse import ArgumentParser, Namespace

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS, exit_status, report
from numex_dsl.core.errors import NumexError
from numex_dsl.engine.run import run_to_tree
from numex_dsl.racket.data import is_void, show
from numex_dsl.racket.interpreter import Interpreter
from numex_dsl.racket.programs import BUILT_IN, Program, assemble, top_level
from numex_dsl.racket.reader import read
from numex_dsl.racket.syntax import Syntax


def configure(parser: ArgumentParser) -> None:
    inputs.add_file_argument(parser)
    inputs.add_engine_option(parser)
    inputs.add_limit_options(parser)


def run(arguments: Namespace) -> int:
    racket = Interpreter(BUILT_IN, arguments.engine, inputs.limits_from(arguments))
    status = SUCCESS
    for form in top_level(read(inputs.read_source(arguments.file))):
        try:
            print_value(racket, form)
        except NumexError as failure:
            status = max(status, exit_status(report(failure)))
            if form.head == "define" or failure.kind == "unsupported":
                break  # What follows may depend on it.
    return status


def print_value(racket: Interpreter, form: Syntax) -> None:
    value = assemble(racket, form)
    if isinstance(value, Program):
        value = run_to_tree(value.runnable, racket.engine, racket.limits)
    if not is_void(value):
        print(show(value, span=form.span), flush=True)

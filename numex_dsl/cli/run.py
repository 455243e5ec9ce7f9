"""`numex run`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS, exit_status, print_as_text, report
from numex_dsl.core.errors import NumexError
from numex_dsl.core.spans import Source, printable
from numex_dsl.core.spelling import spelled_as
from numex_dsl.engine.run import generated_python, native_fallback, run_to_tree
from numex_dsl.racket.containers import Values
from numex_dsl.racket.data import is_void, show
from numex_dsl.racket.evaluator import Interpreter
from numex_dsl.racket.programs import Program, assemble, built_in, top_level
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise
from numex_dsl.racket.required_files import refuse_interpreter
from numex_dsl.racket.syntax import Syntax

View = Callable[[Interpreter, Program], str]


def configure(parser: ArgumentParser) -> None:
    inputs.add_program_arguments(parser)
    views = parser.add_mutually_exclusive_group()
    for flag, view, meaning in [
        ("--python", _as_python, "print Python values, as numex.evaluate gives them"),
        ("--generated-python", _as_code, "print the code that each program compiles to"),
    ]:
        views.add_argument(flag, dest="view", action="store_const", const=view, help=meaning)
    inputs.add_engine_option(parser)
    inputs.add_limit_options(parser)


def run(arguments: Namespace) -> int:
    source = inputs.read_source(arguments.file)
    if inputs.is_python(arguments):
        return _run_python(source, arguments)
    refuse_interpreter(forms := list(top_level(read(source))))
    with spelled_as(edition := arguments.edition or recognise(forms)):
        racket = Interpreter(built_in(edition), arguments.engine, inputs.limits_from(arguments))
        racket.foresee(forms)
        status = print_values(racket, forms, arguments.view)
    if status == SUCCESS and all(form.head in ("define", "require", "provide") for form in forms):
        print(f"warning: {printable(source.name)} holds no expression to run", file=sys.stderr)
    return status


def _run_python(source: Source, arguments: Namespace) -> int:
    from numex_dsl.builders.evaluation import evaluate  # These bring in the whole DSL.
    from numex_dsl.cli.python_files import python_program
    from numex_dsl.cli.python_values import python_text

    given, program = python_program(source, arguments.call)
    limits = inputs.limits_from(arguments)
    if arguments.view is _as_code:
        print(generated_python(program.node, limits).rstrip("\n"))
    else:
        print(python_text(evaluate(given, engine=arguments.engine, limits=limits), program.span))
        _note_fallback(arguments.engine)
    return SUCCESS


def _note_fallback(engine: str) -> None:
    if engine == "native" and (reason := native_fallback()):
        print(f"note: this ran on the compiled engine, because {reason}", file=sys.stderr)


def print_values(racket: Interpreter, forms: list[Syntax], view: View | None = None) -> int:
    """Runs a file's forms, reports their errors, and gives the exit status."""
    status = SUCCESS
    for form in forms:
        try:
            print_value(racket, form, view)
        except NumexError as failure:
            status = max(status, exit_status(report(failure)))
            if form.head == "define" or failure.kind == "unsupported":
                break  # What follows may depend on it.
    return status


def print_value(racket: Interpreter, form: Syntax, view: View | None = None) -> None:
    racket.output = print_as_text
    value = assemble(racket, form)
    if isinstance(value, Program):
        try:
            print((view or _as_racket)(racket, value), flush=True)
            if view in (None, _as_python):
                _note_fallback(racket.engine)
        except NumexError as failure:
            failure.span = failure.span or form.span  # A computed value was written nowhere.
            raise
    else:
        for each in value if isinstance(value, Values) else [value]:
            if not is_void(each):
                print(show(each, span=form.span), flush=True)


def _as_racket(racket: Interpreter, program: Program) -> str:
    return show(run_to_tree(program.runnable, racket.engine, racket.limits))


def _as_python(racket: Interpreter, program: Program) -> str:
    from numex_dsl.builders.evaluation import evaluate
    from numex_dsl.cli.python_values import python_text  # These bring in the whole DSL.

    value = evaluate(program.runnable, engine=racket.engine, limits=racket.limits)
    return python_text(value, program.span)


def _as_code(racket: Interpreter, program: Program) -> str:
    return generated_python(program.runnable, racket.limits).rstrip("\n")

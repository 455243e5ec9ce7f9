"""`numex convert`."""

from argparse import ArgumentParser, Namespace

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS
from numex_dsl.convert.to_dot import to_dot
from numex_dsl.convert.to_python import python_module
from numex_dsl.core.printer import indented


def configure(parser: ArgumentParser) -> None:
    inputs.add_file_argument(parser)
    parser.add_argument(
        "--to",
        required=True,
        choices=("python", "racket", "dot"),
        help="a Python module, constructors with the macros expanded, or a graph for Graphviz",
    )


def run(arguments: Namespace) -> int:
    programs = [program.node for program in inputs.read_programs(arguments.file)]
    if arguments.to == "python":
        text = python_module(programs)
    else:
        write = indented if arguments.to == "racket" else to_dot
        text = "\n\n".join(write(program).rstrip("\n") for program in programs) + "\n"
    print(text, end="")
    return SUCCESS

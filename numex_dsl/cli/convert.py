"""`numex convert`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS
from numex_dsl.convert.to_dot import to_dot
from numex_dsl.convert.to_python import python_module
from numex_dsl.core.editions import FAMILIES, Edition
from numex_dsl.core.printer import indented
from numex_dsl.core.spans import Source
from numex_dsl.core.spelling import spelled_as
from numex_dsl.engine.run import generated_wat
from numex_dsl.racket.programs import Program, top_level
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import Clues
from numex_dsl.translation.translate import translate

_NOTATIONS = ("python", "racket", "dot", "wat")


def configure(parser: ArgumentParser) -> None:
    inputs.add_program_arguments(parser)
    parser.add_argument(
        "--to",
        required=True,
        type=_target,
        metavar="{python,racket,dot,wat,EDITION}",
        help="a Python module, constructors with the macros expanded, a graph for Graphviz, "
        "the native engine's WebAssembly, or the constructors of another edition",
    )


def _target(text: str) -> str | Edition:
    try:
        return text if text in _NOTATIONS else inputs.edition_argument(text)
    except ArgumentTypeError as failure:
        raise ArgumentTypeError(f"{failure}, nor {', '.join(_NOTATIONS)}") from None


def run(arguments: Namespace) -> int:
    programs, target = _programs_and_target(arguments)
    if target == "python":
        print(python_module([program.node for program in programs]), end="")
    else:
        print("\n\n".join(_written(program, target) for program in programs))
    return SUCCESS


def _programs_and_target(arguments: Namespace) -> tuple[list[Program], str | Edition]:
    """As in to_racket, an edition that the input is not written in is the one to write."""
    stated, target = arguments.edition, arguments.to
    may_be_the_target = target == "racket" and stated
    if inputs.is_python(arguments):
        return inputs.read_programs(arguments), stated if may_be_the_target else target
    source = inputs.read_source(arguments.file)
    if may_be_the_target and not _is_written_in(source, stated):
        stated, target = None, stated
    return inputs.racket_programs(source, stated), target


def _is_written_in(source: Source, edition: Edition) -> bool:
    clues = Clues(list(top_level(read(source))))
    return clues.explained(edition) >= max(map(clues.explained, FAMILIES))


def _written(program: Program, target: str | Edition) -> str:
    if target == "wat":
        return generated_wat(program.runnable)
    edition = target if isinstance(target, Edition) else program.edition
    with spelled_as(program.edition):
        node = program.node if edition is program.edition else translate(program.node, edition)
    with spelled_as(edition):
        return to_dot(node) if target == "dot" else indented(node)

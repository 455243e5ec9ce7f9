"""A Python file as the input of a subcommand."""

import os
import sys
from typing import Any

from numex_dsl.builders.lifting import tree
from numex_dsl.core.editions import NUMEX
from numex_dsl.core.spans import Source, Span
from numex_dsl.python.modules import program_of, run_module
from numex_dsl.racket.programs import Program


def python_program(source: Source, call: str | None) -> tuple[Any, Program]:
    """The program twice: as Python gave it, which has its type, and as a tree."""
    sys.path.insert(0, os.path.dirname(os.path.abspath(source.name)))  # As `python FILE` does.
    given, span = program_of(run_module(source), call)
    node = tree(given)
    return given, Program(node, None, span or node.span or Span(source, 0, 0), NUMEX)

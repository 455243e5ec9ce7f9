"""The course's evaluators, for anything that lifts to a tree."""

from numex_dsl.core.errors import entry_point
from numex_dsl.core.printer import indented
from numex_dsl.core.tree import Node
from numex_dsl.dsl.lifting import tree
from numex_dsl.engine.run import DEFAULT_ENGINE, run_to_tree


@entry_point
def eval_exp(e: object, *, engine: str = DEFAULT_ENGINE) -> Node:
    return run_to_tree(tree(e), engine)


@entry_point
def to_racket(e: object) -> str:
    return indented(tree(e))

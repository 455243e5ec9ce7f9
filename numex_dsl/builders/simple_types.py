"""The course's simple type checker, for anything that lifts to a tree."""

from numex_dsl.builders.lifting import tree
from numex_dsl.core.errors import entry_point
from numex_dsl.core.tree import Node
from numex_dsl.types import simple


@entry_point
def infer_exp(e: object, /) -> str | Node:
    """The course's `infer-exp`: "int", "bool", "null", or a `collection` or `function` node.

    It knows only some forms, and functions only as `tlam`. `check` takes any program.

    >>> numex.infer_exp([1, 2])
    (collection "int")
    """
    return simple.infer_exp(tree(e))

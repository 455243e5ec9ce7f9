"""The type checker, for anything that lifts to a tree."""

from numex_dsl.builders.lifting import tree
from numex_dsl.core.errors import entry_point
from numex_dsl.engine.process import with_rare_collections
from numex_dsl.types.inference import InferredType, check_tree


@entry_point
def check(e: object, /) -> InferredType:
    """The type of a program, found without running it.

    A program that passes never stops with a `type`, `unbound` or `malformed` error. One that does
    not pass raises a `NumexError` for its first problem, whose text lists the others too.
    """
    program = tree(e)
    return with_rare_collections(lambda: check_tree(program))

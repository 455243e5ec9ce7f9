"""Python values as trees."""

from numex_dsl.core.errors import error
from numex_dsl.core.tree import Node


def tree(e: object) -> Node:
    if not isinstance(e, Node):
        raise error("type", f"{type(e).__name__} is no NUMEX expression")
    return e


def lift(e: object) -> object:
    return tree(e)

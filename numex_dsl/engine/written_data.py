"""Reads long data out of a tree, without running its nodes one by one."""

import weakref
from typing import Any

from numex_dsl.core.nodes import APair, Munit, Num
from numex_dsl.core.packed import chained
from numex_dsl.core.tree import Node
from numex_dsl.core.values import RuntimeValue

_MAX_ELEMENT_NODES = 50  # Which bounds the recursion.


def written_numbers(node: Any) -> RuntimeValue:
    """The value of packed data, or of pairs of numbers and small tuples of them. Or else None."""
    if node.packed:
        _remember_for(node)
        return node.packed
    items = []
    while type(node) is APair and not node.packed:
        first = node.e1
        if type(first) is Num and type(first.int) is int:
            items.append(first.int)
        elif type(first) is APair and first.size <= _MAX_ELEMENT_NODES:
            items.append(written_numbers(first))
            if items[-1] is None:
                return None
        else:
            return None
        node = node.e2
    if type(node) in (Munit, APair):
        value = node.packed
    elif type(node) is Num and type(node.int) is int:
        value = node.int
    else:
        return None
    return chained(items, value)


# What the quick methods have made from packed data, by the `id` of its value. An entry lasts as
# long as the node, which keeps the value, and so its `id`.
_made_from: dict[int, dict[object, Any]] = {}


def _remember_for(node: Node) -> None:
    if id(node.packed) not in _made_from:
        _made_from[id(node.packed)] = {}
        weakref.finalize(node, _made_from.pop, id(node.packed), None)


def made_from(value: RuntimeValue) -> dict[object, Any] | None:
    """A place to keep what is made from the value, for later runs. Only packed data has one."""
    return _made_from.get(id(value))

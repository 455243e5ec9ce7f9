"""Prepares a tree that passes `check` for being written as Python functions."""

from collections import defaultdict
from itertools import count
from typing import Any

from numex_dsl.convert.python_text import NotExpressible
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.core.unwinding import Recursion, unwind


def with_distinct_binders(root: Node) -> Node:
    """A copy that shares no node, in which each binder is `number:name`."""
    in_scope: dict[str, list[str]] = defaultdict(list)
    numbers = count()

    def enter(name: str) -> str:
        in_scope[name].append(f"{next(numbers)}:{name}")
        return in_scope[name][-1]

    def copy(node: Node) -> Recursion[Node]:
        while isinstance(node, nodes.With) and node.e2 == nodes.Var(node.s, span=None):
            node = node.e1  # A name that is only given back would cost a statement.
        parts: list[Any] = []
        bound: tuple[str, ...] = ()
        match node:
            case nodes.Var(name):
                parts = [in_scope[name][-1]]
            case nodes.With(name, value, body):
                bound, new_value = (name,), (yield copy(value))
                parts = [enter(name), new_value, (yield copy(body))]
            case nodes.Letrec(bindings, body):
                bound = node.names
                for name, (_, value) in zip([enter(n) for n in bound], bindings, strict=True):
                    parts += [name, (yield copy(value))]
                parts.append((yield copy(body)))
            case nodes.Lam() | nodes.TLam() | nodes.FunChallenge():
                ((body, bound),) = node.scopes()
                parts += [None, *(enter(name) for name in bound)][-2:]
                if isinstance(node, nodes.TLam):
                    parts.append(node.arg_type)
                parts.append((yield copy(body)))
            case nodes.Closure():
                raise NotExpressible("it holds a written closure")
            case _:
                for operand in node.operands():
                    parts.append((yield copy(operand)) if isinstance(operand, Node) else operand)
        for name in bound:
            in_scope[name].pop()
        if isinstance(node, nodes.FunChallenge):
            return nodes.Lam(*parts, span=None)
        return node.rebuilt(parts)

    return unwind(copy(root))


def original_name(binder: str) -> str:
    return binder.partition(":")[2]


def spine(node: Node) -> tuple[Node, list[Node]]:
    """The function of a curried call, and its arguments."""
    arguments = []
    while isinstance(node, nodes.Apply):
        arguments.append(node.e2)
        node = node.e1
    return node, arguments[::-1]


def fewest_arguments(root: Node, but: Node | None) -> dict[str, int]:
    """For each binder that is used, the fewest arguments that it is given at once."""
    given: dict[int, int] = {}
    fewest: dict[str, int] = {}
    for node in reversed(list(distinct_nodes(root))):  # A call comes before its function.
        arguments = given.get(id(node), 0)
        if isinstance(node, nodes.Apply):
            given[id(node.e1)] = arguments + 1
        elif isinstance(node, nodes.Var) and node is not but:
            fewest[node.s] = min(arguments, fewest.get(node.s, arguments))
    return fewest

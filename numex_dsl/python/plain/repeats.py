"""Tracing sees no assignments, only a part that is used twice. This names such parts."""

from collections import Counter
from typing import Any

from numex_dsl.builders.terms import Name
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node, code_nodes, require_bounded, rewrite_code
from numex_dsl.core.unwinding import Recursion, unwind

# How many operands are sure to run. Naming a part must not make it run when it would not have.
_CERTAIN = {
    nodes.Cnd: 1,
    nodes.IfNZero: 1,
    nodes.IfLeq: 2,
    nodes.AndAlso: 1,
    nodes.OrElse: 1,
    nodes.With: 2,
}
_MAX_VISITS = 1_000_000


def with_repeats_named(root: Node) -> Node:
    root = _merged_across_paths(root)
    uses = Counter(id(part) for node in code_nodes(root) for part in node.operands())
    named: dict[int, Node] = {}
    visits = 0

    def region(node: Node) -> Recursion[Node]:
        """A part that may not run, with the repeats that are certain to run in it bound on top."""
        bindings: list[tuple[Node, Name, Node]] = []
        result: Node = yield visit(node, bindings)
        for original, name, value in reversed(bindings):
            del named[id(original)]
            result = nodes.With(name, value, result, span=value.span)
        return result

    def visit(node: Node, bindings: list[tuple[Node, Name, Node]]) -> Recursion[Node]:
        nonlocal visits
        if (visits := visits + 1) > _MAX_VISITS:
            require_bounded(root)
        if id(node) in named or node.size == 1 or node.packed or isinstance(node, nodes.Closure):
            return named.get(id(node), node)
        is_lazy = isinstance(node, nodes.Function | nodes.Letrec)
        certain = 0 if is_lazy else _CERTAIN.get(type(node), 2)
        parts = list(node.operands())
        for i, part in enumerate(parts):
            if isinstance(part, Node) and not _has_own_names(node):
                parts[i] = yield visit(part, bindings) if i < certain else region(part)
        result = node.rebuilt(parts)
        if uses[id(node)] == 1 or node is root:
            return result
        name = Name("shared")
        bindings.append((node, name, result))
        named[id(node)] = nodes.Var(name, span=node.span)
        return named[id(node)]

    return unwind(region(root))


def _has_own_names(node: Node) -> bool:
    """Under a binder made with `numex.nodes`, a part may not mean what it means outside."""
    return any(type(name) is str for _, names in node.scopes()[-1:] for name in names)


def _merged_across_paths(root: Node) -> Node:
    """Each run builds the start of the function again. Make those copies one."""
    known: dict[tuple[object, ...], Node] = {}

    def merge(node: Node, parts: list[Any]) -> Node:
        contents = [(type(x), x) if isinstance(x, int | str) else id(x) for x in parts]
        key = (type(node), id(node.span), *contents)
        if key not in known:
            known[key] = node.rebuilt(parts)
        return known[key]

    return rewrite_code(root, merge)

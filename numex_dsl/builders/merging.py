"""A function is built for each combination of types. This finds versions that came out alike."""

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

from numex_dsl.builders.terms import Name
from numex_dsl.core.nodes import Var
from numex_dsl.core.tree import Node, code_nodes, rewrite_code


def duplicates(functions: Mapping[Name, Node]) -> dict[Name, Name]:
    """Each function that is not needed, with the one to use in its place."""
    origins = Counter(name.origin for name in functions if name.origin is not None)
    outlines = {n: _outline(tree) for n, tree in functions.items() if origins[n.origin] > 1}
    # Assume that all versions with one outline are alike, then split them by their callees.
    stands_for = _firsts({name: (name.origin, outline) for name, (outline, _) in outlines.items()})
    while True:
        finer = _firsts(
            {
                name: (stands_for[name], *(stands_for.get(callee, callee) for callee in callees))
                for name, (_, callees) in outlines.items()
            }
        )
        if finer == stands_for:
            return {name: other for name, other in finer.items() if name is not other}
        stands_for = finer


def _firsts(keys: Mapping[Name, Hashable]) -> dict[Name, Name]:
    first_with: dict[Hashable, Name] = {}
    return {name: first_with.setdefault(key, name) for name, key in keys.items()}


def _outline(tree: Node) -> tuple[Hashable, list[Name]]:
    """The tree with its own names numbered, and apart from that the functions that it mentions."""
    parts = [*code_nodes(tree)]
    numbers: dict[int, int] = {id(node): position for position, node in enumerate(parts)}
    for node in parts:
        if not isinstance(node, Var):
            numbers |= {id(x): -numbers[id(node)] - i for i, x in _binders(node)}
    callees: list[Name] = []
    rows: list[object] = []
    for node in parts:
        if isinstance(node, Var) and isinstance(node.s, Name) and node.s.definition:
            callees.append(node.s)
            rows.append(None)
            continue
        operands = [(numbers[id(x)],) if id(x) in numbers else _key(x) for x in node.operands()]
        rows.append((type(node), node.span and node.span.remark, *operands))
    return tuple(rows), callees


def _key(operand: object) -> object:
    """A node here is packed data, which is too long to compare."""
    return ("packed", id(operand)) if isinstance(operand, Node) else operand


def _binders(node: Node) -> list[tuple[int, Name]]:
    return [(i << 32, x) for i, x in enumerate(node.operands(), 1) if isinstance(x, Name)]


def renamed(tree: Node, replacements: Mapping[Name, Name]) -> Node:
    def rename(node: Node, parts: list[Any]) -> Node:
        if isinstance(node, Var) and isinstance(node.s, Name) and node.s in replacements:
            return node.rebuilt([replacements[node.s]])
        is_unchanged = all(a is b for a, b in zip(parts, node.operands(), strict=True))
        return node if is_unchanged else node.rebuilt(parts)

    return rewrite_code(tree, rename)

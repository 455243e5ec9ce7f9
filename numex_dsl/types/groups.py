"""Splits a letrec into groups that really are recursive, so that the others can be generic."""

from collections import defaultdict
from collections.abc import Iterator

from numex_dsl.core.graphs import components
from numex_dsl.core.nodes import Letrec, Var
from numex_dsl.core.tree import Node

Uses = list[list[int]]  # For each binding of a letrec, the positions of those that it mentions.


def uses_in_letrecs(root: Letrec) -> dict[int, Uses]:
    """For `root` and each letrec inside it, by `id`. One walk serves all, however they nest."""
    found: dict[int, Uses] = {}
    # A name's binders, innermost last. A letrec's has its position and the uses being collected.
    binders: dict[str, list[tuple[int, Uses] | None]] = defaultdict(list)

    def visit(node: Node) -> Iterator[object]:
        if isinstance(node, Letrec):
            uses: Uses = []
            for position, name in enumerate(node.names):
                binders[name].append((position, uses))
            for expression in (*(e for _, e in node.bindings), node.body):
                uses.append([])
                yield expression
            for name in node.names:
                binders[name].pop()
            found[id(node)] = uses[:-1]
            return
        for child, names in node.scopes():
            for name in names:
                binders[name].append(None)
            yield child
            for name in names:
                binders[name].pop()

    walks = [visit(root)]
    while walks:
        for child in walks[-1]:
            if not isinstance(child, Node) or child.defect():
                continue
            if not isinstance(child, Var):
                walks.append(visit(child))
                break
            if binders[child.s] and (binder := binders[child.s][-1]):
                position, uses = binder
                uses[-1].append(position)
        else:
            walks.pop()
    return found


def recursive_groups(uses: Uses) -> list[list[int]]:
    """Bindings that use one another, in written order, each group after those that it uses."""
    return [sorted(group) for group in components(range(len(uses)), uses.__getitem__)]

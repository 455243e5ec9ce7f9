"""Splits a letrec into groups that really are recursive, so that the others can be generic."""

from collections import defaultdict
from collections.abc import Iterator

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
    """The strongly connected components, each after those that it uses (Tarjan's algorithm)."""
    groups: list[list[int]] = []
    waiting: list[int] = []  # Visited, and in no group yet.
    lowest: dict[int, int] = {}  # The earliest place in `waiting` that each can reach.
    for start in range(len(uses)):
        if start in lowest:
            continue
        lowest[start] = 0
        waiting.append(start)
        walks = [(start, 0, iter(uses[start]))]
        while walks:
            binding, place, remaining = walks[-1]
            for used in remaining:
                if used not in lowest:
                    lowest[used] = len(waiting)
                    walks.append((used, len(waiting), iter(uses[used])))
                    waiting.append(used)
                    break
            else:
                walks.pop()
                lowest[binding] = min(lowest[other] for other in (binding, *uses[binding]))
                if lowest[binding] == place:
                    groups.append(sorted(waiting[place:]))
                    lowest.update(dict.fromkeys(waiting[place:], len(uses)))
                    del waiting[place:]
    return groups

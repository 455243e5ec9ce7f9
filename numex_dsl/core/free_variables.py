"""Free variables, and the rewriting that lets closures keep only those."""

from collections import defaultdict
from typing import Any

from numex_dsl.core.nodes import Closure, FunChallenge, Function, Letrec, Var
from numex_dsl.core.tree import Node, code_nodes, require_bounded, rewrite_code


def free_variables(root: Node) -> frozenset[str]:
    return free_in_functions(root)[id(root)]


def compute_free_vars(root: Node) -> Node:
    """The program with each function replaced by a `fun-challenge` that lists its free names."""
    free = free_in_functions(root)

    def convert(node: Node, parts: list[Any]) -> Node:
        if not isinstance(node, Function):
            return node.rebuilt(parts)
        body = parts[node.__match_args__.index("body")]
        small = FunChallenge(node.nameopt, node.formal, body, free[id(node)], span=node.span)
        return small._noted_like(node)

    return rewrite_code(root, convert)


def free_in_functions(root: Node) -> dict[int, frozenset[str]]:
    """The free names of the root and of each function in it, by `id`."""
    require_bounded(root)
    nodes = list(code_nodes(root))
    uses: dict[int, int] = defaultdict(int)
    for node in nodes:
        for child, _ in node.scopes():
            uses[id(child)] += 1

    free: dict[int, set[str]] = {}

    def take(child: object) -> set[str]:
        """The last user of a set takes it over, which keeps a long chain linear."""
        uses[id(child)] -= 1
        return set(free.get(id(child), ())) if uses[id(child)] else free.pop(id(child), set())

    found = {id(root): frozenset[str]()}  # The root may be packed data.
    for node in nodes:
        names = {node.s} if isinstance(node, Var) and not node.defect() else set()
        bound: tuple[str, ...] = ()
        for child, bound in node.scopes():
            inner = take(child)
            if not isinstance(node, Letrec):
                inner.difference_update(name for name in bound if isinstance(name, str))
            if len(inner) > len(names):
                names, inner = inner, names
            names |= inner
        if isinstance(node, Letrec):  # The same names in every part, so remove them once.
            names.difference_update(name for name in bound if isinstance(name, str))
        free[id(node)] = set() if isinstance(node, Closure) else names
        if node is root or isinstance(node, Function):
            found[id(node)] = frozenset(free[id(node)])
    return found

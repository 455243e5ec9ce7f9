"""What is known inside a function, from the tests around every mention of its name.

The code after a Python `if` becomes `(with "rest" (lam ...) (cnd ...))`, and each arm that goes on
calls `rest`. So it is written outside the tests, and yet runs only after them.
"""

from numex_dsl.core import nodes
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.tree import Node
from numex_dsl.types.graph import NOT_MUNIT
from numex_dsl.types.scope import DEEPEST, Path, Scope, deciding_test

Known = frozenset[Path]  # What cannot be munit.
Mentions = dict[str, Known]  # For each free name, what is known at all its mentions.

_NOTHING: Known = frozenset()


def is_join(node: nodes.With) -> bool:
    """Whether it binds a function and then branches, perhaps after naming some other values."""
    body: object = node.e2
    for _ in range(DEEPEST):
        if not isinstance(body, nodes.With) or isinstance(body.e1, nodes.Function):
            break
        body = body.e2
    is_branch = isinstance(body, nodes.Cnd | nodes.IfNZero | nodes.IfLeq)
    return is_branch and isinstance(node.e1, nodes.Function)


def known_inside(node: nodes.With, scope: Scope) -> Known:
    return _in_body(node, scope, DEEPEST).get(node.s, _NOTHING)


def _in_body(node: nodes.With, scope: Scope, depth: int) -> Mentions:
    scope.bind(node.s, NOT_MUNIT, node.e1)  # Only its path is looked at.
    mentions = _mentions(node.e2, scope, depth)
    scope.unbind(node.s)
    return mentions


def _mentions(node: object, scope: Scope, depth: int) -> Mentions:
    if not isinstance(node, Node):
        return {}
    parts: list[tuple[object, Known]]
    found: Mentions = {}
    match node if depth and not node.defect() else None:
        case nodes.Cnd() | nodes.IfNZero() | nodes.IfLeq() as branch:
            *tested, first, second = branch.operands()
            test, first_if = deciding_test(branch)
            parts = [(operand, _NOTHING) for operand in tested]
            for arm, outcome in (first, first_if), (second, not first_if):
                parts.append((arm, frozenset(scope.shown_present(test, outcome))))
        case nodes.With(name, value) as binding:
            found = _in_body(binding, scope, depth - 1)
            at_uses = found.pop(name, _NOTHING)
            # Any other value runs here and now, before the tests.
            parts = [(value, at_uses if isinstance(value, nodes.Function) else _NOTHING)]
        case _:
            return dict.fromkeys(free_variables(node), _NOTHING)
    for part, around in parts:
        for name, within in _mentions(part, scope, depth - 1).items():
            known = around | within
            found[name] = found.get(name, known) & known
    return found

"""Warns where NUMEX skips an operand that Python would run, if that operand could fail."""

from numex_dsl.builders.terms import Name
from numex_dsl.core.nodes import Var
from numex_dsl.core.remarks import warn_once
from numex_dsl.core.tree import code_nodes
from numex_dsl.python import ir
from numex_dsl.types.vocabulary import BOOL

_DIVISIONS = ("//", "%", "truncated %", divmod)
_NEED_AN_ITEM = ("indexing", ".index", ".pop")


def warn_if_it_stops_early(node: ir.Primitive) -> None:
    if node.row.key not in ("&", "|") or node.natural != BOOL or not node.span:
        return
    if (right := node.arguments[1]) and _may_fail(right):
        word = "and" if node.row.key == "&" else "or"
        warn_once(
            f"On booleans, {node.row.key} stops early in NUMEX, but Python always runs the right "
            f"side, which could fail. Write `{word}`, which stops early in both.",
            node.span,
        )


def warn_of_unused(label: str, holes: dict[Name, ir.Expr], result: ir.Expr) -> None:
    """For a function that is run as a macro, though it is not marked as one."""
    trees = [part.term.node for part in ir.walk(result) if isinstance(part, ir.Outside)]
    used = {node.s for tree in trees for node in code_nodes(tree) if isinstance(node, Var)}
    for name, argument in holes.items():
        if name not in used and argument.span and _may_fail(argument):
            warn_once(
                f"{label} does not use this argument, so NUMEX never runs it. Python would, and "
                f"it could fail. If that is what you mean, mark {label} with @numex.macro.",
                argument.span,
            )


def _may_fail(root: ir.Expr) -> bool:
    for node in ir.walk(root):
        if isinstance(node, ir.Invoke | ir.Raise):
            return True
        if isinstance(node, ir.Primitive) and node.row.key in _NEED_AN_ITEM:
            return True
        if isinstance(node, ir.Primitive) and node.row.key in _DIVISIONS:
            divisor = node.arguments[1]
            if not (isinstance(divisor, ir.Const) and divisor.value):
                return True
    return False

"""Finds whether an operand is a number or a boolean.

An edition without booleans writes them as 1 and 0. `neg` and `iseq` take either kind, and treat
the two differently, so they can be translated only when the kind is known.
"""

from functools import cached_property
from typing import Literal

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.spelling import written_in
from numex_dsl.core.tree import Node
from numex_dsl.types.graph import Kind, Term
from numex_dsl.types.inference import infer
from numex_dsl.types.schemes import Polymorphism

Scalar = Literal["number", "boolean"]

_ARITHMETIC = (nodes.Plus, nodes.Minus, nodes.Mult, nodes.Div)
_LOGIC = (nodes.AndAlso, nodes.OrElse)
_QUESTIONS = (nodes.IsEq, nodes.IsLs, nodes.IsGt, nodes.IsMunit, nodes.IsNumexList)
_SCALARS: dict[Kind, Scalar] = {Kind.INT: "number", Kind.BOOL: "boolean"}


def evident_kind(e: object) -> Scalar | None:
    """The kind that the form alone shows."""
    if isinstance(e, (nodes.Num, *_ARITHMETIC)):
        return "number"
    if isinstance(e, (nodes.Bool, *_LOGIC, *_QUESTIONS)):
        return "boolean"
    if isinstance(e, nodes.Neg) and (edition := written_in(e.span)) and not edition.has_booleans:
        return "number"
    return None


def confused_operand(node: Node) -> Scalar | None:
    """The kind that a form needs, if it is plainly given the other. 1 and 0 would hide that."""
    operands = node.operands()
    needed: Scalar = "boolean" if isinstance(node, (nodes.Cnd, *_LOGIC)) else "number"
    if isinstance(node, nodes.Cnd | nodes.IfNZero):
        operands = operands[:1]
    elif not isinstance(node, (*_ARITHMETIC, *_LOGIC, nodes.IsLs, nodes.IsGt, nodes.IfLeq)):
        return None
    return needed if any(evident_kind(e) not in (None, needed) for e in operands[:2]) else None


class Kinds:
    """Asks the type checker where the forms do not tell. No node may be used twice in the tree."""

    def __init__(self, program: Node) -> None:
        self._program = program

    def of_negation(self, node: nodes.Neg) -> Scalar | None:
        if kind := evident_kind(node) or evident_kind(node.e):
            return kind
        # A function that would take either kind may be used at only one of them.
        return _scalar(self._types.get(id(node))) or _scalar(self._single_types.get(id(node)))

    def are_alike(self, node: nodes.IsEq) -> bool | None:
        """Whether the operands are of one kind, leaving munit aside. None if nothing tells."""
        left, right = evident_kind(node.e1), evident_kind(node.e2)
        if left and right:
            return left == right
        return True if self._types else None  # The checker allows nothing else.

    def may_be_munit(self, e: Node) -> bool:
        return not evident_kind(e) and self._types[id(e)].flag.kind is Kind.MAYBE

    @cached_property
    def _types(self) -> dict[int, Term]:
        return self._inferred("all")

    @cached_property
    def _single_types(self) -> dict[int, Term]:
        return self._inferred("none")

    def _inferred(self, polymorphism: Polymorphism) -> dict[int, Term]:
        closed = self._program
        for name in sorted(free_variables(closed)):
            closed = nodes.Lam(None, name, closed, span=None)
        try:
            return infer(closed, keeps_types=True, polymorphism=polymorphism)[0].types or {}
        except NumexError:
            return {}


def _scalar(type_: Term | None) -> Scalar | None:
    return _SCALARS.get(type_.shape.kind) if type_ else None

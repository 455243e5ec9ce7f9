"""Which programs a student may be judged by: those whose result the course itself lays down.

Our own evaluator has a ruling on everything. Here are the points on which the course has none.
"""

from __future__ import annotations

from numex_dsl.core import nodes
from numex_dsl.core.spelling import current_edition
from numex_dsl.core.tree import Node
from numex_dsl.grading.racket_encoding import is_well_formed, walk

RESERVED_NAMES = ("_x", "_y")  # The handouts let a macro bind these.
# The forms that the handout gives a type, and those that a file may give one of its own accord.
TYPED_FORMS = frozenset(
    "num bool munit var with plus andalso neg cnd iseq tlam apply apair 1st 2nd ismunit "
    "collection function".split()
)
OPTIONALLY_TYPED_FORMS = ("minus", "mult", "div", "orelse", "isls", "isgt")


def is_left_open(program: Node) -> bool:
    """Whether its text alone shows that the course does not say what it gives."""
    if not current_edition().rejects_malformed and not is_well_formed(program):
        return True
    return any(map(_is_open, walk(program)))


def _is_open(node: Node) -> bool:
    if isinstance(node, nodes.Num | nodes.Bool):
        # Racket's `integer?` accepts 2.0.
        (held,) = node.operands()
        return node.form == "num" and isinstance(held, float) and held.is_integer()
    if isinstance(node, nodes.Function) and node.nameopt == node.formal:
        return True
    if isinstance(node, nodes.Closure):  # Nothing says what becomes of one that no lam gives.
        return not isinstance(node.f, nodes.Lam) or not all(is_constant(x) for _, x in node.env)
    return bool(node.defect())  # A name that is no string, or that a letrec repeats.


def is_constant(operand: object) -> bool:
    return isinstance(operand, nodes.Num | nodes.Bool | nodes.Munit) and not operand.defect()

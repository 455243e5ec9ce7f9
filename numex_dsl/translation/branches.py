"""Branches and comparisons, in the forms that an edition without booleans has.

A *flag* is an expression that gives 1 for true and 0 for false.
"""

from collections.abc import Callable

from numex_dsl.core.editions import Edition
from numex_dsl.core.nodes import IfLeq, IfNZero, IsGt, IsLs, Neg, Num, Plus, Var, With
from numex_dsl.core.spelling import as_number, is_number_test
from numex_dsl.core.tree import Node

TRUE, FALSE = Num(1, span=None), Num(0, span=None)


class Branches:
    def __init__(self, edition: Edition, fresh: Callable[[str], str]) -> None:
        self._has = edition.has
        self._fresh = fresh

    def if_true(self, flag: Node, then: Node, otherwise: Node) -> Node:
        if _is(then, TRUE) and _is(otherwise, FALSE):
            return flag
        if isinstance(flag, IfLeq | IfNZero):  # It may be able to choose by itself.
            *tested, first, second = flag.operands()
            if _is(first, TRUE) and _is(second, FALSE):
                return flag.rebuilt([*tested, then, otherwise])
            if _is(first, FALSE) and _is(second, TRUE):
                return flag.rebuilt([*tested, otherwise, then])
        if self._has("ifnzero"):
            return IfNZero(flag, then, otherwise)
        return IfLeq(flag, FALSE, otherwise, then)

    def if_nonzero(self, n: Node, then: Node, otherwise: Node) -> Node:
        if self._has("ifnzero"):
            return IfNZero(n, then, otherwise)
        if _is_flag(n):
            return self.if_true(n, then, otherwise)
        return self.if_true(self._in_order_both_ways(n, FALSE), otherwise, then)

    def if_at_most(self, a: Node, b: Node, then: Node, otherwise: Node) -> Node:
        if self._has("ifleq"):
            return IfLeq(a, b, then, otherwise)
        return IfNZero(as_number(IsGt(a, b)), otherwise, then)

    def is_less(self, a: Node, b: Node) -> Node:
        return as_number(IsLs(a, b)) if self._has("isls") else self.is_greater(b, a)

    def is_greater(self, a: Node, b: Node) -> Node:
        return as_number(IsGt(a, b)) if self._has("isgt") else IfLeq(a, b, FALSE, TRUE)

    def is_equal(self, a: Node, b: Node) -> Node:
        if self._has("ifnzero") and type(b) is Num and not b.defect():
            return IfNZero(Plus(a, Num(-b.int)) if b.int else a, FALSE, TRUE)
        if self._has("ifnzero") and self._has("neg"):
            return IfNZero(Plus(a, Neg(b)), FALSE, TRUE)
        return self._in_order_both_ways(a, b)

    def _in_order_both_ways(self, a: Node, b: Node) -> Node:
        def compare(x: Node, y: Node) -> Node:
            return self.if_at_most(x, y, self.if_at_most(y, x, TRUE, FALSE), FALSE)

        return self.with_both(a, b, compare)

    def with_both(self, a: Node, b: Node, use: Callable[[Node, Node], Node]) -> Node:
        """Runs each operand once, however often `use` needs its value."""
        x, y = self._fresh("_x"), self._fresh("_y")
        is_a_plain, is_b_plain = isinstance(a, Var | Num), isinstance(b, Var | Num)
        result = use(a if is_a_plain else Var(x), b if is_b_plain else Var(y))
        result = result if is_b_plain else With(y, b, result)
        return result if is_a_plain else With(x, a, result)


def _is_flag(e: Node) -> bool:
    if isinstance(e, IfLeq):
        return all(_is(branch, TRUE) or _is(branch, FALSE) for branch in (e.e3, e.e4))
    return is_number_test(e)


def _is(e: object, constant: Num) -> bool:
    return type(e) is Num and e == constant

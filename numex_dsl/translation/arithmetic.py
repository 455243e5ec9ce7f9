"""Arithmetic from addition and comparison alone, as NUMEX functions.

Each doubles a step until it is too large, and then takes the steps that fit, largest first. So it
makes about one call for each bit of its operands.
"""

from numex_dsl.core.nodes import (
    APair,
    Apply,
    First,
    IfLeq,
    IfNZero,
    Lam,
    Munit,
    Neg,
    Num,
    Plus,
    Second,
    Var,
    With,
)
from numex_dsl.core.tree import Node


def negation() -> Node:
    """The function of n that finds the r for which n + r is 0."""
    n, step, r, total = map(Var, ("n", "step", "r", "total"))
    zero, one = Num(0), Num(1)

    def if_past_zero(moved: Node, then: Node, otherwise: Node) -> Node:
        is_past = IfLeq(n, zero, IfLeq(total, zero, zero, one), IfLeq(zero, total, zero, one))
        return IfLeq(With("total", Plus(n, moved), is_past), zero, otherwise, then)

    take_step = if_past_zero(Plus(r, step), r, Plus(r, step))
    larger_steps = Apply(Var("walk"), Plus(step, step))
    walk = Lam("walk", "step", if_past_zero(step, zero, With("r", larger_steps, take_step)))
    return Lam(None, "n", Apply(walk, IfLeq(n, zero, one, Num(-1))))


def multiplication() -> Node:
    a, b = Var("a"), Var("b")
    checked_b = Plus(b, Num(0))  # It must be a number, even if a is 0.
    product = _scaled(_size(a), Num(1), IfLeq(Num(0), a, checked_b, Neg(b)))
    return Lam(None, "a", Lam(None, "b", product))


def division() -> Node:
    a, b = Var("a"), Var("b")
    sign = IfLeq(Num(0), a, IfLeq(Num(0), b, Num(1), Num(-1)), IfLeq(Num(0), b, Num(-1), Num(1)))
    failure = First(Munit())
    return Lam(None, "a", Lam(None, "b", IfNZero(b, _scaled(_size(a), _size(b), sign), failure)))


def _size(n: Node) -> Node:
    return IfLeq(Num(0), n, n, Neg(n))


def _scaled(limit: Node, unit: Node, worth: Node) -> Node:
    """`worth`, added once for each whole `unit` in `limit`. A step is a pair of those two."""
    step, taken, most = Var("step"), Var("taken"), Var("limit")

    def added(one: Node, other: Node) -> Node:
        return APair(Plus(First(one), First(other)), Plus(Second(one), Second(other)))

    take_step = IfLeq(Plus(First(taken), First(step)), most, added(taken, step), taken)
    larger_steps = Apply(Var("walk"), added(step, step))
    body = IfLeq(First(step), most, With("taken", larger_steps, take_step), APair(Num(0), Num(0)))
    return With("limit", limit, Second(Apply(Lam("walk", "step", body), APair(unit, worth))))

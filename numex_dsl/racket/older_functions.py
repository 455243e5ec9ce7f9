"""The macros and the library of the editions without booleans, in forms that they all have."""

from numex_dsl.core.editions import Edition
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.macros import with_star
from numex_dsl.core.nodes import (
    APair,
    Apply,
    First,
    IfLeq,
    IfNZero,
    IsGt,
    IsMunit,
    Lam,
    Munit,
    Num,
    Plus,
    Second,
    Var,
    With,
)
from numex_dsl.core.spans import Span
from numex_dsl.core.spelling import as_number
from numex_dsl.core.tree import Node, placed_at

_MOST_COPIED = 200  # Nodes.


def ifmunit(edition: Edition, e: Node, then: Node, otherwise: Node, span: Span | None) -> Node:
    return _if_one(edition, as_number(IsMunit(e, span=span)), then, otherwise, span)


def ifeq(
    edition: Edition, a: Node, b: Node, then: Node, otherwise: Node, span: Span | None
) -> Node:
    if all(map(_suits_usual_ifeq, (b, then, otherwise))):
        # What the handout leads to. A suite may compare its own expansion with this.
        x, y = Var("_x", span=span), Var("_y", span=span)
        inner = _if_greater(edition, y, x, otherwise, then, span)
        body = _if_greater(edition, x, y, otherwise, inner, span)
        return with_star([("_x", a), ("_y", b)], body, span)
    return _careful_ifeq(edition, a, b, then, otherwise, span)


def _suits_usual_ifeq(e: object) -> bool:
    """The usual expansion hides two names, and holds one branch twice."""
    return isinstance(e, Node) and e.size <= _MOST_COPIED and not {"_x", "_y"} & free_variables(e)


def _careful_ifeq(
    edition: Edition, a: Node, b: Node, then: Node, otherwise: Node, span: Span | None
) -> Node:
    """The name `_x` is bound only around the comparison, so it can hide none of the user's."""
    x, y, zero = First(Var("_x")), Second(Var("_x")), Num(0)
    are_equal = _if_greater(edition, x, y, zero, _if_greater(edition, y, x, zero, Num(1)))
    test = With("_x", APair(a, b, span=span), placed_at(are_equal, span), span=span)
    return _if_one(edition, test, then, otherwise, span)


def library_function(edition: Edition, name: str) -> Node:
    """`name` is our name for it."""
    head = First(Var("xs"))
    rest = Apply(Var("loop"), Second(Var("xs")))
    kept = APair(head, rest)

    def over_list(parameter: str, step: Node) -> Node:
        body = ifmunit(edition, Var("xs"), Munit(), step, None)
        return Lam(None, parameter, Lam("loop", "xs", body))

    match name:
        case "numex-map":
            return over_list("f", APair(Apply(Var("f"), head), rest))
        case "numex-mapAddN":
            add_n = Lam(None, "x", Plus(Var("x"), Var("n")))
            mapper = library_function(edition, "numex-map")
            return With("map", mapper, Lam(None, "n", Apply(Var("map"), add_n)))
        case "mupl-filter":
            return over_list("f", IfNZero(Apply(Var("f"), head), kept, rest))
    assert name == "numex-all-gt"
    return over_list("i", _if_greater(edition, head, Var("i"), kept, rest))


def _if_one(edition: Edition, test: Node, then: Node, otherwise: Node, span: Span | None) -> Node:
    if edition.has("ifnzero"):
        return IfNZero(test, then, otherwise, span=span)
    return IfLeq(test, Num(0, span=span), otherwise, then, span=span)


def _if_greater(
    edition: Edition, a: Node, b: Node, then: Node, otherwise: Node, span: Span | None = None
) -> Node:
    if edition.has("ifleq"):
        return IfLeq(a, b, otherwise, then, span=span)
    return IfNZero(as_number(IsGt(a, b, span=span)), then, otherwise, span=span)

"""Python's operators on numbers and booleans, and branching, as terms."""

from __future__ import annotations

from numex_dsl.builders import division, modes
from numex_dsl.builders.agreement import fits
from numex_dsl.builders.annotations import require_standard
from numex_dsl.builders.assembly import (
    all_of,
    branch,
    constant,
    first,
    form,
    is_munit,
    is_nonzero,
    negated,
    ordered,
    shared,
)
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.lifting import common_type, expect, lift, wrong_type
from numex_dsl.builders.places import mismatch, unknown_type, unsupported
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    DictType,
    ListType,
    OptionalType,
    SetType,
    TupleType,
    Type,
    Variable,
    may_be_munit,
)

_ARITHMETIC = {"+": nodes.Plus, "-": nodes.Minus, "*": nodes.Mult}
MISSING_OPERATORS = {
    "/": "use //, which truncates toward zero",
    "**": "use numex.power(base, exponent), or write it inside a lam",
    "^": "use != on booleans, or write it inside a lam",
    "~": "use numex.neg(b) on a boolean, or write it inside a lam",
    "<<": "multiply by numex.power(2, n), or write it inside a lam",
    ">>": "use numex.floordiv(a, numex.power(2, n)), or write it inside a lam",
    "@": "use numex.compose(f, g) for functions",
}


def binary(symbol: str, left: object, right: object) -> Term:
    if symbol in MISSING_OPERATORS:
        raise missing_operator(symbol)
    a, b = lift(left), lift(right)
    if symbol in ("&", "|"):
        return _logical(symbol, a, b)
    a, b = expect(a, INT, symbol), expect(b, INT, symbol)
    if symbol in ("//", "%"):
        divide = division.quotient if symbol == "//" else division.remainder
        return divide(a, b, modes.division.get() or "truncate")
    return form(_ARITHMETIC[symbol], INT, a, b)


def missing_operator(symbol: str) -> Exception:
    return unsupported(f"NUMEX has no {symbol} operator", MISSING_OPERATORS[symbol])


def _logical(symbol: str, a: Term, b: Term) -> Term:
    for operand in (a, b):
        if not fits(operand.type, BOOL):
            raise mismatch(
                f"{symbol} needs Bool, but got {operand.type}",
                f"{symbol} is not bitwise, and binds tighter than ==, so use parentheses: "
                f"(x == 1) {symbol} (y == 2)",
            )
    return form(nodes.AndAlso if symbol == "&" else nodes.OrElse, BOOL, a, b)


def minus(value: object) -> Term:
    operand = expect(value, INT, "-")
    if operand.type == UNKNOWN:  # neg would quietly take a boolean too.
        return binary("-", 0, operand)
    return form(nodes.Neg, INT, operand)


def absolute(value: object) -> Term:
    return shared(expect(value, INT, "abs"), "n", lambda n: choose(order(">=", n, 0), n, minus(n)))


def order(symbol: str, left: object, right: object) -> Term:
    """`<`, `<=`, `>` or `>=`, by `ifleq`."""
    return ordered(symbol, expect(left, INT, symbol), expect(right, INT, symbol))


def truth(value: object) -> Term:
    """The value as a condition, with Python's meaning."""
    term = lift(value)
    kind = term.type
    if kind == BOOL:
        return term
    if kind == INT:
        return is_nonzero(term)
    if isinstance(kind, ListType | SetType | DictType) and kind.is_indexed:
        return is_nonzero(first(term))  # Its size.
    if may_be_munit(kind) or kind == UNIT:
        return negated(is_munit(term))
    if isinstance(kind, OptionalType):
        return shared(
            term, "it", lambda it: all_of([negated(is_munit(it)), truth(convert(it, kind.present))])
        )
    if kind == UNKNOWN or isinstance(kind, Variable):
        raise unknown_type("a condition")
    require_standard(kind, "__bool__", "__len__")
    return shared(term, "_", lambda _: constant(kind != TupleType(())))


def choose(test: Term, then: object, otherwise: object, expected: Type = UNKNOWN) -> Term:
    if not fits(test.type, BOOL):
        raise wrong_type("a condition", BOOL, test.type)
    a = lift(then, expected)
    b = lift(otherwise, a.type if expected == UNKNOWN else expected)
    kind = common_type([a.type, b.type], "the branches")
    return Term(branch(test.node, convert(a, kind).node, convert(b, kind).node), kind)

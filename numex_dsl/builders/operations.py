"""Python's operators on numbers and booleans, and branching, as terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from numex_dsl.builders.agreement import fits, present
from numex_dsl.builders.annotations import require_standard
from numex_dsl.builders.lifting import common_type, expect, lift, wrong_type
from numex_dsl.builders.places import explained, here, mismatch, unknown_type, unsupported
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    ListType,
    OptionalType,
    QueueType,
    Type,
    Variable,
)

_ARITHMETIC = {"+": nodes.Plus, "-": nodes.Minus, "*": nodes.Mult, "//": nodes.Div}
MISSING_OPERATORS = {
    "/": "use //, which truncates toward zero",
    "**": "use numex.power(base, exponent)",
    "^": "use != on booleans",
    "~": "use numex.neg(b), or `not` inside a lam",
    "<<": "multiply by numex.power(2, n)",
    ">>": "use numex.floordiv(a, numex.power(2, n))",
    "@": "use numex.compose(f, g) for functions",
}


def form(cls: Callable[..., Node], kind: Type, *operands: Term) -> Term:
    return Term(cls(*(operand.node for operand in operands), span=here()), kind)


def shared(term: Term, text: str, body: Callable[[Term], Term]) -> Term:
    """Give `body` something that it can use many times, while `term` runs once."""
    if term.is_atom:
        return body(term)
    name = Name(text)
    result = body(variable(name, term.type))
    return Term(nodes.With(name, term.node, result.node, span=here()), result.type)


def both_shared(a: Term, b: Term, body: Callable[[Term, Term], Term]) -> Term:
    return shared(a, "a", lambda a: shared(b, "b", lambda b: body(a, b)))


def failure(remark: str) -> Term:
    """NUMEX has no form that raises, but this one always fails, and has every type."""
    with explained(remark):
        return form(nodes.First, UNKNOWN, lift(None))


def binary(symbol: str, left: object, right: object) -> Term:
    if symbol in MISSING_OPERATORS:
        raise missing_operator(symbol)
    a, b = lift(left), lift(right)
    if symbol in ("&", "|"):
        return _logical(symbol, a, b)
    if symbol in ("+", "*") and (isinstance(a.type, ListType) or isinstance(b.type, ListType)):
        from numex_dsl.builders import sequences  # That is written with these operators.

        return sequences.concatenated(a, b) if symbol == "+" else sequences.repeated(a, b)
    a, b = expect(a, INT, symbol), expect(b, INT, symbol)
    if symbol == "%":
        return both_shared(a, b, lambda a, b: binary("-", a, binary("*", binary("//", a, b), b)))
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


def all_of(tests: Sequence[Term]) -> Term:
    return _joined("&", tests) if tests else lift(True)


def any_of(tests: Sequence[Term]) -> Term:
    return _joined("|", tests) if tests else lift(False)


def _joined(symbol: str, tests: Sequence[Term]) -> Term:
    result = tests[-1]
    for test in reversed(tests[:-1]):
        result = _logical(symbol, test, result)
    return result


def minus(value: object) -> Term:
    operand = expect(value, INT, "-")
    if operand.type == UNKNOWN:  # neg would quietly take a boolean too.
        return binary("-", 0, operand)
    return form(nodes.Neg, INT, operand)


def absolute(value: object) -> Term:
    return shared(expect(value, INT, "abs"), "n", lambda n: choose(order(">=", n, 0), n, minus(n)))


def negated(test: Term) -> Term:
    match test.node:
        case nodes.Neg(inner) if isinstance(inner, nodes.IsMunit | nodes.IsEq):
            return Term(inner, BOOL)
        case nodes.IfLeq() | nodes.IfNZero() if _polarity(test.node) is not None:
            return choose(test, False, True)
    return form(nodes.Neg, BOOL, test)


def order(symbol: str, left: object, right: object) -> Term:
    """`<`, `<=`, `>` or `>=`, by `ifleq`."""
    a, b = expect(left, INT, symbol), expect(right, INT, symbol)
    if symbol in ("<", ">="):
        # Swapping the operands would run them in the wrong order, unless one needs no running.
        a, b = (b, a) if a.is_atom or b.is_atom else (lift(0), binary("-", a, b))
    holds = symbol in ("<=", ">=")
    return form(nodes.IfLeq, BOOL, a, b, lift(holds), lift(not holds))


def is_munit(value: object) -> Term:
    return form(nodes.IsMunit, BOOL, lift(value))


def truth(value: object) -> Term:
    """The value as a condition, with Python's meaning."""
    term = lift(value)
    kind = term.type
    if kind == BOOL:
        return term
    if kind == INT:
        return form(nodes.IfNZero, BOOL, term, lift(True), lift(False))
    if isinstance(kind, ListType | QueueType) or kind == UNIT:
        return negated(is_munit(term))
    if isinstance(kind, OptionalType):
        return shared(
            term,
            "it",
            lambda it: all_of([negated(is_munit(it)), truth(Term(it.node, present(kind)))]),
        )
    if kind == UNKNOWN or isinstance(kind, Variable):
        raise unknown_type("a condition")
    require_standard(kind, "__bool__", "__len__")
    return negated(is_munit(term))  # Pairs, records and functions are always true.


def _polarity(test: nodes.IfLeq | nodes.IfNZero) -> bool | None:
    """For a test whose arms are #t and #f, the first of them."""
    match test.operands()[-2:]:
        case nodes.Bool(bool(first)), nodes.Bool(bool(second)) if first != second:
            return first
    return None


def branch(test: Node, then: Node, otherwise: Node) -> Node:
    """`cnd`, or the `ifleq` or `ifnzero` that a person would write in its place."""
    match test:
        case nodes.Neg(nodes.IsMunit() | nodes.IsEq() as inner):
            return nodes.Cnd(inner, otherwise, then, span=here())
        case nodes.IfLeq() | nodes.IfNZero() if _polarity(test) is not None:
            arms = (then, otherwise) if _polarity(test) else (otherwise, then)
            return test.rebuilt((*test.operands()[:-2], *arms))
    return nodes.Cnd(test, then, otherwise, span=here())


def choose(test: Term, then: object, otherwise: object, expected: Type = UNKNOWN) -> Term:
    if not fits(test.type, BOOL):
        raise wrong_type("a condition", BOOL, test.type)
    a = lift(then, expected)
    b = lift(otherwise, a.type if expected == UNKNOWN else expected)
    kind = common_type([a.type, b.type], "the branches")
    return Term(branch(test.node, a.node, b.node), kind)

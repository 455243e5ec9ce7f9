"""Puts terms together. Nothing here checks a type or lifts a Python value."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from numex_dsl.builders import provided
from numex_dsl.builders.agreement import is_open
from numex_dsl.builders.places import explained, here
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.notes import noted, notes_of
from numex_dsl.core.tree import Node
from numex_dsl.types.vocabulary import BOOL, INT, UNIT, UNKNOWN, FnType, Type


def constant(value: int | None) -> Term:
    if value is None:
        return Term(nodes.Munit(span=here()), UNIT)
    if isinstance(value, bool):
        return Term(nodes.Bool(value, span=here()), BOOL)
    return Term(nodes.Num(value, span=here()), INT)


def number_in(term: Term) -> int | None:
    """The term's value, if it is a written number."""
    return term.node.int if isinstance(term.node, nodes.Num) else None


def form(cls: Callable[..., Node], kind: Type, *operands: Term) -> Term:
    return Term(cls(*(operand.node for operand in operands), span=here()), kind)


def first(pair: Term, kind: Type = UNKNOWN) -> Term:
    return form(nodes.First, kind, pair)


def second(pair: Term, kind: Type = UNKNOWN) -> Term:
    return form(nodes.Second, kind, pair)


def pair(left: Term, right: Term, kind: Type = UNKNOWN) -> Term:
    return form(nodes.APair, kind, left, right)


def is_munit(term: Term) -> Term:
    return form(nodes.IsMunit, BOOL, term)


def shared(term: Term, text: str, body: Callable[[Term], Term]) -> Term:
    """Give `body` something that it can use many times, while `term` runs once."""
    if term.is_atom:
        return body(term)
    name = Name(text)
    result = body(variable(name, term.type))
    return Term(nodes.With(name, term.node, result.node, span=here()), result.type)


def both_shared(a: Term, b: Term, body: Callable[[Term, Term], Term]) -> Term:
    return shared(a, "a", lambda a: shared(b, "b", lambda b: body(a, b)))


def curried(name: Name | None, parameters: Sequence[Name], body: Node) -> Node:
    outermost, *others = parameters or [Name("_")]
    for parameter in reversed(others):
        body = nodes.Lam(None, parameter, body, span=here())
    return nodes.Lam(name, outermost, body, span=here())


def function(parameters: dict[str, Type], body: Callable[..., Term]) -> Term:
    """A `lam` with these parameters. `body` gets a variable for each."""
    names = [Name(text) for text in parameters]
    result = body(*(variable(name, parameters[name.text]) for name in names))
    return Term(curried(None, names, result.node), FnType((*parameters.values(),), result.type))


def applied(callee: Term, arguments: Sequence[Term], kind: Type = UNKNOWN) -> Term:
    for argument in arguments or [constant(None)]:
        callee = form(nodes.Apply, kind, callee, argument)
    return callee


def library(name: str, *arguments: Term) -> Term:
    """A call of the library function of that name."""
    callee: Term = provided.get(name)._term()
    assert isinstance(callee.type, FnType)
    result = callee.type.result
    return applied(callee, arguments, UNKNOWN if is_open(result) else result)


def failure(remark: str) -> Term:
    """NUMEX has no form that raises, but this one always fails, and has every type."""
    with explained(remark):
        return first(constant(None))


def all_of(tests: Sequence[Term]) -> Term:
    return _joined(nodes.AndAlso, tests) if tests else constant(True)


def any_of(tests: Sequence[Term]) -> Term:
    return _joined(nodes.OrElse, tests) if tests else constant(False)


def _joined(cls: type[nodes.Binary], tests: Sequence[Term]) -> Term:
    result = tests[-1]
    for test in reversed(tests[:-1]):
        result = form(cls, BOOL, test, result)
    return result


def negated(test: Term) -> Term:
    match test.node:
        case nodes.Neg(inner) if isinstance(inner, nodes.IsMunit | nodes.IsEq):
            return Term(inner, BOOL)
        case nodes.IfLeq() | nodes.IfNZero() if _polarity(test.node) is not None:
            return either(test, constant(False), constant(True))
    return form(nodes.Neg, BOOL, test)


def ordered(symbol: str, a: Term, b: Term) -> Term:
    """`<`, `<=`, `>` or `>=` of two numbers, by `ifleq`."""
    if symbol in ("<", ">="):
        # Swapping the operands would run them in the wrong order, unless one needs no running.
        a, b = (b, a) if a.is_atom or b.is_atom else (constant(0), form(nodes.Minus, INT, a, b))
    holds = symbol in ("<=", ">=")
    return form(nodes.IfLeq, BOOL, a, b, constant(holds), constant(not holds))


def is_nonzero(number: Term) -> Term:
    return form(nodes.IfNZero, BOOL, number, constant(True), constant(False))


def _polarity(test: nodes.IfLeq | nodes.IfNZero) -> bool | None:
    """For a test whose arms are #t and #f, the first of them."""
    match test.operands()[-2:]:
        case nodes.Bool(bool(then)), nodes.Bool(bool(otherwise)) if then != otherwise:
            return then
    return None


def branch(test: Node, then: Node, otherwise: Node) -> Node:
    """`cnd`, or the `ifleq` or `ifnzero` that a person would write in its place."""
    match test:
        case nodes.Neg(nodes.IsMunit() | nodes.IsEq() as inner):
            return nodes.Cnd(inner, otherwise, then, span=here())
        case nodes.IfLeq() | nodes.IfNZero() if _polarity(test) is not None:
            arms = (then, otherwise) if _polarity(test) else (otherwise, then)
            chooser = test.from_operands((*test.operands()[:-2], *arms), test.span)
            return noted(chooser, notes_of(test).before)
    return nodes.Cnd(test, then, otherwise, span=here())


def either(test: Term, then: Term, otherwise: Term) -> Term:
    kind = otherwise.type if then.type == UNKNOWN else then.type
    return Term(branch(test.node, then.node, otherwise.node), kind)

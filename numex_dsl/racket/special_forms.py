"""Racket's `define`, `lambda`, `let`, conditionals and quoting."""

from collections.abc import Callable
from typing import Any

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import printable
from numex_dsl.racket.data import VOID, Keyword, make_list
from numex_dsl.racket.evaluator import Call, Interpreter, Lambda, Scope, SpecialForm, Task
from numex_dsl.racket.literals import Foreign
from numex_dsl.racket.syntax import Dotted, Syntax
from numex_dsl.racket.unknown_names import unsupported

Runner = Callable[[Interpreter, Syntax, Scope], Any]
SPECIAL_FORMS: dict[str, SpecialForm] = {}


def _special(*names: str) -> Callable[[Runner], Runner]:
    def register(run: Runner) -> Runner:
        SPECIAL_FORMS.update(dict.fromkeys(names, SpecialForm(run)))
        return run

    return register


def misshapen(syntax: Syntax, usage: str, part: Syntax | None = None) -> NumexError:
    message = f"this {syntax.head} has the wrong shape"
    return error("syntax", message, (part or syntax).span, hint=f"write ({syntax.head} {usage})")


def operands(syntax: Syntax, usage: str, fewest: int, most: int | None = None) -> list[Syntax]:
    found = syntax.parts[1:]
    if len(found) < fewest or most is not None and len(found) > most:
        raise misshapen(syntax, usage)
    return found


@_special("require", "provide")
def _ignored(racket: Interpreter, syntax: Syntax, scope: Scope) -> object:
    return VOID


def defined_name(syntax: Syntax) -> str | None:
    """The name that a `define` binds. None for any other form."""
    if syntax.head != "define" or len(syntax.parts) < 2:
        return None
    target = syntax.parts[1]
    return target.parts[0].name if target.parts else target.name


@_special("define")
def _define(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    usage = "name value) or (define (name parameter ...) body"
    target, *body = operands(syntax, usage, 2)
    name = defined_name(syntax)
    if name is None and target.parts and target.parts[0].parts:
        raise unsupported("a curried define", target.span)
    if name is None or target.name is not None and len(body) > 1:
        raise misshapen(syntax, usage)
    if target.parts:
        value = _function(name, target.parts[1:], isinstance(target.datum, Dotted), body, scope)
    else:
        value = yield racket.evaluate(body[0], scope)
        if isinstance(value, Lambda) and not value.name:
            value.name = name
    racket.bind(scope, name, value)
    return VOID


@_special("lambda", "λ")
def _lambda(racket: Interpreter, syntax: Syntax, scope: Scope) -> Lambda:
    formals, *body = operands(syntax, "(parameter ...) body", 2)
    if not isinstance(formals.datum, list | Dotted):
        return _function("", [formals], True, body, scope)
    return _function("", formals.parts, isinstance(formals.datum, Dotted), body, scope)


@_special("thunk")
def _thunk(racket: Interpreter, syntax: Syntax, scope: Scope) -> Lambda:
    return _function("", [], False, operands(syntax, "body", 1), scope)


def _function(
    name: str, formals: list[Syntax], takes_rest: bool, body: list[Syntax], scope: Scope
) -> Lambda:
    count = len(formals)
    most = None if takes_rest else count
    return Lambda(name, count - takes_rest, most, _distinct_names(formals), body, scope)


def _distinct_names(formals: list[Syntax]) -> list[str]:
    names: dict[str, None] = {}
    for formal in formals:
        if formal.parts or isinstance(formal.datum, Keyword):
            raise unsupported("an optional or keyword parameter", formal.span)
        if formal.name is None:
            hint = "Racket's names have no quotes; NUMEX's own forms are lam and with"
            raise error("syntax", "a name is needed here", formal.span, hint=hint)
        if formal.name in names:
            raise error("syntax", f"{printable(formal.name)} is bound twice", formal.span)
        names[formal.name] = None
    return list(names)


def _bindings(syntax: Syntax, clauses: Syntax) -> list[list[Syntax]]:
    usage = "([name value] ...) body"
    if not isinstance(clauses.datum, list):
        raise misshapen(syntax, usage, clauses)
    for clause in clauses.parts:
        if not isinstance(clause.datum, list) or len(clause.parts) != 2:
            raise misshapen(syntax, usage, clause)
    return [clause.parts for clause in clauses.parts]


@_special("let")
def _let(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    clauses, *body = operands(syntax, "([name value] ...) body", 2)
    inner, loop = Scope(scope), clauses.name
    if loop is not None:
        _, clauses, *body = operands(syntax, "loop ([name value] ...) body", 3)
    bindings = _bindings(syntax, clauses)
    function = _function(loop or "", [name for name, _ in bindings], False, body, inner)
    values = []
    for _, expression in bindings:
        values.append((yield racket.evaluate(expression, scope)))
    if loop is not None:
        racket.bind(inner, loop, function)
        return (yield racket.apply(function, values, syntax.span))
    for name, value in zip(function.parameters, values, strict=True):
        racket.bind(inner, name, value)
    return (yield racket.sequence(body, inner))


@_special("let*")
def _let_in_order(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    clauses, *body = operands(syntax, "([name value] ...) body", 2)
    for name, expression in _bindings(syntax, clauses):
        value = yield racket.evaluate(expression, scope)
        scope = Scope(scope)
        racket.bind(scope, _distinct_names([name])[0], value)
    return (yield racket.sequence(body, Scope(scope)))


@_special("begin")
def _begin(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    return racket.sequence(syntax.parts[1:], scope)


@_special("if")
def _if(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    test, then, otherwise = operands(syntax, "test then else", 3, 3)
    holds = (yield racket.evaluate(test, scope)) is not False
    return (yield racket.evaluate(then if holds else otherwise, scope))


@_special("when", "unless")
def _when(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    test, *body = operands(syntax, "test body", 2)
    holds = (yield racket.evaluate(test, scope)) is not False
    return (yield racket.sequence(body, Scope(scope))) if holds == (syntax.head == "when") else VOID


@_special("cond")
def _cond(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    for clause in syntax.parts[1:]:
        if not isinstance(clause.datum, list) or not clause.parts:
            raise misshapen(syntax, "[test value] ... [else value]", clause)
        test, *body = clause.parts
        value = test.name == "else" or (yield racket.evaluate(test, scope))
        if value is not False:
            return (yield racket.sequence(body, Scope(scope))) if body else value
    return VOID


@_special("and", "or")
def _connective(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    value = is_and = syntax.head == "and"
    for operand in syntax.parts[1:]:
        value = yield racket.evaluate(operand, scope)
        if (value is False) == is_and:
            break
    return value


@_special("quote", "quasiquote")
def _quote(racket: Interpreter, syntax: Syntax, scope: Scope) -> Task:
    (datum,) = operands(syntax, "datum", 1, 1)
    return _quoted(racket, datum, scope if syntax.head == "quasiquote" else None)


def _quoted(racket: Interpreter, syntax: Syntax, scope: Scope | None) -> Task:
    """`scope` is for what a quasiquote unquotes. A plain quote has none."""
    if isinstance(syntax.datum, Foreign):
        raise unsupported(syntax.datum.description, syntax.span)
    if not isinstance(syntax.datum, list | Dotted):
        return syntax.datum
    if scope and syntax.head == "unquote":
        return (yield racket.evaluate(operands(syntax, "value", 1, 1)[0], scope))
    if scope and syntax.head in ("quasiquote", "unquote-splicing"):
        raise unsupported(f"{syntax.head} in this place", syntax.span)
    racket.spend(len(syntax.parts), syntax.span)
    tail = syntax.datum.tail if isinstance(syntax.datum, Dotted) else None
    items = []
    for part in syntax.parts:
        if scope and part.head == "unquote-splicing" and part is not tail:
            spliced = yield racket.evaluate(operands(part, "list", 1, 1)[0], scope)
            items += Call(racket, ",@", part.span).elements(spliced)
        else:
            items.append((yield _quoted(racket, part, scope)))
    return make_list(items[:-1], items[-1]) if tail else make_list(items)

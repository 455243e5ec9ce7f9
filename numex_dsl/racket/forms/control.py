"""Conditionals, quoting, and the forms that catch, delay or wrap a computation."""

from numex_dsl.core.errors import NumexError, error
from numex_dsl.racket.code import (
    Application,
    Code,
    Constant,
    Function,
    If,
    Let,
    Parameter,
    Reference,
    Task,
    Variable,
)
from numex_dsl.racket.data import VOID, make_list
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.exceptions import caught, is_only_ours
from numex_dsl.racket.expander import Expander, Scope, sequence
from numex_dsl.racket.forms.shapes import (
    bind,
    calling,
    listed,
    misshapen,
    operands,
    pairs,
    special,
    thunk,
)
from numex_dsl.racket.primitives.control import Promise, parameterized, with_escape
from numex_dsl.racket.primitives.equality import is_equal
from numex_dsl.racket.quoting import datum_of
from numex_dsl.racket.syntax import Bracketed, Dotted, Syntax
from numex_dsl.racket.unknown_names import unsupported


@special("begin")
def _begin(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    if len(syntax.parts) == 1:
        expander.object_to(misshapen(syntax, "value ..."))
    return sequence((yield expander.expressions(syntax.parts[1:], scope)))


@special("begin0")
def _begin_with_first(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    first, *others = yield expander.expressions(operands(syntax, "value ...", 1), scope)
    kept = Variable("")
    return Let([kept], [first], sequence([*others, Reference(kept, syntax)]))


@special("time")
def _time(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    return expander.body(operands(syntax, "body", 1), scope)  # Our times would only mislead.


@special("if")
def _if(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    return If(*(yield expander.expressions(operands(syntax, "test then else", 3, 3), scope)))


@special("when", "unless")
def _when(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    test, *body = operands(syntax, "test body", 2)
    holds = yield expander.expression(test, scope)
    branches = [(yield expander.body(body, scope)), Constant(VOID)]
    return If(holds, *(branches if syntax.head == "when" else branches[::-1]))


def _first_true(test: Code, receiver: Code | None, otherwise: Code, syntax: Syntax) -> Code:
    value = Reference(kept := Variable(""), syntax)
    then = value if receiver is None else Application([receiver, value], syntax.span)
    return Let([kept], [test], If(value, then, otherwise))


@special("cond")
def _cond(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "[test value] ... [else value]"
    code: Code = Constant(VOID)
    for clause in reversed(syntax.parts[1:]):
        test, *body = listed(syntax, usage, clause, 1)
        if expander.is_word(test, "else", scope):
            if clause is not syntax.parts[-1] or not body:
                expander.object_to(misshapen(syntax, usage, clause))
            code = (yield expander.body(body, scope)) if body else Constant(True)
            continue
        holds = yield expander.expression(test, scope)
        if len(body) == 2 and expander.is_word(body[0], "=>", scope):
            code = _first_true(holds, (yield expander.expression(body[1], scope)), code, clause)
        elif body:
            code = If(holds, (yield expander.body(body, scope)), code)
        else:
            code = _first_true(holds, None, code, clause)
    return code


@special("case")
def _case(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    def is_among(call: Call, value: object, choices: object) -> bool:
        return any(is_equal(call, value, choice) for choice in call.elements(choices))

    usage = "value [(datum ...) body] ... [else body]"
    subject, *clauses = operands(syntax, usage, 1)
    kept = Variable("")
    code: Code = Constant(VOID)
    for clause in reversed(clauses):
        choices, *body = listed(syntax, usage, clause, 2)
        then = yield expander.body(body, scope)
        if clause is clauses[-1] and expander.is_word(choices, "else", scope):
            code = then
        else:
            listed(syntax, usage, choices)
            data = Constant((yield datum_of(choices)))
            code = If(calling(is_among, syntax, Reference(kept, syntax), data), then, code)
    return Let([kept], [(yield expander.expression(subject, scope))], code)


@special("and", "or")
def _connective(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    is_and = syntax.head == "and"
    *tests, code = (yield expander.expressions(syntax.parts[1:], scope)) or [Constant(is_and)]
    for test in reversed(tests):
        code = If(test, code, Constant(False)) if is_and else _first_true(test, None, code, syntax)
    return code


@special("else", "=>", "unquote", "unquote-splicing", "...", "_")
def _out_of_place(expander: Expander, syntax: Syntax, scope: Scope) -> None:
    if syntax.span.text.startswith(","):
        hint = "Racket puts only spaces between the parts of a form"
        raise error("syntax", "a comma cannot stand here", syntax.span, hint=hint)
    raise error("syntax", f"{syntax.head} cannot stand here", syntax.span)


@special("quote")
def _quote(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    return Constant((yield datum_of(operands(syntax, "datum", 1, 1)[0])))


@special("quasiquote")
def _quasiquote(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    return _template(expander, operands(syntax, "datum", 1, 1)[0], scope)


def items_and_tail(syntax: Syntax) -> tuple[list[Syntax], Syntax | None]:
    """Of a list in a quasiquote, where `(a unquote b)` is `(a . ,b)`."""
    parts = syntax.parts
    if isinstance(syntax.datum, Dotted):
        return parts[:-1], parts[-1]
    if len(parts) > 2 and parts[-2].name == "unquote":
        return parts[:-2], Syntax(parts[-2:], syntax.source, parts[-2].start, syntax.end)
    return parts, None


def _template(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    if syntax.head == "unquote":
        return (yield expander.expression(operands(syntax, "value", 1, 1)[0], scope))
    if syntax.head == "unquote-splicing":
        raise error("syntax", ",@ must stand inside a list", syntax.span)
    if (
        syntax.head == "quasiquote"
        or isinstance(syntax.datum, Bracketed)
        and "," in syntax.span.text
    ):
        raise unsupported("a quasiquote of this", syntax.span)
    if not syntax.parts:
        return Constant((yield datum_of(syntax)))
    items, tail = items_and_tail(syntax)
    is_spliced = [item.head == "unquote-splicing" for item in items]
    codes = []
    for item, splices in zip(items, is_spliced, strict=True):
        if splices:
            codes.append((yield expander.expression(operands(item, "list", 1, 1)[0], scope)))
        else:
            codes.append((yield _template(expander, item, scope)))
    if tail is None and is_spliced[-1]:  # As in `append`, the last need not be a list.
        is_spliced.pop()
    else:
        codes.append((yield _template(expander, tail, scope)) if tail else Constant(None))

    def build(call: Call, *values: object) -> object:
        groups = [call.elements(x) if s else [x] for x, s in zip(values, is_spliced, strict=False)]
        return make_list([x for group in groups for x in group], values[-1])

    return calling(build, syntax, *codes)


def _handle(call: Call, body: object, *clauses: object) -> Task:
    call.interpreter.handlers += 1
    try:
        return (yield call.apply(body))
    except NumexError as raised:
        if is_only_ours(raised):
            raise
        failure = raised
    finally:
        call.interpreter.handlers -= 1
    value = caught(failure)
    for accepts, handler in zip(clauses[::2], clauses[1::2], strict=True):
        if (yield call.apply(accepts, value)) is not False:
            return (yield call.apply(handler, value))
    raise failure


@special("with-handlers", "with-handlers*", "parameterize")
def _around_a_body(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    is_setting = syntax.head == "parameterize"
    usage = "([parameter value] ...) body" if is_setting else "([predicate handler] ...) body"
    clauses, *body = operands(syntax, usage, 2)
    parts = [part for pair in pairs(syntax, usage, clauses) for part in pair]
    codes = yield expander.expressions(parts, scope)
    inside = thunk((yield expander.body(body, scope)))
    return calling(parameterized if is_setting else _handle, syntax, inside, *codes)


@special("let/ec", "let/cc")
def _let_escape(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    name, *body = operands(syntax, "name body", 2)
    inner = scope.inner()
    parameter = Parameter(bind(expander, [name], inner)[0])
    return calling(
        with_escape, syntax, Function("", [parameter], (yield expander.body(body, inner)))
    )


@special("delay")
def _delay(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    body = yield expander.body(operands(syntax, "body", 1), scope)
    return calling(lambda _, compute: Promise(compute), syntax, thunk(body))

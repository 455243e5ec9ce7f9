"""`define`, `lambda`, `set!`, and `let` with its kin."""

from collections.abc import Sequence

from numex_dsl.core.errors import error
from numex_dsl.core.spans import Span, printable
from numex_dsl.racket.code import (
    UNSET,
    Application,
    Code,
    Constant,
    Custom,
    Frame,
    Function,
    Let,
    Parameter,
    Reference,
    Task,
    Variable,
)
from numex_dsl.racket.containers import Values
from numex_dsl.racket.data import VOID, Keyword
from numex_dsl.racket.evaluator import Call, Interpreter, Lambda, Primitive
from numex_dsl.racket.exceptions import racket_error
from numex_dsl.racket.expander import Expander, Scope, sequence, with_variables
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
from numex_dsl.racket.syntax import Dotted, Syntax

_LET = "([name value] ...) body"


def spread(value: object, count: int, span: Span) -> Sequence[object]:
    """The values that an expression gave, which must be `count` many."""
    values = value if type(value) is Values else [value]
    if len(values) != count:
        message = f"this must give {count} value{'s' * (count != 1)}, but gave {len(values)}"
        raise racket_error("malformed", message, span, exn="exn:fail:contract:arity")
    return values


def assignment(variables: Sequence[Variable], code: Code, span: Span) -> Custom:
    def run(racket: Interpreter, frame: Frame) -> Task:
        values = spread((yield racket.run(code, frame)), len(variables), span)
        for variable, value in zip(variables, values, strict=True):
            if variable.home is None:
                racket.place_of(variable, frame)[variable] = value
            else:
                variable.home[variable.name] = value
        return VOID

    return Custom(run)


def _one_value(code: Code, syntax: Syntax) -> Code:
    """An operand must be one value, and so must what `let` binds."""
    is_sure = isinstance(code, Constant | Reference | Function)
    return code if is_sure else calling(lambda _, value: value, syntax, code)


def _named(code: Code, name: Syntax) -> Code:
    if type(code) is Function and not code.name:
        code.name = name.name or ""
    return code


@special("define", is_definition=True)
def _define(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "name value) or (define (name parameter ...) body"
    if (name := syntax.defined_name) is None:
        raise misshapen(syntax, usage)
    variable = expander.declare(name, scope)

    def expand() -> Task:
        target, *body = operands(syntax, usage, 2, 2 if name is syntax.parts[1] else None)
        headers = []  # More than one, for (define ((f a) b) ...).
        while target.parts:
            headers.append(target)
            target = target.parts[0]
        code = yield _curried(expander, headers, body, scope)
        return assignment([variable], _named(code, name), syntax.span)

    return expand()


def _curried(expander: Expander, headers: list[Syntax], body: list[Syntax], scope: Scope) -> Task:
    if not headers:
        return (yield expander.expression(body[0], scope))
    header, inner = headers.pop(), scope.inner()
    made = yield _parameters(expander, header.parts[1:], isinstance(header.datum, Dotted), inner)
    made.body = yield (
        _curried(expander, headers, body, inner) if headers else expander.body(body, inner)
    )
    return made


@special("define-values", is_definition=True)
def _define_values(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "(name ...) value"
    names, value = operands(syntax, usage, 2, 2)
    variables = [expander.declare(name, scope) for name in listed(syntax, usage, names)]

    def expand() -> Task:
        return assignment(variables, (yield expander.expression(value, scope)), syntax.span)

    return expand()


@special("set!")
def _set(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    name, value = operands(syntax, "name value", 2, 2)
    if name.name is None:
        raise misshapen(syntax, "name value", name)
    current = yield expander.expression(name, scope)
    variable = expander.meaning(name, scope)
    if variable is UNSET and type(current) is not Reference:
        return current
    variable = current.variable if variable is UNSET else variable
    if type(variable) is not Variable or variable in scope.module.imports.values():
        message = f"set! cannot change {printable(name.name)}, which this file does not define"
        raise error("syntax", message, name.span)
    if variable.home is not None and variable.home is not expander.top_of(scope).values:
        raise error("syntax", "set! cannot change a variable of another module", name.span)
    code = yield expander.expression(value, scope)
    return sequence([current, assignment([variable], code, syntax.span)])


def function(expander: Expander, formals: Syntax, body: Sequence[Syntax], scope: Scope) -> Task:
    inner, is_list = scope.inner(), isinstance(formals.datum, list)
    names = formals.parts if is_list or formals.parts else [formals]
    made = yield _parameters(expander, names, not is_list, inner)
    made.body = yield expander.body(body, inner)
    return made


def _parameters(expander: Expander, formals: list[Syntax], takes_rest: bool, scope: Scope) -> Task:
    """A function that still needs its body."""
    made = thunk(sequence([]))
    pending = formals[-2::-1] if takes_rest else formals[::-1]
    while pending:
        formal, word, default = pending.pop(), None, None
        if isinstance(formal.datum, Keyword) and pending and formal.datum.text not in made.keywords:
            formal, word = pending.pop(), formal.datum.text
        if isinstance(formal.datum, list) and len(formal.parts) == 2:
            formal, default = formal.parts[0], (yield expander.expression(formal.parts[1], scope))
        elif not word and made.positional and made.positional[-1].default:
            message = "a parameter with no default cannot follow one that has a default"
            raise error("syntax", message, formal.span)
        parameter = Parameter(bind(expander, [formal], scope)[0], default)
        if word:
            made.keywords[word] = parameter
        else:
            made.positional.append(parameter)
    if takes_rest:
        (made.rest,) = bind(expander, formals[-1:], scope)
    return made


@special("lambda", "λ")
def _lambda(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    formals, *body = operands(syntax, "(parameter ...) body", 2)
    return function(expander, formals, body, scope)


@special("thunk")
def _thunk(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    return thunk((yield expander.body(operands(syntax, "body", 1), scope)))


@special("case-lambda")
def _case_lambda(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    def choose(_: Call, *cases: Lambda) -> Primitive:
        def dispatch(call: Call, *values: object) -> Task:
            fitting = [case for case in cases if case.accepts(len(values))]
            if not fitting:
                message = f"no case of this function takes {len(values)} operands"
                raise racket_error("malformed", message, call.span, exn="exn:fail:contract:arity")
            return call.apply(fitting[0], *values)

        return Primitive.of("", dispatch)

    codes = []
    for clause in syntax.parts[1:]:
        formals, *body = listed(syntax, "[(parameter ...) body] ...", clause, 2)
        codes.append((yield function(expander, formals, body, scope)))
    return calling(choose, syntax, *codes)


@special("let")
def _let(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    clauses, *body = operands(syntax, _LET, 2)
    loop, around = None, scope
    if clauses.name is not None:
        loop, clauses, *body = operands(syntax, f"loop {_LET}", 3)
        around = scope.inner()
        itself = expander.declare(loop, around)
    bindings, inner = pairs(syntax, _LET, clauses), around.inner()
    values = yield expander.expressions([value for _, value in bindings], scope)
    variables = bind(expander, [name for name, _ in bindings], inner)
    code = yield expander.body(body, inner)
    if loop is None:
        values = [_one_value(value, syntax) for value in values]
        return Let(
            variables, [_named(v, b[0]) for v, b in zip(values, bindings, strict=True)], code
        )
    made = Function(loop.name or "", list(map(Parameter, variables)), code)
    start = sequence([assignment([itself], made, syntax.span), Reference(itself, loop)])
    return Application([with_variables(around, start), *values], syntax.span)


def _targets(syntax: Syntax, target: Syntax) -> list[Syntax]:
    takes_values = (syntax.head or "").endswith("-values")
    return listed(syntax, "([(name ...) value] ...) body", target) if takes_values else [target]


@special("let*", "let*-values")
def _let_in_order(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    clauses, *body = operands(syntax, _LET, 2)
    steps = []
    for target, value in pairs(syntax, _LET, clauses):
        code = _named((yield expander.expression(value, scope)), target)
        scope = scope.inner()
        steps.append(
            (scope, assignment(bind(expander, _targets(syntax, target), scope), code, value.span))
        )
    code = yield expander.body(body, scope)
    for inner, step in reversed(steps):
        code = with_variables(inner, sequence([step, code]))
    return code


@special("letrec", "letrec-values", "let-values")
def _let_together(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    clauses, *body = operands(syntax, _LET, 2)
    bindings, inner, steps = pairs(syntax, _LET, clauses), scope.inner(), list[Code]()
    groups = [bind(expander, _targets(syntax, target), inner) for target, _ in bindings]
    for variables, (target, value) in zip(groups, bindings, strict=True):
        code = yield expander.expression(value, scope if syntax.head == "let-values" else inner)
        steps.append(assignment(variables, _named(code, target), value.span))
    return with_variables(inner, sequence([*steps, (yield expander.body(body, inner))]))


@special("local")
def _local(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "[definition ...] body"
    definitions, *body = operands(syntax, usage, 2)
    inner = scope.inner()
    steps = [code for _, code in (yield expander.forms(listed(syntax, usage, definitions), inner))]
    return with_variables(inner, sequence([*steps, (yield expander.body(body, inner))]))

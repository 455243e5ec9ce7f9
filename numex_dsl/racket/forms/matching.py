"""`match` and its kin. A pattern becomes a task that tests a value and binds its variables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from numex_dsl.core.errors import error
from numex_dsl.core.tree import Node
from numex_dsl.racket.code import (
    UNSET,
    Code,
    Constant,
    Custom,
    Frame,
    Function,
    If,
    Let,
    Parameter,
    Reference,
    Task,
    Variable,
    finish,
)
from numex_dsl.racket.containers import Values, Vector
from numex_dsl.racket.data import Keyword, Pair, Symbol, describe, fields, make_list
from numex_dsl.racket.evaluator import Call, Interpreter, Primitive
from numex_dsl.racket.exceptions import racket_error
from numex_dsl.racket.expander import Expander, Scope, with_variables
from numex_dsl.racket.forms.binding import assignment
from numex_dsl.racket.forms.control import items_and_tail
from numex_dsl.racket.forms.shapes import (
    bind,
    calling,
    listed,
    misshapen,
    operands,
    pairs,
    special,
)
from numex_dsl.racket.forms.structs import struct_named
from numex_dsl.racket.primitives.equality import is_equal
from numex_dsl.racket.quoting import datum_of
from numex_dsl.racket.syntax import Dotted, Syntax
from numex_dsl.racket.unknown_names import unsupported

Found = dict[Symbol, Any]
Matcher = Callable[[Call, Frame, Any, Found], Task]
_REPEATS = {"...": 0, "___": 0, "..0": 0, "..1": 1, "..2": 2, "..3": 3}


def _taking_apart(
    split: Callable[[Call, Any], Sequence[Any] | None], parts: list[Matcher]
) -> Matcher:
    """`split` gives a value for each of the parts, or None if the value does not fit."""

    def match(call: Call, frame: Frame, value: object, found: Found) -> Task:
        if (values := split(call, value)) is None:
            return False
        for part, item in zip(parts, values, strict=True):
            if not (yield part(call, frame, item, found)):
                return False
        return True

    return match


def _pair(car: Matcher, cdr: Matcher) -> Matcher:
    return _taking_apart(lambda _, x: (x.car, x.cdr) if isinstance(x, Pair) else None, [car, cdr])


def _equal_to(constant: object) -> Matcher:
    return _taking_apart(lambda call, x: () if is_equal(call, x, constant) else None, [])


@dataclass
class _Patterns:
    """Compiles the patterns of one clause."""

    expander: Expander
    scope: Scope
    names: list[Syntax] = field(default_factory=list)

    def pattern(self, syntax: Syntax) -> Task:
        head, parts = syntax.head, syntax.parts[1:]
        if syntax.name is not None:
            return self._variable(syntax)
        if not isinstance(syntax.datum, list | Dotted):
            return _equal_to((yield datum_of(syntax)))
        if head in ("quote", "quasiquote"):
            (datum,) = operands(syntax, "datum", 1, 1)
            return (
                _equal_to((yield datum_of(datum)))
                if head == "quote"
                else (yield self._quasi(datum))
            )
        if head == "struct" and len(parts) == 2:
            return (yield self._struct(syntax, parts[0], parts[1].parts))
        if head == "cons":
            return (yield self._list(operands(syntax, "car cdr", 2, 2)[:1], parts[1], self.pattern))
        if head in ("list*", "list-rest"):
            return (
                yield self._list(operands(syntax, "item ... rest", 1)[:-1], parts[-1], self.pattern)
            )
        if head == "list":
            return (yield self._list(parts, None, self.pattern))
        if head == "vector":
            items = yield self._list(parts, None, self.pattern)
            return _taking_apart(
                lambda _, x: [make_list(x.values)] if type(x) is Vector else None, [items]
            )
        if head in ("and", "or", "not"):
            return (yield self._combined(head, parts))
        if head in ("?", "app", "=="):
            return (yield self._computed(syntax))
        if head is None:
            raise error("syntax", "this is not a pattern", syntax.span, hint="write (list ...)")
        return (yield self._struct(syntax, syntax.parts[0], parts))

    def _all(self, patterns: Sequence[Syntax]) -> Task:
        matchers = []
        for pattern in patterns:
            matchers.append((yield self.pattern(pattern)))
        return matchers

    def _variable(self, syntax: Syntax) -> Matcher:
        if syntax.name in _REPEATS:
            raise error("syntax", f"{syntax.name} must follow a pattern in a list", syntax.span)
        if syntax.name == "_":
            return _taking_apart(lambda call, value: (), [])
        self.names.append(syntax)

        def match(call: Call, frame: Frame, value: object, found: Found) -> Task:
            yield from ()
            return is_equal(call, found.setdefault(syntax.datum, value), value)

        return match

    def _quasi(self, syntax: Syntax) -> Task:
        if syntax.head == "unquote":
            return (yield self.pattern(operands(syntax, "pattern", 1, 1)[0]))
        if syntax.head == "unquote-splicing":
            raise unsupported(",@ in a pattern", syntax.span)
        if not syntax.parts:
            return _equal_to((yield datum_of(syntax)))
        return (yield self._list(*items_and_tail(syntax), self._quasi))

    def _list(
        self, items: list[Syntax], tail: Syntax | None, compile: Callable[[Syntax], Task]
    ) -> Task:
        rest, pending = (yield compile(tail)) if tail else _equal_to(None), list(items)
        while pending:
            item = pending.pop()
            if item.name in _REPEATS and pending:
                known = len(self.names)
                each = yield compile(pending.pop())
                rest = _repeated(each, _REPEATS[item.name], self.names[known:], rest)
            else:
                rest = _pair((yield compile(item)), rest)
        return rest

    def _combined(self, word: str, parts: list[Syntax]) -> Task:
        matchers = yield self._all(parts)
        if word == "and":
            return _taking_apart(lambda _, value: [value] * len(matchers), matchers)

        def match(call: Call, frame: Frame, value: object, found: Found) -> Task:
            for matcher in matchers:
                if (yield matcher(call, frame, value, attempt := dict(found))):
                    found.update(attempt)
                    return word == "or"
            return word == "not"

        return match

    def _computed(self, syntax: Syntax) -> Task:
        expression, *patterns = operands(syntax, "expression pattern ...", 1)
        code = yield self.expander.expression(expression, self.scope)
        inner = yield self._combined("and", patterns)

        def match(call: Call, frame: Frame, value: object, found: Found) -> Task:
            given = yield call.interpreter.run(code, frame)
            if syntax.head == "==":
                return is_equal(call, value, given)
            result = yield call.apply(given, value)
            if syntax.head == "app":
                return (yield inner(call, frame, result, found))
            return result is not False and (yield inner(call, frame, value, found))

        return match

    def _struct(self, syntax: Syntax, name: Syntax, patterns: list[Syntax]) -> Task:
        own, matchers = struct_named(self.expander, name, self.scope), (yield self._all(patterns))
        constructor = self.expander.meaning(name, self.scope) if name.name else None
        test = self.expander.built_in().get(f"{name.name}?")

        def split(call: Call, value: object) -> Sequence[object] | None:
            if own:
                return value.values[: own[0].size] if own[0].has(value) else None
            assert isinstance(test, Primitive)
            return fields(value) if isinstance(value, Node) and test.function(call, value) else None

        # Only the course's constructors have both a usage and a predicate.
        if not own and not (test and isinstance(constructor, Primitive) and constructor.usage):
            raise unsupported("this pattern", syntax.span)
        size = own[0].size if own else getattr(constructor, "fewest", 0)
        if len(patterns) != size:
            message = f"{name.name} has {size} fields, but this pattern has {len(patterns)}"
            raise error("syntax", message, syntax.span)
        return _taking_apart(split, matchers)


def _repeated(each: Matcher, fewest: int, names: list[Syntax], rest: Matcher) -> Matcher:
    def match(call: Call, frame: Frame, value: Any, found: Found) -> Task:
        rounds: list[Found] = []
        one: Found
        tails = [value]
        while isinstance(value, Pair) and (yield each(call, frame, value.car, one := {})):
            rounds.append(one)
            tails.append(value := value.cdr)
        for count in range(len(rounds), fewest - 1, -1):
            call.spend(1)
            if (yield rest(call, frame, tails[count], attempt := dict(found))):
                found.update(attempt)
                for name in names:
                    found[name.datum] = make_list(one.get(name.datum) for one in rounds[:count])
                return True
        return False

    return match


def matching(
    expander: Expander,
    patterns: Sequence[Syntax],
    subjects: Sequence[Variable],
    outer: Scope,
    inner: Scope,
) -> Task:
    """Code that tells whether the subjects match. It sets the variables, which `inner` gets."""
    compiler = _Patterns(expander, outer)
    matchers = []
    for pattern in patterns:
        matchers.append((yield compiler.pattern(pattern)))
    names = {name.datum: name for name in compiler.names}
    variables = dict(zip(names, bind(expander, list(names.values()), inner), strict=True))

    def run(racket: Interpreter, frame: Frame) -> Task:
        found: Found = {}
        for pattern, matcher, subject in zip(patterns, matchers, subjects, strict=True):
            value = racket.place_of(subject, frame)[subject]
            if not (yield matcher(Call(racket, "match", pattern.span), frame, value, found)):
                return False
        for symbol, variable in variables.items():
            racket.place_of(variable, frame)[variable] = found.get(symbol, UNSET)
        return True

    return Custom(run)


def _no_match(syntax: Syntax, subjects: Sequence[Variable]) -> Code:
    def fail(call: Call, *values: object) -> None:
        message = f"no pattern matches {' and '.join(map(describe, values))}"
        raise racket_error("malformed", message, call.span, exn="exn:misc:match")

    return calling(fail, syntax, *(Reference(subject, syntax) for subject in subjects))


def _clauses(
    expander: Expander,
    syntax: Syntax,
    clauses: Sequence[Syntax],
    subjects: list[Variable],
    scope: Scope,
) -> Task:
    usage, code = "value [pattern body] ...", _no_match(syntax, subjects)
    for clause in reversed(clauses):
        first, *body = listed(syntax, usage, clause, 2)
        patterns = (
            listed(syntax, usage, first) if syntax.head in ("match*", "define/match") else [first]
        )
        if len(patterns) != len(subjects):
            raise misshapen(syntax, usage, clause)
        inner = scope.inner()
        test = yield matching(expander, patterns, subjects, scope, inner)
        if body[0].datum == Keyword("#:when") and len(body) > 2:
            test = If(test, (yield expander.expression(body[1], inner)), Constant(False))
            body = body[2:]
        if body[0].head == "=>":
            raise unsupported("=> in a match", body[0].span)
        code = with_variables(inner, If(test, (yield expander.body(body, inner)), code))
    return code


@special("match", "match*")
def _match(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "value [pattern body] ..."
    first, *clauses = operands(syntax, usage, 1)
    given = [first] if syntax.head == "match" else listed(syntax, usage, first)
    values, subjects = (yield expander.expressions(given, scope)), [Variable("") for _ in given]
    return Let(subjects, values, (yield _clauses(expander, syntax, clauses, subjects, scope)))


@special("match-lambda")
def _match_lambda(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    subject = Variable("")
    body = yield _clauses(expander, syntax, syntax.parts[1:], [subject], scope)
    return Function("", [Parameter(subject)], body)


@special("define/match", is_definition=True)
def _define_by_cases(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "(name parameter ...) [(pattern ...) body] ..."
    header, *clauses = operands(syntax, usage, 1)
    if header.head is None or any(part.name is None for part in header.parts):
        raise unsupported("define/match with such parameters", header.span)
    variable, inner = expander.declare(header.parts[0], scope), scope.inner()

    def expand() -> Task:
        subjects = bind(expander, header.parts[1:], inner)
        body = yield _clauses(expander, syntax, clauses, subjects, inner)
        made = Function(header.head or "", list(map(Parameter, subjects)), body)
        return assignment([variable], made, syntax.span)

    return expand()


@special("match-let", "match-let*")
def _match_let(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "([pattern value] ...) body"
    clauses, *body = operands(syntax, usage, 2)
    bindings, steps = pairs(syntax, usage, clauses), []
    for group in [bindings] if syntax.head == "match-let" else [[each] for each in bindings]:
        values = yield expander.expressions([value for _, value in group], scope)
        subjects, inner = [Variable("") for _ in group], scope.inner()
        test = yield matching(expander, [pattern for pattern, _ in group], subjects, scope, inner)
        steps.append((subjects, values, scope := inner, test))
    code = yield expander.body(body, scope)
    for subjects, values, inner, test in reversed(steps):
        code = Let(
            subjects, values, with_variables(inner, If(test, code, _no_match(syntax, subjects)))
        )
    return code


@special("match-define", is_definition=True)
def _match_define(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    pattern, value = operands(syntax, "pattern value", 2, 2)
    subject, inner = Variable(""), scope.inner()
    test = finish(matching(expander, [pattern], [subject], scope, inner))
    variables = [expander.declare(pattern.holding(symbol), scope) for symbol in inner.names]
    found = [Reference(variable, syntax) for variable in inner.names.values()]
    values = calling(lambda _, *parts: Values(parts), syntax, *found)
    code = with_variables(inner, If(test, values, _no_match(syntax, [subject])))

    def expand() -> Task:
        given = yield expander.expression(value, scope)
        return assignment(variables, Let([subject], [given], code), syntax.span)

    return expand()

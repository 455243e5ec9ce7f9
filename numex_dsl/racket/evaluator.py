"""Runs the little Racket that programs are assembled with.

It knows only the names that it is given, and none of those reaches a file or Python.

Each method that may go deep is a generator, here called a task. Where it would call itself it
yields another task, and `finish` sends back the result. So Python's own stack stays flat.
"""

from __future__ import annotations

import inspect
import time
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field
from types import GeneratorType
from typing import Any, NamedTuple, TypeAlias

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Span, printable
from numex_dsl.core.spelling import current_edition, spell
from numex_dsl.core.tree import Node
from numex_dsl.engine.limits import Limits, passed
from numex_dsl.engine.run import DEFAULT_ENGINE, DEFAULT_LIMITS
from numex_dsl.racket.data import VOID, Keyword, Procedure, Symbol, describe, make_list, unchain
from numex_dsl.racket.literals import Foreign
from numex_dsl.racket.mixtures import instead_of_rackets
from numex_dsl.racket.syntax import Dotted, Syntax
from numex_dsl.racket.unknown_names import unknown_name, unsupported

Task: TypeAlias = Generator["Task", Any, Any]

MAX_CALL_DEPTH = 200_000
MAX_STEPS = 2_000_000  # For one top-level form or check, beyond the length of its file.


@dataclass(slots=True, eq=False, repr=False)
class Scope:
    parent: Scope | None
    values: dict[str, Any] = field(default_factory=dict)


class Call(NamedTuple):
    """What a primitive gets before its operands."""

    interpreter: Interpreter
    name: str
    span: Span

    def wrong(self, wanted: str, value: object) -> NumexError:
        message = f"{self.name} needs {wanted}, but got {describe(value)}"
        hint = instead_of_rackets(self.name) if isinstance(value, Node) else None
        return error("type", message, self.span, hint=hint, value=value)

    def spend(self, steps: int) -> None:
        self.interpreter.spend(steps, self.span)

    def elements(self, value: object) -> list[Any]:
        items, tail = unchain(value)
        if tail is not None:
            raise self.wrong("a Racket list", value)
        self.spend(len(items))
        return items


@dataclass(eq=False, repr=False)
class Primitive(Procedure):
    function: Callable[..., Any]  # Takes a Call, then the operands. It may be a task.
    usage: str = ""

    @staticmethod
    def of(name: str, function: Callable[..., Any]) -> Primitive:
        code = function.__code__
        most = code.co_argcount - 1
        fewest = most - len(function.__defaults__ or ())
        return Primitive(
            name, fewest, None if code.co_flags & inspect.CO_VARARGS else most, function
        )


@dataclass(eq=False, repr=False)
class Lambda(Procedure):
    parameters: list[str]  # If it takes any number of operands, the last gets the rest.
    body: list[Syntax]
    scope: Scope


class SpecialForm(NamedTuple):
    """Gets its operands as they were written."""

    run: Callable[[Interpreter, Syntax, Scope], Any]


class Computed(NamedTuple):
    """A name whose value is made where it is used, or that fails there."""

    at: Callable[[Span], object]


def finish(task: Task) -> Any:
    stack = [task]
    value: object = None
    failure: NumexError | None = None
    while stack:
        try:
            stack.append(stack[-1].throw(failure) if failure else stack[-1].send(value))
            value = failure = None
        except StopIteration as done:
            stack.pop()
            value, failure = done.value, None
        except NumexError as raised:
            stack.pop()
            failure = raised.with_traceback(None)
    if failure:
        raise failure
    return value


class Interpreter:
    def __init__(
        self,
        built_in: Mapping[str, object],
        engine: str = DEFAULT_ENGINE,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        self.built_in = built_in
        self.engine = engine
        self.limits = limits
        self.top = Scope(None)
        self._local_names: set[str] = set()  # Other names need no walk through the scopes.
        self.depth = 0  # Calls of the file's own functions that are under way.
        self._steps_left = MAX_STEPS
        self._deadline: float | None = None

    def renew_allowance(self, span: Span) -> None:
        """Start counting steps and seconds afresh, for the form at `span`."""
        self._steps_left = MAX_STEPS + len(span.source.text)
        self._deadline = self.limits.seconds and time.monotonic() + self.limits.seconds

    def spend(self, steps: int, span: Span) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            message = f"the Racket that builds the program took more than {MAX_STEPS:,} steps"
            raise error("limit", message, span, hint="does the recursion reach its base case?")
        if self._deadline and time.monotonic() > self._deadline:
            raise passed(self.limits, "seconds", span)

    def bind(self, scope: Scope, name: str, value: object) -> None:
        if scope is not self.top:
            self._local_names.add(name)
        scope.values[name] = value

    def meaning(self, syntax: Syntax, scope: Scope) -> Any:
        """What a name is bound to, which may be a special form."""
        name = syntax.datum.name
        if name in self._local_names:
            distance = 0
            while name not in scope.values and scope.parent:
                scope, distance = scope.parent, distance + 1
            self._steps_left -= distance // 32
        else:
            scope = self.top
        if name in scope.values:
            return scope.values[name]
        if name in self.built_in:
            return self.built_in[name]
        raise unknown_name(name, syntax.span, [*self._local_names, *scope.values, *self.built_in])

    def evaluate(self, syntax: Syntax, scope: Scope) -> Task:
        if type(syntax.datum) is not list:
            return self._simple(syntax, scope)
        span, parts = syntax.span, syntax.datum
        if not parts:
            raise error("syntax", "() is not an expression", span, hint="the empty list is null")
        self.spend(len(parts), span)
        if type(parts[0].datum) is Symbol:
            form = self.meaning(parts[0], scope)
            if type(form) is SpecialForm:
                result = form.run(self, syntax, scope)
                return (yield result) if type(result) is GeneratorType else result
        values = []
        for part in parts:
            is_simple = type(part.datum) is not list
            values.append(
                self._simple(part, scope) if is_simple else (yield self.evaluate(part, scope))
            )
        return (yield from self.apply(values[0], values[1:], span))

    def _simple(self, syntax: Syntax, scope: Scope) -> object:
        datum = syntax.datum
        if type(datum) is Symbol:
            value = self.meaning(syntax, scope)
            if type(value) is SpecialForm:
                message = f"{datum.name} must come right after an opening bracket"
                raise error("syntax", message, syntax.span)
            return value.at(syntax.span) if type(value) is Computed else value
        if type(datum) is Dotted:
            hint = "write (cons a b), or quote it"
            raise error("syntax", "a dotted pair is not an expression", syntax.span, hint=hint)
        if type(datum) is Foreign:
            raise unsupported(datum.description, syntax.span)
        if type(datum) is Keyword:
            raise unsupported(f"the keyword argument {describe(datum)[1:]}", syntax.span)
        return datum

    def sequence(self, body: Sequence[Syntax], scope: Scope) -> Task:
        value = VOID
        for syntax in body:
            value = yield self.evaluate(syntax, scope)
        return value

    def apply(self, procedure: object, operands: list[Any], span: Span) -> Task:
        if not isinstance(procedure, Primitive | Lambda):
            message = f"{describe(procedure)} is not a Racket function"
            call = f"a {current_edition().language} call is ({spell('apply')} f x)"
            hint = f"look for a pair of brackets too many; {call}"
            raise error("malformed", message, span, hint=hint, value=procedure)
        if not procedure.accepts(len(operands)):
            raise wrong_count(procedure, len(operands), span)
        if isinstance(procedure, Primitive):
            result = procedure.function(Call(self, procedure.name, span), *operands)
            if isinstance(
                result, Node
            ):  # Doubling a tree is cheap, until its size is a huge number.
                self._steps_left -= result.size.bit_length() // 64
            return (yield result) if type(result) is GeneratorType else result
        if procedure.most is None:
            operands = [*operands[: procedure.fewest], make_list(operands[procedure.fewest :])]
        self._local_names.update(procedure.parameters)
        scope = Scope(procedure.scope, dict(zip(procedure.parameters, operands, strict=True)))
        if self.depth >= MAX_CALL_DEPTH:
            message = f"Racket functions call one another more than {MAX_CALL_DEPTH:,} deep"
            raise error("limit", message, span, hint="does the recursion reach its base case?")
        self.depth += 1
        try:
            for syntax in procedure.body:
                result = yield self.evaluate(syntax, scope)
            return result
        finally:
            self.depth -= 1


def wrong_count(procedure: Primitive | Lambda, count: int, span: Span) -> NumexError:
    fewest, most = procedure.fewest, procedure.most
    name = printable(procedure.name) or "this function"
    wanted = f"at least {fewest}" if most is None else f"{fewest} to {most}"
    wanted = str(fewest) if fewest == most else wanted
    noun = "operand" if (most or fewest) == 1 else "operands"
    usage = procedure.usage if isinstance(procedure, Primitive) else ""
    if isinstance(procedure, Lambda) and procedure.name and most is not None:
        usage = printable(f"({' '.join([name, *procedure.parameters])})")
    message = f"{name} takes {wanted} {noun}, but got {count}"
    return error("malformed", message, span, hint=f"write {usage}" if usage else None)

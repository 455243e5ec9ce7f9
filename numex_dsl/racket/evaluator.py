"""Runs the Racket that programs and their tests are written in.

It knows only the names that it is given, and none of those reaches Python or writes a file.
"""

from __future__ import annotations

import inspect
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from types import GeneratorType
from typing import Any, NamedTuple, TypeVar

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Span, printable
from numex_dsl.core.spelling import current_edition, spell
from numex_dsl.core.tree import Node
from numex_dsl.engine.limits import Limits, passed
from numex_dsl.engine.process import without_collections
from numex_dsl.engine.run import DEFAULT_ENGINE, DEFAULT_LIMITS
from numex_dsl.racket.code import (
    UNSET,
    Application,
    Begin,
    Code,
    Constant,
    Custom,
    Frame,
    Function,
    If,
    Let,
    Reference,
    Variable,
)
from numex_dsl.racket.code import Task as Task
from numex_dsl.racket.code import finish as finish
from numex_dsl.racket.containers import Values
from numex_dsl.racket.data import VOID, Procedure, describe, make_list, unchain
from numex_dsl.racket.exceptions import racket_error
from numex_dsl.racket.expander import Expander, Scope, SpecialForm
from numex_dsl.racket.long_data import LongData, build
from numex_dsl.racket.mixtures import instead_of_rackets
from numex_dsl.racket.syntax import Syntax
from numex_dsl.racket.unknown_names import unsupported

T = TypeVar("T")

MAX_CALL_DEPTH = 200_000
MAX_STEPS = 2_000_000  # For one top-level form or check, beyond the length of its file.
NO_FRAME = Frame(None, {})


class Call(NamedTuple):
    """What a primitive gets before its operands."""

    interpreter: Interpreter
    name: str
    span: Span

    def wrong(self, wanted: str, value: object) -> NumexError:
        message = f"{self.name} needs {wanted}, but got {describe(value)}"
        hint = instead_of_rackets(self.name) if isinstance(value, Node) else None
        return racket_error("type", message, self.span, hint=hint, value=value)

    def cannot(self, case: str) -> NumexError:
        return unsupported(f"{self.name} {case}", self.span)

    def spend(self, steps: int) -> None:
        self.interpreter.spend(steps, self.span)

    def expect(self, value: object, kind: type[T], noun: str) -> T:
        if not isinstance(value, kind):
            raise self.wrong(noun, value)
        return value

    def elements(self, value: object) -> list[Any]:
        items, tail = unchain(value)
        if tail is not None:
            raise self.wrong("a Racket list", value)
        self.spend(len(items))
        return items

    def natural(self, value: object, below: int | None = None) -> int:
        if type(value) is not int or value < 0 or below is not None and value >= below:
            raise self.wrong("a count" if below is None else f"an index below {below}", value)
        return value

    def function(self, value: object, count: int) -> Procedure:
        if not isinstance(value, Procedure) or not (value.accepts(count) or _is_partial(value)):
            raise self.wrong(f"a function that takes {count} operand{'s' * (count != 1)}", value)
        return value

    def apply(self, function: object, *operands: object) -> Task:
        return self.interpreter.apply(function, list(operands), self.span)


@dataclass(eq=False, repr=False)
class Primitive(Procedure):
    function: Callable[..., Any]  # Takes a Call, then the operands. It may be a task.
    usage: str = ""
    is_partial: bool = False  # Whether Racket's own takes more operands than this one.

    @staticmethod
    def of(name: str, function: Callable[..., Any]) -> Primitive:
        code = function.__code__
        most = code.co_argcount - 1
        fewest = most - len(function.__defaults__ or ())
        return Primitive(
            name, fewest, None if code.co_flags & inspect.CO_VARARGS else most, function
        )


def _is_partial(procedure: Procedure) -> bool:
    return isinstance(procedure, Primitive) and procedure.is_partial


@dataclass(eq=False, repr=False)
class Lambda(Procedure):
    code: Function
    frame: Frame


class Computed(NamedTuple):
    """A name whose value is made where it is used, or that fails there."""

    at: Callable[[Span], object]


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
        self.top = Scope.of_module()
        self.expander = Expander(lambda: self.built_in, self.spend)
        self.output: Callable[[str], object] = lambda text: None  # Gets what the file prints.
        self.parameters: dict[object, Any] = {}  # What `parameterize` has set.
        self.depth = 0  # Calls of the file's own functions that are under way.
        self.handlers = 0  # Uses of `with-handlers` that are under way.
        self.guess: str | None = None  # Why the next check cannot be judged, if it cannot.
        self.unordered: object = VOID  # The last list that was made from a set or a table.
        self._steps_left = MAX_STEPS
        self._deadline: float | None = None

    def renew_allowance(self, span: Span) -> None:
        """Start counting steps and seconds afresh, for the form at `span`."""
        self._steps_left = MAX_STEPS + 2 * len(span.source.text)
        self._deadline = self.limits.seconds and time.monotonic() + self.limits.seconds

    def spend(self, steps: int, span: Span) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            message = f"the Racket that builds the program took more than {MAX_STEPS:,} steps"
            raise error("limit", message, span, hint="does the recursion reach its base case?")
        if self._deadline and time.monotonic() > self._deadline:
            raise passed(self.limits, "seconds", span)

    def foresee(self, forms: Iterable[Syntax]) -> None:
        """A function may call the file's own `for` or `match`, which is defined below it."""
        for name in (form.defined_name for form in forms):
            if name and type(self.built_in.get(name.name or "")) is SpecialForm:
                self.expander.declare(name, self.top)

    def evaluate(self, syntax: Syntax, scope: Scope) -> Task:
        """One top-level form. A mistake in it is an error only if it is reached."""
        value = None
        for _, code in (yield self.expander.forms([syntax], scope)):
            value = yield self.run(code, NO_FRAME)
        return value

    def run(self, code: Code, frame: Frame) -> Task:
        depth = self.depth
        try:
            while True:  # Going round is a tail call.
                if type(code) is Application:
                    span = code.span
                    self.spend(len(code.parts), span)
                    values = []
                    for part in code.parts:
                        if type(part) is Reference:
                            values.append(self._value_of(part, frame))
                        elif type(part) is Constant:
                            values.append(part.value)
                        else:
                            values.append(_single((yield self.run(part, frame)), span))
                    function = values[0]
                    if type(function) is not Lambda or code.keywords or _is_unusual(function):
                        named = code.keywords or {}
                        keywords = {word: values[i] for i, word in named.items()}
                        operands = [x for i, x in enumerate(values) if i and i not in named]
                        return (yield from self.apply(function, operands, span, keywords))
                    frame = self._enter(function, values[1:], span, depth)
                    code = function.code.body
                elif type(code) is If:
                    holds = (yield self.run(code.test, frame)) is not False
                    code = code.then if holds else code.otherwise
                elif type(code) is Reference:
                    return self._value_of(code, frame)
                elif type(code) is Constant:
                    return code.value
                elif type(code) is Let:
                    bound = {}
                    for variable, part in zip(code.variables, code.values, strict=True):
                        bound[variable] = yield self.run(part, frame)
                    code, frame = code.body, Frame(frame, bound)
                elif type(code) is Begin:
                    for part in code.steps:
                        yield self.run(part, frame)
                    code = code.last
                elif type(code) is Function:
                    fewest = sum(parameter.default is None for parameter in code.positional)
                    most = None if code.rest else len(code.positional)
                    return Lambda(code.name, fewest, most, code, frame)
                else:
                    assert type(code) is Custom
                    result = code.run(self, frame)
                    return (yield result) if type(result) is GeneratorType else result
        finally:
            self.depth = depth

    def apply(
        self,
        procedure: object,
        operands: list[Any],
        span: Span,
        keywords: Mapping[str, object] | None = None,
    ) -> Task:
        if isinstance(procedure, Primitive):
            if not procedure.accepts(len(operands)):
                raise wrong_count(procedure, len(operands), span)
            call = Call(self, procedure.name, span)
            options = _options(call, procedure, keywords) if keywords else {}
            try:
                result = procedure.function(call, *operands, **options)
            except RecursionError as failure:
                if isinstance(failure, NumexError):
                    raise
                raise error("limit", "sets or tables are nested too deeply", span) from None
            if isinstance(result, Node):  # Doubling a tree is cheap, until its size is huge.
                self._steps_left -= result.size.bit_length() // 64
            return (yield result) if type(result) is GeneratorType else result
        if not isinstance(procedure, Lambda):
            message = f"{describe(procedure)} is not a Racket function"
            usage = f"a {current_edition().language} call is ({spell('apply')} f x)"
            hint = f"look for a pair of brackets too many; {usage}"
            raise racket_error("malformed", message, span, hint=hint, value=procedure)
        depth = self.depth
        try:
            frame = self._enter(procedure, operands, span, depth)
            if keywords or _is_unusual(procedure):
                yield self._fill_in(procedure, frame, keywords or {}, span)
            return (yield self.run(procedure.code.body, frame))
        finally:
            self.depth = depth

    def build_data(self, data: LongData, functions: list[Code], scope: Scope, frame: Frame) -> Task:
        """`functions` has the code of each of its names."""

        def call(function: object, operands: list[Any], span: Span) -> object:
            return finish(self.apply(function, operands, span))

        calls = {}
        for (use, count), code in zip(data.names, functions, strict=True):
            function, name = (yield self.run(code, frame)), use.datum.name
            if function is not self.built_in.get(name):  # A later form has defined it.
                ordinary = yield self.expander.expression(data.holding(data.datum), scope)
                return (yield self.run(ordinary, frame))
            self.spend(count, data.span)
            calls[name] = partial(call, function)
        return without_collections(lambda: build(data, calls))

    def _enter(self, function: Lambda, operands: list[Any], span: Span, depth: int) -> Frame:
        if not function.accepts(len(operands)):
            raise wrong_count(function, len(operands), span)
        if depth >= MAX_CALL_DEPTH:
            message = f"Racket functions call one another more than {MAX_CALL_DEPTH:,} deep"
            raise error("limit", message, span, hint="does the recursion reach its base case?")
        self.depth = depth + 1
        code = function.code
        values = {p.variable: x for p, x in zip(code.positional, operands, strict=False)}
        if code.rest:
            values[code.rest] = make_list(operands[len(code.positional) :])
        return Frame(function.frame, values)

    def _fill_in(
        self, function: Lambda, frame: Frame, keywords: Mapping[str, object], span: Span
    ) -> Task:
        code, name = function.code, printable(function.name) or "this function"
        for word, value in keywords.items():
            if word not in code.keywords:
                raise racket_error("malformed", f"{name} takes no {printable(word)}", span)
            frame.values[code.keywords[word].variable] = value
        left = [
            p for p in (*code.positional, *code.keywords.values()) if p.variable not in frame.values
        ]
        frame.values.update((parameter.variable, UNSET) for parameter in left)
        for parameter in left:
            if parameter.default is None:
                message = f"{name} needs a keyword operand for {printable(parameter.variable.name)}"
                raise racket_error("malformed", message, span)
            frame.values[parameter.variable] = yield self.run(parameter.default, frame)

    def place_of(self, variable: Variable, frame: Frame) -> dict[Variable, Any]:
        """The values of the frame that has a local variable."""
        distance = 0
        while variable not in frame.values:
            assert frame.parent
            frame, distance = frame.parent, distance + 1
        self._steps_left -= distance // 32
        return frame.values

    def _value_of(self, reference: Reference, frame: Frame) -> Any:
        variable = reference.variable
        if variable.home is None:
            value = self.place_of(variable, frame)[variable]
        elif variable.name in variable.home:
            value = variable.home[variable.name]
        else:
            value = self.expander.late_value(reference)
        if value is UNSET:
            raise _used_too_early(reference.syntax)
        return value.at(reference.syntax.span) if type(value) is Computed else value


def _is_unusual(function: Lambda) -> bool:
    """Whether it has optional or keyword parameters."""
    return function.fewest < len(function.code.positional) or bool(function.code.keywords)


def _single(value: object, span: Span) -> object:
    if type(value) is Values:
        message = f"an operand must be one value, but this gave {len(value)}"
        raise racket_error("malformed", message, span, exn="exn:fail:contract:arity")
    return value


def _options(call: Call, primitive: Primitive, keywords: Mapping[str, object]) -> dict[str, object]:
    """`#:cache-keys?` is the Python function's keyword `cache_keys`."""
    options = {}
    for word, value in keywords.items():
        name = word[2:].rstrip("?").replace("-", "_")
        if name not in (primitive.function.__kwdefaults__ or ()):
            raise call.cannot(f"with {printable(word)}")
        options[name] = value
    return options


def _used_too_early(syntax: Syntax) -> NumexError:
    message = f"{printable(syntax.name or '')} is used before its definition has run"
    return racket_error("unbound", message, syntax.span, exn="exn:fail:contract:variable")


def wrong_count(procedure: Primitive | Lambda, count: int, span: Span) -> NumexError:
    fewest, most = procedure.fewest, procedure.most
    name = printable(procedure.name) or "this function"
    if _is_partial(procedure) and count > fewest:
        return unsupported(f"{name} with {count} operands", span)
    wanted = f"at least {fewest}" if most is None else f"{fewest} to {most}"
    wanted = str(fewest) if fewest == most else wanted
    noun = "operand" if (most or fewest) == 1 else "operands"
    usage = procedure.usage if isinstance(procedure, Primitive) else ""
    if isinstance(procedure, Lambda) and procedure.name and most is not None:
        names = [parameter.variable.name for parameter in procedure.code.positional]
        usage = printable(f"({' '.join([name, *names])})")
    message, hint = f"{name} takes {wanted} {noun}, but got {count}", usage and f"write {usage}"
    return racket_error("malformed", message, span, exn="exn:fail:contract:arity", hint=hint)

"""`@lam`, and Python functions wherever else an expression goes."""

from __future__ import annotations

import functools
import inspect
from collections import ChainMap
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from inspect import Parameter, Signature
from types import FunctionType
from typing import Any, ParamSpec, TypeVar, cast, overload

from numex_dsl.builders import calls
from numex_dsl.builders.abstraction import Header, abstract
from numex_dsl.builders.agreement import present
from numex_dsl.builders.annotations import Reader, class_names
from numex_dsl.builders.builder import Builder, wrap
from numex_dsl.builders.lifting import as_term, lift
from numex_dsl.builders.operations import shared
from numex_dsl.builders.places import at, here, mismatch, unsupported
from numex_dsl.builders.surface import Record
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core.callers import caller_frame, local_names
from numex_dsl.core.errors import NumexError, entry_point, error
from numex_dsl.core.remarks import as_native
from numex_dsl.core.tree import Node
from numex_dsl.python import macro_checks, tracing
from numex_dsl.python.find.captures import Captures
from numex_dsl.types.vocabulary import UNKNOWN, FnType, RecordType, Type

P = ParamSpec("P")
R = TypeVar("R")

_being_built: ContextVar[frozenset[int]] = ContextVar("being_built", default=frozenset())


@entry_point
def lam(f: Callable[P, R], /) -> Callable[P, R]:
    """Make a NUMEX function of a pure Python one. Calling it builds an `apply`.

    >>> @numex.lam
    ... def double(n: numex.Int) -> numex.Int:
    ...     return n + n
    >>> print(double)
    (lam null "n" (plus (var "n") (var "n")))
    >>> numex.evaluate(double(21))
    42
    """
    if not callable(f) or isinstance(f, type):
        raise mismatch(f"lam needs a function, but got {type(f).__name__}")
    if not isinstance(f, FunctionType) or is_library(f):
        return f if isinstance(f, Builder) else cast(Callable[P, R], wrap(as_term(f)))
    made = Function(f)
    # A method waits until it is called, when the type of `self` is known.
    if not made._definition.captures.pending and not _is_method(f):
        with suppress(NameError):  # A macro or an annotation may need a name defined further on.
            made._definition.built()
    return made


@overload
def library_function(f: Callable[P, R], /) -> Callable[P, R]: ...
@overload
def library_function(*, native: str) -> Callable[[Callable[P, R]], Callable[P, R]]: ...
def library_function(f: object = None, /, *, native: str | None = None) -> object:
    """`lam` for this package's own functions, which wait until they are used.

    `native` names the method in `engine/quick` that gives the same results.
    """
    if f is None:
        return functools.partial(library_function, native=native)
    assert isinstance(f, FunctionType)
    vars(f)["native"] = native
    return Function(f)


def _is_method(function: FunctionType) -> bool:
    enclosing = function.__qualname__.rpartition(".")[0]
    return bool(enclosing) and not enclosing.endswith(">")  # As <locals> and <listcomp> do.


def is_library(function: object) -> bool:
    return str(getattr(function, "__module__", "")).startswith("numex_dsl.")


class Function(Builder):
    """What `lam` gives. Wherever it is used it is a variable, which linking binds once."""

    __setattr__ = object.__setattr__  # For `functools.wraps` and the like.

    def __init__(self, function: FunctionType, self_type: RecordType | None = None) -> None:
        functools.update_wrapper(self, function, updated=())
        self._original, self._self_type = function, self_type
        if not is_library(function):
            self._definition  # noqa: B018  A user's function reads its captures now.

    @functools.cached_property
    def _definition(self) -> _Definition:
        return _Definition(self._original, self, self._self_type)

    def _term(self) -> Term:
        return self._definition.reference()

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"the function {self.__dict__.get('__name__')} has no {name!r}")

    def __get__(self, instance: object, _owner: type | None = None) -> object:
        return method(lift(instance), self) if isinstance(instance, Record) else self


def method(record: Term, function: FunctionType | Function) -> Callable[..., Any]:
    """A record's method is a NUMEX function whose first argument is the record."""
    original = function._original if isinstance(function, Function) else function
    callee = _method_of(original, present(record.type))
    return entry_point(lambda *args, **kwargs: wrap(calls.call(callee, record, *args, **kwargs)))


_method_of: Callable[..., Function] = functools.cache(Function)


class _Definition:
    """A Python function on its way to a `lam`: from its source if there is any, else by tracing."""

    def __init__(
        self, function: FunctionType, itself: object, self_type: RecordType | None = None
    ) -> None:
        from numex_dsl.python.find.source import find_source  # Only needed once a lam is made.

        code = function.__code__
        self.function = function
        self.source = find_source(function)
        if self.source and len(getattr(self.source.node, "decorator_list", ())) > 1:
            itself = None  # Its name will mean what the outer decorator gives.
        self.captures = Captures(function, itself, self.source and self.source.later_text)
        self.self_type = self_type
        self.label = "lambda" if code.co_name == "<lambda>" else code.co_name
        self.name = Name(self.label, definition=self._node)
        self.span = None if is_library(function) else self.source.span if self.source else here()
        self._type_names = ChainMap(
            {p.__name__: p for p in getattr(function, "__type_params__", ())},
            *(class_names(self_type.cls) if self_type else ()),
            {} if is_library(function) else local_names(caller_frame()),
            function.__globals__,
        )
        self._result: Term | None = None

    @functools.cached_property
    def header(self) -> Header:
        with at(self.span):
            if self.function.__code__.co_flags & _SUSPENDS:
                raise unsupported(
                    "a NUMEX function cannot be a generator or a coroutine", "return a list"
                )
            signature = inspect.signature(self.function, follow_wrapped=False)
            read = Reader(self._type_names, {"Self": self.self_type or UNKNOWN}).read
            kinds = tuple(read(parameter.annotation) for parameter in signature.parameters.values())
            if self.self_type:
                kinds = (self.self_type, *kinds[1:])[: len(kinds)]
            return Header(self.label, signature, FnType(kinds, read(signature.return_annotation)))

    def reference(self) -> Term:
        needs_body = self.header.declared.result == UNKNOWN and id(self) not in _being_built.get()
        return self.header.reference(self.name, self.built().type if needs_body else None)

    def _node(self) -> Node:
        if self._result is None and id(self) in _being_built.get():
            raise unsupported(
                f"{self.label} is needed whole while its own body is being built",
                "do not print or evaluate it from inside itself",
            )
        native = is_library(self.function) and vars(self.function).get("native")
        return as_native(self.built().node, native) if native else self.built().node

    def built(self, expected: Type = UNKNOWN) -> Term:
        if self._result is None:
            token = _being_built.set(_being_built.get() | {id(self)})
            try:
                with at(self.span), tracing.following(None):
                    self._result = abstract(self.header, expected, self._body)
            except RecursionError as failure:
                if isinstance(failure, NumexError):
                    raise
                message = f"{self.label}, or a macro that it calls, nests too deeply to build"
                raise error("limit", message, self.span, hint="split it into functions") from None
            finally:
                _being_built.reset(token)
        return self._result

    def _body(self, arguments: dict[str, object], expected: Type) -> Term:
        if self.source:
            from numex_dsl.python.syntax.scope import Surroundings
            from numex_dsl.python.syntax.statements import function_body

            file = None if is_library(self.function) else self.source.file
            outside = Surroundings(file, self.captures.look_up, self._type_names)
            return function_body(self.source.node, self.header, outside, {}, arguments, expected)
        tracing.require_traceable(self.function.__code__)
        frozen = self.captures.frozen()
        for value in self.captures.values():
            if isinstance(value, FunctionType) and not is_library(value):
                macro_checks.require_sound(value, None)
        run = functools.partial(_traced, frozen, self.header, arguments, expected)
        return tracing.trace(run) if is_library(self.function) else run()


_SUSPENDS = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


def _traced(
    function: Callable[..., object], header: Header, arguments: dict[str, object], expected: Type
) -> Term:
    values = {name: wrap(x) if isinstance(x, Term) else x for name, x in arguments.items()}
    keywords = {
        name: values[name]
        for name, parameter in header.signature.parameters.items()
        if parameter.kind is Parameter.KEYWORD_ONLY
    }
    positional = [values[name] for name in header.signature.parameters if name not in keywords]
    span = here()

    def run() -> Term:
        with at(span if is_library(function) else "caller"):
            result = function(*positional, **keywords)
        with at(span):
            return header.returned(result, expected)

    return run() if is_library(function) else tracing.trace(run)


class LiftsItself:
    """A lambda inside a function whose source is being read."""

    def lifted(self, expected: Type) -> Term:
        raise NotImplementedError


def lift_function(function: Callable[..., object], expected: Type) -> Term:
    """An undecorated function that is used as a value. Its `lam` stands where it is used."""
    if isinstance(function, LiftsItself):
        return function.lifted(expected)
    if isinstance(function, FunctionType) and not is_library(function):
        itself = _Recursion()
        definition = _Definition(function, itself)
        itself.refer = lambda: definition.header.reference(name)
        name = Name(definition.label)
        term = definition.built(expected)
        if itself.is_used:
            term.node = term.node.rebuilt((name, *term.node.operands()[1:]))
        return term
    from numex_dsl.python.syntax.builtins import as_macro

    macro = as_macro(function) or function
    if macro is function and getattr(function, "__module__", None) == "builtins":
        raise unsupported(f"{function.__name__}() has no NUMEX meaning", "pass a lambda instead")
    count = len(expected.parameters) if isinstance(expected, FnType) else _arity(function)
    header = _plain_header(getattr(function, "__name__", "function"), count)
    return abstract(header, expected, lambda given, kind: _traced(macro, header, given, kind))


class _Recursion(Builder):
    """An undecorated function's own name, inside it."""

    __setattr__ = object.__setattr__
    refer: Callable[[], Term]
    is_used = False

    def _term(self) -> Term:
        self.is_used = True
        return self.refer()


def _arity(function: Callable[..., object]) -> int:
    with suppress(ValueError, TypeError):
        parameters = inspect.signature(function).parameters.values()
        return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)
    raise mismatch("the number of arguments of this function is not known", "wrap it in a lambda")


def _plain_header(name: str, count: int) -> Header:
    texts = ["x"] if count == 1 else [f"x{i + 1}" for i in range(count)]
    signature = Signature([Parameter(text, Parameter.POSITIONAL_ONLY) for text in texts])
    return Header(name, signature, FnType((UNKNOWN,) * count, UNKNOWN))


def delayed_call(callee: Term, arguments: Sequence[object]) -> Term:
    """A function of no parameters that makes the call. The arguments run now, as Python's do."""
    if not arguments:
        return lift(callee)

    def bind(done: list[Term]) -> Term:
        if len(done) == len(arguments):
            return abstract(
                _plain_header("partial", 0), UNKNOWN, lambda *_: calls.call(callee, *done)
            )
        return shared(lift(arguments[len(done)]), "x", lambda x: bind([*done, x]))

    return bind([])

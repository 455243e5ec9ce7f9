"""`@lam`, and the function that it gives."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from types import FunctionType, MethodType
from typing import Any, Literal, ParamSpec, TypeVar, overload

from numex_dsl.builders import calls, modes, provided
from numex_dsl.builders.agreement import fits, is_open, variables
from numex_dsl.builders.annotations import is_record_class
from numex_dsl.builders.builder import Builder, wrap
from numex_dsl.builders.lifting import as_term, is_liftable, lift, needs_context
from numex_dsl.builders.places import here, mismatch
from numex_dsl.builders.terms import Term
from numex_dsl.core.errors import NumexError, entry_point
from numex_dsl.core.remarks import warn_once
from numex_dsl.python import ir
from numex_dsl.python.arguments import require_separate
from numex_dsl.python.callables import unwrapped
from numex_dsl.python.definitions import Definition, is_library, refusals_in
from numex_dsl.python.find.signatures import copy_metadata
from numex_dsl.python.plain import tracing
from numex_dsl.python.read.liveness import functions_in
from numex_dsl.python.translation import Argument
from numex_dsl.python.versions import Version
from numex_dsl.types.vocabulary import UNKNOWN, FnType, RecordType, Type

P = ParamSpec("P")
R = TypeVar("R")
Rounding = Literal["floor", "truncate"]


@overload
def lam(f: Callable[P, R], /, *, division: Rounding | None = None) -> Callable[P, R]: ...
@overload
def lam(*, division: Rounding | None = None) -> Callable[[Callable[P, R]], Callable[P, R]]: ...
@entry_point
def lam(f: object = ..., /, *, division: Rounding | None = None) -> object:
    """Make a NUMEX function of a pure Python one. Calling it builds an `apply`.

    `division="floor"` rounds `//` and `%` as Python does, and `"truncate"` as NUMEX does. With
    neither, they round as NUMEX does, and warn when Python's result would be different.

    >>> @numex.lam
    ... def double(n: numex.Int) -> numex.Int:
    ...     return n + n
    >>> print(double)
    (lam null "n" (plus (var "n") (var "n")))
    >>> numex.evaluate(double(21))
    42
    """
    if division not in ("floor", "truncate", None):
        raise mismatch(f'division is "floor" or "truncate", and not {division!r}')
    if f is ...:
        return entry_point(lambda f: lam(f, division=division))
    if not callable(f) or isinstance(f, type):
        raise mismatch(f"lam needs a function, but got {type(f).__name__}")
    if isinstance(f, Function) and division and f._definition.role != "library":
        f = f._callable
    plain = unwrapped(f).function
    if not isinstance(plain, FunctionType) or is_library(plain):
        return f if isinstance(f, Builder) else wrap(as_term(f))
    made = Function(f, division)
    # A method waits until it is called, when the type of `self` is known.
    if not made._definition.captures.pending and not _is_method(f):
        with suppress(NameError):  # A macro or an annotation may need a name defined further on.
            made._report_mistakes()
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
    provided.register(f.__name__, made := Function(f))
    return made


def _is_method(function: object) -> bool:
    if not isinstance(function, FunctionType):
        return False
    enclosing = function.__qualname__.rpartition(".")[0]
    return bool(enclosing) and not enclosing.endswith(">")  # As <locals> and <listcomp> do.


class Function(Builder, calls.Specialising):
    """What `lam` gives. Wherever it is used it is a variable, which linking binds once."""

    __setattr__ = object.__setattr__  # For `functools.wraps` and the like.

    def __init__(
        self,
        function: Any,
        division: modes.Division | None = None,
        self_type: RecordType | None = None,
    ) -> None:
        self._callable, self._division, self._self_type = function, division, self_type
        self._original = unwrapped(function).function
        copy_metadata(self, self._original)
        self._known: tuple[Definition, dict[Hashable, Version]] | None = None
        if not is_library(self._original):
            self._definition  # noqa: B018  A user's function reads its captures now.

    def _state(self) -> tuple[Definition, dict[Hashable, Version]]:
        if (successor := self._successor()) is not None:
            return successor._state()
        if self._known is None or self._known[0].is_outdated():
            self._known = self._new_definition(), {}
        return self._known

    def _new_definition(self) -> Definition:
        found = unwrapped(self._callable)
        return Definition(
            found.function,
            "library" if is_library(found.function) else "decorated",
            None if found.arguments or found.keywords else self,
            division=self._division,
            self_type=self._self_type,
            is_cached=found.is_cached,
            fixed=(found.arguments, found.keywords),
        )

    def _successor(self) -> Function | None:
        """`%autoreload` gives an old function its new code. It cannot do that to us, so we look."""
        names, name = self._original.__globals__, self._original.__qualname__
        if self._known is None or "IPython.extensions.autoreload" not in sys.modules:
            return None
        current = names.get(name) if names.get("__name__") != "__main__" else None
        if isinstance(current, Function) and current._original.__qualname__ == name:
            is_reread = current._original.__code__ is not self._original.__code__
            return current if is_reread and self._original.__code__.co_name == name else None
        return None

    @property
    def _definition(self) -> Definition:
        return self._state()[0]

    def _version(self, arguments: Sequence[Argument] | None = None) -> Version:
        definition, versions = self._state()
        if not self._is_open() and tuple(arguments or ()) == definition.declared.parameters:
            arguments = None
        key = None if arguments is None else tuple(map(_identity, arguments))
        return versions.get(key) or versions.setdefault(key, Version(definition, arguments))

    def _is_open(self) -> bool:
        definition = self._definition
        is_unsure = definition.takes_any_number or any(map(is_open, definition.declared.parameters))
        return is_unsure and definition.role != "library"

    def _report_mistakes(self) -> None:
        definition = self._definition
        if not self._is_open():
            self._version().built()
        elif definition.source:
            function = definition.read()
            forms = (node for inner in functions_in(function) for node in ir.walk(inner.body))
            # After a test of its type, a value may take a branch that is meant for other types.
            if not any(isinstance(node, ir.IsInstance) for node in forms):
                for failure in refusals_in(function):
                    raise failure
        else:
            tracing.require_traceable(definition.code)

    def _term(self) -> Term:
        return self._version().reference()

    def _term_for(self, expected: Type) -> Term:
        if not isinstance(expected, FnType) or not self._is_open():
            return self._term()
        declared, given = self._definition.declared.parameters, expected.parameters
        if isinstance(expected, calls.Leading):
            given += (UNKNOWN,) * (len(declared) - len(given))
        fits_the_count = len(given) == len(declared) and not self._definition.takes_any_number
        if not fits_the_count or all(kind == UNKNOWN for kind in given):
            return self._term()
        return self._specialised([*map(_refined, declared, given)])

    def _for_call(
        self, positional: Sequence[object], keywords: Mapping[str, object]
    ) -> tuple[Term, Sequence[object]]:
        definition = self._definition
        given = calls.bound_arguments(definition.label, definition.signature, positional, keywords)
        if not self._is_open():
            version, values = self._version(), [*given.values()]
            self._check_changes(version, given)
            return version.reference(), values
        declared = dict(zip(given, definition.declared.parameters, strict=True))
        kinds: dict[str, Argument] = {}
        arguments = dict(given)
        for name, value in given.items():
            is_default = value is definition.signature.parameters[name].default
            if is_default and not is_liftable(value) and not callable(value) and definition.source:
                kinds[name] = ir.Static(arguments.pop(name), name)
            elif needs_context(value):
                kinds[name] = declared[name]
            else:
                arguments[name] = term = lift(value, declared[name])
                kinds[name] = _refined(declared[name], term.type)
        if functions := [name for name in arguments if needs_context(arguments[name])]:
            expected = self._expected(kinds, declared)
            for name in functions:
                arguments[name] = term = lift(arguments[name], expected[name])
                kinds[name] = _refined(declared[name], term.type)
        callee = self._specialised([*kinds.values()])
        self._check_changes(self._version([*kinds.values()]), given)
        return callee, [*arguments.values()]

    def _expected(self, kinds: dict[str, Argument], declared: dict[str, Type]) -> dict[str, Type]:
        """How the body calls the functions that it is given."""
        trial = self._version([*kinds.values()])
        with suppress(NumexError):
            if not trial.is_being_built and self._definition.source:
                return declared | trial.inferred_parameters()
        return declared

    def _specialised(self, arguments: Sequence[Argument]) -> Term:
        try:
            return self._version(arguments).reference()
        except NumexError as failure:
            if failure.kind != "type" or not (untyped := self._untyped(len(arguments))):
                raise
            warn_once(
                f"{self._definition.label} does not fit the types of these arguments "
                f"({failure.message}), so it runs without types, "
                "and may fail or differ from Python.",
                here(),
            )
            return untyped

    def _untyped(self, count: int) -> Term | None:
        """A function that uses only NUMEX's own forms can run on anything, as in the course."""
        version, declared = self._version(), self._definition.declared
        with suppress(NumexError):
            if not version.is_being_built and not version.built().has_guessed:
                is_dynamic = all(x == UNKNOWN or not is_open(x) for x in declared.parameters)
                if is_dynamic and len(declared.parameters) == count and not version.built().changed:
                    return Term(version.reference().node, declared)
        return None

    def _check_changes(self, version: Version, given: Mapping[str, object]) -> None:
        has_containers = any(
            isinstance(x, list | dict | set | tuple) or hasattr(x, "popleft")
            for x in given.values()
        )
        if has_containers and not version.is_being_built and version.definition.role != "library":
            with suppress(NumexError if self._is_open() else NameError):
                changed = version.built().changed
                require_separate(version.definition, changed, given)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"the function {self.__dict__.get('__name__')} has no {name!r}")

    def __get__(self, instance: object, _owner: type | None = None) -> object:
        if instance is None or not _is_method(self._original):
            return self
        if is_record_class(type(instance)):
            return provided.get("method")(lift(instance), self)
        return Function(MethodType(self._original, instance), self._division)

    def __reduce__(self) -> tuple[object, ...]:
        if _is_method(self._callable):  # cloudpickle copies a class with its methods.
            return _unpickled_method, (self._original, self._division)
        return super().__reduce__()


def _unpickled_method(function: FunctionType, division: Rounding | None) -> object:
    return Function(function, division)


def _identity(argument: Argument) -> Hashable:
    return id(argument.value) if isinstance(argument, ir.Static) else (argument, str(argument))


def _refined(declared: Type, given: Type) -> Type:
    """The type to build for. If the argument does not fit, the call will say so."""
    if given == UNKNOWN or not is_open(declared) or not fits(given, declared, variables(declared)):
        return declared
    return given


provided.register("lam", lam)

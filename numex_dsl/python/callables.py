"""Finds the plain function behind a bound method, a partial, a callable object or a cache."""

from __future__ import annotations

import functools
import inspect
from types import FunctionType, MethodType
from typing import Any, NamedTuple, TypeVar

from numex_dsl.builders.places import mismatch
from numex_dsl.builders.terms import HasTerm
from numex_dsl.python.definitions import is_library

F = TypeVar("F")
_CACHE = type(functools.cache(len))


class Unwrapped(NamedTuple):
    """Calling the original is calling `function` with these arguments first."""

    function: Any
    arguments: tuple[object, ...] = ()
    keywords: dict[str, object] = {}
    is_cached: bool = False


def unwrapped(value: Any) -> Unwrapped:
    if isinstance(value, HasTerm | FunctionType | type) or is_library(value) or is_macro(value):
        return Unwrapped(value)
    if isinstance(value, _CACHE):
        return unwrapped(value.__wrapped__)._replace(is_cached=True)
    if isinstance(value, functools.partial):
        return _with(unwrapped(value.func), value.args, value.keywords)
    if isinstance(value, MethodType):
        return _with(unwrapped(value.__func__), (value.__self__,), {})
    if isinstance(value, staticmethod):
        return unwrapped(value.__func__)
    call = inspect.getattr_static(type(value), "__call__", None)
    return (
        _with(unwrapped(call), (value,), {}) if isinstance(call, FunctionType) else Unwrapped(value)
    )


def _with(
    inner: Unwrapped, arguments: tuple[object, ...], keywords: dict[str, object]
) -> Unwrapped:
    return inner._replace(arguments=inner.arguments + arguments, keywords=inner.keywords | keywords)


def macro(f: F, /) -> F:
    """Mark a function as a macro: it runs while the tree is built, on unevaluated arguments.

    >>> @numex.macro
    ... def twice(e):
    ...     return e + e
    >>> print(numex.lam(lambda n: twice(n * 3)))
    (lam null "n" (plus (mult (var "n") (num 3)) (mult (var "n") (num 3))))
    """
    if isinstance(f, FunctionType):
        vars(f)["_is_numex_macro"] = True
        return f
    if not callable(f):
        raise mismatch(f"macro needs a function, but got {type(f).__name__}")
    wrapper: Any = functools.wraps(f)(lambda *arguments, **keywords: f(*arguments, **keywords))
    marked: F = macro(wrapper)
    return marked


def is_macro(value: object) -> bool:
    function = value.__func__ if isinstance(value, MethodType) else value
    return isinstance(function, FunctionType) and "_is_numex_macro" in vars(function)

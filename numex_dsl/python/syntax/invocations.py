"""Calls: of NUMEX functions, of Python's built-in functions, and of macros."""

from __future__ import annotations

import ast
import builtins
import inspect
from collections.abc import Callable
from types import BuiltinFunctionType, FunctionType
from typing import Any

from numex_dsl.builders import calls
from numex_dsl.builders.agreement import mentions
from numex_dsl.builders.annotations import is_record_class
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.builders.terms import HasTerm, Term
from numex_dsl.python.decorator import is_library, lam
from numex_dsl.python.macro_checks import require_sound
from numex_dsl.python.syntax import comprehensions
from numex_dsl.python.syntax.builtins import CONSUMERS, ITERATORS, as_macro
from numex_dsl.python.syntax.expressions import Expressions, unwrapped
from numex_dsl.python.syntax.iteration import Range, materialised
from numex_dsl.python.syntax.nested import Lambda
from numex_dsl.python.syntax.refusals import refusal
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Variable

_NO_SUCH_BUILTIN = "call it outside the function, on what numex.evaluate gives"
_INSTEAD = {"map": "map", "filter": "filter", "pow": "power"}
_QUERIES = ("copy", "count", "get", "index", "items", "keys", "values")


def invoke(expressions: Expressions, node: ast.Call, *, is_iterated: bool = False) -> object:
    late_reads = expressions.scope.late_reads
    known = len(late_reads)
    callee = expressions.value(node.func)
    result = _result(expressions, node, callee, is_iterated)
    if callee is lam or isinstance(result, Term) and not _may_hold_function(result):
        del late_reads[known:]  # The lambdas among the arguments cannot be called again.
    return result


def _may_hold_function(term: Term) -> bool:
    return mentions(term.type, lambda part: isinstance(part, FnType | Variable) or part == UNKNOWN)


def _result(expressions: Expressions, node: ast.Call, callee: Any, is_iterated: bool) -> object:
    if (callee is any or callee is all) and len(node.args) == 1 and not node.keywords:
        return comprehensions.any_or_all(expressions, node.args[0], is_any=callee is any)
    if callee is bool and len(node.args) == 1 and not node.keywords:
        return expressions.condition(node.args[0])
    iterates = any(callee is consumer for consumer in CONSUMERS)
    iterated = 0 if callee in (min, max) and len(node.args) > 1 else 2 if callee is zip else 1
    positional: list[Any] = []
    for i, argument in enumerate(node.args):
        if isinstance(argument, ast.Starred):
            items = expressions.value(argument.value)
            if not isinstance(items, list | tuple):  # Their number must be known while building.
                with expressions.scope.at(argument):
                    raise refusal(argument)
            positional += items
        else:
            read = expressions.iterable if iterates and i < iterated else expressions.argument
            positional.append(read(argument))
    if not all(keyword.arg for keyword in node.keywords):
        raise unsupported("`**` in a call has no NUMEX meaning", "write the arguments out")
    keywords = {str(keyword.arg): expressions.argument(keyword.value) for keyword in node.keywords}

    if isinstance(callee, Lambda):
        kinds = tuple(lift(argument).type for argument in positional)
        callee = callee.lifted(UNKNOWN if keywords else FnType(kinds, UNKNOWN))
    if isinstance(callee, Term) or not callable(callee):
        return calls.call(callee, *positional, **keywords)
    if builtin := as_macro(callee):
        if callee in ITERATORS and not is_iterated:
            name = callee.__name__
            raise unsupported(f"{name}() can only be looped over", f"write list({name}(...))")
        _require_arguments(callee.__name__, builtin, positional, keywords)
        result = builtin(*positional, **keywords)
        return materialised(result) if isinstance(result, Range) and not is_iterated else result
    if is_record_class(callee):
        _require_arguments(callee.__name__, callee, positional, keywords)
        return lift(callee(**outward(keywords)))
    return _expand(callee, positional, keywords, expressions)


def _require_arguments(
    name: str, function: Callable[..., object], positional: list[Any], keywords: dict[str, Any]
) -> dict[str, object]:
    try:
        signature = inspect.signature(function)
    except ValueError:
        return {}
    return calls.bound_arguments(name, signature, positional, keywords)


def _expand(
    macro: Any, positional: list[Any], keywords: dict[str, Any], expressions: Expressions
) -> object:
    """A plain Python function runs now, on builders."""
    name = getattr(macro, "__name__", "this function")
    is_ours = is_library(macro)
    positional, keywords = outward((positional, keywords), with_constants=not is_ours)
    if getattr(builtins, name, None) is macro:
        if name in ("print", "super") or _has_builder([positional, keywords]):
            hint = f"use numex.{_INSTEAD[name]}" if name in _INSTEAD else _NO_SUCH_BUILTIN
            raise unsupported(f"{name}() has no NUMEX meaning", hint)
    elif isinstance(macro, BuiltinFunctionType):
        is_mutation = isinstance(macro.__self__, list | dict | set) and name not in _QUERIES
        if is_mutation and (expressions.scope.loops or expressions.scope.branches):
            raise unsupported(
                f"{name}() would change a Python object once, whatever the branch or loop does",
                "keep the state in a variable: xs = [*xs, x]",
            )
    arguments = _require_arguments(name, macro, positional, keywords)
    if isinstance(macro, FunctionType) and not is_ours:
        require_sound(macro, arguments)
    if not isinstance(macro, BuiltinFunctionType) or not _has_builder([positional, keywords]):
        with at(here() if is_ours else "caller"):  # A user's macro has lines of its own.
            return unwrapped(macro(*positional, **keywords))
    try:
        return unwrapped(macro(*positional, **keywords))
    except (TypeError, ValueError):
        hint = "write it as a lam, or use the numex library"
        raise unsupported(f"{name}() cannot work on a NUMEX value", hint) from None


def _has_builder(value: object) -> bool:
    if isinstance(value, list | tuple | dict):
        return any(map(_has_builder, value.values() if isinstance(value, dict) else value))
    return isinstance(value, HasTerm | Lambda)


def outward(value: Any, *, with_constants: bool = False) -> Any:
    """The value as Python code should see it: with builders for terms."""
    if isinstance(value, Term):
        return value.constant if with_constants and value.constant is not None else wrap(value)
    if type(value) not in (list, tuple, dict):
        return value
    items = list(value.values() if isinstance(value, dict) else value)
    new = [outward(item, with_constants=with_constants) for item in items]
    if all(a is b for a, b in zip(items, new, strict=True)):
        return value  # It may be the user's own list, which a macro could change.
    return dict(zip(value, new, strict=True)) if isinstance(value, dict) else type(value)(new)

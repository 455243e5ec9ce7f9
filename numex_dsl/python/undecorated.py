"""Plain Python functions where an expression goes, and the methods of a builder's record."""

from __future__ import annotations

import functools
from collections.abc import Callable
from inspect import Parameter
from types import FunctionType
from typing import Any

from numex_dsl.builders import calls, modes, provided
from numex_dsl.builders.agreement import present
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.places import here, mismatch
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core.errors import entry_point
from numex_dsl.core.tree import code_nodes
from numex_dsl.python import ir
from numex_dsl.python.arguments import usual_count
from numex_dsl.python.callables import is_macro, unwrapped
from numex_dsl.python.decorator import Function
from numex_dsl.python.definitions import is_library
from numex_dsl.python.plain import tracing
from numex_dsl.python.read.functions import calling
from numex_dsl.python.translation import translate
from numex_dsl.python.versions import building
from numex_dsl.types.vocabulary import FnType, Type


def method(record: Term, function: FunctionType | Function) -> Callable[..., Any]:
    """A record's method is a NUMEX function whose first argument is the record."""
    if isinstance(function, Function):
        callee = _method_of(function._original, function._division, present(record.type))
    else:
        callee = _method_of(function, None, present(record.type))
    return entry_point(lambda *args, **kwargs: wrap(calls.call(callee, record, *args, **kwargs)))


_method_of: Callable[..., Function] = functools.cache(Function)


def lift_function(function: Callable[..., object], expected: Type) -> Term:
    """An undecorated function that is used as a value. Its `lam` stands where it is used."""
    plain, division = unwrapped(function).function, modes.division.get() or "watched"
    if not isinstance(plain, FunctionType) or is_library(plain) or is_macro(plain):
        return _lift_callable(function, expected, division)
    made = Function(function, division)
    parameters = [*made._definition.signature.parameters.values()]
    if isinstance(expected, FnType) and not isinstance(expected, calls.Leading):
        count, spare = len(expected.parameters), parameters[len(expected.parameters) :]
        if made._definition.takes_any_number:
            return _lift_callable(function, expected, division)
        if count > len(parameters) or any(each.default is Parameter.empty for each in spare):
            takes = f"{len(parameters)} argument{'s' * (len(parameters) != 1)}"
            raise mismatch(f"{made._definition.label} takes {takes}, but here it gets {count}")
        if spare:  # Where `lambda x, k=k: ...` gets one argument, k is fixed.
            defaults = {each.name: each.default for each in spare}
            made = Function(functools.partial(function, **defaults), division)
    term = made._term_for(expected)
    name = term.node.operands()[0]
    tree = name.definition()
    is_recursive = any(getattr(node, "s", None) is name for node in code_nodes(tree))
    return term if is_recursive else Term(tree, term.type, term.signature, term.is_generic)


def _lift_callable(function: Any, expected: Type, division: modes.Division) -> Term:
    """As if the user had written `lambda x: function(x)`."""
    count = len(expected.parameters) if isinstance(expected, FnType) else usual_count(function)
    if count is None:
        raise mismatch(
            "the number of arguments of this function is not known", "wrap it in a lambda"
        )
    if is_library(function):
        return tracing.expanded(function, count, expected)
    wrapper = calling(ir.Static(function), count)
    given = expected.parameters if isinstance(expected, FnType) else None
    done = building("lambda", here(), lambda: translate(wrapper, division, given, Name("lambda")))
    return Term(done.tree, done.type)


provided.register("method", method)
provided.register("lift_function", lift_function)

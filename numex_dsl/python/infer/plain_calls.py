"""Calls of Python functions that are neither decorated nor in the table of rows.

A function that is written for builders is a macro, and runs now. Any other is a helper, and is
translated. A function that has no Python code can only run now, on constants.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator
from types import FunctionType
from typing import Any

from numex_dsl.builders.calls import bound_arguments
from numex_dsl.builders.places import here, unsupported
from numex_dsl.builders.terms import HasTerm
from numex_dsl.core.errors import NumexError
from numex_dsl.core.remarks import warn_once
from numex_dsl.python import ir
from numex_dsl.python.arguments import changeable_parts, has_repeats
from numex_dsl.python.definitions import Definition, refusals_in
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.infer.graphs import head
from numex_dsl.python.infer.macros import Keywords, Macros, leaves
from numex_dsl.python.plain import effects, macro_checks
from numex_dsl.python.plain.effects import Effects
from numex_dsl.python.plain.on_builders import (
    may_fail_in_a_statement,
    may_skip_or_unroll,
    misreads_builders,
)
from numex_dsl.python.read.refusals import refused_call

# These only pass their arguments on, so they do the same with a builder as with its value.
_PASS_BUILDERS_ON = "operator functools itertools typing typing_extensions dataclasses".split()


class PlainCalls(Macros):
    def __init__(self, lessons: set[Hashable]) -> None:
        super().__init__(lessons)
        self.definitions: dict[Hashable, Definition] = {}  # Of every function that was reached.

    def definition(self, function: FunctionType, is_cached: bool = False) -> Definition:
        if function not in self.definitions:
            self.definitions[function] = Definition(function, "helper", is_cached=is_cached)
        return self.definitions[function]

    def _is_constant(self, argument: ir.Expr) -> bool:
        def is_known(leaf: ir.Expr) -> bool:
            found = self.constant_of(leaf)
            if found is None or isinstance(found.value, HasTerm):
                return False
            return found.value is not None or not isinstance(leaf, ir.Get)

        return all(map(is_known, leaves(argument)))

    def call_foreign(
        self, function: Any, arguments: list[ir.Expr], keywords: Keywords, is_statement: bool
    ) -> ir.Expr:
        """A function that is part of Python, or that has no Python code."""
        name = getattr(function, "__name__", "this call")
        are_constant = all(map(self._is_constant, (*arguments, *keywords.values())))
        stores = isinstance(getattr(function, "__self__", None), list | dict | set)
        takes_builders = stores or effects.module_of(function).strip("_") in _PASS_BUILDERS_ON
        takes_builders &= function not in (itertools.count, itertools.cycle)
        if effects.is_dangerous(function) or not (are_constant or takes_builders):
            raise refused_call(function)
        if not effects.is_known_to_be_pure(function):
            if (is_statement or stores) and not self._runs_exactly_once():
                raise unsupported(
                    f"{name}() would run once, whatever the branch or loop does",
                    "keep the state in a variable of the function, and return it",
                )
            _warn_of_one_run(function)
        try:
            return self.expand(function, arguments, keywords)
        except NumexError:
            raise
        except (TypeError, ValueError, ArithmeticError, LookupError) as failure:
            message = f"{name}() fails while the tree is built: {failure}"
            raise unsupported(message, "call it outside the function") from None

    def _runs_exactly_once(self) -> bool:
        return len(self.in_progress) == 1 and not self.frame.loops and not self.frame.has_branched

    def call_plain(
        self, definition: Definition, arguments: list[ir.Expr], keywords: Keywords
    ) -> ir.Expr:
        function, found = definition.function, effects.effects_of(definition.function)
        bound = bound_arguments(definition.label, signature_of(function), arguments, keywords)
        given = {name: _forms(value) for name, value in bound.items()}
        unknown = {name: x for name, x in given.items() if not all(map(self._is_constant, x))}
        if definition.source is None:
            if found.danger:
                raise refused_call(found.danger)
            macro_checks.require_sound(function, None if unknown else {})
            return self.expand(function, arguments, keywords)

        def translated() -> ir.Expr:
            return self.invoke(definition.read(), *self.all_evaluated(arguments, keywords))

        can_translate = _can_translate(definition, keywords)
        gets_captured_list = any(self._captured_lists([*arguments, *keywords.values()]))
        if (
            found.danger  # Translating it shows the line that must not run.
            or (unknown and _is_helper(definition, found, unknown, can_translate))
            or (can_translate and gets_captured_list and found.changes_lists)
        ):
            return translated()
        if found.is_impure:
            _warn_of_one_run(function)
        instead = translated if can_translate or not found.uses_numex else None
        result = self.expand(function, arguments, keywords, instead)
        if isinstance(result, ir.Static) and can_translate and has_repeats(result.value):
            return translated()
        may_outlive_the_call = gets_captured_list or found.reads_lists or definition.is_cached
        if isinstance(result, ir.Static) and may_outlive_the_call:
            result.name = f"what {definition.label}() gives"
        return result

    def _captured_lists(self, arguments: list[ir.Expr]) -> Iterator[bool]:
        for leaf in (leaf for argument in arguments for leaf in leaves(argument)):
            found = self.constant_of(leaf)
            if isinstance(found, ir.Static) and found.name:
                yield from (True for _ in changeable_parts(found.value))


def _is_helper(
    definition: Definition, found: Effects, unknown: dict[str, list[ir.Expr]], can_translate: bool
) -> bool:
    """Whether reading it is enough to tell. If not, it is a macro unless it fails on builders."""
    function, names = definition.function, {*unknown}
    has_lists = any(_may_be_a_list(form) for forms in unknown.values() for form in forms)
    if definition.is_cached or misreads_builders(function, names, has_lists):
        return True
    if found.uses_numex or not can_translate:
        return False
    if found.is_impure or may_fail_in_a_statement(function, names):
        return True
    return not may_skip_or_unroll(function, names)


def _may_be_a_list(form: ir.Expr) -> bool:
    return isinstance(form, ir.Display) or bool(form.type) and head(form.type) not in (int, bool)


def _forms(given: object) -> list[ir.Expr]:
    """The arguments that went to one parameter. A default is none."""
    if isinstance(given, dict):  # For `**keywords`.
        given = tuple(given.values())
    values = given if isinstance(given, tuple) else (given,)
    return [value for value in values if isinstance(value, ir.Expr)]


def _can_translate(definition: Definition, keywords: Keywords) -> bool:
    try:
        has_refusals = bool(refusals_in(definition.read()))
    except NumexError:
        return False
    return not has_refusals and keywords.keys() <= definition.signature.parameters.keys()


def _warn_of_one_run(function: object) -> None:
    warn_once(
        f"{getattr(function, '__name__', 'this call')}() runs once, while the tree is built, and "
        "not each time that the program runs. Call it outside the function and pass its result, "
        "or mark it with @numex.macro if once is what you mean.",
        here(),
    )

"""A Python function with what `find` knows of it: its source, its captures and its annotations."""

from __future__ import annotations

import inspect
from collections import ChainMap
from collections.abc import Mapping, Sequence
from functools import cached_property
from inspect import Signature
from types import CodeType, FunctionType
from typing import Literal

from numex_dsl.builders.annotations import Reader, class_names
from numex_dsl.builders.modes import Division
from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.core.callers import caller_frame, local_names
from numex_dsl.core.errors import NumexError, error
from numex_dsl.python import ir
from numex_dsl.python.find.captures import Captures
from numex_dsl.python.find.names import written_name
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.find.source import find_source
from numex_dsl.python.read.expressions import known
from numex_dsl.python.read.functions import read
from numex_dsl.python.read.liveness import functions_in
from numex_dsl.python.read.scopes import Surroundings
from numex_dsl.python.snapshots import Snapshot
from numex_dsl.types.vocabulary import UNKNOWN, FnType, RecordType, Type

Role = Literal["decorated", "helper", "library"]
_SUSPENDS = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


def is_library(function: object) -> bool:
    """Whether this package defines it. `functools.wraps` can fake a module's name, but not this."""
    names = getattr(function, "__globals__", None) or {"__name__": type(function).__module__}
    wrapped = getattr(function, "__wrapped__", None)
    is_entry_point = names.get("__name__") == "numex_dsl.core.errors" and wrapped is not None
    if is_entry_point:
        return is_library(wrapped)
    return str(names.get("__name__")).startswith("numex_dsl.")


class Definition:
    def __init__(
        self,
        function: FunctionType,
        role: Role,
        itself: object = None,
        *,
        division: Division | None = None,
        self_type: RecordType | None = None,
        is_cached: bool = False,
        fixed: tuple[Sequence[object], Mapping[str, object]] = ((), {}),
    ) -> None:
        """`itself` is what the function's own name means inside it, if that is known.

        `fixed` is the arguments that a partial or a bound method gives it.
        """
        self._fixed = fixed
        self.function, self.role, self.self_type = function, role, self_type
        self.division, self.is_cached = division, is_cached
        self.code: CodeType = function.__code__
        self.source = find_source(function)
        if self.source and len(getattr(self.source.node, "decorator_list", ())) > 1 + is_cached:
            itself = None  # Its name will mean what the outer decorator gives.
        self.captures = Captures(function, itself, self.source and self.source.later_text)
        self.label = (
            "lambda" if self.code.co_name == "<lambda>" else written_name(self.code.co_name)
        )
        self.span = None if role == "library" else self.source.span if self.source else here()
        self.snapshots: dict[str, Snapshot] = {}
        self._type_names = ChainMap(
            {p.__name__: p for p in getattr(function, "__type_params__", ())},
            *(class_names(self_type.cls) if self_type else ()),
            local_names(caller_frame()) if role == "decorated" else {},
            function.__globals__,
        )
        self._read: ir.Function | None = None

    @cached_property
    def _whole_signature(self) -> Signature:
        """No call gives anything to `**keywords`, so that is left out."""
        signature = signature_of(self.function)
        return signature.replace(
            parameters=[x for x in signature.parameters.values() if x.kind is not x.VAR_KEYWORD]
        )

    @cached_property
    def fixed(self) -> dict[str, object]:
        positional, keywords = self._fixed
        try:
            return self._whole_signature.bind_partial(*positional, **keywords).arguments
        except TypeError as failure:
            raise error("type", f"wrong call of {self.label}: {failure}", self.span) from None

    @cached_property
    def signature(self) -> Signature:
        """Only names and defaults. Annotations may not pickle."""
        parameters = self._whole_signature.parameters.values()
        return Signature(
            [x.replace(annotation=x.empty) for x in parameters if x.name not in self.fixed]
        )

    @property
    def takes_any_number(self) -> bool:
        return any(each.kind is each.VAR_POSITIONAL for each in self.signature.parameters.values())

    @cached_property
    def declared(self) -> FnType:
        with at(self.span):
            if self.code.co_flags & _SUSPENDS:
                raise unsupported(
                    "a NUMEX function cannot be a generator or a coroutine",
                    "append to a list, and return the list",
                )
            written = [self._whole_signature.parameters[name] for name in self.signature.parameters]
            kinds = [
                UNKNOWN if x.kind is x.VAR_POSITIONAL else self._annotation(x.annotation)
                for x in written
            ]
            if self.self_type and kinds:
                kinds[0] = self.self_type
            return FnType(tuple(kinds), self._annotation(self._whole_signature.return_annotation))

    def _annotation(self, annotation: object) -> Type:
        try:
            return Reader(self._type_names, {"Self": self.self_type or UNKNOWN}).read(annotation)
        except NumexError:
            if self.role == "helper":
                return UNKNOWN
            raise

    def read(self) -> ir.Function:
        if self._read:
            return self._read
        assert self.source is not None
        file = None if self.role == "library" else self.source.file
        outside = Surroundings(file, self._look_up, self._type_names)
        with at(self.span):
            parameters = [
                each
                if each.default is each.empty
                else each.replace(default=known(each.default, each.name))
                for each in self.signature.parameters.values()
            ]
        function = ir.Function(
            self.label, Signature(parameters), self.declared, self.span, self.role
        )
        function.origin, function.is_cached = self.code, self.is_cached
        function.is_cached &= not self.fixed
        read(self.source.node, function, outside)
        with at(self.span):
            given = [
                ir.Set(x, known(self.fixed[x.name], x.name))
                for x in function.parameters
                if x.name in self.fixed
            ]
            function.parameters = [x for x in function.parameters if x.name not in self.fixed]
            function.body = ir.Seq([*given, function.body])
        if not any(isinstance(failure, NameError) for failure in refusals_in(function)):
            self._read = function  # Otherwise the name may be defined by the next time.
        return function

    def _look_up(self, name: str) -> ir.Expr:
        value = self.captures.look_up(name)
        if type(value) not in (list, dict, set):
            return known(value, name)
        if name not in self.snapshots:
            self.snapshots[name] = Snapshot(value, name, here())
        return ir.Static(self.snapshots[name].copy, name, value)

    def is_outdated(self) -> bool:
        """Whether a tool such as `%autoreload` has given the function new code."""
        return self.function.__code__ is not self.code


def refusals_in(function: ir.Function) -> list[NumexError]:
    forms = (node for inner in functions_in(function) for node in ir.walk(inner.body))
    return [node.error for node in forms if isinstance(node, ir.Refused)]

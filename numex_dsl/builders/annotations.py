"""Reads Python annotations as NUMEX types."""

from __future__ import annotations

import collections.abc
import dataclasses
import enum
import sys
import types
import typing
from collections import ChainMap
from collections.abc import Mapping
from functools import lru_cache
from inspect import Parameter
from typing import Any, NamedTuple

from numex_dsl.builders import surface
from numex_dsl.builders.places import here, mismatch, unsupported
from numex_dsl.core.errors import error
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    FnType,
    ListType,
    OptionalType,
    PairType,
    QueueType,
    RecordType,
    Type,
    Variable,
)

_SIMPLE: list[tuple[object, Type]] = [
    (surface.Int, INT),
    (int, INT),
    (surface.Bool, BOOL),
    (bool, BOOL),
    (None, UNIT),
    (type(None), UNIT),
    (object, UNKNOWN),
    (Any, UNKNOWN),
    (Parameter.empty, UNKNOWN),
]


class Reader(NamedTuple):
    names: Mapping[str, object]  # For annotations that are strings.
    variables: Mapping[str, Type] = {}  # The arguments of the generic class being read.
    enclosing: tuple[object, ...] = ()  # What is being read: a mention of it again is unknown.

    def read(self, annotation: Any) -> Type:
        if isinstance(annotation, typing.ForwardRef):
            annotation = annotation.__forward_arg__
        if annotation in self.enclosing:
            return UNKNOWN
        if isinstance(annotation, str):
            inside = self._replace(enclosing=(*self.enclosing, annotation))
            return inside.read(self._evaluate(annotation))
        for python_type, kind in _SIMPLE:
            if annotation is python_type:
                return kind
        if isinstance(annotation, typing.TypeVar):
            if annotation.__bound__ or annotation.__constraints__:
                return self.read(annotation.__bound__ or object)
            return self.variables.get(annotation.__name__, Variable(annotation.__name__))
        if annotation is typing.Self:
            return self.variables.get("Self", UNKNOWN)
        if isinstance(annotation, type) and issubclass(annotation, enum.IntEnum):
            return INT
        if isinstance(annotation, typing.NewType):
            return self.read(annotation.__supertype__)
        origin = typing.get_origin(annotation) or annotation
        return self._compound(annotation, origin, typing.get_args(annotation))

    def _evaluate(self, text: str) -> object:
        try:
            return eval(text, {}, self.names)  # The user's own annotation, as `typing` does it.
        except (NameError, AttributeError, SyntaxError, TypeError) as failure:
            message = f"the annotation {text!r} cannot be read: {failure}"
            raise error("unbound", message, here(), hint="define or import it first") from None

    def _compound(self, annotation: object, origin: Any, arguments: tuple[Any, ...]) -> Type:
        if origin in (list, collections.abc.Sequence):
            return ListType(self.read(arguments[0]) if arguments else UNKNOWN)
        if origin is surface.Queue:
            return QueueType(self.read(arguments[0]) if arguments else UNKNOWN)
        if origin is tuple and len(arguments) in (0, 2) and ... not in arguments:
            return PairType(*map(self.read, arguments or (object, object)))
        if origin is collections.abc.Callable:
            if not arguments or not isinstance(arguments[0], list):
                return UNKNOWN
            return FnType(tuple(map(self.read, arguments[0])), self.read(arguments[1]))
        if origin in (typing.Annotated, typing.Final, typing.Required):
            return self.read(arguments[0]) if arguments else UNKNOWN
        if origin in (typing.Union, types.UnionType):
            present = {self.read(member) for member in arguments}
            if len(present - {UNIT}) == 1:
                (kind,) = present - {UNIT}
                return optional(kind) if UNIT in present else kind
        elif type(origin).__name__ == "TypeAliasType":
            variables = _bound(origin.__type_params__, tuple(map(self.read, arguments)))
            return Reader(self.names, variables, (*self.enclosing, annotation)).read(
                origin.__value__
            )
        elif is_record_class(origin) or _is_typed_dict(origin):
            if origin in self.enclosing:
                return UNKNOWN
            return record_type(origin, tuple(map(self.read, arguments)), self.enclosing)
        written = annotation.__name__ if isinstance(annotation, type) else repr(annotation)
        raise unsupported(
            f"{written} is not a NUMEX type",
            "use Int, Bool, None, Pair, List, Queue, Fn, a Record class, T | None or a TypeVar",
        )


def optional(present: Type) -> Type:
    if isinstance(present, ListType | QueueType):
        raise mismatch(
            f"{present} | None has no NUMEX meaning, since None and an empty one are both munit",
            "use the empty one for None, or pair it with a Bool",
        )
    return (
        present if present is UNIT or isinstance(present, OptionalType) else OptionalType(present)
    )


def is_record_class(cls: object) -> bool:
    return isinstance(cls, type) and issubclass(cls, surface.Record) and cls is not surface.Record


def require_standard(kind: Type, *methods: str) -> None:
    """A record class may have changed what Python's `==` or `if` means, and the tree would not."""
    if isinstance(kind, RecordType) and kind.cls:
        for name in set(methods).intersection(getattr(kind.cls, "_overrides", ())):
            raise unsupported(
                f"{kind} has its own {name}, which NUMEX cannot use",
                "give the method an ordinary name, and call it",
            )


def _is_typed_dict(cls: object) -> bool:
    return isinstance(cls, type) and issubclass(cls, dict) and hasattr(cls, "__total__")


def _bound(parameters: tuple[Any, ...], arguments: tuple[Type, ...]) -> dict[str, Type]:
    given = arguments or (UNKNOWN,) * len(parameters)
    return {parameter.__name__: kind for parameter, kind in zip(parameters, given, strict=True)}


@lru_cache(maxsize=1024)
def record_type(
    cls: Any, arguments: tuple[Type, ...] = (), enclosing: tuple[object, ...] = ()
) -> RecordType:
    variables = _bound(getattr(cls, "__parameters__", ()), arguments)
    fields = _read_fields(cls, variables, (*enclosing, cls))
    if _is_typed_dict(cls):
        return RecordType(fields)
    return RecordType(fields, cls, tuple(variables.values()))


@lru_cache(maxsize=1024)
def _class_fields(cls: Any, arguments: tuple[Type, ...]) -> dict[str, Type]:
    return dict(_read_fields(cls, _bound(getattr(cls, "__parameters__", ()), arguments), ()))


def fields_of(record: RecordType) -> dict[str, Type]:
    """Unlike `record.fields`, this knows the type of a field that holds its own class."""
    return _class_fields(record.cls, record.arguments) if record.cls else dict(record.fields)


def _read_fields(
    cls: Any, variables: Mapping[str, Type], enclosing: tuple[object, ...]
) -> tuple[tuple[str, Type], ...]:
    names = ChainMap(*class_names(cls))
    if _is_typed_dict(cls):
        annotations = cls.__annotations__
    else:
        annotations = {field.name: field.type for field in dataclasses.fields(cls)}
    reader = Reader(names, variables, tuple(x for x in enclosing if not isinstance(x, str)))
    return tuple((name, reader.read(annotation)) for name, annotation in annotations.items())


def class_names(cls: Any) -> list[dict[str, Any]]:
    """Where the string annotations in a class find their names."""
    return [
        {cls.__name__: cls, **{p.__name__: p for p in getattr(cls, "__type_params__", ())}},
        *getattr(cls, "_namespaces", ()),
        getattr(sys.modules.get(cls.__module__), "__dict__", {}),
    ]

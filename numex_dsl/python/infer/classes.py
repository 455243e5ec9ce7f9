"""Answers `isinstance` from a type."""

from types import FunctionType
from typing import Any

from numex_dsl.builders.surface import Queue
from numex_dsl.python import ir
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    FnType,
    OptionalType,
    QueueType,
    RecordType,
    Type,
    UnionType,
    tuple_parts,
)


def python_class(kind: Type) -> Any:
    """The one class that values of this type have, if there is one."""
    if tuple_parts(kind) is not None:
        return tuple
    if isinstance(kind, RecordType):
        return kind.cls or dict
    if isinstance(kind, FnType | QueueType):
        return FunctionType if isinstance(kind, FnType) else Queue
    basic: dict[Type, type] = {INT: int, BOOL: bool, UNIT: type(None)}
    return basic.get(kind) or getattr(kind, "cls", None)


def passes(cls: type, test: ir.IsInstance) -> bool:
    return cls in test.classes if test.is_exact else issubclass(cls, test.classes)


def instance_test(kind: Type, test: ir.IsInstance) -> bool | None:
    """None if the answer depends on the value."""
    if isinstance(kind, OptionalType | UnionType):
        options = kind.members if isinstance(kind, UnionType) else (kind.present, UNIT)
        answers = {instance_test(option, test) for option in options}
        return answers.pop() if len(answers) == 1 else None
    cls = python_class(kind)
    return cls and passes(cls, test)

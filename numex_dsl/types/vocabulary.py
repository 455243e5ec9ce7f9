"""Types as users write them in annotations. Builders and `check` both speak of these."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum


@dataclass(frozen=True)
class Type:
    """Its `str` is spelled as an annotation is."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, repr=False)
class Basic(Type):
    name: str

    def __str__(self) -> str:
        return self.name


INT = Basic("Int")
BOOL = Basic("Bool")
UNIT = Basic("None")
UNKNOWN = Basic("?")  # No annotation said: it agrees with every type.


@dataclass(frozen=True, repr=False)
class Variable(Type):
    """A TypeVar."""

    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, repr=False)
class PairType(Type):
    first: Type
    second: Type

    def __str__(self) -> str:
        return f"Pair[{self.first}, {self.second}]"


@dataclass(frozen=True, repr=False)
class TupleType(Type):
    """A tuple of a fixed length other than two. In the tree it is nested pairs."""

    parts: tuple[Type, ...]

    def __str__(self) -> str:
        return f"tuple[{', '.join(map(str, self.parts)) or '()'}]"


def tuple_type(parts: Sequence[Type]) -> Type:
    return PairType(*parts) if len(parts) == 2 else TupleType(tuple(parts))


def tuple_parts(kind: Type) -> tuple[Type, ...] | None:
    if isinstance(kind, PairType):
        return kind.first, kind.second
    return kind.parts if isinstance(kind, TupleType) else None


# The annotation `tuple` alone. It is a pair, unless the value is another kind of tuple.
SOME_TUPLE = PairType(UNKNOWN, UNKNOWN)


@dataclass(frozen=True, repr=False)
class ListType(Type):
    """Any number of elements. `cls` is list, tuple, deque, Iterator or MappingView."""

    element: Type
    cls: type = list
    is_indexed: bool = False  # A tree, not a chain of pairs. See docs/reference/encodings.md.

    def __str__(self) -> str:
        if self.cls is tuple:
            return f"tuple[{self.element}, ...]"
        return f"{'List' if self.cls is list else self.cls.__name__}[{self.element}]"


@dataclass(frozen=True, repr=False)
class SetType(Type):
    element: Type
    cls: type = set
    is_indexed: bool = False  # Held as a table, and not as a list of its elements.

    def __str__(self) -> str:
        return f"{self.cls.__name__}[{self.element}]"


@dataclass(frozen=True, repr=False)
class DictType(Type):
    key: Type
    value: Type
    cls: type = dict
    default: object = None  # Of a defaultdict: the class that makes a value, or a number.
    is_indexed: bool = False  # Held as a table, and not as a list of pairs.

    def __str__(self) -> str:
        return f"{self.cls.__name__}[{self.key}, {self.value}]"


@dataclass(frozen=True, repr=False)
class EnumType(Type):
    """In the tree, a member is its position in the class."""

    cls: type[Enum]

    def __str__(self) -> str:
        return self.cls.__name__


@dataclass(frozen=True, repr=False)
class QueueType(Type):
    element: Type

    def __str__(self) -> str:
        return f"Queue[{self.element}]"


@dataclass(frozen=True, repr=False)
class OptionalType(Type):
    """`T | None`: a T, or munit. A T that could be munit itself is put in a list of one."""

    present: Type

    def __str__(self) -> str:
        return f"{self.present} | None"


@dataclass(frozen=True, repr=False)
class FnType(Type):
    """Curried in the tree. A function of no parameters takes munit there."""

    parameters: tuple[Type, ...]
    result: Type

    def __str__(self) -> str:
        return f"Fn[[{', '.join(map(str, self.parameters))}], {self.result}]"


@dataclass(frozen=True, repr=False)
class RecordType(Type):
    """A record with exactly these fields. `cls` is the Python class that declared them, if any."""

    fields: tuple[tuple[str, Type], ...]
    cls: type | None = None
    # The type arguments of a generic class; `fields` already has them filled in.
    arguments: tuple[Type, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        if self.cls is None:
            return "{" + ", ".join(f"{name!r}: {kind}" for name, kind in self.fields) + "}"
        arguments = f"[{', '.join(map(str, self.arguments))}]" if self.arguments else ""
        return self.cls.__name__ + arguments

    def __reduce__(self) -> tuple[object, ...]:
        # Pickle finds a class by name, and a local one has none. Its fields still say enough.
        is_local = self.cls is not None and "<locals>" in self.cls.__qualname__
        return RecordType, (self.fields,) if is_local else (self.fields, self.cls, self.arguments)


@dataclass(frozen=True, repr=False)
class UnionType(Type):
    """One of several record classes. In the tree, a record with a field for each class."""

    members: tuple[RecordType, ...]

    def __str__(self) -> str:
        return " | ".join(map(str, self.members))


def union_type(members: Sequence[RecordType]) -> Type:
    """Each class once, in a fixed order."""
    by_class = {member.cls: member for member in members}
    ordered = tuple(sorted(by_class.values(), key=str))
    return UnionType(ordered) if len(ordered) > 1 else ordered[0]


def members_of(kind: Type) -> tuple[RecordType, ...]:
    """The record classes that a value of this type may have."""
    if isinstance(kind, UnionType):
        return kind.members
    return (kind,) if isinstance(kind, RecordType) and kind.cls else ()


def slot_of(member: RecordType) -> str:
    """The field of a union that holds this class."""
    assert member.cls is not None
    return member.cls.__name__


def may_be_munit(kind: Type) -> bool:
    """Whether munit is an ordinary value of this type, so that it cannot also mean None."""
    if isinstance(kind, ListType | SetType | DictType):
        return not kind.is_indexed
    return isinstance(kind, QueueType)

"""Types as users write them in annotations. Builders and `check` both speak of these."""

from __future__ import annotations

from dataclasses import dataclass, field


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
class ListType(Type):
    element: Type

    def __str__(self) -> str:
        return f"List[{self.element}]"


@dataclass(frozen=True, repr=False)
class QueueType(Type):
    element: Type

    def __str__(self) -> str:
        return f"Queue[{self.element}]"


@dataclass(frozen=True, repr=False)
class OptionalType(Type):
    """`T | None`: a T, or munit."""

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

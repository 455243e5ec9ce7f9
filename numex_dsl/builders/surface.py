"""The types that users write in annotations.

Each means "a builder of this type, or a Python value that lifts to one".
"""

from __future__ import annotations

import dataclasses
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import (
    ClassVar,
    Generic,
    Never,
    ParamSpec,
    Protocol,
    Self,
    TypeAlias,
    TypeVar,
    dataclass_transform,
)

from numex_dsl.builders.namespaces import ClassNames, quote_unfinished_annotations

A = TypeVar("A")
B = TypeVar("B")
R = TypeVar("R")
P = ParamSpec("P")
# An `Int` is no `int` to a type checker. So a library function has overloads for Python's own
# types first: given those, it gives those, and a function annotated `-> int` can return its result.
Plain = TypeVar("Plain", bool, int)


class Int(Protocol):
    """A NUMEX integer.

    `Self` is what lets `int` in and keeps `bool` out, since `bool.__add__` returns `int`.
    Only members that `int` has may be added.
    """

    def __add__(self, other: Self, /) -> Self: ...
    def __radd__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __rsub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __rmul__(self, other: Self, /) -> Self: ...
    def __floordiv__(self, other: Self, /) -> Self: ...
    def __rfloordiv__(self, other: Self, /) -> Self: ...
    def __mod__(self, other: Self, /) -> Self: ...
    def __rmod__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __abs__(self) -> Self: ...
    def __index__(self) -> int: ...  # Lets range(n) and int(n) type-check inside a lam.
    def __lt__(self, other: Self, /) -> Bool: ...
    def __le__(self, other: Self, /) -> Bool: ...
    def __gt__(self, other: Self, /) -> Bool: ...
    def __ge__(self, other: Self, /) -> Bool: ...
    def __eq__(self, other: Self, /) -> Bool: ...  # type: ignore[override]
    def __ne__(self, other: Self, /) -> Bool: ...  # type: ignore[override]
    def __rlshift__(self, other: Never, /) -> Self: ...  # Uncallable: keeps float out.


class Bool(Protocol):
    """A NUMEX boolean."""

    def __and__(self, other: Self, /) -> Self: ...
    def __rand__(self, other: Self, /) -> Self: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __ror__(self, other: Self, /) -> Self: ...
    def __eq__(self, other: Self, /) -> Bool: ...  # type: ignore[override]
    def __ne__(self, other: Self, /) -> Bool: ...  # type: ignore[override]
    def __rxor__(self, other: Never, /) -> bool: ...  # Uncallable: keeps int and set out.


Unit: TypeAlias = None
Fn: TypeAlias = Callable[P, R]
Pair: TypeAlias = tuple[A, B]
List: TypeAlias = Sequence[A]  # Covariant, read-only, and understood by `match`.


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Record:
    """Subclass this and annotate the fields, as with a frozen, keyword-only dataclass."""

    # What the names in string annotations meant where the class was defined.
    _namespaces: ClassVar[tuple[Mapping[str, object], ...]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        module = cls.__module__
        if module not in sys.modules:  # As under `exec`. dataclass would fail to look it up.
            cls.__module__ = __name__
        dataclasses.dataclass(frozen=True, kw_only=True)(cls)
        cls.__module__ = module
        quote_unfinished_annotations(cls)
        frame = sys._getframe(1)
        while frame.f_back and frame.f_code.co_name in ("__init_subclass__", "__new__"):
            frame = frame.f_back
        # A method may use these in a variable's annotation, of which Python keeps no record.
        common = (sys.modules["numex_dsl"], Int, Bool, Fn, Pair, List, Queue)
        cls._namespaces = (ClassNames(cls, frame, common), *cls._namespaces)


class Queue(Generic[A]):
    """A NUMEX queue. `evaluate` gives one of these, which iterates oldest first."""

    __slots__ = ("_elements",)

    def __init__(self, oldest_first: Iterable[A] = (), /) -> None:
        self._elements = list(oldest_first)

    def __iter__(self) -> Iterator[A]:
        return iter(self._elements)

    def __len__(self) -> int:
        return len(self._elements)

    def __eq__(self, other: object) -> bool:
        return self._elements == other._elements if isinstance(other, Queue) else NotImplemented

    def __repr__(self) -> str:
        return f"Queue({self._elements!r})"

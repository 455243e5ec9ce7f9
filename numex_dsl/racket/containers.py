"""Structs that a file defines, vectors, boxes, mutable pairs and hash tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeGuard

from numex_dsl.core.spans import printable
from numex_dsl.racket.data import DOT, Container, Layout, Pair, as_key, is_quotable, members


@dataclass(eq=False, repr=False)
class StructType:
    name: str
    parent: StructType | None
    size: int  # Its fields and its parent's.
    is_transparent: bool

    def has(self, value: object) -> TypeGuard[Struct]:
        kind = value.type if isinstance(value, Struct) else None
        while kind is not None and kind is not self:
            kind = kind.parent
        return kind is self


@dataclass(eq=False, repr=False)
class Struct(Container):
    type: StructType
    values: list[Any]

    def kind(self) -> object:
        return self.type if self.type.is_transparent else id(self)

    def contents(self) -> Sequence[object]:
        return self.values

    def literal(self) -> Layout:
        if self.type.is_transparent:
            return Layout(f"#(struct:{printable(self.type.name)}", self.values)
        return Layout(f"#<{printable(self.type.name)}", (), ">")

    def expression(self) -> Layout | None:
        opening = f"({printable(self.type.name)}"
        return Layout(opening, self.values) if self.type.is_transparent else None


class _Cells(Container):
    def __init__(self, values: list[Any], is_mutable: bool = True) -> None:
        self.values, self.is_mutable = values, is_mutable
        self.is_quotable = all(map(is_quotable, values))  # Kept, as it may come to hold itself.

    def put(self, position: int, value: object) -> None:
        self.values[position] = value
        self.is_quotable = all(map(is_quotable, self.values[:100])) and is_quotable(value)

    def contents(self) -> Sequence[object]:
        return self.values


class Vector(_Cells):
    def literal(self) -> Layout:
        return Layout("#(", self.values)

    def expression(self) -> Layout | None:
        return None if self.is_quotable else Layout("(vector", self.values)


class Box(_Cells):
    def literal(self) -> Layout:
        return Layout("#&", self.values, "")

    def expression(self) -> Layout | None:
        return None if self.is_quotable else Layout("(box", self.values)


class MutablePair(_Cells):
    def literal(self) -> Layout:
        items, rest, seen = [], self, set()
        while isinstance(rest, MutablePair) and id(rest) not in seen:
            seen.add(id(rest))
            items.append(rest.values[0])
            rest = rest.values[1]
        return Layout("{", items if rest is None else [*items, DOT, rest], "}")

    def expression(self) -> Layout | None:
        return Layout("(mcons", self.values)


class Table(Container):
    def __init__(self, entries: dict[object, Any], is_mutable: bool) -> None:
        self.entries, self.is_mutable = entries, is_mutable  # The keys come from `as_key`.

    def items(self) -> list[tuple[Any, Any]]:
        return [(key, self.entries[as_key(key)]) for key in members(self.entries)]

    def kind(self) -> object:
        return self.is_mutable

    def contents(self) -> Sequence[object]:
        return [part for item in self.items() for part in item]

    def literal(self) -> Layout:
        return Layout("#hash(", [_Entry(list(item)) for item in self.items()])

    def expression(self) -> Layout | None:
        if all(isinstance(part, Table) or is_quotable(part) for part in self.contents()):
            return None
        if self.is_mutable:
            return Layout("(make-hash (list", [Pair(*item) for item in self.items()], "))")
        return Layout("(hash", self.contents())


class _Entry(_Cells):
    def literal(self) -> Layout:
        return Layout("(", [self.values[0], DOT, self.values[1]])


class Values(tuple[Any, ...]):
    """What `(values ...)` gives for no value, or for several."""

"""Whether the cases of a `match` cover every value of a type, and if not, which one they miss."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from numex_dsl.builders.annotations import fields_of, is_named_tuple
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    EnumType,
    ListType,
    OptionalType,
    RecordType,
    Type,
    members_of,
    tuple_parts,
)


class Equal(NamedTuple):
    value: object


class OfClass(NamedTuple):
    cls: type
    fields: dict[str, Shape]


class OfItems(NamedTuple):
    items: tuple[Shape, ...]
    star: int | None  # Where any number of further items may stand.


class Alternatives(NamedTuple):
    options: tuple[Shape, ...]


Shape: TypeAlias = "Equal | OfClass | OfItems | Alternatives | None"  # None is any value.


class _Kind(NamedTuple):
    """One of the kinds of value that a type has, such as the lists of two items."""

    cls: type
    parts: dict[str, Type]
    value: object = ...
    is_open_ended: bool = False

    def written(self, parts: Sequence[str]) -> str:
        if self.value is not ...:
            return str(self.value)
        inside = ", ".join([*parts, *["*_"] * self.is_open_ended])
        if self.cls in (list, tuple):
            return f"[{inside}]" if self.cls is list else f"({inside})"
        fields = (f"{name}={x}" for name, x in zip(self.parts, parts, strict=True) if x != "_")
        return "_" if self.cls is object else f"{self.cls.__name__}({', '.join(fields)})"


def missed(shapes: Sequence[Shape], kind: Type) -> str | None:
    """A pattern for values that no shape covers."""
    found = _missed([(shape,) for shape in shapes], [kind])
    return found[0] if found else None


def _missed(rows: list[tuple[Shape, ...]], kinds: list[Type]) -> list[str] | None:
    if not rows or any(all(shape is None for shape in row) for row in rows):
        return None if rows else ["_"] * len(kinds)
    split = [(first, row[1:]) for row in rows for first in _options(row[0])]
    longest = max(len(x.items) if isinstance(x, OfItems) else 0 for x, _ in split)
    is_tested = any(first is not None for first, _ in split)
    for kind in _kinds(kinds[0], longest) if is_tested else [_Kind(object, {})]:
        narrowed = [(*parts, *rest) for x, rest in split if (parts := _parts(x, kind)) is not None]
        found = _missed(narrowed, [*kind.parts.values(), *kinds[1:]])
        if found is not None:
            return [kind.written(found[: len(kind.parts)]), *found[len(kind.parts) :]]
    return None


def _options(shape: Shape) -> Iterator[Shape]:
    if isinstance(shape, Alternatives):
        for option in shape.options:
            yield from _options(option)
    else:
        yield shape


def _kinds(kind: Type, longest: int) -> list[_Kind]:
    if isinstance(kind, OptionalType):
        return [*_kinds(kind.present, longest), *_kinds(UNIT, longest)]
    if kind == UNIT or kind == BOOL or isinstance(kind, EnumType):
        values = (
            [*kind.cls] if isinstance(kind, EnumType) else [None] if kind == UNIT else [True, False]
        )
        return [_Kind(type(value), {}, value) for value in values]
    if (parts := tuple_parts(kind)) is not None:
        return [_Kind(tuple, {str(i): part for i, part in enumerate(parts)})]
    if isinstance(kind, ListType):
        return [
            _Kind(list, dict.fromkeys(map(str, range(n)), kind.element), ..., n > longest)
            for n in range(longest + 2)
        ]
    if isinstance(kind, RecordType) or members_of(kind):
        members = (kind,) if isinstance(kind, RecordType) else members_of(kind)
        return [_Kind(member.cls or dict, fields_of(member)) for member in members]
    return [_Kind(int, {}, "_") if kind == INT else _Kind(object, {})]


def _parts(shape: Shape, kind: _Kind) -> Sequence[Shape] | None:
    """What the shape asks of the parts of this kind of value, or None if it takes no such value."""
    anything = [None] * len(kind.parts)
    match shape:
        case None:
            return anything
        case Equal(None) if kind.cls is list:  # An empty list is munit.
            return None if kind.parts else anything
        case Equal(value):
            return anything if value is kind.value else None
        case OfClass(cls, fields) if (
            issubclass(kind.cls, cls) and fields.keys() <= kind.parts.keys()
        ):
            return [fields.get(name) for name in kind.parts]
        case OfItems(items, star) if kind.cls in (list, tuple) or is_named_tuple(kind.cls):
            if star is None:
                return items if len(items) == len(anything) and not kind.is_open_ended else None
            if len(items) <= len(anything):
                return [*items[:star], *anything[len(items) :], *items[star:]]
    return None

"""A run-time value as the displays see it: a title and a few labelled parts.

With a type, it is the Python value that it encodes (docs/encodings.md). Without one it is NUMEX's.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

from numex_dsl.builders.annotations import fields_of
from numex_dsl.core.notes import Kept, notes_of
from numex_dsl.core.short_text import CUT, atom_text, oldest_elements
from numex_dsl.core.spans import printable
from numex_dsl.core.values import (
    Cell,
    ClosureValue,
    Environment,
    KeyValue,
    QueueValue,
    RecordValue,
    RuntimeValue,
)
from numex_dsl.types.vocabulary import (
    UNKNOWN,
    DictType,
    EnumType,
    ListType,
    OptionalType,
    QueueType,
    RecordType,
    SetType,
    Type,
    UnionType,
    may_be_munit,
    slot_of,
    tuple_parts,
)

NOT_KNOWN = "?"
_ITEMS = 12  # In a sentence.
_LONGEST_TEXT = 200


class Held(NamedTuple):
    """A run-time value, with the type that says which Python value it is."""

    value: RuntimeValue
    type: Type


class Shape(NamedTuple):
    """An `atom` is only its title. A part's label is a field's name, a dict's key, or nothing."""

    kind: Literal["atom", "list", "tuple", "set", "dict", "record", "function"]
    title: str
    parts: Iterable[tuple[str | Held, Held]] = ()
    identity: object = None  # The run-time value, without what wraps it.


class Link(tuple[str, Any, Environment]):
    """A binding of an environment that also knows the binder that made it."""

    binder: object


def linked(environment: Environment, binder: object) -> Environment:
    assert environment
    link = Link(environment)
    link.binder = binder
    return link


def found_in(environment: Environment, kept: Kept) -> Held | None:
    if kept.binder is None:
        return Held(kept.constant, kept.type)
    is_global = getattr(kept.binder, "definition", None) or type(kept.binder) is str
    while environment:
        name, value, older = environment
        # A `letrec`, or a function's own name, binds a function with no `Link`.
        is_named = is_global and not isinstance(environment, Link) and name == str(kept.binder)
        if is_named or getattr(environment, "binder", None) is kept.binder:
            return Held(value.value if isinstance(value, Cell) else value, kept.type)
        environment = older
    return None


def shape_of(held: Held) -> Shape:
    value, kind = held
    if isinstance(kind, OptionalType):
        if value is None:
            return Shape("atom", "None")
        is_boxed = may_be_munit(kind.present) and isinstance(value, tuple)
        return shape_of(Held(value[0] if is_boxed else value, kind.present))
    if isinstance(kind, UnionType) and isinstance(value, RecordValue):
        for member in kind.members:
            if (record := value.field(slot_of(member))) is not None:
                return shape_of(Held(record, member))
    return (_typed(value, kind) or _untyped(value))._replace(identity=value)


def _typed(value: Any, kind: Type) -> Shape | None:
    """None if the type says nothing of this value."""
    match value, kind:
        case int(), EnumType(cls) if 0 <= value < len(cls):
            return Shape("atom", f"{cls.__name__}.{[*cls][value].name}")
        case _, ListType(_, cls) if cls is Iterator:
            return Shape("atom", "<iterator>")
        case tuple() | None, ListType(element, cls, is_indexed):
            items = _indexed(value) if is_indexed else _chained(value)
            return Shape("tuple" if cls is tuple else "list", cls.__name__, _all(items, element))
        case tuple() | None, SetType(element, cls, is_indexed):
            keys = [key for key, _ in _entries(value)] if is_indexed else [*_chained(value)]
            keys = sorted(keys) if all(type(key) is int for key in keys) else keys
            return Shape("set", cls.__name__, _all(keys, element))
        case tuple() | None, DictType(key, content, cls, _, is_indexed):
            entries = _entries(value) if is_indexed else _chained(value)
            pairs = (entry for entry in entries if isinstance(entry, tuple))
            return Shape("dict", cls.__name__, ((Held(k, key), Held(v, content)) for k, v in pairs))
        case QueueValue() | None, QueueType(element):
            return Shape("list", "Queue", _all(oldest_elements(value, 100), element))
        case True, RecordType((), cls) if cls:
            return Shape("atom", f"{cls.__name__}()")
        case RecordValue(), RecordType(_, cls) if cls:
            fields = fields_of(kind).items()
            return Shape("record", cls.__name__, [(n, Held(value.field(n), t)) for n, t in fields])
        case RecordValue(), RecordType(fields_by_name):
            return _as_dict(value.fields(), dict(fields_by_name))
        case tuple() | True, _ if (kinds := tuple_parts(kind)) is not None:
            return _tuple(value, kinds)
    return None


def _untyped(value: Any) -> Shape:
    match value:
        case None | bool():
            return Shape("atom", str(value))
        case int():
            return Shape("atom", atom_text(value))
        case ClosureValue():
            return _function(value)
        case RecordValue() | KeyValue():
            return _as_dict(value.fields() if isinstance(value, RecordValue) else [value], {})
        case QueueValue():
            return Shape("list", "Queue", _all(oldest_elements(value, 100), UNKNOWN))
    end = value
    for _ in range(100):
        end = end[1] if isinstance(end, tuple) else end
    if end is None or isinstance(end, tuple):
        return Shape("list", "list", _all(_chained(value), UNKNOWN))
    return Shape("tuple", "tuple", _all(value, UNKNOWN))


def _function(closure: ClosureValue) -> Shape:
    defines = notes_of(closure.function).defines
    if defines is None:
        return Shape("function", "function")
    found = ((name, found_in(closure.environment, kept)) for name, kept in defines.captures)
    return Shape("function", f"function {defines.name}", [(n, x) for n, x in found if x])


def _as_dict(keys: Iterable[KeyValue], kinds: dict[str, Type]) -> Shape:
    parts = ((repr(key.name), Held(key.value, kinds.get(key.name, UNKNOWN))) for key in keys)
    return Shape("dict", "dict", parts)


def _tuple(value: Any, kinds: tuple[Type, ...]) -> Shape | None:
    items = []
    for _ in kinds[:-1] or kinds:
        if not isinstance(value, tuple):
            return None
        item, value = value
        items.append(item)
    return Shape(
        "tuple", "tuple", [("", Held(*x)) for x in zip([*items, value], kinds, strict=False)]
    )


def _all(items: Iterable[RuntimeValue], kind: Type) -> Iterator[tuple[str, Held]]:
    return (("", Held(item, kind)) for item in items)


def _chained(value: Any) -> Iterator[RuntimeValue]:
    while isinstance(value, tuple):
        item, value = value
        yield item


def _indexed(value: Any) -> Iterator[RuntimeValue]:
    size, root = value or (0, None)
    for index in range(size):
        tree: Any = root
        while index:
            tree, index = tree[1][1 - index % 2], (index - 1) // 2
        yield tree[0]


def _entries(table: Any) -> list[tuple[RuntimeValue, RuntimeValue]]:
    """In the order in which their keys arrived."""
    numbered, trees = [], [table and table[1][1]]
    for tree in trees:
        if tree:
            numbered.append(tree[0])
            trees += tree[1]
    return [entry for _, entry in sorted(numbered, key=lambda each: each[0])]


def python_text(held: Held | None, most: int = _ITEMS, longest: int = _LONGEST_TEXT) -> str:
    """As `repr` writes it, but cut short."""
    if held is None:
        return NOT_KNOWN
    kind, title, parts, _ = shape_of(held)
    if kind in ("atom", "function"):
        return printable(title if kind == "atom" else f"<{title}>")
    texts: list[str] = []
    for label, part in parts:
        longest_part = longest - sum(map(len, texts)) - len(title) - 2
        if len(texts) == most or longest_part < 0:
            texts.append(CUT)
            break
        key = label if isinstance(label, str) else python_text(label, most, longest_part)
        before = f"{key}=" if kind == "record" else f"{key}: " if key else ""
        texts.append(before + python_text(part, most, longest_part))
    inside = ", ".join(texts) + "," * (kind == "tuple" and len(texts) == 1)
    if kind == "record" or (kind == "set" and not texts):
        return printable(f"{title}({inside})")
    opening, closing = "[]" if kind == "list" else "()" if kind == "tuple" else "{}"
    written = opening + inside + closing
    return (
        written
        if title == kind
        else f"<range {written}>"
        if title == "range"
        else f"{title}({written})"
    )

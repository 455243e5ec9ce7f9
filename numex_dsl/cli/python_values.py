"""Prints what `evaluate` gives. Python's `repr` fails on deep values and on long integers."""

from dataclasses import fields, is_dataclass

from numex_dsl.builders.surface import Queue
from numex_dsl.core.errors import error
from numex_dsl.core.integers import integer_text
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import MAX_NODES
from numex_dsl.core.unwinding import Recursion, unwind

_BRACKETS: dict[type, tuple[str, str]] = {
    list: ("[", "]"),
    tuple: ("(", ")"),
    dict: ("{", "}"),
    Queue: ("Queue([", "])"),
}


def python_text(value: object, span: Span) -> str:
    if unwind(_size(value, {})) > MAX_NODES:
        raise error("limit", "the value is too large to print", span)
    pieces: list[str] = []
    unwind(_write(value, pieces))
    return "".join(pieces)


def _field_names(value: object) -> list[str] | None:
    """Those of a dataclass or a named tuple, unless its class has a `__repr__` of the user's."""
    show = type(value).__repr__
    if is_dataclass(value) and hasattr(show, "__wrapped__"):
        return [field.name for field in fields(value) if field.repr]
    if isinstance(value, tuple) and getattr(show, "__module__", None) == "collections":
        return list(getattr(value, "_fields", ()))
    return None


def _brackets(value: object) -> tuple[str, str] | None:
    if type(value) is int or type(value) in _BRACKETS:
        return _BRACKETS.get(type(value))
    return None if _field_names(value) is None else (f"{type(value).__name__}(", ")")


def _parts(value: object) -> list[tuple[str, object]]:
    """Each part, after its label."""
    if (names := _field_names(value)) is not None:
        return [(f"{name}=", getattr(value, name)) for name in names]
    if isinstance(value, dict):
        return [(f"{name!r}: ", part) for name, part in value.items()]
    return [("", part) for part in value] if isinstance(value, list | tuple | Queue) else []


def _size(value: object, known: dict[int, int]) -> Recursion[int]:
    if id(value) not in known:
        size = 1
        for _, part in _parts(value):
            size += (yield _size(part, known)) if _brackets(part) else 1
        known[id(value)] = min(size, MAX_NODES + 1)
    return known[id(value)]


def _write(value: object, pieces: list[str]) -> Recursion[None]:
    if not (brackets := _brackets(value)):
        pieces.append(integer_text(value) if type(value) is int else repr(value))
        return
    opening, closing = brackets
    pieces.append(opening)
    for position, (label, part) in enumerate(_parts(value)):
        pieces.append(", " + label if position else label)
        yield _write(part, pieces)
    pieces.append(",)" if type(value) is tuple and len(value) == 1 else closing)

"""Checks on the Python values that a decorated function is called with."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from numex_dsl.builders.places import unsupported
from numex_dsl.core.packed import are_scalars
from numex_dsl.core.remarks import warn_once
from numex_dsl.python.definitions import Definition
from numex_dsl.python.find.signatures import signature_of

_CHANGEABLE = (list, dict, set, deque)


def changeable_parts(value: object) -> Iterator[object]:
    """Every list, dict and set in the value, as often as it is there."""
    pending, seen = [value], set[int]()
    while pending:
        part = pending.pop()
        if isinstance(part, _CHANGEABLE):
            yield part
            if id(part) in seen:
                continue
            seen.add(id(part))
        items: list[Any] = [*_items(part)]
        if {*map(type, items)} == {tuple}:  # A long list of pairs is looked through in one go.
            items = [*chain.from_iterable(items)]
        if are_scalars(items):
            continue
        if {*map(type, items)} == {list} and are_scalars(chain.from_iterable(items)):
            yield from items  # So are the rows of a table.
        else:
            pending += items


def _items(value: object) -> Iterable[object]:
    if isinstance(value, dict):
        return value.values()
    return value if isinstance(value, (*_CHANGEABLE, tuple)) else ()


def has_repeats(value: object) -> bool:
    parts = [*changeable_parts(value)]
    return len({*map(id, parts)}) < len(parts)


def require_separate(
    definition: Definition, changed: Sequence[tuple[str, int]], given: Mapping[str, object]
) -> None:
    """`changed` has each parameter that the function changes, and how deep inside it."""
    if not changed:
        return
    counts = Counter(map(id, changeable_parts((*given.values(),))))
    for name, depth in changed:
        level = [given[name]]
        for _ in range(depth):
            level = [item for part in level for item in _items(part)]
        if any(counts[id(part)] > 1 for part in level):
            raise unsupported(
                f"{definition.label} changes a part of {name} that is in its arguments twice",
                "pass separate lists, as in [[0] * n for _ in range(m)]",
            )
        default = definition.signature.parameters[name].default
        if given[name] is default and isinstance(default, _CHANGEABLE):
            warn_once(
                f"{definition.label} changes the default value of {name}. Python keeps that change "
                f"for the next call, and NUMEX does not. Write {name}=None, and make it inside.",
                definition.span,
            )


def usual_count(function: Callable[..., object]) -> int | None:
    """How many arguments the function needs, if Python knows."""
    with suppress(ValueError, TypeError):
        parameters = signature_of(function).parameters.values()
        return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)
    return None

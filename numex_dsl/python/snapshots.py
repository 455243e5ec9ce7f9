"""A function keeps a copy of each list that it captures, and notices when the list changes."""

from itertools import chain
from operator import is_
from typing import Any

from numex_dsl.core.remarks import warn_once
from numex_dsl.core.spans import Span

_CONTAINERS = (list, tuple, dict, set)
_DEEPEST = 50  # Below this, parts are shared and not copied.


class Snapshot:
    def __init__(self, original: object, name: str, span: Span | None) -> None:
        self.original, self.name, self.span = original, name, span
        self.copy = _copied(original, {}, _DEEPEST)

    def warn_if_changed(self) -> None:
        if not _is_same(self.original, self.copy, set()):
            warn_once(
                f"{self.name} has changed since this function read it, and the function still "
                f"sees the old {type(self.original).__name__}. Fill it before the function is "
                "decorated, or pass it as an argument.",
                self.span,
            )


def _copied(value: Any, copies: dict[int, object], depth: int) -> object:
    if type(value) not in _CONTAINERS or depth == 0:
        return value
    if id(value) not in copies:
        copies[id(value)] = value  # A list that holds itself is refused when it is lifted.
        items = [*(value.values() if type(value) is dict else value)]
        if _may_change(items):
            items = [_copied(item, copies, depth - 1) for item in items]
        is_dict = type(value) is dict
        copies[id(value)] = dict(zip(value, items, strict=True)) if is_dict else type(value)(items)
    return copies[id(value)]


def _may_change(items: list[Any]) -> bool:
    """A tuple of numbers cannot change. It is shared, so that comparing it takes no time."""
    if (classes := {*map(type, items)}) == {tuple}:
        classes = {*map(type, chain.from_iterable(items))}
    return not classes.isdisjoint(_CONTAINERS)


def _have_same_cells(ours: Any, theirs: Any) -> bool:
    """Whether they are tables with the very same objects in their rows."""
    return (
        {*map(type, ours)} == {list} == {*map(type, theirs)}
        and [*map(len, ours)] == [*map(len, theirs)]
        and all(map(is_, chain.from_iterable(ours), chain.from_iterable(theirs)))
    )


def _is_same(a: Any, b: Any, compared: set[tuple[int, int]]) -> bool:
    if a is b or (id(a), id(b)) in compared:
        return True
    if type(a) is not type(b) or type(a) not in _CONTAINERS:
        return type(a) is type(b) is int and a == b
    if type(a) is set or len(a) != len(b):
        return type(a) is set and a == b
    compared.add((id(a), id(b)))
    ours, theirs = ([*x, *x.values()] if type(x) is dict else x for x in (a, b))
    if all(map(is_, ours, theirs)) or _have_same_cells(ours, theirs):
        return True
    return all(_is_same(x, y, compared) for x, y in zip(ours, theirs, strict=True))

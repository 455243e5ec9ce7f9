"""An indexed list as `(size, ListVersion)`. The empty one is `(0, None)`, as on the machine."""

from __future__ import annotations

from typing import Any

from numex_dsl.core.packed import chained
from numex_dsl.core.values import Chain, RuntimeValue
from numex_dsl.engine.quick.bits import number
from numex_dsl.engine.quick.chains import require_shallow, unchained
from numex_dsl.engine.quick.versions import ABSENT, Version
from numex_dsl.engine.stand_ins import Pair

Indexed = tuple[int, Any]
EMPTY = (0, None)


class ListVersion(Version):
    """The elements are `items[start:]`. The room before them makes changes at the front cheap."""

    __slots__ = ("start",)
    start: int

    @staticmethod
    def swap(items: list[Any], place: int, value: Any) -> Any:
        if value is ABSENT:
            return items.pop()
        if place == len(items):
            items.append(value)
            return ABSENT
        was, items[place] = items[place], value
        return was

    def copied(self) -> ListVersion:
        return _new(self.contents()[self.start :])

    def build_pair(self) -> Pair:
        tree: Pair = _braun_tree(self.contents()[self.start :])
        return tree


def _new(items: list[Any], start: int = 0) -> ListVersion:
    version = ListVersion()
    version.start_with(items)
    version.start = start
    return version


def _braun_tree(items: list[Any]) -> RuntimeValue:
    return (items[0], (_braun_tree(items[1::2]), _braun_tree(items[2::2]))) if items else None


def _changed(old: ListVersion, index: int, value: RuntimeValue) -> ListVersion:
    """The next version, which has the value at that index. The index may be one past the end."""
    old = old.changeable()
    new = ListVersion()
    new.items, new.start, new.fuel, new.owner = old.items, old.start, old.fuel - 1, old.owner
    old.place = old.start + index
    old.value = old.swap(old.items, old.place, value)
    old.items, old.neighbour = None, new
    return new


def item_at(a: Indexed, i: int) -> RuntimeValue:
    version = a[1]
    if type(i) is not int or i < 0:
        raise IndexError
    return version.contents()[version.start + i]


# The next three are `_changed` written out, since a call would add half to their time.


def with_item(a: Indexed, i: int, x: RuntimeValue) -> Indexed:
    size, old = a
    if type(i) is not int or not 0 <= i < size:
        raise IndexError
    if old.items is None or old.fuel <= 0 or not old.owner.is_running:
        old = old.changeable()
    new = ListVersion()
    new.items = items = old.items
    new.start = old.start
    new.fuel = old.fuel - 1
    new.owner = old.owner
    old.place = place = old.start + i
    old.value = items[place]
    old.items = None
    old.neighbour = new
    items[place] = x
    return size, new


def with_last(a: Indexed, x: RuntimeValue) -> Indexed:
    size, old = a
    if old is None and _is_empty(a):
        return 1, _new([x])
    if old.items is None or old.fuel <= 0 or not old.owner.is_running:
        old = old.changeable()
    new = ListVersion()
    new.items = items = old.items
    new.start = old.start
    new.fuel = old.fuel - 1
    new.owner = old.owner
    old.place = old.start + size
    old.value = ABSENT
    old.items = None
    old.neighbour = new
    items.append(x)
    return size + 1, new


def without_last(a: Indexed) -> Indexed:
    size, old = a
    if size == 1 and type(old) is ListVersion:
        return EMPTY
    if old.items is None or old.fuel <= 0 or not old.owner.is_running:
        old = old.changeable()
    new = ListVersion()
    new.items = items = old.items
    new.start = old.start
    new.fuel = old.fuel - 1
    new.owner = old.owner
    old.place = old.start + size - 1
    old.value = items.pop()
    old.items = None
    old.neighbour = new
    return size - 1, new


def with_first(a: Indexed, x: RuntimeValue) -> Indexed:
    size, old = a
    if old is None and _is_empty(a):
        return 1, _new([x])
    old = old.changeable()
    if old.start == 0:
        room = size // 2 + 1
        old = _new([None] * room + old.items, room)
    new = _changed(old, -1, x)
    new.start -= 1
    return size + 1, new


def without_first(a: Indexed) -> Indexed:
    size, old = a
    if size == 1 and type(old) is ListVersion:
        return EMPTY
    new = _changed(old, 0, None)  # Which lets go of the element.
    new.start += 1
    return size - 1, new


def _is_empty(a: Indexed) -> bool:
    return type(a[0]) is int and a == EMPTY


def indexed(xs: Chain) -> Indexed:
    if xs is None:
        return EMPTY
    version = ListVersion()
    version.start_from(xs, unchained)
    version.start = 0
    return len(version.items), version


def with_all(a: Indexed, xs: Chain) -> Indexed:
    if _is_empty(a):
        return indexed(xs)
    for x in unchained(xs):
        a = with_last(a, x)
    return a


def elements(a: Indexed) -> Chain:
    version = a[1]
    if version is None and _is_empty(a):
        return None
    return chained(version.contents()[version.start :])


def picked(a: Indexed, start: int, stop: int, step: int) -> Chain:
    indexes = range(number(start), number(stop), number(step))
    if not indexes:
        return None
    if min(start, indexes[-1]) < 0:
        raise IndexError
    require_shallow(len(indexes))
    version = a[1]
    items, offset = version.contents(), version.start
    return chained([items[offset + i] for i in indexes])


def filled(n: int, x: RuntimeValue) -> Indexed:
    if type(n) is not int:
        raise TypeError
    try:
        return (n, _new([x] * n)) if n > 0 else EMPTY
    except OverflowError:  # The definition would take long to fill the memory.
        raise MemoryError from None


METHODS = (
    item_at,
    with_item,
    with_last,
    without_last,
    with_first,
    without_first,
    indexed,
    with_all,
    elements,
    picked,
    filled,
)

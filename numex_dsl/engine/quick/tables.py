"""A table as `(size, TableVersion)`. Keys are found by their hash, so `less` is not called."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cmp_to_key
from operator import itemgetter
from typing import Any

from numex_dsl.core.packed import chained
from numex_dsl.core.values import Chain, RecordValue, RuntimeValue
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.process import with_room_for_calls
from numex_dsl.engine.quick.chains import require_shallow, unchained
from numex_dsl.engine.quick.versions import ABSENT, Version
from numex_dsl.engine.stand_ins import Pair, as_pair
from numex_dsl.engine.trampoline import settle

Table = tuple[int, Any]
Entry = tuple[int, RuntimeValue, RuntimeValue]  # Its number, its key and its value.


class TableVersion(Version):
    """The items are a dict from `hashable(key)` to an `Entry`, in no useful order."""

    __slots__ = ("insertions", "less")
    insertions: int
    less: Any

    @staticmethod
    def swap(items: dict[Hashable, Entry], place: Hashable, value: Entry) -> Any:
        if value is ABSENT:
            return items.pop(place)
        was, items[place] = items.get(place, ABSENT), value
        return was

    def copied(self) -> TableVersion:
        return _new(self.less, dict(self.contents()), self.insertions)

    def build_pair(self) -> Pair:
        def order(a: Entry, b: Entry) -> int:
            return -1 if settle(settle(self.less(a[1]))(b[1])) else 1

        found = list(self.contents().values())
        with_room_for_calls(Limits.depth, lambda: found.sort(key=cmp_to_key(order)))
        return self.insertions, _treap(found)


def _new(less: RuntimeValue, items: dict[Hashable, Entry], insertions: int) -> TableVersion:
    version = TableVersion()
    version.start_with(items)
    version.less, version.insertions = less, insertions
    return version


def _priority(entry: Entry) -> int:
    """As `priority` in `library/tables.py`."""
    return ((entry[0] + 1) * 1327217885) ** 2 % 2147483647


def _treap(by_key: list[Entry]) -> RuntimeValue:
    if not by_key:
        return None
    top = max(range(len(by_key)), key=lambda i: _priority(by_key[i]))
    number, key, value = by_key[top]
    return (number, (key, value)), (_treap(by_key[:top]), _treap(by_key[top + 1 :]))


def hashable(key: RuntimeValue) -> Hashable:
    """Equal just for equal keys. It is flat, since Python recurses to hash a nested tuple."""
    if type(key) is tuple and type(key[0]) is int and type(key[1]) is int:
        return key
    parts: list[Hashable] = []
    pending = [key]
    while pending:
        part = pending.pop()
        if type(part) is int or part is None:
            parts.append(part)
        elif type(part) is bool:
            parts.append("true" if part else "false")  # Python has it that True == 1.
        elif type(part) is RecordValue:
            # No program can see a hidden field, or the order of the fields.
            names = sorted({field.name for field in part.fields()})
            parts.append(tuple(names))
            pending += [part.field(name) for name in names]
        else:
            first, second = as_pair(part)  # A queue or a function is left to the definition.
            parts.append("pair")
            pending += second, first
    return tuple(parts)


def look_up(less: RuntimeValue, t: Table, key: RuntimeValue) -> Chain:
    version = t[1]
    items = version.items or version.contents()
    entry = items.get(key if type(key) is int else hashable(key))
    return None if entry is None else (entry[2], None)


def with_entry(less: RuntimeValue, t: Table, key: RuntimeValue, value: RuntimeValue) -> Table:
    place = key if type(key) is int else hashable(key)
    size, old = t
    if old.items is None or old.fuel <= 0 or not old.owner.is_running:
        old = old.changeable()
    items, insertions = old.items, old.insertions
    was = items.get(place, ABSENT)
    if was is ABSENT:
        items[place] = insertions, key, value
        return size + 1, _following(old, place, was, insertions + 1)
    items[place] = was[0], was[1], value
    return size, _following(old, place, was, insertions)


def without_entry(less: RuntimeValue, t: Table, key: RuntimeValue) -> Table:
    place = key if type(key) is int else hashable(key)
    size, old = t
    insertions = old.insertions
    if place not in old.contents():
        return t
    old = old.changeable()
    return size - 1, _following(old, place, old.items.pop(place), insertions)


def _following(old: TableVersion, place: Hashable, was: Entry, insertions: int) -> TableVersion:
    """The version that takes over the items, once they have been changed at that place."""
    new = TableVersion()
    new.items = old.items
    new.fuel = old.fuel - 1
    new.owner = old.owner
    new.less = old.less
    new.insertions = insertions
    old.items = None
    old.neighbour = new
    old.place = place
    old.value = was
    return new


def table(less: RuntimeValue, entries: Chain) -> Table:
    return _from_chain(less, entries, _dict_items)


def set_of(less: RuntimeValue, xs: Chain) -> Table:
    return _from_chain(less, xs, _set_items)


def _from_chain(less: RuntimeValue, chain: Chain, build: Callable[[Chain], Any]) -> Table:
    version = TableVersion()
    version.start_from(chain, build)
    version.less, version.insertions = less, len(version.items)
    return version.insertions, version


def _dict_items(entries: Chain) -> dict[Hashable, Entry]:
    items: dict[Hashable, Entry] = {}
    while entries is not None:
        (key, value), entries = entries
        place = key if type(key) is int else hashable(key)
        was = items.get(place)
        items[place] = (was[0], was[1], value) if was else (len(items), key, value)
    return items


def _set_items(xs: Chain) -> dict[Hashable, Entry]:
    members = unchained(xs)
    require_shallow(len(members))
    items: dict[Hashable, Entry] = {}
    for key in members:
        place = key if type(key) is int else hashable(key)
        if place not in items:
            items[place] = len(items), key, None
    return items


def _in_order(t: Table) -> list[Entry]:
    return sorted(t[1].contents().values(), key=itemgetter(0))


def entries(t: Table) -> Chain:
    return chained([entry[1:] for entry in _in_order(t)])


def keys(t: Table) -> Chain:
    found = _in_order(t)
    require_shallow(len(found))
    return chained([entry[1] for entry in found])


def insertions(t: Table) -> int:
    version: TableVersion = t[1]
    return version.insertions


METHODS = (look_up, with_entry, without_entry, table, set_of, entries, keys, insertions)

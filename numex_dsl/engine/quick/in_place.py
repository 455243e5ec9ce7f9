"""Changes that keep no old version. `ir/in_place.py` finds the calls that may use them.

Each gives what the method of the same name gives. A version without fuel is left to that method,
since its pair may have been built, and must stay true.
"""

from numex_dsl.core.values import Chain, RuntimeValue
from numex_dsl.engine.quick import indexed, tables
from numex_dsl.engine.quick.chains import unchained
from numex_dsl.engine.quick.indexed import EMPTY, Indexed, ListVersion
from numex_dsl.engine.quick.tables import Table, hashable

_LEAST_WASTE = 32


def with_item(a: Indexed, i: int, x: RuntimeValue) -> Indexed:
    version = a[1]
    if type(i) is not int or i < 0 or version.fuel <= 0:
        return indexed.with_item(a, i, x)
    version.items[version.start + i] = x
    return a


def with_last(a: Indexed, x: RuntimeValue) -> Indexed:
    size, version = a
    if version is None or version.fuel <= 0:
        return indexed.with_last(a, x)
    version.items.append(x)
    return size + 1, version


def with_all(a: Indexed, xs: Chain) -> Indexed:
    size, version = a
    if version is None or version.fuel <= 0:
        return indexed.with_all(a, xs)
    more = unchained(xs)
    version.items.extend(more)
    return size + len(more), version


def without_last(a: Indexed) -> Indexed:
    size, version = a
    if type(version) is not ListVersion or version.fuel <= 0:
        return indexed.without_last(a)
    version.items.pop()
    return (size - 1, version) if size > 1 else EMPTY


def with_first(a: Indexed, x: RuntimeValue) -> Indexed:
    size, version = a
    if version is None or version.fuel <= 0:
        return indexed.with_first(a, x)
    if version.start == 0:
        version.start = size // 2 + 1
        version.items[:0] = [None] * version.start
    version.start -= 1
    version.items[version.start] = x
    return size + 1, version


def without_first(a: Indexed) -> Indexed:
    size, version = a
    if type(version) is not ListVersion or version.fuel <= 0:
        return indexed.without_first(a)
    version.items[version.start] = None  # Which lets go of the element.
    version.start += 1
    if version.start > size + _LEAST_WASTE:
        del version.items[: version.start]
        version.start = 0
    return (size - 1, version) if size > 1 else EMPTY


def with_entry(less: RuntimeValue, t: Table, key: RuntimeValue, value: RuntimeValue) -> Table:
    version = t[1]
    if version.fuel <= 0:
        return tables.with_entry(less, t, key, value)
    place = key if type(key) is int else hashable(key)
    was = version.items.get(place)
    if was:
        version.items[place] = was[0], was[1], value
        return t
    version.items[place] = version.insertions, key, value
    version.insertions += 1
    return t[0] + 1, version


def without_entry(less: RuntimeValue, t: Table, key: RuntimeValue) -> Table:
    version = t[1]
    if version.fuel <= 0:
        return tables.without_entry(less, t, key)
    was = version.items.pop(key if type(key) is int else hashable(key), None)
    return (t[0] - 1, version) if was else t


METHODS = (
    with_item,
    with_last,
    with_all,
    without_last,
    with_first,
    without_first,
    with_entry,
    without_entry,
)

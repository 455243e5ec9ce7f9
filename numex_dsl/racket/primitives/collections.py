"""Sets, hash tables, vectors, boxes and mutable pairs."""

from collections.abc import Iterable
from typing import Any

from numex_dsl.racket.code import Task
from numex_dsl.racket.containers import Box, MutablePair, Table, Vector
from numex_dsl.racket.data import VOID, Pair, Procedure, as_key, make_list, members
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.primitives.lists import ABSENT, built, repeated
from numex_dsl.racket.primitives.table import primitive, register


def _unordered(call: Call, items: Iterable[object]) -> object:
    made = make_list(items)
    if made is not None and made.cdr is not None:
        call.interpreter.unordered = made
    return made


def _set(call: Call, value: object) -> frozenset[object]:
    if value is None or isinstance(value, Pair) and value.is_list:
        raise call.cannot("on a list")  # Racket takes a list for a set.
    found = call.expect(value, frozenset, "a set")
    call.spend(len(found) // 16)
    return found


@primitive("list->set")
def _to_set(call: Call, xs: object) -> frozenset[object]:
    if not isinstance(xs, Pair | None):
        raise call.cannot("on what is no list")  # Racket takes more than it promises to.
    return frozenset(map(as_key, call.elements(xs)))


@primitive("set-member?")
def _is_member(call: Call, among: object, value: object) -> bool:
    if isinstance(among, Pair | None):
        return as_key(value) in map(as_key, call.elements(among))
    return as_key(value) in _set(call, among)


@primitive("set-map set-for-each")
def _each_member(call: Call, among: object, function: object) -> Task:
    results = []
    for member in members(_set(call, among)):
        results.append((yield call.apply(function, member)))
    return _unordered(call, results) if call.name == "set-map" else VOID


def _table(call: Call, value: object) -> Table:
    return call.expect(value, Table, "a hash table")


def _changeable(call: Call, value: object) -> Table:
    """The table itself for a function whose name ends in !, and otherwise a copy."""
    table = _table(call, value)
    if table.is_mutable != call.name.endswith("!"):
        raise call.wrong(f"a table made by {'hash' if table.is_mutable else 'make-hash'}", value)
    if table.is_mutable:
        return table
    call.spend(len(table.entries) // 16)
    return Table(dict(table.entries), is_mutable=False)


@primitive("hash")
def _hash(call: Call, *parts: object) -> Table:
    if len(parts) % 2:
        raise call.wrong("a value for each key", parts[-1])
    return Table(dict(zip(map(as_key, parts[::2]), parts[1::2], strict=True)), is_mutable=False)


@primitive("make-hash make-immutable-hash")
def _make_hash(call: Call, entries: object = None) -> Table:
    pairs = [call.expect(pair, Pair, "a list of pairs") for pair in call.elements(entries)]
    return Table({as_key(pair.car): pair.cdr for pair in pairs}, call.name == "make-hash")


@primitive("hash-ref")
def _look_up(call: Call, table: object, key: object, default: object = ABSENT) -> Task:
    if (found := _table(call, table).entries.get(as_key(key), ABSENT)) is not ABSENT:
        return found
    if default is ABSENT:
        raise call.wrong("a key that the table has", key)
    return (yield call.apply(default)) if isinstance(default, Procedure) else default


@primitive("hash-set hash-set!")
def _put(call: Call, table: object, key: object, value: object) -> object:
    changed = _changeable(call, table)
    changed.entries[as_key(key)] = value
    return VOID if changed.is_mutable else changed


@primitive("hash-remove hash-remove!")
def _remove(call: Call, table: object, key: object) -> object:
    changed = _changeable(call, table)
    changed.entries.pop(as_key(key), None)
    return VOID if changed.is_mutable else changed


@primitive("hash-update hash-update!")
def _update(
    call: Call, table: object, key: object, change: object, default: object = ABSENT
) -> Task:
    _changeable(call, table)
    old = yield _look_up(call, table, key, default)
    return _put(call, table, key, (yield call.apply(change, old)))


@primitive("hash-map hash-for-each")
def _each_entry(call: Call, table: object, function: object) -> Task:
    results = []
    call.function(function, 2)
    for key, value in _table(call, table).items():
        results.append((yield call.apply(function, key, value)))
    return _unordered(call, results) if call.name == "hash-map" else VOID


def _vector(call: Call, value: object) -> list[Any]:
    return call.expect(value, Vector, "a vector").values


@primitive("vector-set!")
def _set_element(call: Call, vector: object, position: object, value: object) -> object:
    cells = call.expect(vector, Vector, "a vector")
    if not cells.is_mutable:
        raise call.wrong("a vector that is no constant", vector)
    cells.put(call.natural(position, len(cells.values)), value)
    return VOID


@primitive("build-vector")
def _build_vector(call: Call, count: object, function: object) -> Task:
    return Vector(call.elements((yield built(call, count, function))))


@primitive("set-box! set-mcar! set-mcdr!")
def _set_cell(call: Call, holder: object, value: object) -> object:
    _cells(call, holder).put(call.name == "set-mcdr!", value)
    return VOID


def _cells(call: Call, holder: object) -> Box | MutablePair:
    if "box" in call.name:
        return call.expect(holder, Box, "a box")
    return call.expect(holder, MutablePair, "a pair made by mcons")


register(
    {
        "set": lambda _, *items: frozenset(map(as_key, items)),
        "set->list": lambda call, s: _unordered(call, members(_set(call, s))),
        "set?": lambda _, value: isinstance(value, frozenset),
        "set-count": lambda call, s: len(_set(call, s)),
        "set-empty?": lambda call, s: not _set(call, s),
        "set=?": lambda call, a, b: _set(call, a) == _set(call, b),
        "subset?": lambda call, a, b: _set(call, a) <= _set(call, b),
        "proper-subset?": lambda call, a, b: _set(call, a) < _set(call, b),
        "set-add": lambda call, s, x: _set(call, s) | {as_key(x)},
        "set-remove": lambda call, s, x: _set(call, s) - {as_key(x)},
        "set-union": lambda call, s, *more: _set(call, s).union(*(_set(call, t) for t in more)),
        "set-intersect": lambda call, s, *more: _set(call, s).intersection(
            *(_set(call, t) for t in more)
        ),
        "set-subtract": lambda call, s, *more: _set(call, s).difference(
            *(_set(call, t) for t in more)
        ),
        "hash?": lambda _, value: isinstance(value, Table),
        "hash-count": lambda call, table: len(_table(call, table).entries),
        "hash-empty?": lambda call, table: not _table(call, table).entries,
        "hash-has-key?": lambda call, table, key: as_key(key) in _table(call, table).entries,
        "hash-keys": lambda call, t: _unordered(call, (key for key, _ in _table(call, t).items())),
        "hash-values": lambda call, t: _unordered(call, (x for _, x in _table(call, t).items())),
        "hash->list": lambda call, t: _unordered(call, (Pair(*x) for x in _table(call, t).items())),
        "vector": lambda _, *items: Vector(list(items)),
        "make-vector": lambda call, n, x=0: Vector(call.elements(repeated(call, n, x))),
        "list->vector": lambda call, xs: Vector(call.elements(xs)),
        "vector->list": lambda call, v: call.spend(len(_vector(call, v))) or make_list(v.values),
        "vector?": lambda _, value: isinstance(value, Vector),
        "vector-length": lambda call, v: len(_vector(call, v)),
        "vector-ref": lambda call, v, i: _vector(call, v)[call.natural(i, len(v.values))],
        "box": lambda _, value: Box([value]),
        "box?": lambda _, value: isinstance(value, Box),
        "mcons": lambda _, car, cdr: MutablePair([car, cdr]),
        "mpair?": lambda _, value: isinstance(value, MutablePair),
        "unbox mcar mcdr": lambda call, holder: _cells(call, holder).values[call.name == "mcdr"],
    }
)

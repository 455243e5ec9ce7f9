"""What a `for` loop can walk through."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from numex_dsl.racket.containers import Table, Values, Vector
from numex_dsl.racket.data import Character, Pair, make_list, members
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.primitives.lists import ABSENT
from numex_dsl.racket.primitives.numbers import add, number
from numex_dsl.racket.primitives.table import primitive, register


@dataclass(eq=False, repr=False)
class _Sequence:
    start: Callable[[], Iterable[object]]

    def __repr__(self) -> str:
        return "#<sequence>"


def iterate(call: Call, value: object) -> Iterator[object]:
    if isinstance(value, _Sequence):
        return iter(value.start())
    if isinstance(value, Vector):
        return iter(value.values)
    if isinstance(value, str):
        return map(Character, value)
    if isinstance(value, frozenset):
        return iter(members(value))
    if isinstance(value, Table):
        return map(Values, value.items())
    if type(value) is int and value >= 0:
        return iter(range(value))
    if value is None or isinstance(value, Pair):
        return iter(call.elements(value))
    raise call.wrong("a sequence, such as a list", value)


@primitive("in-range")
def _in_range(call: Call, first: Any, end: Any = ABSENT, step: Any = 1) -> _Sequence:
    start, end = (0, first) if end is ABSENT else (first, end)
    for bound in (start, end, step):
        number(call, bound)

    def numbers() -> Iterator[object]:
        n = start
        while not (n >= end if step >= 0 else n <= end):
            yield n
            call.spend(1)
            n = add(call, n, step)

    return _Sequence(numbers)


@primitive("range")
def _range(call: Call, first: object, end: object = ABSENT, step: object = 1) -> object:
    return make_list(_in_range(call, first, end, step).start())


@primitive("in-naturals")
def _in_naturals(call: Call, start: object = 0) -> _Sequence:
    first = call.natural(start)
    return _Sequence(lambda: itertools.count(first))


@primitive("in-list in-vector in-string in-set in-hash")
def _in(call: Call, value: object) -> _Sequence:
    kinds = {"in-vector": Vector, "in-string": str, "in-set": frozenset, "in-hash": Table}
    if call.name in kinds and not (call.name == "in-set" and isinstance(value, Pair | None)):
        call.expect(value, kinds[call.name], f"a {call.name[3:]}")
    else:
        call.elements(value)
    return _Sequence(lambda: iterate(call, value))


@primitive("in-hash-keys in-hash-values")
def _in_table(call: Call, value: object) -> _Sequence:
    table = call.expect(value, Table, "a hash table")
    return _Sequence(lambda: (item[call.name == "in-hash-values"] for item in table.items()))


register({"in-value": lambda _, value: _Sequence(lambda: [value])})

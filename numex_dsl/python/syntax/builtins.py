"""What Python's built-in functions mean on NUMEX values."""

from __future__ import annotations

import builtins
import dataclasses
from collections.abc import Callable
from typing import Any

from numex_dsl.builders import operations, sequences, structures
from numex_dsl.builders.agreement import present
from numex_dsl.builders.annotations import fields_of
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.calls import call
from numex_dsl.builders.lifting import expect, lift, wrong_type
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.terms import Term
from numex_dsl.library import prelude as support
from numex_dsl.python.syntax.iteration import Range, materialised
from numex_dsl.types.vocabulary import BOOL, INT, ListType, RecordType


def _items(source: object, user: str) -> Term:
    return sequences.as_list(materialised(source), user)


def _range(first: object, stop: object = None, step: object = 1, /) -> Range:
    return Range(0, first, 1) if stop is None else Range(first, stop, step)


def _sum(source: object, /, start: object = None) -> Term:
    items = _items(source, "sum")
    total = call(support.count_true if items.type == ListType(BOOL) else support.sum, items)
    return total if start is None else operations.binary("+", total, start)


def _extreme(user: str) -> Callable[..., Term]:
    def extreme(*values: object, key: object = None) -> Term:
        return sequences.extreme(
            user, [_items(values[0], user)] if len(values) == 1 else values, key
        )

    return extreme


def _int(value: object, /) -> Term:
    term = lift(value)
    return operations.choose(term, 1, 0) if term.type == BOOL else expect(term, INT, "int")


def _divmod(a: object, b: object, /) -> Term:
    return operations.both_shared(
        lift(a), lift(b), lambda a, b: lift(tuple(operations.binary(s, a, b) for s in ("//", "%")))
    )


def _replace(value: object, /, **changes: object) -> Term:
    record = lift(value)
    kind = present(record.type)
    if not (isinstance(kind, RecordType) and kind.cls):
        raise wrong_type("replace", "a Record", kind)
    cls = kind.cls
    for name in changes.keys() - fields_of(kind).keys():
        raise mismatch(f"{kind} has no field {name}")

    def changed(old: Term) -> Term:
        fields = {name: structures.field(old, name) for name in fields_of(kind)} | changes
        return lift(cls(**{name: wrap(lift(x)) for name, x in fields.items()}))

    return operations.shared(record, "old", changed)


_FUNCTIONS: dict[object, Callable[..., Any]] = {
    builtins.len: lambda xs, /: call(support.length, _items(xs, "len")),
    builtins.sum: _sum,
    builtins.abs: lambda n, /: operations.absolute(n),
    builtins.min: _extreme("min"),
    builtins.max: _extreme("max"),
    builtins.bool: lambda value, /: operations.truth(value),
    builtins.int: _int,
    builtins.divmod: _divmod,
    builtins.list: lambda xs=[], /: _items(xs, "list"),
    builtins.sorted: lambda xs, /, *, key=None, reverse=False: sequences.sort(
        _items(xs, "sorted"), key, reverse
    ),
    builtins.range: _range,
    builtins.reversed: lambda xs, /: call(support.reverse, _items(xs, "reversed")),
    builtins.zip: lambda xs, ys, /: call(support.zip, _items(xs, "zip"), _items(ys, "zip")),
    builtins.enumerate: lambda xs, /, start=0: call(
        support.numbered, _items(xs, "enumerate"), start
    ),
    dataclasses.replace: _replace,
}
# Python's iterators are used up as they are read, and lists are not, so these may not be stored.
ITERATORS = (builtins.reversed, builtins.zip, builtins.enumerate)
# The arguments of these are looped over.
CONSUMERS = (*ITERATORS, builtins.sum, builtins.min, builtins.max, builtins.list, builtins.sorted)


def as_macro(function: object) -> Callable[..., Any] | None:
    return next((macro for known, macro in _FUNCTIONS.items() if known is function), None)

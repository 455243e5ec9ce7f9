"""Dicts. Each is a table."""

import copy
from collections import Counter, OrderedDict
from typing import Any, TypeVar

from numex_dsl.builders import provided
from numex_dsl.builders.assembly import constant, either, first, is_munit, library, negated
from numex_dsl.builders.conversion import as_plain, convert
from numex_dsl.builders.forms import fst, head, tail
from numex_dsl.builders.ordering import key_order
from numex_dsl.builders.raising import Hole, raising, unless_munit
from numex_dsl.builders.surface import Bool, Fn, List, Pair
from numex_dsl.builders.terms import Term
from numex_dsl.library.prelude import map
from numex_dsl.library.rows.tools import size
from numex_dsl.library.tables import Table, entries, look_up
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import UNKNOWN, DictType, SetType, Type

K = TypeVar("K")
V = TypeVar("V")


def key_type(table: Term) -> Type:
    assert isinstance(table.type, DictType | SetType)
    return table.type.key if isinstance(table.type, DictType) else table.type.element


def on_table(name: str, table: Term, *others: Term) -> Term:
    """A call of one of the functions in `tables`, which need the order of the keys."""
    return library(name, key_order(key_type(table)), table, *others)


def key_error(key: Term) -> Term:
    return raising(KeyError, [Hole(0)], [as_plain(key)])


def has(key: Term, table: Term) -> Term:
    return negated(is_munit(on_table("look_up", table, key)))


@library_function
def keys(t: Table) -> List[Any]:
    return map(lambda entry: fst(entry), entries(t))


@library_function
def equal_tables(less: Fn[[K, K], Bool], same: Fn[[V, V], Bool], a: Table, b: Table) -> Bool:
    return fst(a) == fst(b) and has_entries(less, same, b, entries(a))


@library_function
def has_entries(
    less: Fn[[K, K], Bool], same: Fn[[V, V], Bool], t: Table, wanted: List[Pair[K, V]]
) -> Bool:
    if not wanted:
        return True
    found = look_up(less, t, head(wanted)[0])
    return (
        same(head(found), head(wanted)[1]) and has_entries(less, same, t, tail(wanted))
        if found
        else False
    )


def _from_pairs(kind: Type, pairs: Term) -> Term:
    assert isinstance(kind, DictType)
    return library("table", key_order(kind.key), pairs)


for _key, _result in (
    (dict, "plain_dict"),
    (OrderedDict, "ordered_dict"),
    ("an empty table", "plain_dict"),
):
    row(_key, f"-> {_result}[K, V]", gets_result=True)(
        lambda kind: _from_pairs(kind, constant(None))
    )
    row(_key, f"d: dict[K, V], / -> {_result}[K, V]")(lambda d: d)
    row(_key, f"pairs: items[tuple[K, V]], / -> {_result}[K, V]", gets_result=True)(_from_pairs)
for _key in (".copy", copy.copy):
    row(_key, "d: dict[K, V], / -> dict[K, V]")(lambda d: d)
for _key in ("items", ".keys"):
    row(_key, "d: dict[K, V], / -> view[K]")(lambda d: library("keys", d))
row(".values", "d: dict[K, V], / -> view[V]")(
    lambda d: library("second_halves", library("entries", d))
)
row(".items", "d: dict[K, V], / -> view[tuple[K, V]]")(lambda d: library("entries", d))
row(len, "d: dict[K, V], / -> int")(size)
row("len up to", "d: dict[K, V], most: int, / -> int")(lambda d, _most: size(d))
row("in", "key: K, d: dict[K, V], / -> bool", atoms=True)(has)


def _or_default(d: Term, key: Term) -> Term:
    """What a defaultdict or a Counter gives, without adding the key."""
    assert isinstance(d.type, DictType)
    default = d.type.default or 0 if d.type.default is not False else False
    made = (
        constant(default() if default in (int, bool) else default)
        if default not in (list, set, dict)
        else None
    )  # type: ignore[operator,arg-type]
    empty = made or convert(Term(constant(None).node, UNKNOWN), d.type.value)
    return unless_munit(on_table("look_up", d, key), empty, first)


def _put(value: Term, d: Term, key: Term) -> Term:
    return on_table("with_entry", d, key, value)


provided.register("put in a dict", _put)
provided.register("a default", _or_default)


@row(
    "indexing",
    "d: default_dict[K, V], key: K, / -> V",
    changes="d",
    put="put in a dict",
    peek="a default",
)
def _defaulted(d: Term, key: Term) -> tuple[Term, Term]:
    return either(has(key, d), d, _put(_or_default(d, key), d, key)), _or_default(d, key)


row("indexing", "d: counter[K, int], key: K, / -> int", atoms=True)(_or_default)


@row("indexing", "d: dict[K, V], key: K, / -> V", atoms=True, put="put in a dict")
def _item(d: Term, key: Term) -> Term:
    return unless_munit(on_table("look_up", d, key), key_error(key), first)


@row(
    ".get",
    "d: dict[K, V], key: K, default: V = None, / -> V | None",
    atoms=True,
    when=lambda _d, _key, default: default is None,
)
@row(".get", "d: dict[K, V], key: K, default: V = None, / -> V", atoms=True, is_last=True)
def _get(d: Term, key: Term, default: Term | None) -> Term:
    return unless_munit(on_table("look_up", d, key), default or constant(None), first)


row("assigning", "value: V, d: dict[K, V], key: K, / -> None", changes="d")(_put)
row("exchanging", "d: dict[K, V], a: K, b: K, / -> None", changes="d")(
    lambda d, a, b: _put(_item(d, a), Term(_put(_item(d, b), d, a).node, d.type), b)
)


@row("deleting", "d: dict[K, V], key: K, / -> None", changes="d")
def _deleted(d: Term, key: Term) -> Term:
    is_lenient = isinstance(d.type, DictType) and d.type.cls is Counter
    return either(
        has(key, d), on_table("without_entry", d, key), d if is_lenient else key_error(key)
    )

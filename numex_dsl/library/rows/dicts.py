"""Dicts. Each is a table."""

import copy
from collections import Counter, OrderedDict, deque
from typing import Any, TypeVar

from numex_dsl.builders import provided
from numex_dsl.builders.assembly import constant, either, first, is_munit, library, negated, pair
from numex_dsl.builders.conversion import as_plain, convert
from numex_dsl.builders.forms import fst, head, tail
from numex_dsl.builders.ordering import key_order
from numex_dsl.builders.raising import Hole, raising, unless_munit
from numex_dsl.builders.surface import Bool, Fn, List, Pair
from numex_dsl.builders.terms import Term
from numex_dsl.library.prelude import map
from numex_dsl.library.rows.tools import mapped, size
from numex_dsl.library.tables import Table, entries, look_up
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import UNKNOWN, DictType, ListType, PairType, SetType, Type

K = TypeVar("K")
V = TypeVar("V")


def key_type(table: Term) -> Type:
    assert isinstance(table.type, DictType | SetType)
    return table.type.key if isinstance(table.type, DictType) else table.type.element


def value_type(d: Term) -> Type:
    assert isinstance(d.type, DictType)
    return d.type.value


def class_of(d: Term) -> type:
    assert isinstance(d.type, DictType)
    return d.type.cls


def pairs_of(d: Term) -> Term:
    return Term(library("entries", d).node, ListType(PairType(key_type(d), value_type(d))))


def on_table(name: str, table: Term, *others: Term) -> Term:
    """A call of one of the functions in `tables`, which need the order of the keys."""
    return library(name, key_order(key_type(table)), table, *others)


def on_key(name: str, table: Term, key: Term, *others: Term) -> Term:
    return on_table(name, table, convert(key, key_type(table)), *others)


def key_error(key: Term) -> Term:
    return raising(KeyError, [Hole(0)], [as_plain(key)])


def has(key: Term, table: Term) -> Term:
    return negated(is_munit(on_key("look_up", table, key)))


@library_function(native="keys")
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


def from_pairs(kind: Type, pairs: Term) -> Term:
    assert isinstance(kind, DictType)
    return library("table", key_order(kind.key), pairs)


def empty(kind: Type) -> Term:
    return Term(from_pairs(kind, constant(None)).node, kind)


row("an empty table", "-> plain_dict[K, V]", gets_result=True)(empty)
for _maker, _result in ((dict, "plain_dict"), (OrderedDict, "ordered_dict")):
    row(_maker, f"-> {_result}[K, V]", gets_result=True)(empty)
    row(_maker, f"d: dict[K, V], / -> {_result}[K, V]")(lambda d: d)
    row(_maker, f"pairs: items[tuple[K, V]], / -> {_result}[K, V]", gets_result=True)(from_pairs)
for _copy in (".copy", copy.copy):
    row(_copy, "d: dict[K, V], / -> dict[K, V]")(lambda d: d)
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
    default = d.type.default
    if default in (list, set, dict, deque, Counter):
        missing = convert(Term(constant(None).node, UNKNOWN), d.type.value)
    else:
        missing = constant(default if isinstance(default, int) else False if default is bool else 0)
    return unless_munit(on_key("look_up", d, key), missing, first)


def put(value: Term, d: Term, key: Term) -> Term:
    return on_key("with_entry", d, key, convert(value, value_type(d)))


provided.register("put in a dict", put)
provided.register("a default", _or_default)


@row(
    "indexing",
    "d: default_dict[K, V], key: K, / -> V",
    changes="d",
    put="put in a dict",
    peek="a default",
)
def _defaulted(d: Term, key: Term) -> tuple[Term, Term]:
    return either(has(key, d), d, put(_or_default(d, key), d, key)), _or_default(d, key)


row("indexing", "d: counter[K, int], key: K, / -> int", atoms=True)(_or_default)


@row("indexing", "d: dict[K, V], key: K, / -> V", atoms=True, put="put in a dict")
def _item(d: Term, key: Term) -> Term:
    return unless_munit(on_key("look_up", d, key), key_error(key), first)


@row(
    ".get",
    "d: dict[K, V], key: K, default: V = None, / -> V | None",
    atoms=True,
    gets_result=True,
    when=lambda _d, _key, default: default is None,
)
@row(
    ".get",
    "d: dict[K, V], key: K, default: V = None, / -> V",
    atoms=True,
    gets_result=True,
    is_last=True,
)
def value_or(kind: Type, d: Term, key: Term, default: Term | None) -> Term:
    return unless_munit(
        on_key("look_up", d, key),
        convert(default, kind) if default else constant(None),
        lambda found: convert(first(found, value_type(d)), kind),
    )


row("assigning", "value: V, d: dict[K, V], key: K, / -> None", changes="d")(put)
row("exchanging", "d: dict[K, V], a: K, b: K, / -> None", changes="d")(
    lambda d, a, b: put(_item(d, a), Term(put(_item(d, b), d, a).node, d.type), b)
)


@row("deleting", "d: dict[K, V], key: K, / -> None", changes="d")
def _deleted(d: Term, key: Term) -> Term:
    is_lenient = class_of(d) is Counter
    return either(has(key, d), on_key("without_entry", d, key), d if is_lenient else key_error(key))


@row(dict.fromkeys, "keys: items[K], / -> plain_dict[K, None]", gets_result=True)
@row(OrderedDict.fromkeys, "keys: items[K], / -> ordered_dict[K, None]", gets_result=True)
@row(
    dict.fromkeys,
    "keys: items[K], value: V, / -> plain_dict[K, V]",
    gets_result=True,
    atoms=True,
    repeats=True,
)
def _from_keys(kind: Type, keys: Term, value: Term | None = None) -> Term:
    return from_pairs(kind, mapped(keys, lambda key: pair(key, value or constant(None))))

"""The methods that change a dict, and `|`. Each row that changes one gives the new table."""

from collections import Counter
from typing import TypeVar

from numex_dsl.builders import provided
from numex_dsl.builders.agreement import plain
from numex_dsl.builders.annotations import optional
from numex_dsl.builders.assembly import either, first, library, pair
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.forms import tail
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.raising import fail, unless_munit
from numex_dsl.builders.surface import List
from numex_dsl.builders.terms import Term
from numex_dsl.library.rows.dicts import (
    class_of,
    empty,
    from_pairs,
    has,
    key_error,
    key_type,
    on_key,
    on_table,
    pairs_of,
    put,
    value_or,
    value_type,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import UNKNOWN, DictType

A = TypeVar("A")


@row(".pop", "d: dict[K, V], key: K, / -> V", changes="d", takes_out=True, is_last=True)
def _popped(d: Term, key: Term) -> tuple[Term, Term]:
    return _popped_or(d, key, key_error(key))


@row(
    ".pop",
    "d: dict[K, V], key: K, default: U, / -> V | None",
    changes="d",
    takes_out=True,
    when=lambda _d, _key, default: default is None,
)
def _popped_or_none(d: Term, key: Term, _none: Term) -> tuple[Term, Term]:
    return on_key("without_entry", d, key), value_or(optional(value_type(d)), d, key, None)


@row(".pop", "d: dict[K, V], key: K, default: V, / -> V", changes="d", is_last=True)
def _popped_or(d: Term, key: Term, default: Term) -> tuple[Term, Term]:
    found = on_key("look_up", d, key)
    missing = default if default.type == UNKNOWN else convert(default, value_type(d))
    return on_key("without_entry", d, key), unless_munit(found, missing, first)


@library_function
def from_last(xs: List[A]) -> List[A]:
    return from_last(tail(xs)) if xs and tail(xs) else xs


@row(".popitem", "d: dict[K, V], / -> tuple[K, V]", changes="d")
@row(".popitem", "d: ordered_dict[K, V], last: truth -> tuple[K, V]", changes="d")
def _popped_item(d: Term, last: Term | None = None) -> tuple[Term, Term]:
    newest = library("from_last", pairs_of(d))
    found = either(last, newest, pairs_of(d)) if last else newest
    is_empty = fail(KeyError, "popitem(): dictionary is empty")
    item = unless_munit(found, is_empty, first)
    return on_table("without_entry", d, first(item)), item


def _value_or_default(d: Term, key: Term, default: Term) -> Term:
    return value_or(value_type(d), d, key, default)


provided.register("a value or its default", _value_or_default)
provided.register("put in place of a default", lambda value, d, key, _default: put(value, d, key))


# In `d.setdefault(key, []).append(x)` the list changes where it is, so it must have no other name.
@row(".setdefault", "d: dict[K, V], key: K, default: V, / -> V", changes="d", is_last=True)
@row(
    ".setdefault",
    "d: dict[K, V], key: K, default: V, / -> V",
    changes="d",
    put="put in place of a default",
    peek="a value or its default",
    unshared="default",
)
def _with_default(d: Term, key: Term, default: Term) -> tuple[Term, Term]:
    return either(has(key, d), d, put(default, d, key)), _value_or_default(d, key, default)


row(".clear", "d: dict[K, V], / -> None", changes="d", is_last=True)(lambda d: empty(d.type))


def _updated(d: Term, more: Term) -> Term:
    if class_of(d) is Counter:  # What is meant for a Counter has an earlier row.
        raise mismatch(f"a Counter cannot be combined with {plain(more.type)}")
    return on_table("with_entries", d, pairs_of(more) if isinstance(more.type, DictType) else more)


for _key in (".update", "|="):
    for _more in ("dict[K, V]", "items[tuple[K, V]]"):
        row(_key, f"d: dict[K, V], more: {_more}, / -> None", changes="d", is_last=True)(_updated)


@row("|", "a: dict[K, V], b: dict[K, V], / -> dict[K, V]", is_last=True)
def _united(a: Term, b: Term) -> Term:
    if class_of(b) not in (dict, class_of(a)):  # Then Python may give the class of `b`.
        raise mismatch(f"| does not work on {a.type} and {b.type}", "write dict(...) around each")
    return _updated(a, b)


@row(".move_to_end", "d: ordered_dict[K, V], key: K, last: truth = None -> None", changes="d")
def _moved(d: Term, key: Term, last: Term | None) -> Term:
    def of_value(value: Term) -> Term:
        others = Term(on_key("without_entry", d, key).node, d.type)
        at_end = on_key("with_entry", others, key, value)
        if last is None:
            return at_end
        entry = pair(convert(key, key_type(d)), value)
        return either(last, at_end, from_pairs(d.type, pair(entry, pairs_of(others))))

    return unless_munit(on_key("look_up", d, key), key_error(key), lambda it: of_value(first(it)))

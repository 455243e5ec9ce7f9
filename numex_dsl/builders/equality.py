"""Python's `==`. NUMEX's `iseq` compares only numbers and booleans; the rest is spelled out."""

from __future__ import annotations

from functools import cache, lru_cache

from numex_dsl.builders import assembly, encodings
from numex_dsl.builders.agreement import mentions, merge, present
from numex_dsl.builders.annotations import require_standard
from numex_dsl.builders.assembly import all_of, constant, either, is_munit, library, negated
from numex_dsl.builders.conversion import by_class, convert
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.operations import order
from numex_dsl.builders.ordering import key_order
from numex_dsl.builders.places import at, mismatch
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core.nodes import IsEq, Munit
from numex_dsl.core.tree import Node
from numex_dsl.types.vocabulary import (
    BOOL,
    UNIT,
    UNKNOWN,
    DictType,
    FnType,
    ListType,
    OptionalType,
    QueueType,
    RecordType,
    SetType,
    Type,
    UnionType,
    may_be_munit,
    members_of,
    tuple_parts,
)


def compare(symbol: str, left: object, right: object) -> Term:
    if symbol not in ("==", "!="):
        return order(symbol, left, right)
    a, b = lift(left), lift(right)
    kind = merge(a.type, b.type)
    if kind is None:
        raise mismatch(f"{a.type} and {b.type} cannot be compared")
    same = equal(*(x if x.type == present(kind) else convert(x, kind) for x in (a, b)))
    return same if symbol == "==" else negated(same)


def equal(a: Term, b: Term) -> Term:
    """The two have one type, except that only one of them may be able to be None."""
    if a.type == UNIT or b.type == UNIT or isinstance(a.type, OptionalType | QueueType):
        return _with_munit(a, b)
    if isinstance(b.type, OptionalType):
        return _with_munit(a, b)
    kind = b.type if a.type == UNKNOWN else a.type
    a, b = Term(a.node, kind), Term(b.node, kind)
    require_standard(kind, "__eq__", "__ne__")
    if isinstance(kind, FnType):
        raise mismatch(f"two values of type {kind} cannot be compared")
    if isinstance(kind, ListType | SetType | DictType):
        return _collections(a, b, kind)
    if members_of(kind) and mentions(kind, lambda part: part == UNKNOWN):  # It may hold itself.
        return assembly.applied(variable(_comparer(kind), UNKNOWN), [a, b], BOOL)
    if isinstance(kind, RecordType | UnionType) or tuple_parts(kind) is not None:
        return assembly.both_shared(a, b, _by_parts)
    return assembly.form(IsEq, BOOL, a, b)


def equality_function(kind: Type) -> Term:
    return assembly.function({"x": kind, "y": kind}, equal)


def _with_munit(a: Term, b: Term) -> Term:
    if isinstance(a.node, Munit) or isinstance(b.node, Munit):
        other = b if isinstance(a.node, Munit) else a
        if isinstance(other.type, ListType | SetType | DictType):
            return assembly.shared(other, "_", lambda _: constant(False))
        return is_munit(other)
    if isinstance(a.type, QueueType):
        same = equality_function(a.type.element)
        return library("equal_lists", same, library("to_list", a), library("to_list", b))

    def of_atoms(a: Term, b: Term) -> Term:
        if UNIT in (a.type, b.type):
            return equal(constant(None), b if a.type == UNIT else a)
        values = equal(*(convert(x, present(x.type)) for x in (a, b)))
        doubtful = [x for x in (a, b) if isinstance(x.type, OptionalType) or x.type == UNKNOWN]
        if len(doubtful) == 1:
            return all_of([negated(is_munit(doubtful[0])), values])
        return either(is_munit(a), is_munit(b), all_of([negated(is_munit(b)), values]))

    return assembly.both_shared(a, b, of_atoms)


def _collections(a: Term, b: Term, kind: ListType | SetType | DictType) -> Term:
    if may_be_munit(kind) and (isinstance(a.node, Munit) or isinstance(b.node, Munit)):
        return is_munit(b if isinstance(a.node, Munit) else a)
    if isinstance(kind, ListType):
        chain = ListType(kind.element)
        same = equality_function(kind.element)
        return library("equal_lists", same, convert(a, chain), convert(b, chain))
    key, value = (kind.key, kind.value) if isinstance(kind, DictType) else (kind.element, UNIT)
    table = DictType(key, value, is_indexed=True)
    tables = [convert(x, table if value != UNIT else SetType(key, is_indexed=True)) for x in (a, b)]
    return library("equal_tables", key_order(key), equality_function(value), *tables)


def _by_parts(a: Term, b: Term) -> Term:
    if isinstance(a.type, UnionType):

        def with_other(record: Term) -> Term:
            assert isinstance(record.type, RecordType)
            other = encodings.slot(b, record.type)
            return all_of([encodings.holds(b, record.type), _by_parts(record, other)])

        return by_class(a, with_other)
    if isinstance(a.type, RecordType):
        ours, theirs = encodings.record_fields(a), encodings.record_fields(b)
        return all_of([equal(ours[name], theirs[name]) for name in ours])
    return all_of([*map(equal, encodings.tuple_items(a), encodings.tuple_items(b))])


@lru_cache(maxsize=256)
def _comparer(kind: Type) -> Name:
    """A function of its own, which linking binds once, so that it can call itself."""

    @cache
    def definition() -> Node:
        with at(None):
            return assembly.function({"a": kind, "b": kind}, _by_parts).node

    return Name("equal", definition=definition)

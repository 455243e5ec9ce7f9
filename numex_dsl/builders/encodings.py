"""Tuples, records and unions in NUMEX's own forms. docs/reference/encodings.md describes them."""

from collections.abc import Mapping, Sequence

from numex_dsl.builders.annotations import fields_of
from numex_dsl.builders.assembly import constant, first, is_munit, negated, pair, second
from numex_dsl.builders.places import here
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.core.macros import to_numex_list
from numex_dsl.core.tree import Node
from numex_dsl.types.vocabulary import (
    RecordType,
    Type,
    UnionType,
    slot_of,
    tuple_parts,
    tuple_type,
)


def make_list(items: Sequence[Term], kind: Type) -> Term:
    return Term(to_numex_list([item.node for item in items], here()), kind)


def make_tuple(items: Sequence[Term]) -> Term:
    """(a, b, c) is (a, (b, c)). A tuple of one ends in munit, and an empty one is #t."""
    *others, result = [*items, constant(None)] if len(items) == 1 else items or [constant(True)]
    for item in reversed(others):
        result = pair(item, result)
    return Term(result.node, tuple_type([item.type for item in items]))


def tuple_part(whole: Term, position: int) -> Term:
    kinds = tuple_parts(whole.type) or ()
    for _ in range(position):
        whole = second(whole)
    is_last = 0 < position == len(kinds) - 1
    return Term(whole.node, kinds[position]) if is_last else first(whole, kinds[position])


def tuple_items(whole: Term) -> list[Term]:
    return [tuple_part(whole, i) for i in range(len(tuple_parts(whole.type) or ()))]


def make_record(fields: Mapping[str, Term], kind: Type) -> Term:
    """A record needs a field, so one with none is #t."""
    span = here()
    record: Node = constant(None if fields else True).node
    for name, term in reversed([*fields.items()]):
        record = nodes.Record(nodes.Key(name, term.node, span=span), record, span=span)
    return Term(record, kind)


def record_fields(record: Term) -> dict[str, Term]:
    assert isinstance(record.type, RecordType)
    return {name: _value(record, name, kind) for name, kind in fields_of(record.type).items()}


def _value(record: Term, name: str, kind: Type) -> Term:
    return Term(nodes.Value(name, record.node, span=here()), kind)


def make_union(record: Term, union: UnionType) -> Term:
    """The field for the record's own class holds it, and the others hold munit."""
    assert isinstance(record.type, RecordType)
    slots = {slot_of(member): constant(None) for member in union.members}
    return make_record(slots | {slot_of(record.type): record}, union)


def slot(union: Term, member: RecordType) -> Term:
    return _value(union, slot_of(member), member)


def holds(union: Term, member: RecordType) -> Term:
    return negated(is_munit(slot(union, member)))

"""Pairs, lists, queues and records, as terms: NUMEX's own forms, with their types."""

from difflib import get_close_matches

from numex_dsl.builders.agreement import present
from numex_dsl.builders.annotations import fields_of
from numex_dsl.builders.assembly import form
from numex_dsl.builders.conversion import by_class, convert
from numex_dsl.builders.encodings import record_fields
from numex_dsl.builders.large_types import bounded
from numex_dsl.builders.lifting import common_type, lift, wrong_type
from numex_dsl.builders.places import here
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.core.errors import Note, NumexAttributeError
from numex_dsl.types.vocabulary import (
    UNKNOWN,
    ListType,
    PairType,
    QueueType,
    RecordType,
    Type,
    UnionType,
)


def half(value: object, position: int) -> Term:
    pair = lift(value)
    kind = present(pair.type)
    if kind == UNKNOWN:
        kind = PairType(UNKNOWN, UNKNOWN)
    if not isinstance(kind, PairType):
        raise wrong_type(("fst", "snd")[position], "a Pair", pair.type)
    return (
        form(nodes.Second, kind.second, pair) if position else form(nodes.First, kind.first, pair)
    )


def element_type(sequence: Term, shape: type[ListType | QueueType], user: str) -> Type:
    if sequence.type == UNKNOWN:
        return UNKNOWN
    if not isinstance(sequence.type, shape):
        raise wrong_type(user, "a List" if shape is ListType else "a Queue", sequence.type)
    return sequence.type.element


def head(value: object) -> Term:
    xs = lift(value)
    return form(nodes.First, element_type(xs, ListType, "head"), xs)


def tail(value: object) -> Term:
    xs = lift(value)
    return form(nodes.Second, ListType(element_type(xs, ListType, "tail")), xs)


def cons(item: object, rest: object) -> Term:
    return _extended(nodes.APair, ListType, "cons", item, lift(rest))


def enqueue(item: object, queue: object) -> Term:
    return _extended(nodes.Queue, QueueType, "enqueue", item, lift(queue))


def _extended(
    cls: type[nodes.Binary], shape: type[ListType | QueueType], user: str, item: object, rest: Term
) -> Term:
    element = element_type(rest, shape, user)
    first = lift(item, element)
    kinds = [first.type] if element == UNKNOWN else [first.type, element]
    noun = "list" if shape is ListType else "queue"
    common = common_type(kinds, f"the elements of a {noun}")
    return bounded(form(cls, shape(common), convert(first, common), convert(rest, shape(common))))


def extract(value: object) -> Term:
    queue = lift(value)
    return form(nodes.Extract, element_type(queue, QueueType, "extract"), queue)


def dequeue(value: object) -> Term:
    queue = lift(value)
    return form(nodes.Dequeue, QueueType(element_type(queue, QueueType, "dequeue")), queue)


def field(record: Term, name: str) -> Term:
    kind = present(record.type)
    if isinstance(kind, UnionType) and all(name in fields_of(member) for member in kind.members):
        common = common_type([fields_of(m)[name] for m in kind.members], f"the fields {name}")
        whole = Term(record.node, kind)
        return by_class(whole, lambda member: convert(record_fields(member)[name], common))
    fields = fields_of(kind) if isinstance(kind, RecordType) else {}
    if kind == UNKNOWN or name in fields:
        return Term(nodes.Value(name, record.node, span=here()), fields.get(name, UNKNOWN))
    if isinstance(kind, ListType) and hasattr(list, name) and not hasattr(tuple, name):
        hints = ["a list can be changed only inside a function decorated with @numex.lam"]
    else:
        hints = [f"did you mean {nearest}?" for nearest in get_close_matches(name, fields, n=1)]
    notes = tuple(Note(f"hint: {hint}") for hint in hints)
    raise NumexAttributeError("type", f"{kind} has no field {name}", here(), notes)

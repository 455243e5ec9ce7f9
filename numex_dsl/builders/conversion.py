"""Changes how a value is held, when two types mean the same to Python.

A list may be a chain or indexed, a record may be in a union, and a tuple's length may vary.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from numex_dsl.builders import assembly, encodings
from numex_dsl.builders.agreement import plain
from numex_dsl.builders.assembly import constant, either, library, shared
from numex_dsl.builders.ordering import key_order
from numex_dsl.builders.raising import fail, unless_munit
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import Munit
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    DictType,
    FnType,
    ListType,
    OptionalType,
    PairType,
    RecordType,
    SetType,
    Type,
    UnionType,
    Variable,
    may_be_munit,
    members_of,
    tuple_parts,
)

Change = Callable[[Term], Term]
Collection = ListType | SetType | DictType


def convert(term: Term, target: Type) -> Term:
    """An unknown type on either side stands for the plain form of the other."""
    change = _change(term.type, target)
    return Term(change(term).node if change else term.node, target, term.signature)


def differs(source: Type, target: Type) -> bool:
    return _change(source, target) is not None


def narrow(term: Term, target: Type) -> Term:
    """Like `convert`, but a None where the target allows none is an error at once."""
    if isinstance(target, OptionalType | Variable) or target in (UNIT, UNKNOWN):
        return convert(term, target)
    if term.type != UNIT and not isinstance(term.type, OptionalType):
        return convert(term, target)
    is_none = fail(TypeError, f"this is None, but {plain(target)} is needed")
    if term.type == UNIT:
        return Term(shared(term, "_", lambda _: is_none).node, target)
    return unless_munit(term, is_none, lambda it: convert(it, target))


def as_plain(term: Term) -> Term:
    return convert(term, plain(term.type))


def _is_unknown(kind: Type) -> bool:
    return kind == UNKNOWN or isinstance(kind, Variable)


def _change(source: Type, target: Type) -> Change | None:
    source = plain(target) if _is_unknown(source) else source
    target = plain(source) if _is_unknown(target) else target
    if source == target or source == UNIT or _is_unknown(source) or _is_unknown(target):
        return None
    if isinstance(source, OptionalType) or isinstance(target, OptionalType):
        return _optional(source, target)
    if (source, target) == (BOOL, INT):
        return lambda b: either(b, constant(1), constant(0))
    if isinstance(source, Collection) and isinstance(target, Collection):
        return _collection(source, target)
    if isinstance(source, FnType) and isinstance(target, FnType):
        return _function(source, target)
    if isinstance(source, UnionType) or isinstance(target, UnionType):
        return _union(source, target)
    if isinstance(source, RecordType) and isinstance(target, RecordType) and not source.cls:
        return _record(source, target)
    return _tuple(source, target)


def _optional(source: Type, target: Type) -> Change | None:
    given = source.present if isinstance(source, OptionalType) else source
    wanted = target.present if isinstance(target, OptionalType) else target
    wanted = plain(given) if _is_unknown(wanted) else wanted
    unboxes = given is not source and may_be_munit(given)
    boxes = isinstance(target, OptionalType) and may_be_munit(wanted)
    if unboxes == boxes and not differs(given, wanted):
        return None

    def of_present(term: Term) -> Term:
        value = convert(assembly.first(term, given) if unboxes else Term(term.node, given), wanted)
        return encodings.make_list([value], target) if boxes else value

    if isinstance(source, OptionalType) and isinstance(target, OptionalType):
        return lambda term: unless_munit(term, constant(None), of_present)
    return of_present


def _entry(kind: Collection) -> Type:
    return PairType(kind.key, kind.value) if isinstance(kind, DictType) else kind.element


def _collection(source: Collection, target: Collection) -> Change | None:
    has_inner_change = differs(_entry(source), _entry(target))
    if source.is_indexed == target.is_indexed and not has_inner_change:
        return None

    def change(term: Term) -> Term:
        chain = _as_chain(term, source)
        if has_inner_change and not isinstance(chain.node, Munit):
            each = assembly.function({"x": _entry(source)}, lambda x: convert(x, _entry(target)))
            chain = library("map", each, chain)
        return _from_chain(chain, target)

    return change


def _as_chain(term: Term, kind: Collection) -> Term:
    if not kind.is_indexed:
        return term
    return library({ListType: "elements", SetType: "keys", DictType: "entries"}[type(kind)], term)


def _from_chain(chain: Term, kind: Collection) -> Term:
    if not kind.is_indexed:
        return chain
    if isinstance(kind, ListType):
        return library("indexed", chain)
    if isinstance(kind, SetType):
        return library("set_of", key_order(kind.element), chain)
    return library("table", key_order(kind.key), chain)


def _function(source: FnType, target: FnType) -> Change | None:
    pairs = [*zip(target.parameters, source.parameters, strict=False)]
    if not any(differs(*kinds) for kinds in [*pairs, (source.result, target.result)]):
        return None

    def call(callee: Term, *given: Term) -> Term:
        arguments = [convert(*each) for each in zip(given, source.parameters, strict=False)]
        return convert(assembly.applied(callee, arguments, source.result), target.result)

    parameters = {f"x{i + 1}": kind for i, kind in enumerate(target.parameters)}
    return lambda term: shared(
        term, "f", lambda f: assembly.function(parameters, lambda *given: call(f, *given))
    )


def _union(source: Type, target: Type) -> Change | None:
    if [m.cls for m in members_of(source)] == [m.cls for m in members_of(target)]:
        return None

    def of_member(record: Term) -> Term:
        assert isinstance(record.type, RecordType)
        if all(member.cls is not record.type.cls for member in members_of(target)):
            return fail(TypeError, f"this is a {record.type}, but {target} is needed")
        return encodings.make_union(record, target) if isinstance(target, UnionType) else record

    return lambda term: by_class(term, of_member)


def by_class(term: Term, of_member: Change) -> Term:
    """Branches on the class of a union's value, and gives `of_member` the record itself."""
    if not isinstance(term.type, UnionType):
        return of_member(term)
    members = term.type.members

    def branches(union: Term) -> Term:
        result = fail(TypeError, "this value has no class")
        for member in reversed(members):
            arm = of_member(encodings.slot(union, member))
            result = either(encodings.holds(union, member), arm, result)
        return result

    return shared(term, "it", branches)


def _record(source: RecordType, target: RecordType) -> Change | None:
    wanted = dict(target.fields)
    if not any(differs(kind, wanted.get(name, kind)) for name, kind in source.fields):
        return None

    def rebuilt(record: Term) -> Term:
        fields = encodings.record_fields(Term(record.node, source))
        return encodings.make_record({n: convert(fields[n], wanted[n]) for n in fields}, target)

    return lambda term: shared(term, "record", rebuilt)


def _tuple(source: Type, target: Type) -> Change | None:
    given = tuple_parts(source)
    if given is None:
        return None
    wanted: Sequence[Type] | None = tuple_parts(target)
    if isinstance(target, ListType):
        wanted = [target.element] * len(given)
    elif wanted is None or len(wanted) != len(given) or not any(map(differs, given, wanted)):
        return None

    def rebuilt(whole: Term) -> Term:
        items = [*map(convert, encodings.tuple_items(Term(whole.node, source)), wanted)]
        if isinstance(target, ListType):
            return _from_chain(encodings.make_list(items, target), target)
        return encodings.make_tuple(items)

    return lambda term: shared(term, "parts", rebuilt)

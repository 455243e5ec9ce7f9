"""Python's `<` on numbers, tuples and lists, and an order for the keys of a table."""

from collections.abc import Callable, Sequence
from functools import partial

from numex_dsl.builders import assembly, encodings
from numex_dsl.builders.agreement import mentions
from numex_dsl.builders.annotations import has_own, is_named_tuple, require_standard
from numex_dsl.builders.assembly import both_shared, constant, either, is_munit, library, negated
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.raising import fail
from numex_dsl.builders.terms import Term
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    EnumType,
    ListType,
    OptionalType,
    RecordType,
    Type,
    Variable,
    tuple_parts,
)

Less = Callable[[Term, Term], Term]


def less(a: Term, b: Term, *, is_key: bool = False) -> Term:
    """Any order will do for keys, so they may have types that Python does not order."""
    kind = a.type
    if kind in (INT, UNKNOWN) or isinstance(kind, Variable):
        return assembly.ordered("<", a, b)
    if is_key and isinstance(kind, EnumType):
        return assembly.ordered("<", a, b)
    return both_shared(a, Term(b.node, kind), partial(_less_by_parts, is_key=is_key))


def _key_less(a: Term, b: Term) -> Term:
    return less(a, b, is_key=True)


def less_function(kind: Type, compare: Less = less) -> Term:
    return assembly.function({"a": kind, "b": kind}, compare)


def key_order(kind: Type) -> Term:
    if mentions(kind, lambda part: isinstance(part, ListType) and part.cls is not tuple):
        raise mismatch(f"{kind} cannot be a key, or be in a set", "make it a tuple")
    return less_function(kind, _key_less)


def _less_by_parts(a: Term, b: Term, is_key: bool) -> Term:
    kind, inner = a.type, _key_less if is_key else _item_less
    if kind == BOOL:
        return assembly.all_of([negated(a), b])
    if tuple_parts(kind) is not None:
        return _first_difference(encodings.tuple_items(a), encodings.tuple_items(b), inner)
    if isinstance(kind, ListType):
        xs, ys = (library("elements", x) if kind.is_indexed else x for x in (a, b))
        return library("precedes", less_function(kind.element, inner), xs, ys)
    if isinstance(kind, RecordType) and _is_ordered(kind, is_key):
        require_standard(kind, "__eq__")
        ours, theirs = ([*encodings.record_fields(x).values()] for x in (a, b))
        return _first_difference(ours, theirs, inner)
    if kind == UNIT and is_key:
        return constant(False)
    if isinstance(kind, OptionalType):
        values = inner(Term(a.node, kind.present), Term(b.node, kind.present))
        if is_key:
            return either(is_munit(b), constant(False), either(is_munit(a), constant(True), values))
        refusal = fail(TypeError, "None cannot be compared with <")
        return either(is_munit(a), refusal, either(is_munit(b), refusal, values))
    if is_key:
        raise mismatch(f"{kind} cannot be a key, or be in a set", "use integers, or tuples of them")
    raise mismatch(f"values of type {kind} have no order", "pass a key= that gives an integer")


def _item_less(a: Term, b: Term) -> Term:
    """Python skips the equal items of two lists or tuples, even those that have no order."""
    if not isinstance(a.type, OptionalType):
        return less(a, b)

    def unless_both_none(x: Term, y: Term) -> Term:
        return either(assembly.all_of([is_munit(x), is_munit(y)]), constant(False), less(x, y))

    return assembly.both_shared(a, b, unless_both_none)


def _is_ordered(record: RecordType, is_key: bool) -> bool:
    cls = record.cls
    is_recursive = any(mentions(field, lambda part: part == UNKNOWN) for _, field in record.fields)
    if cls is None or is_recursive or not is_key and has_own(cls, "__lt__"):
        return False
    return is_key or is_named_tuple(cls) or vars(cls)["__dataclass_params__"].order


def _first_difference(ours: Sequence[Term], theirs: Sequence[Term], inner: Less) -> Term:
    if not ours:
        return constant(False)
    result = inner(ours[-1], theirs[-1])
    for x, y in zip(reversed(ours[:-1]), reversed(theirs[:-1]), strict=True):
        result = either(inner(x, y), constant(True), either(inner(y, x), constant(False), result))
    return result

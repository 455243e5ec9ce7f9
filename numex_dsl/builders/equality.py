"""Python's `==`. NUMEX's `iseq` compares only numbers and booleans; the rest is spelled out."""

from numex_dsl.builders import structures
from numex_dsl.builders.agreement import merge, present
from numex_dsl.builders.annotations import fields_of, require_standard
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.operations import (
    all_of,
    both_shared,
    choose,
    form,
    is_munit,
    negated,
    order,
)
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import IsEq, Munit
from numex_dsl.types.vocabulary import (
    BOOL,
    UNIT,
    UNKNOWN,
    FnType,
    ListType,
    OptionalType,
    PairType,
    QueueType,
    RecordType,
)


def compare(symbol: str, left: object, right: object) -> Term:
    if symbol not in ("==", "!="):
        return order(symbol, left, right)
    same = equal(lift(left), lift(right))
    return same if symbol == "==" else negated(same)


def equal(a: Term, b: Term, enclosing: tuple[type | None, ...] = ()) -> Term:
    """`enclosing` is the record classes whose fields are being compared."""
    kind = merge(a.type, b.type)
    if kind is None:
        raise mismatch(f"{a.type} and {b.type} cannot be compared")
    if isinstance(a.node, Munit) or isinstance(b.node, Munit):
        return is_munit(b if isinstance(a.node, Munit) else a)
    if isinstance(kind, FnType) or isinstance(kind, RecordType) and kind.cls in enclosing:
        hint = None if isinstance(kind, FnType) else "write a recursive function that compares them"
        raise mismatch(f"two values of type {kind} cannot be compared", hint)
    require_standard(kind, "__eq__", "__ne__")
    optional_sides = [i for i, side in enumerate((a, b)) if side.type != present(kind)]
    a, b = Term(a.node, kind), Term(b.node, kind)

    def by_parts(a: Term, b: Term) -> Term:
        if isinstance(kind, PairType):
            pairs = [(structures.half(a, i), structures.half(b, i)) for i in (0, 1)]
            return all_of([equal(x, y, enclosing) for x, y in pairs])
        if isinstance(kind, RecordType):
            inside = (*enclosing, kind.cls) if kind.cls else enclosing
            pairs = [(structures.field(a, f), structures.field(b, f)) for f in fields_of(kind)]
            return all_of([equal(x, y, inside) for x, y in pairs])
        if kind == UNIT:
            return lift(True)
        values = equal(Term(a.node, present(kind)), Term(b.node, present(kind)), enclosing)
        if len(optional_sides) == 1 and present(kind) != UNKNOWN:
            return all_of([negated(is_munit((a, b)[optional_sides[0]])), values])
        return choose(is_munit(a), is_munit(b), all_of([negated(is_munit(b)), values]))

    if isinstance(kind, ListType | QueueType):
        from numex_dsl.builders.sequences import equal_sequences  # That is written with ==.

        return equal_sequences(a, b, lambda x, y: equal(lift(x), lift(y), enclosing))
    if isinstance(kind, PairType | RecordType | OptionalType) or kind == UNIT:
        return both_shared(a, b, by_parts)
    return form(IsEq, BOOL, a, b)

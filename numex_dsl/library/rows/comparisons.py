"""Conditions, `==`, `is` and `<`."""

import operator
from collections.abc import Callable, Iterator, MappingView
from functools import partial

from numex_dsl.builders import operations
from numex_dsl.builders.agreement import present
from numex_dsl.builders.assembly import (
    both_shared,
    constant,
    either,
    is_nonzero,
    negated,
    number_in,
    ordered,
)
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.equality import equal
from numex_dsl.builders.ordering import less
from numex_dsl.builders.places import unsupported
from numex_dsl.builders.terms import Term
from numex_dsl.library.rows.counters import require_plain_equality
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import BOOL, INT, EnumType, ListType, OptionalType

Test = Callable[[Term, Term], Term]

row("not", "b: bool, / -> bool")(negated)
row(operator.not_, "b: truth, / -> bool")(negated)
row(operator.truth, "b: truth, / -> bool")(lambda b: b)
row("truth", "value: number | None, / -> bool")(operations.truth)
row("truth", "value: T, / -> bool", in_any_order=("value",))(operations.truth)
for _sized in ("seq[T]", "set[T]", "dict[K, V]", "items[T]"):
    row("has items", f"xs: {_sized}, / -> bool", in_any_order=("xs",))(operations.truth)


def _unequal(a: Term, b: Term) -> Term:
    if a.type == b.type == INT and 0 in (number_in(a), number_in(b)):
        return is_nonzero(b if number_in(a) == 0 else a)
    return negated(equal(a, b))


def _as_numbers(test: Test, a: Term, b: Term) -> Term:
    """Python takes True for 1."""
    return test(
        *(
            convert(x, OptionalType(INT) if isinstance(x.type, OptionalType) else INT)
            for x in (a, b)
        )
    )


def _as_values(test: Test, a: Term, b: Term) -> Term:
    _require_contents(a)
    require_plain_equality(a.type)
    return test(a, b)


def _require_contents(term: Term) -> None:
    """Python does not compare these as it does lists, which is how they are held."""
    kind = present(term.type)
    if isinstance(kind, ListType) and kind.cls in (Iterator, MappingView):
        raise unsupported(
            "iterators, and the keys, values or items of dicts, cannot be compared here",
            "make each a list or a set first",
        )


for _symbol, _test in (("==", equal), ("!=", _unequal)):
    row(_symbol, "a: bool | None, b: number | None, / -> bool")(partial(_as_numbers, _test))
    row(_symbol, "a: number | None, b: bool | None, / -> bool")(partial(_as_numbers, _test))
    row(_symbol, "a: T, b: T, / -> bool", is_last=True)(partial(_as_values, _test))
    row(_symbol, "a: set[T] | None, b: set[T] | None, / -> bool")(_test)


@row("is", "a: number | None, b: bool, / -> bool")
def _never_the_same(a: Term, b: Term) -> Term:
    return both_shared(a, b, lambda _a, _b: constant(False))


@row("is", "a: T, b: T, / -> bool")
def _is(a: Term, b: Term) -> Term:
    if present(a.type) != BOOL and not isinstance(present(a.type), EnumType):
        raise unsupported(
            "`is` compares only with None, True, False or a member of an Enum", "use =="
        )
    return equal(a, b)


def _compare_numbers(symbol: str, a: Term, b: Term) -> Term:
    """`n < 2` is written as `n <= 1`, so that the branches of `ifleq` are in the source's order."""
    if symbol in ("<", ">") and (bound := number_in(b)) is not None:
        return ordered(symbol + "=", a, constant(bound - 1 if symbol == "<" else bound + 1))
    return ordered(symbol, a, b)


def _compare(symbol: str, a: Term, b: Term) -> Term:
    _require_contents(a)
    test = less(b, a) if symbol in (">", "<=") else less(a, b)
    return negated(test) if symbol in ("<=", ">=") else test


for _symbol in ("<", "<=", ">", ">="):
    row(_symbol, "a: int, b: int, / -> bool")(partial(_compare_numbers, _symbol))
    row(_symbol, "a: T, b: T, / -> bool", atoms=True, is_last=True)(partial(_compare, _symbol))

row(min, "a: T, b: T, / -> T", atoms=True, is_last=True)(lambda a, b: either(less(b, a), b, a))
row(max, "a: T, b: T, / -> T", atoms=True, is_last=True)(lambda a, b: either(less(a, b), b, a))

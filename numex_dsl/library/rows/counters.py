"""Counters, and the equality of dicts, which is different for a Counter and an OrderedDict."""

from collections import Counter, OrderedDict
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from numex_dsl.builders import assembly
from numex_dsl.builders.agreement import mentions, present
from numex_dsl.builders.assembly import (
    all_of,
    constant,
    either,
    is_nonzero,
    library,
    negated,
    second,
)
from numex_dsl.builders.encodings import make_tuple
from numex_dsl.builders.equality import equal, equality_function
from numex_dsl.builders.forms import fst, head, snd, tail
from numex_dsl.builders.places import unsupported
from numex_dsl.builders.raising import unless_munit
from numex_dsl.builders.surface import Bool, Fn, Int, List, Pair
from numex_dsl.builders.terms import Term
from numex_dsl.library.prelude import append, repeat
from numex_dsl.library.rows.dicts import empty, from_pairs, on_table, pairs_of
from numex_dsl.library.rows.tools import at_most, minus, plus, size, unless_none
from numex_dsl.library.tables import Table, look_up, with_entry
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import INT, UNKNOWN, DictType, OptionalType, Type

K = TypeVar("K")


@library_function
def count_of(less: Fn[[K, K], Bool], c: Table, key: K) -> Int:
    found: List[Int] = look_up(less, c, key)
    return head(found) if found else 0


@library_function
def with_counted(less: Fn[[K, K], Bool], c: Table, sign: Int, xs: List[K]) -> Table:
    if not xs:
        return c
    more = with_entry(less, c, head(xs), count_of(less, c, head(xs)) + sign)
    return with_counted(less, more, sign, tail(xs))


@library_function
def with_counts(
    less: Fn[[K, K], Bool], c: Table, combine: Fn[[Int, Int], Int], counts: List[Pair[K, Int]]
) -> Table:
    if not counts:
        return c
    key = fst(head(counts))
    more = with_entry(less, c, key, combine(count_of(less, c, key), snd(head(counts))))
    return with_counts(less, more, combine, tail(counts))


@library_function
def repeated_keys(counts: List[Pair[K, Int]]) -> List[K]:
    if not counts:
        return []
    return append(repeat([fst(head(counts))], snd(head(counts))), repeated_keys(tail(counts)))


def _merged(combine: Callable[[Term, Term], Term], c: Term, other: Term) -> Term:
    """Only the keys of `other` change."""
    function = assembly.function({"ours": INT, "theirs": INT}, combine)
    return Term(on_table("with_counts", c, function, pairs_of(other)).node, c.type)


def _keeping(test: Callable[[Term], Term], c: Term) -> Term:
    keep = assembly.function({"entry": UNKNOWN}, lambda entry: test(second(entry, INT)))
    return Term(from_pairs(c.type, library("filter", keep, pairs_of(c))).node, c.type)


def _positive(c: Term) -> Term:
    return _keeping(partial(at_most, 1), c)


def _sum(a: Term, b: Term) -> Term:
    return _positive(_merged(plus, a, b))


def _difference(a: Term, b: Term) -> Term:
    return _positive(_merged(minus, a, b))


def _union(a: Term, b: Term) -> Term:
    return _positive(_merged(lambda x, y: either(at_most(x, y), y, x), a, b))


def _intersection(a: Term, b: Term) -> Term:
    """The lesser of two counts is the first, without what it has more than the second."""
    return _difference(a, _difference(a, b))


row(Counter, "-> counter[K, int]", gets_result=True)(empty)
row(Counter, "xs: items[K], / -> counter[K, int]", gets_result=True, is_last=True)(
    lambda kind, xs: on_table("with_counted", empty(kind), constant(1), xs)
)
row(Counter, "d: dict[K, int], / -> counter[K, int]")(lambda d: d)
for _key, _combine, _sign in ((".update", plus, 1), (".subtract", minus, -1)):
    row(_key, "c: counter[K, int], other: dict[K, int], / -> None", changes="c")(
        partial(_merged, _combine)
    )
    row(_key, "c: counter[K, int], xs: items[K], / -> None", changes="c")(
        lambda c, xs, sign=_sign: on_table("with_counted", c, constant(sign), xs)
    )

_TWO = "a: counter[K, int], b: counter[K, int], /"
for _symbol, _build in (("+", _sum), ("-", _difference), ("|", _union), ("&", _intersection)):
    row(_symbol, f"{_TWO} -> counter[K, int]", atoms=True)(_build)
    row(_symbol + "=", f"{_TWO} -> None", changes="a")(_build)
row("+", "c: counter[K, int], / -> counter[K, int]")(_positive)
row("-", "c: counter[K, int], / -> counter[K, int]")(lambda c: _difference(empty(c.type), c))
row(".total", "c: counter[K, int], / -> int")(
    lambda c: library("sum", library("second_halves", pairs_of(c)))
)
row(".elements", "c: counter[K, int], / -> iterator[K]")(
    lambda c: library("repeated_keys", pairs_of(c))
)


@row(".most_common", "c: counter[K, int], n: int | None = None -> list[tuple[K, int]]", atoms=True)
def _most_common(c: Term, n: Term | None) -> Term:
    rarity = assembly.function({"entry": UNKNOWN}, lambda entry: minus(0, second(entry, INT)))
    ranked = library("sort_by", rarity, pairs_of(c))
    return library("take", unless_none(n, size(c)), ranked) if n else ranked


def _compared(symbol: str, a: Term, b: Term) -> Term:
    small, large = (a, b) if "<" in symbol else (b, a)
    is_within = negated(is_nonzero(size(_difference(small, large))))
    return all_of(
        [is_within, *([] if "=" in symbol else [is_nonzero(size(_difference(large, small)))])]
    )


for _symbol in ("<", "<=", ">", ">="):
    row(_symbol, f"{_TWO} -> bool", atoms=True)(partial(_compared, _symbol))


def equal_dicts(a: Term, b: Term) -> Term:
    """Two Counters pay no attention to counts of 0, and two OrderedDicts need the same order."""
    classes = {getattr(present(x.type), "cls", None) for x in (a, b)}
    for each in (present(a.type), present(b.type)):
        require_plain_equality(each.value if isinstance(each, DictType) else UNKNOWN)
    if classes == {Counter}:
        return equal(*(_if_present(x, partial(_keeping, is_nonzero)) for x in (a, b)))
    if classes != {OrderedDict}:
        return equal(a, b)
    return equal(*(_if_present(x, lambda d: make_tuple([pairs_of(d)])) for x in (a, b)))


def _if_present(d: Term, change: Callable[[Term], Term]) -> Term:
    if not isinstance(d.type, OptionalType):
        return change(d)
    kind = d.type.present
    changed = unless_munit(d, constant(None), lambda it: change(Term(it.node, kind)))
    return Term(changed.node, OptionalType(change(Term(d.node, kind)).type))


def require_plain_equality(kind: Type) -> None:
    """`equal` takes every dict for a plain one."""
    if mentions(
        kind, lambda part: isinstance(part, DictType) and part.cls in (Counter, OrderedDict)
    ):
        raise unsupported(
            f"{kind} cannot be compared, since it holds a Counter or an OrderedDict",
            "compare those one by one, or keep plain dicts",
        )


def sameness(kind: Type) -> Term:
    """The NUMEX function for `==` on that type."""
    if isinstance(present(kind), DictType):
        return assembly.function({"x": kind, "y": kind}, equal_dicts)
    require_plain_equality(kind)
    return equality_function(kind)


_ANY_DICTS = "a: dict[K, V] | None, b: dict[K, V] | None, / -> bool"
row("==", _ANY_DICTS)(equal_dicts)
row("!=", _ANY_DICTS)(lambda a, b: negated(equal_dicts(a, b)))

"""Looking for a value in a sequence: `in`, `count`, `index` and the module `bisect`."""

import bisect
from collections.abc import Callable
from functools import partial

from numex_dsl.builders import assembly, sequences
from numex_dsl.builders.assembly import (
    constant,
    either,
    library,
    negated,
    number_in,
    shared,
)
from numex_dsl.builders.conversion import as_plain, convert
from numex_dsl.builders.equality import equal
from numex_dsl.builders.ordering import less
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Bool, Fn, Int
from numex_dsl.builders.terms import Term
from numex_dsl.library.rows.counters import sameness
from numex_dsl.library.rows.dicts import has
from numex_dsl.library.rows.indexing import with_index
from numex_dsl.library.rows.ranges import range_bounds, range_item
from numex_dsl.library.rows.tools import (
    ANY_ORDER,
    all_shared,
    arguments_of,
    as_indexed,
    at_most,
    called,
    element,
    not_negative,
    size,
    stored,
    unless_none,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import (
    INT,
    SetType,
)


def position(xs: Term, wanted: Term) -> Term:
    return library("position", sameness(element(xs)), stored(wanted, xs), xs, constant(0))


@row("in", "x: T, xs: items[T], / -> bool", in_any_order=ANY_ORDER, is_last=True)
def _contains(x: Term, xs: Term) -> Term:
    """The keys of a dict and a range are searched without making a list of them."""
    if table := arguments_of(xs, "keys"):
        return shared(x, "x", lambda x: has(x, Term(table[0].node, SetType(element(xs)))))
    if x.type == INT and (bounds := range_bounds(xs)):
        return library("is_in_range", x, *bounds)
    return shared(x, "x", lambda x: at_most(0, position(xs, x)))


row(".count", "xs: items[T], x: T, / -> int", in_any_order=ANY_ORDER, atoms=True)(
    lambda xs, x: library("occurrences", sameness(element(xs)), stored(x, xs), xs, constant(0))
)


@row(".index", "xs: items[T], x: T, start: int = None, stop: int = None, / -> int", atoms=True)
def _index(xs: Term, x: Term, start: Term | None, stop: Term | None) -> Term:
    searched = sequences.subscript(xs, slice(start, stop)) if start or stop else xs
    skipped = library("clamped", start, size(xs), constant(0)) if start else constant(0)
    found = library("position", sameness(element(xs)), stored(x, xs), searched, skipped)
    missing = fail(ValueError, as_plain(x), " is not in list")
    return shared(found, "i", lambda i: either(at_most(0, i), i, missing))


@library_function
def bisected(goes_before: Fn[[Int], Bool], low: Int, high: Int) -> Int:
    """The first index that passes the test. It tries the indexes that Python tries."""
    if low >= high:
        return low
    middle = (low + high) // 2
    if goes_before(middle):
        return bisected(goes_before, low, middle)
    return bisected(goes_before, middle + 1, high)


def _by_index(xs: Term, then: Callable[[Term, Callable[[Term], Term]], Term]) -> Term:
    """Gives `then` the length, and a way to read an element. A range is never made into a list."""

    def of_list(xs: Term) -> Term:
        return then(size(xs), lambda i: with_index(xs, i, lambda i: library("item_at", xs, i)))

    def of_range(*bounds: Term) -> Term:
        return then(library("range_length", *bounds), partial(range_item, *bounds))

    if bounds := range_bounds(xs):
        return all_shared(bounds, of_range)
    return shared(as_indexed(xs), "items", of_list)


def _bisect(
    is_left: bool, a: Term, x: Term, lo: Term | None, hi: Term | None, key: Term | None = None
) -> Term:
    def search(length: Term, item: Callable[[Term], Term], x: Term, lo: Term, hi: Term) -> Term:
        def goes_before(i: Term) -> Term:
            found = Term(item(i).node, element(a))
            rank = called(key, found) if key else found
            wanted = convert(x, rank.type)
            return negated(less(rank, wanted)) if is_left else less(wanted, rank)

        low = not_negative(lo, fail(ValueError, "lo must be non-negative"))
        # To Python, a `hi` of -1 is the same as none.
        high = length if number_in(hi) == -1 else either(equal(hi, constant(-1)), length, hi)
        return library("bisected", assembly.function({"i": INT}, goes_before), low, high)

    others = [x, lo or constant(0), unless_none(hi, constant(-1))]
    return _by_index(a, lambda length, item: all_shared(others, partial(search, length, item)))


def _insort(
    is_left: bool, a: Term, x: Term, lo: Term | None, hi: Term | None, key: Term | None
) -> Term:
    index = _bisect(is_left, a, called(key, x) if key else x, lo, hi, key)
    return library(
        "with_inserted", a, library("clamped", index, size(a), constant(0)), stored(x, a)
    )


_BOUNDS = "lo: int = None, hi: int | None = None"
for _find, _insert, _is_left in (
    (bisect.bisect_left, bisect.insort_left, True),
    (bisect.bisect_right, bisect.insort_right, False),
):
    for _parameters in (f"x: T, {_BOUNDS}", f"x: K, {_BOUNDS}, *, key: fn[[T], K]"):
        row(_find, f"a: seq[T], {_parameters} -> int", indexes="a")(partial(_bisect, _is_left))
    row(_insert, f"a: indexed[T], x: T, {_BOUNDS}, *, key: fn[[T], K] = None -> None", changes="a")(
        partial(_insort, _is_left)
    )

"""What changes a list. Each row's function gives the new list."""

from typing import TypeVar

from numex_dsl.builders.assembly import (
    both_shared,
    constant,
    either,
    is_nonzero,
    library,
    number_in,
    shared,
)
from numex_dsl.builders.conversion import as_plain
from numex_dsl.builders.equality import equal
from numex_dsl.builders.forms import fst, head, tail
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Int, List
from numex_dsl.builders.terms import Term
from numex_dsl.library.indexed import (
    Indexed,
    item_at,
    with_all,
    with_first,
    with_item,
    without_first,
    without_last,
)
from numex_dsl.library.rows.indexing import SLICE, bounds, picked, stride_of, with_index
from numex_dsl.library.rows.searching import position
from numex_dsl.library.rows.sorting import SORTING, sort
from numex_dsl.library.rows.tools import (
    ANY_ORDER,
    as_chain,
    at_most,
    like,
    minus,
    order_of,
    require_class,
    size,
    stored,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import INT

A = TypeVar("A")

row(".append", "xs: indexed[T], x: T, / -> None", changes="xs", in_any_order=ANY_ORDER)(
    lambda xs, x: library("with_last", xs, stored(x, xs))
)
for _key in (".extend", "+="):
    row(
        _key, "xs: indexed[T], more: items[T], / -> None", changes="xs", passes_order=("xs", "more")
    )(lambda xs, more: library("with_all", xs, more))
row(".clear", "xs: indexed[T], / -> None", changes="xs", sorts=True, in_any_order=ANY_ORDER)(
    lambda xs: like(constant(None), xs)
)
for _class in ("list", "deque"):
    row(".reverse", f"xs: {_class}[T], / -> None", changes="xs", in_any_order=ANY_ORDER)(
        lambda xs: library("reverse", xs)
    )
    row("*=", f"xs: {_class}[T], times: int, / -> None", changes="xs", repeats=True)(
        lambda xs, times: library("repeat", xs, times)
    )
row(
    ".sort",
    SORTING.format("list", "None"),
    changes="xs",
    sorts=True,
    in_any_order=ANY_ORDER,
    when=lambda _xs, key, _reverse: key is None,
)(sort)
row(".sort", SORTING.format("list", "None"), changes="xs")(sort)


@row("assigning", "x: T, xs: indexed[T], i: int, / -> None", changes="xs")
def _assigned(x: Term, xs: Term, index: Term) -> Term:
    return with_index(xs, index, lambda i: library("with_item", xs, i, stored(x, xs)))


@row("exchanging", "xs: indexed[T], i: int, j: int, / -> None", changes="xs")
def _exchanged(xs: Term, i: Term, j: Term) -> Term:
    def of_positions(j: Term, i: Term) -> Term:
        return library("exchanged", xs, i, j)

    return both_shared(with_index(xs, j, lambda k: k), with_index(xs, i, lambda k: k), of_positions)


@library_function
def exchanged(a: Indexed, i: Int, j: Int) -> Indexed:
    x, y = item_at(a, i), item_at(a, j)
    return with_item(with_item(a, i, y), j, x)


@library_function
def spliced(a: Indexed, start: Int, stop: Int, new: List[A]) -> Indexed:
    """The list after `a[start:stop] = new`. The work grows with the distance from the end."""
    after = picked(a, stop if stop > start else start, fst(a), 1)
    return with_all(with_all(shortened(a, start), new), after)


@library_function
def shortened(a: Indexed, length: Int) -> Indexed:
    return shortened(without_last(a), length) if fst(a) > length else a


@library_function
def without_item(a: Indexed, i: Int) -> Indexed:
    return spliced(a, i, i + 1, []) if i else without_first(a)


@library_function
def with_inserted(a: Indexed, i: Int, x: A) -> Indexed:
    return spliced(a, i, i, [x]) if i else with_first(a, x)


@library_function
def with_each(a: Indexed, i: Int, step: Int, new: List[A]) -> Indexed:
    return with_each(with_item(a, i, head(new)), i + step, step, tail(new)) if new else a


@library_function
def without_each(a: Indexed, indexes: List[Int]) -> Indexed:
    """The indexes go from the greatest to the least."""
    return without_each(without_item(a, head(indexes)), tail(indexes)) if indexes else a


@row(".pop", "xs: indexed[T], i: int = None, / -> T", changes="xs", takes_out=True)
def _popped(xs: Term, index: Term | None) -> tuple[Term, Term]:
    if index is not None:
        require_class(xs, list, "pop")
    if index is None or number_in(index) == -1:
        last = library("item_at", xs, minus(size(xs), 1))
        return library("without_last", xs), either(
            is_nonzero(size(xs)), last, fail(IndexError, "pop from empty list")
        )
    return _deleted(xs, index), with_index(xs, index, lambda i: library("item_at", xs, i))


@row("deleting", "xs: indexed[T], i: int, / -> None", changes="xs")
def _deleted(xs: Term, index: Term) -> Term:
    name = "without_first" if number_in(index) == 0 else "without_item"
    return with_index(xs, index, lambda i: library(name, xs, *[i] * (name == "without_item")))


@row(".insert", "xs: indexed[T], i: int, x: T, / -> None", changes="xs")
def _inserted(xs: Term, index: Term, x: Term) -> Term:
    if number_in(index) == 0:
        return library("with_first", xs, stored(x, xs))
    return library(
        "with_inserted", xs, library("clamped", index, size(xs), constant(0)), stored(x, xs)
    )


@row(".remove", "xs: indexed[T], x: T, / -> None", changes="xs")
def _removed(xs: Term, x: Term) -> Term:
    missing = fail(ValueError, as_plain(x), " is not in list")
    return shared(
        position(as_chain(xs), x),
        "i",
        lambda i: either(at_most(0, i), library("without_item", xs, i), missing),
    )


_SLICE = f"xs: indexed[T], {SLICE}, / -> None"


@row("assigning a slice", "new: items[T], " + _SLICE, changes="xs")
def _slice_assigned(
    new: Term, xs: Term, start: Term | None, stop: Term | None, step: Term | None
) -> Term:
    stride = stride_of(xs, step)
    plain = library("spliced", xs, *bounds(xs, start, stop, constant(1)), new)
    if step is None:
        return plain

    def extended(stride: Term) -> Term:
        needed = library("range_length", *bounds(xs, start, stop, stride), stride)
        given = library("length", new)
        return either(
            equal(given, needed),
            library("with_each", xs, bounds(xs, start, stop, stride)[0], stride, new),
            fail(
                ValueError,
                "attempt to assign sequence of size ",
                given,
                " to extended slice of size ",
                needed,
            ),
        )

    return shared(stride, "step", lambda it: either(equal(it, constant(1)), plain, extended(it)))


@row("deleting a slice", _SLICE, changes="xs")
def _slice_deleted(xs: Term, start: Term | None, stop: Term | None, step: Term | None) -> Term:
    stride = stride_of(xs, step)
    if step is None:
        return library("spliced", xs, *bounds(xs, start, stop, stride), constant(None))
    indexes = shared(stride, "step", lambda it: library("count", *bounds(xs, start, stop, it), it))
    descending = library("sort_with", order_of(INT, is_reversed=True), indexes)
    return library("without_each", xs, descending)

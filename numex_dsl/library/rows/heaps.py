"""The module `heapq`. It makes the moves that Python makes, so the lists come out the same."""

import heapq
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from numex_dsl.builders.assembly import all_of, constant, either, first, form, is_nonzero, library
from numex_dsl.builders.encodings import make_list
from numex_dsl.builders.forms import fst, head
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Bool, Fn, Int, List
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.library.indexed import Indexed, item_at, with_item, with_last, without_last
from numex_dsl.library.prelude import drop, length, merge, take
from numex_dsl.library.rows.sorting import by_rank, ranking, sort
from numex_dsl.library.rows.tools import (
    called,
    element,
    listed,
    mapped,
    order_of,
    require_class,
    size,
    stored,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import INT, ListType

A = TypeVar("A")


@library_function
def risen(less: Fn[[A, A], Bool], heap: Indexed, top: Int, gap: Int, x: A) -> Indexed:
    """Lifts the gap while `x` is less than its parent, but not past `top`. Then `x` fills it."""
    if gap <= top:
        return with_item(heap, gap, x)
    above = (gap - 1) // 2
    parent = item_at(heap, above)
    if less(x, parent):
        return risen(less, with_item(heap, gap, parent), top, above, x)
    return with_item(heap, gap, x)


@library_function
def sunk(less: Fn[[A, A], Bool], heap: Indexed, top: Int, gap: Int, x: A) -> Indexed:
    """Moves the gap down to a leaf, always by the lesser child. Then `x` rises from there."""
    left = gap * 2 + 1
    if left >= fst(heap):
        return risen(less, heap, top, gap, x)
    is_left = left + 1 >= fst(heap) or less(item_at(heap, left), item_at(heap, left + 1))
    child = left if is_left else left + 1
    return sunk(less, with_item(heap, gap, item_at(heap, child)), top, child, x)


@library_function
def heap_with(less: Fn[[A, A], Bool], heap: Indexed, x: A) -> Indexed:
    return risen(less, with_last(heap, x), 0, fst(heap), x)


@library_function
def heap_without_top(less: Fn[[A, A], Bool], heap: Indexed) -> Indexed:
    """The heap must not be empty."""
    last = item_at(heap, fst(heap) - 1)
    shorter = without_last(heap)
    return sunk(less, shorter, 0, 0, last) if fst(shorter) else shorter


@library_function
def heapified(less: Fn[[A, A], Bool], heap: Indexed, count: Int) -> Indexed:
    """Sinks each of the first `count` elements, the last of them first."""
    if count <= 0:
        return heap
    i = count - 1
    return heapified(less, sunk(less, heap, i, i, item_at(heap, i)), i)


def _order(is_max: bool, heap: Term) -> Term:
    require_class(heap, list, "heapq")
    return order_of(element(heap), is_reversed=is_max)


def _top(heap: Term) -> Term:
    top = Term(library("item_at", heap, constant(0)).node, element(heap))
    return either(is_nonzero(size(heap)), top, fail(IndexError, "index out of range"))


def _heapify(is_max: bool, heap: Term) -> Term:
    parents = form(nodes.Div, INT, size(heap), constant(2))
    return library("heapified", _order(is_max, heap), heap, parents)


def _push(is_max: bool, heap: Term, x: Term) -> Term:
    return library("heap_with", _order(is_max, heap), heap, stored(x, heap))


def _pop(is_max: bool, heap: Term) -> tuple[Term, Term]:
    return library("heap_without_top", _order(is_max, heap), heap), _top(heap)


def _replace(is_max: bool, heap: Term, x: Term) -> tuple[Term, Term]:
    root = constant(0)
    return library("sunk", _order(is_max, heap), heap, root, root, stored(x, heap)), _top(heap)


def _push_and_pop(is_max: bool, heap: Term, x: Term) -> tuple[Term, Term]:
    replaced, top = _replace(is_max, heap, x)
    stays = all_of([is_nonzero(size(heap)), called(_order(is_max, heap), top, x)])
    return either(stays, replaced, heap), either(stays, top, stored(x, heap))


_OPERATIONS: dict[str, tuple[str, Callable[..., Term | tuple[Term, Term]]]] = {
    "heapify": ("/ -> None", _heapify),
    "heappush": ("x: T, / -> None", _push),
    "heappop": ("/ -> T", _pop),
    "heapreplace": ("x: T, / -> T", _replace),
    "heappushpop": ("x: T, / -> T", _push_and_pop),
}
for _name, (_rest, _build) in _OPERATIONS.items():
    for _suffix in ("", "_max"):  # Python has the second kind from 3.14 on.
        if _function := getattr(heapq, _name + _suffix, None):
            row(
                _function,
                f"heap: indexed[T], {_rest}",
                changes="heap",
                takes_out=_build in (_pop, _replace),
            )(partial(_build, bool(_suffix)))


def _best(is_largest: bool, n: Term, xs: Term, key: Term | None) -> Term:
    return library("take", n, sort(xs, key, constant(is_largest)))


_BEST = "n: int, iterable: items[T], key: fn[[T], K] = None -> list[T]"
for _function in (heapq.nlargest, heapq.nsmallest):
    _take = partial(_best, _function is heapq.nlargest)
    row(_function, _BEST, in_any_order=("iterable",), when=lambda _n, _xs, key: key is None)(_take)
    row(_function, _BEST)(_take)


@library_function
def merge_all(less: Fn[[A, A], Bool], lists: List[List[A]]) -> List[A]:
    """It merges the two halves, so that each element is moved only a few times."""
    if not lists:
        return []
    half = length(lists) // 2
    if half == 0:
        return head(lists)
    return merge(less, merge_all(less, take(half, lists)), merge_all(less, drop(half, lists)))


_MERGING = "*, key: fn[[T], K] = None, reverse: truth = None -> iterator[T]"


@row((heapq.merge, "*"), f"lists: items[items[T]], /, {_MERGING}", atoms=True)
def _merge(lists: Term, key: Term | None, reverse: Term | None) -> Term:
    order = ranking(first(lists, element(lists)), key, reverse)
    if key is None:
        return library("merge_all", order, lists)
    ranked = mapped(lists, lambda xs: library("with_ranks", key, xs))
    return library("second_halves", library("merge_all", by_rank(order), ranked))


def _merge_few(*given: Any) -> Term:
    *lists, key, reverse = given
    return _merge(make_list(lists, ListType(lists[0].type)), key, reverse)


for _count in range(1, 6):
    row(heapq.merge, f"{listed('items[T]', _count)}, {_MERGING}", atoms=True)(_merge_few)

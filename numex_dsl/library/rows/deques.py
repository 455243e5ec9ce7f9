"""What a deque has and a list has not. A deque that changes is an indexed list."""

from collections import deque
from typing import TypeVar

from numex_dsl.builders.assembly import constant, either, is_nonzero, library
from numex_dsl.builders.forms import fst, head, tail
from numex_dsl.builders.places import unsupported
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Int, List
from numex_dsl.builders.terms import Term
from numex_dsl.library.indexed import (
    Indexed,
    item_at,
    with_first,
    with_last,
    without_first,
    without_last,
)
from numex_dsl.library.rows.tools import ANY_ORDER, require_class, size, stored
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row

A = TypeVar("A")

row(deque, "-> deque[T]")(lambda: constant(None))
row(deque, "xs: items[T], / -> deque[T]", passes_order=ANY_ORDER)(lambda xs: xs)


@row(deque, "xs: items[T] = None, /, maxlen: int = None -> deque[T]", is_last=True)
def _bounded(xs: Term | None, maxlen: Term | None) -> Term:
    if maxlen is None:
        return xs or constant(None)
    raise unsupported(
        "a deque with a maxlen is not a NUMEX value",
        "leave out maxlen, and call popleft() when the deque is too long",
    )


@row(".appendleft", "xs: indexed[T], x: T, / -> None", changes="xs", in_any_order=ANY_ORDER)
def _append_left(xs: Term, x: Term) -> Term:
    require_class(xs, deque, "appendleft")
    return library("with_first", xs, stored(x, xs))


@row(".popleft", "xs: indexed[T], / -> T", changes="xs", takes_out=True)
def _pop_left(xs: Term) -> tuple[Term, Term]:
    require_class(xs, deque, "popleft")
    is_empty = fail(IndexError, "pop from an empty deque")
    oldest = either(is_nonzero(size(xs)), library("item_at", xs, constant(0)), is_empty)
    return library("without_first", xs), oldest


@library_function
def with_all_first(a: Indexed, xs: List[A]) -> Indexed:
    return with_all_first(with_first(a, head(xs)), tail(xs)) if xs else a


@row(".extendleft", "xs: indexed[T], more: items[T], / -> None", changes="xs")
def _extend_left(xs: Term, more: Term) -> Term:
    require_class(xs, deque, "extendleft")
    return library("with_all_first", xs, more)


@library_function
def turned(a: Indexed, steps: Int) -> Indexed:
    """Each step moves the last element to the front. Each negative step undoes one."""
    if steps > 0:
        return turned(with_first(without_last(a), item_at(a, fst(a) - 1)), steps - 1)
    if steps < 0:
        return turned(with_last(without_first(a), item_at(a, 0)), steps + 1)
    return a


@library_function
def rotated(a: Indexed, steps: Int) -> Indexed:
    """It goes the shorter way round."""
    if fst(a) <= 1:
        return a
    forward = (steps % fst(a) + fst(a)) % fst(a)
    return turned(a, forward if forward * 2 <= fst(a) else forward - fst(a))


@row(".rotate", "xs: indexed[T], steps: int = None, / -> None", changes="xs")
def _rotate(xs: Term, steps: Term | None) -> Term:
    require_class(xs, deque, "rotate")
    return library("rotated", xs, steps or constant(1))

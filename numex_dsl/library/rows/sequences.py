"""Making lists, tuples and ranges, measuring them, and joining them."""

import copy
from collections import deque

from numex_dsl.builders.assembly import (
    constant,
    either,
    first,
    is_munit,
    library,
    number_in,
    pair,
    second,
    shared,
)
from numex_dsl.builders.places import mismatch, unsupported
from numex_dsl.builders.raising import raising
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import APair, Munit
from numex_dsl.library.rows.ranges import range_bounds
from numex_dsl.library.rows.tools import (
    ANY_ORDER,
    arguments_of,
    as_chain,
    at_most,
    element,
    like,
    list_type,
    size,
    stored,
)
from numex_dsl.python.rows import row

row("items", "xs: items[T], / -> view[T]", passes_order=ANY_ORDER, is_last=True)(lambda xs: xs)
row("items", "q: queue[T], / -> list[T]")(lambda q: library("to_list", q))
row(list, "-> list[T]")(lambda: constant(None))
row(tuple, "-> tuples[T]")(lambda: constant(None))
row(list, "xs: seq[T], / -> list[T]", passes_order=ANY_ORDER, keeps_form=True)(lambda xs: xs)
row(list, "xs: items[T], / -> list[T]", passes_order=ANY_ORDER)(lambda xs: xs)
row(tuple, "xs: items[T], / -> tuples[T]", passes_order=ANY_ORDER)(lambda xs: xs)
row(iter, "xs: items[T], / -> iterator[T]", passes_order=ANY_ORDER)(lambda xs: xs)
for _copy in (".copy", copy.copy):
    row(_copy, "xs: seq[T], / -> same[T]", passes_order=ANY_ORDER, keeps_form=True)(lambda xs: xs)
row("cons", "x: T, xs: list[T], / -> list[T]", passes_order=ANY_ORDER)(
    lambda x, xs: pair(stored(x, xs), xs)
)
row(reversed, "xs: items[T], / -> iterator[T]", passes_order=ANY_ORDER)(
    lambda xs: library("reverse", xs)
)
row(enumerate, "iterable: items[T], start: int = None -> iterator[tuple[int, T]]")(
    lambda xs, start: library("numbered", xs, start or constant(0))
)


@row(len, "xs: iterator[T], / -> int")
def _no_length(_xs: Term) -> Term:
    raise mismatch("an iterator has no len()", "write list(...) around it")


@row(len, "xs: items[T], / -> int", in_any_order=ANY_ORDER, is_last=True)
@row(len, "xs: seq[T], / -> int", indexes="xs", in_any_order=ANY_ORDER)
def _length(xs: Term) -> Term:
    return library("range_length", *bounds) if (bounds := range_bounds(xs)) else size(xs)


@row("len up to", "xs: seq[T], most: int, / -> int", in_any_order=ANY_ORDER, atoms=True)
@row(
    "len up to",
    "xs: items[T], most: int, / -> int",
    in_any_order=ANY_ORDER,
    atoms=True,
    is_last=True,
)
def _length_up_to(xs: Term, most: Term, counted: int = 0) -> Term:
    """The length, or `most` if that is less."""
    if list_type(xs).is_indexed:
        return either(at_most(size(xs), most), size(xs), most)
    if counted == number_in(most):
        return most
    return either(
        is_munit(xs), constant(counted), _length_up_to(second(xs, xs.type), most, counted + 1)
    )


@row("+", "xs: seq[T], ys: seq[T], / -> same[T]", passes_order=("xs", "ys"))
def _joined(xs: Term, ys: Term) -> Term:
    xs, ys = as_chain(xs), as_chain(ys)
    if isinstance(xs.node, APair) and isinstance(xs.node.e2, Munit):
        return pair(Term(xs.node.e1, element(xs)), ys)
    if isinstance(xs.node, Munit) or isinstance(ys.node, Munit):
        return ys if isinstance(xs.node, Munit) else xs
    return library("append", xs, ys)


@row("*", "xs: seq[T], times: int, / -> same[T]", repeats=True, keeps_form=True)
def _repeated(xs: Term, times: Term) -> Term:
    if list_type(xs).is_indexed:  # `[x] * n` that is going to be indexed.
        match [each.node for each in arguments_of(xs, "indexed")]:
            case [APair(x, Munit())]:
                return shared(Term(x, element(xs)), "x", lambda x: library("filled", times, x))
    return like(library("repeat", as_chain(xs), times), xs)


row("*", "times: int, xs: seq[T], / -> same[T]", repeats=True, keeps_form=True)(
    lambda times, xs: shared(times, "times", lambda times: _repeated(xs, times))
)


@row(next, "xs: iterator[T], default: T = ..., / -> T", changes="xs")
def _next(xs: Term, default: Term | None) -> tuple[Term, Term]:
    nothing = stored(default, xs) if default else raising(StopIteration, [])
    return either(is_munit(xs), xs, second(xs)), either(is_munit(xs), nothing, first(xs))


row(copy.deepcopy, "x: T, / -> T", copies=True)(lambda x: x)
row(copy.copy, "x: T, / -> T", is_last=True)(lambda x: x)


@row("the length of a list", "xs: seq[T], / -> int", indexes="xs")
def _length_of_a_list(xs: Term) -> Term:
    if list_type(xs).cls is deque:
        raise unsupported("a deque cannot change while it is looped over", "loop over list(...)")
    return size(xs)

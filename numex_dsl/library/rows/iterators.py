"""The functions of `itertools` that walk one sequence, and `reduce`.

An iterator is held as the list of all its items, so only the functions that end are here.
"""

import functools
import itertools
from functools import partial
from typing import TypeVar

from numex_dsl.builders import assembly
from numex_dsl.builders.assembly import constant, either, first, is_munit, library, negated, second
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.encodings import make_list, tuple_items
from numex_dsl.builders.forms import cons, fst, head, snd, tail
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Bool, Fn, Int, List, Pair
from numex_dsl.builders.terms import Term
from numex_dsl.library.prelude import append, drop, take
from numex_dsl.library.rows.counters import sameness
from numex_dsl.library.rows.indexing import SLICE
from numex_dsl.library.rows.tools import (
    ANY_ORDER,
    at_most,
    called,
    calling,
    element,
    letters,
    listed,
    mapped,
    names,
    not_negative,
    passes,
    plus,
    result_type,
    size,
    unless_none,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import INT, UNKNOWN, OptionalType

A = TypeVar("A")
B = TypeVar("B")


@library_function
def concatenation(lists: List[List[A]]) -> List[A]:
    return append(head(lists), concatenation(tail(lists))) if lists else []


for _key in ((itertools.chain, "*"), itertools.chain.from_iterable):
    row(_key, "xs: items[items[T]], / -> iterator[T]", passes_order=ANY_ORDER)(
        calling("concatenation")
    )
for _count in range(9):
    row(
        itertools.chain, f"{listed('items[T]', _count)} -> iterator[T]", passes_order=names(_count)
    )(lambda *lists: library("concatenation", make_list(lists, UNKNOWN)))

row(itertools.repeat, "object: T, times: int -> iterator[T]", repeats=True)(
    lambda x, times: library("repeat", make_list([x], UNKNOWN), times)
)


@library_function
def every_nth(step: Int, xs: List[A]) -> List[A]:
    return cons(head(xs), every_nth(step, drop(step, xs))) if xs else []


@row(itertools.islice, f"xs: items[T], {SLICE}, / -> iterator[T]", atoms=True, is_last=True)
def _slice(xs: Term, start: Term | None, stop: Term | None, step: Term | None) -> Term:
    is_wrong = fail(ValueError, "the bounds for islice() must not be negative, nor its step 0")
    if stop:
        xs = library("take", not_negative(unless_none(stop, size(xs)), is_wrong), xs)
    if start:
        xs = library("drop", not_negative(unless_none(start, constant(0)), is_wrong), xs)
    step = step and unless_none(step, constant(1))
    return either(at_most(1, step), library("every_nth", step, xs), is_wrong) if step else xs


row(itertools.islice, "xs: items[T], stop: int | None = None, / -> iterator[T]", atoms=True)(
    lambda xs, stop: _slice(xs, None, stop, None)
)


@library_function
def batches(count: Int, xs: List[A]) -> List[List[A]]:
    return cons(take(count, xs), batches(count, drop(count, xs))) if xs else []


if _batched := getattr(itertools, "batched", None):  # Python has it from 3.12 on.
    row(_batched, "iterable: items[T], n: int -> iterator[tuples[T]]", atoms=True)(
        lambda xs, n: either(
            at_most(1, n), library("batches", n, xs), fail(ValueError, "n must be at least one")
        )
    )


@library_function
def take_while(test: Fn[[A], Bool], xs: List[A]) -> List[A]:
    return cons(head(xs), take_while(test, tail(xs))) if xs and test(head(xs)) else []


@library_function
def drop_while(test: Fn[[A], Bool], xs: List[A]) -> List[A]:
    return drop_while(test, tail(xs)) if xs and test(head(xs)) else xs


def _tested(name: str, test: Term, xs: Term) -> Term:
    return library(name, assembly.function({"x": element(xs)}, partial(passes, test)), xs)


_TESTED = "test: fn[[T], U], xs: items[T], / -> iterator[T]"
row(itertools.takewhile, _TESTED, atoms=True)(partial(_tested, "take_while"))
row(itertools.dropwhile, _TESTED, atoms=True)(partial(_tested, "drop_while"))


@row(
    itertools.filterfalse,
    "test: fn[[T], U] = None, xs: items[T] = ..., / -> iterator[T]",
    atoms=True,
    when=lambda _test, xs: xs is not None,
)
def _failing(test: Term | None, xs: Term) -> Term:
    fails = assembly.function({"x": element(xs)}, lambda x: negated(passes(test, x)))
    return library("filter", fails, xs)


@row(itertools.compress, "data: items[T], selectors: items[U] -> iterator[T]", atoms=True)
def _compress(xs: Term, selectors: Term) -> Term:
    is_chosen = assembly.function(
        {"both": UNKNOWN}, lambda both: passes(None, first(both, element(selectors)))
    )
    return library("second_halves", library("filter", is_chosen, library("zip", selectors, xs)))


def _starmap(f: Term, xs: Term) -> Term:
    return mapped(xs, lambda arguments: called(f, *tuple_items(arguments)))


for _count in range(1, 6):
    _parts = letters(_count)
    row(
        itertools.starmap,
        f"f: fn[[{_parts}], T], xs: items[tuple[{_parts}]], / -> iterator[T]",
        atoms=True,
    )(_starmap)


@library_function
def runs(same: Fn[[B, B], Bool], ranked: List[Pair[B, A]]) -> List[Pair[B, List[A]]]:
    if not ranked:
        return []
    rank = fst(head(ranked))
    later = runs(same, tail(ranked))
    if later and same(rank, fst(head(later))):
        return cons((rank, cons(snd(head(ranked)), snd(head(later)))), tail(later))
    return cons((rank, [snd(head(ranked))]), later)


@row(
    itertools.groupby,
    "iterable: items[T], key: fn[[T], K] -> iterator[tuple[K, iterator[T]]]",
    atoms=True,
    is_last=True,
)
@row(
    itertools.groupby,
    "iterable: items[T], key: K = None -> iterator[tuple[T, iterator[T]]]",
    atoms=True,
    when=lambda _xs, key: key is None,
)
def _grouped(xs: Term, key: Term | None) -> Term:
    kind = result_type(key) if key else element(xs)
    ranked = library("with_ranks", key, xs) if key else library("zip", xs, xs)
    return library("runs", sameness(kind), ranked)


@library_function
def running(f: Fn[[B, A], B], so_far: B, xs: List[A]) -> List[B]:
    return cons(so_far, running(f, f(so_far, head(xs)), tail(xs)) if xs else [])


@row(
    itertools.accumulate,
    "iterable: items[T], func: fn[[U, T], U], *, initial: U -> iterator[U]",
    atoms=True,
    is_last=True,
)
@row(
    itertools.accumulate,
    "iterable: items[T], func: fn[[T, T], T], *, initial: U = None -> iterator[T]",
    atoms=True,
    when=lambda _xs, func, initial: func is not None and initial is None,
)
@row(
    itertools.accumulate,
    "iterable: items[number], func: U = None, *, initial: int | None = None -> iterator[int]",
    atoms=True,
    when=lambda _xs, func, _initial: func is None,
)
def _accumulated(xs: Term, f: Term | None, initial: Term | None) -> Term:
    f = f or assembly.function({"a": INT, "b": INT}, plus)
    if initial and isinstance(initial.type, OptionalType):  # To Python, None means no initial.
        raise mismatch("the initial value of accumulate() may be None here")
    if initial:
        return library("running", f, initial, xs)
    return either(is_munit(xs), constant(None), library("running", f, first(xs), second(xs)))


@row(functools.reduce, "f: fn[[T, T], T], xs: items[T], / -> T", atoms=True)
def _reduced(f: Term, xs: Term) -> Term:
    is_empty = fail(TypeError, "reduce() of empty iterable with no initial value")
    return either(is_munit(xs), is_empty, library("fold_left", f, first(xs), second(xs)))


@row(functools.reduce, "f: fn[[U, T], U], xs: items[T], /, initial: U -> U", atoms=True)
def _reduced_from(f: Term, xs: Term, initial: Term) -> Term:
    return library("fold_left", f, convert(initial, result_type(f)), xs)

"""Every way to choose: `combinations`, `permutations` and `product`, in Python's order."""

import itertools
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from numex_dsl.builders.assembly import constant, either, first, library, number_in
from numex_dsl.builders.encodings import make_list, make_tuple
from numex_dsl.builders.forms import cons, head, tail
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Int, List, Pair
from numex_dsl.builders.terms import Term
from numex_dsl.library.prelude import reverse_onto
from numex_dsl.library.rows.tools import (
    after,
    at_most,
    letters,
    listed,
    mapped,
    not_negative,
    size,
    unless_none,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import UNKNOWN, ListType

A = TypeVar("A")
B = TypeVar("B")
_LONGEST_FIXED = 4  # A written length up to this gives tuples whose type has that length.


@library_function
def prefixed(x: A, tails: List[List[A]], rest: List[List[A]]) -> List[List[A]]:
    """Each of the tails with `x` in front, and then the rest."""
    return cons(cons(x, head(tails)), prefixed(x, tail(tails), rest)) if tails else rest


@library_function
def subsets(r: Int, n: Int, xs: List[A]) -> List[List[A]]:
    """`combinations(xs, r)`, where `n` is the length."""
    if r <= 0:
        return [[]]
    if n < r or not xs:
        return []
    return prefixed(head(xs), subsets(r - 1, n - 1, tail(xs)), subsets(r, n - 1, tail(xs)))


@library_function
def multisets(r: Int, xs: List[A]) -> List[List[A]]:
    if r <= 0:
        return [[]]
    return prefixed(head(xs), multisets(r - 1, xs), multisets(r, tail(xs))) if xs else []


@library_function
def arrangements(r: Int, skipped: List[A], xs: List[A]) -> List[List[A]]:
    """The permutations that start with an element of `xs`. `skipped` came before, last first."""
    if r <= 0:
        return [[]]
    if not xs:
        return []
    tails = arrangements(r - 1, [], reverse_onto(skipped, tail(xs)))
    return prefixed(head(xs), tails, arrangements(r, cons(head(xs), skipped), tail(xs)))


@library_function
def each_prefixed(xs: List[A], tails: List[List[A]]) -> List[List[A]]:
    return prefixed(head(xs), tails, each_prefixed(tail(xs), tails)) if xs else []


@library_function
def cartesian(lists: List[List[A]]) -> List[List[A]]:
    if not lists:
        return [[]]
    return each_prefixed(head(lists), cartesian(tail(lists))) if head(lists) else []


@library_function
def paired(x: A, ys: List[B], rest: List[Pair[A, B]]) -> List[Pair[A, B]]:
    return cons((x, head(ys)), paired(x, tail(ys), rest)) if ys else rest


@library_function
def all_pairs(xs: List[A], ys: List[B]) -> List[Pair[A, B]]:
    return paired(head(xs), ys, all_pairs(tail(xs), ys)) if xs else []


def _checked(r: Term) -> Term:
    return not_negative(r, fail(ValueError, "r must be non-negative"))


def _combinations(xs: Term, r: Term) -> Term:
    return library("subsets", _checked(r), size(xs), xs)


def _with_replacement(xs: Term, r: Term) -> Term:
    return library("multisets", _checked(r), xs)


def _permutations(xs: Term, r: Term | None) -> Term:
    r = r and unless_none(r, size(xs))
    found = library("arrangements", _checked(r) if r else size(xs), constant(None), xs)
    return either(at_most(r, size(xs)), found, constant(None)) if r else found


@row(
    (itertools.product, "*"),
    "lists: items[items[T]], /, *, repeat: int = None -> iterator[tuples[T]]",
    repeats=True,
)
def _product(lists: Term, times: Term | None) -> Term:
    if times:
        is_negative = fail(ValueError, "repeat argument cannot be negative")
        lists = library("repeat", lists, not_negative(times, is_negative))
    return library("cartesian", lists)


def _power(xs: Term, times: Term) -> Term:
    return _product(make_list([xs], UNKNOWN), times)


def _as_tuples(build: Callable[[Term, Term], Term], xs: Term, r: Term) -> Term:
    def as_tuple(chosen: Term) -> Term:
        return make_tuple([first(after(chosen, i)) for i in range(number_in(r) or 0)])

    return mapped(Term(build(xs, r).node, ListType(UNKNOWN)), as_tuple)


for _function, _parameters, _build in (
    (itertools.combinations, "iterable: items[T], r: int", _combinations),
    (itertools.combinations_with_replacement, "iterable: items[T], r: int", _with_replacement),
    (itertools.permutations, "iterable: items[T], r: int | None = None", _permutations),
    (itertools.product, "xs: items[T], /, *, repeat: int", _power),
):
    for _count in range(2, _LONGEST_FIXED + 1):
        row(
            _function,
            f"{_parameters} -> iterator[tuple[{'T, ' * _count}]]",
            atoms=True,
            repeats=True,
            when=lambda _xs, r, count=_count: r == count,
        )(partial(_as_tuples, _build))
    row(_function, f"{_parameters} -> iterator[tuples[T]]", atoms=True, repeats=True)(_build)


def _product_of_few(*lists: Term) -> Term:
    """(a, b, c) is (a, (b, c)), so pairing twice makes triples."""
    if len(lists) == 1:
        return mapped(lists[0], lambda x: make_tuple([x]))
    return library(
        "all_pairs", lists[0], _product_of_few(*lists[1:]) if len(lists) > 2 else lists[1]
    )


for _count in range(1, 7):
    row(
        itertools.product,
        f"{listed('items[{}]', _count)} -> iterator[tuple[{letters(_count)}]]",
        repeats=True,
    )(_product_of_few)

"""Walking several sequences side by side: `zip`, `zip_longest` and `pairwise`."""

import itertools
from typing import Any, TypeVar

from numex_dsl.builders.assembly import all_of, any_of, constant, either, library, negated, shared
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.encodings import make_list, make_tuple
from numex_dsl.builders.equality import equal
from numex_dsl.builders.forms import cons, head, tail
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Int, List
from numex_dsl.builders.terms import Term
from numex_dsl.library.prelude import append, length, map, repeat
from numex_dsl.library.rows.tools import letters, listed, mapped, size
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import INT, ListType, Type, tuple_parts

A = TypeVar("A")


def _zipped(*lists: Term) -> Term:
    """(a, b, c) is (a, (b, c)), so zipping twice makes triples."""
    if len(lists) == 1:
        return mapped(lists[0], lambda x: make_tuple([x]))
    return library("zip", lists[0], _zipped(*lists[1:]) if len(lists) > 2 else lists[1])


def _if_even(strict: Term, are_even: Term, result: Term) -> Term:
    uneven = fail(ValueError, "zip() arguments have different lengths")
    return either(any_of([negated(strict), are_even]), result, uneven)


def _zipped_strictly(*given: Term) -> Term:
    *lists, strict = given
    are_even = all_of([equal(size(lists[0]), size(other)) for other in lists[1:]])
    return _if_even(strict, are_even, _zipped(*lists))


@library_function
def padded(xs: List[A], count: Int, filler: A) -> List[A]:
    return append(xs, repeat([filler], count - length(xs)))


@library_function
def with_gaps(xs: List[A], count: Int) -> List[Any]:
    """Unlike `padded`, it lets `check` see that no None gets into `xs` itself."""
    if count == 0:
        return []
    return cons(head(xs) if xs else None, with_gaps(tail(xs) if xs else xs, count - 1))


@library_function
def longest(lengths: List[Int], so_far: Int) -> Int:
    if not lengths:
        return so_far
    return longest(tail(lengths), head(lengths) if head(lengths) > so_far else so_far)


def _padded(xs: Term, count: Term, filler: Term | None, kind: Type) -> Term:
    xs = convert(xs, ListType(kind))
    if filler is None:
        return Term(library("with_gaps", xs, count).node, xs.type)
    return Term(library("padded", xs, count, convert(filler, kind)).node, xs.type)


def _zipped_longest(result: ListType, *given: Any) -> Term:
    *lists, filler = given
    kinds = tuple_parts(result.element) or ()

    def of_count(count: Term) -> Term:
        return _zipped(*(_padded(xs, count, filler, k) for xs, k in zip(lists, kinds, strict=True)))

    lengths = make_list([size(xs) for xs in lists], ListType(INT))
    return shared(library("longest", lengths, constant(0)), "count", of_count)


for _count in range(1, 9):
    _lists, _tuples = listed("items[{}]", _count), f"iterator[tuple[{letters(_count)}]]"
    row(zip, f"{_lists} -> {_tuples}")(_zipped)
    row(zip, f"{_lists}, *, strict: truth -> {_tuples}", atoms=True)(_zipped_strictly)
for _count in range(1, 5):
    _with_gaps = letters(_count).replace(",", " | None,")
    row(
        itertools.zip_longest,
        f"{listed('items[{}]', _count)}, *, fillvalue: T = None -> iterator[tuple[{_with_gaps}]]",
        atoms=True,
        gets_result=True,
        when=lambda *given: given[-1] is None,
    )(_zipped_longest)
    row(
        itertools.zip_longest,
        f"{listed('items[T]', _count)}, *, fillvalue: T -> iterator[tuple[{'T, ' * _count}]]",
        atoms=True,
        gets_result=True,
        repeats=True,
    )(_zipped_longest)


@library_function
def cons_each(xs: List[A], columns: List[List[A]]) -> List[List[A]]:
    if xs and columns:
        return cons(cons(head(xs), head(columns)), cons_each(tail(xs), tail(columns)))
    return []


@library_function
def transposed(rows: List[List[A]]) -> List[List[A]]:
    if not rows:
        return []
    if not tail(rows):
        return map(lambda x: [x], head(rows))
    return cons_each(head(rows), transposed(tail(rows)))


def _longest_row(rows: Term) -> Term:
    return library("longest", mapped(rows, size), constant(0))


@row(
    (zip, "*"),
    "rows: items[items[T]], /, *, strict: truth = None -> iterator[tuples[T]]",
    atoms=True,
)
def _transposed(rows: Term, strict: Term | None) -> Term:
    def checked(columns: Term) -> Term:
        assert strict is not None
        return _if_even(strict, equal(library("length", columns), _longest_row(rows)), columns)

    columns = library("transposed", rows)
    return shared(columns, "columns", checked) if strict else columns


@row(
    (itertools.zip_longest, "*"),
    "rows: items[items[T]], /, *, fillvalue: T -> iterator[tuples[T]]",
    atoms=True,
    gets_result=True,
    repeats=True,
)
@row(
    (itertools.zip_longest, "*"),
    "rows: items[items[T]], / -> iterator[tuples[T | None]]",
    atoms=True,
    gets_result=True,
)
def _transposed_longest(result: ListType, rows: Term, filler: Term | None = None) -> Term:
    assert isinstance(result.element, ListType)
    kind = result.element.element

    def of_count(count: Term) -> Term:
        return library("transposed", mapped(rows, lambda xs: _padded(xs, count, filler, kind)))

    return shared(_longest_row(rows), "count", of_count)


row(itertools.pairwise, "xs: items[T], / -> iterator[tuple[T, T]]", atoms=True, repeats=True)(
    lambda xs: library("zip", xs, library("drop", constant(1), xs))
)

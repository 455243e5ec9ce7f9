"""What reads a list, a tuple or a range, and does not change it."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from numex_dsl.builders import assembly, provided, sequences
from numex_dsl.builders.agreement import plain, present
from numex_dsl.builders.assembly import (
    constant,
    either,
    first,
    is_munit,
    is_nonzero,
    library,
    number_in,
    pair,
    second,
    shared,
)
from numex_dsl.builders.conversion import as_plain, convert, narrow
from numex_dsl.builders.encodings import make_tuple
from numex_dsl.builders.equality import equality_function
from numex_dsl.builders.forms import cons
from numex_dsl.builders.places import explained, mismatch
from numex_dsl.builders.raising import fail, raising, unless_munit
from numex_dsl.builders.surface import Int, List
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import APair, Apply, Bool, Munit
from numex_dsl.library.indexed import Indexed, item_at
from numex_dsl.library.rows.tools import (
    as_chain,
    as_indexed,
    at_most,
    element,
    like,
    list_type,
    minus,
    order_of,
    plus,
    size,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import BOOL, INT, UNKNOWN, FnType, ListType, OptionalType

A = TypeVar("A")
_NEAR = 3  # Up to this index, an element is reached by `2nd`s that are written out.
_ANY_ORDER = ("xs",)

row("items", "xs: items[T], / -> view[T]", passes_order=_ANY_ORDER, is_last=True)(lambda xs: xs)
row("items", "q: queue[T], / -> list[T]")(lambda q: library("to_list", q))
row(list, "-> list[T]")(lambda: constant(None))
row(tuple, "-> tuples[T]")(lambda: constant(None))
row(list, "xs: seq[T], / -> list[T]", passes_order=_ANY_ORDER, keeps_form=True)(lambda xs: xs)
row(list, "xs: items[T], / -> list[T]", passes_order=_ANY_ORDER)(lambda xs: xs)
row(tuple, "xs: items[T], / -> tuples[T]", passes_order=_ANY_ORDER)(lambda xs: xs)
row(iter, "xs: items[T], / -> iterator[T]", passes_order=_ANY_ORDER)(lambda xs: xs)
for _copy in (".copy", copy.copy):
    row(_copy, "xs: seq[T], / -> same[T]", passes_order=_ANY_ORDER, keeps_form=True)(lambda xs: xs)
row("cons", "x: T, xs: list[T], / -> list[T]", passes_order=_ANY_ORDER)(pair)
row(len, "xs: seq[T], / -> int", indexes="xs", in_any_order=_ANY_ORDER)(size)
row(len, "xs: items[T], / -> int", in_any_order=_ANY_ORDER, is_last=True)(size)
row(reversed, "xs: items[T], / -> iterator[T]", passes_order=_ANY_ORDER)(
    lambda xs: library("reverse", xs)
)
row(enumerate, "iterable: items[T], start: int = None -> iterator[tuple[int, T]]")(
    lambda xs, start: library("numbered", xs, start or constant(0))
)


@row("len up to", "xs: seq[T], most: int, / -> int", in_any_order=_ANY_ORDER, atoms=True)
@row(
    "len up to",
    "xs: items[T], most: int, / -> int",
    in_any_order=_ANY_ORDER,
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


@row(range, "stop: int, / -> list[int]")
def _range_from_zero(stop: Term) -> Term:
    return _range(constant(0), stop, None)


@row(range, "start: int, stop: int, step: int = None, / -> list[int]")
def _range(start: Term, stop: Term, step: Term | None) -> Term:
    return library("count", start, stop, _nonzero(step, "range() arg 3 must not be zero"))


def _nonzero(step: Term | None, message: str) -> Term:
    if step is None or number_in(step):
        return step or constant(1)
    return shared(
        step, "step", lambda step: either(is_nonzero(step), step, fail(ValueError, message))
    )


def with_index(xs: Term, index: Term, then: Callable[[Term], Term]) -> Term:
    """Gives `then` an index that is in the indexed list, and is not negative."""
    missing = fail(IndexError, "the index ", index, " is out of range for a length of ", size(xs))
    known = number_in(index)
    if known is not None and known >= 0:
        return either(at_most(size(xs), index), missing, then(index))
    if known is not None:
        return either(at_most(-known, size(xs)), then(plus(size(xs), index)), missing)
    from_end = either(at_most(0, plus(index, size(xs))), plus(index, size(xs)), missing)
    return then(
        either(at_most(0, index), either(at_most(size(xs), index), missing, index), from_end)
    )


@row(
    "indexing",
    "xs: seq[T], i: int, / -> T",
    atoms=True,
    put="put in a list",
    when=lambda _, i: i is not ... and i in range(_NEAR + 1),
)
@row(
    "indexing",
    "xs: seq[T], i: int, / -> T",
    atoms=True,
    put="put in a list",
    indexes="xs",
    when=lambda _, i: i is ... or i not in range(_NEAR + 1),
)
def item(xs: Term, index: Term) -> Term:
    if list_type(xs).is_indexed:
        return with_index(xs, index, lambda i: library("item_at", xs, i))
    known = number_in(index)
    if known is not None and 0 <= known <= _NEAR:
        with explained(f"the index {known} is out of range"):
            return first(_after(xs, known))
    missing = fail(IndexError, "the index ", index, " is out of range")
    return unless_munit(library("starting_at", xs, index), missing, first)


def _after(xs: Term, count: int) -> Term:
    return _after(second(xs), count - 1) if count else xs


def _put(part: Term, xs: Term, index: Term) -> Term:
    """The index is known to be in range."""

    def changed(items: Term) -> Term:
        position = either(at_most(0, index), index, plus(index, size(items)))
        return Term(library("with_item", items, position, part).node, items.type)

    return convert(shared(as_indexed(xs), "items", changed), xs.type)


provided.register("put in a list", _put)


@row("unpacking", "xs: items[T], count: int, has_star: bool, / -> list[T]", atoms=True)
def _unpacking(xs: Term, count: Term, has_star: Term) -> Term:
    wanted, is_exact = number_in(count) or 0, not has_star.node.operands()[0]
    too_many = fail(ValueError, f"too many values to unpack (expected {wanted})")
    result = either(is_munit(_after(xs, wanted)), xs, too_many) if is_exact else xs
    for got in reversed(range(wanted)):
        expected = f"{'' if is_exact else 'at least '}{wanted}, got {got}"
        too_few = fail(ValueError, f"not enough values to unpack (expected {expected})")
        result = either(is_munit(_after(xs, got)), too_few, result)
    return result


@library_function
def clamped(index: Int, length: Int, lowest: Int) -> Int:
    """A bound of a slice. `lowest` is 0 going forward, and -1 going backward."""
    if index < 0:
        return index + length if index + length >= 0 else lowest
    return index if index < length else length + lowest


@library_function
def picked(a: Indexed, start: Int, stop: Int, step: Int) -> List[Any]:
    return (
        cons(item_at(a, start), picked(a, start + step, stop, step))
        if (stop - start) * step > 0
        else []
    )


def bounds(xs: Term, start: Term | None, stop: Term | None, step: Term) -> tuple[Term, Term]:
    """Where a slice of an indexed list starts and stops."""

    def by_direction(forward: Term, backward: Term) -> Term:
        if known := number_in(step):
            return forward if known > 0 else backward
        return either(at_most(0, step), forward, backward)

    lowest = by_direction(constant(0), constant(-1))
    return (
        library("clamped", start, size(xs), lowest)
        if start
        else by_direction(constant(0), minus(size(xs), 1)),
        library("clamped", stop, size(xs), lowest)
        if stop
        else by_direction(size(xs), constant(-1)),
    )


@row(
    "slicing",
    "xs: seq[T], start: int = None, stop: int = None, step: int = None, / -> same[T]",
    atoms=True,
)
def _sliced(xs: Term, start: Term | None, stop: Term | None, step: Term | None) -> Term:
    is_whole = start is None and stop is None
    if is_whole and (step is None or number_in(step) == -1):
        return library("reverse", as_chain(xs)) if step else as_chain(xs)
    if step is None and not list_type(xs).is_indexed:
        return sequences.subscript(xs, slice(start, stop))

    def of_indexed(items: Term, stride: Term) -> Term:
        return library("picked", items, *bounds(items, start, stop, stride), stride)

    return assembly.both_shared(
        as_indexed(xs), _nonzero(step, "slice step cannot be zero"), of_indexed
    )


@row("+", "xs: seq[T], ys: seq[T], / -> same[T]", passes_order=("xs", "ys"))
def _joined(xs: Term, ys: Term) -> Term:
    xs, ys = as_chain(xs), as_chain(ys)
    if isinstance(xs.node, APair) and isinstance(xs.node.e2, Munit):
        return pair(Term(xs.node.e1, element(xs)), ys)
    return (
        sequences.concatenated(xs, ys) if list_type(xs).cls is list else library("append", xs, ys)
    )


@row("*", "xs: seq[T], times: int, / -> same[T]", repeats=True, keeps_form=True)
def _repeated(xs: Term, times: Term) -> Term:
    match xs.node:  # `[x] * n` that is going to be indexed.
        case Apply(_, APair(x, Munit())) if list_type(xs).is_indexed and _is_call_of(xs, "indexed"):
            return shared(Term(x, element(xs)), "x", lambda x: library("filled", times, x))
    return like(library("repeat", as_chain(xs), times), xs)


def _is_call_of(term: Term, name: str) -> bool:
    return getattr(term.node.operands()[0], "s", None) is provided.get(name)._term().node.s


row("*", "times: int, xs: seq[T], / -> same[T]", repeats=True, keeps_form=True)(
    lambda times, xs: shared(times, "times", lambda times: _repeated(xs, times))
)


def position(xs: Term, wanted: Term) -> Term:
    return library(
        "position", equality_function(element(xs)), convert(wanted, element(xs)), xs, constant(0)
    )


row("in", "x: T, xs: items[T], / -> bool", in_any_order=_ANY_ORDER, is_last=True)(
    lambda x, xs: at_most(0, position(xs, x))
)
row(".count", "xs: items[T], x: T, / -> int", in_any_order=_ANY_ORDER)(
    lambda xs, x: library(
        "occurrences", equality_function(element(xs)), convert(x, element(xs)), xs, constant(0)
    )
)


@row(".index", "xs: items[T], x: T, start: int = None, stop: int = None, / -> int", atoms=True)
def _index(xs: Term, x: Term, start: Term | None, stop: Term | None) -> Term:
    searched = sequences.subscript(xs, slice(start, stop)) if start or stop else xs
    skipped = library("clamped", start, size(xs), constant(0)) if start else constant(0)
    found = library(
        "position", equality_function(element(xs)), convert(x, element(xs)), searched, skipped
    )
    missing = fail(ValueError, as_plain(x), " is not in list")
    return shared(found, "i", lambda i: either(at_most(0, i), i, missing))


@row(
    sum,
    "xs: items[T], /, start: T = None -> T",
    in_any_order=(),
    when=lambda _xs, start: start is ...,
    is_last=True,
)
def _sum_of_lists(xs: Term, start: Term) -> Term:
    if not isinstance(start.type, ListType):
        return _sum(xs, start)
    chains = convert(xs, ListType(as_chain(start).type))
    joined = library("fold_right", provided.get("append")._term(), constant(None), chains)
    return like(library("append", as_chain(start), joined), start)


@row(sum, "xs: items[T], /, start: int = None -> int", in_any_order=_ANY_ORDER)
def _sum(xs: Term, start: Term | None) -> Term:
    if present(element(xs)) not in (INT, BOOL, UNKNOWN):
        raise mismatch(f"sum() adds integers, but got {plain(xs.type)}")
    numbers = convert(xs, ListType(INT))
    if isinstance(element(xs), OptionalType):
        numbers = library(
            "map", assembly.function({"x": element(xs)}, lambda x: narrow(x, INT)), xs
        )
    return library("add_all", numbers, start or constant(0))


def _extreme(name: str, xs: Term, key: Term | None, default: Term | None) -> Term:
    kind, is_max = element(xs), name == "max"
    if key is None:
        found = library("least", order_of(kind, is_max), first(xs), second(xs))
    else:
        assert isinstance(key.type, FnType)
        found = library("best", order_of(key.type.result, is_max), key, first(xs), second(xs))
    return either(
        is_munit(xs), default or fail(ValueError, f"{name}() arg is an empty sequence"), found
    )


for _function in (min, max):
    _build = partial(_extreme, _function.__name__)
    row(
        _function,
        "xs: items[T], /, *, key: fn[[T], K] = None, default: T = ... -> T",
        atoms=True,
        in_any_order=_ANY_ORDER,
        when=lambda _xs, key, _default: key is None,
    )(_build)
    row(_function, "xs: items[T], /, *, key: fn[[T], K] = None, default: T = ... -> T", atoms=True)(
        _build
    )


def sort(xs: Term, key: Term | None, reverse: Term | None) -> Term:
    kind = key.type.result if key and isinstance(key.type, FnType) else element(xs)
    less = order_of(kind, is_reversed=bool(reverse and reverse.node.operands() == (True,)))
    if reverse and not isinstance(reverse.node, Bool):
        less = either(reverse, order_of(kind, is_reversed=True), order_of(kind))
    if key is None:
        return library("sort_with", less, xs)

    def by_rank(less: Term) -> Term:
        pairs = {"a": UNKNOWN, "b": UNKNOWN}
        return assembly.function(pairs, lambda a, b: assembly.applied(less, [first(a), first(b)]))

    ranked = library("with_ranks", key, xs)
    return library("second_halves", library("sort_with", shared(less, "less", by_rank), ranked))


SORTING = "xs: {}[T], /, *, key: fn[[T], K] = None, reverse: truth = None -> {}"
row(
    sorted,
    SORTING.format("items", "list[T]"),
    in_any_order=_ANY_ORDER,
    when=lambda _xs, key, _reverse: key is None,
)(sort)
row(sorted, SORTING.format("items", "list[T]"))(sort)


def _zipped(*lists: Term) -> Term:
    """(a, b, c) is (a, (b, c)), so zipping twice makes triples."""
    if len(lists) == 1:
        return library(
            "map", assembly.function({"x": element(lists[0])}, lambda x: make_tuple([x])), *lists
        )
    return library("zip", lists[0], _zipped(*lists[1:]) if len(lists) > 2 else lists[1])


for _count in range(1, 9):
    _letters = "TUVWXYZS"[:_count]
    _parameters = ", ".join(f"{letter.lower()}s: items[{letter}]" for letter in _letters)
    row(zip, f"{_parameters}, / -> iterator[tuple[{', '.join(_letters)},]]")(_zipped)


@row(next, "xs: iterator[T], default: T = ..., / -> T", changes="xs")
def _next(xs: Term, default: Term | None) -> tuple[Term, Term]:
    nothing = default or raising(StopIteration, [])
    return either(is_munit(xs), xs, second(xs)), either(is_munit(xs), nothing, first(xs))

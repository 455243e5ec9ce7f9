"""Reading a list or a tuple by position: `xs[i]`, slices and unpacking."""

from collections import deque
from collections.abc import Callable
from typing import Any

from numex_dsl.builders import assembly, provided, sequences
from numex_dsl.builders.assembly import (
    constant,
    either,
    first,
    is_munit,
    library,
    number_in,
    shared,
)
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.forms import cons
from numex_dsl.builders.places import explained, mismatch
from numex_dsl.builders.raising import fail, unless_munit
from numex_dsl.builders.surface import Int, List
from numex_dsl.builders.terms import Term
from numex_dsl.library.indexed import Indexed, item_at
from numex_dsl.library.rows.ranges import range_bounds, range_item
from numex_dsl.library.rows.tools import (
    after,
    all_shared,
    as_chain,
    as_indexed,
    at_most,
    element,
    list_type,
    minus,
    nonzero_step,
    plus,
    size,
    unless_none,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import INT, ListType

_NEAR = 3  # Up to this index, an element is reached by `2nd`s that are written out.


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
    put="put in a list",
    when=lambda _, i: i is not ... and i in range(_NEAR + 1),
)
@row(
    "indexing",
    "xs: seq[T], i: int, / -> T",
    put="put in a list",
    indexes="xs",
    when=lambda _, i: i is ... or i not in range(_NEAR + 1),
)
def item(xs: Term, index: Term) -> Term:
    if found := range_bounds(xs):
        return all_shared([*found, index], range_item)
    return shared(xs, "xs", lambda xs: shared(index, "i", lambda i: _item(xs, i)))


def _item(xs: Term, index: Term) -> Term:
    if list_type(xs).is_indexed:
        return with_index(xs, index, lambda i: library("item_at", xs, i))
    known = number_in(index)
    if known is not None and 0 <= known <= _NEAR:
        with explained(f"the index {known} is out of range"):
            return first(after(xs, known))
    missing = fail(IndexError, "the index ", index, " is out of range")
    return unless_munit(library("starting_at", xs, index), missing, first)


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
    too_many = fail(ValueError, f"too many values to unpack (expected {wanted})", kind="empty")
    result = either(is_munit(after(xs, wanted)), xs, too_many) if is_exact else xs
    for got in reversed(range(wanted)):
        expected = f"{'' if is_exact else 'at least '}{wanted}, got {got}"
        too_few = fail(
            ValueError, f"not enough values to unpack (expected {expected})", kind="empty"
        )
        result = either(is_munit(after(xs, got)), too_few, result)
    return result


@library_function
def clamped(index: Int, length: Int, lowest: Int) -> Int:
    """A bound of a slice. `lowest` is 0 going forward, and -1 going backward."""
    if index < 0:
        return index + length if index + length >= 0 else lowest
    return index if index < length else length + lowest


@library_function(native="picked")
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

    def bound(given: Term | None, otherwise: Term) -> Term:
        lowest = by_direction(constant(0), constant(-1))
        return unless_none(given, otherwise, lambda i: library("clamped", i, size(xs), lowest))

    return (
        bound(start, by_direction(constant(0), minus(size(xs), 1))),
        bound(stop, by_direction(size(xs), constant(-1))),
    )


def stride_of(xs: Term, step: Term | None) -> Term:
    """The step of a slice."""
    if list_type(xs).cls is deque:
        raise mismatch("a deque has no slices", "write list(...) around it")
    return nonzero_step(step and unless_none(step, constant(1)), "slice step cannot be zero")


SLICE = "start: int | None = None, stop: int | None = None, step: int | None = None"


@row("slicing", f"xs: seq[T], {SLICE}, / -> same[T]", atoms=True, is_last=True)
@row(  # A window such as `xs[i : i + 3]` must not walk to its start each time.
    "slicing",
    f"xs: seq[T], {SLICE}, / -> same[T]",
    atoms=True,
    indexes="xs",
    when=lambda _xs, start, stop, _step: start is ... and stop is ...,
)
def _sliced(xs: Term, start: Term | None, stop: Term | None, step: Term | None) -> Term:
    stride = stride_of(xs, step)
    is_whole = start is None and stop is None
    if is_whole and (step is None or number_in(step) == -1):
        return library("reverse", as_chain(xs)) if step else as_chain(xs)
    are_numbers = all(bound.type == INT for bound in (start, stop) if bound)
    if step is None and are_numbers and not list_type(xs).is_indexed:
        return sequences.subscript(Term(xs.node, ListType(element(xs))), slice(start, stop))

    def of_indexed(items: Term, stride: Term) -> Term:
        return library("picked", items, *bounds(items, start, stop, stride), stride)

    return assembly.both_shared(as_indexed(xs), stride, of_indexed)

"""`sorted`, and the orders that it shares with `min`, `max` and `heapq`."""

import functools

from numex_dsl.builders import assembly
from numex_dsl.builders.assembly import (
    either,
    first,
    library,
    pair,
    shared,
)
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import Bool
from numex_dsl.library.rows.tools import (
    ANY_ORDER,
    element,
    order_of,
    result_type,
)
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type


def ranking(xs: Term, key: Term | None, reverse: Term | None = None) -> Term:
    """The NUMEX function that compares the keys of two elements."""
    kind = result_type(key) if key else element(xs)
    if reverse and not isinstance(reverse.node, Bool):
        return either(reverse, order_of(kind, is_reversed=True), order_of(kind))
    return order_of(kind, is_reversed=bool(reverse and reverse.node.operands() == (True,)))


def by_rank(less: Term) -> Term:
    """The same order, for the pairs of a key and an element that `with_ranks` makes."""
    pairs: dict[str, Type] = {"a": UNKNOWN, "b": UNKNOWN}
    return shared(
        less,
        "less",
        lambda less: assembly.function(
            pairs, lambda a, b: assembly.applied(less, [first(a), first(b)])
        ),
    )


def sort(xs: Term, key: Term | None, reverse: Term | None) -> Term:
    less = ranking(xs, key, reverse)
    if key is None:
        return library("sort_with", less, xs)
    ranked = library("with_ranks", key, xs)
    return library("second_halves", library("sort_with", by_rank(less), ranked))


SORTING = "xs: {}[T], /, *, key: fn[[T], K] = None, reverse: truth = None -> {}"
row(
    sorted,
    SORTING.format("items", "list[T]"),
    in_any_order=ANY_ORDER,
    when=lambda _xs, key, _reverse: key is None,
)(sort)
row(sorted, SORTING.format("items", "list[T]"))(sort)


@row(
    functools.cmp_to_key, "mycmp: fn[[T, T], int] -> fn[[T], tuple[fn[[T, T], int], T]]", atoms=True
)
def _key_that_compares(compare: Term) -> Term:
    """Each key carries the function with it, and `order_of` knows to call it."""
    assert isinstance(compare.type, FnType)
    return assembly.function({"x": compare.type.parameters[0]}, lambda x: pair(compare, x))

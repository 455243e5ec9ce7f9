"""What sums up a whole sequence: `sum`, `min` and `max`."""

from functools import partial

from numex_dsl.builders import provided
from numex_dsl.builders.agreement import plain, present
from numex_dsl.builders.assembly import (
    any_of,
    constant,
    either,
    first,
    is_munit,
    library,
    second,
)
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.raising import fail
from numex_dsl.builders.terms import Term
from numex_dsl.library.rows.tools import (
    ANY_ORDER,
    as_chain,
    as_numbers,
    element,
    like,
    order_of,
    stored,
)
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import BOOL, INT, UNKNOWN, FnType, ListType


@row(
    sum,
    "xs: items[T], /, start: T = None -> T",
    when=lambda _xs, start: start is ...,
    is_last=True,
)
def _sum_of_lists(xs: Term, start: Term) -> Term:
    if not isinstance(start.type, ListType):
        return _sum(xs, start)
    chains = convert(xs, ListType(as_chain(start).type))
    joined = library("fold_right", provided.get("append")._term(), constant(None), chains)
    return like(library("append", as_chain(start), joined), start)


@row(sum, "xs: items[T], /, start: bool -> int")
def _sum_from_a_boolean(_xs: Term, _start: Term) -> Term:
    raise mismatch("a sum that starts from a boolean may be a boolean", "start from int(...)")


@row(sum, "xs: items[T], /, start: int = None -> int", in_any_order=ANY_ORDER)
def _sum(xs: Term, start: Term | None) -> Term:
    if present(element(xs)) not in (INT, BOOL, UNKNOWN):
        raise mismatch(f"sum() adds integers, but got {plain(xs.type)}")
    return library("add_all", as_numbers(xs), start or constant(0))


def _extreme(name: str, xs: Term, key: Term | None, default: Term | None) -> Term:
    kind, is_max = element(xs), name == "max"
    if key is None:
        found = library("least", order_of(kind, is_max), first(xs), second(xs))
    else:
        assert isinstance(key.type, FnType)
        found = library("best", order_of(key.type.result, is_max), key, first(xs), second(xs))
    is_empty = fail(ValueError, f"{name}() arg is an empty sequence", kind="empty")
    return either(is_munit(xs), stored(default, xs) if default else is_empty, found)


def _extreme_of_arguments(name: str, xs: Term, key: Term | None) -> Term:
    """`max(*xs)`. Python looks inside the argument if there is only one."""
    if present(element(xs)) not in (INT, BOOL, UNKNOWN):
        message = f"{name}(*rows) would look inside the row if there were only one"
        raise mismatch(message, f"write {name}(rows)")
    too_few = fail(TypeError, f"{name}() needs two numbers, or a list")
    return either(
        any_of([is_munit(xs), is_munit(second(xs))]), too_few, _extreme(name, xs, key, None)
    )


for _function in (min, max):
    row((_function, "*"), "xs: items[T], /, *, key: fn[[T], K] = None -> T", atoms=True)(
        partial(_extreme_of_arguments, _function.__name__)
    )
    _build = partial(_extreme, _function.__name__)
    row(
        _function,
        "xs: items[T], /, *, key: fn[[T], K] = None, default: T = ... -> T",
        atoms=True,
        in_any_order=ANY_ORDER,
        when=lambda _xs, key, _default: key is None,
    )(_build)
    row(_function, "xs: items[T], /, *, key: fn[[T], K] = None, default: T = ... -> T", atoms=True)(
        _build
    )

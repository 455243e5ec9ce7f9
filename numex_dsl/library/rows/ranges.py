"""Ranges. One that is measured, indexed or searched where it is written never becomes a list."""

from numex_dsl.builders.assembly import all_of, constant, either, form, library, shared
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Bool, Int
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.library.rows.tools import arguments_of, at_most, nonzero_step, plus
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import INT


@row(range, "stop: int, / -> list[int]")
def _range_from_zero(stop: Term) -> Term:
    return _range(constant(0), stop, None)


@row(range, "start: int, stop: int, step: int = None, / -> list[int]")
def _range(start: Term, stop: Term, step: Term | None) -> Term:
    return library("count", start, stop, nonzero_step(step, "range() arg 3 must not be zero"))


def range_bounds(xs: Term) -> list[Term]:
    """If the term makes a range, its start, stop and step. Otherwise there are none."""
    (chain,) = arguments_of(xs, "indexed") or [xs]
    return [Term(each.node, INT) for each in arguments_of(chain, "count")]


@library_function
def is_in_range(n: Int, start: Int, stop: Int, step: Int) -> Bool:
    return (n - start) * step >= 0 and (stop - n) * step > 0 and (n - start) % step == 0


@library_function
def range_length(start: Int, stop: Int, step: Int) -> Int:
    if (stop - start) * step <= 0:
        return 0
    return (stop - start - (1 if step > 0 else -1)) // step + 1


def range_item(start: Term, stop: Term, step: Term, index: Term) -> Term:
    """All four are atoms."""

    def of_length(length: Term) -> Term:
        position = either(at_most(0, index), index, plus(index, length))
        return either(
            all_of([at_most(0, plus(index, length)), at_most(plus(index, 1), length)]),
            plus(start, form(nodes.Mult, INT, position, step)),
            fail(IndexError, "range object index out of range"),
        )

    return shared(library("range_length", start, stop, step), "length", of_length)

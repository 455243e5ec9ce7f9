"""`//` and `%`. NUMEX's `div` rounds toward zero, and Python rounds down."""

from numex_dsl.builders.assembly import (
    both_shared,
    constant,
    either,
    form,
    library,
    number_in,
    ordered,
    shared,
)
from numex_dsl.builders.modes import Division
from numex_dsl.builders.places import at, here
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.core.remarks import WATCHED_DIVISION
from numex_dsl.types.vocabulary import INT


def quotient(a: Term, b: Term, mode: Division) -> Term:
    if mode == "floor":
        # The `div` is built here, where the user wrote it, for the sake of its error.
        return both_shared(a, b, lambda a, b: library("round_down", a, b, _div(a, b, "truncate")))
    return _div(a, b, mode)


def remainder(a: Term, b: Term, mode: Division) -> Term:
    def of_atoms(a: Term, b: Term) -> Term:
        truncated = form(nodes.Minus, INT, a, form(nodes.Mult, INT, _div(a, b, mode), b))
        return shared(truncated, "r", lambda r: _signed(r, b)) if mode == "floor" else truncated

    return both_shared(a, b, of_atoms)


def _signed(truncated: Term, divisor: Term) -> Term:
    """Python's remainder has the sign of the divisor."""
    is_positive = (number_in(divisor) or 0) > 0
    sign = truncated if is_positive else form(nodes.Mult, INT, truncated, divisor)
    moved = form(nodes.Plus, INT, truncated, divisor)
    return either(ordered(">=", sign, constant(0)), truncated, moved)


def _div(a: Term, b: Term, mode: Division) -> Term:
    span = here()
    with at(span._replace(remark=WATCHED_DIVISION) if span and mode == "watched" else span):
        return form(nodes.Div, INT, a, b)

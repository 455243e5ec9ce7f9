"""Operators and built-in functions on integers and booleans."""

import math
import operator

from numex_dsl.builders import division, modes, operations
from numex_dsl.builders.assembly import (
    constant,
    either,
    form,
    is_nonzero,
    library,
    negated,
    number_in,
    ordered,
)
from numex_dsl.builders.encodings import make_tuple
from numex_dsl.builders.raising import fail
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.library.rows.tools import calling, minus, not_negative, plus
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import BOOL, INT

_TWO = "a: int, b: int, / -> int"
_TWO_BOOLEANS = "a: bool, b: bool, / -> bool"


def _mode() -> modes.Division:
    return modes.division.get() or "truncate"


row("+", _TWO)(plus)
row("-", _TWO)(minus)
row("*", _TWO)(lambda a, b: form(nodes.Mult, INT, a, b))
row("//", _TWO)(lambda a, b: division.quotient(a, b, _mode()))
row("%", _TWO)(lambda a, b: division.remainder(a, b, _mode()))
row("truncated %", _TWO)(lambda a, b: division.remainder(a, b, "truncate"))
row("-", "n: int, / -> int")(lambda n: form(nodes.Neg, INT, n))
for _invert in ("~", operator.invert, operator.inv):
    row(_invert, "n: int, / -> int")(lambda n: minus(-1, n))
for _absolute in (abs, operator.abs):
    row(_absolute, "n: int, / -> int")(operations.absolute)
row(int, "-> int")(lambda: constant(0))
for _same in ("+", int, round, math.floor, math.ceil, math.trunc, operator.pos, operator.index):
    row(_same, "n: int, / -> int")(lambda n: n)

# As on builders, these stop early.
row("&", _TWO_BOOLEANS)(lambda a, b: form(nodes.AndAlso, BOOL, a, b))
row("|", _TWO_BOOLEANS)(lambda a, b: form(nodes.OrElse, BOOL, a, b))
row("^", _TWO_BOOLEANS)(lambda a, b: negated(form(nodes.IsEq, BOOL, a, b)))
row("&", _TWO)(calling("bit_and"))
row("|", _TWO)(calling("bit_or"))
row("^", _TWO)(calling("bit_xor"))
row(".bit_length", "n: int, / -> int")(calling("bit_length"))
row(".bit_count", "n: int, / -> int")(calling("bit_count"))
row("position", "member: T, / -> int")(lambda member: member)


@row("<<", _TWO)
def _shift_left(a: Term, count: Term) -> Term:
    return library("shift_left", a, not_negative(count, fail(ValueError, "negative shift count")))


@row(">>", _TWO)
def _shift_right(a: Term, count: Term) -> Term:
    return library("shift_right", a, not_negative(count, fail(ValueError, "negative shift count")))


@row("**", _TWO, atoms=True)
@row(pow, "base: int, exp: int -> int", atoms=True)
def _power(base: Term, exponent: Term) -> Term:
    if number_in(exponent) == 2:
        return form(nodes.Mult, INT, base, base)
    is_fraction = fail(ValueError, "a negative exponent gives a float, and NUMEX has none")
    if not number_in(base):
        is_undefined = fail(ZeroDivisionError, "0 cannot be raised to a negative power")
        is_fraction = either(is_nonzero(base), is_fraction, is_undefined)
    return library("power_by_squaring", base, not_negative(exponent, is_fraction))


@row(divmod, "a: int, b: int, / -> tuple[int, int]", atoms=True)
def _divmod(a: Term, b: Term) -> Term:
    return make_tuple([division.quotient(a, b, _mode()), division.remainder(a, b, _mode())])


row(min, "a: number, b: number, / -> int", atoms=True)(
    lambda a, b: either(ordered("<=", a, b), a, b)
)
row(max, "a: number, b: number, / -> int", atoms=True)(
    lambda a, b: either(ordered(">=", a, b), a, b)
)

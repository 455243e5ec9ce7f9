"""Racket's three kinds of equality, and what no comparison of ours can settle."""

from fractions import Fraction

from numex_dsl.racket.data import Character, Keyword, Pair, Symbol, Wording, as_key, equal, unchain
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.primitives.table import primitive, register

PINS_WORDING = "it depends on how an error's message is worded"


def notice_wording(call: Call, *values: object) -> None:
    """Whatever follows from the text of our own error messages is only a guess."""
    pending = list(values)
    for _ in range(10_000):
        if not pending:
            return
        if type(value := pending.pop()) is Pair:
            pending += [value.cdr, value.car]
        elif type(value) is Wording:
            call.interpreter.guess = PINS_WORDING


@primitive("equal?")
def is_equal(call: Call, a: object, b: object) -> bool:
    if a is b:
        return True
    if isinstance(a, str | Pair) and isinstance(b, str | Pair):
        notice_wording(call, a, b)
    if call.interpreter.unordered is a or call.interpreter.unordered is b:
        if set(map(as_key, unchain(a)[0])) == set(map(as_key, unchain(b)[0])) != set():
            raise call.cannot("on the order of a set or a hash table")
    return equal(a, b)


@primitive("eqv?")
def is_eqv(call: Call, a: object, b: object) -> bool:
    is_plain = isinstance(a, int | float | Fraction | Symbol | Character | Keyword)
    return a is b or is_plain and equal(a, b)


@primitive("eq?")
def is_eq(call: Call, a: object, b: object) -> bool:
    if isinstance(a, Fraction) or isinstance(a, int) and not -(2**60) <= a < 2**60:
        if equal(a, b):  # It would depend on how Racket stores them.
            raise call.cannot("on a fraction or a large number")
    return is_eqv(call, a, b)


register({"not false?": lambda _, value: value is False})

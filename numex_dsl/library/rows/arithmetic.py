"""The integer functions of the module `math`, `pow` with a modulus, and `round`."""

import functools
import math
from functools import partial

from numex_dsl.builders import provided
from numex_dsl.builders.assembly import constant, either, is_nonzero, library, number_in, shared
from numex_dsl.builders.equality import equal
from numex_dsl.builders.forms import head, tail
from numex_dsl.builders.raising import fail
from numex_dsl.builders.surface import Int, List
from numex_dsl.builders.terms import Term
from numex_dsl.library.bits import bit_length, shift_left
from numex_dsl.library.rows.tools import (
    ANY_ORDER,
    as_numbers,
    at_most,
    calling,
    listed,
    minus,
    not_negative,
    unless_none,
)
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row


@library_function
def euclid(a: Int, b: Int) -> Int:
    return euclid(b, a % b) if b else abs(a)


@library_function
def common_multiple(a: Int, b: Int) -> Int:
    return abs(a // euclid(a, b) * b) if a else 0


def _of_all(name: str, neutral: int, xs: Term) -> Term:
    return library("fold_left", provided.get(name)._term(), constant(neutral), as_numbers(xs))


def _of_few(name: str, neutral: int, *numbers: Term) -> Term:
    padding = [constant(neutral)] * (2 - len(numbers))
    return functools.reduce(calling(name), [*numbers, *padding])


for _function, _name, _neutral in ((math.gcd, "euclid", 0), (math.lcm, "common_multiple", 1)):
    row((_function, "*"), "xs: items[T], / -> int", in_any_order=ANY_ORDER)(
        partial(_of_all, _name, _neutral)
    )
    for _count in range(9):
        row(_function, f"{listed('int', _count)} -> int")(partial(_of_few, _name, _neutral))


@library_function
def multiply_all(xs: List[Int], product: Int) -> Int:
    return multiply_all(tail(xs), product * head(xs)) if xs else product


row(math.prod, "xs: items[T], /, *, start: int = None -> int", in_any_order=ANY_ORDER)(
    lambda xs, start: library("multiply_all", as_numbers(xs), start or constant(1))
)


@library_function
def root_from(n: Int, guess: Int) -> Int:
    """Newton's method. The guess is not too small, so it falls until it is right."""
    better = (guess + n // guess) // 2
    return root_from(n, better) if better < guess else guess


@library_function
def square_root(n: Int) -> Int:
    return root_from(n, shift_left(1, (bit_length(n) + 1) // 2)) if n else 0


@row(math.isqrt, "n: int, / -> int")
def _isqrt(n: Term) -> Term:
    is_negative = fail(ValueError, "isqrt() argument must be nonnegative")
    return library("square_root", not_negative(n, is_negative))


@library_function
def falling(n: Int, k: Int) -> Int:
    """`n * (n - 1) * ...`, with `k` factors. Halving keeps the calls shallow."""
    if k > n:
        return 0
    if k <= 1:
        return n if k else 1
    half = k // 2
    return falling(n, half) * falling(n - half, k - half)


@library_function
def binomial(n: Int, k: Int) -> Int:
    if k > n:
        return 0
    fewer = k if k + k <= n else n - k
    return falling(n, fewer) // falling(fewer, fewer)


@row(math.factorial, "n: int, / -> int")
def _factorial(n: Term) -> Term:
    is_negative = fail(ValueError, "factorial() not defined for negative values")
    return shared(not_negative(n, is_negative), "n", lambda n: library("falling", n, n))


def _choices(name: str, n: Term, k: Term | None) -> Term:
    if k is None:
        return _factorial(n)
    k = unless_none(k, n)
    return library(
        name,
        not_negative(n, fail(ValueError, "n must be a non-negative integer")),
        not_negative(k, fail(ValueError, "k must be a non-negative integer")),
    )


row(math.comb, "n: int, k: int, / -> int", atoms=True)(partial(_choices, "binomial"))
row(math.perm, "n: int, k: int | None = None, / -> int", atoms=True)(partial(_choices, "falling"))


@library_function
def wrapped(a: Int, modulus: Int) -> Int:
    """Python's `a % modulus`, which has the sign of the modulus."""
    rest = a % modulus
    return rest + modulus if rest * modulus < 0 else rest


@library_function
def power_modulo(base: Int, exponent: Int, modulus: Int, so_far: Int) -> Int:
    if exponent <= 0:
        return wrapped(so_far, modulus)
    product = so_far * base % modulus if exponent % 2 else so_far
    return power_modulo(base * base % modulus, exponent // 2, modulus, product)


@library_function
def bezout(a: Int, b: Int, x: Int, y: Int) -> Int:
    """Euclid's method, where `a` is `x` times some number and `b` is `y` times it, in a modulus.

    If the number has an inverse, `a` ends as 1 or -1, and this gives the inverse.
    """
    return bezout(b, a % b, y, x - a // b * y) if b else a * x


@row(pow, "base: int, exp: int, mod: int -> int", atoms=True)
def _modular_power(base: Term, exponent: Term, modulus: Term) -> Term:
    one = constant(1)
    result = library("power_modulo", base, exponent, modulus, one)
    if (number_in(exponent) or 0) <= 0:  # A negative power is a power of the inverse.
        inverse = library("bezout", base, modulus, one, constant(0))
        of_inverse = either(
            equal(library("euclid", base, modulus), one),
            library("power_modulo", inverse, minus(0, exponent), modulus, one),
            fail(ValueError, "base is not invertible for the given modulus"),
        )
        result = either(at_most(0, exponent), result, of_inverse)
    if number_in(modulus):
        return result
    return either(is_nonzero(modulus), result, fail(ValueError, "pow() 3rd argument cannot be 0"))


@library_function
def rounded(n: Int, unit: Int) -> Int:
    """The nearest multiple of the unit. Of two that are equally near, it is the even multiple."""
    rest = wrapped(n, unit)
    below = n - rest
    is_up = rest * 2 > unit or rest * 2 == unit and below // unit % 2 != 0
    return below + unit if is_up else below


@row(round, "number: int, ndigits: int -> int", atoms=True)
def _round(n: Term, digits: Term) -> Term:
    unit = library("power_by_squaring", constant(10), minus(0, digits))
    return either(at_most(0, digits), n, library("rounded", n, unit))

"""Arithmetic on integers, fractions and decimals."""

import math
import operator
import random
import re
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from numex_dsl.core.errors import NumexError
from numex_dsl.core.spans import Source, Span
from numex_dsl.racket.data import Opaque, show
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.exceptions import exception, racket_error
from numex_dsl.racket.literals import atom_value
from numex_dsl.racket.primitives.table import PRIMITIVES, primitive, register


def is_number(value: object) -> bool:
    return type(value) in (int, float, Fraction)


def _is_integer(value: object) -> bool:
    return type(value) is int or type(value) is float and value.is_integer()


def _bits(n: Any) -> int:
    return 0 if type(n) is float else int(n.numerator.bit_length() + n.denominator.bit_length())


def number(call: Call, value: object) -> Any:
    if type(value) is Opaque and value.text.endswith("i"):
        raise call.cannot("on a complex number")
    if not is_number(value):
        raise call.wrong("Racket numbers", value)
    if (bits := _bits(value)) > 64:
        call.spend(bits // 64)
    return value


def _integer(call: Call, value: object) -> int:
    if not _is_integer(number(call, value)):
        raise call.wrong("an integer", value)
    assert isinstance(value, int | float)
    return int(value)


def _like(result: Any, *operands: object) -> Any:
    """A decimal if any operand is one. A whole fraction is an integer."""
    if float in map(type, operands):
        return _decimal(result)
    return result.numerator if type(result) is Fraction and result.denominator == 1 else result


def _decimal(n: Any) -> float:
    try:
        return float(n)
    except OverflowError:
        return math.inf if n > 0 else -math.inf


def _is_exact_zero(n: object) -> bool:
    return type(n) is int and n == 0


def _combined(call: Call, combine: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    if type(a) is float or type(b) is float:
        return combine(_decimal(a), _decimal(b))
    if combine not in (operator.add, operator.sub) or Fraction in (type(a), type(b)):
        call.spend(_bits(a) * _bits(b) // 2**16)
    return _like(combine(a, b))


@primitive("+")
def add(call: Call, *terms: object) -> Any:
    total = 0
    for term in [number(call, term) for term in terms]:
        if not _is_exact_zero(term):
            total = term if _is_exact_zero(total) else _combined(call, operator.add, total, term)
    return total


@primitive("-")
def subtract(call: Call, first: object, *others: object) -> Any:
    negated = [-number(call, term) for term in others or (first,)]
    return add(call, first, *negated) if others else negated[0]


@primitive("*")
def multiply(call: Call, *factors: object) -> Any:
    product = 1
    for factor in [number(call, factor) for factor in factors]:
        is_zero = _is_exact_zero(factor) or _is_exact_zero(product)
        product = 0 if is_zero else _combined(call, operator.mul, product, factor)
    return product


def _by_zero(call: Call) -> NumexError:
    kind = "exn:fail:contract:divide-by-zero"
    failure = racket_error("division", f"{call.name}: division by zero", call.span, exn=kind)
    if call.name == "/":  # Racket words it just so.
        failure.raised = exception(kind, failure.message)
    return failure


def _ratio(a: Any, b: Any) -> Any:
    if type(a) is not float:
        return Fraction(a) / b
    return a / b if b else a * math.copysign(math.inf, b)


@primitive("/")
def _divide(call: Call, first: object, *others: object) -> Any:
    result, *divisors = [number(call, x) for x in ((first, *others) if others else (1, first))]
    for divisor in divisors:
        if _is_exact_zero(divisor):
            raise _by_zero(call)
        result = 0 if _is_exact_zero(result) else _combined(call, _ratio, result, divisor)
    return result


@primitive("quotient remainder modulo")
def _divide_whole(call: Call, first: object, second: object) -> Any:
    a, b = _integer(call, first), _integer(call, second)
    if b == 0:
        raise _by_zero(call)
    if _is_exact_zero(first):
        return 0
    if float in (type(first), type(second)) and (a <= 0 or b <= 1):
        raise call.cannot("on these decimals")  # Racket's zeros have signs and exactness.
    call.spend(a.bit_length() * b.bit_length() // 2**16)
    quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
    results = {"quotient": quotient, "remainder": a - b * quotient, "modulo": a % b}
    return _like(results[call.name], first, second)


@primitive("expt")
def _power(call: Call, base: Any, exponent: Any) -> Any:
    number(call, base), number(call, exponent)
    if _is_exact_zero(exponent) or type(base) is int and base == 1:
        return 1
    if type(exponent) is int and type(base) is not float:
        if base == 0 and exponent < 0:
            raise _by_zero(call)
        call.spend((_bits(base) * exponent) ** 2 // 2**20 if abs(base) not in (0, 1) else 0)
        return _like(Fraction(base) ** exponent)
    try:
        if base > 0 and type(exponent) is not Fraction:
            return math.pow(base, exponent)
    except OverflowError:
        pass
    raise call.cannot("on these numbers")


@primitive("sqrt")
def _square_root(call: Call, n: Any) -> Any:
    if number(call, n) < 0 or _bits(n) > 1000:
        raise call.cannot("on this number")
    if type(n) is not float:
        root = Fraction(math.isqrt(n.numerator), math.isqrt(n.denominator))
        if root * root == n:
            return _like(root)
    return math.sqrt(n)


@primitive("floor ceiling round truncate exact-floor exact-ceiling exact-round exact-truncate")
def _whole(call: Call, n: Any) -> Any:
    name = call.name.removeprefix("exact-")
    ways: dict[str, Callable[[Any], int]] = {
        "floor": math.floor,
        "ceiling": math.ceil,
        "round": round,
    }
    way = ways.get(name, math.trunc)
    if name != call.name or type(number(call, n)) is not float:
        return way(_exact(call, n))
    return math.copysign(way(n), n) if math.isfinite(n) else n


@primitive("inexact->exact")
def _exact(call: Call, n: Any) -> Any:
    if type(number(call, n)) is float and not math.isfinite(n):
        raise call.wrong("a finite number", n)
    return _like(Fraction(n))


@primitive("min max")
def _extreme(call: Call, first: object, *others: object) -> Any:
    numbers = [number(call, n) for n in (first, *others)]
    if any(n != n for n in numbers):
        return math.nan
    return _like((min if call.name == "min" else max)(numbers), *numbers)


@primitive("gcd lcm")
def _common(call: Call, *numbers: Any) -> int:
    if any(type(number(call, n)) is not int for n in numbers):
        raise call.cannot("on a number that is no exact integer")
    call.spend(sum(map(_bits, numbers)) ** 2 // 2**16)
    return (math.gcd if call.name == "gcd" else math.lcm)(*numbers)


@primitive("number->string")
def _as_text(call: Call, n: Any, radix: object = 10) -> str:
    call.spend(_bits(number(call, n)) ** 2 // 2**18)
    if type(radix) is not int or radix not in (2, 8, 10, 16):
        raise call.wrong("a base of 2, 8, 10 or 16", radix)
    if radix != 10 and type(n) is not int:
        raise call.cannot("in this base")
    return show(n) if radix == 10 else format(n, {2: "b", 8: "o", 16: "x"}[radix])


@primitive("string->number")
def _from_text(call: Call, value: object) -> object:
    text = call.expect(value, str, "a string")
    if re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+(e[+-]?[0-9]+)?|[+-]?[0-9]+/[1-9][0-9]*", text):
        return atom_value(Span(Source(call.span.source.name, text), 0, len(text)))
    if re.match(r"[-+#.0-9].", text):
        raise call.cannot("on this text")
    return False


@primitive("random")
def _random(call: Call, *bounds: object) -> object:
    if not all(type(bound) is int for bound in bounds) or len(bounds) > 2:
        raise call.cannot("on these operands")
    numbers = range(*(_integer(call, bound) for bound in bounds or (1,)))
    if not 0 < numbers.stop - numbers.start < 4294967088:
        raise call.wrong("a range that holds a number", bounds[-1])
    return random.choice(numbers) if bounds else random.random()


def ordering(
    read: Callable[[Call, object], Any], holds: Callable[[Any, Any], bool]
) -> Callable[..., bool]:
    return lambda call, first, *rest: all(
        holds(a, b) for a, b in pairwise([read(call, x) for x in (first, *rest)])
    )


ORDERS = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}

PRIMITIVES["pi"] = math.pi
register(
    {
        **{name: ordering(number, holds) for name, holds in ORDERS.items()},
        "add1": lambda call, n: add(call, n, 1),
        "sub1": lambda call, n: add(call, n, -1),
        "sqr": lambda call, n: multiply(call, n, n),
        "abs magnitude": lambda call, n: abs(number(call, n)),
        "exact->inexact": lambda call, n: _decimal(number(call, n)),
        "numerator": lambda call, n: _like(_exact(call, n).numerator, n),
        "denominator": lambda call, n: _like(_exact(call, n).denominator, n),
        "zero?": lambda call, n: number(call, n) == 0,
        "positive?": lambda call, n: number(call, n) > 0,
        "negative?": lambda call, n: number(call, n) < 0,
        "even?": lambda call, n: _integer(call, n) % 2 == 0,
        "odd?": lambda call, n: _integer(call, n) % 2 == 1,
        "exact?": lambda call, n: type(number(call, n)) is not float,
        "inexact?": lambda call, n: type(number(call, n)) is float,
        "number? real?": lambda _, x: is_number(x),
        "rational?": lambda _, x: math.isfinite(x) if type(x) is float else is_number(x),
        "integer?": lambda _, x: _is_integer(x),
        "flonum?": lambda _, x: type(x) is float,
        "exact-integer?": lambda _, x: type(x) is int,
        "natural? exact-nonnegative-integer?": lambda _, x: type(x) is int and x >= 0,
        "exact-positive-integer?": lambda _, x: type(x) is int and x > 0,
    }
)

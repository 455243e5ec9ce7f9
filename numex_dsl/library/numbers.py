"""Functions on integers."""
# mypy: disable-error-code="overload-overlap"

from typing import Any, TypeVar, overload

from numex_dsl.builders import sequences
from numex_dsl.builders.assembly import failure, shared
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.calls import call
from numex_dsl.builders.division import quotient, remainder
from numex_dsl.builders.forms import typed
from numex_dsl.builders.lifting import expect
from numex_dsl.builders.operations import choose, order
from numex_dsl.builders.surface import Fn, Int, List
from numex_dsl.core.errors import entry_point
from numex_dsl.python.decorator import library_function
from numex_dsl.types.vocabulary import INT

A = TypeVar("A")


@overload
def min(xs: list[int], /, *, key: None = None) -> int: ...
@overload
def min(a: int, b: int, /, *others: int) -> int: ...
@overload
def min(xs: List[Int], /, *, key: None = None) -> Int: ...
@overload
def min(xs: List[A], /, *, key: Fn[[A], Int]) -> A: ...
@overload
def min(a: Int, b: Int, /, *others: Int) -> Int: ...
@entry_point
def min(*values: object, key: object = None) -> Any:
    """The least of some numbers, or of a list that is not empty.

    >>> numex.evaluate((numex.min(3, 2), numex.min([5, 4, 6])))
    (2, 4)
    """
    return wrap(sequences.extreme("min", values, key))


@overload
def max(xs: list[int], /, *, key: None = None) -> int: ...
@overload
def max(a: int, b: int, /, *others: int) -> int: ...
@overload
def max(xs: List[Int], /, *, key: None = None) -> Int: ...
@overload
def max(xs: List[A], /, *, key: Fn[[A], Int]) -> A: ...
@overload
def max(a: Int, b: Int, /, *others: Int) -> Int: ...
@entry_point
def max(*values: object, key: object = None) -> Any:
    """The greatest of some numbers, or of a list that is not empty.

    >>> numex.evaluate(numex.max([[1], [2, 3], []], key=numex.length))
    [2, 3]
    """
    return wrap(sequences.extreme("max", values, key))


@library_function(native="power_by_squaring")
def power_by_squaring(base: Int, exponent: Int) -> Int:
    if exponent <= 1:
        return base if exponent else 1
    half = power_by_squaring(base * base, exponent // 2)
    return base * half if exponent % 2 else half


@overload
def power(base: int, exponent: int, /) -> int: ...
@overload
def power(base: Int, exponent: Int, /) -> Int: ...
@entry_point
def power(base: Int, exponent: Int, /) -> Int:
    """`base ** exponent`. A negative exponent is an error.

    >>> numex.evaluate(numex.power(2, 100))
    1267650600228229401496703205376
    """
    negative = failure("the exponent of power must not be negative")
    checked = shared(
        expect(exponent, INT, "power"), "exponent", lambda n: choose(order(">=", n, 0), n, negative)
    )
    return typed(call(power_by_squaring, expect(base, INT, "power"), checked))


@library_function
def round_down(a: Int, b: Int, truncated: Int) -> Int:
    return truncated - 1 if (a - truncated * b) * b < 0 else truncated


@overload
def floordiv(a: int, b: int, /) -> int: ...
@overload
def floordiv(a: Int, b: Int, /) -> Int: ...
@entry_point
def floordiv(a: Int, b: Int, /) -> Int:
    """The quotient rounded down, as Python's `int` has it. NUMEX's `//` rounds toward zero.

    >>> numex.evaluate((numex.floordiv(-7, 2), numex.num(-7) // 2))
    (-4, -3)
    """
    return typed(quotient(expect(a, INT, "floordiv"), expect(b, INT, "floordiv"), "floor"))


@overload
def mod(a: int, b: int, /) -> int: ...
@overload
def mod(a: Int, b: Int, /) -> Int: ...
@entry_point
def mod(a: Int, b: Int, /) -> Int:
    """The remainder with the sign of `b`, as Python's `int` has it.

    >>> numex.evaluate((numex.mod(-7, 2), numex.num(-7) % 2))
    (1, -1)
    """
    return typed(remainder(expect(a, INT, "mod"), expect(b, INT, "mod"), "floor"))

"""Python's operations on bits. A negative integer has ones for ever on its left, as in Python.

These functions use recursion only, so that tracing can build them when there is no source.
"""

from numex_dsl.builders.surface import Int
from numex_dsl.python.decorator import library_function


@library_function
def halved(a: Int) -> Int:
    """`a >> 1`, which rounds down."""
    return a // 2 if a >= 0 else (a - 1) // 2


@library_function
def common_bits(a: Int, b: Int, place: Int, found: Int) -> Int:
    """`found + place * (a & b)`. Halving ends at 0, which is all zeros, or -1, all ones."""
    if -1 <= a and a <= 0 or -1 <= b and b <= 0:
        return found - place * a * b
    bit = place if a % 2 and b % 2 else 0
    return common_bits(halved(a), halved(b), place * 2, found + bit)


@library_function(native="bit_and")
def bit_and(a: Int, b: Int) -> Int:
    return common_bits(a, b, 1, 0)


@library_function(native="bit_or")
def bit_or(a: Int, b: Int) -> Int:
    return a + b - bit_and(a, b)


@library_function(native="bit_xor")
def bit_xor(a: Int, b: Int) -> Int:
    return a + b - 2 * bit_and(a, b)


@library_function(native="shift_left")
def shift_left(a: Int, n: Int) -> Int:
    """`a << n`, where n >= 0."""
    if not a or n <= 0:
        return a
    root = shift_left(1, n // 2)
    return a * root * root * (1 + n % 2)


@library_function(native="shift_right")
def shift_right(a: Int, n: Int) -> Int:
    """`a >> n`, where n >= 0."""
    if -1 <= a and a <= 0 or n <= 0:
        return a
    return shift_right(halved(a), n - 1)


@library_function
def count_digits(a: Int, found: Int) -> Int:
    return count_digits(a // 2, found + 1) if a else found


@library_function(native="bit_length")
def bit_length(a: Int) -> Int:
    return count_digits(a, 0)


@library_function
def count_ones(a: Int, found: Int) -> Int:
    return count_ones(a // 2, found + 1 if a % 2 else found) if a else found


@library_function(native="bit_count")
def bit_count(a: Int) -> Int:
    """The ones of `abs(a)`."""
    return count_ones(a, 0)

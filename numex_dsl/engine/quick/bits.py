"""Python's own operations on integers. Compiled code writes most of them in place."""


def number(value: object) -> int:
    if type(value) is not int:  # Python would take a boolean too.
        raise TypeError
    return value


def bit_and(a: int, b: int) -> int:
    return number(a) & number(b)


def bit_or(a: int, b: int) -> int:
    return number(a) | number(b)


def bit_xor(a: int, b: int) -> int:
    return number(a) ^ number(b)


def shift_left(a: int, n: int) -> int:
    try:
        return number(a) << number(n)
    except OverflowError:  # The definition would take long to fill the memory.
        raise MemoryError from None


def shift_right(a: int, n: int) -> int:
    return number(a) >> number(n)


def bit_length(a: int) -> int:
    return number(a).bit_length()


def bit_count(a: int) -> int:
    return number(a).bit_count()


def power_by_squaring(base: int, exponent: int) -> int:
    if number(exponent) < 0:
        raise ValueError
    power: int = number(base) ** exponent
    return power


METHODS = (
    bit_and,
    bit_or,
    bit_xor,
    shift_left,
    shift_right,
    bit_length,
    bit_count,
    power_by_squaring,
)

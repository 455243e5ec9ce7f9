"""Python's own operations on bits. Compiled code writes most of them in place."""


def _number(value: object) -> int:
    if type(value) is not int:  # Python would take a boolean too.
        raise TypeError
    return value


def bit_and(a: int, b: int) -> int:
    return _number(a) & _number(b)


def bit_or(a: int, b: int) -> int:
    return _number(a) | _number(b)


def bit_xor(a: int, b: int) -> int:
    return _number(a) ^ _number(b)


def shift_left(a: int, n: int) -> int:
    try:
        return _number(a) << _number(n)
    except OverflowError:  # The definition would take long to fill the memory.
        raise MemoryError from None


def shift_right(a: int, n: int) -> int:
    return _number(a) >> _number(n)


def bit_length(a: int) -> int:
    return _number(a).bit_length()


def bit_count(a: int) -> int:
    return _number(a).bit_count()


METHODS = (bit_and, bit_or, bit_xor, shift_left, shift_right, bit_length, bit_count)

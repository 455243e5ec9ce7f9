"""Integers to and from text, past Python's cap on digits and without changing that cap."""

_SAFE_DIGITS = 600  # The lowest cap that Python allows is 640.


def integer_text(n: int) -> str:
    if n < 0:
        return "-" + integer_text(-n)
    digits = n.bit_length() * 3 // 10
    if digits < _SAFE_DIGITS:
        return str(n)
    high, low = divmod(n, 10 ** (digits // 2))
    return integer_text(high) + integer_text(low).zfill(digits // 2)


def integer_from_text(text: str) -> int:
    """`text` is decimal digits after an optional sign."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    if text[0] == "-":
        return -integer_from_text(text[1:])
    half = len(text) // 2
    scale: int = 10**half
    return integer_from_text(text[:-half]) * scale + integer_from_text(text[-half:])

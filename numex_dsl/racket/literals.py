"""What a string, a number or a name stands for."""

import re
import sys
from dataclasses import dataclass
from fractions import Fraction

from numex_dsl.core.errors import error
from numex_dsl.core.integers import integer_from_text
from numex_dsl.core.printer import ESCAPES
from numex_dsl.core.spans import Span, printable
from numex_dsl.racket.data import CHARACTER_NAMES, Character, Keyword, Opaque, Regexp, Symbol

MAX_DIGITS = 2_000_000


@dataclass(frozen=True, slots=True)
class Foreign:
    """Racket that can be read past, and is an error only if it is used."""

    description: str


_CONSTANTS: dict[str, object] = {
    **dict.fromkeys(["#t", "#T", "#true"], True),
    **dict.fromkeys(["#f", "#F", "#false"], False),
    **{sign + name + ".0": float(sign + name) for sign in "+-" for name in ("inf", "nan")},
}
_INTEGER = re.compile(r"[+-]?[0-9]++")
_REAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_DECIMAL = re.compile(rf"[+-]?{_REAL}")
_FRACTION = re.compile(r"[+-]?[0-9]++/[0-9]++")
_COMPLEX = re.compile(rf"(?:[+-]?{_REAL})?[+-](?:{_REAL})?i")
_PREFIXED = re.compile(r"#([xobdei])([+-]?[0-9a-f./+-]++)", re.IGNORECASE)
_RADIXES = {"x": 16, "o": 8, "b": 2}
_ESCAPE = re.compile(
    r"""\\(?: u(?P<high>[dD][89abAB][0-9a-fA-F]{2}) \\u(?P<low>[dD][c-fC-F][0-9a-fA-F]{2})
            | (?P<hex>x[0-9a-fA-F]{1,2} | u[0-9a-fA-F]{1,4} | U[0-9a-fA-F]{1,8})
            | (?P<octal>[0-3][0-7]{2} | [0-7]{1,2})
            | (?P<letter>.))""",
    re.VERBOSE | re.DOTALL,
)
_LETTERS = ESCAPES | {"'": "'", "\n": ""}


def string_value(span: Span) -> object:
    prefix, _, body = span.text[:-1].partition('"')
    first = span.start + len(prefix) + 1

    def unescape(found: re.Match[str]) -> str:
        if found["high"]:
            return bytes.fromhex(found["high"] + found["low"]).decode("utf-16-be")
        if found["octal"]:
            return chr(int(found["octal"], 8))
        if found["hex"] and (code := int(found["hex"][1:], 16)) <= 0x10FFFF:
            return chr(code)
        if found["letter"] in _LETTERS:
            return _LETTERS[found["letter"]]
        place = Span(span.source, first + found.start(), first + found.end())
        message = f"{printable(found[0])} is no escape that a string may have"
        raise error("syntax", message, place, hint="write a backslash as \\\\")

    text = _ESCAPE.sub(unescape, body) if "\\" in body else body
    if prefix in ("#rx", "#px"):
        return Regexp(f'{prefix}"{text}"')
    return Opaque(span.text) if prefix else sys.intern(text)  # Equal literals are `eq?`.


def atom_value(span: Span) -> object:
    text = span.text
    if text in _CONSTANTS:
        return _CONSTANTS[text]
    if len(text) > MAX_DIGITS:
        raise error("limit", f"a number or name may have at most {MAX_DIGITS:,} characters", span)
    if (number := _number(text, span)) is not None:
        return number
    if text.startswith("#:"):
        return Keyword(text)
    if text.startswith("#\\"):
        return _character(text)
    if _COMPLEX.fullmatch(text):
        return Opaque(text)
    if text.startswith("#") and not text.startswith("#%"):
        return _prefixed_number(span)
    return Symbol(re.sub(r"\|([^|]*)\||\\(.)", r"\1\2", text, flags=re.DOTALL))


def _character(text: str) -> Opaque:
    name = {"null": "nul", "linefeed": "newline", "delete": "rubout"}.get(text[2:], text[2:])
    if re.fullmatch("u[0-9a-fA-F]{1,4}", name):
        return Character(chr(int(name[1:], 16)))
    character = CHARACTER_NAMES.get(name, name)
    return Character(character) if len(character) == 1 else Opaque(text)


def _number(text: str, span: Span) -> int | float | Fraction | None:
    if _INTEGER.fullmatch(text):
        return integer_from_text(text)
    if _DECIMAL.fullmatch(text):
        return float(text)
    return _exact(text, span) if _FRACTION.fullmatch(text) else None


def _exact(text: str, span: Span) -> int | Fraction:
    if len(text) > 300 or re.search(r"[eE][+-]?0*+([0-9]{4}|[3-9][0-9]{2})", text):
        raise error("limit", "a fraction may have at most 300 digits", span)
    try:
        fraction = Fraction(text)
    except ZeroDivisionError:
        raise error("syntax", "a fraction cannot have 0 below the line", span) from None
    return fraction.numerator if fraction.denominator == 1 else fraction


def _prefixed_number(span: Span) -> object:
    if found := _PREFIXED.fullmatch(span.text):
        letter, digits = found[1].lower(), found[2]
        try:
            if letter in _RADIXES:
                return int(digits, _RADIXES[letter])
            if letter == "i":
                return float(digits)
        except ValueError:
            pass
        else:
            if letter == "e" and _DECIMAL.fullmatch(digits):
                return _exact(digits, span)
            if (number := _number(digits, span)) is not None:
                return number
    hint = "the booleans are #t and #f, and a comment starts with ;"
    raise error("syntax", f"cannot read {printable(span.text[:40])}", span, hint=hint)

"""Strings, symbols and characters, and the functions that make text of a value."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from numex_dsl.racket.data import Character, Keyword, Mode, Regexp, Symbol, Wording, make_list, show
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.primitives.equality import notice_wording
from numex_dsl.racket.primitives.lists import ABSENT
from numex_dsl.racket.primitives.numbers import ORDERS, number, ordering
from numex_dsl.racket.primitives.table import primitive, register

_MODES: dict[str, Mode] = {"a": "display", "s": "write", "v": "print", "e": "print"}


def string(call: Call, value: object) -> str:
    """A string whose characters will be looked at."""
    text = call.expect(value, str, "a string")
    notice_wording(call, text)
    call.spend(len(text) // 64)
    return text


def _character(call: Call, value: object) -> str:
    return call.expect(value, Character, "a character").text


def _name(call: Call, value: object) -> str:
    return call.expect(value, Symbol, "a symbol").name


def joined(call: Call, pieces: Iterable[str]) -> str:
    parts = list(pieces)
    call.spend(sum(map(len, parts)) // 8)
    return Wording("".join(parts)) if Wording in map(type, parts) else "".join(parts)


def shown(call: Call, value: object, mode: Mode) -> str:
    text = show(value, span=call.span, mode=mode)
    call.spend(len(text) // 8)
    return Wording(text) if isinstance(value, Wording) else text


@primitive("format")
def formatted(call: Call, pattern: object, *values: object) -> str:
    pieces, pending = [], list(reversed(values))
    for piece in re.split(r"(~(?:\.[asvASV]|\s+|.|$))", call.expect(pattern, str, "a string")):
        letter = piece[1:].removeprefix(".").lower()
        if not piece.startswith("~"):
            pieces.append(Wording(piece) if isinstance(pattern, Wording) else piece)
        elif letter in ("n", "%", "~"):
            pieces.append("~" if letter == "~" else "\n")
        elif letter in ("b", "o", "x", "c") or letter.isspace():
            raise call.cannot(f"with {show(piece)}")
        elif letter in _MODES and pending:
            pieces.append(shown(call, pending.pop(), _MODES[letter]))
        else:
            raise call.wrong("a value for each ~a, ~s or ~v, and no other ~", pattern)
    if pending:
        raise call.wrong("a ~a for each value", pattern)
    return joined(call, pieces)


@primitive("~a ~s ~v")
def _as_text(
    call: Call,
    *values: object,
    separator: Any = ABSENT,
    min_width: Any = 0,
    align: object = Symbol("left"),
) -> str:
    gap = " " * (call.name != "~a") if separator is ABSENT else string(call, separator)
    text = joined(
        call, [x for v in values for x in (gap, shown(call, v, _MODES[call.name[1]]))][1:]
    )
    call.spend(call.natural(min_width))
    room = max(0, min_width - len(text))
    before = {"left": 0, "center": room // 2}.get(_name(call, align), room)
    return joined(call, [" " * before, text, " " * (room - before)])


@primitive("real->decimal-string")
def _with_decimals(call: Call, n: object, digits: object = 2) -> str:
    places, exact = call.natural(digits), number(call, n)
    if not 0 < places < 100 or not abs(exact) < 10**100:
        raise call.cannot("on these numbers")
    whole, part = divmod(round(abs(Fraction(exact)) * 10**places), 10**places)
    return f"{'-' * show(exact).startswith('-')}{whole}.{part:0{places}}"


@primitive("~r")
def _rounded(call: Call, n: object, *, precision: object = 6) -> str:
    if type(precision) is not int or not 0 < abs(number(call, n)) + 1 < 10**15:
        raise call.cannot("on these operands")
    scaled = int(
        abs(Fraction(number(call, n))) * 10 ** call.natural(precision, 100) + Fraction(1, 2)
    )
    text = _with_decimals(call, Fraction(scaled, 10**precision), max(precision, 1))
    return "-" * show(n).startswith("-") + text.rstrip("0").rstrip(".")


@primitive("substring")
def _substring(call: Call, value: object, start: object, end: object = ABSENT) -> str:
    text = string(call, value)
    last = len(text) if end is ABSENT else call.natural(end, len(text) + 1)
    return text[call.natural(start, last + 1) : last]


@primitive("string-join")
def _join(call: Call, xs: object, gap: object = " ") -> str:
    string(call, gap)
    parts = [part for x in call.elements(xs) for part in (gap, x)][1:]
    return joined(call, (call.expect(part, str, "strings") for part in parts))


def _separator(call: Call, value: object) -> str:
    if isinstance(value, Regexp) or value == "":
        raise call.cannot("with this separator")
    return string(call, value)


@primitive("string-trim")
def _trim(call: Call, value: object, gap: object = ABSENT) -> str:
    text = string(call, value)
    if gap is ABSENT:
        return text.strip()
    ends = _separator(call, gap)
    return text.removeprefix(ends).removesuffix(ends)


@primitive("string-split")
def _split(call: Call, value: object, gap: object = ABSENT) -> object:
    text = _trim(call, value, gap)
    return make_list(text.split(None if gap is ABSENT else string(call, gap)) if text else [])


@primitive("string-replace")
def _replace(call: Call, value: object, old: object, new: object, *, all: object = True) -> str:
    text, filler = string(call, value), string(call, new)
    call.spend(text.count(found := _separator(call, old)) * len(filler) // 8)
    return text.replace(found, filler, 1 if all is False else -1)


@primitive("make-string")
def _make_string(call: Call, count: object, character: object = Character("\0")) -> str:
    call.spend(call.natural(count) // 8)
    return _character(call, character) * call.natural(count)


@primitive("integer->char")
def _from_code(call: Call, code: object) -> Character:
    if 0xD800 <= (point := call.natural(code, 0x110000)) <= 0xDFFF:
        raise call.wrong("the code of a character", code)
    return Character(chr(point))


@primitive("char-upcase char-downcase")
def _change_case(call: Call, value: object) -> object:
    text = _character(call, value)
    changed = text.upper() if call.name == "char-upcase" else text.lower()
    return Character(changed) if len(changed) == 1 else value


register(
    {
        **{f"string{name}?": ordering(string, holds) for name, holds in ORDERS.items()},
        **{f"char{name}?": ordering(_character, holds) for name, holds in ORDERS.items()},
        "string-ci=?": ordering(lambda call, x: string(call, x).casefold(), ORDERS["="]),
        "symbol<?": ordering(_name, ORDERS["<"]),
        "symbol=?": lambda call, a, b: _name(call, a) == _name(call, b),
        "boolean=?": lambda call, a, b: (
            call.expect(a, bool, "booleans") == call.expect(b, bool, "booleans")
        ),
        "string?": lambda _, value: isinstance(value, str),
        "non-empty-string?": lambda _, value: isinstance(value, str) and value != "",
        "symbol?": lambda _, value: isinstance(value, Symbol),
        "char?": lambda _, value: isinstance(value, Character),
        "keyword?": lambda _, value: isinstance(value, Keyword),
        "boolean?": lambda _, value: isinstance(value, bool),
        "string": lambda call, *xs: "".join(_character(call, x) for x in xs),
        "string-append": lambda call, *xs: joined(
            call, (call.expect(x, str, "a string") for x in xs)
        ),
        "string-length": lambda call, s: len(string(call, s)),
        "string-ref": lambda call, s, i: Character(string(call, s)[call.natural(i, len(s))]),
        "string-upcase": lambda call, s: string(call, s).upper(),
        "string-downcase": lambda call, s: string(call, s).lower(),
        "string-contains?": lambda call, s, part: string(call, part) in string(call, s),
        "string-prefix?": lambda call, s, part: string(call, s).startswith(string(call, part)),
        "string-suffix?": lambda call, s, part: string(call, s).endswith(string(call, part)),
        "string->symbol": lambda call, s: Symbol(str(string(call, s))),
        "symbol->string": _name,
        "string->list": lambda call, s: (
            call.spend(len(string(call, s))) or make_list(map(Character, s))
        ),
        "list->string": lambda call, xs: "".join(_character(call, x) for x in call.elements(xs)),
        "char->integer": lambda call, c: ord(_character(call, c)),
        "char-alphabetic?": lambda call, c: _character(call, c).isalpha(),
        "char-numeric?": lambda call, c: _character(call, c).isnumeric(),
        "char-whitespace?": lambda call, c: _character(call, c).isspace(),
    }
)

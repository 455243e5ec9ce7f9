"""Reads one expression in constructor notation, without recursion."""

import re
from decimal import Decimal
from difflib import get_close_matches

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.nodes import FORMS
from numex_dsl.core.printer import ESCAPES, Call
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.tree import Node
from numex_dsl.racket.macros import LIBRARY, MACRO_ARITIES, expand

MAX_CHARACTERS = 50_000_000
_TOKEN = re.compile(r"""\s+|;[^\n]*|'\(\)|"(?:[^"\\]|\\.)*+"|[^\s()\[\]{}";]+|.""", re.DOTALL)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{1,4}|U[0-9a-fA-F]{1,8}|.)", re.DOTALL)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_CONSTANTS = {"#t": True, "#true": True, "#f": False, "#false": False, "null": None, "'()": None}
_ARITIES = {form: len(cls.__match_args__) for form, cls in FORMS.items() if form != "letrec"}
_ARITIES |= MACRO_ARITIES | {"cons": 2, "collection": 1, "function": 2}
_FORMS = {*_ARITIES, "letrec", "list", "set"}


def parse(text: str) -> Node:
    """The tree of one expression, such as `(plus (num 1) (num 2))`."""
    try:
        return _parse(text)
    except NumexError as failure:
        raise failure.with_traceback(None) from None


def _parse(text: str) -> Node:
    if not isinstance(text, str):
        raise error("malformed", f"parse needs a string, got {type(text).__name__}")
    if len(text) > MAX_CHARACTERS:
        raise error("limit", f"the text is longer than {MAX_CHARACTERS:,} characters")
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    source = Source("<text>", text)
    tokens = (m for m in _TOKEN.finditer(text) if not m[0].isspace() and m[0][0] != ";")
    unclosed: list[tuple[Span, str, list[object]]] = []
    items: list[object] = []
    for found in tokens:
        token, span = found[0], Span(source, *found.span())
        if items and not unclosed:
            raise error("malformed", "text goes on after the expression", span)
        if token in _CLOSERS:
            head = next(tokens, found)
            if head[0] not in _FORMS:
                raise _unknown(head[0], Span(source, *head.span()))
            unclosed.append((span, head[0], items))
            items = []
        elif token in _CLOSERS.values():
            if not unclosed or _CLOSERS[text[unclosed[-1][0].start]] != token:
                raise error("malformed", f"this {token} matches no opening bracket", span)
            opening, form, outer = unclosed.pop()
            call, span = Call(form, items), Span(source, opening.start, span.end)
            _check_operand_count(call, span)
            items = outer
            items.append(expand(call, span))
        else:
            items.append(_atom(token, span))
    if unclosed:
        raise error("malformed", "this bracket is never closed", unclosed[-1][0])
    if not items or not isinstance(items[0], Node):
        raise error("malformed", "expected an expression, such as (num 1)")
    return items[0]


def _check_operand_count(call: Call, span: Span) -> None:
    count = len(call.operands)
    if call.form == "letrec" and (count < 3 or count % 2 == 0):
        raise error("malformed", "letrec needs names with their values, then a body", span)
    wanted = _ARITIES.get(call.form, count)
    if count != wanted:
        raise error("malformed", f"{call.form} takes {wanted} operand(s), got {count}", span)


def _unknown(name: str, span: Span) -> NumexError:
    name = name[:40]
    nearest = get_close_matches(name, sorted({*_FORMS, *LIBRARY}), n=1)
    hint = f"; did you mean ({nearest[0]} ...)?" if nearest else ""
    return error("malformed", f"cannot read {name!r} here{hint}", span)


def _atom(token: str, span: Span) -> object:
    if token in _CONSTANTS:
        return _CONSTANTS[token]
    if token in LIBRARY:
        return _parse(LIBRARY[token])
    if token == '"':
        raise error("malformed", "this string is never closed", span)
    if token[0] == '"':
        return _ESCAPE.sub(lambda escape: _unescape(escape[1], span), token[1:-1])
    if re.fullmatch(r"[+-]?[0-9]+", token):
        return int(Decimal(token))  # Decimal has no cap on digits.
    if re.fullmatch(r"[+-]?[0-9]{1,15}\.[0-9]{0,4}", token):
        return float(token)  # Read only so that (num 2.5) fails when it runs.
    raise _unknown(token, span)


def _unescape(code: str, span: Span) -> str:
    if code in ESCAPES:
        return ESCAPES[code]
    if len(code) > 1 and int(code[1:], 16) <= 0x10FFFF:
        return chr(int(code[1:], 16))
    raise error("malformed", f"unknown escape \\{code} in a string", span)

"""Racket text as tokens. The reader and the formatter both start from these."""

import re
from collections.abc import Callable, Iterator

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Source, Span

CLOSERS = {"(": ")", "[": "]", "{": "}"}

_SPACE = r"\s\ufeff\u200b-\u200f\u2060"  # With the invisible marks that web pages leave behind.
_CURLY = "“”„‟‘’‚‛«»″′"
_DELIMITER = rf"""{_SPACE}()\[\]{{}}",'`;"""
_TOKEN = re.compile(
    rf"""[{_SPACE}]*+(?:
      (?P<open>(?:\#(?:[0-9]*+|s|hash(?:eqv?|alw)?))?[(\[{{])
    | (?P<close>[)\]}}])
    | (?P<string>(?:\#(?:[rp]x\#?)?)?"(?:[^"\\]++|\\.)*+")
    | (?P<comment>;[^\n]*|\#![ /][^\n]*)
    | (?P<block>\#\|)
    | (?P<language>\#lang[^\S\n]++[^\s;()]++|\#![a-z][^\s;()]*+)
    | (?P<prefix>\#;|\#?(?:['`]|,@?)|\#&|\#reader(?=[{_DELIMITER}]))
    | (?P<atom>\#\\.[^{_DELIMITER}]*+|(?:[^{_DELIMITER}|\\{_CURLY}]++|\|[^|]*+\||\\.)++)
    | (?P<stray>.)
    | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_BLOCK_MARK = re.compile(r"#\||\|#")
_STRAIGHTEN = "replace the curly quotes, which come from PDFs and word processors, by straight ones"


def tokens(
    source: Source,
    within: Span | None = None,
    end_of_data: Callable[[int], int | None] | None = None,
) -> Iterator[tuple[str, int, int]]:
    """Each token's kind, which is a group of the pattern above, with its start and end.

    If `end_of_data` gives an end for an opening bracket, all up to there is one "data" token.
    """
    text = source.text
    position, end = (within.start, within.end) if within else (0, len(text))
    first_long_string = None
    while (found := _TOKEN.match(text, position, end)) and (kind := found.lastgroup):
        start, position = found.span(kind)
        if kind == "open" and end_of_data and (after := end_of_data(start)):
            kind, position = "data", after
        elif kind == "block":
            position = _block_end(source, start)
        elif kind == "string" and not first_long_string and "\n" in found[kind]:
            first_long_string = start
        elif kind == "stray":
            raise _stray(source, start, first_long_string)
        yield kind, start, position


class Balance:
    """Follows text a line at a time, to tell whether more of it must come."""

    def __init__(self) -> None:
        self.depth = 0
        self._wants_datum = False
        self._unfinished: list[str] = []  # A string or a block comment that goes on.

    @property
    def is_open(self) -> bool:
        return self.depth > 0 or self._wants_datum or bool(self._unfinished)

    @property
    def indent(self) -> int:
        """Levels for the next line. 0 inside a string, where spaces would become part of it."""
        return 0 if self._unfinished else min(self.depth, 20)

    def add(self, line: str) -> None:
        self._unfinished.append(line)
        if len(self._unfinished) > 1 and '"' not in line and "|#" not in line:
            return
        text, position = "".join(self._unfinished), 0
        self._unfinished = []
        try:
            for kind, _, end in tokens(Source("", text)):
                position = end
                self.depth += (kind == "open") - (kind == "close")
                if kind not in ("comment", "block"):
                    self._wants_datum = kind == "prefix"
        except NumexError as failure:
            rest = text[position:].lstrip()
            if rest.startswith(('"', "#|")) and "never closed" in failure.message:
                self._unfinished = [rest]
            else:  # No more text can mend it.
                self.depth, self._wants_datum = 0, False


def _block_end(source: Source, start: int) -> int:
    depth = 0
    for mark in _BLOCK_MARK.finditer(source.text, start):
        depth += 1 if mark[0] == "#|" else -1
        if depth == 0:
            return mark.end()
    span = Span(source, start, start + 2)
    raise error("syntax", "this comment is never closed", span, hint="end it with |#")


def _stray(source: Source, start: int, first_long_string: int | None) -> NumexError:
    text = source.text
    if text[start] == '"':
        # After a missing quote every string is inside out, so the first odd one is the cause.
        start = first_long_string or start
        curly = re.compile(f"[^\n{_CURLY}]*+[{_CURLY}]").match(text, start)
        if not curly:
            span = Span(source, start, start + 1)
            return error("syntax", "this string is never closed", span, hint='end it with "')
        start = curly.end() - 1
    character, span = text[start], Span(source, start, start + 1)
    if character in _CURLY:
        straight = "'" if character in "‘’‚‛′" else '"'
        message = f"{character} is not a quote that Racket knows"
        return error("syntax", message, span, hint=f"{_STRAIGHTEN}: {straight}")
    if character == "|":
        return error("syntax", "this | is never closed", span, hint="a comment starts with #|")
    return error("syntax", "nothing follows this backslash", span, hint="remove it")

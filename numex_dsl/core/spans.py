"""Places in the user's source, and how they are drawn."""

from __future__ import annotations

import ast
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

_CONTEXT = 100  # Characters shown on each side of a span's start: a file may be one long line.


@dataclass(frozen=True, slots=True)
class Source:
    """A file's text, with newlines as \\n. The text is empty if Python kept none."""

    name: str
    text: str = field(repr=False)
    first_line: int = 1
    is_python: bool = False


class Remark:
    """A remark for the engines, which is never printed. `remarks.py` has each kind."""

    __slots__ = ()


class Span(NamedTuple):
    """The characters `source.text[start:end]`."""

    source: Source
    start: int
    end: int
    # Text says what a failure here means, where the user did not write the failing form.
    remark: str | Remark = ""

    @property
    def line(self) -> int:
        return self.source.first_line + self.source.text.count("\n", 0, self.start)

    @property
    def column(self) -> int:
        """Counted from 1."""
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def render(self) -> str:
        """The file, line and column, then the line itself with carets under the span."""
        is_printed = self.remark and isinstance(self.remark, str)
        return f"{self._drawing()}\n{self.remark}" if is_printed else self._drawing()

    def _drawing(self) -> str:
        text = self.source.text
        if not text:
            return f"  {printable(self.source.name)}:{self.line}"
        focus = _operator(self) or self
        line_start = text.rfind("\n", 0, focus.start) + 1
        left = max(line_start, focus.start - _CONTEXT)
        shown = text[left : focus.start + _CONTEXT].partition("\n")[0]
        marks = ""
        for offset, character in enumerate(shown, left):
            inside = self.start <= offset < self.end and (marks.strip() or not character.isspace())
            mark = "^" if focus.start <= offset < focus.end else "~" if inside else " "
            marks += mark * columns(printable(character))
        if "^" not in marks:
            marks = " " * columns(printable(shown[: focus.start - left])) + "^"
        shown = printable(shown)
        indent = min(len(line) - len(line.lstrip(" ")) for line in (shown, marks))
        position = f"{printable(self.source.name)}:{focus.line}:{focus.column}"
        return f"  {position}\n    {shown[indent:].rstrip()}\n    {marks[indent:].rstrip()}"


def printable(text: str) -> str:
    """The text with nothing in it that a terminal would obey."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def columns(text: str) -> int:
    """How wide the text is in a terminal."""
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)


def _operator(span: Span) -> Span | None:
    """Where the operator stands, if the span is a Python operation such as `a // b`."""
    if not span.source.is_python or span.end - span.start > 2000:
        return None
    written = f"({span.text})".encode()
    try:
        expression = ast.parse(written, mode="eval").body
    except (SyntaxError, ValueError, RecursionError):
        return None
    match expression:
        case ast.BinOp(left=left) | ast.Compare(left=left, ops=[_]):
            lines = written.split(b"\n")[: left.end_lineno]
            lines[-1] = lines[-1][: left.end_col_offset]
            after_left = len(b"\n".join(lines).decode()) - 1
        case _:
            return None
    found = re.compile(r"(?:[\s)\\]|#.*)*(//|\*\*|[<>=!]=|is not|not in|is|in|\S)").match(
        span.text, after_left
    )
    return found and Span(span.source, span.start + found.start(1), span.start + found.end(1))

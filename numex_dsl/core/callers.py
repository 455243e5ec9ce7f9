"""Finds the line of the user's Python that is running now."""

import linecache
import os
import sys
from functools import lru_cache
from itertools import accumulate
from types import CodeType, FrameType

from numex_dsl.core.spans import Source, Span

PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


def is_ours(frame: FrameType) -> bool:
    """Generated code, such as a dataclass's `__init__`, has no file but has our globals."""
    names = frame.f_globals
    is_plumbing = names.get("__name__") in ("functools", "contextlib")
    return is_plumbing or str(names.get("__file__")).startswith(PACKAGE_FOLDER)


def caller_frame() -> FrameType | None:
    """The innermost frame outside this package."""
    frame: FrameType | None = sys._getframe(1)
    while frame and is_ours(frame):
        frame = frame.f_back
    return frame


def caller_span() -> Span | None:
    frame = caller_frame()
    return frame_span(frame) if frame else None


def local_names(frame: FrameType | None) -> dict[str, object]:
    """A copy of a function's variables; nothing at the top level of a module."""
    return dict(frame.f_locals) if frame and frame.f_locals is not frame.f_globals else {}


def kept_text(code: CodeType, module_globals: dict[str, object]) -> str:
    """The text that Python keeps for this code's file, or for its entry at the prompt."""
    # Newer Pythons keep the prompt's entries by code object, and have no public way to them.
    by_code = getattr(linecache, "_getlines_from_code", None)
    lines = linecache.getlines(code.co_filename, module_globals)
    return "".join(by_code(code) if by_code and not lines else lines)


def frame_span(frame: FrameType) -> Span:
    code = frame.f_code
    spans = _recent_code.get(id(code))
    if spans is None:
        if len(_recent_code) > 256:
            _recent_code.clear()
        spans = _recent_code[id(code)] = _CodeSpans(code, frame.f_globals)
    return spans.at(frame.f_lasti)


class _CodeSpans:
    """The text is read when a tree is built, since the file may have changed when it runs."""

    def __init__(self, code: CodeType, module_globals: dict[str, object]) -> None:
        self.code = code  # Keeps its id from being used again.
        self.positions = list(code.co_positions())
        self.known: dict[int, Span] = {}
        self.file = python_file(code.co_filename, kept_text(code, module_globals))

    def at(self, instruction: int) -> Span:
        if instruction not in self.known:
            line, end_line, column, end_column = self.positions[instruction // 2]
            line = line or self.code.co_firstlineno
            self.known[instruction] = self.file.span(line, column, end_line or line, end_column)
        return self.known[instruction]


_recent_code: dict[int, _CodeSpans] = {}


class PythonFile:
    """Turns Python's positions, which count UTF-8 bytes within a line, into spans."""

    def __init__(self, name: str, text: str) -> None:
        self.source = Source(name, text, is_python=True)
        self._lines = text.split("\n") if text else []
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines)]

    def span(self, line: int, column: int | None, end_line: int, end_column: int | None) -> Span:
        if not 1 <= line <= end_line <= len(self._lines):
            return Span(Source(self.source.name, "", line, is_python=True), 0, 0)
        return Span(
            self.source, self._offset(line, column or 0), self._offset(end_line, end_column)
        )

    def _offset(self, line: int, column: int | None) -> int:
        text = self._lines[line - 1]
        if text.isascii() and column is not None:
            return self._starts[line - 1] + min(column, len(text))
        return self._starts[line - 1] + len(text.encode()[:column].decode(errors="ignore"))


python_file = lru_cache(maxsize=32)(PythonFile)

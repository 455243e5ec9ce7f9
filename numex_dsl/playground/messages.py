"""What the page is told about one run. Each message is JSON, with a `kind`."""

import io
import json
import re
from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, TypedDict

from numex_dsl.core.errors import Note, NumexError
from numex_dsl.core.spans import Source, Span
from numex_dsl.python.modules import CALL_NAME

MAX_OUTPUT = 100_000  # Characters.
MAX_PROBLEMS = 100

Severity = Literal["error", "warning"]

_ANOTHER_PROBLEM = re.compile(r"\w+ error: ")  # The checker gives all but its first as notes.


class Place(TypedDict):
    field: Literal["text", "call"]  # Which of the page's two editors.
    start: int
    end: int


class Messages:
    def __init__(self, source: Source, send: Callable[[str], object]) -> None:
        self._source, self._send = source, send
        self._reported: set[tuple[str, str]] = set()

    def send(self, kind: str, **fields: object) -> None:
        self._send(json.dumps({"kind": kind, **fields}))

    def place(self, span: Span | None) -> Place | None:
        """None for a span outside the editors, such as one in a text given to `numex.parse`."""
        if span is None or not span.source.text:
            return None
        if span.source.name not in (self._source.name, CALL_NAME):
            return None
        text = span.source.text
        return Place(
            field="call" if span.source.name == CALL_NAME else "text",
            start=page_offset(text, span.start),
            end=page_offset(text, span.end),
        )

    def failure(self, failure: NumexError, severity: Severity = "error") -> None:
        groups = [[Note(str(failure).partition("\n")[0], failure.span)]]
        if failure.kind == "file":  # That kind means nothing where there are no files.
            groups = [[Note(failure.message, failure.span)]]
        for note in failure.notes:
            if _ANOTHER_PROBLEM.match(note.text):
                groups.append([])
            groups[-1].append(note)
        for group in groups:
            self.problem(severity, *group)

    def problem(self, severity: Severity, headline: Note, *notes: Note) -> None:
        key = headline.text, str(self.place(headline.span))
        if key not in self._reported and len(self._reported) < MAX_PROBLEMS:
            self._reported.add(key)
            if headline.span and isinstance(remark := headline.span.remark, str) and remark:
                notes = (Note(remark), *notes)
            shown = [self._note(note) for note in notes]
            self.send("problem", severity=severity, notes=shown, **self._note(headline))

    def _note(self, note: Note) -> dict[str, object]:
        place = self.place(note.span)
        is_elsewhere = place is None and note.span is not None
        return {"text": note.render() if is_elsewhere else note.text, "place": place}


class Output(io.TextIOBase):
    """Sends what a program prints at once, so that it is seen even if the program never ends."""

    def __init__(self, messages: Messages) -> None:
        self._messages, self._room = messages, MAX_OUTPUT

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        if text and self._room >= 0:
            shown, self._room = text[: self._room], self._room - len(text)
            if self._room < 0:
                shown += f"\n[Only the first {MAX_OUTPUT:,} characters are shown.]\n"
            self._messages.send("output", text=shown)
        return len(text)


def page_offset(text: str, offset: int) -> int:
    """JavaScript counts some characters, such as emoji, as two."""
    return offset + bisect_left(_double_characters(text), offset)


@lru_cache(maxsize=8)
def _double_characters(text: str) -> list[int]:
    return [found.start() for found in re.finditer("[\U00010000-\U0010ffff]", text)]

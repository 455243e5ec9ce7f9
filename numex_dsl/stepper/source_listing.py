"""The parts of a source file that a page shows: the program's own lines, and little else."""

import re
from collections.abc import Iterable, Iterator

from numex_dsl.core.spans import Source, Span, printable
from numex_dsl.stepper.terminal_text import line_number

_SPAN_START = 4000  # Characters kept of a span: its far parts have spans of their own.
_LINE_CONTEXT = 200  # And on each side of it, since a file may be one long line.
_ROW = 2000
_WHOLE_FILE = 10_000  # A Racket file up to this long is all program, and is shown whole.
# Lines of a Python function that no node comes from.
_FILLER = re.compile(r"\s*(#.*|[])},:]*|else:|case .*:|break|continue|pass)\s*")


def rows(source: Source, spans: Iterable[Span]) -> list[tuple[int, int, str]]:
    """The line number, the offset and the text of each line that the spans touch."""
    found = []
    for start, end in _merged(source, spans):
        for line in source.text[start:end].split("\n"):
            number = line_number(source, start)
            for cut in range(0, len(line) or 1, _ROW):
                found.append((number, start + cut, _readable(line[cut : cut + _ROW])))
            start += len(line) + 1
    return found


def _readable(text: str) -> str:
    return "\t".join(map(printable, text.split("\t")))


def _merged(source: Source, spans: Iterable[Span]) -> Iterator[tuple[int, int]]:
    """Ranges of whole lines, in order."""
    if not source.is_python and len(source.text) <= _WHOLE_FILE:
        yield 0, len(source.text.rstrip())
        return
    ranges = sorted({_whole_lines(span) for span in spans})
    start, end = ranges[0]
    for next_start, next_end in ranges:
        if next_start > end + _LINE_CONTEXT or not _is_filler(source.text[end:next_start]):
            yield start, end
            start = next_start
        end = max(end, next_end)
    yield start, end


def _is_filler(text: str) -> bool:
    return "\n\n\n" not in text and all(map(_FILLER.fullmatch, text.split("\n")))


def _whole_lines(span: Span) -> tuple[int, int]:
    text, end = span.source.text, min(span.end, span.start + _SPAN_START)
    left, right = max(span.start - _LINE_CONTEXT, 0), min(end + _LINE_CONTEXT, len(text))
    line_end = text.find("\n", end, right)
    return max(text.rfind("\n", left, span.start) + 1, left), right if line_end < 0 else line_end

"""Reads and builds long data, such as a list of a million numbers, in a few quick passes.

*Long data* is a long form that has only these in it: numbers, booleans and munits written with
their constructors, and calls of `apair`, `list` and `racketlist->numexlist`. The reader passes over
it. If its names have their usual meanings, `build` makes its value straight from the text.
Any other code that looks inside gets ordinary syntax, which is read at that moment.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from numex_dsl.core.editions import EDITIONS
from numex_dsl.core.macros import to_numex_list
from numex_dsl.core.nodes import quick_number, quick_pair
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.spelling import current_edition, marked
from numex_dsl.racket.data import Symbol
from numex_dsl.racket.syntax import Syntax

SHORTEST = 2000  # Characters.


def _spellings(*forms: str) -> list[str]:
    return sorted({e.spell(form) for e in EDITIONS.values() for form in forms if e.has(form)})


_NUMBERS, _BOOLEANS, _MUNITS = _spellings("num"), _spellings("bool"), _spellings("munit")
_PAIRS, _CONVERSIONS = _spellings("apair"), _spellings("racketlist->numexlist")
_CALLS = [*_PAIRS, "list", *_CONVERSIONS]
_CONVERTED_LIST = "(racketlist->numexlist (list ...))"  # The two calls, done as one.
_STRETCH = re.compile(
    rf"""(?: \( (?: (?:{"|".join(_NUMBERS)}) \s++ -?[0-9]{{1,100}}+ \s*+ \)
                  | (?:{"|".join(_BOOLEANS)}) \s++ \#[tf] \s*+ \)
                  | (?:{"|".join(_MUNITS)}) \s*+ \)
                  | (?:{"|".join(_CALLS)}) \s )
           | [\s)]++ )*+""",
    re.VERBOSE,
)
# Text in which the depth only grows, apart from forms with no form inside. Then closing brackets.
_DOWN_AND_UP = re.compile(r"(?:[^()]++|\([^()]*+\)|\()*+(\)++)")
_PART = re.compile(r"\(([^\s()]++)(?:\s++(-?[0-9]++|#[tf])\s*+\))?|\)++")


class LongData(Syntax):
    __slots__ = ("names", "read_inside")

    def __init__(self, span: Span, read_inside: Callable[[Span], list[Syntax]]) -> None:
        self.source, self.start, self.end = source, start, end = span[:3]
        self.read_inside = read_inside
        self.names: list[tuple[Syntax, int]] = []  # The first use of each, and how many it has.
        for name in (*_NUMBERS, *_BOOLEANS, *_MUNITS, *_CALLS):  # None begins with another.
            if count := source.text.count(f"({name}", start, end):
                first = source.text.index(f"({name}", start) + 1
                self.names.append((Syntax(Symbol(name), source, first, first + len(name)), count))
        self.names.sort(key=lambda use: use[0].start)

    @property
    def name(self) -> None:
        return None

    @property
    def head(self) -> str | None:
        return self.names[0][0].name

    if not TYPE_CHECKING:  # Or a type checker would allow any attribute.

        def __getattr__(self, name: str) -> Any:
            if name == "datum":
                self.datum = self.read_inside(Span(self.source, self.start + 1, self.end - 1))
            return object.__getattribute__(self, name)


class Finder:
    """Looks for long data at each opening bracket, and looks at no text twice."""

    def __init__(self, source: Source, deepest: int) -> None:
        self._text, self._deepest = source.text, deepest
        self._stretch_end = 0  # Up to here, the text has only what long data may have.
        self._next_try = 0

    def end_of_data(self, start: int) -> int | None:
        if start < self._next_try:
            return None
        if start >= self._stretch_end:
            stretch = _STRETCH.match(self._text, start)
            self._stretch_end = stretch.end() if stretch else start
        if self._stretch_end - start < SHORTEST:
            self._next_try = self._stretch_end
            return None
        end = self._end_of_form(start)
        self._next_try = end or self._stretch_end
        return end if end and end - start >= SHORTEST else None

    def _end_of_form(self, start: int) -> int | None:
        depth, position = 1, start + 1
        while found := _DOWN_AND_UP.match(self._text, position, self._stretch_end):
            inside = position, found.start(1)
            depth += self._text.count("(", *inside) - self._text.count(")", *inside)
            if depth >= self._deepest:
                break
            depth, position = depth - len(found[1]), found.end()
            if depth <= 0:
                return position + depth
        return None


def build(data: LongData, calls: Mapping[str, Callable[[list[Any], Span], object]]) -> object:
    """The value that running the form would give. `calls` has a function for each name."""
    source, remark = data.source, marked(data.span, current_edition()).remark
    new_span: Any = tuple.__new__  # It takes half the time of `Span(...)`.
    values: list[Any] = []
    waiting: list[tuple[str, int, int]] = []  # A name, its place, and where its operands start.
    for part in _PART.finditer(source.text, data.start, data.end):
        (name, constant), (start, end) = part.groups(), part.span()
        if name is None:
            for after in range(start + 1, end + 1):
                name, start, first = waiting.pop()
                if name in _PAIRS and len(values) - first == 2:
                    rest, span = values.pop(), new_span(Span, (source, start, after, remark))
                    values[-1] = quick_pair(values[-1], rest, span)
                elif name == "list" and after < end and _converts(waiting[-1], first):
                    waiting[-1] = _CONVERTED_LIST, waiting[-1][1], first
                elif name == _CONVERTED_LIST:
                    span = Span(source, start, after, remark)
                    values[first:] = [to_numex_list(values[first:], span)]
                else:
                    values[first:] = [calls[name](values[first:], Span(source, start, after))]
        elif constant is None:
            waiting.append((name, start, len(values)))
        elif name in _NUMBERS:
            values.append(quick_number(int(constant), new_span(Span, (source, start, end, remark))))
        else:
            values.append(calls[name]([constant == "#t"], Span(source, start, end)))
    return values[0]


def _converts(call: tuple[str, int, int], operand: int) -> bool:
    """Whether the call is a conversion, and `operand` is the place of its first operand."""
    name, _, first = call
    return name in _CONVERSIONS and first == operand

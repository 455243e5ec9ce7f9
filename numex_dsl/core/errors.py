"""Errors, and the place in the source that they point at."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Span:
    source: str
    start: int
    end: int

    def render(self) -> str:
        """The position, then the line (cut short if long) with carets under the span."""
        line_start = self.source.rfind("\n", 0, self.start) + 1
        line_number = self.source.count("\n", 0, self.start) + 1
        before = self.source[line_start : self.start][-60:].replace("\t", " ")
        after = self.source[self.start : self.start + 80].partition("\n")[0].replace("\t", " ")
        carets = "^" * max(1, min(self.end - self.start, len(after)))
        position = f"line {line_number}, column {self.start - line_start + 1}"
        return f"  {position}\n    {before}{after}\n    {' ' * len(before)}{carets}"


class NumexError(Exception):
    """The base of every error. `kind` says which rule was broken."""

    def __init__(self, kind: str, message: str, span: Span | None = None) -> None:
        super().__init__(kind, message, span)
        self.kind = kind
        self._message = message
        self._span = span

    def __str__(self) -> str:
        headline = f"{self.kind} error: {self._message}"
        return f"{headline}\n{self._span.render()}" if self._span else headline


class NumexTypeError(NumexError, TypeError):
    """An operand of the wrong kind."""


class NumexEmptyError(NumexError, IndexError):
    """munit where a pair or a queue was needed."""


class NumexNameError(NumexError, NameError):
    """A variable with no binding."""


class NumexDivisionError(NumexError, ZeroDivisionError):
    """A zero divisor."""


class NumexValueError(NumexError, ValueError):
    """Text or a tree that is no expression."""


class NumexRecursionError(NumexError, RecursionError):
    """A binding that needs itself, or a limit that was passed."""


_CLASSES: dict[str, type[NumexError]] = {
    "type": NumexTypeError,
    "empty": NumexEmptyError,
    "unbound": NumexNameError,
    "division": NumexDivisionError,
    "malformed": NumexValueError,
    "cycle": NumexRecursionError,
    "limit": NumexRecursionError,
}


def error(kind: str, message: str, span: Span | None = None) -> NumexError:
    return _CLASSES[kind](kind, message, span)

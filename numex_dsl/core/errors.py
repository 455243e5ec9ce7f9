"""Errors are data: a kind, a message, a place and notes. One renderer draws them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from types import TracebackType
from typing import NamedTuple, ParamSpec, TypeVar

from numex_dsl.core.callers import is_ours
from numex_dsl.core.spans import Span

P = ParamSpec("P")
R = TypeVar("R")


class Note(NamedTuple):
    """A remark under an error: the fix, or the other side of a conflict."""

    text: str
    span: Span | None = None

    def render(self) -> str:
        return f"{self.text}\n{self.span.render()}" if self.span else self.text


class NumexError(Exception):
    """The base of every error. Each is also the built-in exception that Python would raise.

    `kind` names the rule that was broken, and `value` is the offending value, if there is one.
    """

    def __init__(
        self,
        kind: str,
        message: str,
        span: Span | None = None,
        notes: tuple[Note, ...] = (),
        value: object = None,
    ) -> None:
        Exception.__init__(self, message)
        self.kind = kind
        self.message = message
        self.span = span
        self.notes = notes
        self.value = value

    def _headline(self) -> str:
        return f"{self.kind} error: {self.message}"

    def __str__(self) -> str:
        return "\n".join(note.render() for note in (Note(self._headline(), self.span), *self.notes))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.kind, self.message), self.__dict__


class NumexTypeError(NumexError, TypeError):
    """An operand of the wrong kind, or Python that has no NUMEX meaning."""


class NumexAttributeError(NumexTypeError, AttributeError):
    """A field that a builder's type does not have."""


class NumexIndexError(NumexError, IndexError):
    """munit where a pair or a queue was needed."""


class NumexNameError(NumexError, NameError):
    """A variable with no binding."""


class NumexZeroDivisionError(NumexError, ZeroDivisionError):
    """A zero divisor."""


class NumexValueError(NumexError, ValueError):
    """Text or a tree that is no expression."""


class NumexRecursionError(NumexError, RecursionError):
    """A binding that needs itself, or a limit that was passed."""


class NumexOSError(NumexError, OSError):
    """A file that cannot be read or written."""


class NumexWarning(UserWarning):
    """A decorated function does something here that the undecorated one would not."""


_CLASSES: dict[str, type[NumexError]] = {
    "type": NumexTypeError,
    "empty": NumexIndexError,
    "unbound": NumexNameError,
    "division": NumexZeroDivisionError,
    "cycle": NumexRecursionError,
    "malformed": NumexValueError,
    "limit": NumexRecursionError,
    "syntax": NumexValueError,
    "unsupported": NumexTypeError,
    "file": NumexOSError,
}


def error(
    kind: str,
    message: str,
    span: Span | None = None,
    *,
    hint: str | None = None,
    notes: Iterable[Note] = (),
    value: object = None,
) -> NumexError:
    remarks = (*notes, Note(f"hint: {hint}")) if hint else tuple(notes)
    return _CLASSES[kind](kind, message, span, remarks, value)


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """Marks a function that users call: its errors leave without this package's frames."""

    @functools.wraps(function)
    def called_by_user(*arguments: P.args, **keywords: P.kwargs) -> R:
        try:
            return function(*arguments, **keywords)
        except NumexError as failure:
            failure.__traceback__ = _users_frames(failure.__traceback__)
            failure.__context__ = None
            raise  # A bare raise adds no frame.

    return called_by_user


def _users_frames(traceback: TracebackType | None) -> TracebackType | None:
    entries = []
    while traceback:
        if not is_ours(traceback.tb_frame):
            entries.append(traceback)
        traceback = traceback.tb_next
    for entry in reversed(entries):
        traceback = TracebackType(traceback, entry.tb_frame, entry.tb_lasti, entry.tb_lineno)
    return traceback

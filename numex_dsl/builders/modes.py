"""Settings that hold while the decorator runs Python code on builders."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, Protocol, TypeVar

from numex_dsl.builders.terms import Term

T = TypeVar("T")

# "watched" truncates, and warns when the result is not Python's.
Division = Literal["truncate", "floor", "watched"]
division: ContextVar[Division | None] = ContextVar("division", default=None)


class Decider(Protocol):
    """Answers `bool(builder)` while a function without source is traced."""

    hint: str  # Why the function is traced.

    def __call__(self, term: Term, /) -> bool: ...


decider: ContextVar[Decider | None] = ContextVar("decider", default=None)
# Called for each new builder, so that a macro which grows too large can be stopped.
meter: ContextVar[Callable[[], None] | None] = ContextVar("meter", default=None)


@contextmanager
def setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)

"""What the reader makes: data that knows where it was written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from numex_dsl.core.spans import Source, Span
from numex_dsl.racket.data import Symbol


@dataclass(slots=True, eq=False, repr=False)
class Syntax:
    datum: Any  # A list of Syntax, a Dotted, or a constant or symbol.
    source: Source
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.source, self.start, self.end)

    @property
    def name(self) -> str | None:
        return self.datum.name if isinstance(self.datum, Symbol) else None

    @property
    def parts(self) -> list[Syntax]:
        """What stands between its brackets, if it has any."""
        if isinstance(self.datum, Dotted):
            return [*self.datum.items, self.datum.tail]
        return self.datum if isinstance(self.datum, list) else []

    @property
    def head(self) -> str | None:
        """`plus`, for `(plus a b)`."""
        datum = self.datum
        return datum[0].name if isinstance(datum, list) and datum else None

    @property
    def defined_name(self) -> Syntax | None:
        """The name that a `define` binds. None for any other form."""
        if self.head != "define" or len(self.parts) < 2:
            return None
        target = self.parts[1]
        while target.parts:
            target = target.parts[0]
        return None if target.name is None else target

    def holding(self, datum: object) -> Syntax:
        """Another datum, in the same place."""
        return Syntax(datum, self.source, self.start, self.end)

    def walk(self) -> Iterator[Syntax]:
        """Itself and everything in it, in written order."""
        pending = [self]
        while pending:
            yield (syntax := pending.pop())
            pending += reversed(syntax.parts)


@dataclass(slots=True, eq=False, repr=False)
class Dotted:
    """`(a b . c)`."""

    items: list[Syntax]
    tail: Syntax


@dataclass(slots=True, eq=False, repr=False)
class Bracketed:
    """`#(a b)` or `#hash((a . b))`."""

    prefix: str
    items: list[Syntax]

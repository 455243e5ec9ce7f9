"""Racket's values, and how Racket compares and prints them.

Numbers, booleans, strings and sets are Python's own, `null` is None, and a struct is a node.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from numex_dsl.core.errors import error
from numex_dsl.core.nodes import Closure
from numex_dsl.core.printer import one_line
from numex_dsl.core.spans import Span, printable
from numex_dsl.core.spelling import current_edition, written
from numex_dsl.core.tree import MAX_NODES, Node


@dataclass(frozen=True, slots=True, repr=False)
class Symbol:
    name: str

    def __repr__(self) -> str:
        return show(self)


@dataclass(frozen=True, slots=True, repr=False)
class Opaque:
    """A value that can only be carried, compared and printed, such as a character."""

    text: str

    def __repr__(self) -> str:
        return printable(self.text)


class Keyword(Opaque):
    __slots__ = ()


class Regexp(Opaque):
    __slots__ = ()


VOID = Opaque("#<void>")


def is_void(value: object) -> bool:
    return value is VOID


@dataclass(eq=False, repr=False)
class Procedure:
    name: str
    fewest: int
    most: int | None

    def accepts(self, count: int) -> bool:
        return self.fewest <= count and (self.most is None or count <= self.most)

    def __repr__(self) -> str:
        return f"#<procedure:{printable(self.name)}>" if self.name else "#<procedure>"

    def __reduce__(self) -> tuple[object, ...]:
        return Opaque, (repr(self),)  # In a tree it is only a malformed operand.


class Pair:
    __slots__ = ("car", "cdr", "is_quotable", "size")

    def __init__(self, car: Any, cdr: Any) -> None:
        self.car = car
        self.cdr = cdr
        self.is_quotable: bool = _is_quotable(car) and _is_quotable(cdr)
        # Capped, since parts may be shared so often that the count itself is huge.
        self.size: int = min(_size(car) + _size(cdr), MAX_NODES + 1)

    def __eq__(self, other: object) -> bool:
        return equal(self, other)

    def __repr__(self) -> str:
        return show(self, cut_at=None if self.size < 100_000 else 2000)

    def __reduce__(self) -> tuple[object, ...]:
        return make_list, unchain(self)


def _is_quotable(value: object) -> bool:
    return value.is_quotable if isinstance(value, Pair) else not isinstance(value, Node | frozenset)


def _size(value: object) -> int:
    return value.size if isinstance(value, Pair | Node) else 1


def make_list(items: Iterable[object], tail: object = None) -> Any:
    for item in reversed(list(items)):
        tail = Pair(item, tail)
    return tail


def unchain(value: object) -> tuple[list[Any], object]:
    """The elements of a chain of pairs, and what it ends in: None, if it is a list."""
    items = []
    while isinstance(value, Pair):
        items.append(value.car)
        value = value.cdr
    return items, value


def fields(node: Node) -> tuple[Any, ...]:
    """What Racket's struct would hold."""
    if isinstance(node, Closure):
        return make_list(Pair(name, value) for name, value in node.env), node.f
    return tuple(written(current_edition(), node)[1])


def equal(left: object, right: object) -> bool:
    """Racket's `equal?`."""
    compared: set[tuple[int, int]] = set()
    pending: list[tuple[Any, Any]] = [(left, right)]
    while pending:
        a, b = pending.pop()
        if a is b:
            continue
        if type(a) is not type(b):
            return False
        if not isinstance(a, Pair | Node):
            if repr(a) != repr(b) if isinstance(a, float) else a != b:
                return False
        elif (id(a), id(b)) not in compared:
            compared.add((id(a), id(b)))
            if isinstance(a, Pair):
                pending += [(a.cdr, b.cdr), (a.car, b.car)]
            elif len(a.operands()) == len(b.operands()):
                pending += zip(a.operands(), b.operands(), strict=True)
            else:
                return False
    return True


def show(value: object, *, cut_at: int | None = None, span: Span | None = None) -> str:
    """What Racket prints, on one line, cut short with `...` if it is longer than `cut_at`."""
    pieces, length = [], 0
    too_long = _size(value) > MAX_NODES
    for piece in _pieces(value):
        pieces.append(piece)
        length += len(piece)
        if cut_at is not None and length > cut_at:
            return "".join(pieces)[:cut_at] + "..."
        if cut_at is None and (too_long or length > 20 * MAX_NODES):
            raise error("limit", "the value is too large to print", span)
    return "".join(pieces)


def describe(value: object) -> str:
    """Short enough for an error message."""
    return show(value, cut_at=80)


_CLOSE, _DOT = object(), Opaque(".")
_PLAIN_SYMBOL = re.compile(r"""(?![+-]?\.?[0-9]+$|\.$|#[^%])[^\s()\[\]{}",'`;|\\]+""")


def _pieces(root: object) -> Iterator[str]:
    pending: list[tuple[object, bool]] = [(root, False)]  # Each with whether it is in a quote.
    gap = ""
    while pending:
        value, quoted = pending.pop()
        if value is _CLOSE:
            yield ")"
        elif isinstance(value, Node | Pair):
            opening, parts = _opened(value, quoted)
            yield gap + opening
            quoted = opening.endswith("(")
            pending.append((_CLOSE, quoted))
            pending += [(part, quoted) for part in reversed(parts)]
            gap = "" if quoted else " "
            continue
        else:
            yield gap + _atom(value, quoted)
        gap = " "


def _opened(value: Node | Pair, quoted: bool) -> tuple[str, list[object] | tuple[object, ...]]:
    if isinstance(value, Node):
        return f"({written(current_edition(), value)[0]}", fields(value)
    items, tail = unchain(value)
    if value.is_quotable:
        return "(" if quoted else "'(", items if tail is None else [*items, _DOT, tail]
    if tail is None:
        return "(list", items
    return "(cons" if len(items) == 1 else "(list*", [*items, tail]


def _atom(value: object, quoted: bool) -> str:
    quote = "" if quoted else "'"
    if isinstance(value, Symbol):
        name = printable(value.name)
        return quote + (name if _PLAIN_SYMBOL.fullmatch(name) else f"|{name}|")
    if isinstance(value, Keyword):
        return quote + repr(value)
    return quote + "()" if value is None else one_line(value)

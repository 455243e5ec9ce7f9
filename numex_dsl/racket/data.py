"""Racket's values, and how Racket compares and prints them.

Numbers, booleans, strings and sets are Python's own, `null` is None, and a course's struct is a
node. `containers.py` has the other values that hold values.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from numex_dsl.core.errors import error
from numex_dsl.core.nodes import Closure
from numex_dsl.core.printer import one_line, packed_pieces
from numex_dsl.core.spans import Span, printable
from numex_dsl.core.spelling import current_edition, written
from numex_dsl.core.tree import MAX_NODES, Node

Mode = Literal["print", "write", "display"]  # Racket's three ways to show a value.


@dataclass(frozen=True, slots=True, repr=False)
class Symbol:
    name: str

    def __repr__(self) -> str:
        return show(self)


@dataclass(frozen=True, slots=True, repr=False)
class Opaque:
    """A value that can only be carried, compared and printed, such as a keyword."""

    text: str

    def __repr__(self) -> str:
        return printable(self.text)


class Keyword(Opaque):
    __slots__ = ()


class Regexp(Opaque):
    __slots__ = ()

    def __repr__(self) -> str:
        return self.text[:3] + one_line(self.text[4:-1])


CHARACTER_NAMES = {
    "nul": "\0",
    "backspace": "\b",
    "tab": "\t",
    "newline": "\n",
    "vtab": "\v",
    "page": "\f",
    "return": "\r",
    "space": " ",
    "rubout": "\x7f",
}


class Character(Opaque):
    __slots__ = ()

    def __repr__(self) -> str:
        names = [name for name, text in CHARACTER_NAMES.items() if text == self.text]
        plain = self.text if self.text.isprintable() else f"u{ord(self.text):04X}"
        return "#\\" + (names[0] if names else plain)


class Wording(str):
    """The text of an error that Racket, or the student's interpreter, would word in its own way."""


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


class Layout(NamedTuple):
    """How a value with parts is printed."""

    opening: str
    parts: Sequence[object]
    closing: str = ")"


class Container:
    """A value with parts, other than a pair, a set or a node."""

    def kind(self) -> object:
        """Two containers are equal if their kinds are, and their contents."""
        return type(self)

    def contents(self) -> Sequence[object]:
        raise NotImplementedError

    def literal(self) -> Layout:
        """As `write` shows it."""
        raise NotImplementedError

    def expression(self) -> Layout | None:
        """As `print` shows it, if it cannot stand in a quote."""
        return None

    def __repr__(self) -> str:
        return show(self, cut_at=2000)


class Pair:
    __slots__ = ("car", "cdr", "is_list", "is_quotable", "size")

    def __init__(self, car: Any, cdr: Any) -> None:
        self.car = car
        self.cdr = cdr
        self.is_list: bool = cdr is None or isinstance(cdr, Pair) and cdr.is_list
        self.is_quotable: bool = is_quotable(car) and is_quotable(cdr)
        # Capped, since parts may be shared so often that the count itself is huge.
        self.size: int = min(_size(car) + _size(cdr), MAX_NODES + 1)

    def __eq__(self, other: object) -> bool:
        return equal(self, other)

    def __repr__(self) -> str:
        return show(self, cut_at=None if self.size < 100_000 else 2000)

    def __reduce__(self) -> tuple[object, ...]:
        return make_list, unchain(self)


def is_quotable(value: object) -> bool:
    if isinstance(value, Container):
        return value.expression() is None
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
        if type(a) is not type(b) and not (isinstance(a, str) and isinstance(b, str)):
            return False
        if not isinstance(a, Pair | Node | Container):
            if repr(a) != repr(b) if isinstance(a, float) else a != b:
                return False
        elif (id(a), id(b)) not in compared:
            compared.add((id(a), id(b)))
            if isinstance(a, Pair):
                pending += [(a.cdr, b.cdr), (a.car, b.car)]
                continue
            ours, theirs = (x.operands() if isinstance(x, Node) else x.contents() for x in (a, b))
            if len(ours) != len(theirs) or isinstance(a, Container) and a.kind() != b.kind():
                return False
            pending += zip(ours, theirs, strict=True)
    return True


@dataclass(frozen=True, slots=True, eq=False)
class _Key:
    """Python takes 1, 1.0 and True for one key, and Racket does not."""

    value: object
    text: str  # The start of it. Kept, since printing a set sorts its members by this.

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and equal(self.value, other.value)

    def __hash__(self) -> int:
        return hash(self.text)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return show(self.value, cut_at=2000)


def as_key(value: object) -> object:
    """What stands for a value in a set or a hash table."""
    if isinstance(value, str | Symbol) or type(value) is int:
        return value
    return _Key(value, show(value, cut_at=200, mode="write"))


def from_key(key: object) -> Any:
    return key.value if isinstance(key, _Key) else key


def members(keys: Iterable[object]) -> list[Any]:
    """In the order of their text, since Racket promises none."""
    return [from_key(key) for key in sorted(keys, key=lambda key: (str(key), str(type(key))))]


def show(
    value: object, *, cut_at: int | None = None, span: Span | None = None, mode: Mode = "print"
) -> str:
    """What Racket prints, on one line, cut short with `...` if it is longer than `cut_at`."""
    pieces, length = [], 0
    too_long = _size(value) > MAX_NODES
    for piece in _pieces(value, mode):
        pieces.append(piece)
        length += len(piece)
        if cut_at is not None and length > cut_at:
            return "".join(pieces)[:cut_at] + "..."
        if cut_at is None and (too_long or length > 20 * MAX_NODES or len(pieces) > 3 * MAX_NODES):
            raise error("limit", "the value is too large to print", span)
    return "".join(pieces)


def describe(value: object) -> str:
    """Short enough for an error message."""
    return show(value, cut_at=80)


DOT = Opaque(".")
_PLAIN_SYMBOL = re.compile(r"""(?![+-]?\.?[0-9]+$|\.$|#[^%])[^\s()\[\]{}",'`;|\\]+""")
_ABBREVIATIONS = {"quote": "'", "quasiquote": "`", "unquote": ",", "unquote-splicing": ",@"}


class _Closing(str):
    pass


def _pieces(root: object, mode: Mode) -> Iterator[str]:
    pending: list[tuple[Any, bool]] = [(root, mode != "print")]  # With whether it is in a quote.
    gap = ""
    while pending:
        value, quoted = pending.pop()
        if type(value) is _Closing:
            yield value
        elif isinstance(value, Node) and value.packed and not quoted:
            yield gap
            yield from packed_pieces(value)
        elif isinstance(value, Node | Pair | Container | frozenset):
            layout = None if quoted else _as_expression(value)
            opening, parts, closing = layout or _as_literal(value, mode)
            needs_quote = not (quoted or layout or opening.startswith("#<"))
            yield gap + "'" * needs_quote + opening
            pending.append((_Closing(closing), quoted))
            pending += [(part, layout is None) for part in reversed(parts)]
            gap = "" if opening[-1] in "({&'`,@" else " "
            continue
        else:
            yield gap + _atom(value, quoted, mode)
        gap = " "


def _as_expression(value: Node | Pair | Container | frozenset[object]) -> Layout | None:
    if isinstance(value, Container):
        return value.expression()
    if isinstance(value, frozenset):
        return Layout("(set", members(value))
    if isinstance(value, Node):
        return Layout(f"({written(current_edition(), value)[0]}", fields(value))
    if value.is_quotable:
        return None
    items, tail = unchain(value)
    if tail is None:
        return Layout("(list", items)
    return Layout("(cons" if len(items) == 1 else "(list*", [*items, tail])


def _as_literal(value: Node | Pair | Container | frozenset[object], mode: Mode) -> Layout:
    if isinstance(value, Container):
        return value.literal()
    if isinstance(value, frozenset):
        return Layout("#<set:", members(value), ">")
    if isinstance(value, Node):
        return Layout(f"#(struct:{written(current_edition(), value)[0]}", fields(value))
    items, tail = unchain(value)
    if tail is not None:
        return Layout("(", [*items, DOT, tail])
    head = items[0].name if isinstance(items[0], Symbol) else None
    if mode == "print" and len(items) == 2 and head in _ABBREVIATIONS:
        return Layout(_ABBREVIATIONS[head], items[1:], "")
    return Layout("(", items)


def _atom(value: object, quoted: bool, mode: Mode) -> str:
    quote = "" if quoted else "'"
    if mode == "display" and isinstance(value, str | Character):
        return value if isinstance(value, str) else value.text
    if isinstance(value, Symbol):
        if mode == "display":
            return value.name
        name = printable(value.name)
        return quote + (name if _PLAIN_SYMBOL.fullmatch(name) else f"|{name}|")
    if isinstance(value, Keyword):
        return quote + repr(value)
    if isinstance(value, float) and value - value == 0:
        return _decimal_text(value)
    return quote + "()" if value is None else one_line(value)


def _decimal_text(number: float) -> str:
    """Racket has an exponent for other numbers than Python has."""
    exact = Decimal(repr(number)).normalize()
    plain, short = format(exact, "f"), format(exact, "e")
    plain = plain if "." in plain else plain + ".0"
    return plain if -4 <= exact.adjusted() < 14 or len(plain) <= len(short) else short

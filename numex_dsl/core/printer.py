"""Trees and values as Racket text."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from numex_dsl.core.errors import error
from numex_dsl.core.nodes import Node
from numex_dsl.core.values import Cell, Closure, Key, Pair, Queue, Record

MAX_CHARACTERS = 50_000_000
ESCAPES = dict(zip('abtnvfre"\\', '\a\b\t\n\v\f\r\x1b"\\', strict=True))
_ESCAPED = {character: "\\" + letter for letter, character in ESCAPES.items()}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Value:
    """The result of a program. It prints, and compares, as the constructors that make it."""

    _raw: Any

    def __repr__(self) -> str:
        return one_line(self)

    def __eq__(self, other: object) -> bool:
        return repr(self) == repr(other) if isinstance(other, Value) else NotImplemented

    def __hash__(self) -> int:
        return hash(repr(self))


def to_racket(e: Node | Value) -> str:
    """The text of a program or a value, which `parse` reads back."""
    if not isinstance(e, Node | Value):
        raise error("malformed", f"expected a program or a value, got {type(e).__name__}")
    return one_line(e)


def one_line(item: object, cut_at: int | None = None) -> str:
    pieces, length = [], 0
    for piece in _pieces(item):
        pieces.append(piece)
        length += len(piece)
        if cut_at is not None and length > cut_at:
            return "".join(pieces)[:cut_at] + "..."
        if length > MAX_CHARACTERS:
            raise error("limit", f"the text is longer than {MAX_CHARACTERS:,} characters")
    return "".join(pieces)


def _pieces(root: object) -> Iterator[str]:
    close = object()
    pending, gap = [root], ""
    while pending:
        item = pending.pop()
        if isinstance(item, Value):
            item = _constructor(item._raw)
        if item is close:
            yield ")"
        elif isinstance(item, Node):
            yield f"{gap}({item.form}"
            pending += [close, *reversed(item.operands)]
        else:
            yield gap + _atom(item)
        gap = " "


def _atom(item: Any) -> str:
    if item is None:
        return "'()"
    if isinstance(item, bool):
        return "#t" if item else "#f"
    if isinstance(item, int):
        return str(Decimal(item))  # Decimal has no cap on digits.
    if isinstance(item, str):
        escaped = (_ESCAPED.get(c, c if c.isprintable() else f"\\U{ord(c):08X}") for c in item)
        return '"' + "".join(escaped) + '"'
    return repr(item)


def _constructor(value: Any) -> Node:
    """The outermost constructor of a value; its parts are left for later."""
    match value:
        case None:
            return Node("munit", ())
        case bool():
            return Node("bool", (value,))
        case int():
            return Node("num", (value,))
        case Pair(first, second):
            return Node("apair", (Value(first), Value(second)))
        case Key(name, content):
            return Node("key", (name, Value(content)))
        case Record(key, rest):
            return Node("record", (Value(key), Value(rest)))
        case Queue():
            queue = Node("munit", ())
            for element in value.oldest_first():
                queue = Node("queue", (Value(element), queue))
            return queue
        case Closure(environment, function):
            bindings = []
            while environment:
                name, content, environment = environment
                bindings.append(Node("cons", (name, Value(content))))
            return Node("closure", (Node("list", tuple(bindings)) if bindings else None, function))
    assert isinstance(value, Cell)
    return Node("letrec-binding", ())  # Its value may hold this very closure.

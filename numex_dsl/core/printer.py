"""Trees as Racket text, in the spelling of the current edition."""

from collections.abc import Iterator, Sequence
from numbers import Rational
from typing import Any, NamedTuple

from numex_dsl.core.integers import integer_text
from numex_dsl.core.nodes import APair, Closure, Letrec, Queue, Record, With
from numex_dsl.core.packed import node_count
from numex_dsl.core.spelling import current_edition, spell, written
from numex_dsl.core.tree import Node, require_bounded

ESCAPES = dict(zip('abtnvfre"\\', '\a\b\t\n\v\f\r\x1b"\\', strict=True))
_ESCAPED = {character: "\\" + letter for letter, character in ESCAPES.items()}
_NOT_FINITE = {"inf": "+inf.0", "-inf": "-inf.0", "nan": "+nan.0"}


class Call(NamedTuple):
    """A Racket call that is no node, such as `(list ...)`."""

    form: str
    operands: Sequence[object]


def one_line(item: object, *, cut_at: int | None = None) -> str:
    """What Racket prints, cut short with `...` if it is longer than `cut_at`."""
    if cut_at is None:
        if isinstance(item, Node):
            require_bounded(item)
        return "".join(_pieces(item, "'()"))
    text = _beginning(item, cut_at, "'()")
    return text if len(text) <= cut_at else text[:cut_at] + "..."


def describe(item: object) -> str:
    """Short enough for an error message."""
    return one_line(item, cut_at=80)


def indented(root: Node, width: int = 80) -> str:
    """The program on as many lines as it needs."""
    require_bounded(root)
    lines: list[str] = []
    # Each entry starts a line: the item, its indent, text before it, and brackets to close after.
    pending: list[tuple[object, int, str, int]] = [(root, 0, "", 0)]
    while pending:
        item, indent, before, closing = pending.pop()
        if isinstance(item, Node) and item.packed and not before:
            item, closing = _add_packed_lines(item, indent, closing, width, lines)
        start = " " * indent + before
        room = width - len(start) - min(closing, 4)
        call = _as_call(item)
        if call is None or not call.operands or _fits(item, room):
            lines.append(start + "".join(_pieces(item, "null")) + ")" * closing)
            continue
        inner = min(indent + 2, width // 2)  # Capped, or deep text would grow quadratically.
        header, rows = _layout(item, call, room)
        lines.append(f"{start}({' '.join([call.form, *header])}")
        label, last = rows[-1]
        is_chain = isinstance(item, With | APair | Record | Queue) and type(last) is type(item)
        pending.append((last, indent if is_chain else inner, label, closing + 1))
        pending += [(operand, inner, label, 0) for label, operand in reversed(rows[:-1])]
    return "\n".join(lines)


def _add_packed_lines(
    pair: Node, indent: int, closing: int, width: int, lines: list[str]
) -> tuple[Node, int]:
    """The lines of a long list that have one element each, made without the element's nodes.

    Gives the rest of the list, and the brackets to close after it.
    """
    names, value, size = _data_names(), pair.packed, pair.size
    start = " " * indent + names["apair"] + " "
    while size > width and type(value[1]) is tuple:
        first, rest = value
        if type(first) is not tuple:
            first_size, line = 1, start + _scalar_text(first, names)
        elif (first_size := node_count(first) or 1) <= width:
            line = start + "".join(_data_pieces(first, names))
        else:
            break
        if len(line) + min(closing, 4) > width:
            break
        lines.append(line)
        value, size, closing = rest, size - first_size - 1, closing + 1
    return APair.packing(value, size, pair.span), closing


def packed_pieces(pair: Node) -> Iterator[str]:
    """The text of packed data, made without its nodes."""
    return _data_pieces(pair.packed, _data_names())


def _data_names() -> dict[str, str]:
    return {form: f"({spell(form)}" for form in ("apair", "num", "bool", "munit")}


def _data_pieces(value: Any, names: dict[str, str]) -> Iterator[str]:
    pair, count = names["apair"], 0
    while type(value) is tuple:
        (first, value), count = value, count + 1
        if type(first) is tuple:
            yield pair + " "
            yield from _data_pieces(first, names)
            yield " "
        else:
            yield f"{pair} {_scalar_text(first, names)} "
    yield _scalar_text(value, names) + ")" * count


def _scalar_text(value: int | None, names: dict[str, str]) -> str:
    if type(value) is int:
        return f"{names['num']} {integer_text(value)})"
    return f"{names['munit']})" if value is None else f"{names['bool']} {_atom(value, '')})"


def node_ranges(root: Node, text: str) -> list[tuple[Node, int, int]]:
    """Where each node starts and ends in the text that `indented` gave, outer nodes first."""
    ranges: list[tuple[Node, int, int]] = []
    pending: list[tuple[object, int | None]] = [(root, None)]  # With its start, once it is open.
    position = 0
    while pending:
        item, start = pending.pop()
        call = _as_call(item) if start is None else None
        piece = ")" if start is not None else f"({call.form}" if call else _atom(item, "null")
        position = text.index(piece, position) + len(piece)
        if call:
            pending.append((item, position - len(piece)))
            pending += [(operand, None) for operand in reversed(call.operands)]
        elif start is not None and isinstance(item, Node):
            ranges.append((item, start, position))
    return sorted(ranges, key=lambda each: each[1])


def _layout(item: object, call: Call, room: int) -> tuple[list[str], list[tuple[str, object]]]:
    """The operands that stay on the first line, and the others, each with any text before it."""
    if isinstance(item, Letrec):
        rows: list[tuple[str, object]] = [(_atom(s, "null") + " ", e) for s, e in item.bindings]
        return [], [*rows, ("", item.body)]
    header: list[str] = []
    room -= len(call.form) + 2
    for operand in call.operands[:-1]:
        is_name = _as_call(operand) is None
        keeps_first = isinstance(item, With) or not header
        if not is_name and not (keeps_first and _fits(operand, room)):
            break
        header.append("".join(_pieces(operand, "null")))
        room -= len(header[-1]) + 1
    return header, [("", operand) for operand in call.operands[len(header) :]]


def _fits(item: object, room: int) -> bool:
    if isinstance(item, Node) and item.size * 5 > room:  # No node is shorter than that.
        return False
    return len(_beginning(item, room, "null")) <= room


def _beginning(item: object, length: int, null: str) -> str:
    text = ""
    for piece in _pieces(item, null):
        text += piece
        if len(text) > length:
            break
    return text


def _as_call(item: object) -> Call | None:
    if isinstance(item, Closure):
        bindings = [Call("cons", binding) for binding in item.env]
        return Call("closure", (Call("list", bindings) if bindings else None, item.f))
    if isinstance(item, Node):
        return Call(*written(current_edition(), item))
    if isinstance(item, frozenset):
        return Call("set", sorted(item, key=str))
    return item if isinstance(item, Call) else None


def _pieces(root: object, null: str) -> Iterator[str]:
    close = object()
    pending, gap = [root], ""
    while pending:
        item = pending.pop()
        if item is close:
            yield ")"
        elif isinstance(item, Node) and item.packed:
            yield gap
            yield from packed_pieces(item)
        elif call := _as_call(item):
            yield f"{gap}({call.form}"
            pending.append(close)
            pending += reversed(call.operands)
        else:
            yield gap + _atom(item, null)
        gap = " "


def _atom(item: object, null: str) -> str:
    if item is None:
        return null
    if hasattr(type(item), "_term"):  # Its repr would pass for the node that it is not.
        return "#<a builder, where numex.tree of it is needed>"
    if isinstance(item, bool):
        return "#t" if item else "#f"
    if isinstance(item, int):
        return integer_text(item)
    if isinstance(item, float):
        return _NOT_FINITE.get(repr(float(item)), repr(float(item)).replace("e-0", "e-"))
    if isinstance(item, Rational):
        return str(item)
    return string_text(item) if isinstance(item, str) else repr(item)


def string_text(text: str) -> str:
    return '"' + "".join(map(_escape, text)) + '"'


def _escape(character: str) -> str:
    if character in _ESCAPED or character.isprintable():
        return _ESCAPED.get(character, character)
    code = ord(character)
    is_surrogate = 0xD800 <= code <= 0xDFFF  # Two of them after \u would be read as one character.
    return f"\\u{code:04X}" if code <= 0xFFFF and not is_surrogate else f"\\U{code:08X}"

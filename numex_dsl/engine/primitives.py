"""What each form makes of the values of its operands, and the errors on the way."""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.printer import describe
from numex_dsl.core.raised import raised
from numex_dsl.core.readback import read_back
from numex_dsl.core.remarks import is_watched, raising_of, warn_of_rounding
from numex_dsl.core.slips import is_text, operand_hint
from numex_dsl.core.spelling import edition_at, spell, spelled_as
from numex_dsl.core.tree import Node
from numex_dsl.core.values import (
    Cell,
    ClosureValue,
    KeyValue,
    QueueValue,
    RecordValue,
    RuntimeValue,
)
from numex_dsl.engine.stand_ins import as_pair, plain

T = TypeVar("T")

_NOUNS: dict[type, str] = {
    int: "a number",
    bool: "a boolean",
    tuple: "a pair",
    KeyValue: "a key",
    RecordValue: "a record",
    QueueValue: "a queue",
    ClosureValue: "a function",
    FunctionType: "a function",  # In compiled code.
}

GROWING = (nodes.Plus, nodes.Minus, nodes.Mult)  # The forms that can make an integer longer.


def wrong_operand(node: Node, value: RuntimeValue, wanted: str, kind: str = "type") -> NumexError:
    found = read_back(plain(value))
    with spelled_as(edition_at(node.span)):
        message = f"{spell(node.form)} needs {wanted}, but got {describe(found)}"
        hint = operand_hint(node, found) if is_text(node.span) else None
    return error(kind, message, node.span, hint=hint, value=found)


def expect(node: Node, value: RuntimeValue, kind: type[T]) -> T:
    if type(value) is kind:  # Not isinstance: a boolean is no number.
        return value
    is_empty = value is None and kind in (tuple, QueueValue)
    raise wrong_operand(node, value, _NOUNS[kind], "empty" if is_empty else "type")


def start_cell(cell: Cell, user: Node) -> None:
    if cell.started:
        message = f"the binding of {describe(cell.name)} needs its own value"
        raise error("cycle", message, user.span, value=user)
    # A written closure's binding cannot need itself, but may be run again after it has failed.
    cell.started = cell.letrec is not None


def stop_if_raising(node: nodes.With, value: RuntimeValue) -> None:
    if remark := raising_of(node):
        raise raised(remark, plain(value), node.span)


def _divide(node: Node, left: RuntimeValue, right: RuntimeValue) -> int:
    a, b = expect(node, left, int), expect(node, right, int)
    if b == 0:
        raise error("division", "division by zero", node.span, value=read_back(b))
    if (a < 0) == (b < 0):
        return a // b
    quotient, remainder = divmod(-a, b)
    if remainder and is_watched(node):
        warn_of_rounding(a, b, node.span)
    return -quotient


def _negate(node: Node, a: RuntimeValue) -> int:
    if not isinstance(a, int):
        has_booleans = edition_at(node.span).has_booleans
        raise wrong_operand(node, a, "a number or a boolean" if has_booleans else "a number")
    return not a if isinstance(a, bool) else -a


def _is_equal(node: Node, a: RuntimeValue, b: RuntimeValue) -> bool:
    if not isinstance(a, int) and type(as_pair(a)) is type(as_pair(b)):
        raise wrong_operand(node, a, "numbers or booleans")
    return type(a) is type(b) and a == b


def _is_list(_: Node, a: RuntimeValue) -> bool:
    while isinstance(a := as_pair(a), tuple):
        while isinstance(a, tuple):
            a = a[1]
    return a is None


def _record(node: Node, key: RuntimeValue, rest: RuntimeValue) -> RecordValue:
    return RecordValue(
        expect(node, key, KeyValue), None if rest is None else expect(node, rest, RecordValue)
    )


def _enqueue(node: Node, element: RuntimeValue, queue: RuntimeValue) -> QueueValue:
    return expect(node, queue, QueueValue).with_newest(element)


PRIMITIVES: dict[type[Node], Callable[..., Any]] = {
    nodes.Plus: lambda node, a, b: expect(node, a, int) + expect(node, b, int),
    nodes.Minus: lambda node, a, b: expect(node, a, int) - expect(node, b, int),
    nodes.Mult: lambda node, a, b: expect(node, a, int) * expect(node, b, int),
    nodes.Div: _divide,
    nodes.Neg: _negate,
    nodes.IsEq: _is_equal,
    nodes.IsLs: lambda node, a, b: expect(node, a, int) < expect(node, b, int),
    nodes.IsGt: lambda node, a, b: expect(node, a, int) > expect(node, b, int),
    nodes.APair: lambda _, a, b: (a, b),
    nodes.First: lambda node, pair: expect(node, pair, tuple)[0],
    nodes.Second: lambda node, pair: expect(node, pair, tuple)[1],
    nodes.IsMunit: lambda _, a: a is None,
    nodes.IsNumexList: _is_list,
    nodes.Key: lambda node, a: KeyValue(node.s, a),
    nodes.Record: _record,
    nodes.Value: lambda node, record: expect(node, record, RecordValue).field(node.s),
    nodes.Queue: lambda node, a, q: QueueValue.of(a) if q is None else _enqueue(node, a, q),
    nodes.Enqueue: _enqueue,
    nodes.Extract: lambda node, q: expect(node, q, QueueValue).oldest(),
    nodes.Dequeue: lambda node, q: expect(node, q, QueueValue).without_oldest(),
}

"""What each form makes of the values of its operands."""

from typing import Any, TypeVar

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.nodes import Node
from numex_dsl.core.printer import Value, one_line
from numex_dsl.core.values import Closure, Key, Pair, Queue, Record

T = TypeVar("T")
_NOUNS: dict[type, str] = {
    int: "a number",
    bool: "a boolean",
    Pair: "a pair",
    Key: "a key",
    Record: "a record",
    Queue: "a queue",
    Closure: "a function",
}


def _wrong(node: Node, value: object, wanted: str, kind: str = "type") -> NumexError:
    found = one_line(Value(value), cut_at=80)
    return error(kind, f"{node.form} needs {wanted}, got {found}", node.span)


def expect(node: Node, value: object, kind: type[T]) -> T:
    if isinstance(value, kind) and type(value) is kind:  # A bool is no number.
        return value
    is_empty = value is None and kind in (Pair, Queue)
    raise _wrong(node, value, _NOUNS[kind], "empty" if is_empty else "type")


def _arithmetic(node: Node, a: int, b: int) -> int:
    match node.form:
        case "plus":
            return a + b
        case "minus":
            return a - b
        case "mult":
            return a * b
    if b == 0:
        raise error("division", "division by zero", node.span)
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def compute(node: Node, a: Any, b: Any = None) -> Any:
    match node.form:
        case "plus" | "minus" | "mult" | "div":
            return _arithmetic(node, expect(node, a, int), expect(node, b, int))
        case "neg":
            return not a if isinstance(a, bool) else -expect(node, a, int)
        case "iseq":
            if type(a) is type(b) and not isinstance(a, int):
                raise _wrong(node, a, "numbers or booleans")
            return type(a) is type(b) and a == b
        case "apair":
            return Pair(a, b)
        case "1st":
            return expect(node, a, Pair).first
        case "2nd":
            return expect(node, a, Pair).second
        case "ismunit":
            return a is None
        case "isnumexlist":
            while isinstance(a, Pair):
                a = a.second
            return a is None
        case "key":
            return Key(node.operands[0], a)
        case "record":
            return Record(expect(node, a, Key), None if b is None else expect(node, b, Record))
        case "value":
            record: Record | None = expect(node, a, Record)
            while record and record.key.name != node.operands[0]:
                record = record.rest
            return record.key.value if record else None
        case "queue" if b is None:
            return Queue((a, None), None)
        case "queue" | "enqueue":
            queue = expect(node, b, Queue)
            return Queue(queue.front, (a, queue.back))
        case "extract":
            return expect(node, a, Queue).front[0]
        case "dequeue":
            return expect(node, a, Queue).without_oldest()
    raise AssertionError(f"{node.form} is no primitive")

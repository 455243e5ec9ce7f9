"""Run-time values as trees: in NUMEX a value is the expression that makes it."""

from collections.abc import Sequence
from types import FunctionType
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.macros import with_star
from numex_dsl.core.packed import FEWEST_NODES, node_count, shares_pairs
from numex_dsl.core.tree import Node
from numex_dsl.core.values import (
    Cell,
    ClosureValue,
    KeyValue,
    QueueValue,
    RecordValue,
    RuntimeValue,
    bindings,
    lam_of,
    visible,
)

Known = dict[int, tuple[Any, Node]]  # By `id`, and holding the value so that its id stays its own.


def read_back(root: RuntimeValue, known: Known | None = None) -> Node:
    """The tree of a value. A part that is shared stays shared; `known` shares between calls."""
    if known is None and (data := packed_tree(root)):
        return data
    known = {} if known is None else known
    pending: list[tuple[RuntimeValue, Sequence[RuntimeValue] | None]] = [(root, None)]
    while pending:
        value, parts = pending.pop()
        if parts is None:
            if id(value) not in known:
                parts = value if type(value) is tuple else _parts(value)
                pending.append((value, parts))
                for part in parts:
                    if type(part) is not int:  # Most parts are numbers, and not worth sharing.
                        pending.append((part, None))
        elif type(value) is tuple:
            first, second = _tree(value[0], known), _tree(value[1], known)
            known[id(value)] = value, nodes.quick_pair(first, second, None)
        else:
            known[id(value)] = value, _assemble(value, [_tree(part, known) for part in parts])
    return known[id(root)][1]


def packed_tree(value: RuntimeValue) -> Node | None:
    """The value as packed data, if it is long and can be packed."""
    size = None if shares_pairs(value) else node_count(value)
    return nodes.APair.packing(value, size, None) if size and size >= FEWEST_NODES else None


def _tree(part: RuntimeValue, known: Known) -> Node:
    return nodes.quick_number(part, None) if type(part) is int else known[id(part)][1]


def _parts(value: RuntimeValue) -> Sequence[RuntimeValue]:
    match value:
        case KeyValue():
            return [value.value]
        case RecordValue():
            return [value.key, value.rest]
        case QueueValue():
            return value.oldest_first()
        case ClosureValue(written=None):
            return [part for _, part in bindings(value.environment)]
        case Cell():
            return [part for _, part in _cell_context(value)]
    return []


def _is_plain(cell: Cell) -> bool:
    """Whether its value has no function in it, and so cannot lead back to the cell."""
    return cell.finished and (cell.value is None or isinstance(cell.value, int))


def _cell_context(cell: Cell) -> list[tuple[str, RuntimeValue]]:
    """What a letrec's bindings use from outside it."""
    if cell.letrec is None or _is_plain(cell):
        return []
    return visible(cell.environment, free_variables(_as_letrec(cell, cell.letrec)))


def _as_letrec(cell: Cell, letrec: nodes.Letrec) -> Node:
    return nodes.Letrec(letrec.bindings, nodes.Var(cell.name, span=None), span=letrec.span)


def _assemble(value: RuntimeValue, parts: list[Node]) -> Any:
    match value:
        case bool():
            return nodes.Bool(value, span=None)
        case int():
            return nodes.Num(value, span=None)
        case None:
            return nodes.Munit(span=None)
        case KeyValue():
            return nodes.Key(value.name, parts[0], span=None)
        case RecordValue():
            return nodes.Record(*parts, span=None)
        case QueueValue():
            queue: Node = nodes.Munit(span=None)
            for element in parts:
                queue = nodes.Queue(element, queue, span=None)
            return queue
        case ClosureValue():
            names = [name for name, _ in bindings(value.environment)]
            return value.written or nodes.Closure(
                tuple(zip(names, parts, strict=True)), value.function, span=None
            )
        case FunctionType():
            return lam_of(value)  # Compiled code keeps no environment, so it is no `closure`.
        case Cell(letrec=None):
            return value.expression
        case Cell(letrec=nodes.Letrec() as letrec):
            if _is_plain(value):
                return _assemble(value.value, [])
            # Its value may hold the cell itself, so write the closed expression that makes it.
            names = [name for name, _ in _cell_context(value)]
            return with_star(zip(names, parts, strict=True), _as_letrec(value, letrec), None)
    raise TypeError(f"{type(value).__name__} is no NUMEX value")

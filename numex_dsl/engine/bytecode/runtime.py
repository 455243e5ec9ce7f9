"""What generated code calls."""

from collections.abc import Callable
from types import FunctionType
from typing import Any, NamedTuple

from numex_dsl.core.nodes import Letrec
from numex_dsl.core.tree import Node
from numex_dsl.core.values import Cell, KeyValue, QueueValue, RecordValue, RuntimeValue
from numex_dsl.engine.bytecode.meter import current
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Machine
from numex_dsl.engine.primitives import PRIMITIVES, start_cell, stop_if_raising
from numex_dsl.engine.quick import IN_PLACE, METHODS, UNSUITED

FILE_NAME = "<compiled NUMEX>"
TABLES = ("SITES", "LAMS", "COMPARISONS", "IS_METERED")  # Globals that describe the code.


class Site(NamedTuple):
    """A place that fails if its variable is not of this kind, or any call."""

    node: Node
    variable: str | None
    kind: type


def quick_name(native: str, is_in_place: bool = False) -> str:
    """The global that holds a library function's quick method."""
    return f"{native}_in_place" if is_in_place else f"quick_{native}"


def partly(function: Any, first: RuntimeValue) -> Any:
    """A function of two arguments has been given one."""

    def with_first(second: RuntimeValue) -> Any:
        return function(first, second)

    with_first.__dict__["__wrapped__"] = function
    return with_first


def primitive(node: Node, *operands: RuntimeValue) -> RuntimeValue:
    return PRIMITIVES[type(node)](node, *operands)


def fail(parent: Node, part: object) -> None:
    """The part is malformed or an unbound variable, and the machine knows what to say."""
    machine = Machine(Limits())
    machine.enter(part, None, parent.span)
    machine.step()


def new_cell(name: str, binder: Node) -> Cell:
    return Cell(name, None, binder if isinstance(binder, Letrec) else None)


def start(cell: Cell, thunk: Callable[[], Any], user: Node) -> Callable[[], Any]:
    """Generated code calls the thunk itself, so that a lazy binding takes only one frame."""
    start_cell(cell, user)
    return thunk


def fill(cell: Cell, value: RuntimeValue) -> RuntimeValue:
    cell.value, cell.finished = value, True
    return value


RUNTIME: dict[str, object] = {
    **{kind.__name__: kind for kind in (type, int, bool, list, FunctionType, TypeError)},
    **{kind.__name__: kind for kind in (KeyValue, RecordValue, QueueValue)},
    **{
        helper.__name__: helper
        for helper in (getattr, partly, primitive, fail, stop_if_raising, new_cell, start, fill)
    },
    **{quick_name(name): method for name, method in METHODS.items()},
    **{quick_name(name, is_in_place=True): method for name, method in IN_PLACE.items()},
    "UNSUITED": UNSUITED,
    "current": current,
}

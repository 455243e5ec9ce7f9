"""What generated code calls, and how a Python exception in it becomes a NUMEX error."""

from collections.abc import Callable
from types import FunctionType, TracebackType
from typing import Any, NamedTuple

from numex_dsl.core.nodes import Letrec
from numex_dsl.core.tree import Node
from numex_dsl.core.values import Cell, RuntimeValue
from numex_dsl.engine.compiler.meter import current
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Machine
from numex_dsl.engine.primitives import PRIMITIVES, expect, start_cell

FILE_NAME = "<compiled NUMEX>"
TABLES = ("SITES", "LAMS", "IS_METERED", "FRAMES_PER_CALL")  # Globals that describe the code.


class Site(NamedTuple):
    """A place that raises TypeError if its variable is not of this kind, or any call."""

    node: Node
    variable: str | None
    kind: type


def settle(result: Any) -> RuntimeValue:
    """Make the tail calls that a function has left to its caller. No value is a Python list."""
    while type(result) is list:
        result = result[0](result[1])
    return result


def primitive(node: Node, *operands: RuntimeValue) -> RuntimeValue:
    return PRIMITIVES[type(node)](node, *operands)


def fail(parent: Node, part: object) -> None:
    """The part is malformed or an unbound variable, and the machine knows what to say."""
    machine = Machine(Limits())
    machine.enter(part, None, parent.span)
    machine.step()


def new_cell(name: str, binder: Node) -> Cell:
    return Cell(name, None, binder if isinstance(binder, Letrec) else None)


def force(cell: Cell, thunk: Callable[[], Any], user: Node) -> RuntimeValue:
    start_cell(cell, user)
    cell.value = settle(thunk())
    cell.finished = True
    return cell.value


RUNTIME: dict[str, object] = {
    **{each.__name__: each for each in (type, int, bool, list, FunctionType, TypeError)},
    "primitive": primitive,
    "fail": fail,
    "new_cell": new_cell,
    "force": force,
    "current": current,
}


def last_site(traceback: TracebackType | None) -> tuple[Site, TracebackType] | None:
    found = None
    while traceback:
        if traceback.tb_frame.f_code.co_filename == FILE_NAME:
            found = traceback
        traceback = traceback.tb_next
    site = found and found.tb_frame.f_globals["SITES"][found.tb_lineno]
    return (site, found) if site and found else None


def explain_type_error(traceback: TracebackType | None) -> None:
    """Raise what the machine would have, for the value that the failed line was looking at."""
    if found := last_site(traceback):
        site, frame = found[0], found[1].tb_frame
        if site.variable:
            variables = frame.f_globals | dict(frame.f_locals)
            expect(site.node, variables[site.variable], site.kind)

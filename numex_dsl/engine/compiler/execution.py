"""Runs compiled code, and turns to the machine for what that code cannot give."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from types import FunctionType
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.readback import Known, read_back
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.compiler.driver import compile_program
from numex_dsl.engine.compiler.guest import Guest
from numex_dsl.engine.compiler.ir import Declined
from numex_dsl.engine.compiler.lowering import MAX_NODES
from numex_dsl.engine.compiler.meter import Meter, current, needs_meter
from numex_dsl.engine.compiler.runtime import explain_type_error, last_site, settle
from numex_dsl.engine.limits import Limits, passed
from numex_dsl.engine.machine import Machine
from numex_dsl.engine.primitives import expect
from numex_dsl.engine.process import with_room_for_calls

_REPLAY_STEPS = 50_000
_SPARE_FRAMES = MAX_NODES // 2  # For tail calls that do not bounce: at most one a function.


def run_to_tree(program: Node, limits: Limits) -> Node:
    machine = Machine(limits)  # Its clock starts now.
    try:
        main = compile_program(program, needs_meter(limits))
    except Declined:
        return read_back(machine.evaluate(program))
    known: Known = {}
    tree = read_back(_run(main, program, limits), known)
    if any(type(value) is FunctionType for value, _ in known.values()):
        return read_back(machine.evaluate(program))  # Only it keeps a closure's environment.
    return tree


def run_to_value(program: Node, limits: Limits) -> RuntimeValue:
    main: Any
    try:
        main = compile_program(program, needs_meter(limits))
    except Declined:

        def main() -> RuntimeValue:
            return Guest().evaluate(program)

    return _run(main, program, limits)


def call(
    function: RuntimeValue, arguments: Sequence[RuntimeValue], limits: Limits, site: Node
) -> RuntimeValue:
    functions = [value for value in (function, *arguments) if type(value) is FunctionType]
    if needs_meter(limits) and not all(f.__globals__.get("IS_METERED", True) for f in functions):
        message = "this function was compiled without limits, so it cannot run under them"
        raise error("unsupported", message, site.span, hint="evaluate it with the same limits")

    def apply_to_each() -> RuntimeValue:
        result = function
        current.meter.room -= 1
        for argument in arguments:
            callee = expect(site, result, FunctionType)
            current.meter.count_step(site)
            result = settle(callee(argument))
        return result

    return _guarded(apply_to_each, functions, limits, site.span)


def _run(main: Any, program: Node, limits: Limits) -> RuntimeValue:
    try:
        return _guarded(main, [main], limits, program.span)
    except NumexError as failure:
        raise _with_environments(failure, program, limits) from None


def _with_environments(failure: NumexError, program: Node, limits: Limits) -> NumexError:
    """An offending function is shown as its `lam`, unless the machine soon finds its closure."""
    value = failure.value
    if failure.kind == "type" and isinstance(value, Node):
        if any(isinstance(node, nodes.Function | nodes.Closure) for node in distinct_nodes(value)):
            try:
                Machine(replace(limits, steps=_REPLAY_STEPS)).evaluate(program)
            except NumexError as fuller:
                return failure if fuller.kind == "limit" else fuller
    return failure


def _guarded(
    work: Callable[[], Any], functions: list[FunctionType], limits: Limits, span: Span | None
) -> RuntimeValue:
    """Do the work with a meter and a deep stack, and let no Python error out of generated code."""
    frames = max([f.__globals__.get("FRAMES_PER_CALL", 1) for f in functions], default=1)
    outer, current.meter = getattr(current, "meter", None), Meter(limits)
    try:
        return with_room_for_calls(frames * limits.depth + _SPARE_FRAMES, work)
    except BaseException as raised:
        # Its traceback may hold a million frames. Neither it nor they may outlive this block.
        failure = _explained(raised, limits, span)
        raised.__traceback__ = failure.__traceback__ = failure.__context__ = None
    finally:
        current.meter = outer or current.meter
    raise failure


def _explained(raised: BaseException, limits: Limits, span: Span | None) -> BaseException:
    if type(raised) is RecursionError:
        found = last_site(raised.__traceback__)
        return passed(limits, "depth", found[0].node.span if found else span)
    if type(raised) is TypeError:
        try:
            explain_type_error(raised.__traceback__)
        except NumexError as failure:
            return failure
    return raised

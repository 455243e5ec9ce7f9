"""Runs compiled code, and turns to the machine for what that code cannot give."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from inspect import unwrap
from types import FunctionType

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.readback import Known, packed_tree, read_back
from numex_dsl.core.tree import Node, code_nodes
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.bytecode.fallback_machine import FallbackMachine
from numex_dsl.engine.bytecode.guard import guarded
from numex_dsl.engine.bytecode.meter import current, needs_meter
from numex_dsl.engine.bytecode.pipeline import compile_program
from numex_dsl.engine.ir.language import Declined
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Machine
from numex_dsl.engine.primitives import expect
from numex_dsl.engine.trampoline import settle

_REPLAY_STEPS = 50_000


def run_to_tree(program: Node, limits: Limits) -> Node:
    machine = Machine(limits)  # Its clock starts now.
    try:
        main = compile_program(program, needs_meter(limits))
    except Declined:
        return read_back(machine.evaluate(program))
    known: Known = {}
    result = _run(main, program, limits)
    tree = packed_tree(result) or read_back(result, known)
    if any(type(value) is FunctionType for value, _ in known.values()):
        return read_back(machine.evaluate(program))  # Only it keeps a closure's environment.
    return tree


def run_to_value(program: Node, limits: Limits) -> RuntimeValue:
    try:
        main = compile_program(program, needs_meter(limits))
    except Declined:
        return _run(lambda: FallbackMachine().evaluate(program), program, limits)
    return _run(main, program, limits)


def call(
    function: RuntimeValue, arguments: Sequence[RuntimeValue], limits: Limits, site: Node
) -> RuntimeValue:
    if needs_meter(limits) and any(map(_is_unmetered, (function, *arguments))):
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

    return guarded(apply_to_each, limits, site.span)


def _is_unmetered(value: RuntimeValue) -> bool:
    return type(value) is FunctionType and unwrap(value).__globals__.get("IS_METERED") is False


def _run(main: Callable[[], RuntimeValue], program: Node, limits: Limits) -> RuntimeValue:
    try:
        return guarded(main, limits, program.span)
    except NumexError as failure:
        raise _with_environments(failure, program, limits) from None


def _with_environments(failure: NumexError, program: Node, limits: Limits) -> NumexError:
    """An offending function is shown as its `lam`, unless the machine soon finds its closure."""
    value = failure.value
    if failure.kind == "type" and isinstance(value, Node):
        if any(isinstance(node, nodes.Function | nodes.Closure) for node in code_nodes(value)):
            try:
                Machine(replace(limits, steps=_REPLAY_STEPS)).evaluate(program)
            except NumexError as fuller:
                return failure if fuller.kind == "limit" else fuller
    return failure

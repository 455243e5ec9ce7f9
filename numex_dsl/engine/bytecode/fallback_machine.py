"""The machine, for a program that the compiler declined but whose functions may meet its own."""

from dataclasses import replace
from types import FunctionType
from typing import Any

from numex_dsl.core.tree import Node
from numex_dsl.core.values import ClosureValue, RuntimeValue
from numex_dsl.engine.bytecode.meter import current
from numex_dsl.engine.machine import Machine, Returning
from numex_dsl.engine.primitives import expect
from numex_dsl.engine.stand_ins import as_pair
from numex_dsl.engine.trampoline import settle


class FallbackMachine(Machine):
    """Like compiled code, it makes Python functions and counts on the meter."""

    def __init__(self) -> None:
        self.meter = current.meter
        super().__init__(replace(self.meter.limits, steps=None))
        self.unpacks = False
        self.deadline = self.meter.deadline
        self.depth = self.limits.depth - self.meter.room

    def give(self, value: RuntimeValue) -> None:
        super().give(_as_function(value) if type(value) is ClosureValue else as_pair(value))

    def run(self) -> RuntimeValue:
        while self.expression is not None or self.stack:  # With no shortcuts past `give`.
            self.step()
        return self.value

    def require_function(self, node: Node, value: RuntimeValue) -> None:
        if closure := getattr(expect(node, value, FunctionType), "closure", None):
            super().require_function(node, closure)

    def call(self, node: Node, closure: Any, argument: RuntimeValue) -> None:
        self.meter.count_step(node)
        if hasattr(closure, "closure"):
            super().call(node, closure.closure, argument)
        elif len(self.stack) == 1 and type(self.stack[0]) is Returning:
            self.give([closure, argument])  # A tail call, which our caller will make.
        else:
            room, self.meter.room = self.meter.room, self.limits.depth - self.depth - 1
            self.give(settle(closure(argument)))
            self.meter.room = room


def _as_function(closure: ClosureValue) -> Any:
    def function(argument: RuntimeValue) -> Any:
        machine, node = FallbackMachine(), closure.written or closure.function
        machine.depth -= 1  # Our caller has counted this call.
        Machine.require_function(machine, node, closure)
        Machine.call(machine, node, closure, argument)
        return machine.run()

    function.__dict__["closure"] = closure
    return function

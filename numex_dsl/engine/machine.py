"""The reference machine: the language page, as a program.

Its state is an expression to run, or a value to hand back, and a stack of frames that wait for
values. The stack is its own, so Python's recursion limit plays no part.
"""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.errors import error
from numex_dsl.core.printer import describe
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node
from numex_dsl.core.values import Cell, ClosureValue, Environment, RuntimeValue, extended, visible
from numex_dsl.engine.limits import Limits, passed
from numex_dsl.engine.primitives import PRIMITIVES, expect, wrong_operand


@dataclass(slots=True)
class Operands:
    """`node` waits for its next operand; `values` are those it has so far."""

    node: Node
    environment: Environment
    values: tuple[RuntimeValue, ...]


@dataclass(slots=True)
class Returning:
    """A function's body is running, called by `node`. A tail call takes this frame's place."""

    node: Node
    closure: ClosureValue
    argument: RuntimeValue


@dataclass(slots=True)
class Filling:
    """A binding is running because `node` needs it; `cell` will keep its value."""

    node: Node
    cell: Cell


@dataclass(slots=True)
class Binding:
    """A letrec waits for its cells, of which `waiting` are left, the next one last."""

    node: nodes.Letrec
    environment: Environment
    waiting: list[Cell]


Frame = Operands | Returning | Filling | Binding


class Machine:
    def __init__(self, limits: Limits) -> None:
        self.expression: Node | None = None  # None while `value` is being handed back.
        self.environment: Environment = None
        self.value: RuntimeValue = None
        self.stack: list[Frame] = []
        self.limits = limits
        self.calls = 0
        self.depth = 0
        self.deadline = limits.seconds and time.monotonic() + limits.seconds

    def run(self) -> RuntimeValue:
        while self.expression is not None or self.stack:
            self.step()
        return self.value

    def step(self) -> None:
        node = self.expression
        if self.deadline and time.monotonic() > self.deadline:
            raise passed(self.limits, "seconds", (node or self.stack[-1].node).span)
        if node is None:
            self._resume(self.stack.pop())
        elif defect := node.defect():
            raise error("malformed", f"{defect}: {describe(node)}", node.span, value=node)
        else:
            self._start(node, self.environment)

    def enter(self, expression: object, environment: Environment, parent: Span | None) -> None:
        """Run this expression next."""
        if not isinstance(expression, Node):
            message = f"not a NUMEX expression: {describe(expression)}"
            raise error("malformed", message, parent, value=expression)
        self.expression, self.environment = expression, environment

    def give(self, value: RuntimeValue) -> None:
        """Hand this value to the frame on top."""
        self.expression, self.value = None, value

    def _start(self, node: Node, environment: Environment) -> None:
        match node:
            case nodes.Var():
                self._look_up(node, environment)
            case nodes.Num():
                self.give(node.int)
            case nodes.Binary() | nodes.IfLeq() | nodes.Cnd() | nodes.IfNZero() | nodes.With():
                self._wait(node, environment, (), node.e1)
            case nodes.Unary() | nodes.Labelled():
                self._wait(node, environment, (), node.e)
            case nodes.Lam() | nodes.TLam():
                self.give(ClosureValue(environment, node))
            case nodes.Bool():
                self.give(node.b)
            case nodes.Munit():
                self.give(None)
            case nodes.FunChallenge():
                self.give(ClosureValue(extended(None, visible(environment, node.freevars)), node))
            case nodes.Closure():
                cells = [(name, Cell(name, value)) for name, value in node.env]
                self.give(ClosureValue(extended(None, cells), node.f, written=node))
            case nodes.Letrec():
                waiting = [Cell(name, e, node) for name, e in reversed(node.bindings)]
                environment = extended(environment, [(cell.name, cell) for cell in waiting])
                for cell in waiting:
                    cell.environment = environment
                self._resume(Binding(node, environment, waiting))
            case _:
                raise error("malformed", f"{type(node).__name__} is no NUMEX form", node.span)

    def _wait(
        self, node: Node, environment: Environment, values: tuple[Any, ...], operand: Node
    ) -> None:
        self.stack.append(Operands(node, environment, values))
        self.enter(operand, environment, node.span)

    def _resume(self, frame: Frame) -> None:
        match frame:
            case Operands():
                self._use(frame.node, frame.environment, (*frame.values, self.value))
            case Returning():
                self.depth -= 1
            case Filling(cell=cell):
                cell.value, cell.finished = self.value, True
            case Binding(waiting=[]):
                self.enter(frame.node.body, frame.environment, frame.node.span)
            case Binding():
                self.stack.append(frame)
                self._force(frame.waiting.pop(), frame.node)

    def _use(self, node: Node, environment: Environment, values: tuple[Any, ...]) -> None:
        """Carry on with a form, now that one more of its operands has a value."""
        first, is_first = values[0], len(values) == 1
        match node:
            case nodes.Apply() if is_first:
                require_function(node, first)
                self._wait(node, environment, values, node.e2)
            case nodes.Apply():
                self.call(node, first, values[1])
            case nodes.AndAlso() | nodes.OrElse():
                truth = expect(node, values[-1], bool)
                if is_first and truth == isinstance(node, nodes.AndAlso):
                    self._wait(node, environment, values, node.e2)
                else:
                    self.give(truth)
            case nodes.Binary() | nodes.IfLeq() if is_first:
                self._wait(node, environment, values, node.e2)
            case nodes.IfLeq():
                holds = expect(node, first, int) <= expect(node, values[1], int)
                self.enter(node.e3 if holds else node.e4, environment, node.span)
            case nodes.Cnd():
                self.enter(
                    node.e2 if expect(node, first, bool) else node.e3, environment, node.span
                )
            case nodes.IfNZero():
                self.enter(node.e2 if expect(node, first, int) else node.e3, environment, node.span)
            case nodes.With():
                self.enter(node.e2, (node.s, first, environment), node.span)
            case _:
                self.give(PRIMITIVES[type(node)](node, *values))
                bits = self.limits.integer_bits
                if bits and type(self.value) is int and self.value.bit_length() > bits:
                    raise passed(self.limits, "integer_bits", node.span)

    def call(self, node: Node, closure: ClosureValue, argument: RuntimeValue) -> None:
        """Run a function's body next."""
        self.calls += 1
        if self.stack and isinstance(self.stack[-1], Returning):
            self.stack.pop()  # The caller has nothing left to do, so tail calls take no space.
        else:
            self.depth += 1
        self.stack.append(Returning(node, closure, argument))
        if self.depth > self.limits.depth:
            raise passed(self.limits, "depth", node.span)
        if self.limits.steps and self.calls > self.limits.steps:
            raise passed(self.limits, "steps", node.span)
        function, environment = closure.function, closure.environment
        if function.nameopt is not None:
            environment = (function.nameopt, closure, environment)
        self.enter(function.body, (function.formal, argument, environment), function.span)

    def _look_up(self, node: nodes.Var, environment: Environment) -> None:
        while environment and environment[0] != node.s:
            environment = environment[2]
        if environment is None:
            raise error("unbound", f"{describe(node.s)} has no binding", node.span, value=node)
        if isinstance(environment[1], Cell):
            self._force(environment[1], node)
        else:
            self.give(environment[1])

    def _force(self, cell: Cell, user: Node) -> None:
        if cell.finished:
            self.give(cell.value)
        elif cell.started:
            message = f"the binding of {describe(cell.name)} needs its own value"
            raise error("cycle", message, user.span, value=user)
        else:
            cell.started = True
            self.stack.append(Filling(user, cell))
            self.enter(cell.expression, cell.environment, user.span)


def require_function(node: Node, value: RuntimeValue) -> None:
    closure = expect(node, value, ClosureValue)
    # A closure that was written out may hold anything.
    if closure.written and (
        not isinstance(closure.function, nodes.Function) or closure.function.defect()
    ):
        raise wrong_operand(node, value, "a function")

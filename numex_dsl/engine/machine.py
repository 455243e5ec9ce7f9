"""The reference machine: the language page, as a program.

Its state is an expression to run, or a value to hand back, and a stack of frames that wait for
values. The stack is its own, so Python's recursion limit plays no part.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.errors import error
from numex_dsl.core.printer import describe
from numex_dsl.core.slips import malformed
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node
from numex_dsl.core.values import Cell, ClosureValue, Environment, RuntimeValue, extended, visible
from numex_dsl.engine.limits import Limits, deadline_for, passed
from numex_dsl.engine.primitives import (
    GROWING,
    PRIMITIVES,
    expect,
    start_cell,
    stop_if_raising,
    wrong_operand,
)

Values = tuple[RuntimeValue, ...]


@dataclass(slots=True)
class Operands:
    """`node` waits for its next operand; `values` are those it has so far."""

    node: Node
    environment: Environment
    values: Values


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
        self.takes_shortcuts = False  # A number or a plain variable then takes no step of its own.
        self.unpacks = True  # Whether packed data takes the steps of its nodes.
        self.deadline = deadline_for(limits)

    def evaluate(self, program: Node) -> RuntimeValue:
        self.enter(program, None, None)
        return self.run()

    def apply(self, node: Node, function: RuntimeValue, arguments: Sequence[Any]) -> RuntimeValue:
        for argument in arguments:
            self.require_function(node, function)
            self.call(node, function, argument)
            function = self.run()
        return function

    def run(self) -> RuntimeValue:
        self.takes_shortcuts, self.unpacks = True, False
        while self.expression is not None or self.stack:
            self.step()
        return self.value

    def step(self) -> None:
        """Start the expression, or else hand the value to the frame on top."""
        node = self.expression
        if self.deadline and time.monotonic() > self.deadline:
            raise passed(self.limits, "seconds", (node or self.stack[-1].node).span)
        if node is not None:
            if node.defect():
                raise malformed(node, node.span)
            _START.get(type(node), _start_no_form)(self, node, self.environment)
            return
        frame = self.stack.pop()
        if type(frame) is Operands:
            resume = _RESUME.get(type(frame.node), _resume_primitive)
            resume(self, frame.node, frame.environment, frame.values + (self.value,))
        elif type(frame) is Returning:
            self.depth -= 1
        elif type(frame) is Filling:
            frame.cell.value, frame.cell.finished = self.value, True
        elif type(frame) is Binding:
            self.bind_next(frame)

    def enter(self, expression: object, environment: Environment, parent: Span | None) -> None:
        """Run this expression next."""
        if not isinstance(expression, Node):
            raise malformed(expression, parent)
        self.expression, self.environment = expression, environment

    def give(self, value: RuntimeValue) -> None:
        """Hand this value to the frame on top."""
        self.expression, self.value = None, value

    def wait(self, node: Node, environment: Environment, values: Values, operand: Node) -> None:
        """Run an operand next, and come back to `node` with its value."""
        if self.takes_shortcuts and (value := _at_hand(operand, environment)) is not _NOT_AT_HAND:
            _RESUME.get(type(node), _resume_primitive)(self, node, environment, values + (value,))
            return
        self.stack.append(Operands(node, environment, values))
        self.enter(operand, environment, node.span)

    def require_function(self, node: Node, value: RuntimeValue) -> None:
        closure = expect(node, value, ClosureValue)
        # A closure that was written out may hold anything.
        if closure.written and (
            not isinstance(closure.function, nodes.Function) or closure.function.defect()
        ):
            raise wrong_operand(node, value, "a function")

    def call(self, node: Node, closure: ClosureValue, argument: RuntimeValue) -> None:
        """Run a function's body next."""
        self.calls += 1
        if self.stack and type(self.stack[-1]) is Returning:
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

    def bind_next(self, frame: Binding) -> None:
        """Run a letrec's next binding, or its body if none is left."""
        if frame.waiting:
            self.stack.append(frame)
            self.force(frame.waiting.pop(), frame.node)
        else:
            self.enter(frame.node.body, frame.environment, frame.node.span)

    def force(self, cell: Cell, user: Node) -> None:
        if cell.finished:
            self.give(cell.value)
        else:
            start_cell(cell, user)
            self.stack.append(Filling(user, cell))
            self.enter(cell.expression, cell.environment, user.span)


_NOT_AT_HAND = object()


def _at_hand(operand: Node, environment: Environment) -> RuntimeValue:
    if type(operand) is nodes.Num and type(operand.int) is int:
        return operand.int
    if type(operand) is nodes.Var and type(name := operand.s) is str:
        while environment:
            bound, value, environment = environment
            if bound == name:
                if type(value) is not Cell:
                    return value
                return value.value if value.finished else _NOT_AT_HAND
    return _NOT_AT_HAND


# How each form starts.


def _start_var(machine: Machine, node: nodes.Var, environment: Environment) -> None:
    name = node.s
    while environment and environment[0] != name:
        environment = environment[2]
    if environment is None:
        raise error("unbound", f"{describe(name)} has no binding", node.span, value=node)
    if type(environment[1]) is Cell:
        machine.force(environment[1], node)
    else:
        machine.give(environment[1])


def _start_at_e1(machine: Machine, node: Any, environment: Environment) -> None:
    machine.wait(node, environment, (), node.e1)


def _start_at_e(machine: Machine, node: Any, environment: Environment) -> None:
    machine.wait(node, environment, (), node.e)


def _start_pair(machine: Machine, node: nodes.APair, environment: Environment) -> None:
    if node.packed and not machine.unpacks:
        machine.give(node.packed)
    else:
        machine.wait(node, environment, (), node.e1)


def _start_lam(machine: Machine, node: nodes.Lam | nodes.TLam, environment: Environment) -> None:
    machine.give(ClosureValue(environment, node))


def _start_small_lam(machine: Machine, node: nodes.FunChallenge, environment: Environment) -> None:
    machine.give(ClosureValue(extended(None, visible(environment, node.freevars)), node))


def _start_closure(machine: Machine, node: nodes.Closure, _: Environment) -> None:
    cells = [(name, Cell(name, value)) for name, value in node.env]
    machine.give(ClosureValue(extended(None, cells), node.f, written=node))


def _start_letrec(machine: Machine, node: nodes.Letrec, environment: Environment) -> None:
    waiting = [Cell(name, e, node) for name, e in reversed(node.bindings)]
    environment = extended(environment, [(cell.name, cell) for cell in waiting])
    for cell in waiting:
        cell.environment = environment
    machine.bind_next(Binding(node, environment, waiting))


def _start_no_form(_: Machine, node: Node, __: Environment) -> None:
    raise error("malformed", f"{type(node).__name__} is no NUMEX form", node.span)


def _forms_of(*bases: type[Node]) -> list[type[Node]]:
    return [form for form in nodes.FORMS.values() if issubclass(form, bases)]


_START: dict[type[Node], Callable[[Machine, Any, Environment], None]] = {
    nodes.Num: lambda machine, node, _: machine.give(node.int),
    nodes.Bool: lambda machine, node, _: machine.give(node.b),
    nodes.Munit: lambda machine, node, _: machine.give(None),
    nodes.Var: _start_var,
    nodes.Lam: _start_lam,
    nodes.TLam: _start_lam,
    nodes.FunChallenge: _start_small_lam,
    nodes.Closure: _start_closure,
    nodes.Letrec: _start_letrec,
    **dict.fromkeys(_forms_of(nodes.Unary, nodes.Labelled), _start_at_e),
    **dict.fromkeys(_forms_of(nodes.Binary), _start_at_e1),
    **dict.fromkeys([nodes.Cnd, nodes.IfNZero, nodes.IfLeq, nodes.With], _start_at_e1),
    nodes.APair: _start_pair,
}


# How each form carries on, once one more of its operands has a value.


def _resume_apply(machine: Machine, node: nodes.Apply, env: Environment, values: Values) -> None:
    if len(values) == 1:
        machine.require_function(node, values[0])
        machine.wait(node, env, values, node.e2)
    else:
        machine.call(node, values[0], values[1])


def _resume_logic(machine: Machine, node: nodes.Binary, env: Environment, values: Values) -> None:
    truth = expect(node, values[-1], bool)
    if len(values) == 1 and truth == isinstance(node, nodes.AndAlso):
        machine.wait(node, env, values, node.e2)
    else:
        machine.give(truth)


def _resume_ifleq(machine: Machine, node: nodes.IfLeq, env: Environment, values: Values) -> None:
    if len(values) == 1:
        machine.wait(node, env, values, node.e2)
    else:
        holds = expect(node, values[0], int) <= expect(node, values[1], int)
        machine.enter(node.e3 if holds else node.e4, env, node.span)


def _resume_cnd(machine: Machine, node: nodes.Cnd, env: Environment, values: Values) -> None:
    machine.enter(node.e2 if expect(node, values[0], bool) else node.e3, env, node.span)


def _resume_ifnzero(
    machine: Machine, node: nodes.IfNZero, env: Environment, values: Values
) -> None:
    machine.enter(node.e2 if expect(node, values[0], int) else node.e3, env, node.span)


def _resume_with(machine: Machine, node: nodes.With, env: Environment, values: Values) -> None:
    stop_if_raising(node, values[0])
    machine.enter(node.e2, (node.s, values[0], env), node.span)


def _resume_primitive(machine: Machine, node: Node, env: Environment, values: Values) -> None:
    if len(values) == 1 and isinstance(node, nodes.Binary):
        machine.wait(node, env, values, node.e2)
        return
    value = PRIMITIVES[type(node)](node, *values)
    bits = machine.limits.integer_bits
    if bits and isinstance(node, GROWING) and value.bit_length() > bits:
        raise passed(machine.limits, "integer_bits", node.span)
    machine.give(value)


_RESUME: dict[type[Node], Callable[[Machine, Any, Environment, Values], None]] = {
    nodes.Apply: _resume_apply,
    nodes.AndAlso: _resume_logic,
    nodes.OrElse: _resume_logic,
    nodes.IfLeq: _resume_ifleq,
    nodes.Cnd: _resume_cnd,
    nodes.IfNZero: _resume_ifnzero,
    nodes.With: _resume_with,
}

"""Evaluation as a sequence of steps, found by watching the reference machine.

Most of the machine's moves only look for the next thing to do. A step is a move that does it.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from numex_dsl.builders import running
from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError, entry_point
from numex_dsl.core.readback import read_back
from numex_dsl.core.short_text import has_value, name_text, value_text
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node, require_bounded
from numex_dsl.core.values import Cell, Environment, bindings
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Binding, Filling, Frame, Machine, Operands, Returning
from numex_dsl.stepper import rule_text
from numex_dsl.stepper.rule_text import Kind
from numex_dsl.stepper.snapshots import (
    Context,
    Defining,
    Evaluated,
    Moment,
    as_tree,
    in_step_with,
    with_operands,
)

DEFAULT_STOP = 5000
# A count of steps alone would not stop a loop that squares a number.
DISPLAY_LIMITS = Limits(integer_bits=1_000_000)

_MOST_ARGUMENTS = 8
# Once its operands are values, such a form is a value: there is nothing to show.
_CONSTRUCTORS = (nodes.APair, nodes.Key, nodes.Record, nodes.Queue)


class Change(NamedTuple):
    """A step as the displays read it."""

    kind: Kind
    rule: str
    before: Moment
    after: Moment | None
    environment: Environment
    span: Span | None
    error: NumexError | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Step:
    """One reduction. Its trees are built when they are asked for, and at any later time."""

    number: int  # Counted from 1.
    _change: Change

    @property
    def kind(self) -> Kind:
        return self._change.kind

    @property
    def rule(self) -> str:
        """What happened, in plain words."""
        return self._change.rule

    @property
    def before(self) -> Node:
        """The whole expression before the step."""
        return self._change.before.whole()

    @property
    def after(self) -> Node | None:
        """The whole expression after it, or None if it failed. The last one is the value."""
        return self._change.after.whole() if self._change.after else None

    @property
    def redex(self) -> Node:
        """The part of `before` that reduced."""
        return as_tree(self._change.before.focus, {})

    @property
    def result(self) -> Node | None:
        """What `redex` became, or None if it failed."""
        return as_tree(self._change.after.focus, {}) if self._change.after else None

    @property
    def environment(self) -> dict[str, Node]:
        """What `redex` can see, newest first. A binding that has yet to run is its expression."""
        known: dict[int, tuple[Any, Node]] = {}
        visible: dict[str, Node] = {}
        for name, bound in bindings(self._change.environment):
            if name in visible:
                continue
            if not isinstance(bound, Cell):
                visible[name] = read_back(bound, known)
            elif has_value(bound, self._change.before.time):
                visible[name] = read_back(bound.value, known)
            else:
                visible[name] = as_tree(bound.expression, known)
        return visible

    @property
    def span(self) -> Span | None:
        """Where `redex` was written; for a return, where the call was."""
        return self._change.span

    @property
    def depth(self) -> int:
        """How many calls were waiting for a result before the step."""
        return self._change.before.depth

    @property
    def error(self) -> NumexError | None:
        return self._change.error

    def __repr__(self) -> str:
        return f"<step {self.number}: {self.rule}>"

    def __str__(self) -> str:
        from numex_dsl.stepper.terminal_text import step_text  # The displays need the steps.

        return step_text(self.number, self._change)

    def _repr_html_(self) -> str:
        from numex_dsl.stepper.notebook import step_html

        return step_html(self.number, self._change)


class Steps:
    """An iterator over the steps of a program. Displaying it uses none of them up."""

    def __init__(self, program: Node) -> None:
        self._program = program
        self._changes = enumerate(changes(program, Limits()), 1)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Step:
        return Step(*next(self._changes))

    def __repr__(self) -> str:
        return f"<steps of {self._program!r}>"

    def _repr_html_(self) -> str:
        from numex_dsl.stepper.notebook import steps_html

        return steps_html(changes(self._program, DISPLAY_LIMITS))


@entry_point
def steps(e: object, /, env: running.Environment | None = None) -> Iterator[Step]:
    """The evaluation of `e`, one step at a time. An error is not raised: it is the last step."""
    return Steps(running.program(e, env))


def changes(program: Node, limits: Limits) -> Iterator[Change]:
    watcher = _Watcher(program, limits)
    try:
        require_bounded(program)
        count = yield from watcher.run()
    except NumexError as failure:
        failure.__traceback__ = failure.__context__ = None
        rule = f"{failure.kind} error: {failure.message}"
        before, environment = watcher.about_to_move()
        yield Change("error", rule, before, None, environment, failure.span, failure)
    else:
        if not count:
            whole = Moment(program, None, 0)
            yield Change("value", "A value evaluates to itself.", whole, whole, None, program.span)


class _Watcher:
    def __init__(self, program: Node, limits: Limits) -> None:
        self.machine = Machine(limits)
        self.machine.enter(program, None, None)
        self.time = 0
        # The machine's state before its latest move.
        self.expression: Node | None = program
        self.environment: Environment = None
        self.value: object = None
        self.context: Context | None = None

    def run(self) -> Generator[Change, None, int]:
        machine, count = self.machine, 0
        while machine.expression is not None or machine.stack:
            machine.step()
            context = in_step_with(self.context, machine.stack)
            self._follow_currying(context)
            if change := self._change(context):
                count += 1
                yield change
            self.expression, self.environment = machine.expression, machine.environment
            self.value, self.context = machine.value, context
        return count

    def _follow_currying(self, context: Context | None) -> None:
        """Hand the call f(a) on to the call f(a)(b), so that it shows both arguments."""
        left = self.context if self.expression is None else None
        if left is None or context is None or not isinstance(context.frame.node, nodes.Apply):
            return
        if isinstance(left.frame, Returning):
            if left.awaits_argument:
                context.earlier = (*left.earlier, left.frame)[-_MOST_ARGUMENTS:]
        elif context is not left.outer and context.frame.node is left.frame.node:
            context.earlier = left.earlier

    def about_to_move(self) -> tuple[Moment, Environment]:
        """What the machine had in hand before its latest move, and the environment of that."""
        context, value = self.context, Evaluated(self.value)
        if self.expression is not None or context is None:
            return Moment(self.expression, context, self.time), self.environment
        match frame := context.frame:
            case Operands():
                redex = with_operands(frame, value)
                return Moment(redex, context.outer, self.time), frame.environment
            case Binding():
                letrec = Defining(frame.node, context.cells, self.time)
                return Moment(letrec, context.outer, self.time), frame.environment
            case Filling():
                return Moment(value, context, self.time), frame.cell.environment
            case Returning():
                return Moment(value, context, self.time), _body_environment(frame)

    def _change(self, context: Context | None) -> Change | None:
        """The latest move, if it was a step. `context` is the stack after it."""
        node = self.expression
        frame = self.context.frame if node is None and self.context else None
        explained = self._resumed(frame, context) if frame else self._started(node)
        if explained is None:
            return None
        before, environment = self.about_to_move()
        if isinstance(frame, Filling):
            self.time += 1
            frame.cell.finished_at = self.time
            context = self.context  # Its frame says where in the letrec the value stands.
        expression = self.machine.expression
        result = Evaluated(self.machine.value) if expression is None else expression
        span = _place(frame) if frame else node.span if node else None
        return Change(*explained, before, Moment(result, context, self.time), environment, span)

    def _started(self, node: Node | None) -> tuple[Kind, str] | None:
        if isinstance(node, nodes.Function):
            return "closure", rule_text.closure_rule(self.machine.value)
        if not isinstance(node, nodes.Var):
            return None
        if self.machine.expression is not None:
            return "lookup", f"{name_text(node.s)} has no value yet, so its binding runs now."
        return "lookup", f"Look up {name_text(node.s)}: it is {value_text(self.machine.value)}."

    def _resumed(self, frame: Frame, context: Context | None) -> tuple[Kind, str] | None:
        assert self.context
        top = context.frame if context else None
        match frame:
            case Returning():
                return "return", rule_text.return_rule(self.context, self.value)
            case Filling(cell=cell):
                return "bind", f"Bind {name_text(cell.name)} to {value_text(self.value)}."
            case Binding():
                is_done = self.machine.expression is not None and not (
                    context and context.outer and context.outer.frame is frame
                )
                return (
                    ("bind", "Every binding has its value, so run the body.") if is_done else None
                )
        if isinstance(frame.node, _CONSTRUCTORS) or (
            context and context.height == self.context.height and isinstance(top, Operands)
        ):
            return None  # A value already, or the form has gone on to its next operand.
        if isinstance(frame.node, nodes.Apply):
            assert context
            return "call", rule_text.call_rule(
                context, is_tail_call=context.depth == self.context.depth
            )
        return rule_text.operands_rule(frame.node, (*frame.values, self.value), self.machine.value)


def _place(frame: Frame) -> Span | None:
    if isinstance(frame, Filling) and isinstance(frame.cell.expression, Node):
        return frame.cell.expression.span
    return frame.node.span


def _body_environment(call: Returning) -> Environment:
    function, environment = call.closure.function, call.closure.environment
    if function.nameopt is not None:
        environment = (function.nameopt, call.closure, environment)
    return (function.formal, call.argument, environment)

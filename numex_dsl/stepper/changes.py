"""Finds what each step changes, by watching the reference machine.

Most of the machine's moves only look for the next thing to do. A step is a move that does it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.short_text import name_text, value_text
from numex_dsl.core.slips import explain_unbound
from numex_dsl.core.spans import Span
from numex_dsl.core.spelling import is_written_as_test
from numex_dsl.core.tree import Node, require_bounded
from numex_dsl.core.values import Environment
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Binding, Filling, Frame, Machine, Operands, Returning
from numex_dsl.stepper import rule_text
from numex_dsl.stepper.call_labels import label_call
from numex_dsl.stepper.python_run import PythonRun
from numex_dsl.stepper.rule_text import Kind
from numex_dsl.stepper.snapshots import (
    Context,
    Defining,
    Evaluated,
    Moment,
    Partial,
    in_step_with,
    with_operands,
)
from numex_dsl.stepper.telling import Change, told

DEFAULT_STOP = 5000
# A count of steps alone would not stop a loop that squares a number.
DISPLAY_LIMITS = Limits(integer_bits=1_000_000)

_MOST_ARGUMENTS = 8
# Hidden steps need a limit too: so many for each step that may be shown, and so many more.
_HIDDEN_FOR_EACH, _HIDDEN_ANYWAY = 10, 10_000
# Once its operands are values, such a form is a value: there is nothing to show.
_CONSTRUCTORS = (nodes.APair, nodes.Key, nodes.Record, nodes.Queue)


def changes(program: Node, limits: Limits) -> Iterator[Change]:
    watcher, count = _Watcher(program, limits), 0
    try:
        require_bounded(program)
        # The machine moves here, since Python lets no `raise StopIteration` leave a generator.
        while watcher.machine.expression is not None or watcher.machine.stack:
            if change := watcher.move():
                count += 1
                yield change
    except NumexError as failure:
        failure.__traceback__ = failure.__context__ = None
        explain_unbound(failure, program)
        before, environment = watcher.about_to_move()
        yield watcher.told(
            Change("error", failure._headline(), before, None, environment, failure.span, failure)
        )
    else:
        if not count:
            whole = Moment(program, None, 0)
            rule = "A value evaluates to itself."
            yield watcher.told(Change("value", rule, whole, whole, None, program.span))


class Stopped(NamedTuple):
    span: Span | None  # Of the step that was not taken.


def until_stopped(program: Node, stop_after: int) -> Iterator[tuple[int, Change | Stopped]]:
    """Each step, with the number of the shown step that it is or leads to."""
    number, lines, most = 1, 0, stop_after * _HIDDEN_FOR_EACH + _HIDDEN_ANYWAY
    for count, change in enumerate(changes(program, DISPLAY_LIMITS)):
        if max(number, lines) > stop_after or count > most:
            yield number, Stopped(change.place)
            return
        yield number, change
        number += not change.is_hidden
        lines += sum(fact.kind == "line" for fact in change.facts)


class _Watcher:
    def __init__(self, program: Node, limits: Limits) -> None:
        self.machine = Machine(limits)
        self.machine.enter(program, None, None)
        self.python = PythonRun(self.machine)
        self._facts = self.python.catch_up()  # Since the latest step.
        self.time = 0
        # The machine's state before its latest move.
        self.expression: Node | None = program
        self.environment: Environment = None
        self.value: object = None
        self.context: Context | None = None
        self._test: Change | None = None  # It has given a boolean, which is about to become 1 or 0.

    def move(self) -> Change | None:
        """Make the machine's next move, and give it if it was a step."""
        machine = self.machine
        facts = self.python.move()
        context = in_step_with(self.context, machine.stack)
        self._follow_currying(context)
        change = self._joined_with_test(self._change(context), context)
        self.expression, self.environment = machine.expression, machine.environment
        self.value, self.context = machine.value, context
        # A constant or a pair takes no step, and the next step is not about its value.
        self._facts += facts if change else [fact for fact in facts if fact.kind != "value"]
        change = change and self.told(change)
        if change and context and change.kind == "call":
            label_call(change, context)
        return change

    def told(self, change: Change) -> Change:
        facts, self._facts = self._facts, []
        return told(change, facts, self.python)

    def _joined_with_test(self, change: Change | None, context: Context | None) -> Change | None:
        """A test that gives 1 or 0 takes two moves, but its edition has no booleans to show."""
        test, self._test = self._test, None
        if change and test:
            cnd = change.before.focus
            assert isinstance(cnd, Partial)
            redex = Partial(cnd.node, [test.before.focus, *cnd.operands[1:]])
            kind, rule = rule_text.number_test_rule(test.rule, self.value is True)
            return change._replace(kind=kind, rule=rule, before=change.before._replace(focus=redex))
        if change and context and is_written_as_test(context.frame.node):
            self._test = change
            return None
        return change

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

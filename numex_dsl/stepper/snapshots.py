"""The machine's state, frozen, and read as one expression.

The stack is an expression with a hole in it: each frame is one form around the frames above it.
It is kept as a linked list, so that a moment costs the same however deep the stack is.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numex_dsl.core import nodes
from numex_dsl.core.readback import read_back
from numex_dsl.core.short_text import has_value
from numex_dsl.core.tree import Node
from numex_dsl.core.values import Cell, Environment, RuntimeValue, bindings
from numex_dsl.engine.machine import Binding, Filling, Frame, Operands, Returning


@dataclass(slots=True, eq=False, repr=False)
class Evaluated:
    """A value, standing where an expression stood."""

    value: RuntimeValue


@dataclass(slots=True, eq=False, repr=False)
class Partial:
    """A form in which some operands have been replaced."""

    node: Node
    operands: Sequence[object]


@dataclass(slots=True, eq=False, repr=False)
class Defining:
    """A letrec whose bindings are running. `inner` stands for the one at `position`."""

    node: nodes.Letrec
    cells: Sequence[Cell]
    time: int
    position: int = -1
    inner: object = None

    def binding(self, position: int) -> object:
        cell = self.cells[position]
        if position == self.position:
            return self.inner
        return Evaluated(cell.value) if has_value(cell, self.time) else cell.expression


class Context:
    """A frame, and through `outer` all the frames under it."""

    name = label = ""  # Of a call, with its arguments. `call_labels.py` fills these in.
    arguments: tuple[tuple[str, str], ...] = ()
    called_from: Environment = None  # What the frame that waits for it can see.

    def __init__(self, frame: Frame, outer: Context | None) -> None:
        self.frame = frame
        self.outer = outer
        self.height: int = outer.height + 1 if outer else 1
        self.caller: Context | None = innermost_call(outer)
        self.depth: int = (outer.depth if outer else 0) + isinstance(frame, Returning)
        self.earlier: tuple[Returning, ...] = ()  # In f(a)(b), the call f(a).
        self.cells: Sequence[Cell] = ()  # Of a letrec, in written order.
        self.position = -1  # Which binding of the letrec under it this frame fills.
        if isinstance(frame, Binding):
            newest_first = zip(frame.node.bindings, bindings(frame.environment), strict=False)
            self.cells = [cell for _, (_, cell) in newest_first][::-1]
        elif isinstance(frame, Filling) and outer and isinstance(outer.frame, Binding):
            self.position = len(outer.cells) - len(outer.frame.waiting) - 1

    @property
    def call(self) -> Returning:
        assert isinstance(self.frame, Returning)
        return self.frame

    @property
    def awaits_argument(self) -> bool:
        """Whether this call is the f(a) of a curried f(a)(b)."""
        waiting = self.outer.frame if self.outer else None
        return (
            isinstance(self.call.closure.function.body, nodes.Function)
            and isinstance(waiting, Operands)
            and isinstance(waiting.node, nodes.Apply)
            and not waiting.values
        )

    def around(self, inner: object, time: int) -> object:
        """What this frame makes of the expression in its hole."""
        if isinstance(self.frame, Operands):
            return with_operands(self.frame, inner)
        if self.position >= 0 and self.outer and isinstance(self.frame.node, nodes.Letrec):
            return Defining(self.frame.node, self.outer.cells, time, self.position, inner)
        return inner


def innermost_call(context: Context | None) -> Context | None:
    return context if context is None or isinstance(context.frame, Returning) else context.caller


def with_operands(frame: Operands, latest: object) -> Partial:
    """The frame's form, with the values that it has and then `latest` for its first operands."""
    operands = list(frame.node.operands())
    start = 1 if isinstance(frame.node, nodes.With | nodes.Labelled) else 0  # After the name.
    operands[start : start + len(frame.values) + 1] = [*map(Evaluated, frame.values), latest]
    return Partial(frame.node, operands)


def in_step_with(context: Context | None, stack: Sequence[Frame]) -> Context | None:
    """The context for `stack`, sharing what has not changed since `context` was made."""
    while context and (
        context.height > len(stack) or context.frame is not stack[context.height - 1]
    ):
        context = context.outer
    for frame in stack[context.height if context else 0 :]:
        context = Context(frame, context)
    return context


class Moment(NamedTuple):
    """`focus` is in the hole of `context`. `time` counts the cells that have been filled."""

    focus: object
    context: Context | None
    time: int

    @property
    def depth(self) -> int:
        return self.context.depth if self.context else 0

    def contexts(self) -> Iterator[Context]:
        """Innermost first."""
        context = self.context
        while context:
            yield context
            context = context.outer

    def whole(self) -> Node:
        known: dict[int, tuple[Any, Node]] = {}
        expression = as_tree(self.focus, known)
        for context in self.contexts():
            expression = as_tree(context.around(expression, self.time), known)
        return expression


def as_tree(item: Any, known: dict[int, tuple[Any, Node]]) -> Node:
    match item:
        case Evaluated():
            return read_back(item.value, known)
        case Partial():
            return item.node.rebuilt([as_tree(operand, known) for operand in item.operands])
        case Defining():
            bound = [(c.name, as_tree(item.binding(i), known)) for i, c in enumerate(item.cells)]
            return nodes.Letrec(tuple(bound), item.node.body, span=item.node.span)
    unchanged: Node = item  # Or junk, which a constructor takes as it did before.
    return unchanged

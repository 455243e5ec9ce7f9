"""Follows the Python while the machine runs its tree, by the notes of `core/notes.py`.

It keeps Python's frames and variables, since the machine's own stack and environments have loops
as calls, lack the callers of tail calls, and drop the variables that are never read again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from numex_dsl.builders.agreement import plain
from numex_dsl.core import nodes, notes
from numex_dsl.core.notes import Local, Note, notes_of
from numex_dsl.core.spans import Span, printable
from numex_dsl.core.values import Environment
from numex_dsl.engine.machine import Machine, Operands, Returning
from numex_dsl.stepper.shapes import Held, found_in, linked, python_text
from numex_dsl.types.vocabulary import UNKNOWN, Type

FactKind = Literal["line", "value", "assignment", "branch", "call", "return"]
NEWEST_FRAMES = 12
_LONGEST_QUOTE = 60


class FrameView(NamedTuple):
    name: str
    line: Span | None
    variables: tuple[tuple[str, Held | None], ...]  # None if the tree does not keep the value.
    result: Held | None = None  # While it returns.


class Stack(NamedTuple):
    """The newest frames, oldest first, and how many there are in all."""

    frames: tuple[FrameView, ...] = ()
    depth: int = 0


class Fact(NamedTuple):
    """Something that the Python has done. `stack` is how things stand after it."""

    kind: FactKind
    sentence: str
    span: Span | None
    stack: Stack
    value: Held | None = None


@dataclass(slots=True, eq=False)
class _Box:
    """Two names of one list have the same box, so both see it change."""

    held: Held | None


@dataclass(slots=True)
class _Frame:
    entered: notes.Entered
    line: Span | None
    variables: dict[Local, _Box] = field(default_factory=dict)
    types: dict[Type, Type] = field(default_factory=dict)  # Where they are not those of the notes.
    seen: FrameView = field(init=False)
    seen_at: int = -1
    returns: notes.Returns | None = None
    next_turn_at: int = -1  # The height of the stack at a call that is only a loop's next turn.

    def type_of(self, noted: Type) -> Type:
        return self.types.get(noted, noted) if self.types else noted

    def find(self, kept: notes.Kept, environment: Environment) -> Held | None:
        return found_in(environment, kept._replace(type=self.type_of(kept.type)))

    def view(self) -> FrameView:
        own = {each.name for each in self.variables if not each.comprehension}
        by_name = {
            each.name + " (inner)" * bool(each.comprehension and each.name in own): box.held
            for each, box in self.variables.items()
        }
        return FrameView(self.entered.name, self.line, tuple(by_name.items()))

    def end_comprehensions(self, inside: Span | None = None) -> bool:
        """Forget their variables, and say whether there were any."""
        ended = [
            each
            for each in self.variables
            if (own := each.comprehension)
            and (inside is None or inside.start <= own.start and own.end <= inside.end)
        ]
        for each in ended:
            del self.variables[each]
        return bool(ended)


class _Waiting(NamedTuple):
    """For the value that the machine has when its stack is back at this height."""

    height: int
    notes: tuple[Note, ...] | None  # None for the end of a frame.
    environment: Environment


def quoted(span: Span | None) -> str:
    text = printable(" ".join(span.text.split())) if span else ""
    return f"`{text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + '...'}`"


class PythonRun:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.stack = Stack()
        self.returned: Held | None = None  # By the latest outermost call.
        self._changes = 0  # How often a call has changed what its callers see.
        self._frames: list[_Frame] = []
        self._waiting: list[_Waiting] = []
        self._lent: notes.Lent | None = None
        self._facts: list[Fact] = []
        self._computed: set[tuple[int, int]] = set()  # Places, since the variables last changed.

    def move(self) -> list[Fact]:
        """Make the machine's next move, and give what that means in Python."""
        machine = self.machine
        frame = machine.stack[-1] if machine.expression is None else None
        machine.step()
        if isinstance(frame, Operands):
            self._mark_binding(frame)
        return self.catch_up()

    def _mark_binding(self, frame: Operands) -> None:
        binder = None
        if isinstance(frame.node, nodes.With):
            binder = notes_of(frame.node).binder
        elif isinstance(frame.node, nodes.Apply) and frame.values:
            binder = notes_of(frame.values[0].function).binder
        if binder is not None:
            self.machine.environment = linked(self.machine.environment, binder)

    def catch_up(self) -> list[Fact]:
        """Read the notes of the node that is about to run, or of those that have just ended."""
        machine, height = self.machine, len(self.machine.stack)
        if machine.expression is not None:
            found = notes_of(machine.expression)
            self._read(found.before, machine.environment)
            if found.after:
                self._waiting.append(_Waiting(height, found.after, machine.environment))
        while machine.expression is None and self._waiting and self._waiting[-1].height >= height:
            waiting = self._waiting.pop()
            if waiting.notes is None:
                self._return()
            else:
                self._read(waiting.notes, waiting.environment)
        facts, self._facts = self._facts, []
        return facts

    def _read(self, found: Iterable[Note], environment: Environment) -> None:
        for note in found:
            if isinstance(note, notes.Bound):
                environment = linked(("", self.machine.value, environment), note.binder)
            elif isinstance(note, notes.FirstTurn):
                self._first_turn(note, environment)
            elif self._frames or isinstance(note, notes.Entered):
                handler: Callable[..., None] = getattr(self, f"_{type(note).__name__}")
                handler(note, environment)

    def _tell(
        self, kind: FactKind, sentence: str, span: Span | None, value: Held | None = None
    ) -> None:
        self._facts.append(Fact(kind, sentence, span, self.stack, value))

    def _look(self, *, at_callers: bool = False) -> None:
        """Bring `stack` up to date. Most of what happens touches only the running frame."""
        self._computed.clear()
        newest = self._frames[-NEWEST_FRAMES:]
        self._changes += at_callers
        for frame in newest:
            if frame is newest[-1] or frame.seen_at != self._changes:
                frame.seen, frame.seen_at = frame.view(), self._changes
        self.stack = Stack(tuple([frame.seen for frame in newest]), len(self._frames))

    def _variables_of(self, variable: Local) -> dict[Local, _Box]:
        """An inner function may change the variables of the function around it."""
        owners = (x for x in reversed(self._frames) if x.entered.function is variable.function)
        return owner.variables if (owner := next(owners, None)) else {}

    def _LineStarts(self, note: notes.LineStarts, _: Environment) -> None:
        frame = self._frames[-1]
        frame.line = note.span
        frame.end_comprehensions()
        self._look()
        self._tell("line", note.summary, note.span)

    def _Assigned(self, note: notes.Assigned, environment: Environment) -> None:
        held = self._frames[-1].find(note.value, environment)
        variables = self._variables_of(note.variable)
        if held and note.how == "copy" and isinstance(held.value, tuple):
            held = held._replace(value=(held.value[0], held.value[1]))
        if note.how == "change" and note.variable in variables:
            variables[note.variable].held = held
        else:
            shared = note.same_as and self._variables_of(note.same_as).get(note.same_as)
            variables[note.variable] = shared if shared and shared.held else _Box(held)
        self._look(at_callers=note.how == "change" or variables is not self._frames[-1].variables)
        if held:
            name, text = f"`{note.variable.name}`", python_text(held)
            sentence = (
                f"{name} is now {text}." if note.how == "change" else f"Set {name} to {text}."
            )
            self._tell("assignment", sentence, self._frames[-1].line)

    def _Lost(self, note: notes.Lost, _: Environment) -> None:
        followed = [self._variables_of(each).get(each) for each in note.changed]
        for each in note.variables:
            variables = self._variables_of(each)
            if each in variables and variables[each] not in followed:
                variables[each] = _Box(None)
        self._look(at_callers=True)

    def _Lent(self, note: notes.Lent, _: Environment) -> None:
        self._lent = note

    def _borrow(self, frame: _Frame, lent: notes.Lent) -> None:
        """The caller knows which lists are its own, and which types this call really has."""
        for parameter, given in lent.lists.items():
            if (box := self._variables_of(given).get(given)) and box.held:
                frame.variables[parameter] = box
        noted = [*(each.value.type for each in frame.entered.parameters), frame.entered.result_type]
        for kind, actual in zip(noted, map(self._frames[-1].type_of, lent.types), strict=False):
            # If a list was only converted on its way, the note's type is the right one.
            if plain(kind) != plain(actual):
                frame.types.setdefault(kind, actual)

    def _Decided(self, note: notes.Decided, _: Environment) -> None:
        self._tell("branch", note.sentence.format(quoted(note.span)), note.span)

    def _Computed(self, note: notes.Computed, _: Environment) -> None:
        if self._frames[-1].end_comprehensions(note.span):
            self._look()
        text = python_text(held := Held(self.machine.value, self._frames[-1].type_of(note.type)))
        # The tree may read a variable twice where Python reads it once.
        if text != note.span.text and (note.span.start, note.span.end) not in self._computed:
            self._computed.add((note.span.start, note.span.end))
            self._tell("value", f"{quoted(note.span)} is {text}.", note.span, held)

    def _Entered(self, note: notes.Entered, environment: Environment) -> None:
        frame, stack = _Frame(note, note.span), self.machine.stack
        lent, self._lent = self._lent, None
        boxes = frame.variables = {each.variable: _Box(None) for each in note.parameters}
        if lent and lent.function is note.function:
            self._borrow(frame, lent)
        for each in note.parameters:
            boxes[each.variable].held = boxes[each.variable].held or frame.find(
                each.value, environment
            )
        self._frames.append(frame)
        is_called = bool(stack) and isinstance(stack[-1], Returning)  # `tidy` may have removed it.
        self._waiting.append(_Waiting(len(stack) - is_called, None, None))
        self._look()
        arguments = arguments_text(frame.view())
        self._tell("call", f"Call {note.name}{f' with {arguments}' * bool(arguments)}.", note.span)

    def _Returns(self, note: notes.Returns, _: Environment) -> None:
        self._frames[-1].returns = note

    def _return(self) -> None:
        frame, value = self._frames[-1], self.machine.value
        kind, part = frame.returns or (UNKNOWN, "whole")
        value = value if part == "whole" else value[0] if part == "first" else None
        result = Held(value, frame.type_of(kind))
        frame.end_comprehensions()
        self._look()
        *callers, own = self.stack.frames
        self.stack = self.stack._replace(frames=(*callers, own._replace(result=result)))
        self._tell("return", f"{own.name} returns {python_text(result)}.", frame.line, result)
        self._frames.pop()
        self.returned = self.returned if self._frames else result
        self._look()

    def _NextTurn(self, _note: notes.NextTurn, _: Environment) -> None:
        self._frames[-1].next_turn_at = len(self.machine.stack)

    def _first_turn(self, note: notes.FirstTurn, environment: Environment) -> None:
        if self._frames and self._frames[-1].next_turn_at == len(self.machine.stack):
            self._frames[-1].next_turn_at = -1
            return
        for old, new in note.renamed.items():
            if held := found_in(environment, notes.Kept(new, None, UNKNOWN)):
                environment = linked(("", held.value, environment), old)
        self._read(note.before, environment)
        self._waiting.append(_Waiting(len(self.machine.stack), note.after, environment))


def arguments_text(frame: FrameView) -> str:
    return ", ".join(f"{name} = {python_text(held)}" for name, held in frame.variables)

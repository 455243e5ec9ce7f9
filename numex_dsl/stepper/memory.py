"""Frames, and the boxes that their variables point to, as rows for memory.js.

A *slot* is a label, a content and a state. Its content is text, or else the number of a box. A
value has one box however many slots hold it, and that is how the page shows sharing.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from itertools import islice
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.notes import notes_of
from numex_dsl.core.short_text import (
    CUT,
    bound_text,
    function_text,
    has_value,
    name_text,
    oldest_elements,
    value_text,
)
from numex_dsl.core.values import (
    Cell,
    ClosureValue,
    Environment,
    KeyValue,
    QueueValue,
    RecordValue,
    bindings,
    visible,
)
from numex_dsl.stepper.python_run import NEWEST_FRAMES, FrameView, Stack
from numex_dsl.stepper.rule_text import callee_text
from numex_dsl.stepper.shapes import NOT_KNOWN, Held, python_text, shape_of
from numex_dsl.stepper.snapshots import Context, Evaluated, innermost_call
from numex_dsl.stepper.telling import Change
from numex_dsl.stepper.terminal_text import line_number

_BINDINGS = 12  # Listed of a NUMEX frame.
_CAPTURED = 8  # Listed of a closure.
_SLOTS = 20  # Of any other box.
_NEW_BOXES = 40  # Filled in for one variable. The boxes behind those stay empty.

Slot = tuple[str, str | int, str]
Box = tuple[str, str, list[Slot]]  # Its kind, its title and its slots.


class Memory:
    def __init__(self, row: Callable[..., int]) -> None:
        self.boxes: list[Box | None] = []
        self.free_names: dict[int, frozenset[str]] = {}  # Of each function, by its `id`.
        self._row = row
        # These go by `id`, so each entry holds its object to keep that id from being used again.
        self._numbers: dict[Hashable, tuple[object, int]] = {}
        self._frames: dict[int, tuple[FrameView, int]] = {}
        self._callers: dict[tuple[Context, int], int] = {}
        self._empty: deque[tuple[int, Callable[[], Box]]] = deque()

    def _box(self, key: Hashable, value: object, contents: Callable[[], Box]) -> int:
        if key not in self._numbers:
            self._numbers[key] = value, len(self.boxes)
            self.boxes.append(None)
        number = self._numbers[key][1]
        if self.boxes[number] is None:
            self._empty.append((number, contents))
        return number

    def _slot(self, label: str, content: str | int, state: str = "") -> int:
        """A frame's slot. This fills in the boxes that it leads to, nearest first."""
        for _ in range(_NEW_BOXES):
            if self._empty:
                number, contents = self._empty.popleft()
                self.boxes[number] = self.boxes[number] or contents()
        self._empty.clear()
        return self._row(label, content, state)

    # Python's frames.

    def python_frames(self, stack: Stack) -> int:
        """How many older frames are left out, then the frames."""
        for frame in stack.frames:
            if id(frame) not in self._frames:
                self._frames[id(frame)] = frame, self._python_frame(frame)
        rows = [self._frames[id(frame)][1] for frame in stack.frames]
        return self._row(stack.depth - len(rows), *rows)

    def _python_frame(self, frame: FrameView) -> int:
        slots = [self._slot(name, self._python(held)) for name, held in frame.variables]
        if frame.result:
            slots.append(self._slot("returns", self._python(frame.result), "result"))
        line = frame.line and f"line {line_number(frame.line.source, frame.line.start)}"
        return self._row(frame.name, line, *slots)

    def _python(self, held: Held | None) -> str | int:
        if held is None:
            return NOT_KNOWN
        kind, title, _, identity = shape_of(held)
        if kind == "atom" or identity is None or identity is True:
            return python_text(held)

        def contents() -> Box:
            slots = (
                (label if isinstance(label, str) else python_text(label), self._python(part), "")
                for label, part in shape_of(held).parts
            )
            return kind, title, _cut(slots, _SLOTS)

        return self._box((id(identity), title), identity, contents)

    # The machine's frames.

    def numex_frames(self, change: Change) -> int:
        before, time = change.before, change.before.time
        call = innermost_call(before.context)
        wanted = before.focus.s if isinstance(before.focus, nodes.Var) else None
        frames = [self._numex_frame(call, change.environment, time, wanted, self._in_hand(change))]
        while call and len(frames) < NEWEST_FRAMES:
            if (call, time) not in self._callers:
                waiting = call.called_from
                self._callers[call, time] = self._numex_frame(call.caller, waiting, time, None, [])
            frames.append(self._callers[call, time])
            call = call.caller
        return self._row(call.depth if call else 0, *reversed(frames))

    def _in_hand(self, change: Change) -> list[int]:
        """The closure that is being called, or the step's result if that needs a box."""
        after, time = change.after, change.before.time
        if after and after.context and change.kind == "call":
            return [self._slot("calls", self._numex(after.context.call.closure, time), "result")]
        if after and isinstance(after.focus, Evaluated) and change.kind != "lookup":
            if isinstance(content := self._numex(after.focus.value, time), int):
                return [self._slot("result", content, "result")]
        return []

    def _numex_frame(
        self,
        call: Context | None,
        environment: Environment,
        time: int,
        wanted: Any,
        more: list[int],
    ) -> int:
        """Its own bindings, oldest first. Those of its closure are in that closure's box."""
        first = (call.earlier[0] if call.earlier else call.call) if call else None
        captured = first.closure.environment if first else None
        own: list[tuple[str, Any]] = []
        rest = environment
        while rest and rest is not captured and len(own) < _BINDINGS:
            name, bound, rest = rest
            own += [(name, bound)] * (name == wanted or not _is_library(bound))
        if isinstance(wanted, str) and all(name != wanted for name, _ in own):
            own += visible(environment, frozenset([wanted]))
        seen, slots = set(), []
        for name, bound in own:
            state = "hidden" if name in seen else "wanted" if name == wanted else ""
            content = bound_text(bound, time) if name in seen else self._numex(bound, time)
            slots.append(self._slot(name_text(name), content, state))
            seen.add(name)
        if rest and rest is not captured:
            slots.append(self._slot(CUT, CUT))
        elif first and captured and first.closure.function.nameopt is None:
            slots.append(self._slot("closure", self._numex(first.closure, time), "result"))
        is_ours = call and call.caller and _is_library(call.caller.call.closure)
        span = call.frame.node.span if call and not is_ours else None
        line = f"from line {line_number(span.source, span.start)}" if span else None
        return self._row(callee_text(call) if call else "top level", line, *slots[::-1], *more)

    def _numex(self, value: Any, time: int) -> str | int:
        if isinstance(value, Cell) and has_value(value, time):
            value = value.value
        if value is None or isinstance(value, int | Cell) or _is_library(value):
            return bound_text(value, time)
        if not isinstance(value, ClosureValue):
            return self._box(id(value), value, lambda: self._data(value, time))
        shown = islice(bindings(value.environment), _CAPTURED)
        waiting = sum(isinstance(x, Cell) and not has_value(x, time) for _, x in shown)
        return self._box((id(value), waiting), value, lambda: self._closure(value, time))

    def _data(self, value: Any, time: int) -> Box:
        def slots(parts: Iterable[tuple[str, Any]]) -> list[Slot]:
            return _cut(((label, self._numex(x, time), "") for label, x in parts), _SLOTS)

        match value:
            case KeyValue():
                return "record", "key", slots([(name_text(value.name), value.value)])
            case RecordValue():
                return (
                    "record",
                    "record",
                    slots((name_text(k.name), k.value) for k in value.fields()),
                )
            case QueueValue():
                oldest = oldest_elements(value, _SLOTS + 1)
                return "list", "queue, oldest first", slots(("", each) for each in oldest)
        return "pair", "", slots(("", half) for half in value)

    def _closure(self, closure: ClosureValue, time: int) -> Box:
        """What its function does not use gets no arrow, or every closure would point to all."""
        free = self.free_names.get(id(closure.function))
        seen: set[str] = set()

        def slot(name: str, bound: Any) -> Slot:
            is_used = name not in seen and (free is None or name in free)
            seen.add(name)
            if is_used:
                return name_text(name), self._numex(bound, time), ""
            text = bound_text(bound, time) if isinstance(bound, Cell) else value_text(bound, 1)
            return name_text(name), text, "unused"

        captured = (x for x in bindings(closure.environment) if not _is_library(x[1]))
        slots = _cut((slot(*each) for each in captured), _CAPTURED)
        return "function", f"closure {function_text(closure.function)}", slots


def _is_library(value: object) -> bool:
    """A program may hold dozens of the library's functions, whose boxes would bury the user's."""
    value = value.value if isinstance(value, Cell) else value
    defines = notes_of(value.function).defines if isinstance(value, ClosureValue) else None
    return bool(defines and defines.is_library)


def _cut(slots: Iterable[Slot], most: int) -> list[Slot]:
    first = list(islice(slots, most + 1))
    return first if len(first) <= most else [*first[:most], (CUT, CUT, "")]

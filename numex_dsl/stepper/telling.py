"""What the displays say of a step, and which steps they show without being asked."""

from __future__ import annotations

from typing import NamedTuple

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.notes import Defines, notes_of
from numex_dsl.core.short_text import value_text
from numex_dsl.core.spans import Span
from numex_dsl.core.values import ClosureValue, Environment
from numex_dsl.stepper.python_run import Fact, PythonRun, Stack
from numex_dsl.stepper.rule_text import Kind
from numex_dsl.stepper.shapes import Held
from numex_dsl.stepper.snapshots import Evaluated, Moment, Partial, innermost_call

_MOST_SENTENCES = 4


class Change(NamedTuple):
    """A step as the displays read it."""

    kind: Kind
    rule: str
    before: Moment
    after: Moment | None
    environment: Environment
    span: Span | None
    error: NumexError | None = None
    place: Span | None = None  # What the displays mark.
    is_hidden: bool = False  # It belongs to the library, or only to the translation of Python.
    facts: tuple[Fact, ...] = ()
    stack: Stack = Stack()  # Python's.
    returned: Held | None = None  # By the latest Python call that no other was waiting for.

    @property
    def shown_kind(self) -> str:
        """The machine's call may be Python's loop, and its return the value of a library call."""
        said = [] if self.error else _worth_saying([*self.facts])
        return said[0].kind if said else self.kind


def told(change: Change, facts: list[Fact], run: PythonRun) -> Change:
    """`facts` is what the Python has done since the step before."""
    stack = run.stack
    change = Change(*change[:7], change.span, False, tuple(facts), stack, run.returned)
    line = stack.frames[-1].line if stack.frames else None
    if change.error:
        return change._replace(place=line) if line and _in_library(change.before) else change
    if said := _worth_saying(facts):
        return change._replace(
            rule=" ".join(fact.sentence for fact in said),
            place=said[0].span,
            stack=said[-1].stack,
        )
    assert change.after
    if _in_library(change.before) or _in_library(change.after):
        call = innermost_call(change.before.context)
        is_result = change.kind == "return" and call and not call.awaits_argument
        if is_result and not stack.depth and not _in_library(change.after):
            assert isinstance(change.after.focus, Evaluated)
            return change._replace(
                rule=f"The library gives {value_text(change.after.focus.value)}."
            )
        return change._replace(rule=f"In the library: {change.rule}", is_hidden=True, place=line)
    if stack.depth or _only_passes_a_function(change):
        rule = f"In the translation: {_without_calls(change)}"
        return change._replace(rule=rule, is_hidden=True)
    return change


def _worth_saying(facts: list[Fact]) -> list[Fact]:
    """A value goes unsaid if the same step goes on to return it, to test it or to assign it."""
    said = [fact for fact in facts if fact.kind not in ("line", "value")]
    said = said or [fact for fact in facts if fact.kind == "value"][-1:]
    return said if len(said) <= _MOST_SENTENCES else [*said[: _MOST_SENTENCES - 1], said[-1]]


def _defines(value: object) -> Defines | None:
    return notes_of(value.function).defines if isinstance(value, ClosureValue) else None


def running_function(moment: Moment | None) -> Defines | None:
    call = innermost_call(moment.context) if moment else None
    return _defines(call.call.closure) if call else None


def _in_library(moment: Moment) -> bool:
    running = running_function(moment)
    return bool(running and running.is_library)


def _only_passes_a_function(change: Change) -> bool:
    """Whether it makes, binds or finds one of the functions that the decorator has written."""
    if running_function(change.before) or running_function(change.after):
        return True
    redex, result = change.before.focus, change.after and change.after.focus
    if isinstance(redex, Partial) and isinstance(redex.node, nodes.With):
        result = redex.operands[1]
    if change.kind == "bind" and not isinstance(result, Evaluated):
        bound = getattr(getattr(redex, "node", None), "bindings", ())
        return any(notes_of(function).defines for _, function in bound)
    return isinstance(result, Evaluated) and _defines(result.value) is not None


def _without_calls(change: Change) -> str:
    """The tree has calls, returns, branches and variables that the Python has not."""
    assert change.after
    result = change.after.focus
    value = "a function"
    if isinstance(result, Evaluated) and not isinstance(result.value, ClosureValue):
        value = value_text(result.value)
    sentences = {
        "call": "pass a value on.",
        "return": f"hand back {value}.",
        "branch": "choose what runs next.",
        "closure": f"make {value}.",
        "bind": "keep a value for later.",
        "lookup": f"fetch {value}.",
    }
    return sentences.get(change.kind, change.rule)

"""`numex.steps`: evaluation as a sequence of `Step` objects."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from numex_dsl.builders import running
from numex_dsl.core.editions import NUMEX, Edition
from numex_dsl.core.errors import NumexError, entry_point
from numex_dsl.core.readback import read_back
from numex_dsl.core.short_text import has_value
from numex_dsl.core.spans import Span
from numex_dsl.core.spelling import edition_at, spelled_as
from numex_dsl.core.tree import Node
from numex_dsl.core.values import Cell, bindings
from numex_dsl.engine.limits import Limits
from numex_dsl.stepper.changes import changes
from numex_dsl.stepper.notebook import step_html, steps_html
from numex_dsl.stepper.rule_text import Kind
from numex_dsl.stepper.snapshots import (
    as_tree,
)
from numex_dsl.stepper.telling import Change
from numex_dsl.stepper.terminal_text import step_text


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Step:
    """One reduction. Its trees are built when they are asked for, and at any later time."""

    number: int  # Counted from 1.
    _change: Change
    _edition: Edition = NUMEX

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
        with spelled_as(self._edition):
            return step_text(self.number, self._change)

    def _repr_html_(self) -> str:
        with spelled_as(self._edition):
            return step_html(self.number, self._change)


class Steps:
    """An iterator over the steps of a program. Displaying it uses none of them up."""

    def __init__(self, program: Node) -> None:
        self._program = program
        self._edition = edition_at(program.span)
        self._changes = enumerate(changes(program, Limits()), 1)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Step:
        with spelled_as(self._edition):
            return Step(*next(self._changes), self._edition)

    def __repr__(self) -> str:
        return f"<steps of {self._program!r}>"

    def _repr_html_(self) -> str:
        return steps_html(self._program)


@entry_point
def steps(e: object, /, env: running.Environment | None = None) -> Iterator[Step]:
    """The evaluation of `e`, one step at a time. An error is not raised: it is the last step."""
    return Steps(running.program(e, env))

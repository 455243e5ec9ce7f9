"""Steps by line. Each is a line of Python that has run, or a call, or a return."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from numex_dsl.core.notes import RETURN_LINE, notes_of
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node, code_nodes
from numex_dsl.stepper.python_run import Fact, Stack
from numex_dsl.stepper.telling import Change

_MOST_SENTENCES = 4


class LineStep(NamedTuple):
    kind: str
    sentence: str
    span: Span | None
    stack: Stack  # After it.
    number: int  # Of the step by rule at which it ends.


def has_lines(program: Node) -> bool:
    """Whether some of it was written as a Python function."""
    found = (notes_of(node).defines for node in code_nodes(program))
    return any(defines and not defines.is_library for defines in found)


class Lines:
    """Gathers what each line does. A line is told when it ends, or when it makes a call."""

    def __init__(self) -> None:
        self._start: Fact | None = None
        self._done: list[Fact] = []
        self._stack = Stack()
        self._number = 0

    def add(self, number: int, change: Change) -> Iterator[LineStep]:
        for fact in change.facts:
            if fact.kind in ("assignment", "branch"):
                self._done.append(fact)
                self._number = number
            elif fact.kind == "line":
                yield from self._ended(number, fact)
                self._start = fact
            elif fact.kind != "value":
                yield from self._ended(number, fact)
                yield LineStep(fact.kind, fact.sentence, fact.span, fact.stack, number)
            self._stack = fact.stack
        if change.error and self._stack.depth:
            yield from self._ended(number, None)
            yield LineStep("error", change.rule, change.place, change.stack, number)

    def _ended(self, number: int, following: Fact | None) -> Iterator[LineStep]:
        start, done, stack = self._start, self._done, self._stack
        self._start, self._done = None, []
        is_call = following is not None and following.kind == "call"
        if following and not is_call and stack.frames and following.stack.depth == stack.depth:
            # A change that is seen through another name is noted a little after the change.
            frames = zip(stack.frames, following.stack.frames, strict=True)
            stack = stack._replace(
                frames=tuple(a._replace(variables=b.variables) for a, b in frames)
            )
        if done:
            if len(done) > _MOST_SENTENCES:
                done = [*done[: _MOST_SENTENCES - 2], done[0]._replace(sentence="..."), done[-1]]
            kind = "branch" if done[0].kind == "branch" else "line"
            sentence = " ".join(fact.sentence for fact in done)
            yield LineStep(kind, sentence, stack.frames[-1].line, stack, self._number)
        elif start and start.span and following:
            line = start.span.line
            if is_call:
                sentence = f"Line {line} calls {following.stack.frames[-1].name}."
            elif following.kind == "return" and start.sentence == RETURN_LINE:
                return
            else:
                sentence = start.sentence or f"Run line {line}."
            yield LineStep("line", sentence, start.span, stack, number)

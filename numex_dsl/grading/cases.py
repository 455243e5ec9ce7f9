"""A program with its right answer, and a wrong answer to one."""

from dataclasses import dataclass
from typing import NamedTuple

from numex_dsl.core.tree import Node
from numex_dsl.grading.racket_process import Outcome
from numex_dsl.grading.situations import Situation


@dataclass(frozen=True, eq=False)
class Case:
    program: Node
    call: str  # The Racket expression to run.
    expected: object  # A term, or None for an error.
    situations: frozenset[Situation]
    # A fault in one of these would spoil the case too, but the case says nothing about them.
    implied: frozenset[Situation] = frozenset()

    def avoids(self, situations: set[Situation]) -> bool:
        return situations.isdisjoint(self.situations) and situations.isdisjoint(self.implied)


class Fault(NamedTuple):
    subject: str
    situation: Situation
    case: Case
    outcome: Outcome
    after: str | None = None  # A call that must run first, if the file keeps state.

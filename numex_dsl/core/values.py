"""Values at run time. Numbers, booleans and munit are Python's int, bool and None."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

from numex_dsl.core.nodes import Node

# Linked lists of (name, value, older bindings) and of (element, rest).
Environment: TypeAlias = "tuple[str, Any, Environment] | None"
Chain: TypeAlias = "tuple[Any, Chain] | None"


@dataclass(slots=True, eq=False)
class Pair:
    first: Any
    second: Any


@dataclass(slots=True, eq=False)
class Key:
    name: str
    value: Any


@dataclass(slots=True, eq=False)
class Record:
    key: Key
    rest: Record | None


@dataclass(slots=True, eq=False)
class Closure:
    environment: Environment
    function: Node


@dataclass(slots=True, eq=False)
class Cell:
    """A letrec binding, which runs once, when it is first needed."""

    expression: object
    environment: Environment = None
    started: bool = False
    finished: bool = False
    value: Any = None


@dataclass(slots=True, eq=False)
class Queue:
    """A persistent queue that is never empty: `front` is oldest first, `back` newest first."""

    front: tuple[Any, Chain]
    back: Chain

    def without_oldest(self) -> Queue | None:
        front = self.front[1]
        if front:
            return Queue(front, self.back)
        back = self.back
        while back:
            front, back = (back[0], front), back[1]
        # Keep the reversal, so that dequeuing this same queue again does not repeat it.
        self.front, self.back = (self.front[0], front), None
        return Queue(front, None) if front else None

    def oldest_first(self) -> list[Any]:
        return _elements(self.front) + _elements(self.back)[::-1]


def _elements(chain: Chain) -> list[Any]:
    elements = []
    while chain:
        element, chain = chain
        elements.append(element)
    return elements

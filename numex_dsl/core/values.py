"""Values at run time.

Numbers, booleans, munit and pairs are Python's int, bool, None and 2-tuples. Never call `repr`,
`==` or `hash` on one: those recurse, and a list may be a million pairs deep.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from types import FunctionType
from typing import Any, TypeAlias

from numex_dsl.core.nodes import Closure, Letrec

RuntimeValue: TypeAlias = Any
# Linked lists: (name, value or Cell, older bindings) and (element, rest).
Environment: TypeAlias = "tuple[str, Any, Environment] | None"
Chain: TypeAlias = "tuple[Any, Chain] | None"


@dataclass(slots=True, eq=False, repr=False)
class KeyValue:
    name: str
    value: RuntimeValue


@dataclass(slots=True, eq=False, repr=False)
class RecordValue:
    key: KeyValue
    rest: RecordValue | None

    def fields(self) -> Iterator[KeyValue]:
        """Outermost first, hidden ones included."""
        record: RecordValue | None = self
        while record:
            yield record.key
            record = record.rest

    def field(self, name: str) -> RuntimeValue:
        record: RecordValue | None = self
        while record and record.key.name != name:
            record = record.rest
        return record.key.value if record else None


@dataclass(slots=True, eq=False, repr=False)
class ClosureValue:
    environment: Environment
    function: Any  # A function node, unless `written` holds something else.
    written: Closure | None = None  # The `(closure ...)` in the program that this came from.


@dataclass(slots=True, eq=False, repr=False)
class Cell:
    """A binding that runs once, when first needed: of a letrec, or of a written closure."""

    name: str
    expression: object
    letrec: Letrec | None = None
    environment: Environment = None
    started: bool = False
    finished: bool = False
    value: RuntimeValue = None
    finished_at: int = 0  # Set by the stepper, whose earlier steps must not see the value.


class QueueValue:
    """A persistent queue that is never empty: Okasaki's real-time queue.

    The usual two lists would repeat a long reversal each time an old version is used again. Here
    `front` is a lazy stream and each operation does one step of the reversal, so all are O(1).
    """

    __slots__ = ("back", "front", "schedule")

    def __init__(self, front: _Stream, back: Chain, schedule: _Stream | None) -> None:
        self.front = front  # Oldest first.
        self.back = back  # Newest first.
        self.schedule = schedule  # The part of `front` not yet forced; as long as front - back.

    @staticmethod
    def of(element: RuntimeValue) -> QueueValue:
        front = _Stream(element, None)
        return QueueValue(front, None, front)

    def oldest(self) -> RuntimeValue:
        return self.front.head

    def with_newest(self, element: RuntimeValue) -> QueueValue:
        return self._balanced(self.front, (element, self.back))

    def without_oldest(self) -> QueueValue | None:
        front = self.front.tail()
        return self._balanced(front, self.back) if front or self.back else None

    def _balanced(self, front: _Stream | None, back: Chain) -> QueueValue:
        if self.schedule and front:
            return QueueValue(front, back, self.schedule.tail())
        rotated = _rotate(front, back, None)
        return QueueValue(rotated, None, rotated)

    def oldest_first(self) -> list[RuntimeValue]:
        result = []
        stream: _Stream | None = self.front
        while stream:
            result.append(stream.head)
            stream = stream.tail()
        return result + list(elements(self.back))[::-1]


@dataclass(slots=True, eq=False, repr=False)
class _Stream:
    head: RuntimeValue
    rest: _Stream | tuple[_Stream, tuple[Any, Chain], _Stream | None] | None

    def tail(self) -> _Stream | None:
        rest = self.rest
        if isinstance(rest, tuple):
            front, (newest, back), done = rest
            rest = self.rest = _rotate(front.tail(), back, _Stream(newest, done))
        return rest


def _rotate(front: _Stream | None, back: Chain, done: _Stream | None) -> _Stream:
    """front, then back reversed, then done. `back` is one longer than `front`."""
    assert back is not None
    return _Stream(front.head, (front, back, done)) if front else _Stream(back[0], done)


def lam_of(function: FunctionType) -> Any:
    """In compiled code a function is a Python function. This is the node that it came from."""
    if closure := getattr(function, "closure", None):
        return closure.written or closure.function
    if given_one := getattr(function, "__wrapped__", None):
        return lam_of(given_one).body
    return function.__globals__["LAMS"][function.__name__]


def elements(chain: Chain) -> Iterator[RuntimeValue]:
    while chain:
        element, chain = chain
        yield element


def bindings(environment: Environment) -> Iterator[tuple[str, RuntimeValue]]:
    """Newest first, hidden ones included."""
    while environment:
        name, value, environment = environment
        yield name, value


def visible(environment: Environment, names: frozenset[str]) -> list[tuple[str, RuntimeValue]]:
    """The bindings that those names see, newest first."""
    found: dict[str, RuntimeValue] = {}
    for name, value in bindings(environment):
        if len(found) == len(names):
            break
        if name in names:
            found.setdefault(name, value)
    return list(found.items())


def extended(environment: Environment, newest_first: list[tuple[str, Any]]) -> Environment:
    for name, value in reversed(newest_first):
        environment = (name, value, environment)
    return environment

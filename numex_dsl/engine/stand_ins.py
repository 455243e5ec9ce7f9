"""Stand-ins: objects that compiled code keeps in place of a pair. `quick/` has each kind.

No stand-in may reach a user, so results and the values in errors go through `plain`.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar
from weakref import WeakSet

from numex_dsl.core.values import KeyValue, QueueValue, RecordValue, RuntimeValue

T = TypeVar("T")
Pair = tuple[RuntimeValue, RuntimeValue]


class Owner:
    """One run. It may change the stand-ins that it made, and after it ends nobody may.

    Other threads can reach a stand-in only once its run has ended, so they need no lock.
    """

    __slots__ = ("__weakref__", "is_running")

    def __init__(self, is_running: bool) -> None:
        self.is_running = is_running


class StandIn:
    __slots__ = ("_pair", "owner")
    _pair: Pair
    owner: Owner

    def build_pair(self) -> Pair:
        raise NotImplementedError

    def pair(self) -> Pair:
        """What the machine has in its place. There may be other stand-ins inside."""
        if not hasattr(self, "_pair"):
            self._pair = self.build_pair()
        return self._pair

    def __getitem__(self, half: int) -> RuntimeValue:
        """Compiled code takes a pair apart by indexing it, with no check."""
        return self.pair()[half]


class _Running(threading.local):
    owner: Owner | None = None  # Made when it is first needed.
    is_on = False


_running = _Running()
_owners: WeakSet[Owner] = WeakSet()  # A stand-in keeps its owner alive.


def new_owner(is_running: bool) -> Owner:
    owner = Owner(is_running)
    _owners.add(owner)
    return owner


def current_owner() -> Owner:
    if _running.owner:
        return _running.owner
    owner = new_owner(_running.is_on)
    if _running.is_on:
        _running.owner = owner
    return owner


def as_one_run(work: Callable[[], T]) -> T:
    outer = _running.owner, _running.is_on
    try:
        _running.owner, _running.is_on = None, True
        return work()
    finally:
        if _running.owner:
            _running.owner.is_running = False
        _running.owner, _running.is_on = outer


def as_pair(value: RuntimeValue) -> RuntimeValue:
    return value.pair() if isinstance(value, StandIn) else value


def plain(root: RuntimeValue) -> RuntimeValue:
    """The value with no stand-in in it, apart from those that its functions hold."""
    if not _owners or not _has_stand_in(root):
        return root
    # By `id`, and holding the value so that its id stays its own.
    done: dict[int, tuple[RuntimeValue, RuntimeValue]] = {}
    pending: list[tuple[RuntimeValue, Sequence[RuntimeValue] | None]] = [(root, None)]
    while pending:
        value, parts = pending.pop()
        if parts:
            made = [done[id(part)][1] if id(part) in done else part for part in parts]
            done[id(value)] = value, _with_parts(value, made)
        elif id(value) not in done and (parts := _parts(value)):
            pending += [(value, parts), *[(part, None) for part in parts]]
    return done[id(root)][1]


def _has_stand_in(root: RuntimeValue) -> bool:
    pending, seen = [root], set()
    while pending:
        value = pending.pop()
        while type(value) is tuple and id(value) not in seen:  # A long list, in a tight loop.
            seen.add(id(value))
            first, value = value
            if type(first) is not int:
                pending.append(first)
        if isinstance(value, StandIn):
            return True
        if id(value) not in seen:
            seen.add(id(value))
            pending += _parts(value)
    return False


def _parts(value: RuntimeValue) -> Sequence[RuntimeValue]:
    match value:
        case tuple():
            return value
        case StandIn():
            return value.pair()
        case KeyValue():
            return [value.value]
        case RecordValue():
            return [value.key, value.rest]
        case QueueValue():
            return value.oldest_first()
    return ()


def _with_parts(value: RuntimeValue, parts: list[RuntimeValue]) -> RuntimeValue:
    match value:
        case KeyValue():
            return KeyValue(value.name, parts[0])
        case RecordValue():
            return RecordValue(*parts)
        case QueueValue():
            queue = QueueValue.of(parts[0])
            for element in parts[1:]:
                queue = queue.with_newest(element)
            return queue
    return tuple(parts)

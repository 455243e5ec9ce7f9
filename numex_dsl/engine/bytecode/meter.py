"""Counts what compiled code uses, when it runs under limits."""

import math
import threading
import time

from numex_dsl.core.tree import Node
from numex_dsl.engine.limits import Limits, deadline_for, passed

_STEPS_PER_CLOCK_READING = 1000
_SLOW_BITS = 10_000  # Arithmetic on longer integers is slow enough to read the clock after.


def needs_meter(limits: Limits) -> bool:
    """Python's recursion limit can stand in for a limit on depth, if it need not be exact."""
    is_shallow = limits.depth < Limits.depth
    return bool(limits.steps or limits.seconds or limits.integer_bits or is_shallow)


class Meter:
    """The generated code counts `fuel` and `room` down, and calls a method when one is used up."""

    __slots__ = ("bits", "deadline", "fuel", "limits", "room", "steps_left")

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.fuel = 0  # Steps until the next `refuel`.
        self.steps_left = limits.steps or math.inf  # After those.
        self.room = limits.depth
        self.bits = min(limits.integer_bits or _SLOW_BITS, _SLOW_BITS)
        self.deadline = deadline_for(limits)

    def refuel(self, node: Node) -> None:
        if not self.steps_left:
            raise passed(self.limits, "steps", node.span)
        self.read_clock(node)
        self.fuel = int(min(self.steps_left, _STEPS_PER_CLOCK_READING))
        self.steps_left -= self.fuel

    def too_deep(self, node: Node) -> None:
        raise passed(self.limits, "depth", node.span)

    def grown(self, node: Node, bits: int) -> None:
        if bits > (self.limits.integer_bits or math.inf):
            raise passed(self.limits, "integer_bits", node.span)
        self.read_clock(node)

    def read_clock(self, node: Node) -> None:
        if self.deadline and time.monotonic() > self.deadline:
            raise passed(self.limits, "seconds", node.span)

    def count_step(self, node: Node) -> None:
        if self.fuel <= 0:
            self.refuel(node)
        self.fuel -= 1


class _Current(threading.local):
    """One function may be called from many threads, each with its own meter."""

    meter: Meter


current = _Current()

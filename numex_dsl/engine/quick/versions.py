"""A Python list or dict that changes in place, while its older versions stay valid.

Only one version has the `items`. Each other one says how it differs from a `neighbour`: it has
`value` at `place`. Following the neighbours leads to the version that has the items.

Using an old version moves the items back to it, by undoing the changes on the way. Changing and
undoing both use up `fuel`, and when that runs out the items are copied. A copy ends the chain of
changes that an old version keeps alive. It also parts two versions that are used by turns.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any, Self

from numex_dsl.core.values import Chain
from numex_dsl.engine.stand_ins import Pair, StandIn, current_owner, new_owner
from numex_dsl.engine.written_data import made_from

ABSENT: Any = object()  # The value at a place that a version does not have.

_LEAST_FUEL = 32
_dice = random.Random(0)  # Our own, so that the user's random numbers stay as they are.


class Version(StandIn):
    __slots__ = ("fuel", "items", "neighbour", "place", "value")
    items: Any
    fuel: int
    neighbour: Any
    place: Any
    value: Any

    @staticmethod
    def swap(items: Any, place: Any, value: Any) -> Any:
        """Put the value at that place, and give what was there."""
        raise NotImplementedError

    def copied(self) -> Self:
        """A version with the same contents, and items of its own."""
        raise NotImplementedError

    def start_with(self, items: Any) -> None:
        self.items, self.owner = items, current_owner()
        self.fuel = _fuel_for(items)

    def start_from(self, chain: Chain, build: Callable[[Chain], Any]) -> None:
        """The items of packed data are built once, for all runs. So nobody may change them."""
        kept = made_from(chain)
        if kept is None:
            self.start_with(build(chain))
            return
        if build not in kept:
            kept[build] = build(chain)
        self.items, self.owner, self.fuel = kept[build], new_owner(is_running=False), 0

    def pair(self) -> Pair:
        if not hasattr(self, "_pair"):
            self.fuel = 0  # The pair is kept, so `in_place` must not change this version.
        return super().pair()

    def contents(self) -> Any:
        """The items as this version has them. They stay so until another version is used."""
        if self.items is None:
            self._fetch_items()
        return self.items

    def changeable(self) -> Self:
        """This version or a copy of it, whose items may be changed in place."""
        self.contents()
        if not self.owner.is_running:
            return self.copied()
        if self.fuel > 0:
            return self
        self._refuel()  # Or else each later change to this same version would make a copy.
        return self.copied()

    def _refuel(self) -> None:
        # With a fixed amount, a loop could run out at the same step every time. If that step made
        # a version that is thrown away, the chain of the others would never end.
        fuel = _fuel_for(self.items)
        self.fuel = fuel + _dice.randrange(fuel)

    def _fetch_items(self) -> None:
        path, holder = [], self
        while (items := holder.items) is None:
            path.append(holder)
            holder = holder.neighbour
        if self.owner.is_running and len(path) <= holder.fuel:
            self.fuel = holder.fuel - len(path)
            for version in reversed(path):
                holder.value = self.swap(items, version.place, version.value)
                holder.items, holder.neighbour, holder.place = None, version, version.place
                holder = version
            self.items, self.neighbour, self.value = items, None, None
            return
        items = items.copy()
        for version in reversed(path):
            self.swap(items, version.place, version.value)
        self.items = items
        if self.owner.is_running:  # Otherwise another thread may be following these neighbours.
            self.neighbour = self.value = None
            self._refuel()
            holder._refuel()


def _fuel_for(items: Any) -> int:
    """Enough changes to pay for a copy."""
    return _LEAST_FUEL + len(items) // 8

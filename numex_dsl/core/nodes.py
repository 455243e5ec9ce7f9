"""The tree of a program."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from numex_dsl.core.errors import Span

# A letter an operand: e(xpression), s(tring), o(ptional string), i(nteger), b(oolean), * anything.
SIGNATURES = {
    "num": "i",
    "bool": "b",
    "munit": "",
    "var": "s",
    **dict.fromkeys(["neg", "1st", "2nd", "ismunit", "isnumexlist", "extract", "dequeue"], "e"),
    **dict.fromkeys(["plus", "minus", "mult", "div", "andalso", "orelse", "iseq"], "ee"),
    **dict.fromkeys(["apply", "apair", "record", "queue", "enqueue"], "ee"),
    "cnd": "eee",
    "ifnzero": "eee",
    "ifleq": "eeee",
    "with": "see",
    "lam": "ose",
    "tlam": "os*e",
    "closure": "**",
    "key": "se",
    "value": "se",
}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node:
    """A constructor call. Operands may be anything: a bad one is an error only when it runs."""

    form: str
    operands: tuple[Any, ...]
    span: Span | None = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return all(a == b for a, b in zip_longest(_flatten(self), _flatten(other)))

    def __hash__(self) -> int:
        return hash(tuple(_flatten(self)))

    def __repr__(self) -> str:
        from numex_dsl.core.printer import one_line  # The printer imports this module.

        return one_line(self)


def _flatten(root: Node) -> Iterator[object]:
    pending: list[object] = [root]
    while pending:
        item = pending.pop()
        if isinstance(item, Node):
            yield item.form, len(item.operands)
            pending.extend(item.operands)
        else:
            yield type(item), item  # The type keeps 1 apart from True.


def list_items(item: object) -> tuple[Any, ...] | None:
    """The items of a Racket list, or None if it is no list."""
    if isinstance(item, Node) and item.form == "list":
        return item.operands
    return () if item is None else None


def association_list(item: object) -> list[tuple[Any, ...]] | None:
    """The pairs of `(list (cons "name" e) ...)`, or None if it has another shape."""
    pairs = list_items(item)
    if pairs is None or not all(
        isinstance(pair, Node) and pair.form == "cons" and isinstance(pair.operands[0], str)
        for pair in pairs
    ):
        return None
    return [pair.operands for pair in pairs]

"""How `for` and comprehensions step through a list, a queue or a range."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from numex_dsl.builders import operations, sequences, structures
from numex_dsl.builders.lifting import expect, lift
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import Num
from numex_dsl.types.vocabulary import INT, QueueType


class Cursor(NamedTuple):
    """A position that starts at `first`, and what to ask of it."""

    text: str
    first: Term
    has_item: Callable[[Term], Term]
    item: Callable[[Term], Term]
    following: Callable[[Term], Term]


class Range(NamedTuple):
    """A `range(...)` that is looped over, and so need not become a list."""

    start: object
    stop: object
    step: object


def cursor(source: object, atom: Callable[[str, Term], Term]) -> Cursor:
    """`atom` runs a term once, before the loop."""
    if isinstance(source, Range):
        step = expect(source.step, INT, "range")
        if isinstance(step.node, Num) and step.node.int:
            start = expect(source.start, INT, "range")
            stop = expect(source.stop, INT, "range")
            start, stop = (
                (start, stop) if stop.is_atom else (atom("start", start), atom("stop", stop))
            )
            symbol = "<" if step.node.int > 0 else ">"
            return Cursor(
                "i",
                Term(start.node, INT),
                lambda i: operations.order(symbol, i, stop),
                lambda i: i,
                lambda i: operations.binary("+", i, step),
            )
    items = materialised(source)
    if isinstance(items.type, QueueType):
        return Cursor("items", items, operations.truth, structures.extract, structures.dequeue)
    items = sequences.as_list(items, "iteration")
    return Cursor("items", items, operations.truth, structures.head, structures.tail)


def materialised(source: object) -> Term:
    return sequences.integers(*source) if isinstance(source, Range) else lift(source)

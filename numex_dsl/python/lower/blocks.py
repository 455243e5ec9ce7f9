"""Statements come first to last, but a tree is built inside out. Blocks bridge the two."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from numex_dsl.builders.assembly import branch
from numex_dsl.builders.places import at, here
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.notes import Note, in_place_of, noted
from numex_dsl.core.tree import Node
from numex_dsl.core.unwinding import Recursion
from numex_dsl.python import ir

_DEEPEST = 8  # `check` follows tests and paths only so far, and we must not know more than it does.


@dataclass
class _Noting:
    notes: tuple[Note, ...]

    def __call__(self, rest: Node) -> Node:
        return noted(rest, self.notes)


class Block:
    """A run of bindings, then an ending that may be made of other blocks."""

    def __init__(self) -> None:
        self.wrappers: list[Callable[[Node], Node]] = []
        self._ending: tuple[Callable[..., Node], tuple[Block, ...]]

    def bind(self, name: Name, term: Term, position: int | None = None) -> Term:
        """Run the term here, and give the variable that stands for it from now on."""
        span = here()
        position = len(self.wrappers) if position is None else position
        self.wrappers.insert(position, lambda rest: nodes.With(name, term.node, rest, span=span))
        return replace(term, node=variable(name, term.type).node)

    def note(self, *notes: Note) -> None:
        """Tell the stepper that these hold here."""
        self.wrappers.append(_Noting(notes))

    def has_steps(self, start: int = 0) -> bool:
        return not all(isinstance(wrapper, _Noting) for wrapper in self.wrappers[start:])

    def end_with(self, assemble: Callable[..., Node], *parts: Block) -> None:
        """`assemble` will get the tree of each part, once all of them are complete."""
        span = here()

        def assemble_here(*trees: Node) -> Node:
            with at(span):
                return assemble(*trees)

        self._ending = assemble_here, parts

    def give(self, term: Term) -> None:
        self.end_with(lambda: term.node)

    def tree(self) -> Recursion[Node]:
        assemble, parts = self._ending
        trees = []
        for part in parts:
            trees.append((yield part.tree()))
        node = assemble(*trees)
        for wrapper in reversed(self.wrappers):
            node = wrapper(node)
        return node


class Unsure(NamedTuple):
    """A variable that some paths do not assign. It is a list of its value, or else empty."""

    box: Term


Slot = Term | Unsure


@dataclass
class Path:
    """One way through a function so far: the block that it has reached, and its variables."""

    block: Block
    variables: dict[ir.Variable, Slot]
    present: frozenset[object] = frozenset()  # What the tests on the way show not to be munit.

    def fork(self, test: Term, keeps_order: bool = True) -> tuple[Path, Path]:
        then, otherwise = (self.detached(*_shown(test.node, x, _DEEPEST)) for x in (True, False))
        is_negated = isinstance(test.node, nodes.Neg) and keeps_order

        def assemble(a: Node, b: Node) -> Node:
            return (
                nodes.Cnd(test.node, a, b, span=here()) if is_negated else branch(test.node, a, b)
            )

        self.block.end_with(assemble, then.block, otherwise.block)
        return then, otherwise

    def detached(self, *present: object) -> Path:
        return Path(Block(), dict(self.variables), self.present.union(present))

    def pruned(self, node: Node) -> Node:
        """Without a test for munit at its top, if the way here has settled that."""
        match node:
            case nodes.Cnd(nodes.IsMunit(subject), _, otherwise) if _route(
                subject
            ) in self.present - {None}:
                return in_place_of(node, self.pruned(otherwise))
        return node

    def is_present(self, term: Term) -> bool:
        return (route := _route(term.node)) is not None and route in self.present


def _route(node: object, depth: int = _DEEPEST) -> tuple[object, ...] | None:
    """A variable, then the fields and halves that are taken from it."""
    if isinstance(node, nodes.Var):
        return (node.s,)
    if depth and isinstance(node, nodes.Value | nodes.First | nodes.Second):
        inner = _route(node.e, depth - 1)
        return inner and (*inner, getattr(node, "s", type(node)))
    return None


def _shown(test: object, outcome: bool, depth: int) -> Iterator[object]:
    match (test, outcome) if depth else None:
        case nodes.IsMunit(e), False:
            yield _route(e)
        case nodes.Neg(e), _:
            yield from _shown(e, not outcome, depth - 1)
        case (nodes.AndAlso(a, b), True) | (nodes.OrElse(a, b), False):
            yield from _shown(a, outcome, depth - 1)
            yield from _shown(b, outcome, depth - 1)

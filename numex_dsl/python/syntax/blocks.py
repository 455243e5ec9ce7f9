"""Statements come first to last, but a tree is built inside out. Blocks bridge the two."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from numex_dsl.builders.operations import branch
from numex_dsl.builders.places import at, here
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core.nodes import With
from numex_dsl.core.tree import Node
from numex_dsl.core.unwinding import Recursion
from numex_dsl.python.syntax.scope import Variables


class Block:
    """A run of bindings, then an ending that may be made of other blocks."""

    def __init__(self) -> None:
        self._wrappers: list[Callable[[Node], Node]] = []
        self._ending: tuple[Callable[..., Node], tuple[Block, ...]]

    def wrap_rest(self, wrapper: Callable[[Node], Node]) -> None:
        self._wrappers.append(wrapper)

    def bind(self, name: Name, term: Term) -> Term:
        """Run the term here, and give the variable that stands for it from now on."""
        span = here()
        self.wrap_rest(lambda rest: With(name, term.node, rest, span=span))
        return replace(term, node=variable(name, term.type).node)

    def atom(self, text: str, term: Term) -> Term:
        return term if term.is_atom else self.bind(Name(text), term)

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
        for wrapper in reversed(self._wrappers):
            node = wrapper(node)
        return node


@dataclass
class Path:
    """One way through a function so far: the block it has reached, and its variables."""

    block: Block
    variables: Variables

    def fork(self, test: Term) -> tuple[Path, Path]:
        then, otherwise = self.detached(), self.detached()
        self.block.end_with(lambda a, b: branch(test.node, a, b), then.block, otherwise.block)
        return then, otherwise

    def detached(self) -> Path:
        return Path(Block(), dict(self.variables))

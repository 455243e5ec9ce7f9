"""What a macro gave, with the tree of an argument in each hole."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from numex_dsl.builders.agreement import is_open, plain
from numex_dsl.builders.assembly import constant
from numex_dsl.builders.conversion import as_plain
from numex_dsl.builders.places import unsupported
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node, code_nodes, rewrite_code
from numex_dsl.core.unwinding import unwind
from numex_dsl.python import ir
from numex_dsl.python.lower.loops import Loops
from numex_dsl.python.lower.paths import Ended
from numex_dsl.python.tidy import rebuilt
from numex_dsl.types.vocabulary import UNIT, UNKNOWN, Type


class Holes(Loops):
    own_names: Collection[Name]  # Of the functions that this pass makes.

    def filled(self, node: ir.Outside) -> Term:
        tree = node.term.node
        if not node.holes:
            if isinstance(tree, nodes.Var) and node.span:
                tree = nodes.Var(tree.s, span=node.span)
            return Term(tree, self._seen_as(node))
        mentioned, arguments = _mentions(tree), dict[str, Node]()
        for name, hole in reversed(node.holes.items()):  # A later hole may hold earlier ones.
            if name in mentioned:
                arguments[name] = self._argument(hole).node
                mentioned |= _mentions(arguments[name])

        def fill(part: Node, parts: list[Any]) -> Node:
            if isinstance(part, nodes.Var) and part.s in arguments:
                return arguments[part.s]
            return rebuilt(part, parts)

        for filled in reversed(arguments):
            arguments[filled] = rewrite_code(arguments[filled], fill)
        result = rewrite_code(tree, fill)
        # A function that the macro has defined is a tree of its own, so it needs a real variable.
        for name in _captured_holes(mentioned, node.holes, {*self.own_names}):
            self.pinned.add(name)
            result = nodes.With(name, self._argument(node.holes[name]).node, result, span=node.span)
        return Term(result, self._seen_as(node))

    def _seen_as(self, node: ir.Outside) -> Type:
        """The term's own type, unless inference has found out more."""
        kind = node.term.type
        return plain(node.type) if is_open(kind) or kind == UNIT and node.type == UNKNOWN else kind

    def _argument(self, node: ir.Expr) -> Term:
        """A macro's argument is a tree that may run any number of times, so it changes nothing."""
        before = self.path
        self.path = entry = before.detached()
        block, term = entry.block, constant(None)
        with suppress(Ended):
            term = as_plain(self.term(node))
            self.path.block.give(term)
            for each, slot in before.variables.items():
                if self.path.variables.get(each, slot) is not slot:
                    raise unsupported(
                        f"this argument of a macro changes {each.name}",
                        "do the change on a line of its own",
                    )
        self.path = before
        return Term(unwind(block.tree()), term.type)


def _mentions(tree: Node) -> set[str]:
    return {part.s for part in code_nodes(tree) if isinstance(part, nodes.Var)}


def _captured_holes(mentioned: set[str], holes: dict[Name, ir.Expr], ours: set[Name]) -> list[Name]:
    oldest, found = min(name.serial for name in holes), set[str]()
    reached = [*mentioned]
    for name in reached:
        if not isinstance(name, Name) or name in ours:
            continue
        if name.definition and name.origin and name.serial > oldest:  # The macro has defined it.
            found |= (inner := _mentions(name.definition()))
            reached += inner.difference(reached)
    return [name for name in holes if name in found]

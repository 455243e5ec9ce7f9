"""Reads a second name for a part of a list or dict as that part itself.

After `row = grid[i]` or `for row in grid`, `row[0] = 1` can be read as `grid[i][0] = 1`, and then
both names see the change. That is right only while `grid[i]` is still the same object, so each
index is kept in a `Pin`, which `own` checks. It is tried only for names that `own` has refused.
"""

from __future__ import annotations

from collections.abc import Hashable, Set
from typing import NamedTuple

from numex_dsl.builders.places import at
from numex_dsl.python import ir
from numex_dsl.python.read.liveness import assigned_in, find_live


class Part(NamedTuple):
    """A variable, and the pinned indexes that lead into it."""

    root: ir.Variable
    indexes: tuple[ir.Variable, ...] = ()

    def form(self) -> ir.Expr:
        form: ir.Expr = ir.Get(self.root)
        for index in self.indexes:
            form = ir.Op("indexing", [form, ir.Get(index)])
        return form


Parts = dict[ir.Variable, Part]


def identity(variable: ir.Variable) -> Hashable:
    """The same each time that its function is read."""
    return variable.owner.origin, variable.name


def borrowing(function: ir.Function, refused: Set[Hashable]) -> ir.Expr:
    """The function's body. `refused` has the identities of variables, and the spans of loops."""
    if not refused:
        return function.body
    body = _Borrower(function, refused).rewritten(function.body, {})
    find_live(function, body)
    return body


class _Borrower:
    def __init__(self, function: ir.Function, refused: Set[Hashable]) -> None:
        self.function, self.refused = function, refused

    def _is_refused(self, variable: ir.Variable) -> bool:
        return identity(variable) in self.refused and not variable.is_temporary

    def rewritten(self, node: ir.Expr, parts: Parts) -> ir.Expr:
        """`parts` says which part each variable is. It is brought up to the end of the form."""
        with at(node.span):
            match node:
                case ir.Get(variable) if variable in parts and self._is_refused(variable):
                    return parts[variable].form()
                case ir.Seq(items):
                    return ir.Seq([self.rewritten(item, parts) for item in items])
                case ir.Set():
                    return self._assignment(node, parts)
                case ir.Static():
                    return node
            for variable in assigned_in(node):
                parts.pop(variable, None)
            if isinstance(node, ir.Loop) and self._walks_by_index(node):
                return self._indexed_loop(node, dict(parts))
            changed: ir.Expr = node.with_children(lambda child: self.rewritten(child, dict(parts)))
            return changed

    def _assignment(self, node: ir.Set, parts: Parts) -> ir.Expr:
        steps: list[ir.Expr] = []
        if isinstance(node.value, ir.Get) and node.value.variable in parts:
            part, value = parts[node.value.variable], self.rewritten(node.value, parts)
        elif self._is_refused(node.variable) and _is_item(node.value):
            part = self._pinned(node.value, parts, steps)
            value = part.form()
        else:
            value = self.rewritten(node.value, parts)
            parts.pop(node.variable, None)
            return ir.Set(node.variable, value, node.declared)
        parts[node.variable] = part
        return ir.Seq([*steps, ir.Set(node.variable, value, node.declared)])

    def _pinned(self, place: ir.Expr, parts: Parts, steps: list[ir.Expr]) -> Part:
        if isinstance(place, ir.Get):
            is_borrowed = place.variable in parts and self._is_refused(place.variable)
            return parts[place.variable] if is_borrowed else Part(place.variable)
        assert isinstance(place, ir.Op)
        owner, index = place.arguments
        return self._item(self._pinned(owner, parts, steps), self.rewritten(index, parts), steps)

    def _item(self, owner: Part, index: ir.Expr, steps: list[ir.Expr]) -> Part:
        pin = self._temporary("index")
        steps.append(ir.Set(pin, ir.Pin(index, owner.root, len(owner.indexes))))
        return Part(owner.root, (*owner.indexes, pin))

    def _temporary(self, name: str) -> ir.Variable:
        return ir.Variable(name, self.function, is_temporary=True)

    def _walks_by_index(self, loop: ir.Loop) -> bool:
        if not loop.source or not _is_place(loop.source):
            return False
        names = {loop.target}
        for node in ir.walk(loop.body):
            if isinstance(node, ir.Set) and isinstance(node.value, ir.Get):
                names |= {node.variable} if node.value.variable in names else set()
        return loop.span in self.refused or any(x and self._is_refused(x) for x in names)

    def _indexed_loop(self, loop: ir.Loop, parts: Parts) -> ir.Expr:
        """What Python's own loop over a list does: it reads the list afresh at each turn."""
        assert loop.source and loop.target
        steps: list[ir.Expr] = []
        whole, end = self._pinned(loop.source, parts, steps), ir.Label()
        anchor, position = self._temporary("anchor"), self._temporary("position")
        steps += [ir.Set(anchor, ir.Pin(ir.Const(0), whole.root)), ir.Set(position, ir.Const(0))]
        has_more = ir.Op("<", [ir.Get(position), ir.Op("the length of a list", [whole.form()])])
        turn = [ir.Get(anchor), ir.If(has_more, ir.Seq([]), ir.Break(end, ir.Const(None)))]
        parts[loop.target] = item = self._item(whole, ir.Get(position), turn)
        turn += [
            ir.Set(position, ir.Op("+", [ir.Get(position), ir.Const(1)])),
            ir.Set(loop.target, item.form()),
            self.rewritten(loop.body, parts),
        ]
        return ir.Seq([*steps, ir.Labelled(end, ir.Loop(loop.label, None, None, ir.Seq(turn)))])


def _is_item(node: ir.Expr) -> bool:
    """Whether it is `xs[i]` or `xs[i][j]`, with indexes that call nothing and assign nothing."""
    if not isinstance(node, ir.Op) or node.name != "indexing":
        return False
    owner, index = node.arguments
    is_plain = all(isinstance(x, ir.Get | ir.Const | ir.Op | ir.Display) for x in ir.walk(index))
    return is_plain and _is_place(owner)


def _is_place(node: ir.Expr) -> bool:
    return isinstance(node, ir.Get) or _is_item(node)

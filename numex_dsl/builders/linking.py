"""Closes a tree: binds each `lam` function that it uses, once, then chooses the names."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from numex_dsl.builders.merging import duplicates, renamed
from numex_dsl.builders.naming import with_final_names
from numex_dsl.builders.terms import Name
from numex_dsl.core.graphs import components
from numex_dsl.core.nodes import Lam, Letrec, Var, With
from numex_dsl.core.notes import Defines, Notes, in_place_of, with_notes
from numex_dsl.core.remarks import native_mark
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node, code_nodes, rewrite_code


def link(root: Node, *, allow_open: bool = False) -> Node:
    """`allow_open` is for showing a part of a function that is still being built."""
    linker = _Linker(root)
    if linker.root.is_final:
        return root
    homes = {
        name: home for home, names in linker.homed.items() if home is not None for name in names
    }
    return with_final_names(linker.linked(), allow_open, homes)


class _Unit:
    """A tree, with the names that it mentions and those that it binds."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.mentions: dict[Name, Span | None] = {}
        self.binds: set[Name] = set()
        for part in code_nodes(node):
            if isinstance(part, Var) and isinstance(part.s, Name):
                self.mentions.setdefault(part.s, part.span)
            elif isinstance(part, With | Lam | Letrec):
                self.binds.update(name for name in part.operands() if isinstance(name, Name))
        self.is_final = not (self.mentions or self.binds)
        self.functions = [name for name in self.mentions if name.definition]


class _Linker:
    """A function is bound at the top, or else just inside the last binder that it captures."""

    def __init__(self, root: Node) -> None:
        self.root = _Unit(root)
        self.units: dict[Name, _Unit] = {}
        reached = [self.root]
        for user in reached:
            for name in user.functions:
                if name not in self.units and name.definition:
                    self.units[name] = _Unit(_placed(name, name.definition(), user.mentions[name]))
                    reached.append(self.units[name])
        if merged := duplicates({name: unit.node for name, unit in self.units.items()}):
            self.root = _Unit(renamed(root, merged))
            self.units = {
                name: _Unit(renamed(unit.node, merged))
                for name, unit in self.units.items()
                if name not in merged
            }
        self.homed: dict[Name | None, set[Name]] = defaultdict(set)
        bound = self.root.binds.union(*(unit.binds for unit in self.units.values()))
        for name, captured in self._captures().items():
            # A captured variable that nothing binds has escaped, which `naming` reports.
            self.homed[max(captured & bound, key=lambda name: name.serial, default=None)].add(name)
        self.has_inner_functions = any(home is not None for home in self.homed)

    def _captures(self) -> dict[Name, set[Name]]:
        """The variables that each function uses from outside, itself or through others."""
        captures = {
            name: {used for used in unit.mentions if not used.definition} - unit.binds
            for name, unit in self.units.items()
        }
        changed = any(captures.values())
        while changed:
            changed = False
            for name, unit in self.units.items():
                for callee in unit.functions:
                    if new := captures[callee] - unit.binds - captures[name]:
                        captures[name] |= new
                        changed = True
        return captures

    def linked(self) -> Node:
        return self._bind(self.homed[None], self._expanded(self.root))

    def _expanded(self, unit: _Unit) -> _Unit:
        """The unit with the functions that belong under its own binders put there."""
        if not self.has_inner_functions or unit.binds.isdisjoint(self.homed):
            return unit
        return _Unit(rewrite_code(unit.node, self._bind_under))

    def _bind_under(self, node: Node, parts: list[Any]) -> Node:
        binders = [] if isinstance(node, Var) else [p for p in parts if isinstance(p, Name)]
        functions = {name for binder in binders for name in self.homed.get(binder, ())}
        for position, part in enumerate(parts if functions else ()):
            if isinstance(part, Node) and (isinstance(node, Letrec) or position == len(parts) - 1):
                parts[position] = self._bind(functions, _Unit(part))
        return node.rebuilt(parts)

    def _bind(self, candidates: set[Name], body: _Unit) -> Node:
        """Wrap the body in those of the candidates that it needs, each after its callees."""
        units: dict[Name, _Unit] = {}

        def callees(name: Name) -> list[Name]:
            units[name] = self._expanded(self.units[name])
            return [callee for callee in units[name].functions if callee in candidates]

        result = body.node
        for group in reversed(components([f for f in body.functions if f in candidates], callees)):
            group.sort(key=lambda member: (_line(units[member].node), member.serial))
            name, function = group[0], units[group[0]].node
            if len(group) > 1:
                bindings = tuple((member, units[member].node) for member in group)
                result = Letrec(bindings, result, span=function.span)
                continue
            if name in units[name].mentions:
                function = function.rebuilt((name, *function.operands()[1:]))
            is_whole = isinstance(result, Var) and result.s is name
            if is_whole:
                result = in_place_of(result, function)
            else:
                result = With(name, function, result, span=function.span)
        return result


def _line(function: Node) -> int:
    return function.span.line if function.span else 0


def _placed(name: Name, function: Node, use: Span | None) -> Node:
    """A library function has no spans: it takes that of its first use."""
    mark = native_mark(function)
    if function.span and not mark or not use:
        return function
    if not isinstance(use.remark, str):  # It is about the user's form, and not about these.
        use = use._replace(remark="")

    notes = Notes(defines=Defines(name.text, is_library=True))

    def place(node: Node, parts: list[Any]) -> Node:
        if isinstance(node, Lam):
            span = use._replace(remark=mark) if mark and node is function else use
            return with_notes(Lam(*parts, span=span, annotation=node.annotation), notes)
        return node.from_operands(parts, use)

    return rewrite_code(function, place)

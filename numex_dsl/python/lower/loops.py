"""A loop is a function that calls itself with the variables that the loop changes."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from numex_dsl.builders import assembly, encodings
from numex_dsl.builders.agreement import present
from numex_dsl.builders.assembly import (
    applied,
    constant,
    curried,
    first,
    form,
    library,
    number_in,
    ordered,
    second,
)
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.ordering import key_order
from numex_dsl.builders.places import at, here
from numex_dsl.builders.raising import fail
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.unwinding import unwind
from numex_dsl.python import ir
from numex_dsl.python.lower.paths import Carried, Ended
from numex_dsl.python.lower.values import Values
from numex_dsl.types.vocabulary import BOOL, INT, UNKNOWN, DictType, ListType, Type


class Cursor(NamedTuple):
    """How a loop gets its items. Each function takes the position that the loop has reached."""

    text: str
    start: Term
    is_finished: Callable[[Term], Term]
    item: Callable[[Term], Term]
    following: Callable[[Term], Term]


class _Running(NamedTuple):
    name: Name
    following: list[Term]  # The cursor's next position, if there is a cursor.
    carried: list[Carried]


def _plus(a: Term, b: Term) -> Term:
    return form(nodes.Plus, INT, a, b)


class Loops(Values):
    pinned: set[Name]  # Names that `tidy` must leave as they are.

    def __init__(self, instance: ir.Instance, handed_back: list[ir.Variable]) -> None:
        super().__init__(instance, handed_back)
        self.running: dict[ir.Label, _Running] = {}
        self.collected: dict[ir.Variable, Type] = {}

    def _Loop(self, node: ir.Loop) -> None:
        with at(node.source.span if node.source else node.span):
            cursor = node.source and self._cursor(node.source, node.is_live)
        before, name = self.path, Name("loop")
        needed = [v for v in (*before.variables, *node.label.types) if v in node.changes]
        carried = [
            self.carrying(each, node.label, [before.variables.get(each)])
            for each in dict.fromkeys(needed)
            if each in node.label.types or each in self.always_carried
        ]
        starts = self.passed(carried, before)
        if any(x.type != getattr(before.variables.get(x.variable), "type", None) for x in carried):
            self.pinned.add(name)
        self.path = head = before.detached()
        body, parameters = head.block, self.receive(carried, head)
        finished, following = None, []
        if cursor and node.target:
            parameters.insert(0, Name(cursor.text))
            position = variable(parameters[0], cursor.start.type)
            starts.insert(0, cursor.start)
            following.append(cursor.following(position))
            finished, self.path = head.fork(cursor.is_finished(position), keeps_order=False)
            self.assign(node.target, cursor.item(position))
        self.running[node.label] = _Running(name, following, carried)
        before.block.end_with(
            lambda tree: applied(Term(curried(name, parameters, tree), UNKNOWN), starts).node, body
        )
        with suppress(Ended):
            self.run(node.body)
            self._Continue(ir.Continue(node.label))
        if finished is None:
            raise Ended
        self.path = finished

    def _Continue(self, node: ir.Continue) -> None:
        loop = self.running[node.label]
        self.jumps.append(node.label)
        arguments = loop.following + self.passed(loop.carried, self.path)
        raise self.end(applied(variable(loop.name, UNKNOWN), arguments))

    def _cursor(self, source: ir.Expr, is_live: bool) -> Cursor:
        kind = present(source.type)
        assert isinstance(kind, ListType)
        if isinstance(source, ir.Primitive) and source.row.key is range:
            bounds = zip(self.operands(source.arguments), source.row.parameters, strict=True)
            given = {name: self.atom(self.fitted(x, INT), name) for x, name in bounds if x}
            return self._range(
                given.get("start", constant(0)), given["stop"], given.get("step", constant(1))
            )
        if is_live and isinstance(source, ir.Primitive):
            return self._changing_dict(source, kind.element)
        if is_live or kind.is_indexed:
            indexed = ListType(kind.element, kind.cls, is_indexed=True)
            fixed = None if is_live else self.atom(self.fitted(self.term(source), kind), "items")

            def items() -> Term:
                return fixed or self.fitted(self.term(source), indexed)

            return Cursor(
                "position",
                constant(0),
                lambda i: ordered(">=", i, first(items(), INT)),
                lambda i: Term(library("item_at", items(), i).node, kind.element),
                lambda i: _plus(i, constant(1)),
            )
        text = "items"
        if isinstance(source, ir.Get) and not source.variable.is_temporary:
            text = source.variable.name
        chain = self.fitted(self.term(source), kind)
        return Cursor(text, chain, assembly.is_munit, lambda xs: first(xs, kind.element), second)

    def _range(self, start: Term, stop: Term, step: Term) -> Cursor:
        stride = number_in(step)
        if not stride:
            is_zero = fail(ValueError, "range() arg 3 must not be zero", kind="empty")
            step = self.atom(assembly.either(assembly.is_nonzero(step), step, is_zero), "step")

        def is_finished(i: Term) -> Term:
            if stride:
                return ordered(">=" if stride > 0 else "<=", i, stop)
            return ordered(
                "<=", form(nodes.Mult, INT, form(nodes.Minus, INT, stop, i), step), constant(0)
            )

        return Cursor("i", start, is_finished, lambda i: i, lambda i: _plus(i, step))

    def _changing_dict(self, source: ir.Primitive, item_type: Type) -> Cursor:
        """The keys are fixed, as Python demands, but each value is read when its turn comes."""
        (owner,) = filter(None, source.arguments)
        kind = present(owner.type)
        assert isinstance(kind, DictType)

        def table() -> Term:
            return self.fitted(self.term(owner), kind)

        def stamp() -> Term:  # It grows with each key that is added or removed.
            twice = form(nodes.Mult, INT, constant(2), library("insertions", table()))
            return form(nodes.Minus, INT, twice, first(table()))

        def is_finished(keys: Term) -> Term:
            changed = fail(RuntimeError, "dictionary changed size during iteration")
            return assembly.either(
                form(nodes.IsEq, BOOL, at_start, stamp()), assembly.is_munit(keys), changed
            )

        def item(keys: Term) -> Term:
            key = first(keys, kind.key)
            value = first(library("look_up", key_order(kind.key), table(), key), kind.value)
            if source.row.key == ".items":
                return convert(encodings.make_tuple([key, value]), item_type)
            return value if source.row.key == ".values" else key

        at_start = self.atom(stamp(), "stamp")
        return Cursor("keys", library("keys", table()), is_finished, item, second)

    def _Collect(self, node: ir.Collect) -> Term:
        kind = present(node.type)
        assert isinstance(kind, ListType)
        chain = ListType(kind.element, kind.cls)
        self.collected[node.variable] = kind.element
        if node.has_effects:  # The items so far are one more variable, newest first.
            self.path.variables[node.variable] = Term(constant(None).node, chain)
            self.always_carried.add(node.variable)
            self.run(ir.Labelled(self._label_after(node), node.body))
            self.always_carried.remove(node.variable)
            return convert(Term(library("reverse", self.value_of(node.variable)).node, chain), kind)
        before, jumps = self.path, len(self.jumps)
        self.path = entry = before.detached()
        block = entry.block
        with suppress(Ended):
            self.run(node.body)
            self.path.block.give(constant(None))
        self.path, self.jumps[jumps:] = before, []
        return convert(Term(unwind(block.tree()), chain), kind)

    def _label_after(self, node: ir.Collect) -> ir.Label:
        """What is read after a loop over something is also live at its start."""
        return ir.Label(types=next(x.label.types for x in ir.walk(node) if isinstance(x, ir.Loop)))

    def _Emit(self, node: ir.Emit) -> None:
        item = self.fitted(self.term(node.value), self.collected[node.variable])
        if node.variable in self.always_carried:
            so_far = self.value_of(node.variable)
            self.assign(node.variable, assembly.pair(item, so_far, so_far.type))
            return
        span = here()
        self.path.block.wrappers.append(lambda rest: nodes.APair(item.node, rest, span=span))
        # What follows gives the rest of the list, so paths cannot join by value.
        self.jumps.append(node)

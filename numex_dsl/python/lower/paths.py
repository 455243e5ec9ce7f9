"""Variables, branches and jumps. The code after an `if` or a loop is in the tree once."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from numex_dsl.builders import assembly
from numex_dsl.builders.agreement import present
from numex_dsl.builders.assembly import applied, constant, curried, first, second
from numex_dsl.builders.conversion import convert, narrow
from numex_dsl.builders.encodings import make_list
from numex_dsl.builders.places import at, here
from numex_dsl.builders.raising import fail, unless_munit
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.notes import LineStarts
from numex_dsl.core.unwinding import unwind
from numex_dsl.python import ir
from numex_dsl.python.lower import noting
from numex_dsl.python.lower.blocks import Block, Path, Slot, Unsure
from numex_dsl.types.vocabulary import BOOL, UNIT, UNKNOWN, OptionalType, Type


class Ended(Exception):
    """The path has been given its ending, and does not go on."""


class End(NamedTuple):
    path: Path
    value: Term


class Carried(NamedTuple):
    """A variable that is passed to the place where paths meet."""

    variable: ir.Variable
    type: Type
    is_unsure: bool


class Paths(ir.Visitor):
    def __init__(self, instance: ir.Instance, handed_back: Sequence[ir.Variable]) -> None:
        self.instance, self.handed_back = instance, handed_back
        self.path = Path(Block(), {})
        self.always_carried = {*handed_back}  # These are needed, though nothing reads them.
        # Each jump so far that leaves the branch that it is in, as the label that it goes to.
        self.jumps: list[object] = []
        self.ends: dict[ir.Label, list[End]] = {}

    def term(self, node: ir.Expr) -> Term:
        with at(node.span):
            term: Term = self._method(node)(node) or constant(None)
            return noting.computed(node, term)

    def run(self, node: ir.Expr) -> None:
        """A value that is not used may still fail."""
        term = self.term(node)
        if not term.is_atom:
            with at(node.span):
                self.path.block.bind(Name("_"), term)

    def atom(self, term: Term, text: str) -> Term:
        return term if term.is_atom else self.path.block.bind(Name(text), term)

    def fitted(self, term: Term, kind: Type, path: Path | None = None) -> Term:
        return (convert if (path or self.path).is_present(term) else narrow)(term, kind)

    def name_for(self, target: ir.Variable) -> Name:
        return Name(target.name, None if target.is_temporary else self.instance.function.name)

    def assign(self, target: ir.Variable, term: Term) -> None:
        name = term.node.s if isinstance(term.node, nodes.Var) else None
        if not isinstance(name, Name) and not (term.is_atom and target.is_temporary):
            term = self.path.block.bind(self.name_for(target), term)
        elif isinstance(name, Name) and not (name.owner or name.definition or target.is_temporary):
            name.text, name.owner = target.name, self.instance.function.name
        self.path.variables[target] = term

    def value_of(self, source: ir.Variable, path: Path | None = None) -> Term:
        slot = (path or self.path).variables.get(source)
        if isinstance(slot, Term):
            return variable(slot.node.s, slot.type) if isinstance(slot.node, nodes.Var) else slot
        unassigned = fail(UnboundLocalError, f"{source.name} has no value on this path")
        if slot is None:
            return unassigned
        return unless_munit(slot.box, unassigned, lambda box: first(box, slot.box.type))

    def _Const(self, node: ir.Const) -> Term:
        return constant(node.value)

    def _Get(self, node: ir.Get) -> Term:
        term = self.value_of(node.variable)
        is_sure = term.type != UNIT and not isinstance(term.type, OptionalType)
        return self.fitted(term, present(node.type) if is_sure else node.type)

    def _Pin(self, node: ir.Pin) -> Term:
        return self.term(node.value)

    def _Set(self, node: ir.Set) -> None:
        self.assign(node.variable, self.term(node.value))
        if self.is_shown(node.variable):
            atom = self.value_of(node.variable)
            self.path.block.note(noting.assignment(node, atom, self.instance))

    def is_shown(self, variable: ir.Variable) -> bool:
        return variable.owner.is_written and not variable.is_temporary

    def _Line(self, node: ir.Line) -> None:
        if node.span:
            self.path.block.note(LineStarts(node.span, node.summary))

    def _Seq(self, node: ir.Seq) -> Term:
        for item in node.items[:-1]:
            self.run(item)
        return self.term(node.items[-1])

    def end(self, term: Term) -> Ended:
        self.path.block.give(term)
        return Ended()

    def _Unreachable(self, _node: ir.Unreachable) -> Term:
        raise self.end(assembly.failure("no case of this match fits"))

    def _arm(self, node: ir.Expr, kind: Type | None, ends: list[End]) -> None:
        """`kind` is None if the value is not used."""
        with suppress(Ended):
            if kind is None:
                self.run(node)
            value = self.fitted(self.term(node), kind) if kind else constant(None)
            ends.append(End(self.path, value))

    def _If(self, node: ir.If) -> Term | None:
        if isinstance(node.otherwise, ir.Unreachable) and not _tests_classes(node.test):
            self.path.block.note(*node.decisions[:1])
            return self.term(node.then)  # The last case of a `match` that covers every value.
        test = self.fitted(self.term(node.test), BOOL)
        before, jumps, ends = self.path, len(self.jumps), list[End]()
        entry, kind = before.detached(), node.type if node.gives_value else None
        arms = entry.fork(test, keeps_order=self.instance.function.role != "library")
        for path, decision in zip(arms, node.decisions, strict=False):
            if decision.span:
                path.block.note(decision)
        for self.path, arm in zip(arms, (node.then, node.otherwise), strict=True):
            self._arm(arm, kind, ends)
        if len(ends) == 1:
            return self._go_on(before, entry.block, ends[0])
        if kind == BOOL and (logic := self._as_logic(test, before, arms, ends, jumps, node)):
            self.path = before
            return logic
        return self.join(before, entry.block, ends, node.after, kind, len(self.jumps) > jumps)

    def _as_logic(
        self,
        test: Term,
        before: Path,
        arms: tuple[Path, Path],
        ends: list[End],
        jumps: int,
        node: ir.If,
    ) -> Term | None:
        """`andalso` or `orelse`, if one arm only repeats the outcome of the test."""
        if len(ends) != 2 or len(self.jumps) > jumps or self.carried(before, ends, node.after):
            return None
        for plain, outcome, join in ((1, False, assembly.all_of), (0, True, assembly.any_of)):
            value = ends[plain].value.node
            is_test = isinstance(value, nodes.Var) and value.s is getattr(test.node, "s", None)
            is_bare = ends[plain].path is arms[plain] and not arms[plain].block.has_steps()
            if is_bare and (is_test or isinstance(value, nodes.Bool) and value.b is outcome):
                other = ends[1 - plain]
                other.path.block.give(other.value)
                return join([test, Term(unwind(arms[1 - plain].block.tree()), BOOL)])
        return None

    def _Labelled(self, node: ir.Labelled) -> Term | None:
        before, jumps = self.path, len(self.jumps)
        self.path = entry = before.detached()
        region, kind = entry.block, node.type if node.gives_value else None
        ends = self.ends[node.label] = []
        self._arm(node.body, kind, ends)
        ends = [
            End(path, self.fitted(value, kind, path) if kind else value) for path, value in ends
        ]
        loops = (x.label for x in ir.walk(node.body) if isinstance(x, ir.Loop))
        inner = {node.label, *loops} if self.jumps[jumps:] else set()
        self.jumps[jumps:] = [jump for jump in self.jumps[jumps:] if jump not in inner]
        return self.join(before, region, ends, node.label, kind, len(self.jumps) > jumps)

    def _Break(self, node: ir.Break) -> Term:
        value = self.term(node.value)
        self.ends[node.label].append(End(self.path, value))
        self.jumps.append(node.label)
        raise Ended

    def _go_on(self, before: Path, region: Block, end: End) -> Term:
        before.block.end_with(lambda tree: tree, region)
        self.path = end.path
        return end.value

    def carried(self, before: Path, ends: Sequence[End], label: ir.Label) -> list[Carried]:
        found = []
        for each in dict.fromkeys(
            v for path in (before, *(x.path for x in ends)) for v in path.variables
        ):
            slots = [end.path.variables.get(each) for end in ends]
            is_kept = each in self.always_carried or (label.keeps_all and each in before.variables)
            is_needed = is_kept or each in label.types
            if is_needed and any(slot is not before.variables.get(each) for slot in slots):
                found.append(self.carrying(each, label, slots))
        return found

    def carrying(self, each: ir.Variable, label: ir.Label, slots: Sequence[Slot | None]) -> Carried:
        terms = [slot.box if isinstance(slot, Unsure) else slot for slot in slots if slot]
        kind = label.types.get(each) or self.instance.inputs.get(each) or terms[0].type
        return Carried(each, kind, not all(isinstance(slot, Term) for slot in slots))

    def passed(self, carried: Sequence[Carried], path: Path) -> list[Term]:
        terms = []
        for each, kind, is_unsure in carried:
            slot = path.variables.get(each)
            if is_unsure and not isinstance(slot, Term):
                terms.append(slot.box if slot else constant(None))
            else:
                term = self.fitted(self.value_of(each, path), kind, path)
                terms.append(make_list([term], UNKNOWN) if is_unsure else term)
        return terms

    def receive(self, carried: Sequence[Carried], path: Path) -> list[Name]:
        names = [self.name_for(each.variable) for each in carried]
        for name, (each, kind, is_unsure) in zip(names, carried, strict=True):
            path.variables[each] = (
                Unsure(variable(name, kind)) if is_unsure else variable(name, kind)
            )
        return names

    def join(
        self,
        before: Path,
        region: Block,
        ends: list[End],
        label: ir.Label,
        kind: Type | None,
        has_jumps: bool,
    ) -> Term | None:
        """Runs `region` after `before`, and goes on from its open ends.

        `has_jumps` says whether the region is also left by `return`, `break` or `continue`.
        """
        if not ends:
            before.block.end_with(lambda tree: tree, region)
            raise Ended
        if len(ends) == 1 and has_jumps:
            return self._go_on(before, region, ends[0])
        carried = self.carried(before, ends, label)
        outputs = [[end.value] * bool(kind) + self.passed(carried, end.path) for end in ends]
        result = [Name("result")] if kind else []
        if has_jumps:  # What follows becomes a function, which each open end calls.
            self.path, rest = before.detached(), Name("rest")
            names = result + self.receive(carried, self.path)
            for end, values in zip(ends, outputs, strict=True):
                end.path.block.give(applied(variable(rest, UNKNOWN), values))
            before.block.end_with(
                lambda inside, later: nodes.With(
                    rest, curried(None, names, later), inside, span=here()
                ),
                region,
                self.path.block,
            )
            return variable(result[0], kind) if kind else None
        # The region is an expression whose value is the variables that it changed.
        for end, values in zip(ends, outputs, strict=True):
            end.path.block.give(packed(values))
        self.path, whole = before, Term(unwind(region.tree()), kind or UNIT)
        if not carried:
            return whole
        self.unpack(whole, result + self.receive(carried, before))
        return variable(result[0], kind) if kind else None

    def unpack(self, whole: Term, names: Sequence[Name]) -> None:
        for name in names[:-1]:
            whole = self.path.block.bind(Name("changed"), whole)
            self.path.block.bind(name, first(whole))
            whole = second(whole)
        self.path.block.bind(names[-1], whole)


def packed(values: Sequence[Term]) -> Term:
    *others, result = values or [constant(None)]
    for value in reversed(others):
        result = assembly.pair(value, result)
    return result


def _tests_classes(test: ir.Expr) -> bool:
    """The tree must keep such a test, so that `check` sees that the record is there."""
    return any(isinstance(x, ir.IsInstance | ir.IsNone | ir.Set) for x in ir.walk(test))

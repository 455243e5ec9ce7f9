"""Variables, branches, loops and jumps. A variable may have another type after each assignment."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from numex_dsl.builders.lifting import wrong_type
from numex_dsl.builders.places import at, here, mismatch
from numex_dsl.core.errors import error
from numex_dsl.core.remarks import warn_once
from numex_dsl.python import ir
from numex_dsl.python.infer.graphs import Graph, head
from numex_dsl.python.infer.narrowing import path_of, shown_by
from numex_dsl.python.infer.operations import accepts
from numex_dsl.python.infer.solver import Binding, Variables
from numex_dsl.python.infer.structures import Structures
from numex_dsl.python.read.liveness import assigned_in
from numex_dsl.python.rows import rows_of
from numex_dsl.types.vocabulary import SOME_TUPLE, UNKNOWN, Type, members_of

_BECOMES_A_NUMBER = (
    "This boolean is mixed with numbers, and NUMEX needs one type, so it becomes 1 or 0. A result "
    "may hold 1 where Python's holds True. Write int(...) here, or use booleans everywhere."
)


class Flow(Structures):
    def __init__(self, lessons: set[Hashable]) -> None:
        super().__init__(lessons)
        self.last_checks: list[Callable[[], object]] = []  # For when all shapes are known.

    @property
    def variables(self) -> Variables:
        assert self.frame.variables is not None
        return self.frame.variables

    def within(self, variables: Variables, work: Callable[[], ir.Expr]) -> ir.Expr:
        outer, self.frame.variables = self.frame.variables, dict(variables)
        try:
            return work()
        finally:
            self.frame.variables = outer

    def jump(self, node: ir.Expr) -> ir.Expr:
        self.frame.variables, node.type = None, self.fresh()
        return node

    def infer(self, node: ir.Expr) -> ir.Expr:
        """A boolean becomes a number if an earlier attempt found the two mixed."""
        typed = super().infer(node)
        if typed.type is None or head(typed.type) is not bool or not node.span:
            return typed
        place: Any = ("boolean", node.span, type(node))
        if place not in self.lessons:
            self.booleans.append((typed.type.shape, place))
            return typed
        self.last_checks.append(partial(warn_once, _BECOMES_A_NUMBER, node.span))
        with at(node.span):
            return self.operation(int, [typed])

    def _Const(self, node: ir.Const) -> ir.Expr:
        return self.constant(node.value)

    def _Line(self, node: ir.Line) -> ir.Expr:
        return ir.Line(node.summary, type=self.none())

    def _Static(self, node: ir.Static) -> ir.Expr:
        return node

    def _Pin(self, node: ir.Pin) -> ir.Expr:
        value = self.value(node.value)
        return ir.Pin(value, node.root, node.depth, type=value.type)

    def _Refused(self, node: ir.Refused) -> ir.Expr:
        raise node.error

    def _Op(self, node: ir.Op) -> ir.Expr:
        arguments = [self.infer(each) for each in node.arguments]
        if node.name in ("truth", "not") and isinstance(arguments[0], ir.Const):
            return self.constant(bool(arguments[0].value) == (node.name == "truth"))
        keywords = {name: self.infer(value) for name, value in node.keywords.items()}
        return self.operation(node.name, arguments, keywords)

    def binding(self, variable: ir.Variable) -> Binding:
        if variable not in self.variables:
            hint = "assign it above the line that reads it"
            raise error("unbound", f"{variable.name} has no value here", here(), hint=hint)
        return self.variables[variable]

    def _Get(self, node: ir.Get) -> ir.Expr:
        found = self.binding(node.variable)
        if isinstance(found.constant, ir.Static):
            value = found.constant.value
            if value is None or type(value) in (int, bool):
                return self.constant(value)
            return dataclasses.replace(found.constant, span=node.span)
        return ir.Get(node.variable, type=found.type)

    def constant_of(self, node: ir.Expr) -> ir.Const | ir.Static | None:
        """The value of a typed form, if it is the same each time."""
        if isinstance(node, ir.Get) and node.variable in (self.frame.variables or {}):
            return self.variables[node.variable].constant
        return node if isinstance(node, ir.Const | ir.Static) else None

    def declared_of(self, node: ir.Expr) -> Type:
        """The records that an annotation allows for a typed form, or else UNKNOWN."""
        kind: Type = UNKNOWN
        if isinstance(node, ir.Get) and node.variable in self.variables:
            kind = self.variables[node.variable].declared
        elif isinstance(node, ir.Invoke):
            kind = node.instance.function.declared.result
        elif isinstance(node, ir.Field) and head(node.type) == "record":
            kind = self.shown(node.type)
        return kind if members_of(kind) else UNKNOWN

    def is_python_object(self, node: ir.Expr) -> bool:
        """Whether it can only be used while the tree is built, as a string or a module can."""
        raise NotImplementedError

    def _Set(self, node: ir.Set) -> ir.Expr:
        value = self.infer(node.value)
        if self.frame.variables is None:
            return value
        if isinstance(value, ir.Static) and self.is_python_object(value):
            self.variables[node.variable] = Binding(None, value)
            return self.constant(None)
        value = self.lifted(value)
        graph = value.type
        if node.declared != UNKNOWN and node.declared is not SOME_TUPLE:
            with at(value.span):
                self.declare(graph, node.declared, node.variable.name)
        variable, fields = path_of(node.value) or (None, ())
        known = self.variables[variable].known if variable in self.variables and not fields else {}
        self.variables[node.variable] = Binding(
            graph, self.constant_of(value), known, self.declared_of(value)
        )
        return ir.Set(node.variable, value, type=self.none())

    def _Update(self, node: ir.Update) -> ir.Expr:
        """A list or a set is changed in place. Anything else is computed anew, and stored."""
        target, value = self.value(node.target), self.value(node.value)
        variable = node.target.variable if isinstance(node.target, ir.Get) else None
        place = [*map(self.value, node.target.arguments)] if isinstance(node.target, ir.Op) else []
        graph = self.fresh()

        def attempt(guess: bool) -> ir.Expr | None:
            rows = rows_of(node.name + "=")
            fit = [accepts(next(iter(row.parameters.values())), target.type) for row in rows]
            if True in fit or None in fit and guess and head(value.type) in ("list", "set", "dict"):
                changed = self.try_row(node.name + "=", [target, value], guess)
                if changed:
                    self.merged([target.type], "the values", graph)
                return changed
            if None in fit and not guess:
                return None
            if (result := self.try_operation(node.name, [target, value], guess)) is None:
                return None
            self.merged([result.type], "the values of this variable", graph)
            if variable:
                return ir.Set(variable, result, type=self.none())
            return self.operation("assigning", [result, *place])

        typed = self.later(attempt, graph=self.none())
        if variable:
            self.variables[variable] = Binding(graph)
        return typed

    def _Seq(self, node: ir.Seq) -> ir.Expr:
        items: list[ir.Expr] = []
        for item in node.items:
            if self.frame.variables is not None:
                items.append(self.infer(item))
        if not items or len(items) == 1:
            return items[0] if items else self.constant(None)
        steps = [item for item in items[:-1] if not isinstance(item, ir.Static | ir.Const)]
        if isinstance(items[-1], ir.Static) and steps:
            is_object = self.is_python_object(items[-1])
            return self.sequence(
                *steps, self.constant(None) if is_object else self.lifted(items[-1])
            )
        return self.sequence(*steps, items[-1])

    def statement(self, node: ir.Expr) -> ir.Expr:
        typed = self.infer(node)
        return self.constant(None) if isinstance(typed, ir.Static) else typed

    def _If(self, node: ir.If) -> ir.Expr:
        test = self.value(node.test)
        if isinstance(test, ir.Const):
            self._learn(node.test, bool(test.value))
            return self.infer(node.then if test.value else node.otherwise)
        before, ends, arms = self.variables, [], []
        doubts, self.frame.has_branched = [], True
        for outcome, arm in ((True, node.then), (False, node.otherwise)):
            self.frame.variables, doubt = dict(before), self.frame.doubt
            self._learn(node.test, outcome)
            arms.append(self.value(arm) if node.gives_value else self.statement(arm))
            if self.frame.variables is not None:
                ends.append((self.frame.variables, arms[-1]))
                doubts.append(self.frame.doubt)
            self.frame.doubt = doubt
        self.frame.doubt = doubts[0] if len(doubts) == 1 else self.frame.doubt
        after = ir.Label()
        graph = self._join(ends, node.after.live, after, node.gives_value)
        return ir.If(test, arms[0], arms[1], node.gives_value, after, node.decisions, type=graph)

    def _learn(self, test: ir.Expr, outcome: bool) -> None:
        for (variable, fields), classes in shown_by(test, outcome):
            found = self.variables.get(variable)
            if found and found.type:
                graph = found.type if fields else self.typed(found.type.shape)
                known = found.known | {fields: classes or found.known.get(fields, ())}
                self.variables[variable] = found._replace(type=graph, known=known)

    def known_of(self, node: ir.Expr) -> tuple[type, ...] | None:
        """None if no test has shown that it is there. Otherwise its classes, if they are known."""
        variable, fields = path_of(node) or (None, ())
        return self.variables[variable].known.get(fields) if variable in self.variables else None

    def _join(
        self,
        ends: list[tuple[Variables, ir.Expr]],
        live: set[ir.Variable],
        label: ir.Label,
        gives_value: bool,
    ) -> Graph:
        self.frame.variables = {} if ends else None
        for variable in dict.fromkeys(v for variables, _ in ends for v in variables if v in live):
            found = [variables[variable] for variables, _ in ends if variable in variables]
            self.variables[variable] = self._joined(variable, found)
            if self.variables[variable].type:
                label.types[variable] = self.variables[variable].type
        values = [value.type for _, value in ends]
        return self.merged(values, "the branches") if gives_value else self.none()

    def _joined(self, variable: ir.Variable, found: list[Binding]) -> Binding:
        if all(other is found[0] for other in found):
            return found[0]
        common = self.fresh()
        for each in found:
            self.carry(variable, each, common)
        known = {k: v for k, v in found[0].known.items() if all(x.known.get(k) == v for x in found)}
        return Binding(common, None, known)

    def carry(self, variable: ir.Variable, binding: Binding, into: Graph) -> None:
        if binding.type is None:
            assert binding.constant is not None
            self.lifted(binding.constant)  # Most are refused here, each with its own remedy.
            raise mismatch(f"{variable.name} is a different Python object on each path")
        if self.flow(binding.type, into):
            raise mismatch(
                f"{variable.name} is {self.shown(into)} on one path "
                f"and {self.shown(binding.type)} on another",
                "give the two values different names",
            )

    def _Labelled(self, node: ir.Labelled) -> ir.Expr:
        label = self.frame.labels.setdefault(node.label, ir.Label())
        ends = self.frame.ends[node.label] = []
        body = self.value(node.body) if node.gives_value else self.statement(node.body)
        if self.frame.variables is not None:
            ends.append((self.variables, body))
        graph = self._join(ends, node.label.live, label, node.gives_value)
        return ir.Labelled(label, body, node.gives_value, type=graph)

    def _Break(self, node: ir.Break) -> ir.Expr:
        value = self.value(node.value)
        self.frame.ends[node.label].append((self.variables, value))
        return self.jump(ir.Break(self.frame.labels[node.label], value))

    def _Loop(self, node: ir.Loop) -> ir.Expr:
        item, label = self.fresh(), self.frame.labels.setdefault(node.label, ir.Label())
        source = node.source and self._source(self.value(node.source), item)
        assigned = assigned_in(node.body)
        start = {v: found for v, found in self.variables.items() if v not in assigned}
        for variable in sorted(assigned & node.label.live, key=lambda variable: variable.name):
            start[variable] = Binding(graph := self.fresh())
            if variable in self.variables:
                self.carry(variable, self.variables[variable], graph)
        label.types = {v: x.type for v, x in start.items() if x.type and v in node.label.live}
        self.frame.variables = start | ({node.target: Binding(item)} if node.target else {})
        self.frame.loops += 1
        body = self.statement(node.body)
        self.frame.loops -= 1
        if self.frame.variables is not None:
            self._next_turn(label)
        self.frame.variables, self.frame.doubt = dict(start) if source else None, None
        return ir.Loop(
            label, source, node.target, body, type=self.none() if source else self.fresh()
        )

    def _source(self, source: ir.Expr, item: Graph) -> ir.Expr:
        def attempt(guess: bool) -> ir.Expr | None:
            is_list = head(source.type) == "list"
            items = source if is_list else self.try_row("items", [source], guess)
            if items and head(items.type) is None:
                self.unify(items.type, self.list_of(item))
            if items and self.flow(items.type.shape.parts[0], item):
                raise wrong_type(
                    "this loop", self.shown(item), self.shown(items.type.shape.parts[0])
                )
            return items

        with at(source.span):
            return self.later(attempt)

    def _next_turn(self, label: ir.Label) -> None:
        for variable, graph in label.types.items():
            if variable in self.variables and self.variables[variable].type is not graph:
                self.carry(variable, self.variables[variable], graph)

    def _Continue(self, node: ir.Continue) -> ir.Expr:
        self._next_turn(self.frame.labels[node.label])
        return self.jump(ir.Continue(self.frame.labels[node.label]))

    def _Collect(self, node: ir.Collect) -> ir.Expr:
        element = self.frame.collected[node.variable] = self.fresh()
        body = self.statement(node.body)
        if self.frame.variables is None:
            raise mismatch("this comprehension never ends", "loop over a range")
        return ir.Collect(node.variable, body, node.cls, type=self.list_of(element, node.cls))

    def _Emit(self, node: ir.Emit) -> ir.Expr:
        value = self.value(node.value)
        self.merged([value.type], "the elements of a list", self.frame.collected[node.variable])
        return ir.Emit(node.variable, value, type=self.none())

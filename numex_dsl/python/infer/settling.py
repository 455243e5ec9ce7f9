"""Starts inference, and afterwards turns its graphs into plain types."""

from __future__ import annotations

from collections.abc import Hashable, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

from numex_dsl.builders.agreement import is_open
from numex_dsl.builders.modes import Division
from numex_dsl.builders.places import at, mismatch, unknown_type
from numex_dsl.core.errors import NumexError
from numex_dsl.core.graphs import components
from numex_dsl.core.remarks import warn_once
from numex_dsl.python import ir
from numex_dsl.python.definitions import Definition
from numex_dsl.python.infer.attributes import Attributes
from numex_dsl.python.infer.classes import instance_test
from numex_dsl.python.infer.endings import missing_case
from numex_dsl.python.infer.graphs import Graph, Restart, head
from numex_dsl.python.infer.skipping import warn_if_it_stops_early
from numex_dsl.python.infer.solver import NO_GUESSES, Binding, Frame, Later
from numex_dsl.types.graph import Kind
from numex_dsl.types.vocabulary import (
    BOOL,
    UNIT,
    UNKNOWN,
    DictType,
    EnumType,
    ListType,
    OptionalType,
    QueueType,
    SetType,
    Type,
    UnionType,
)


@dataclass
class Program:
    """Typed instances. The first is the one that was asked for."""

    instances: list[ir.Instance]
    definitions: list[Definition]  # Of every function that was read for it.
    has_guessed: bool  # Whether the meaning of some operation depends on a type that is not known.

    def __str__(self) -> str:
        return "\n".join(map(str, self.instances))


def infer(
    function: ir.Function,
    division: Division,
    arguments: Sequence[Type | ir.Static] | None,
    outermost: Definition | None = None,
    refused: Set[Hashable] = frozenset(),
    is_trial: bool = False,
) -> Program:
    """If the function is not called, or only on trial, unknown types are guessed from their use."""
    lessons: set[Hashable] = set()
    given = function.declared.parameters if arguments is None else arguments
    is_called = arguments is not None and not is_trial
    first_mismatch = None
    while True:  # Each new attempt has a new lesson, and a program has only so many.
        attempt = _Attempt(lessons)
        attempt.outermost, attempt.refused = outermost, refused
        try:
            return attempt.program(function, division, given, is_called)
        except Restart:
            continue
        except NumexError as failure:
            if failure.kind != "type":
                raise
            first_mismatch = first_mismatch or failure
            learnt = attempt.booleans_that_met_numbers() - lessons
            if not learnt and (not is_called or NO_GUESSES in lessons):
                raise first_mismatch from None
            lessons |= learnt or {NO_GUESSES}


class _Attempt(Attributes):
    def program(
        self,
        function: ir.Function,
        division: Division,
        arguments: Sequence[Type | ir.Static],
        is_called: bool,
    ) -> Program:
        top = ir.Instance(function, division, {}, self.fresh())
        self.frame = Frame(top, {}, {})
        given = {}
        for variable, kind in zip(function.parameters, arguments, strict=True):
            if isinstance(kind, ir.Static):
                given[variable] = Binding(None, kind)
                continue
            graph = self.imported(kind, self.frame.type_vars, variable)
            self.opaque += [graph] * (is_called and kind == UNKNOWN)
            given[variable] = Binding(graph, ir.Const(None) if kind == UNIT else None)
        top = self.instance(function, given, division, self.frame.type_vars)
        self.finish_jobs()
        for check in self.last_checks:
            check()
        self._choose_indexed_lists()
        settler = _Settler(self)
        settler.reached.append(top)
        for instance in settler.reached:
            settler.instance(instance)
        return Program(settler.reached, [*self.definitions.values()], self.has_guessed)

    def _choose_indexed_lists(self) -> None:
        """Walking to an index once is no slower than building the list. Doing so often is."""
        callees: dict[ir.Instance, list[ir.Instance]] = {}
        for caller, callee, _ in self.calls:
            callees.setdefault(caller, []).append(callee)
        groups = components(callees, lambda caller: callees.get(caller, ()))
        repeated = [callee for _, callee, is_in_loop in self.calls if is_in_loop]
        repeated += [g[0] for g in groups if len(g) > 1 or g[0] in callees.get(g[0], ())]
        reached = {x for group in components(repeated, lambda x: callees.get(x, ())) for x in group}
        for graph, instance, is_in_loop in self.indexings:
            if is_in_loop or instance in reached:
                self.index(graph)
        self.spread_nones()
        for graph in self.all_types:  # An indexed list is never munit, so munit can mean None.
            if graph.flag.kind is Kind.MAYBE and head(graph) == "list":
                self.index(graph)


class _Settler:
    """Also drops the branches that the final types rule out."""

    def __init__(self, solver: _Attempt) -> None:
        self.solver = solver
        self.reached: list[ir.Instance] = []
        self.current: ir.Instance
        self._labels: set[ir.Label] = set()
        self._types: dict[tuple[Graph, Graph], Type] = {}

    def type_of(self, graph: Graph) -> Type:
        key = graph.shape, graph.flag
        if key not in self._types:
            self._types[key] = self.solver.exported(graph)
        return self._types[key]

    def instance(self, instance: ir.Instance) -> None:
        self.current = instance
        with at(instance.function.span):
            instance.inputs = {v: self.type_of(graph) for v, graph in instance.inputs.items()}
            instance.result = self.type_of(instance.result)
        instance.body = self.form(instance.body)

    def form(self, node: ir.Expr) -> ir.Expr:
        if isinstance(node, Later):
            assert node.value is not None
            value = self.form(node.value)
            value.written = node.written or value.written
            return value
        with at(node.span):
            if isinstance(node, ir.If):
                test = self.form(node.test)
                if isinstance(test, ir.Const):
                    return self.form(node.then if test.value else node.otherwise)
                arms = self.form(node.then), self.form(node.otherwise)
                settled: Any = replace(node, test=test, then=arms[0], otherwise=arms[1])
            else:
                settled = node.with_children(self.form)
            settled.type = self.type_of(node.type)
            return self._finished(settled)

    def _finished(self, node: ir.Expr) -> ir.Expr:
        match node:
            case ir.If(after=label) | ir.Labelled(label) | ir.Loop(label) if (
                label not in self._labels
            ):
                self._labels.add(label)
                label.types = {v: self.type_of(graph) for v, graph in label.types.items()}
            case ir.Invoke(instance) | ir.Closure(instance) if instance not in self.reached:
                self.reached.append(instance)
            case ir.Primitive(row, [ir.Const(bool(value))]) if row.key in ("truth", "not"):
                return ir.Const(value == (row.key == "truth"), type=BOOL)
            case ir.Primitive():
                node.wanted = tuple(graph and self.type_of(graph) for graph in node.wanted)
                node.natural = self.type_of(node.natural)
                warn_if_it_stops_early(node)
            case ir.IsNone():
                return _none_test(node)
            case ir.IsInstance(value):
                if isinstance(answer := instance_test(value.type, node), bool):
                    return _answered(value, answer)
                if not isinstance(
                    value.type, OptionalType | UnionType
                ) or value.type == OptionalType(UNKNOWN):
                    raise unknown_type("isinstance()")
            case ir.NoMatch():
                return self._no_match(node)
        return node

    def _no_match(self, node: ir.NoMatch) -> ir.Expr:
        kind = node.subject.type
        missing = missing_case(node, kind)
        if missing is None:
            return ir.Unreachable(type=UNKNOWN)
        function = self.current.function
        declared = function.declared.result
        if (
            node.is_last
            and isinstance(kind, UnionType | EnumType)
            and not isinstance(declared, OptionalType)
        ):
            problem, remedy = f"this match has no case for {missing}", f"add `case {missing}:`"
            if not is_open(declared) and declared != UNIT:
                raise mismatch(problem, remedy)
            warn_once(f"{problem}, so {function.name} gives None for it; {remedy}", node.span)
        return ir.Const(None, type=UNIT)


def _answered(subject: ir.Expr, answer: bool) -> ir.Expr:
    result = ir.Const(answer, type=BOOL)
    return (
        result if isinstance(subject, ir.Get | ir.Const) else ir.Seq([subject, result], type=BOOL)
    )


def _none_test(node: ir.IsNone) -> ir.Expr:
    kind = node.value.type
    is_list = isinstance(kind, QueueType) or isinstance(kind, ListType) and kind.cls is list
    if is_list and node.is_munit_test:
        if node.span:
            warn_once(
                "NUMEX has one value, munit, for both None and the empty list, so this test is "
                "also true of an empty list. To test for that, write `not xs`. If the value may "
                "be None, annotate it with `| None`.",
                node.span,
            )
        return node
    is_collection = isinstance(kind, ListType | SetType | DictType | QueueType)
    return _answered(node.value, False) if is_collection else node

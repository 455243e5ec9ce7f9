"""Operations that wait for their types, and the place in the program that is being inferred."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numex_dsl.builders.lifting import lift, wrong_type
from numex_dsl.builders.places import at, here, mismatch
from numex_dsl.builders.raising import Text
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core.spans import Span
from numex_dsl.python import ir
from numex_dsl.python.arguments import has_repeats
from numex_dsl.python.infer.graphs import Graph, Graphs, TypeVars, classes_in, head
from numex_dsl.python.read.refusals import refused_float
from numex_dsl.types.vocabulary import UNKNOWN, OptionalType, Type

# Gives None if it must wait. If its argument is true, nothing more will be learnt, and it guesses.
Attempt = Callable[[bool], ir.Expr | None]

NO_GUESSES = "no guesses"  # A lesson. See `is_missing`.


@dataclass(eq=False, repr=False)
class Later(ir.Expr):
    """Stands for a form that is still waiting."""

    value: ir.Expr | None = None


Classes = tuple[type, ...]


class Binding(NamedTuple):
    """What is known of a variable at one point."""

    type: Graph | None  # None if it holds a Python object, which `constant` then is.
    constant: ir.Const | ir.Static | None = None
    # For the variable, (), and for chains of its fields: not None, and perhaps of these classes.
    known: dict[tuple[str, ...], Classes] = {}
    declared: Type = UNKNOWN  # Its graph gains the classes of each union that it goes into.


Variables = dict[ir.Variable, Binding]


@dataclass
class Frame:
    """The instance that is being inferred."""

    instance: ir.Instance
    variables: Variables | None  # None where no path reaches.
    type_vars: TypeVars
    loops: int = 0
    has_branched: bool = False
    ends: dict[ir.Label, list[tuple[Variables, ir.Expr]]] = field(default_factory=dict)
    labels: dict[ir.Label, ir.Label] = field(default_factory=dict)  # Each with its typed copy.
    collected: dict[ir.Variable, Graph] = field(default_factory=dict)
    doubt: Any = None  # The `match` that must have missed, for the path to be here.


class Job(NamedTuple):
    attempt: Attempt
    stand_in: Later
    span: Span | None
    frame: Frame
    loops: int
    urgency: int  # When all jobs wait, the lowest guesses first.


class Solver(Graphs, ir.Visitor):
    frame: Frame

    def __init__(self, lessons: set[Hashable]) -> None:
        super().__init__(lessons)
        self.jobs: list[Job] = []
        self.has_guessed = False
        self._is_progressing = False

    def infer(self, node: ir.Expr) -> ir.Expr:
        """The typed form, or a `Static` if it is a Python object and no value yet."""
        with at(node.span):
            typed: ir.Expr = self._method(node)(node)
            typed.written = node.written or typed.written
            return typed

    def value(self, node: ir.Expr) -> ir.Expr:
        return self.lifted(self.infer(node))

    def lifted(self, node: ir.Expr) -> ir.Expr:
        if not isinstance(node, ir.Static):
            return node
        with at(node.span):
            if isinstance(node.value, float):
                raise refused_float(node.value)
            if function := self.function_value(node):
                return function
            typed = self.outside(lift(node.value), name=node.name)
            typed.is_fresh = not has_repeats(node.value)
            return typed

    def function_value(self, node: ir.Static) -> ir.Expr | None:
        """The object as a NUMEX function, if it is a Python function."""
        raise NotImplementedError

    def outside(
        self, term: Term, holes: dict[Name, ir.Expr] | None = None, name: str = ""
    ) -> ir.Outside:
        graph = self.imported(term.type, {} if term.is_generic else self.frame.type_vars)
        if term.type in (UNKNOWN, OptionalType(UNKNOWN)):
            self.opaque.append(graph)
        return ir.Outside(term, holes or {}, name, type=graph)

    def constant(self, value: int | None) -> ir.Const:
        return ir.Const(value, type=self.none() if value is None else self.basic(type(value)))

    def sequence(self, *items: ir.Expr) -> ir.Expr:
        return ir.Seq([*items], type=items[-1].type) if len(items) > 1 else items[0]

    def kept(self, value: ir.Expr, steps: list[ir.Expr], name: str = "it") -> ir.Expr:
        """Something to use many times. If the value must run, a step is added that runs it once."""
        if isinstance(value, ir.Const | ir.Static | ir.Get):
            return value
        variable = ir.Variable(name, self.frame.instance.function, is_temporary=True)
        steps.append(ir.Set(variable, value, type=self.none()))
        return ir.Get(variable, type=value.type)

    def expect(self, given: Graph, wanted: Graph, user: str, *, passes_none: bool = True) -> None:
        are_records = head(given) == head(wanted) == "record"
        is_other_class = are_records and classes_in(given).keys().isdisjoint(classes_in(wanted))
        if is_other_class or (self.flow if passes_none else self.unify)(given, wanted):
            raise wrong_type(user, self.shown(wanted), self.shown(given))

    def declare(self, given: Graph, declared: Type, user: str) -> None:
        self.expect(given, self.imported(declared, self.frame.type_vars), user, passes_none=False)

    def merged(self, graphs: list[Graph], what: str, into: Graph | None = None) -> Graph:
        common = into or self.fresh()
        for graph in graphs:
            if self.flow(graph, common):
                shown = f"{self.shown(common)} and {self.shown(graph)}"
                raise mismatch(f"{what} need one type, but got {shown}")
        return common

    def is_missing(self, node: ir.Expr) -> bool:
        """Whether it can only be None, or an element of a list that is always empty.

        When nothing more will be learnt, that is why a called function has a value with no type.
        A guess at the type makes a better tree, so this is asked only after guessing has failed.
        """
        is_unknown = head(node.type) is None and not self.is_opaque(node.type)
        return is_unknown and NO_GUESSES in self.lessons

    def failing(self, cls: type[Exception], operands: Iterable[ir.Expr | None]) -> ir.Expr:
        """Stands for an operation on a missing value."""
        message = Text(("this value is None, or its type is not known",))
        failure = ir.Raise(cls, (message,), [], type=self.fresh())
        return self.sequence(*filter(None, operands), failure)

    def later(self, attempt: Attempt, urgency: int = 1, graph: Graph | None = None) -> ir.Expr:
        """What `attempt` gives, now or when it can. `graph` is its type, if that is known."""
        if done := attempt(False):
            return done
        stand_in = Later(type=graph or self.fresh())
        self.jobs.append(Job(attempt, stand_in, here(), self.frame, self.frame.loops, urgency))
        return stand_in

    def progress(self) -> None:
        """Runs every job that need not wait any longer."""
        if self._is_progressing:
            return
        self._is_progressing = True
        try:
            while sum(self._run(job, False) for job in [*self.jobs]):
                pass
        finally:
            self._is_progressing = False

    def finish_jobs(self, since: frozenset[Later] = frozenset()) -> None:
        """Guesses until no job is left, apart from those in `since`."""
        self.progress()
        while waiting := [job for job in self.jobs if job.stand_in not in since]:
            if not any(
                self._run(job, True) for job in sorted(waiting, key=lambda job: job.urgency)
            ):
                raise AssertionError("a job that must guess gives a form or an error")
            self.progress()

    def _run(self, job: Job, must_guess: bool) -> bool:
        if job.stand_in.value is not None or job not in self.jobs:
            return False
        position = self.jobs.index(job)
        del self.jobs[position]  # It may start inference of its own, which must not run it again.
        outer, loops = self.frame, job.frame.loops
        self.frame, job.frame.loops = job.frame, job.loops
        try:
            with at(job.span):
                if done := job.attempt(must_guess):
                    job.stand_in.value = done = self.lifted(done)
                    self._deliver(done.type, job.stand_in.type)
        finally:
            self.frame, job.frame.loops = outer, loops
        if done is None:
            self.jobs.insert(position, job)
        return done is not None

    def _deliver(self, given: Graph, used_as: Graph) -> None:
        if self.flow(given, used_as):
            raise mismatch(f"this is {self.shown(given)}, but it is used as {self.shown(used_as)}")

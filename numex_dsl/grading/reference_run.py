"""Runs a program on the reference machine, and notes every situation that it passes through."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.readback import read_back
from numex_dsl.core.spelling import current_edition
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.core.values import Cell, ClosureValue, Environment, QueueValue, RecordValue, bindings
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Filling, Machine, Operands
from numex_dsl.grading.fairness import is_constant, is_left_open
from numex_dsl.grading.racket_encoding import names_used, walk, with_number_tests
from numex_dsl.grading.situations import (
    MANY_CALLS,
    Situation,
    by_position,
    form_of,
    on_keeping,
    unshared,
)

LIMITS = Limits(steps=250, integer_bits=2000)
_FEW_CALLS = 12
_LARGEST_VALUE = 140  # Within what encode.rkt sends back whole.


class Run(NamedTuple):
    value: Node | None  # None is an error, of whatever kind.
    situations: frozenset[Situation]
    implied: frozenset[Situation]


def observe(program: Node) -> Run | None:
    """None if the program is no fair test: it does not end, or meets a choice left open."""
    if is_left_open(program):
        return None
    run = _Observer(unshared(with_number_tests(program))).run()
    if run and not current_edition().has_booleans:  # There, a cnd is only a part of a test.
        return run._replace(situations=frozenset(x for x in run.situations if x.form != "cnd"))
    return run


def times_run(program: Node, part: Node) -> int:
    """How often something equal to `part` runs before the program ends or fails."""
    machine, count = Machine(LIMITS), 0
    with suppress(NumexError):
        machine.enter(with_number_tests(program), None, None)
        while machine.expression is not None or machine.stack:
            count += machine.expression == part
            machine.step()
    return count


class _Observer:
    def __init__(self, program: Node) -> None:
        self.machine = Machine(LIMITS)
        self.program = program
        self.by_position = by_position(program)
        self.found: set[Situation] = set()
        self.started: dict[int, Node] = {}
        # For the environment of each call, by `id`: itself, the caller's, and if it has a name.
        self.callers: dict[int, tuple[Environment, Environment, bool]] = {}
        self.trimmed: set[int] = set()  # The functions whose closures left a binding out.
        self.is_open = False

    def run(self) -> Run | None:
        machine = self.machine
        node = self.program
        values: tuple[Any, ...] = ()
        try:
            machine.enter(node, None, None)
            while (machine.expression is not None or machine.stack) and not self.is_open:
                if machine.expression is not None:
                    node, values = machine.expression, ()
                    self._start(node)
                    machine.step()
                elif isinstance(frame := machine.stack[-1], Operands):
                    node, values = frame.node, (*frame.values, machine.value)
                    self.is_open = isinstance(node, nodes.IsEq) and not isinstance(values[-1], int)
                    machine.step()
                    self._took(node, values, frame.environment)
                else:
                    machine.step()
        except NumexError as failure:
            if failure.kind in ("limit", "cycle") or self._in_letrec_binding():
                return None
            self._failed(node, values, failure.kind)
            return self._finished(None, culprit=node)
        value = read_back(machine.value)
        return None if value.size > _LARGEST_VALUE else self._finished(value, culprit=None)

    def _start(self, node: Node) -> None:
        self.started[id(node)] = node
        self.found |= self.by_position.get(id(node), set())
        environment = self.machine.environment
        if node.defect():
            return
        if isinstance(node, nodes.Num | nodes.Bool):
            self.found.add(Situation(node.form, detail=_sort(node.operands()[0])))
        elif isinstance(node, nodes.Var):
            self._read(node.s, environment)
        elif isinstance(node, nodes.FunChallenge):
            if any(_binding(environment, name) is None for name in node.freevars):
                self.found.add(Situation("lam", "closure", "a free name has no binding"))
            if len(list(bindings(environment))) > len(node.freevars):
                self.trimmed.add(id(node))

    def _read(self, name: str, environment: Environment) -> None:
        binding = _binding(environment, name)
        value = binding[1] if binding else None
        in_letrec = isinstance(value, Cell) and value.letrec is not None
        if in_letrec:
            assert isinstance(value, Cell)
            self.is_open = self._in_letrec_binding(value)
            used = free_variables(value.expression) if isinstance(value.expression, Node) else ()
            if any(_binding(environment, s) is not _binding(value.environment, s) for s in used):
                self.found.add(Situation("letrec", "scope", "a name differs where it is used"))
        elif binding:
            self.found.add(Situation("var", detail=f"holds {_kind(value)}"))
        while environment and environment is not binding and id(environment) not in self.callers:
            environment = environment[2]
        if environment and environment is not binding:  # The search left the running function.
            callers = _binding(self.callers[id(environment)][1], name)
            if callers is not binding:
                detail = f"bound here: {bool(binding)}, and in the caller: {bool(callers)}"
                is_named = self.callers[id(environment)][2]
                self.found.add(Situation("lam", "scope", detail))
                self.found.add(Situation("lam", "scope", f"{detail}, named: {is_named}"))
                if in_letrec:
                    self.found.add(Situation("letrec", "scope", detail))

    def _took(self, node: Node, values: tuple[Any, ...], environment: Environment) -> None:
        """A form has accepted one more operand."""
        details = [f"operand {len(values)} is {_sort(values[-1])}", " ".join(map(_sort, values))]
        if len(values) == 2 and type(values[0]) is type(values[1]) is int:
            a, b = values
            details.append(f"order {(a > b) - (a < b)}")
            if isinstance(node, nodes.Div) and a % b:
                details.append(f"remainder, negative: {(a < 0) != (b < 0)}")
        if isinstance(node, nodes.Value):
            details.append(f"fields {_count_fields(values[0], node.s)}")
        if isinstance(node, nodes.Apply) and len(values) == 2:
            inner = self.machine.environment
            self.callers[id(inner)] = inner, environment, values[0].function.nameopt is not None
        if len(values) == 2 or not isinstance(node, _WAITS_FOR_BOTH) or isinstance(node, _LAZY):
            self.found.update(Situation(node.form, detail=detail) for detail in details)
            self.found.add(Situation(node.form, detail=f"operand 1 is {_sort(values[0])}"))

    def _failed(self, node: Node, values: tuple[Any, ...], kind: str) -> None:
        form = form_of(node)
        if kind == "malformed" and not node.defect():
            position = f"operand {len(values)} is no expression"
            self.found |= {Situation("eval", "junk"), Situation(form, detail=position)}
        else:
            aspect = "checks" if kind in ("type", "empty") else kind
            shown = node.operands()[:1] if kind == "malformed" else values
            detail = " ".join(map(_kind, shown))
            self.found |= {Situation(form, aspect), Situation(form, aspect, detail)}
        for frame in self.machine.stack:
            if isinstance(frame, Operands) and frame.node is not node:
                self.found.add(Situation(frame.node.form, detail=f"{len(frame.values)} fails"))

    def _finished(self, value: Node | None, culprit: Node | None) -> Run | None:
        for node in self.started.values():
            if node is not culprit:
                self.found.add(Situation(form_of(node)))
            for position, (child, _) in enumerate(node.scopes() if value else ()):
                if id(child) not in self.started and not is_constant(child):
                    self.found.add(Situation(form_of(node), detail=f"skips {position}"))
        for node in walk(self.program):
            if node.defect() and id(node) not in self.started:
                self.found.add(Situation("eval", "unrun"))
        implied: set[Situation] = set()
        for node in distinct_nodes(value) if value else ():
            if isinstance(node, nodes.Closure):
                self._returned(node, implied)
        if self.machine.calls > _FEW_CALLS:
            self.found.add(MANY_CALLS)
        return None if self.is_open else Run(value, frozenset(self.found), frozenset(implied))

    def _returned(self, closure: nodes.Closure, implied: set[Situation]) -> None:
        if "letrec" in names_used(self.program):  # Then what it holds is not compared.
            self.found.add(Situation("letrec", detail="gives a function"))
            implied.add(Situation("lam", "closure"))
        elif id(closure) not in self.started:
            implied |= on_keeping(self.program, closure.f, dict(closure.env))
            details = ["", f"holds bindings: {bool(closure.env)}", f"holds {len(closure.env)}"]
            details += ["leaves a binding out"] * (id(closure.f) in self.trimmed)
            self.found.update(Situation("lam", "closure", detail) for detail in details)

    def _in_letrec_binding(self, of: Cell | None = None) -> bool:
        """Whether a binding is running: of any letrec, or of the one that made that cell."""
        return any(
            isinstance(frame, Filling)
            and frame.cell.letrec is not None
            and (of is None or frame.cell.environment is of.environment)
            for frame in self.machine.stack
        )


_WAITS_FOR_BOTH = (nodes.Binary, nodes.IfLeq)
_LAZY = (nodes.AndAlso, nodes.OrElse)


def _binding(environment: Environment, name: str) -> Environment:
    while environment and environment[0] != name:
        environment = environment[2]
    return environment


def _kind(value: object) -> str:
    return type(value).__name__


def _sort(value: Any) -> str:
    """A finer `_kind`: values of one sort are likely to be all right or all wrong."""
    if type(value) is int:
        return "huge" if abs(value) >= 2**31 - 9 else f"sign {(value > 0) - (value < 0)}"
    if isinstance(value, tuple):
        return f"pair before {_kind(value[1])}"
    if isinstance(value, QueueValue):
        return f"queue of {min(len(value.oldest_first()), 3)}"
    if isinstance(value, ClosureValue):
        return f"function, named: {getattr(value.function, 'nameopt', None) is not None}"
    return str(value) if isinstance(value, bool) else _kind(value)


def _count_fields(record: RecordValue | None, name: str) -> str:
    matches = []
    while record:
        matches.append(record.key.name == name)
        record = record.rest
    return f"{min(sum(matches), 2)}, first: {matches[0]}"

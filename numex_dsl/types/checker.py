"""What the typing rules share: the walk, the scope, and the ways to hold a type to a demand."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from typing import Any

from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node
from numex_dsl.types.annotations import TypeVars
from numex_dsl.types.flags import close, propagate
from numex_dsl.types.graph import Kind, Maker, Term, atom
from numex_dsl.types.groups import Uses
from numex_dsl.types.problems import Problems
from numex_dsl.types.schemes import Polymorphism, generalise
from numex_dsl.types.scope import Scope
from numex_dsl.types.unifier import ALLOWANCE_PER_NODE, Conflict, Unifier

# A rule yields a subexpression and is sent its type, so no depth of tree overflows Python's stack.
Steps = Generator[object, Term, Term]
Rule = Callable[["Checker", Any], Steps | Term]

_WORTH_REMEMBERING = 64  # Nodes.


class Checker:
    def __init__(
        self,
        program: Node,
        rules: Mapping[type[Node], Rule],
        keeps_types: bool,
        polymorphism: Polymorphism,
    ) -> None:
        self.rules = rules
        self.polymorphism = polymorphism
        self.make = Maker()
        self.unifier = Unifier()
        self.problems = Problems(self.unifier, program)
        self.scope = Scope()
        self.type_vars: TypeVars = {}  # Those of the annotated functions around this point.
        self.letrec_uses: dict[int, Uses] = {}
        self.joins_around = 0  # Each has read its whole body ahead. See narrowing.py.
        self.being_bound: tuple[str, object] = "", None  # Gives a function a name in messages.
        self.place: Span | None = None  # Of the node in hand.
        self.types: dict[int, Term] | None = {} if keeps_types else None  # By the id of a node.
        # Large numbers and booleans, so that `e + e` looks at `e` once. Each has its scope.
        self._scalars: dict[int, tuple[object, Term]] = {}

    def type_of(self, root: Node) -> Term:
        waiting: list[tuple[Node, Steps]] = []
        node: Any = root
        while True:
            outcome = self._start(node)
            if isinstance(outcome, Term):
                answer: Any = self._finish(node, outcome)
            else:
                waiting.append((node, outcome))
                answer = None
            while waiting:
                parent, steps = waiting[-1]
                self.place = parent.span or self.place
                try:
                    node = steps.send(answer)
                    break
                except StopIteration as finished:
                    waiting.pop()
                    answer = self._finish(parent, finished.value)
            else:
                assert isinstance(answer, Term)
                return answer

    def _start(self, node: object) -> Steps | Term:
        self.unifier.allowance += ALLOWANCE_PER_NODE
        if not isinstance(node, Node):
            return self._malformed_part(node)
        self.place = node.span or self.place
        if node.defect():
            return self._malformed_part(node)
        if type(node) not in self.rules:
            return self.malformed(f"{type(node).__name__} is no NUMEX form", self.place)
        if node.size > _WORTH_REMEMBERING and id(node) in self._scalars:
            version, type_ = self._scalars[id(node)]
            if version is self.scope.version:
                return type_
        return self.rules[type(node)](self, node)

    def _finish(self, node: object, type_: Term) -> Term:
        if self.types is not None:
            self.types[id(node)] = type_
        if isinstance(node, Node) and node.size > _WORTH_REMEMBERING:
            if type_.flag.kind is Kind.NEVER and type_.shape.kind in (Kind.INT, Kind.BOOL):
                self._scalars[id(node)] = self.scope.version, type_
        return type_

    def _malformed_part(self, part: object) -> Term:
        self.problems.malformed(part, self.place)
        return self.make.unknown()

    def malformed(self, message: str, span: Span | None) -> Term:
        self.problems.add("malformed", message, span)
        return self.make.unknown()  # It agrees with everything, so one mistake is one error.

    def enter_binding(self) -> int:
        """Gives the mark that `leave_binding` needs."""
        self.make.level += 1
        return len(self.make.flows)

    def leave_binding(self, mark: int, types: list[Term]) -> None:
        self.make.level -= 1
        self.settle_flows(mark)
        generalise(types, self.make.level, self.unifier, self.polymorphism)

    def propagate_flows(self, mark: int) -> None:
        for conflict in propagate(self.make.flows[mark:], self.unifier):
            self.problems.stray_munit(conflict)

    def settle_flows(self, mark: int) -> None:
        flows = self.make.flows
        if len(flows) > mark:
            self.propagate_flows(mark)
            flows[mark:] = close(flows[mark:], self.make.level, self.unifier)

    def flow(self, given: Term, wanted: Term) -> Conflict | None:
        """Lets a value go where a type is wanted."""
        if not given.flag.kind is wanted.flag.kind is Kind.VARIABLE:
            return self.unifier.flow(given, wanted)
        self.make.flows.append((given.flag, wanted.flag))
        return self.unifier.flow(self.make.type(given.shape), wanted)

    def basic(self, kind: Kind, node: Node) -> Term:
        return self.make.type(atom(kind, node.span))

    def expect(self, user: Node, operand: object, given: Term, wanted: Term) -> bool:
        conflict = self.flow(given, wanted)
        if conflict:
            self.problems.wrong_operand(user, operand, given, wanted, conflict)
        return conflict is None

    def expect_basic(self, kind: Kind, user: Node, operand: object, given: Term) -> None:
        if given.shape.kind is not kind or given.flag.kind is not Kind.NEVER:
            self.expect(user, operand, given, self.make.required(atom(kind, user.span)))

    def either(self, node: Node, one: Term, other: Term) -> Term:
        """The type of a value that comes from one of two branches."""
        if conflict := self.unifier.unify((one.shape, other.shape)):
            for narrow, wide in ((one, other), (other, one)) if conflict.is_about_munit else ():
                if not self.unifier.flow(narrow, wide):
                    return wide
            self.problems.disagreement("the branches", node, one, other, conflict)
            return self.make.unknown()
        if one.flag.kind is Kind.MAYBE or other.flag.kind is Kind.NEVER:
            return one
        if other.flag.kind is Kind.MAYBE or one.flag.kind is Kind.NEVER:
            return other
        return self.make.joined(one, other)

    def narrowed(self, expression: Node, type_: Term) -> Term:
        """Its type, less munit if a test around it has ruled that out."""
        if type_.flag.kind is not Kind.NEVER and self.scope.is_present(expression):
            return self.make.type(type_.shape)
        return type_

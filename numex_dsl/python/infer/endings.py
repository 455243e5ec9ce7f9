"""How a function ends: `return`, `raise`, `try`, and a `match` that no case fits."""

from __future__ import annotations

from typing import Any

from numex_dsl.builders.agreement import is_open
from numex_dsl.builders.lifting import wrong_type
from numex_dsl.builders.raising import Hole, Text
from numex_dsl.core.errors import NumexError
from numex_dsl.python import ir
from numex_dsl.python.infer.flow import Flow
from numex_dsl.python.infer.graphs import head
from numex_dsl.python.infer.solver import Later
from numex_dsl.python.read.coverage import missed
from numex_dsl.python.read.refusals import CANNOT_FAIL
from numex_dsl.types.vocabulary import SOME_TUPLE, UNIT, UNKNOWN, OptionalType, Type


class Endings(Flow):
    def _Return(self, node: ir.Return) -> ir.Expr:
        value, instance = self.value(node.value), self.frame.instance
        function = instance.function
        declared = UNKNOWN if function.role == "helper" else function.declared.result
        user, allows_none = f"the result of {function.name}", _allows_none(declared)
        is_written_none = (
            isinstance(value, ir.Const) and value.value is None and not node.is_implied
        )
        if (is_written_none and not allows_none) or (declared == UNIT and head(value.type)):
            raise wrong_type(user, declared, self.shown(value.type))
        doubt = self.frame.doubt

        def gives_none_if_a_case_is_missing() -> None:
            if allows_none and not self.is_covered(doubt):
                self.flow(value.type, instance.result)

        if node.is_implied and doubt:
            self.last_checks.append(gives_none_if_a_case_is_missing)
        elif declared == UNKNOWN or declared is SOME_TUPLE:
            self.merged([value.type], f"the results of {function.name}", instance.result)
        else:
            self.expect(value.type, instance.result, user, passes_none=allows_none)
        for variable in function.assigns & self.variables.keys() & instance.inputs.keys():
            self.carry(variable, self.variables[variable], instance.inputs[variable])
        return self.jump(ir.Return(value, node.is_implied))

    def is_covered(self, node: ir.NoMatch) -> bool:
        return missing_case(node, self.shown(node.subject.type)) is None

    def _NoMatch(self, node: ir.NoMatch) -> ir.Expr:
        """Whether this can be reached is known only at the end, since a union may still grow."""
        subject = self.value(node.subject)
        self.frame.doubt = ir.NoMatch(
            subject, node.shapes, node.is_last, self.declared_of(subject), type=self.none()
        )
        typed: ir.Expr = self.frame.doubt
        return typed

    def _Try(self, node: ir.Try) -> ir.Expr:
        try:
            body = self.statement(node.body)
        except NumexError:
            raise node.error from None

        def require_that_nothing_fails() -> None:
            if not all(map(self._cannot_fail, ir.walk(body))):
                raise node.error

        self.last_checks.append(require_that_nothing_fails)
        return body

    def _cannot_fail(self, node: ir.Expr) -> bool:
        if isinstance(node, ir.Primitive):
            return node.row.key in CANNOT_FAIL
        if isinstance(node, ir.Get | ir.Const):
            return head(node.type) is not None and not self.may_be_none(node.type)
        return isinstance(node, ir.Set | ir.Seq | ir.Line | Later)

    def _Raise(self, node: ir.Raise) -> ir.Expr:
        given = [self.infer(each) for each in node.values]
        objects = {i: x.value for i, x in enumerate(given) if isinstance(x, ir.Static)}
        values = [self.constant(0) if i in objects else x for i, x in enumerate(given)]
        templates = tuple(_filled(template, objects) for template in node.templates)
        return self.jump(ir.Raise(node.exception, templates, values))


def missing_case(node: ir.NoMatch, kind: Type) -> str | None:
    is_declared = node.declared != UNKNOWN and not isinstance(kind, OptionalType)
    return missed(node.shapes, node.declared if is_declared else kind)


def _allows_none(declared: Type) -> bool:
    if declared == UNIT or isinstance(declared, OptionalType):
        return True
    return is_open(declared) and not hasattr(declared, "element")


def _filled(template: object, objects: dict[int, Any]) -> object:
    """The template, with the values that are known already."""
    if isinstance(template, Text):
        pieces = [_filled(piece, objects) for piece in template.pieces]
        return Text(tuple(x if isinstance(x, Hole) else str(x) for x in pieces))
    return objects.get(template.position, template) if isinstance(template, Hole) else template

"""`is None` and `isinstance`, which types can often answer."""

from __future__ import annotations

from numex_dsl.builders.agreement import is_open, present
from numex_dsl.builders.terms import HasTerm
from numex_dsl.core.tree import Node
from numex_dsl.python import ir
from numex_dsl.python.infer.classes import instance_test
from numex_dsl.python.infer.endings import Endings
from numex_dsl.python.infer.graphs import Restart, head
from numex_dsl.types.vocabulary import INT


class TypeTests(Endings):
    def _IsNone(self, node: ir.IsNone) -> ir.Expr:
        value = self.infer(node.value)
        constant = self.constant_of(value)
        if constant and not isinstance(constant.value, HasTerm | Node):
            return self.constant(constant.value is None)
        is_munit_test = node.is_munit_test and not self._asks_if_given(value)
        return ir.IsNone(self.lifted(value), is_munit_test, type=self.basic(bool))

    def _asks_if_given(self, value: ir.Expr) -> bool:
        """Whether the value is a parameter whose default is None."""
        parameters = self.frame.instance.function.signature.parameters
        if not isinstance(value, ir.Get) or value.variable.name not in parameters:
            return False
        default = parameters[value.variable.name].default
        return isinstance(default, ir.Const) and default.value is None

    def _IsInstance(self, node: ir.IsInstance) -> ir.Expr:
        """A branch that the types rule out is not inferred: it may be meant for other types."""
        value = self.infer(node.value)
        if isinstance(value, ir.Static) and self.is_python_object(value):
            is_instance = isinstance(value.value, node.classes)
            return self.constant(
                type(value.value) in node.classes if node.is_exact else is_instance
            )
        value = self.lifted(value)
        typed = ir.IsInstance(value, node.classes, node.is_exact, type=self.basic(bool))
        self.progress()
        if self.is_opaque(value.type):
            return typed

        def answer() -> bool | None:
            kind = self.shown(value.type)
            is_unknown = head(value.type) is None and is_open(kind) and present(kind) == kind
            return instance_test(INT if is_unknown else kind, typed)

        def confirm() -> None:
            if answer() is not assumed:
                self.lessons.add(node.span)
                raise Restart

        if node.span in self.lessons or (assumed := answer()) is None:
            return typed
        self.has_guessed |= head(value.type) is None
        self.last_checks.append(confirm)
        return self.constant(assumed) if isinstance(value, ir.Get | ir.Const | ir.Part) else typed

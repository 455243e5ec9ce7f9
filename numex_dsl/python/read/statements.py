"""Statements."""

from __future__ import annotations

import ast
import copy
import importlib
from collections.abc import Sequence
from typing import Any

from numex_dsl.builders.annotations import Reader
from numex_dsl.builders.places import at, here
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.notes import RETURN_LINE, Decided
from numex_dsl.core.remarks import warn_once
from numex_dsl.core.spans import Span
from numex_dsl.python import ir
from numex_dsl.python.read.exceptions import is_text
from numex_dsl.python.read.expressions import after, both, every, known
from numex_dsl.python.read.patterns import Patterns
from numex_dsl.python.read.refusals import CANNOT_FAIL, refusal
from numex_dsl.python.read.scopes import Scope, Surroundings
from numex_dsl.types.vocabulary import UNKNOWN, Type

# What the stepper says of a line that assigns nothing and tests nothing.
_SUMMARIES: dict[type, str] = {
    ast.For: "The loop has no more items.",
    ast.Break: "Leave the loop.",
    ast.Continue: "Go on to the loop's next turn.",
    ast.Return: RETURN_LINE,
    ast.Pass: "Do nothing.",
    ast.FunctionDef: "Define the function `{}`.",
    ast.Match: "Look for the first case that fits.",
}
_LOOK_LIKE_CHANGES = ("enqueue", "dequeue", "cons", "append", "sort", "reverse")


class Statements(Patterns):
    def __init__(self, outside: Surroundings, scope: Scope) -> None:
        super().__init__(outside, scope)
        # Where `break` and `continue` go, and the loop's statement.
        self.loops: list[tuple[ir.Label, ir.Label, ast.stmt]] = []
        self.last_statement: ast.stmt | None = None

    def first_line(self, node: ast.stmt | ast.pattern) -> Span | None:
        file = self.outside.file
        return file.span(node.lineno, node.col_offset, node.lineno, None) if file else None

    def block(self, statements: Sequence[ast.stmt]) -> ir.Expr:
        items: list[ir.Expr] = []
        for node in _with_messages_inlined(statements):
            items += self.line(node) if _starts_a_line(node) else []
            items.append(self.statement(node))
        return ir.Seq(items)

    def line(self, node: ast.stmt | ast.pattern) -> list[ir.Expr]:
        """Tells the stepper that Python has reached this line. The library has no lines."""
        if not self.scope.function.is_written:
            return []
        summary = _SUMMARIES.get(type(node), "").format(getattr(node, "name", ""))
        with at(self.first_line(node)) if _has_block(node) else self.at(node):
            return [ir.Line(summary)]

    def statement(self, node: ast.stmt) -> ir.Expr:
        with at(self.first_line(node)):
            try:
                if not hasattr(self, "_" + type(node).__name__):
                    raise refusal(node)
                read: ir.Expr = self._method(node)(node)
                return read
            except NumexError as failure:
                return ir.Refused(failure)

    def annotation(self, node: ast.expr | None) -> Type:
        if node is None:
            return UNKNOWN
        try:
            with self.at(node):
                return Reader(self.outside.type_names).read(ast.unparse(node))
        except NumexError:
            if self.scope.function.role == "helper":
                return UNKNOWN
            raise

    def _Pass(self, _node: ast.stmt) -> ir.Expr:
        return ir.Seq([])

    _Nonlocal = _Global = _Pass

    def _Expr(self, node: ast.Expr) -> ir.Expr:
        value = ir.Seq([]) if isinstance(node.value, ast.Constant) else self.value(node.value)
        if isinstance(value, ir.Call):
            value.is_statement = True
            if isinstance(value.callee, ir.Static) and self.outside.file:
                _warn_if_the_result_is_lost(value.callee.value)
        return value

    def _Return(self, node: ast.Return) -> ir.Expr:
        value = self.value(node.value) if node.value else ir.Const(None)
        return ir.Return(value, span=value.span)

    def _Assign(self, node: ast.Assign) -> ir.Expr:
        steps: list[ir.Expr] = []
        value = self.value(node.value)
        if len(node.targets) > 1:
            value = self.kept(value, "value", steps)
        return ir.Seq([*steps, *(self.assign(target, value) for target in node.targets)])

    def _AnnAssign(self, node: ast.AnnAssign) -> ir.Expr:
        if isinstance(node.target, ast.Name) and self.scope.function.role != "helper":
            self.scope.declared[node.target.id] = self.annotation(node.annotation)
        return self.assign(node.target, self.value(node.value)) if node.value else ir.Seq([])

    def _AugAssign(self, node: ast.AugAssign) -> ir.Expr:
        with self.at(node):
            return self.updated(node)

    def _Delete(self, node: ast.Delete) -> ir.Expr:
        return ir.Seq([self.deleted(each) for each in node.targets])

    def _Import(self, node: ast.Import | ast.ImportFrom) -> ir.Expr:
        steps: list[ir.Expr] = []
        for alias in node.names:
            name = alias.asname or alias.name.partition(".")[0]
            try:
                value = _imported(node, alias)
            except (ImportError, AttributeError, TypeError, ValueError) as failure:
                raise error("unbound", f"this import fails: {failure}", here()) from None
            if self.scope.assignments[name] == 1:
                self.scope.meanings[name] = ir.Static(value)
            else:
                steps.append(ir.Set(self.variable(name), known(value, name)))
        return ir.Seq(steps)

    _ImportFrom = _Import

    def _If(self, node: ast.If) -> ir.Expr:
        test = self.condition(node.test)
        decisions = self.decisions(node.test, "run the lines under it", "skip the lines under it")
        with self.at(node.test):
            return ir.If(test, self.block(node.body), self.block(node.orelse), decisions=decisions)

    def _Try(self, node: ast.Try) -> ir.Expr:
        is_short = all(isinstance(each, ast.Assign | ast.Expr) for each in node.body)
        calls = (x for each in node.body for x in ast.walk(each) if isinstance(x, ast.Call))
        if node.finalbody or not is_short or not all(self.callee(x) in CANNOT_FAIL for x in calls):
            raise refusal(node)
        return ir.Seq([ir.Try(self.block(node.body), refusal(node)), self.block(node.orelse)])

    def _While(self, node: ast.While) -> ir.Expr:
        end, finished, turn = ir.Label(), ir.Label(), ir.Label()
        stop = ir.Break(finished if node.orelse else end, ir.Const(None))
        test = self.condition(node.test)
        decisions = self.decisions(node.test, "run the loop's body", "the loop ends")
        with self.at(node.test):
            step = ir.If(test, ir.Seq([]), stop, decisions=decisions)
        body = [*self.line(node), step, self._loop_body(node, end, turn)]
        loop = ir.Loop(turn, None, None, ir.Seq(body))
        if node.orelse:
            return ir.Labelled(end, ir.Seq([ir.Labelled(finished, loop), self.block(node.orelse)]))
        return ir.Labelled(end, loop)

    def _For(self, node: ast.For) -> ir.Expr:
        end = ir.Label()
        loop = self.for_each(node.target, node.iter, lambda turn: self._loop_body(node, end, turn))
        return ir.Labelled(end, ir.Seq([loop, self.block(node.orelse)]))

    def _loop_body(self, node: ast.While | ast.For, end: ir.Label, turn: ir.Label) -> ir.Expr:
        self.loops.append((end, turn, node))
        body = self.block(node.body)
        if back := self._back_to_for():
            body = ir.Seq([body, *back])
        self.loops.pop()
        return body

    def _back_to_for(self) -> list[ir.Expr]:
        """Python comes back to the line of a `for` to ask for the next item."""
        loop = self.loops[-1][2]
        return self.line(loop) if isinstance(loop, ast.For) else []

    def _Break(self, _node: ast.Break) -> ir.Expr:
        return ir.Break(self.loops[-1][0], ir.Const(None))

    def _Continue(self, _node: ast.Continue) -> ir.Expr:
        return after(self._back_to_for(), ir.Continue(self.loops[-1][1]))

    def _Match(self, node: ast.Match) -> ir.Expr:
        steps: list[ir.Expr] = []
        subject = self._subject(self.value(node.subject), steps, node)
        found = [self.match(case.pattern, subject) for case in node.cases]
        shapes = [
            each.shape for each, case in zip(found, node.cases, strict=True) if not case.guard
        ]
        all_return = all(isinstance(case.body[-1], ast.Return | ast.Raise) for case in node.cases)
        result: ir.Expr = ir.NoMatch(
            subject, (*shapes,), node is self.last_statement and all_return
        )
        for each, case in reversed([*zip(found, node.cases, strict=True)]):
            with self.at(case.pattern):
                bindings: list[ir.Expr] = [
                    ir.Set(self.variable(name), value) for name, value in each.bindings.items()
                ]
                test, body = every(each.tests), self.block(case.body)
                if case.guard:
                    test = both(test, after(bindings, self.condition(case.guard)))
                else:
                    body = after(bindings, body)
                fits = (
                    Decided(here(), "This case fits."),
                    Decided(here(), "This case does not fit."),
                )
                result = after(self.line(case.pattern), ir.If(test, body, result, decisions=fits))
        return after(steps, result)

    def _subject(self, value: ir.Expr, steps: list[ir.Expr], node: ast.Match) -> ir.Expr:
        """`match a, b:` builds no tuple. A variable stays itself, so that its class is learnt."""
        if isinstance(value, ir.Display) and value.cls is tuple:
            return ir.Display(tuple, [self._subject(item, steps, node) for item in value.items])
        patterns = (part for case in node.cases for part in ast.walk(case.pattern))
        bound = {getattr(part, "name", None) for part in patterns}
        is_steady = isinstance(value, ir.Get) and value.variable.name not in bound
        return value if is_steady else self.kept(value, "subject", steps)


def _has_block(node: ast.AST) -> bool:
    return hasattr(node, "body") or isinstance(node, ast.Match)


def _starts_a_line(node: ast.stmt) -> bool:
    """A `while` starts its line at each turn. Python runs nothing for the others here."""
    match node:
        case ast.While() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
            return False
    return not isinstance(node, ast.Global | ast.Nonlocal)


def _warn_if_the_result_is_lost(callee: object) -> None:
    """A learner expects `numex.enqueue(x, q)` to change q, as `xs.append(x)` changes xs."""
    is_ours = str(getattr(callee, "__module__", "")).startswith("numex_dsl.")
    if is_ours and (name := getattr(callee, "__name__", "")) in _LOOK_LIKE_CHANGES:
        advice = "gives a new value, and changes nothing. Assign its result to a variable."
        warn_once(f"numex.{name} {advice}", here())


def _imported(node: ast.Import | ast.ImportFrom, alias: ast.alias) -> object:
    if isinstance(node, ast.ImportFrom):
        return getattr(
            __import__(node.module or "", fromlist=[alias.name], level=node.level), alias.name
        )
    return importlib.import_module(alias.name) if alias.asname else __import__(alias.name)


def _with_messages_inlined(statements: Sequence[ast.stmt]) -> list[ast.stmt]:
    """`message = f"..."` and then `raise ValueError(message)` are read as one statement."""
    result: list[ast.stmt] = []
    for statement in statements:
        match result[-1:], statement:
            case [ast.Assign([ast.Name(name)], text)], ast.Raise(ast.Call(_, [ast.Name(used)])):
                if used == name and is_text(text):
                    merged: Any = copy.copy(statement)
                    merged.exc = copy.copy(merged.exc)
                    merged.exc.args = [text]
                    result[-1] = merged
                    continue
        result.append(statement)
    return result

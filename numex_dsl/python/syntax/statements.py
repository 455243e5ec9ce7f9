"""Python statements. Each takes the path that reaches it, and gives the path that goes on."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from itertools import groupby

from numex_dsl.builders import operations
from numex_dsl.builders.abstraction import Header
from numex_dsl.builders.lifting import as_term, common_type, expect, lift
from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.builders.terms import Term
from numex_dsl.core.unwinding import unwind
from numex_dsl.python.syntax import facts, nested, patterns
from numex_dsl.python.syntax.blocks import Block, Path
from numex_dsl.python.syntax.coverage import Row, covers
from numex_dsl.python.syntax.expressions import OPERATORS, Condition, Expressions, combine
from numex_dsl.python.syntax.joins import join
from numex_dsl.python.syntax.loops import Loop, translate_loop
from numex_dsl.python.syntax.refusals import mutation, refusal
from numex_dsl.python.syntax.scope import (
    UNASSIGNED,
    FunctionScope,
    Surroundings,
    Unusable,
    Variables,
)
from numex_dsl.python.syntax.targets import assign, bind
from numex_dsl.types.vocabulary import UNIT, UNKNOWN, ListType, Type

_AFTER_FAILED_GUARD = Unusable(
    "may have been changed by a case whose guard failed", "use another name in that pattern"
)


def function_body(
    node: ast.FunctionDef | ast.Lambda,
    header: Header,
    outside: Surroundings,
    enclosing: Variables,
    arguments: Variables,
    expected: Type,
) -> Term:
    scope = FunctionScope(header.name, outside, facts.Facts(node))
    start = Block()
    variables = enclosing | dict.fromkeys(scope.facts.assignments, UNASSIGNED) | arguments
    statements = Statements(scope, header, expected)
    body = facts.body_of(node)
    if last := statements.run(body, Path(start, variables)):
        if header.declared.result != UNIT:
            with at(scope.first_line(body[-1])):
                raise unsupported(
                    f"{header.name} can reach its end without a return",
                    "end every path with a return; write `return None` for munit",
                )
        last.block.give(lift(None))
    return Term(unwind(start.tree()), statements.result or UNKNOWN)


class Statements:
    def __init__(self, scope: FunctionScope, header: Header, expected: Type) -> None:
        self.scope = scope
        self.header = header
        self.expected = expected
        self.result: Type | None = None
        self.loops: list[Loop] = []
        # For each return (None), break or continue so far, the loop that it belongs to.
        self.jumps: list[Loop | None] = []
        self.declared: dict[str, Type] = {}

    def run(self, statements: Sequence[ast.stmt], start: Path) -> Path | None:
        path: Path | None = start
        for are_defs, group in groupby(statements, lambda s: isinstance(s, ast.FunctionDef)):
            members = list(group)
            for statement in members[:1] if are_defs else members:
                if path is None:
                    return None
                with at(self.scope.first_line(statement)):
                    if are_defs:
                        defs = [member for member in members if isinstance(member, ast.FunctionDef)]
                        nested.define(self.scope, path, defs)
                    else:
                        path = self._statement(statement, path)
                self.scope.refuse_late_reads()
        return path

    def _statement(self, node: ast.stmt, path: Path) -> Path | None:
        expressions = Expressions(self.scope, path.variables)
        match node:
            case ast.Return(value):
                self._return(expressions, value, path)
                return None
            case ast.If():
                return self._if(node, path)
            case ast.Match():
                return self._match(node, path)
            case ast.While() | ast.For():
                return translate_loop(self, node, path)
            case ast.Break() | ast.Continue():
                loop = self.loops[-1]
                (loop.breaks if isinstance(node, ast.Break) else loop.continues).append(path)
                self.jumps.append(loop)
                return None
            case ast.Assign([ast.Name(name)], value):
                self._assign_name(expressions, path, name, value)
            case ast.Assign(targets, value):
                assigned = expressions.value(value)
                if len(targets) > 1 and not isinstance(assigned, int):
                    assigned = path.block.atom("value", as_term(assigned))
                for target in targets:
                    assign(self.scope, path, target, assigned)
            case ast.AnnAssign(ast.Name(name), annotation, value):
                self.declared[name] = nested.read_annotation(self.scope.outside, annotation)
                if value:
                    self._assign_name(expressions, path, name, value)
            case ast.AugAssign(ast.Name(name) as target, op, value):
                old = expressions.term(target)
                if isinstance(old.type, ListType):
                    until = facts.end(self.scope.loops[0] if self.scope.loops else node)
                    if not self.scope.facts.is_only_reference(name, until):
                        raise unsupported(
                            "+= changes a list in place, and this one may have another name too",
                            f"write {name} = [*{name}, x]",
                        )
                with self.scope.at(node):
                    new = combine(OPERATORS[type(op)], old, expressions.value(value))
                    bind(self.scope, path, name, new)
            case ast.AugAssign() | ast.AnnAssign():
                raise mutation()
            case ast.Pass() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(value):
                if isinstance(unused := expressions.value(value), Term | list | tuple):
                    path.block.atom("_", lift(unused))  # It may still fail.
            case _:
                raise refusal(node)
        return path

    def _assign_name(self, expressions: Expressions, path: Path, name: str, node: ast.expr) -> None:
        declared = self.declared.get(name, UNKNOWN)
        value = expressions.value(node, declared)
        with self.scope.at(node):
            if declared != UNKNOWN:
                term = expect(value, declared, name)
                constant = value if isinstance(value, int) else None
                value = Term(term.node, declared, term.signature, constant=constant)
            bind(self.scope, path, name, value)

    def _return(self, expressions: Expressions, node: ast.expr | None, path: Path) -> None:
        value = node and expressions.value(node, self.expected)
        with at(self.scope.outside.span(node) if node else here()):
            term = self.header.returned(value, self.expected)
            if self.header.declared.result == UNKNOWN:
                kinds = [self.result or term.type, term.type]
                self.result = common_type(kinds, f"the results of {self.header.name}")
        self.scope.late_reads.clear()  # Nothing is assigned after a return.
        path.block.give(term)
        self.jumps.append(None)

    def fork(self, path: Path, test: Condition) -> tuple[Path | None, Path | None]:
        self.scope.refuse_late_reads()
        if isinstance(test, bool):
            return (path, None) if test else (None, path)
        self.scope.branches += 1
        return path.fork(test)

    def join(
        self, node: ast.stmt, before: Path, region: Block, ends: list[Path | None], jumps: int
    ) -> Path | None:
        """`jumps` is how many there were when the region began."""
        return join(
            before,
            region,
            [end for end in ends if end],
            lambda name: self.scope.is_read_after(name, node),
            has_jumps=len(self.jumps) > jumps,
            owner=self.scope.name,
        )

    def _if(self, whole: ast.If, before: Path) -> Path | None:
        jumps, entry = len(self.jumps), before.detached()
        region, ends = entry.block, []
        remaining: Path | None = entry
        rest: Sequence[ast.stmt] = [whole]
        while remaining and len(rest) == 1 and isinstance(node := rest[0], ast.If):
            test = Expressions(self.scope, remaining.variables).condition(node.test)
            with self.scope.at(node.test):
                taken, remaining = self.fork(remaining, test)
            ends.append(taken and self.run(node.body, taken))
            rest = node.orelse
        ends.append(remaining and self.run(rest, remaining))
        return self.join(whole, before, region, ends, jumps)

    def _subject(self, value: object, path: Path) -> patterns.Subject:
        if isinstance(value, tuple):
            return tuple(self._subject(item, path) for item in value)
        return path.block.atom("subject", lift(value))

    def _match(self, node: ast.Match, before: Path) -> Path | None:
        value = Expressions(self.scope, before.variables).value(node.subject)
        subject = self._subject(value, before)
        jumps, entry = len(self.jumps), before.detached()
        region, ends = entry.block, []
        remaining: Path | None = entry
        covered: list[Row] = []
        for case in node.cases:
            if remaining is None:
                break
            found = patterns.match(
                Expressions(self.scope, remaining.variables), case.pattern, subject
            )
            with self.scope.at(case.pattern):
                tests = list(found.tests)
                if case.guard:
                    tests.append(self._guard(case.guard, found, remaining))
                else:
                    covered.append((found.shape,))
                is_last = not case.guard and covers(covered)
                taken, remaining = self.fork(remaining, is_last or operations.all_of(tests))
                assert taken is not None
                for name, term in found.bindings.items():
                    bind(self.scope, taken, name, term)
            if case.guard and remaining:
                remaining.variables |= dict.fromkeys(found.bindings, _AFTER_FAILED_GUARD)
            ends.append(self.run(case.body, taken))
        return self.join(node, before, region, [*ends, remaining], jumps)

    def _guard(self, guard: ast.expr, found: patterns.Match, path: Path) -> Term:
        inside = path.detached()
        mentioned = {part.id for part in ast.walk(guard) if isinstance(part, ast.Name)}
        for name, term in found.bindings.items():
            if name in mentioned:
                bind(self.scope, inside, name, term)
        test = lift(Expressions(self.scope, inside.variables).condition(guard))
        inside.block.give(test)
        return Term(unwind(inside.block.tree()), test.type)

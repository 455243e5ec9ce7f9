"""`match`. Each pattern is a test, the names that it binds, and the values that it covers."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from dataclasses import dataclass, field

from numex_dsl.builders.places import unsupported
from numex_dsl.python import ir
from numex_dsl.python.read.coverage import Alternatives, Equal, OfClass, OfItems, Shape
from numex_dsl.python.read.exceptions import Exceptions
from numex_dsl.python.read.expressions import every, some
from numex_dsl.python.read.refusals import refusal

_MATCH_THEMSELVES = (int, bool, list, tuple, set, frozenset, dict)


@dataclass
class Match:
    shape: Shape = None
    tests: list[ir.Expr] = field(default_factory=list)  # Each may rely on those before it.
    bindings: dict[str, ir.Expr] = field(default_factory=dict)

    def including(self, other: Match) -> Shape:
        self.tests += other.tests
        self.bindings |= other.bindings
        return other.shape


class Patterns(Exceptions):
    def match(self, pattern: ast.pattern, subject: ir.Expr) -> Match:
        with self.at(pattern):
            found: Match = self._method(pattern)(pattern, subject)
            return found

    def _MatchAs(self, node: ast.MatchAs, subject: ir.Expr) -> Match:
        found = self.match(node.pattern, subject) if node.pattern else Match()
        if node.name:
            found.bindings[node.name] = subject
        return found

    def _MatchOr(self, node: ast.MatchOr, subject: ir.Expr) -> Match:
        options = [self.match(option, subject) for option in node.patterns]
        bindings = dict(options[-1].bindings)
        for option in reversed(options[:-1]):
            for name, value in option.bindings.items():
                bindings[name] = ir.If(every(option.tests), value, bindings[name], gives_value=True)
        shape = Alternatives(tuple(option.shape for option in options))
        return Match(shape, [some([every(option.tests) for option in options])], bindings)

    def _MatchSingleton(self, node: ast.MatchSingleton, subject: ir.Expr) -> Match:
        return Match(Equal(node.value), [self.compared(subject, ast.Is(), ir.Const(node.value))])

    def _MatchValue(self, node: ast.MatchValue, subject: ir.Expr) -> Match:
        value = self.value(node.value)
        shape = Equal(value.value if isinstance(value, ir.Const | ir.Static) else node)
        return Match(shape, [ir.Op("==", [subject, value])])

    def _MatchSequence(self, node: ast.MatchSequence, subject: ir.Expr) -> Match:
        patterns = node.patterns
        star = next((i for i, x in enumerate(patterns) if isinstance(x, ast.MatchStar)), None)
        count = len(patterns) - (star is not None)
        found, shapes = Match(), []
        is_written = (
            isinstance(subject, ir.Display) and star is None and len(subject.items) == count
        )
        if not is_written:
            found.tests.append(ir.IsInstance(subject, (Sequence,)))
            op = ast.Eq() if star is None else ast.GtE()
            if count or star is None:
                found.tests.append(self.compared(ir.Op(len, [subject]), op, ir.Const(count)))
        for position, pattern in enumerate(patterns):
            behind = position - len(patterns)
            if isinstance(pattern, ast.MatchStar):
                bounds = [ir.Const(position), ir.Const(behind + 1 or None), ir.Const(None)]
                if pattern.name:
                    found.bindings[pattern.name] = ir.Op(
                        list, [ir.Op("slicing", [subject, *bounds])]
                    )
                continue
            index = ir.Const(position if star is None or position < star else behind)
            item: ir.Expr = ir.Op("indexing", [subject, index])
            if isinstance(subject, ir.Display) and is_written:
                item = subject.items[position]
            shapes.append(found.including(self.match(pattern, item)))
        found.shape = OfItems(tuple(shapes), star)
        return found

    def _MatchClass(self, node: ast.MatchClass, subject: ir.Expr) -> Match:
        cls, *_ = classes = self.classes(self.value(node.cls))
        found = Match(None, [ir.IsInstance(subject, classes)])
        if cls in _MATCH_THEMSELVES and node.patterns:
            found.shape = found.including(self.match(node.patterns[0], subject))
            return found
        names = getattr(cls, "__match_args__", ())[: len(node.patterns)]
        if len(names) < len(node.patterns):
            raise unsupported(
                f"{cls.__name__} has no position for this field", "match it by name: Point(x=x)"
            )
        parts = zip([*names, *node.kwd_attrs], [*node.patterns, *node.kwd_patterns], strict=True)
        fields = {n: found.including(self.match(x, ir.Attribute(subject, n))) for n, x in parts}
        found.shape = OfClass(cls, fields)
        return found

    def _MatchMapping(self, node: ast.MatchMapping, subject: ir.Expr) -> Match:
        if node.rest:
            raise refusal(node)
        found, fields = Match(None, [ir.IsInstance(subject, (dict,))]), {}
        for written, pattern in zip(node.keys, node.patterns, strict=True):
            key = self.value(written)
            found.tests.append(ir.Op("in", [key, subject]))
            shape = found.including(self.match(pattern, ir.Op("indexing", [subject, key])))
            fields[str(getattr(key, "value", ""))] = shape
        found.shape = OfClass(dict, fields)
        return found

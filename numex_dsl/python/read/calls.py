"""Calls. Most wait for `infer`, but a few built-in functions are really syntax."""

from __future__ import annotations

import ast
import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator

from numex_dsl.builders.places import unsupported
from numex_dsl.python import ir
from numex_dsl.python.read.expressions import after, known, negation, truth
from numex_dsl.python.read.iteration import Iteration
from numex_dsl.python.rows import rows_of


class Calls(Iteration):
    def _Call(self, node: ast.Call) -> ir.Expr:
        if self.is_lazy(node):
            return self.collected(node, Iterator)
        if isinstance(node.func, ast.Attribute) and isinstance(node.func.value, ast.IfExp):
            return self.value(_in_each_branch(node, node.func.value, node.func.attr))
        if not node.keywords and (special := self._special(self.callee(node), node.args)):
            return special
        callee = self.value(node.func)
        keywords = {name: value for each in node.keywords for name, value in self._keywords(each)}
        function = callee.value if isinstance(callee, ir.Static) else None
        has_star = any(isinstance(argument, ast.Starred) for argument in node.args)
        if (function is min or function is max) and (has_star or len(node.args) > 1):
            if sum(not isinstance(argument, ast.Starred) for argument in node.args) < 2:
                return ir.Op((function, "*"), [self.listed(node.args)], keywords)
            if has_star or keywords:
                return ir.Op(function, [self.listed(node.args)], keywords)
            return functools.reduce(
                lambda a, b: ir.Op(function, [a, b]), map(self.value, node.args)
            )
        arguments = [self._argument(argument) for argument in node.args]
        if function is len and not has_star:
            return ir.Op(len, arguments, keywords)
        if has_star and isinstance(node.func, ast.Attribute) and node.func.attr == "union":
            if self.callee(node.func.value) is set:  # `set().union(*rows)`
                arguments = [self._flattened(self.listed(node.args))]
        if has_star and len(arguments) > 1 and rows_of((function, "*")):
            arguments = [ir.Spread(self.listed(node.args))]
        return ir.Call(callee, arguments, keywords)

    def _flattened(self, rows: ir.Expr) -> ir.Expr:
        items = self.temporary("items")

        def each_item(row: ir.Expr, _label: ir.Label) -> ir.Expr:
            return self._loop(row, lambda item, _: ir.Emit(items, item))

        return ir.Collect(items, self._loop(rows, each_item, "row"))

    def _keywords(self, node: ast.keyword) -> list[tuple[str, ir.Expr]]:
        value = self.value(node.value)
        if node.arg:
            return [(node.arg, value)]
        if isinstance(value, ir.Static) and isinstance(value.value, dict):
            return [(name, known(each, value.name)) for name, each in value.value.items()]
        raise unsupported("`**` in a call has no NUMEX meaning", "write the arguments out")

    def _argument(self, node: ast.expr) -> ir.Expr:
        if not isinstance(node, ast.Starred):
            return self.value(node)
        with self.at(node):
            return ir.Spread(self.value(node.value))

    def _special(self, callee: object, arguments: list[ast.expr]) -> ir.Expr | None:
        match arguments:
            case [source] if callee is any:
                return self.search(source, truth, if_found=True)
            case [source] if callee is all:
                return self.search(source, lambda item: negation(truth(item)), if_found=False)
            case [value] if callee is bool:
                return self.condition(value)
            case [value, classes] if callee is isinstance:
                return ir.IsInstance(self.value(value), self.classes(self.value(classes)))
            case [source, *default] if callee is next and self.is_lazy(source):
                return self._first(source, [self.value(each) for each in default])
            case [source] if callee is sum and self.is_lazy(source):
                return self._total(source)
            case [source, count] if callee is itertools.islice and self._may_be_endless(source):
                return self._first_few(source, self.value(count))
            case [test, source] if callee is itertools.takewhile and self._may_be_endless(source):
                return self._first_that_pass(self.value(test), source)
            case [maker, entries] if callee is defaultdict:
                empty = ir.Call(ir.Static(defaultdict), [self.value(maker)])
                return ir.Op("|", [empty, ir.Op(dict, [self.value(entries)])])
        return None

    def _may_be_endless(self, node: ast.expr) -> bool:
        return self.is_lazy(node) or self.callee(node) in (itertools.count, itertools.cycle)

    def _first_few(self, source: ast.expr, count: ir.Expr) -> ir.Expr:
        items, left, done = self.temporary("items"), self.temporary("left"), ir.Label()
        nothing = ir.Seq([])

        def stop_at_zero() -> ir.Expr:
            is_zero = ir.Op("==", [ir.Get(left), ir.Const(0)])
            return ir.If(is_zero, ir.Break(done, ir.Const(None)), nothing)

        def turn(item: ir.Expr, _label: ir.Label) -> ir.Expr:
            one_fewer = ir.Set(left, ir.Op("-", [ir.Get(left), ir.Const(1)]))
            return ir.Seq([ir.Emit(items, item), one_fewer, stop_at_zero()])

        is_negative = ir.Op("<", [ir.Get(left), ir.Const(0)])
        start = [ir.Set(left, count), ir.If(is_negative, ir.Raise(ValueError, (), []), nothing)]
        loop = ir.Labelled(done, ir.Seq([stop_at_zero(), self.loop_over(source, turn)]))
        return ir.Collect(items, ir.Seq([*start, loop]), Iterator)

    def _first_that_pass(self, test: ir.Expr, source: ast.expr) -> ir.Expr:
        items, done, steps = self.temporary("items"), ir.Label(), list[ir.Expr]()
        test = test if isinstance(test, ir.Attribute) else self.kept(test, "test", steps)

        def turn(item: ir.Expr, _label: ir.Label) -> ir.Expr:
            inner: list[ir.Expr] = []
            item = self.kept(item, "item", inner)
            stop = ir.Break(done, ir.Const(None))
            return after(inner, ir.If(truth(ir.Call(test, [item])), ir.Emit(items, item), stop))

        loop = ir.Labelled(done, self.loop_over(source, turn))
        return after(steps, ir.Collect(items, loop, Iterator))

    def _first(self, source: ast.expr, default: list[ir.Expr]) -> ir.Expr:
        done, steps = ir.Label(), list[ir.Expr]()
        nothing = ir.Raise(StopIteration, (), [])
        otherwise = self.kept(default[0], "default", steps) if default else nothing
        loop = self.loop_over(source, lambda item, _: ir.Break(done, item))
        return after(steps, ir.Labelled(done, ir.Seq([loop, otherwise]), gives_value=True))

    def _total(self, source: ast.expr) -> ir.Expr:
        total = self.temporary("total")
        loop = self.loop_over(source, lambda x, _: ir.Set(total, ir.Op("+", [ir.Get(total), x])))
        return ir.Seq([ir.Set(total, ir.Const(0)), ir.Labelled(ir.Label(), loop), ir.Get(total)])


def _in_each_branch(call: ast.Call, owner: ast.IfExp, method: str) -> ast.expr:
    """`(a if c else b).pop()` is `a.pop() if c else b.pop()`, which says which list changes."""

    def on(branch: ast.expr) -> ast.expr:
        callee = ast.copy_location(ast.Attribute(branch, method, ast.Load()), call.func)
        return ast.copy_location(ast.Call(callee, call.args, call.keywords), call)

    return ast.copy_location(ast.IfExp(owner.test, on(owner.body), on(owner.orelse)), call)

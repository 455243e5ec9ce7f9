"""Loops over something, and comprehensions.

Python runs a generator, `map`, `filter` or `enumerate` only as far as its items are needed. So
where one is looped over at once, its steps become part of that loop.
"""

from __future__ import annotations

import ast
import itertools
from collections.abc import Callable, Iterator, Sequence

from numex_dsl.builders.terms import HasTerm
from numex_dsl.python import ir
from numex_dsl.python.read.expressions import after, both, negation, some, truth
from numex_dsl.python.read.scopes import Comprehension, Scope, stored_names
from numex_dsl.python.read.targets import Targets

# Gets an item, and the label that `continue` goes to.
Turn = Callable[[ir.Expr, ir.Label], ir.Expr]
_FEW = 8  # `x in (1, 2, 3)` is spelled out, up to this many.


class Iteration(Targets):
    def callee(self, node: ast.expr) -> object:
        """The Python function that a call calls, if that is known."""
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name | ast.Attribute):
            if not any(isinstance(argument, ast.Starred) for argument in node.args):
                root = node.func.value if isinstance(node.func, ast.Attribute) else node.func
                found = self.value(node.func) if isinstance(root, ast.Name) else None
                # A builder is left out, since comparing it would build a tree.
                if isinstance(found, ir.Static) and not isinstance(found.value, HasTerm):
                    return found.value
        return None

    def is_lazy(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Call) and (self.callee(node) is map or self.callee(node) is filter):
            return len(node.args) >= 2 and not node.keywords
        if isinstance(node, ast.Call) and self.callee(node) == itertools.chain.from_iterable:
            return len(node.args) == 1 and self.is_lazy(node.args[0])
        return isinstance(node, ast.GeneratorExp)

    def loop_over(self, source: ast.expr, turn: Turn, name: str = "item") -> ir.Expr:
        with self.at(source):
            callee = self.callee(source)
            if isinstance(source, ast.GeneratorExp):
                return self._generated(source, turn)
            if isinstance(source, ast.Call) and self.is_lazy(source):
                if callee is map or callee is filter:
                    return self._mapped(source, turn, is_filter=callee is filter)
                return self.loop_over(source.args[0], lambda row, _: self._loop(row, turn, name))
            if isinstance(source, ast.Call) and callee is itertools.cycle and len(source.args) == 1:
                return self._cycled(self.value(source.args[0]), turn, name)
            if isinstance(source, ast.Call) and callee is enumerate and source.args:
                starts = [*source.args[1:], *(keyword.value for keyword in source.keywords)]
                return self._counted(source.args[0], [self.value(each) for each in starts], turn)
            if isinstance(source, ast.Call) and callee is itertools.count and not source.keywords:
                return self._counted(None, [self.value(each) for each in source.args], turn)
            return self._loop(self.value(source), turn, name)

    def _loop(self, source: ir.Expr, turn: Turn, name: str = "item") -> ir.Expr:
        label, item = ir.Label(), self.temporary(name)
        return ir.Loop(label, source, item, turn(ir.Get(item), label))

    def for_each(
        self, target: ast.expr, source: ast.expr, body: Callable[[ir.Label], ir.Expr]
    ) -> ir.Expr:
        def turn(item: ir.Expr, label: ir.Label) -> ir.Expr:
            return ir.Seq([self.assign(target, item), body(label)])

        return self.loop_over(source, turn, getattr(target, "id", "item"))

    def _counted(self, source: ast.expr | None, bounds: list[ir.Expr], turn: Turn) -> ir.Expr:
        """`enumerate`, or `itertools.count` if there is no source."""
        start, step = [*bounds, *[ir.Const(0), ir.Const(1)][len(bounds) :]][:2]
        counter, current = self.temporary("count"), self.temporary("i")
        steps: list[ir.Expr] = [ir.Set(counter, start)]
        step = self.kept(step, "step", steps)

        def counted(item: ir.Expr | None, label: ir.Label) -> ir.Expr:
            advance = ir.Set(counter, ir.Op("+", [ir.Get(counter), step]))
            given = ir.Display(tuple, [ir.Get(current), item]) if item else ir.Get(current)
            return ir.Seq([ir.Set(current, ir.Get(counter)), advance, turn(given, label)])

        if source is not None:
            return after(steps, self.loop_over(source, counted))
        label = ir.Label()
        return after(steps, ir.Loop(label, None, None, counted(None, label)))

    def _cycled(self, source: ir.Expr, turn: Turn, name: str) -> ir.Expr:
        steps: list[ir.Expr] = []
        items = self.kept(ir.Op(list, [source]), "items", steps)
        endless = ir.Loop(ir.Label(), None, None, self._loop(items, turn, name))
        return after(steps, ir.If(truth(items), endless, ir.Seq([])))

    def _mapped(self, call: ast.Call, turn: Turn, is_filter: bool) -> ir.Expr:
        steps: list[ir.Expr] = []
        function, (source, *others) = self.value(call.args[0]), call.args[1:]
        if not isinstance(function, ir.Attribute):
            function = self.kept(function, "f", steps)

        def mapped(item: ir.Expr, label: ir.Label) -> ir.Expr:
            inner: list[ir.Expr] = []
            item = self.kept(item, "item", inner)
            if is_filter:
                test = item if isinstance(function, ir.Const) else ir.Call(function, [item])
                return ir.Seq([*inner, _skip_unless(truth(test), label), turn(item, label)])
            arguments = [ir.Spread(item) if others else item]
            return ir.Seq([*inner, turn(ir.Call(function, arguments), label)])

        if others:
            zipped = ir.Op(zip, [*map(self.value, call.args[1:])])
            return after(steps, self._loop(zipped, mapped))
        return after(steps, self.loop_over(source, mapped))

    def _generated(self, node: Comprehension, turn: Turn) -> ir.Expr:
        outer = self.scope
        names = (name for clause in node.generators for name in stored_names(clause.target))
        inner = outer.child(names)

        def within(scope: Scope, read: Callable[[], ir.Expr]) -> ir.Expr:
            before, self.scope = self.scope, scope
            try:
                return read()
            finally:
                self.scope = before

        def element() -> ir.Expr:
            if isinstance(node, ast.DictComp):
                return ir.Display(tuple, [self.value(node.key), self.value(node.value)])
            return self.value(node.elt)

        def clauses(remaining: Sequence[ast.comprehension]) -> ir.Expr:
            clause, *rest = remaining

            def body(item: ir.Expr, label: ir.Label) -> ir.Expr:
                steps = [self.assign(clause.target, item)]
                for test in clause.ifs:
                    steps.append(skip := _skip_unless(self.condition(test), label))
                    skip.decisions = self.decisions(test, "use this item", "skip this item")
                if rest:
                    return ir.Seq([*steps, clauses(rest)])
                value = element()
                return ir.Seq([*steps, within(outer, lambda: turn(value, label))])

            return self.loop_over(
                clause.iter,
                lambda item, label: within(inner, lambda: body(item, label)),
                getattr(clause.target, "id", "item"),
            )

        return clauses(node.generators)

    def collected(self, node: ast.expr, cls: type) -> ir.Expr:
        items = self.temporary("items")

        def emit(item: ir.Expr, _label: ir.Label) -> ir.Expr:
            return ir.Emit(items, item)

        is_written = isinstance(node, Comprehension)
        body = self._generated(node, emit) if is_written else self.loop_over(node, emit)  # type: ignore[arg-type]
        return ir.Collect(items, body, cls)

    def _ListComp(self, node: ast.ListComp) -> ir.Expr:
        return self.collected(node, list)

    def _GeneratorExp(self, node: ast.GeneratorExp) -> ir.Expr:
        return self.collected(node, Iterator)

    def _SetComp(self, node: ast.SetComp) -> ir.Expr:
        return ir.Op(set, [self.collected(node, list)])

    def _DictComp(self, node: ast.DictComp) -> ir.Expr:
        return ir.Op(dict, [self.collected(node, list)])

    def search(
        self, source: ast.expr, test: Callable[[ir.Expr], ir.Expr], if_found: bool
    ) -> ir.Expr:
        """Whether some item passes the test, or the opposite. It stops at the first that does."""
        done = ir.Label()

        def turn(item: ir.Expr, _label: ir.Label) -> ir.Expr:
            return ir.If(test(item), ir.Break(done, ir.Const(if_found)), ir.Seq([]))

        body = ir.Seq([self.loop_over(source, turn), ir.Const(not if_found)])
        return ir.Labelled(done, body, gives_value=True)

    def comparison(self, left: ir.Expr, op: ast.cmpop, right: ast.expr) -> ir.Expr:
        if not isinstance(op, ast.In | ast.NotIn) or _is_type_of(left):
            return super().comparison(left, op, right)
        steps: list[ir.Expr] = []
        options = self._few_options(right)
        if self.is_lazy(right):
            wanted = self.kept(left, "wanted", steps)
            found = self.search(right, lambda item: ir.Op("==", [item, wanted]), if_found=True)
        elif (
            isinstance(right, ast.Call)
            and self.callee(right) is range
            and len(right.args) in (1, 2)
        ):
            wanted = self.kept(left, "wanted", steps)
            *start, stop = (self.kept(self.value(x), "bound", steps) for x in right.args)
            is_not_below = ir.Op("<=", [*(start or [ir.Const(0)]), wanted])
            found = both(is_not_below, ir.Op("<", [wanted, stop]))
        elif options:
            wanted = self.kept(left, "wanted", steps)
            found = some([self.compared(wanted, ast.Eq(), option) for option in options])
        else:
            return super().comparison(left, op, right)
        return after(steps, found if isinstance(op, ast.In) else negation(found))

    def _few_options(self, node: ast.expr) -> list[ir.Expr]:
        if not isinstance(node, ast.Tuple | ast.List | ast.Set) or len(node.elts) > _FEW:
            return []
        options = [self.value(each) for each in node.elts]
        return options if all(isinstance(x, ir.Const | ir.Static | ir.Get) for x in options) else []


def _is_type_of(node: ir.Expr) -> bool:
    callee = node.callee if isinstance(node, ir.Call) else None
    return isinstance(callee, ir.Static) and callee.value is type


def _skip_unless(test: ir.Expr, label: ir.Label) -> ir.If:
    return ir.If(test, ir.Seq([]), ir.Continue(label))

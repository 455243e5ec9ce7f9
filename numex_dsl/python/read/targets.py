"""The left side of an assignment, and `del`."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from numex_dsl.builders.places import mismatch
from numex_dsl.python import ir
from numex_dsl.python.read.expressions import Expressions, after, symbol_of
from numex_dsl.python.read.refusals import refusal
from numex_dsl.types.vocabulary import UNKNOWN


class Targets(Expressions):
    def variable(self, name: str) -> ir.Variable:
        found = self.scope.find(name)
        if not isinstance(found, ir.Variable):
            raise refusal(ast.Global([name]))
        return found

    def assign(self, target: ast.expr, value: ir.Expr) -> ir.Expr:
        with self.at(target):
            match target:
                case ast.Name(name):
                    declared = self.scope.declared.get(name, UNKNOWN)
                    return ir.Set(self.variable(name), value, declared)
                case ast.Tuple(targets) | ast.List(targets):
                    return self._unpacked(targets, value)
                case ast.Subscript(owner, index):
                    name = "assigning a slice" if isinstance(index, ast.Slice) else "assigning"
                    return ir.Op(name, [value, self.value(owner), *self.index(index)])
            raise refusal(target)

    def _unpacked(self, targets: Sequence[ast.expr], value: ir.Expr) -> ir.Expr:
        star = next((i for i, x in enumerate(targets) if isinstance(x, ast.Starred)), None)
        steps: list[ir.Expr] = []
        if isinstance(value, ir.Display) and not value.names and star is None:
            count = len(value.items)
            if count != len(targets) and value.cls is tuple:
                raise mismatch(f"{count} values cannot be unpacked into {len(targets)} names")
            if count == len(targets):
                if _is_exchange(targets, value):
                    return self._exchange(targets, value)
                # All are computed first, so `a, b = b, a` reads the old values.
                names = [getattr(target, "id", "item") for target in targets]
                items = [self.kept(*each, steps) for each in zip(value.items, names, strict=True)]
                return ir.Seq([*steps, *map(self.assign, targets, items)])
        checked = ir.Unpack(value, len(targets) - (star is not None), star is not None)
        whole = self.kept(checked, "whole", steps)
        for position, target in enumerate(targets):
            behind = position - len(targets)
            if isinstance(target, ast.Starred):
                bounds = [ir.Const(position), ir.Const(behind + 1 or None), ir.Const(None)]
                rest = ir.Op(list, [ir.Op("slicing", [whole, *bounds])])
                steps.append(self.assign(target.value, rest))
            else:
                index = ir.Const(position if star is None or position < star else behind)
                steps.append(self.assign(target, ir.Op("indexing", [whole, index])))
        return ir.Seq(steps)

    def _exchange(self, targets: Sequence[ast.expr], value: ir.Display) -> ir.Expr:
        """`t[i], t[j] = t[j], t[i]` is one operation, so that no row seems to be there twice."""
        first, second = (self.value(target) for target in targets)
        assert isinstance(first, ir.Op) and isinstance(second, ir.Op)
        return ir.Op("exchanging", [*first.arguments, second.arguments[1]])

    def updated(self, node: ast.AugAssign) -> ir.Expr:
        steps: list[ir.Expr] = []
        if isinstance(node.target, ast.Name):
            self.variable(node.target.id)
        elif not isinstance(node.target, ast.Subscript) or isinstance(node.target.slice, ast.Slice):
            raise refusal(node.target)
        target = self._with_kept_indexes(self.value(node.target), steps)
        if isinstance(node.op, ast.Div):
            return self.value(ast.copy_location(ast.BinOp(node.target, node.op, node.value), node))
        return after(steps, ir.Update(symbol_of(node.op), target, self.value(node.value)))

    def _with_kept_indexes(self, place: ir.Expr, steps: list[ir.Expr]) -> ir.Expr:
        """An index is computed once, though the place is both read and written."""
        match place:
            case ir.Op("indexing", [owner, index]):
                owner = self._with_kept_indexes(owner, steps)
                return ir.Op("indexing", [owner, self.kept(index, "i", steps)], span=place.span)
        return place if isinstance(place, ir.Get) else self.kept(place, "owner", steps)

    def deleted(self, target: ast.expr) -> ir.Expr:
        with self.at(target):
            if not isinstance(target, ast.Subscript):
                raise refusal(target)
            name = "deleting a slice" if isinstance(target.slice, ast.Slice) else "deleting"
            return ir.Op(name, [self.value(target.value), *self.index(target.slice)])

    def _NamedExpr(self, node: ast.NamedExpr) -> ir.Expr:
        return ir.Seq([self.assign(node.target, self.value(node.value)), self.value(node.target)])


def _is_exchange(targets: Sequence[ast.expr], value: ir.Display) -> bool:
    """Whether two items of one variable are given each other's values."""
    texts = [item.span.text if item.span else None for item in value.items]
    match targets:
        case [ast.Subscript(ast.Name(a), i), ast.Subscript(ast.Name(b), j)] if a == b:
            is_plain = all(isinstance(x, _PLAIN) for index in (i, j) for x in ast.walk(index))
            written = [ast.unparse(target).replace(" ", "") for target in reversed(targets)]
            return is_plain and written == [str(text).replace(" ", "") for text in texts]
    return False


# An index that is made only of these has no effect, and does not depend on the list.
_PLAIN = (ast.Name, ast.Constant, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load)

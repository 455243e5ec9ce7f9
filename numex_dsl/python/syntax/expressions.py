"""Python expressions.

The value of one is a term, or else a Python value that is known while the tree is built: a
constant, a module, a macro, or a display or lambda that waits to be lifted.
"""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from numex_dsl.builders import equality, operations, sequences, structures
from numex_dsl.builders.agreement import present
from numex_dsl.builders.builder import attribute
from numex_dsl.builders.lifting import expect, lift, not_a_value
from numex_dsl.builders.places import here, unsupported
from numex_dsl.builders.surface import Record
from numex_dsl.builders.terms import HasTerm, Term
from numex_dsl.core.errors import error
from numex_dsl.core.nodes import Var
from numex_dsl.python.syntax.iteration import materialised
from numex_dsl.python.syntax.refusals import refusal
from numex_dsl.python.syntax.scope import FunctionScope, Unusable, Variables
from numex_dsl.types.vocabulary import BOOL, INT, UNKNOWN, Type

OPERATORS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.FloorDiv: "//",
    ast.Mod: "%",
    ast.BitAnd: "&",
    ast.BitOr: "|",
    ast.Div: "/",
    ast.Pow: "**",
    ast.BitXor: "^",
    ast.LShift: "<<",
    ast.RShift: ">>",
    ast.MatMult: "@",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
# On two constants these are worked out now, so that a macro can be given `n - 1`. Division is
# not among them, because NUMEX's rounds differently.
_FOLDED: dict[str, Callable[[int, int], object]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_DISPLAYS = (ast.List, ast.Tuple, ast.Dict)
Condition = Term | bool  # A bool if the outcome is known while the tree is built.


def combine(symbol: str, left: object, right: object) -> object:
    if type(left) is int and type(right) is int:
        if symbol in _FOLDED:
            return _FOLDED[symbol](left, right)
        if symbol == "**" and 0 <= right * left.bit_length() <= 100_000 and right >= 0:
            return left**right
    is_comparison = symbol in ("==", "!=", "<", "<=", ">", ">=")
    return (equality.compare if is_comparison else operations.binary)(symbol, left, right)


def unwrapped(value: object) -> object:
    return value._term() if isinstance(value, HasTerm) else value


@dataclass
class Expressions:
    scope: FunctionScope
    variables: Variables

    def binding(self, variables: Variables) -> Expressions:
        return Expressions(self.scope, self.variables | variables)

    def value(self, node: ast.expr, expected: Type = UNKNOWN) -> Any:
        from numex_dsl.python.syntax import (
            comprehensions,
            invocations,
            nested,  # These use us.
        )

        with self.scope.at(node):
            match node:
                case ast.Constant(constant):
                    if not (constant is None or isinstance(constant, int)):
                        raise not_a_value(type(constant))
                    return constant
                case ast.Name(name):
                    return self._variable(name)
                case ast.BinOp():
                    return self._operations(node)
                case ast.UnaryOp():
                    return self._unary(node)
                case ast.BoolOp():
                    return self._first_deciding(node)
                case ast.Compare():
                    return self._comparisons(self.value(node.left), node.ops, node.comparators)
                case ast.IfExp():
                    return self._conditional(node, expected)
                case ast.Attribute():
                    return self._attribute(node)
                case ast.Subscript():
                    return self._subscript(node)
                case ast.Tuple(items):
                    return tuple(self.value(item) for item in items)
                case ast.List(items):
                    return self._list(items)
                case ast.Dict(keys, values) if all(keys):
                    pairs = zip(filter(None, keys), values, strict=True)
                    return {self.argument(key): self.value(item) for key, item in pairs}
                case ast.ListComp():
                    return comprehensions.as_list(self, node, expected)
                case ast.Call():
                    return invocations.invoke(self, node)
                case ast.Lambda():
                    return nested.Lambda(self, node)
            raise refusal(node)

    def term(self, node: ast.expr, expected: Type = UNKNOWN) -> Term:
        with self.scope.at(node):
            return lift(self.value(node, expected), expected)

    def argument(self, node: ast.expr) -> Any:
        """Like `value`, where a string is a name or something for a macro."""
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        return ast.literal_eval(node) if is_text else self.value(node)

    def _whole(self, node: ast.expr) -> Any:
        """Like `value`, but a display is lifted, since Python would run all of its items."""
        return self.term(node) if isinstance(node, _DISPLAYS) else self.value(node)

    def iterable(self, node: ast.expr) -> object:
        """Like `value`, where ranges, generators and tuples of any length are welcome too."""
        from numex_dsl.python.syntax import comprehensions, invocations

        with self.scope.at(node):
            match node:
                case ast.Tuple(items):
                    return self._list(items)
                case ast.GeneratorExp():
                    return comprehensions.as_list(self, node, UNKNOWN)
                case ast.Call():
                    return invocations.invoke(self, node, is_iterated=True)
        found = self.value(node)
        return list(found) if type(found) is tuple else found

    def condition(self, node: ast.expr) -> Condition:
        with self.scope.at(node):
            match node:
                case ast.UnaryOp(ast.Not(), operand):
                    inner = self.condition(operand)
                    return not inner if isinstance(inner, bool) else operations.negated(inner)
                case ast.BoolOp(op, operands):
                    deciding = isinstance(op, ast.Or)
                    tests: list[Term] = []
                    for operand in operands:
                        test = self.condition(operand)
                        if test is deciding and not tests:
                            return deciding
                        if test is not (not deciding):
                            tests.append(lift(test))
                    join = operations.any_of if deciding else operations.all_of
                    return join(tests) if tests else not deciding
            value = self.value(node)
            return (
                bool(value) if value is None or isinstance(value, int) else operations.truth(value)
            )

    def _variable(self, name: str) -> object:
        if name not in self.variables:
            return unwrapped(self.scope.outside.look_up(name))
        found = unwrapped(self.variables[name])
        if isinstance(found, Unusable):
            raise found.error(name)
        if isinstance(found, Term) and isinstance(found.node, Var):
            return replace(found, node=Var(found.node.s, span=here()))
        return found

    def _operations(self, last: ast.BinOp) -> object:
        """A loop, because `a + b + c + ...` is as deep as it is long."""
        chain = [last]
        while isinstance(chain[-1].left, ast.BinOp):
            chain.append(chain[-1].left)
        result = self.value(chain[-1].left)
        for node in reversed(chain):
            with self.scope.at(node):
                result = combine(OPERATORS[type(node.op)], result, self.value(node.right))
        return result

    def _unary(self, node: ast.UnaryOp) -> object:
        if isinstance(node.op, ast.Not):
            return self.condition(node)
        if isinstance(node.op, ast.Invert):
            raise operations.missing_operator("~")
        operand = self.value(node.operand)
        if isinstance(node.op, ast.UAdd):
            return expect(operand, INT, "+")
        return -operand if type(operand) is int else operations.minus(operand)

    def _first_deciding(self, node: ast.BoolOp) -> Term:
        """As in Python, `and` and `or` give one of their operands."""
        is_or = isinstance(node.op, ast.Or)
        *others, result = (self.term(operand) for operand in node.values)
        for left in reversed(others):
            if left.type == BOOL and result.type in (BOOL, UNKNOWN):
                result = operations.binary("|" if is_or else "&", left, result)
                continue

            def pick(left: Term, right: Term = result) -> Term:
                if is_or:  # A true operand is not None.
                    return operations.choose(
                        operations.truth(left), Term(left.node, present(left.type)), right
                    )
                return operations.choose(operations.truth(left), right, left)

            result = operations.shared(left, "left", pick)
        return result

    def _conditional(self, node: ast.IfExp, expected: Type) -> object:
        test = self.condition(node.test)
        if isinstance(test, bool):
            return self.value(node.body if test else node.orelse, expected)
        then, otherwise = self.value(node.body, expected), self.value(node.orelse, expected)
        return operations.choose(test, then, otherwise, expected)

    def _comparisons(
        self, left: object, ops: Sequence[ast.cmpop], operands: Sequence[ast.expr]
    ) -> object:
        if len(ops) == 1:
            if isinstance(ops[0], ast.In | ast.NotIn):
                from numex_dsl.python.syntax.comprehensions import contains

                found = contains(self, lift(left), operands[0])
                return found if isinstance(ops[0], ast.In) else operations.negated(found)
            return _compare(left, ops[0], self.value(operands[0]))
        if isinstance(ops[0], ast.In | ast.NotIn):
            raise unsupported("`in` cannot start a chain of comparisons", "join them with `and`")

        def chained(first: Term, middle: Term) -> Term:
            rest = self._comparisons(middle, ops[1:], operands[1:])
            return operations.all_of([lift(_compare(first, ops[0], middle)), lift(rest)])

        return operations.both_shared(lift(left), self.term(operands[0]), chained)

    def _attribute(self, node: ast.Attribute) -> object:
        owner = self._whole(node.value)
        if isinstance(owner, Term | Record):
            return unwrapped(attribute(lift(owner), node.attr))
        try:
            return unwrapped(getattr(owner, node.attr))
        except AttributeError as failure:
            raise error("unbound", str(failure), here()) from None

    def _subscript(self, node: ast.Subscript) -> object:
        owner = self._whole(node.value)
        index: object
        if isinstance(node.slice, ast.Slice):
            bounds = (node.slice.lower, node.slice.upper, node.slice.step)
            index = slice(*(bound and self.value(bound) for bound in bounds))
        else:
            index = self.argument(node.slice)
        is_known = not isinstance(owner, Term) and not isinstance(index, Term | slice)
        if is_known and not isinstance(index, bool):
            with suppress(LookupError, TypeError):
                return unwrapped(owner[index])
        return sequences.subscript(list(owner) if _is_table(owner) else owner, index)

    def _list(self, items: Sequence[ast.expr]) -> object:
        if not any(isinstance(item, ast.Starred) for item in items):
            return [self.value(item) for item in items]
        parts = [
            sequences.as_list(materialised(self.iterable(item.value)), "*")
            if isinstance(item, ast.Starred)
            else self.value(item)
            for item in items
        ]
        result = lift([])
        for item, part in zip(reversed(items), reversed(parts), strict=True):
            is_spread = isinstance(item, ast.Starred)
            result = (sequences.concatenated if is_spread else structures.cons)(part, result)
        return result


def _is_table(value: object) -> bool:
    return type(value) is tuple and len(value) != 2


def _compare(left: object, op: ast.cmpop, right: object) -> object:
    if not isinstance(op, ast.Is | ast.IsNot):
        return combine(OPERATORS[type(op)], left, right)
    subject, other = (right, left) if left is None else (left, right)
    if other is not None:
        raise unsupported("`is` compares only with None", "use ==")
    if subject is None or isinstance(subject, int):
        return (subject is None) == isinstance(op, ast.Is)
    test = operations.is_munit(subject)
    return test if isinstance(op, ast.Is) else operations.negated(test)

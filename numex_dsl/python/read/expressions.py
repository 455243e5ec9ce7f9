"""Names, constants, operators, conditions and displays."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.notes import Decided
from numex_dsl.python import ir
from numex_dsl.python.find.source import span_of
from numex_dsl.python.read.refusals import refusal, refused_idiom
from numex_dsl.python.read.scopes import Scope, Surroundings

_SYMBOLS = (
    "Add + Sub - Mult * FloorDiv // Mod % BitAnd & BitOr | Pow ** BitXor ^ LShift << RShift >>"
)
_SYMBOLS += " Eq == NotEq != Lt < LtE <= Gt > GtE >="
OPERATORS = dict(zip(_SYMBOLS.split()[::2], _SYMBOLS.split()[1::2], strict=True))
FUNCTIONS: dict[str, Callable[[Any, Any], Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "**": operator.pow},
    **{"//": operator.floordiv, "%": operator.mod, "<<": operator.lshift, ">>": operator.rshift},
    **{"&": operator.and_, "|": operator.or_, "^": operator.xor, "==": operator.eq},
    **{"!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
}
_MOST_BITS = 100_000  # Of a constant that is worked out now.
_SHORT = 3  # `len(xs) > 3` need not count a long list to its end.


def symbol_of(op: ast.AST) -> str:
    if type(op).__name__ not in OPERATORS:
        raise refusal(op)
    return OPERATORS[type(op).__name__]


def operate(symbol: str, left: ir.Expr, right: ir.Expr) -> ir.Expr:
    """Two constants are worked out now, so that a macro can be given `n - 1`."""
    match left, right:
        case ir.Const(int(a)), ir.Const(int(b)) if _can_fold(symbol, a, b):
            return ir.Const(FUNCTIONS[symbol](a, b))
    return ir.Op(symbol, [left, right])


def _can_fold(symbol: str, a: int, b: int) -> bool:
    if symbol in ("//", "%"):
        return a >= 0 < b  # Otherwise the result depends on how the function divides.
    if symbol in ("**", "<<", ">>"):
        return 0 <= b and (b * a.bit_length() if symbol == "**" else b) <= _MOST_BITS
    return True


def both(left: ir.Expr, right: ir.Expr) -> ir.Expr:
    if isinstance(left, ir.Const):
        return right if left.value else left
    return ir.If(left, right, ir.Const(False), gives_value=True)


def one_of(left: ir.Expr, right: ir.Expr) -> ir.Expr:
    if isinstance(left, ir.Const):
        return left if left.value else right
    return ir.If(left, ir.Const(True), right, gives_value=True)


def every(tests: Sequence[ir.Expr]) -> ir.Expr:
    return both(tests[0], every(tests[1:])) if len(tests) > 1 else [*tests, ir.Const(True)][0]


def some(tests: Sequence[ir.Expr]) -> ir.Expr:
    return one_of(tests[0], some(tests[1:])) if len(tests) > 1 else [*tests, ir.Const(False)][0]


def negation(test: ir.Expr) -> ir.Expr:
    return ir.Const(not test.value) if isinstance(test, ir.Const) else ir.Op("not", [test])


def truth(value: ir.Expr) -> ir.Expr:
    if isinstance(value, ir.Const):
        return ir.Const(bool(value.value))
    return ir.Op("truth", [_only_tested_for_zero(value)])


def _only_tested_for_zero(value: ir.Expr) -> ir.Expr:
    """Whether a remainder is 0 does not depend on how division rounds."""
    if isinstance(value, ir.Op) and value.name == "%":
        return ir.Op("truncated %", value.arguments, span=value.span)
    return value


def after(steps: Sequence[ir.Expr], value: ir.Expr) -> ir.Expr:
    return ir.Seq([*steps, value]) if steps else value


def known(value: object, name: str = "") -> ir.Expr:
    """A Python object that is known while the tree is built."""
    is_constant = value is None or type(value) in (int, bool)
    return ir.Const(value) if is_constant else ir.Static(value, name)  # type: ignore[arg-type]


class Expressions(ir.Visitor):
    def __init__(self, outside: Surroundings, scope: Scope) -> None:
        self.outside = outside
        self.scope = scope

    def at(self, node: ast.expr | ast.stmt | ast.pattern) -> at:
        return at(span_of(node, self.outside.file) if self.outside.file else None)

    def value(self, node: ast.expr) -> ir.Expr:
        with self.at(node):
            try:
                if failure := refused_idiom(node):
                    raise failure
                if not hasattr(self, "_" + type(node).__name__):
                    raise refusal(node)
                read: ir.Expr = self._method(node)(node)
                read.written = here()
                return read
            except NumexError as failure:
                return ir.Refused(failure)

    def temporary(self, name: str) -> ir.Variable:
        return ir.Variable(name, self.scope.function, is_temporary=True)

    def kept(self, value: ir.Expr, name: str, steps: list[ir.Expr]) -> ir.Expr:
        """Something to use many times. If the value must run, a step is added that runs it once."""
        if isinstance(value, ir.Const | ir.Static | ir.Lambda):
            return value
        variable = self.temporary(name)
        steps.append(ir.Set(variable, value))
        return ir.Get(variable)

    def condition(self, node: ast.expr) -> ir.Expr:
        with self.at(node):
            match node:
                case ast.UnaryOp(ast.Not(), operand):
                    return negation(self.condition(operand))
                case ast.BoolOp(op, operands):
                    join = every if isinstance(op, ast.And) else some
                    return join([self.condition(each) for each in operands])
            return truth(self.value(node))

    def decisions(self, test: ast.expr, if_true: str, if_false: str) -> tuple[Decided, ...]:
        with self.at(test):
            return (
                Decided(here(), f"The condition {{}} is true, so {if_true}."),
                Decided(here(), f"The condition {{}} is false, so {if_false}."),
            )

    def _Constant(self, node: ast.Constant) -> ir.Expr:
        return known(node.value)

    def _Name(self, node: ast.Name) -> ir.Expr:
        match self.scope.find(node.id):
            case ir.Variable() as variable:
                return ir.Get(variable)
            case ir.Function() as function:
                if function.origin is None and self.scope.is_own(node.id):
                    message = f"{node.id} is used above its def"
                    raise error("unbound", message, here(), hint="move the def up")
                return ir.Lambda(function)
            case ir.Static(value):
                return known(value, node.id)
        return self.outside.look_up(node.id)

    def _BinOp(self, node: ast.BinOp) -> ir.Expr:
        return operate(symbol_of(node.op), self.value(node.left), self.value(node.right))

    def _UnaryOp(self, node: ast.UnaryOp) -> ir.Expr:
        if isinstance(node.op, ast.Not):
            return self.condition(node)
        match node.op, self.value(node.operand):
            case ast.USub(), (ir.Const(int(n)) | ir.Static(float(n))):
                return known(-n)
            case op, operand:
                symbol = "~" if isinstance(op, ast.Invert) else "-"
                return ir.Op("+" if isinstance(op, ast.UAdd) else symbol, [operand])

    def _BoolOp(self, node: ast.BoolOp) -> ir.Expr:
        """As in Python, `and` and `or` give one of their operands."""
        *others, result = map(self.value, node.values)
        for operand in reversed(others):
            steps: list[ir.Expr] = []
            if _is_boolean(operand):
                result = (both if isinstance(node.op, ast.And) else one_of)(operand, result)
                continue
            left = operand if isinstance(operand, ir.Get) else self.kept(operand, "left", steps)
            arms = (result, left) if isinstance(node.op, ast.And) else (left, result)
            result = after(steps, ir.If(truth(left), *arms, gives_value=True))
        return result

    def _IfExp(self, node: ast.IfExp) -> ir.Expr:
        test = self.condition(node.test)
        if isinstance(test, ir.Const):
            return self.value(node.body if test.value else node.orelse)
        decisions = self.decisions(
            node.test, "take the value before `if`", "take the value after `else`"
        )
        arms = self.value(node.body), self.value(node.orelse)
        return ir.If(test, *arms, gives_value=True, decisions=decisions)

    def _Compare(self, node: ast.Compare) -> ir.Expr:
        if len(node.ops) == 1:
            return self.comparison(self.value(node.left), node.ops[0], node.comparators[0])
        return self._chain(self.value(node.left), node.ops, node.comparators)

    def _chain(self, left: ir.Expr, ops: list[ast.cmpop], operands: list[ast.expr]) -> ir.Expr:
        if len(ops) == 1:
            return self.comparison(left, ops[0], operands[0])
        steps: list[ir.Expr] = []
        middle = self.value(operands[0])
        if not isinstance(middle, ir.Get):
            left, middle = self.kept(left, "a", steps), self.kept(middle, "b", steps)
        rest = self._chain(middle, ops[1:], operands[1:])
        return after(steps, both(self.compared(left, ops[0], middle), rest))

    def comparison(self, left: ir.Expr, op: ast.cmpop, right: ast.expr) -> ir.Expr:
        return self.compared(left, op, self.value(right))

    def compared(self, left: ir.Expr, op: ast.cmpop, right: ir.Expr) -> ir.Expr:
        is_negative = isinstance(op, ast.IsNot | ast.NotIn | ast.NotEq)
        is_ordering = isinstance(op, ast.Lt | ast.LtE | ast.Gt | ast.GtE)
        test: ir.Expr
        match left, op, right:
            case ir.Call(ir.Static(callee), [subject]), _, _ if callee is type and not is_ordering:
                test = ir.IsInstance(subject, self.classes(right), is_exact=True)
            case _, ast.In() | ast.NotIn(), _:
                test = ir.Op("in", [left, right])
            case (subject, _, ir.Const(None)) | (ir.Const(None), _, subject) if not is_ordering:
                is_identity = isinstance(op, ast.Is | ast.IsNot)
                test = ir.IsNone(subject, is_identity and self.scope.function.role != "helper")
            case _, ast.Is() | ast.IsNot(), _:
                test = ir.Op("is", [left, right])
            case ir.Op(name, [xs]), _, ir.Const(int(n)) if name is len and 0 <= n <= _SHORT:
                if_empty, *otherwise = (FUNCTIONS[symbol_of(op)](i, n) for i in range(n + 2))
                if if_empty not in otherwise:
                    test = ir.Op("has items", [xs], span=left.span)
                    return negation(test) if if_empty else test
                length = ir.Op("len up to", [xs, ir.Const(n + 1)], span=left.span)
                return ir.Op(symbol_of(op), [length, right])
            case _, ast.Eq() | ast.NotEq(), ir.Const(0):
                return operate(symbol_of(op), _only_tested_for_zero(left), right)
            case _:
                return operate(symbol_of(op), left, right)
        return negation(test) if is_negative else test

    def classes(self, written: ir.Expr) -> tuple[type, ...]:
        """The second argument of `isinstance`."""
        match written:
            case ir.Display(_, parts) | ir.Op("|", parts) | ir.Op("+", parts):
                return tuple(cls for part in parts for cls in self.classes(part))
            case ir.Const(None):
                return (type(None),)
            case ir.Call(ir.Static(callee), [ir.Const(example)]) if callee is type:
                return (type(example),)
            case ir.Call(ir.Static(callee), [ir.Display(cls)]) if callee is type:
                return (cls,)
            case ir.Static(tuple(members)):
                return tuple(cls for member in members for cls in self.classes(known(member)))
            case ir.Static(cls) if isinstance(origin := getattr(cls, "__origin__", cls), type):
                return (origin,)
            case ir.Static(union) if hasattr(union, "__args__"):
                return self.classes(ir.Static(union.__args__))
            case ir.Refused(failure):
                raise failure
        raise unsupported("the class must be known while the tree is built", "write its name")

    def _Attribute(self, node: ast.Attribute) -> ir.Expr:
        owner, name = self.value(node.value), node.attr
        if isinstance(owner, ir.Static) and isinstance(owner.value, ModuleType | type):
            try:
                return known(getattr(owner.value, name), name)
            except AttributeError as failure:
                raise error("unbound", str(failure), here()) from None
        return ir.Attribute(owner, name)

    def _Subscript(self, node: ast.Subscript) -> ir.Expr:
        name = "slicing" if isinstance(node.slice, ast.Slice) else "indexing"
        return ir.Op(name, [self.value(node.value), *self.index(node.slice)])

    def index(self, node: ast.expr) -> list[ir.Expr]:
        """One value, or the three bounds of a slice."""
        if not isinstance(node, ast.Slice):
            return [self.value(node)]
        return [self.value(x) if x else ir.Const(None) for x in (node.lower, node.upper, node.step)]

    def _List(self, node: ast.List | ast.Tuple | ast.Set) -> ir.Expr:
        return self.listed(node.elts)

    def listed(self, items: Sequence[ast.expr]) -> ir.Expr:
        stars = [i for i, item in enumerate(items) if isinstance(item, ast.Starred)]
        plain_end = items[stars[-1] + 1 :] if stars else items
        result: ir.Expr = ir.Display(list, [self.value(each) for each in plain_end])
        for position in reversed(range(len(items) - len(plain_end))):
            item = items[position]
            if not isinstance(item, ast.Starred):
                result = ir.Op("cons", [self.value(item), result])
            elif position == len(items) - 1:
                result = ir.Op(list, [self.value(item.value)])
            else:
                result = ir.Op("+", [ir.Op(list, [self.value(item.value)]), result])
        return result

    def _Tuple(self, node: ast.Tuple) -> ir.Expr:
        if any(isinstance(item, ast.Starred) for item in node.elts):
            return ir.Op(tuple, [self.listed(node.elts)])
        return ir.Display(tuple, [self.value(each) for each in node.elts])

    def _Set(self, node: ast.Set) -> ir.Expr:
        return ir.Op(set, [self.listed(node.elts)])

    def _Dict(self, node: ast.Dict) -> ir.Expr:
        keys = [self.value(key) if key else None for key in node.keys]
        values = [self.value(each) for each in node.values]
        names = [k.value for k in keys if isinstance(k, ir.Static) and isinstance(k.value, str)]
        if names and len(set(names)) == len(keys):
            return ir.Display(dict, values, tuple(names))
        if all(keys):
            pairs = [ir.Display(tuple, [k, v]) for k, v in zip(keys, values, strict=True) if k]
            return ir.Op(dict, [ir.Display(list, [*pairs])])
        result = ir.Op(dict, [ir.Display(list, [])])
        for key, value in zip(keys, values, strict=True):
            entries = ir.Display(list, [ir.Display(tuple, [key, value])]) if key else value
            result = ir.Op("|", [result, ir.Op(dict, [entries])])
        return result


def _is_boolean(value: ir.Expr) -> bool:
    if isinstance(value, ir.Op):
        return value.name in ("==", "!=", "<", "<=", ">", ">=", "not", "in", "is", "has items")
    return isinstance(value, ir.IsNone | ir.IsInstance)

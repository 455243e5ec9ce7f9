"""Short ways to build Python's ast.

Generated code has no text, so its line numbers are free to use: line n stands for `Site` n.
"""

import ast
from types import EllipsisType
from typing import Any

AT: dict[str, Any] = {"lineno": 0, "col_offset": 0}
_LOAD, _STORE = ast.Load(), ast.Store()
_OPPOSITES: dict[type, type] = {
    ast.Eq: ast.NotEq,
    ast.Is: ast.IsNot,
    ast.Lt: ast.GtE,
    ast.Gt: ast.LtE,
}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}


def name(identifier: str) -> ast.Name:
    return ast.Name(identifier, _LOAD, **AT)


def constant(value: int | str | EllipsisType | None) -> ast.expr:
    return ast.Constant(value, **AT)


def attribute(owner: ast.expr, field: str, line: int = 0) -> ast.expr:
    return ast.Attribute(owner, field, _LOAD, lineno=line, col_offset=0)


def call(function: ast.expr, arguments: list[ast.expr], line: int = 0) -> ast.expr:
    return ast.Call(function, arguments, [], lineno=line, col_offset=0)


def item(pair: ast.expr, index: int, line: int = 0) -> ast.expr:
    return ast.Subscript(pair, constant(index), _LOAD, lineno=line, col_offset=0)


def tuple_of(parts: list[ast.expr]) -> ast.expr:
    return ast.Tuple(parts, _LOAD, **AT)


def list_of(parts: list[ast.expr]) -> ast.expr:
    return ast.List(parts, _LOAD, **AT)


def binary(left: ast.expr, operator: ast.operator, right: ast.expr) -> ast.expr:
    return ast.BinOp(left, operator, right, **AT)


def minus(operand: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.USub(), operand, **AT)


def negation(operand: ast.expr) -> ast.expr:
    if isinstance(operand, ast.UnaryOp) and isinstance(operand.op, ast.Not):
        return operand.operand
    if isinstance(operand, ast.Compare):
        opposite = _OPPOSITES[type(operand.ops[0])]
        return compare(operand.left, opposite(), operand.comparators[0])
    return ast.UnaryOp(ast.Not(), operand, **AT)


def compare(left: ast.expr, operator: ast.cmpop, right: ast.expr) -> ast.expr:
    return ast.Compare(left, [operator], [right], **AT)


def both(first: ast.expr, second: ast.expr) -> ast.expr:
    return ast.BoolOp(ast.And(), [first, second], **AT)


def type_test(value: ast.expr, operator: ast.cmpop, kind: type) -> ast.expr:
    return compare(call(name("type"), [value]), operator, name(kind.__name__))


def choice(test: ast.expr, then: ast.expr, otherwise: ast.expr) -> ast.expr:
    """`then if test else otherwise`, in its shortest spelling. The test gives a boolean."""
    if _is(then, True):
        return test if _is(otherwise, False) else ast.BoolOp(ast.Or(), [test, otherwise], **AT)
    if _is(then, False):
        return negation(test) if _is(otherwise, True) else both(negation(test), otherwise)
    return both(test, then) if _is(otherwise, False) else ast.IfExp(test, then, otherwise, **AT)


def _is(code: ast.expr, truth: bool) -> bool:
    return isinstance(code, ast.Constant) and code.value is truth


def assign(identifier: str, value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Name(identifier, _STORE, **AT)], value, **AT)


def unpack(identifiers: list[str], value: ast.expr) -> ast.stmt:
    targets: list[ast.expr] = [ast.Name(each, _STORE, **AT) for each in identifiers]
    return ast.Assign([ast.Tuple(targets, _STORE, **AT)], value, **AT)


def increase(owner: ast.expr, field: str, operator: ast.operator) -> ast.stmt:
    return ast.AugAssign(ast.Attribute(owner, field, _STORE, **AT), operator, constant(1), **AT)


def do(value: ast.expr) -> ast.stmt:
    return ast.Expr(value, **AT)


def if_(test: ast.expr, then: list[ast.stmt], otherwise: list[ast.stmt] | None = None) -> ast.stmt:
    return ast.If(test, then, otherwise or [], **AT)


def while_(test: ast.expr, body: list[ast.stmt]) -> ast.stmt:
    return ast.While(test, body, [], **AT)


def try_(body: list[ast.stmt], caught: str, handler: list[ast.stmt]) -> ast.stmt:
    return ast.Try(body, [ast.ExceptHandler(name(caught), None, handler, **AT)], [], [], **AT)


def return_(value: ast.expr) -> ast.stmt:
    return ast.Return(value, **AT)


def raise_type_error(line: int) -> ast.stmt:
    return ast.Raise(name("TypeError"), None, lineno=line, col_offset=0)


def define(
    identifier: str, parameters: list[str], body: list[ast.stmt], *, last_is_optional: bool = False
) -> ast.stmt:
    names = [ast.arg(parameter, **AT) for parameter in parameters]
    signature = ast.arguments([], names, None, [], [], None, [constant(...)] * last_is_optional)
    return ast.FunctionDef(identifier, signature, body, [], **AT)

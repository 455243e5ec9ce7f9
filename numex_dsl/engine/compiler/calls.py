"""The Python for calls that are neither jumps nor written in place."""

import ast
from collections.abc import Callable
from types import FunctionType

from numex_dsl.engine.compiler import syntax
from numex_dsl.engine.compiler.ir import Call, Constant, Expression, Function, Use
from numex_dsl.engine.compiler.writer import Operand, Writer

Evaluate = Callable[[Expression], Operand]


def known(
    out: Writer, call: Call, callee: Function, function: Operand, arguments: list[Operand]
) -> Operand:
    codes = [argument.code for argument in arguments]
    if callee.is_packed:
        codes = [syntax.tuple_of(codes)]
    if call.bounces:
        return _bounce(function, codes[0])
    line = out.site(call.nodes[0])
    code = syntax.call(function.code, codes, line)
    result = out.made_of(code, callee.result.kind or object, arguments, may_fail=True)
    return _settled(out, result, line) if callee.bounces else result


def unknown(out: Writer, call: Call, function: Operand, value: Evaluate) -> Operand:
    """The function is a variable that may hold anything. `value` writes an argument."""
    if len(call.arguments) == 2:
        return _with_two(out, call, function, value)
    [node], [argument] = call.nodes, call.arguments
    # Python checks that it can be called, but only once the argument has run.
    if call.bounces or not _is_trivial(argument):
        out.require(node, [function], FunctionType)
    if call.bounces:
        return _bounce(function, value(argument).code)
    code = syntax.call(
        function.code, [value(argument).code], out.site(node, function, FunctionType)
    )
    return _settled(out, Operand(code), out.site(node))


def _with_two(out: Writer, call: Call, function: Operand, value: Evaluate) -> Operand:
    takes_two, line = _takes_two(out, call, function), out.site(call.nodes[0])
    first = out.atom(value(call.arguments[0])).code
    rest, checked = out.variable("f", object), out.site(call.nodes[0], function, FunctionType)
    with out.nested() as one_by_one:
        out.add(syntax.assign(rest.identifier, syntax.call(function.code, [first], checked)))
        out.require(call.nodes[1], [_settled(out, rest, line)], FunctionType)
    out.add(syntax.if_(syntax.negation(takes_two.code), one_by_one))
    second = out.atom(value(call.arguments[1])).code
    at_once = syntax.call(function.code, [first, second], line)
    code = syntax.choice(takes_two.code, at_once, syntax.call(rest.code, [second], line))
    return _settled(out, Operand(code), line)


def _takes_two(out: Writer, call: Call, function: Operand) -> Operand:
    """Only a function has `__defaults__`, and they are set only if it can take two at once."""
    owner = function.frame
    is_captured = owner and owner is not out.frame and not owner.loops and function.kind is object
    if not (owner and is_captured and _is_trivial(call.arguments[0])):
        line = out.site(call.nodes[0], function, FunctionType)
        return out.name(Operand(syntax.attribute(function.code, "__defaults__", line)), "two")
    # A closure holds it, and may be called many times, so ask once when the closure is made.
    two = out.identifier(f"{function.identifier}_takes_two")
    arguments = [function.code, syntax.constant("__defaults__"), syntax.constant(None)]
    owner.prelude.append(syntax.assign(two, syntax.call(syntax.name("getattr"), arguments)))
    return Operand(syntax.name(two))


def wait_for_second(out: Writer, function: str, parameters: list[str]) -> None:
    """The start of a function that can take two arguments, but may be given one."""
    first, second = map(syntax.name, parameters)
    waiting = syntax.call(syntax.name("partly"), [syntax.name(function), first])
    is_missing = syntax.compare(second, ast.Is(), syntax.constant(...))
    out.add(syntax.if_(is_missing, [syntax.return_(waiting)]))


def _bounce(function: Operand, argument: ast.expr) -> Operand:
    return Operand(syntax.list_of([function.code, argument]), is_pure=False)


def _settled(out: Writer, result: Operand, line: int) -> Operand:
    """The trampoline: makes the calls that come bouncing back, until a value does."""
    bounce = out.name(result).code
    unpack = syntax.unpack(["callee", result.identifier], bounce)
    again = syntax.assign(result.identifier, syntax.call(syntax.name("callee"), [bounce], line))
    out.add(syntax.while_(syntax.type_test(bounce, ast.Is(), list), [unpack, again]))
    return result


def _is_trivial(expression: Expression) -> bool:
    return type(expression) is Constant or type(expression) is Use and not expression.variable.thunk

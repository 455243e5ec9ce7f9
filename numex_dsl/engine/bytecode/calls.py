"""The Python for calls that are neither jumps nor written in place."""

import ast
from collections.abc import Callable
from types import FunctionType

from numex_dsl.engine.bytecode import python_ast
from numex_dsl.engine.bytecode.statement_writer import Operand, Writer
from numex_dsl.engine.ir.language import Call, Expression, Function, is_trivial

Evaluate = Callable[[Expression], Operand]


def known(
    out: Writer, call: Call, callee: Function, function: Operand, arguments: list[Operand]
) -> Operand:
    codes = [argument.code for argument in arguments]
    if callee.is_packed:
        codes = [python_ast.tuple_of(codes)]
    if call.bounces:
        return _bounce(function, codes[0])
    line = out.site(call.nodes[0])
    code = python_ast.call(function.code, codes, line)
    result = out.made_of(code, callee.result.kind or object, arguments, may_fail=True)
    return _settled(out, result, line) if callee.bounces else result


def unknown(out: Writer, call: Call, function: Operand, value: Evaluate) -> Operand:
    """The function is a variable that may hold anything. `value` writes an argument."""
    if len(call.arguments) == 2:
        return _with_two(out, call, function, value)
    [node], [argument] = call.nodes, call.arguments
    # Python checks that it can be called, but only once the argument has run.
    if call.bounces or not is_trivial(argument):
        out.require(node, [function], FunctionType)
    if call.bounces:
        return _bounce(function, value(argument).code)
    code = python_ast.call(
        function.code, [value(argument).code], out.site(node, function, FunctionType)
    )
    return _settled(out, Operand(code), out.site(node))


def _with_two(out: Writer, call: Call, function: Operand, value: Evaluate) -> Operand:
    takes_two, line = _takes_two(out, call, function), out.site(call.nodes[0])
    first = out.atom(value(call.arguments[0])).code
    rest, checked = out.variable("f", object), out.site(call.nodes[0], function, FunctionType)
    with out.nested() as one_by_one:
        out.add(
            python_ast.assign(rest.identifier, python_ast.call(function.code, [first], checked))
        )
        out.require(call.nodes[1], [_settled(out, rest, line)], FunctionType)
    out.add(python_ast.if_(python_ast.negation(takes_two.code), one_by_one))
    second = out.atom(value(call.arguments[1])).code
    at_once = python_ast.call(function.code, [first, second], line)
    code = python_ast.choice(takes_two.code, at_once, python_ast.call(rest.code, [second], line))
    return _settled(out, Operand(code), line)


def _takes_two(out: Writer, call: Call, function: Operand) -> Operand:
    """Only a function has `__defaults__`, and they are set only if it can take two at once."""
    owner = function.frame
    is_captured = owner and owner is not out.frame and not owner.loops and function.kind is object
    if not (owner and is_captured and is_trivial(call.arguments[0])):
        line = out.site(call.nodes[0], function, FunctionType)
        return out.name(Operand(python_ast.attribute(function.code, "__defaults__", line)), "two")
    # A closure holds it, and may be called many times, so ask once when the closure is made.
    two = out.identifier(f"{function.identifier}_takes_two")
    arguments = [function.code, python_ast.constant("__defaults__"), python_ast.constant(None)]
    owner.prelude.append(
        python_ast.assign(two, python_ast.call(python_ast.name("getattr"), arguments))
    )
    return Operand(python_ast.name(two))


def wait_for_second(out: Writer, function: str, parameters: list[str]) -> None:
    """The start of a function that can take two arguments, but may be given one."""
    first, second = map(python_ast.name, parameters)
    waiting = python_ast.call(python_ast.name("partly"), [python_ast.name(function), first])
    is_missing = python_ast.compare(second, ast.Is(), python_ast.constant(...))
    out.add(python_ast.if_(is_missing, [python_ast.return_(waiting)]))


def _bounce(function: Operand, argument: ast.expr) -> Operand:
    return Operand(python_ast.list_of([function.code, argument]), is_pure=False)


def _settled(out: Writer, result: Operand, line: int) -> Operand:
    """The trampoline: makes the calls that come bouncing back, until a value does."""
    bounce = out.name(result).code
    unpack = python_ast.unpack(["callee", result.identifier], bounce)
    again = python_ast.assign(
        result.identifier, python_ast.call(python_ast.name("callee"), [bounce], line)
    )
    out.add(python_ast.while_(python_ast.type_test(bounce, ast.Is(), list), [unpack, again]))
    return result

"""The Python for a library function that has a quick method.

The quick way goes in a `try`, which costs nothing, and the function itself is the handler.
"""

import ast
from collections.abc import Callable
from functools import partial

from numex_dsl.core.tree import Node
from numex_dsl.engine.bytecode import python_ast
from numex_dsl.engine.bytecode.python_ast import attribute, binary, compare, constant
from numex_dsl.engine.bytecode.runtime import quick_name
from numex_dsl.engine.bytecode.statement_writer import Operand, Writer
from numex_dsl.engine.ir.language import Call, Function, Sized
from numex_dsl.engine.quick import CHANGERS, GIVE_INTEGERS, MAKERS

_NEVER_FAIL = ("bit_and", "bit_or", "bit_xor", "bit_length", "bit_count")  # On integers.
_MAX_SAFE_SHIFT = 4096


def tries_on_entry(function: Function) -> bool:
    """A definition that calls itself must not try again at each call, which could take n² steps."""
    recurses = any(site.caller.host() is function and not site.is_jump for site in function.calls)
    return not recurses or function.native in _WRITTEN_OUT


def try_method_first(out: Writer, name: str, parameters: list[Operand]) -> None:
    """The start of the function itself. Its definition follows."""
    attempt = python_ast.return_(_method(quick_name(name), parameters))
    out.add(python_ast.try_([attempt], "UNSUITED", [ast.Pass(**python_ast.AT)]))


def call(
    out: Writer, site: Call, arguments: list[Operand], slowly: Callable[[], Operand]
) -> Operand:
    """`slowly` writes what to do if the quick way gives up."""
    callee = site.callee
    assert isinstance(callee, Function) and callee.native
    name, node = callee.native, site.nodes[0]
    for argument in arguments:
        out.atom(argument)
    write = _with_item if name == "with_item" and site.is_in_place else _WRITTEN_OUT.get(name)
    if write and _cannot_fail(name, arguments):
        return out.made_of(write(out, node, arguments), int, arguments)
    if name in ("item_at", "with_item"):
        out.name(arguments[0])  # Python warns of an index on a constant.
    result = out.variable("t", _result_kind(callee, arguments))
    with out.nested() as attempt:
        if write:
            code = write(out, node, arguments)
        else:
            code = _method(quick_name(name, site.is_in_place), arguments, out.site(node))
        out.add(python_ast.assign(result.identifier, code))
    with out.nested() as handler:
        out.add(python_ast.assign(result.identifier, slowly().code))
    out.add(python_ast.try_(attempt, "UNSUITED", handler))
    return result


def _result_kind(callee: Function, arguments: list[Operand]) -> type:
    if callee.native in CHANGERS:
        return Sized if arguments[CHANGERS[callee.native]].kind is Sized else object
    return int if callee.native in GIVE_INTEGERS else Sized if callee.native in MAKERS else object


def _method(name: str, arguments: list[Operand], line: int = 0) -> ast.expr:
    return python_ast.call(python_ast.name(name), [x.code for x in arguments], line)


def _cannot_fail(name: str, arguments: list[Operand]) -> bool:
    if name not in GIVE_INTEGERS or any(argument.kind is not int for argument in arguments):
        return False
    count = arguments[-1].code
    is_small = isinstance(count, ast.Constant) and count.value in range(_MAX_SAFE_SHIFT)
    return name in _NEVER_FAIL or is_small


def _operator(operator: ast.operator, out: Writer, node: Node, ab: list[Operand]) -> ast.expr:
    out.require(node, _copies(ab), int)
    return binary(ab[0].code, operator, ab[1].code)


def _integer_method(method: str, out: Writer, node: Node, operands: list[Operand]) -> ast.expr:
    out.require(node, _copies(operands), int)
    return python_ast.call(attribute(operands[0].code, method), [])


def _item_at(out: Writer, node: Node, operands: list[Operand]) -> ast.expr:
    return _element(out, node, operands, ast.Load())


def _with_item(out: Writer, node: Node, operands: list[Operand]) -> ast.expr:
    """As `with_item` in `quick/in_place.py`."""
    a, _, x = operands
    out.add(ast.Assign([_element(out, node, operands, ast.Store())], x.code, **python_ast.AT))
    return a.code


def _element(out: Writer, node: Node, operands: list[Operand], use: ast.expr_context) -> ast.expr:
    """This fails on an old version, whose `items` is None, and on an index past the end."""
    a, i = operands[:2]
    out.require(node, _copies([i]), int)
    version = out.name(Operand(python_ast.item(a.code, 1)), "version").code
    give_up = compare(i.code, ast.Lt(), constant(0))
    if isinstance(use, ast.Store):
        has_no_fuel = compare(attribute(version, "fuel"), ast.LtE(), constant(0))
        give_up = python_ast.choice(give_up, constant(True), has_no_fuel)
    out.add(python_ast.if_(give_up, [python_ast.raise_type_error(0)]))
    place = binary(attribute(version, "start"), ast.Add(), i.code)
    return ast.Subscript(attribute(version, "items"), place, use, **python_ast.AT)


def _copies(operands: list[Operand]) -> list[Operand]:
    """A check may put a constant in a variable of the `try` block, which the handler cannot use."""
    return [Operand(operand.code, operand.kind) for operand in operands]


_WRITTEN_OUT: dict[str, Callable[[Writer, Node, list[Operand]], ast.expr]] = {
    "item_at": _item_at,
    "bit_and": partial(_operator, ast.BitAnd()),
    "bit_or": partial(_operator, ast.BitOr()),
    "bit_xor": partial(_operator, ast.BitXor()),
    "shift_left": partial(_operator, ast.LShift()),
    "shift_right": partial(_operator, ast.RShift()),
    "bit_length": partial(_integer_method, "bit_length"),
    "bit_count": partial(_integer_method, "bit_count"),
}

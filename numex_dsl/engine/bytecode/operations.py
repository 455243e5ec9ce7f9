"""The Python for each operation of the ir, given the Python for its operands."""

import ast
from collections.abc import Callable
from functools import partial
from types import NoneType
from typing import Any

from numex_dsl.core.remarks import is_watched
from numex_dsl.core.tree import Node
from numex_dsl.core.values import KeyValue, QueueValue, RecordValue
from numex_dsl.engine.bytecode import python_ast
from numex_dsl.engine.bytecode.python_ast import binary, compare, constant, minus
from numex_dsl.engine.bytecode.statement_writer import Operand, Writer
from numex_dsl.engine.ir.language import Sized

Rule = Callable[[Writer, Node, list[Operand]], Operand]
_METER = python_ast.name("meter")


def _as_machine(out: Writer, node: Node, operands: list[Operand], kind: type = object) -> Operand:
    """Leave the work, and any error, to the machine's own rule for the form."""
    arguments = [out.quote(node), *[operand.code for operand in operands]]
    code = python_ast.call(python_ast.name("primitive"), arguments)
    return out.made_of(code, kind, operands, may_fail=True)


def _arithmetic(operator: ast.operator, out: Writer, node: Node, ab: list[Operand]) -> Operand:
    out.require(node, ab, int)
    return out.made_of(binary(ab[0].code, operator, ab[1].code), int, ab)


def _comparison(operator: ast.cmpop, out: Writer, node: Node, ab: list[Operand]) -> Operand:
    out.require(node, ab, int)
    return out.made_of(compare(ab[0].code, operator, ab[1].code), bool, ab)


def _division(operator: ast.operator, out: Writer, node: Node, ab: list[Operand]) -> Operand:
    """Python rounds down and NUMEX toward zero, which is the same unless a sign is negative."""
    out.require(node, ab, int)
    a, b = out.atom(ab[0]).code, out.atom(ab[1]).code
    plain, test = binary(a, operator, b), compare(a, ast.GtE(), constant(0))
    if _is_positive(b) and not is_watched(node):
        mirrored = minus(binary(minus(a), operator, b))
        return out.made_of(python_ast.choice(test, plain, mirrored), int, ab)
    signed = _as_machine(out, node, ab).code
    if isinstance(operator, ast.Mod):
        signed = binary(a, ast.Sub(), binary(signed, ast.Mult(), b))
    if not _is_positive(b):
        test = python_ast.both(test, compare(b, ast.Gt(), constant(0)))
    return out.made_of(python_ast.choice(test, plain, signed), int, ab, may_fail=True)


def _modulo(out: Writer, node: Node, ab: list[Operand]) -> Operand:
    """A remainder whose sign does not matter."""
    if _is_positive(ab[1].code):
        return _arithmetic(ast.Mod(), out, node, ab)
    out.require(node, ab, int)
    a, b = out.atom(ab[0]).code, out.atom(ab[1]).code
    code = ast.IfExp(b, binary(a, ast.Mod(), b), _as_machine(out, node, ab).code, **python_ast.AT)
    return out.made_of(code, int, ab, may_fail=True)


def _is_positive(code: ast.expr) -> bool:
    return isinstance(code, ast.Constant) and isinstance(code.value, int) and code.value > 0


def _neg(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    [a] = operands
    if a.kind is int:
        return out.made_of(minus(a.code), int, operands)
    if a.kind is bool:
        return out.made_of(python_ast.negation(a.code), bool, operands)
    out.name(a)
    is_number = python_ast.type_test(a.code, ast.Is(), int)
    code = python_ast.choice(is_number, minus(a.code), _as_machine(out, node, operands).code)
    return out.made_of(code, object, operands, may_fail=True)


def _iseq(out: Writer, node: Node, ab: list[Operand]) -> Operand:
    a, b = ab
    if a.kind is b.kind and a.kind in (int, bool):
        return out.made_of(compare(a.code, ast.Eq(), b.code), bool, ab)
    for operand in ab:
        if operand.kind not in (int, bool) or not operand.is_pure:
            out.atom(operand)
    equal = compare(a.code, ast.Eq(), b.code)
    for known, other in (a, b), (b, a):
        if known.kind in (int, bool):  # Python's own answer is wrong only in that 1 == True.
            is_same_kind = python_ast.type_test(other.code, ast.Is(), known.kind)
            return out.made_of(python_ast.both(equal, is_same_kind), bool, ab)
    code = python_ast.choice(
        python_ast.type_test(a.code, ast.Is(), int),
        python_ast.both(equal, python_ast.type_test(b.code, ast.Is(), int)),
        _as_machine(out, node, ab).code,
    )
    return out.made_of(code, bool, ab, may_fail=True)


def _half(index: int, out: Writer, node: Node, operands: list[Operand]) -> Operand:
    """No check is written: of all values, Python lets only a pair be indexed."""
    pair = out.name(operands[0])
    code = python_ast.item(pair.code, index, out.site(node, pair, tuple))
    kind = int if pair.kind is Sized and index == 0 else object
    return out.made_of(code, kind, operands, may_fail=pair.kind not in (tuple, Sized))


def _apair(out: Writer, _: Node, ab: list[Operand]) -> Operand:
    return out.made_of(python_ast.tuple_of([ab[0].code, ab[1].code]), tuple, ab)


def _ismunit(out: Writer, _: Node, operands: list[Operand]) -> Operand:
    [a] = operands
    if not isinstance(a.code, ast.Subscript | ast.Call):
        out.name(a)  # Python warns of `is` on anything that it can fold to a constant.
    return out.made_of(compare(a.code, ast.Is(), constant(None)), bool, operands)


def _label(out: Writer, node: Any) -> ast.expr:
    return constant(node.s) if type(node.s) is str else out.quote(node.s)


def _key(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    code = python_ast.call(python_ast.name("KeyValue"), [_label(out, node), operands[0].code])
    return out.made_of(code, KeyValue, operands)


def _record(out: Writer, node: Node, ab: list[Operand]) -> Operand:
    if ab[0].kind is not KeyValue or ab[1].kind not in (RecordValue, NoneType):
        return _as_machine(out, node, ab, RecordValue)
    code = python_ast.call(python_ast.name("RecordValue"), [ab[0].code, ab[1].code])
    return out.made_of(code, RecordValue, ab)


def _value(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    out.require(node, operands, RecordValue)
    code = python_ast.call(python_ast.attribute(operands[0].code, "field"), [_label(out, node)])
    return out.made_of(code, object, operands)


def _queue_method(method: str, out: Writer, node: Node, operands: list[Operand]) -> Operand:
    """The queue is the last operand."""
    *elements, queue = [out.atom(operand) for operand in operands]
    out.require(node, [queue], QueueValue)
    code = python_ast.call(
        python_ast.attribute(queue.code, method), [each.code for each in elements]
    )
    return out.made_of(code, QueueValue if elements else object, operands)


def _truth(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    out.require(node, operands, bool)
    return operands[0]


def _nonzero(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    out.require(node, operands, int)
    return out.made_of(compare(operands[0].code, ast.NotEq(), constant(0)), bool, operands)


def _raise(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    code = python_ast.call(python_ast.name("stop_if_raising"), [out.quote(node), operands[0].code])
    return out.made_of(code, object, operands, may_fail=True)


# Only code that runs under limits has the operations below. Each passes its operand on.


def _ask_meter(out: Writer, test: ast.expr, method: str, node: Node, *more: ast.expr) -> None:
    call = python_ast.call(python_ast.attribute(_METER, method), [out.quote(node), *more])
    out.add(python_ast.if_(test, [python_ast.do(call)]))


def _is_used_up(field: str) -> ast.expr:
    return compare(python_ast.attribute(_METER, field), ast.LtE(), constant(0))


def _count_tail(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    out.atom(operands[0])
    _ask_meter(out, _is_used_up("fuel"), "refuel", node)
    out.add(python_ast.increase(_METER, "fuel", ast.Sub()))
    return operands[0]


def _count_partial(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    """An application that returns at once, with the next function of a curried run."""
    out.atom(operands[0])
    _ask_meter(out, _is_used_up("room"), "too_deep", node)
    return _count_tail(out, node, operands)


def _count_nested(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    _count_partial(out, node, operands)
    out.add(python_ast.increase(_METER, "room", ast.Sub()))
    return operands[0]


def _count_return(out: Writer, _: Node, operands: list[Operand]) -> Operand:
    out.atom(operands[0])
    out.add(python_ast.increase(_METER, "room", ast.Add()))
    return operands[0]


def _count_bits(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    bits = python_ast.call(python_ast.attribute(out.name(operands[0]).code, "bit_length"), [])
    _ask_meter(
        out, compare(bits, ast.Gt(), python_ast.attribute(_METER, "bits")), "grown", node, bits
    )
    return operands[0]


def _count_time(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    out.atom(operands[0])
    _ask_meter(out, python_ast.attribute(_METER, "deadline"), "read_clock", node)
    return operands[0]


def write_operation(out: Writer, name: str, node: Node, operands: list[Operand]) -> Operand:
    """A new primitive form needs no rule here, other than for speed."""
    return _RULES.get(name, _as_machine)(out, node, operands)


_RULES: dict[str, Rule] = {
    "plus": partial(_arithmetic, ast.Add()),
    "minus": partial(_arithmetic, ast.Sub()),
    "mult": partial(_arithmetic, ast.Mult()),
    "div": partial(_division, ast.FloorDiv()),
    "remainder": partial(_division, ast.Mod()),
    "modulo": _modulo,
    "neg": _neg,
    "leq": partial(_comparison, ast.LtE()),
    "isls": partial(_comparison, ast.Lt()),
    "isgt": partial(_comparison, ast.Gt()),
    "iseq": _iseq,
    "truth": _truth,
    "nonzero": _nonzero,
    "apair": _apair,
    "1st": partial(_half, 0),
    "2nd": partial(_half, 1),
    "ismunit": _ismunit,
    "isnumexlist": partial(_as_machine, kind=bool),
    "key": _key,
    "record": _record,
    "value": _value,
    "queue": partial(_as_machine, kind=QueueValue),
    "enqueue": partial(_queue_method, "with_newest"),
    "extract": partial(_queue_method, "oldest"),
    "dequeue": partial(_queue_method, "without_oldest"),
    "raise": _raise,
    "count tail": _count_tail,
    "count partial": _count_partial,
    "count nested": _count_nested,
    "count return": _count_return,
    "count bits": _count_bits,
    "count time": _count_time,
}

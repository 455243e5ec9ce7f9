"""The code for each operation of the ir."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numex_dsl.core.remarks import is_watched
from numex_dsl.core.tree import Node
from numex_dsl.engine.ir.language import Kind, Sized
from numex_dsl.engine.native.words import FAILED, KEY, MUNIT, PAIR, RECORD, Register
from numex_dsl.engine.native.writer import Operand, Writer, boolean, constant, load

Rule = Callable[[Writer, Any, list[Operand]], Operand]
_ZERO = constant(0)
_LEAST = constant(-(2**63))
_HEAP_TOP = f"(i32.const {Register.HEAP_TOP:d} (;heap top;))"


def in_runtime(
    out: Writer, name: str, arguments: list[str], kind: Kind = object, allocates: bool = True
) -> Operand:
    """A call of a function of the runtime."""
    out.imports[name] = len(arguments)
    out.block.allocates = True  # Or else it may take long, and that is checked in the same way.
    if allocates:
        out.add(f"(i32.store {_HEAP_TOP} (local.get $heap))")
    result = out.set(f"(call ${name} {' '.join(arguments)})", kind)
    if allocates:
        out.add(f"(local.set $heap (i32.load {_HEAP_TOP}))")
    out.add(f"(br_if $unsuited (i64.eq {result.code} {constant(FAILED)}))")
    return result


def _left_to_runtime(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    return in_runtime(out, node.form, [out.word(operand) for operand in operands])


# Numbers.


def _sum(sign: int, out: Writer, _: Node, ab: list[Operand]) -> Operand:
    if sign > 0 and ab[0].number is not None:
        ab = ab[::-1]
    a, b = map(out.number, ab)
    result = out.set(f"(i64.{'add' if sign > 0 else 'sub'} {a} {b})", int)
    if ab[1].number is not None:
        test = f"(i64.{'lt_s' if sign * ab[1].number > 0 else 'gt_s'} {result.code} {a})"
    elif int not in (ab[0].kind, ab[1].kind):
        return result  # Each came from a word, and so has only 63 bits.
    else:
        other = f"(i64.xor {b} {result.code if sign > 0 else a})"
        test = f"(i64.lt_s (i64.and (i64.xor {a} {result.code}) {other}) {_ZERO})"
    out.add(f"(br_if $overflow {test})")
    return result


def _mult(out: Writer, _: Node, ab: list[Operand]) -> Operand:
    a, b = map(out.number, ab)
    low = out.local("t", int)
    out.add(f"(i64.mul_wide_s {a} {b}) (local.set $high) (local.set {low})")
    sign = f"(i64.shr_s (local.get {low}) (i64.const 63))"
    out.add(f"(br_if $overflow (i64.ne (local.get $high) {sign}))")
    return Operand(f"(local.get {low})", int)


def _division(instruction: str, out: Writer, node: Node, ab: list[Operand]) -> Operand:
    """WebAssembly rounds toward zero, as NUMEX does."""
    a, b = map(out.number, ab)
    if (ab[1].number or 0) <= 0:
        out.give_up_if(f"(i64.eqz {b})")
        if instruction == "div_s":
            out.give_up_if(f"(i64.eq {a} {_LEAST})", "overflow")
    if is_watched(node):
        out.add(f"if (i64.lt_s (i64.xor {a} {b}) {_ZERO})")
        out.add(f"(br_if $warning (i64.ne (i64.rem_s {a} {b}) {_ZERO}))", "end")
    return out.set(f"(i64.{instruction} {a} {b})", int)


def _neg(out: Writer, node: Node, operands: list[Operand]) -> Operand:
    [a] = operands
    if a.kind is int:
        out.give_up_if(f"(i64.eq {a.code} {_LEAST})", "overflow")
        return out.set(f"(i64.sub {_ZERO} {a.code})", int)
    if a.kind is bool:
        return _test(out, f"(i32.eqz {out.test(a)})")
    return in_runtime(out, "neg", [a.code], allocates=False)


def _test(out: Writer, test: str) -> Operand:
    """A long test gets a local, or each form around it would make the text longer."""
    return boolean(test) if len(test) < 400 else out.set(boolean(test).code, bool)


def _comparison(instruction: str, out: Writer, _: Node, ab: list[Operand]) -> Operand:
    a, b = map(out.number, ab)
    return _test(out, f"(i64.{instruction} {a} {b})")


def _iseq(out: Writer, _: Node, ab: list[Operand]) -> Operand:
    if ab[0].kind is ab[1].kind is int:
        return boolean(f"(i64.eq {ab[0].code} {ab[1].code})")
    a, b = map(out.word, ab)
    if {ab[0].kind, ab[1].kind} & {int, bool}:
        return _test(out, f"(i64.eq {a} {b})")
    out.add(f"if (i32.and (i32.wrap_i64 (i64.and {a} {b})) (i32.const 1))")
    in_runtime(out, "iseq", [a, b], allocates=False)  # It fails if they cannot be compared.
    out.add("end")
    return boolean(f"(i64.eq {a} {b})")


# Data.


def _half(offset: int, out: Writer, _: Node, operands: list[Operand]) -> Operand:
    half = load(out.of_kind(operands[0], PAIR), offset)
    if operands[0].kind is Sized and not offset:
        return out.set(f"(i64.shr_s {half} (i64.const 1))", int, "size")
    return out.set(half)


def _from_either_end(out: Writer, _: Node, operands: list[Operand]) -> Operand:
    index, size = map(out.number, operands)
    return out.set(f"(select (i64.add {index} {size}) {index} (i64.lt_s {index} {_ZERO}))", int)


def _record(out: Writer, _: Node, ab: list[Operand]) -> Operand:
    key, rest = out.of_kind(ab[0], KEY), out.word(ab[1])
    is_no_record = f"(i32.ne (i32.wrap_i64 {rest}) (i32.const {RECORD}))"
    out.give_up_if(f"(i32.and {is_no_record} (i64.ne {rest} {constant(MUNIT)}))")
    return out.allocate(RECORD, [key, rest])


def _key(out: Writer, node: Any, operands: list[Operand]) -> Operand:
    return out.allocate(KEY, [constant(out.image.name(node.s)), out.word(operands[0])])


def _value(out: Writer, node: Any, operands: list[Operand]) -> Operand:
    arguments = [out.of_kind(operands[0], RECORD), constant(out.image.name(node.s))]
    return in_runtime(out, "value", arguments, allocates=False)


# Only code that runs under limits counts. Each of these passes its operand on.


def count_down(out: Writer, register: str) -> None:
    fewer = f"(local.tee ${register} (i64.sub (local.get ${register}) (i64.const 1)))"
    out.add(f"(br_if $limit (i64.lt_s {fewer} {_ZERO}))")


def count_return(out: Writer) -> None:
    out.add("(local.set $room (i64.add (local.get $room) (i64.const 1)))")


def _count(event: str, out: Writer, _: Node, operands: list[Operand]) -> Operand:
    if event in ("partial", "nested"):
        count_down(out, "room")
    if event in ("partial", "return"):
        count_return(out)
    if event != "return":
        count_down(out, "steps")
    return operands[0]


def _count_bits(out: Writer, _: Node, operands: list[Operand]) -> Operand:
    if out.integer_bits and out.integer_bits < 64:
        size = magnitude(operands[0].code)
        out.give_up_if(f"(i64.ge_u {size} {constant(2**out.integer_bits)})", "limit")
    return operands[0]


def magnitude(a: str) -> str:
    return f"(select (i64.sub {_ZERO} {a}) {a} (i64.lt_s {a} {_ZERO}))"


OPERATIONS: dict[str, Rule] = {
    "plus": partial(_sum, 1),
    "minus": partial(_sum, -1),
    "mult": _mult,
    "div": partial(_division, "div_s"),
    "remainder": partial(_division, "rem_s"),
    "modulo": partial(_division, "rem_s"),
    "neg": _neg,
    "leq": partial(_comparison, "le_s"),
    "isls": partial(_comparison, "lt_s"),
    "isgt": partial(_comparison, "gt_s"),
    "iseq": _iseq,
    "truth": lambda out, _, a: boolean(out.test(a[0])),
    "nonzero": lambda out, _, a: boolean(f"(i64.ne {out.number(a[0])} {_ZERO})"),
    "apair": lambda out, _, ab: out.allocate(PAIR, [*map(out.word, ab)], tuple),
    "from either end": _from_either_end,
    "1st": partial(_half, 0),
    "2nd": partial(_half, 8),
    "ismunit": lambda out, _, a: _test(out, f"(i64.eq {out.word(a[0])} {constant(MUNIT)})"),
    "key": _key,
    "record": _record,
    "value": _value,
    **dict.fromkeys(["isnumexlist", "queue", "enqueue", "extract", "dequeue"], _left_to_runtime),
    **{f"count {name}": partial(_count, name) for name in ("tail", "partial", "nested", "return")},
    "count bits": _count_bits,
    "count time": lambda _, __, operands: operands[0],  # Python reads the clock at each pause.
}

"""The code for the quick methods. Each is told whether it may make its change in place."""

from collections.abc import Callable
from functools import partial

from numex_dsl.engine.ir.language import Sized
from numex_dsl.engine.native.operations import Rule, in_runtime, magnitude
from numex_dsl.engine.native.words import ITEMS, LIST, PAIR
from numex_dsl.engine.native.writer import Operand, Writer, address, constant
from numex_dsl.engine.quick.comparing import Comparison

_ALL = constant(2**62)


def _on_bits(instruction: str, out: Writer, _: bool, ab: list[Operand]) -> Operand:
    a, b = map(out.number, ab)
    return out.set(f"(i64.{instruction} {a} {b})", int)


def _shift(is_left: bool, out: Writer, _: bool, operands: list[Operand]) -> Operand:
    a, count = map(out.number, operands)
    if operands[1].number not in range(64):
        out.give_up_if(f"(i64.lt_s {count} (i64.const 0))", "unsuited")
        is_short = f"(i64.lt_s {count} (i64.const 64))"
        if is_left:
            out.give_up_if(f"(i32.eqz {is_short})", "overflow")
        count = f"(select {count} (i64.const 63) {is_short})"
    result = out.set(f"(i64.{'shl' if is_left else 'shr_s'} {a} {count})", int)
    if is_left:
        out.give_up_if(f"(i64.ne (i64.shr_s {result.code} {count}) {a})", "overflow")
    return result


def _of_magnitude(code: str, out: Writer, _: bool, operands: list[Operand]) -> Operand:
    return out.set(code.format(magnitude(out.number(operands[0]))), int)


def _on_collection(
    name: str, takes: str, out: Writer, is_in_place: bool, operands: list[Operand]
) -> Operand:
    arguments = [
        out.number(operand) if letter == "n" else out.word(operand)
        for letter, operand in zip(takes.strip("!"), operands, strict=True)
    ]
    arguments += [constant(int(is_in_place))] * takes.endswith("!")
    gives_one = takes.endswith("!") or name in ("filled", "indexed", "table")
    return in_runtime(out, name, arguments, Sized if gives_one else object)


class _Version:
    """Code for the parts of an indexed list's version. versions.wat explains them.

    The usual cases are written in place, since a call of the runtime takes several times as long.
    """

    def __init__(self, out: Writer, pair: str, otherwise: str) -> None:
        out.add(f"(br_if {otherwise} (i32.ne (i32.load offset=8 {pair}) (i32.const {LIST})))")
        version = out.set(f"(i64.load32_u offset=12 {pair})", int, "version").code
        self.at = f"(i32.wrap_i64 {version})"
        self.link, self.items, self.size, self.edge = (
            f"(i32.load offset={offset} {self.at})" for offset in (8, 12, 32, 40)
        )
        self.end = f"(i32.add {self.edge} {self.size})"

    def lacks(self, index: str) -> str:
        return f"(i64.ge_u {index} (i64.extend_i32_u (i32.shr_u {self.size} (i32.const 3))))"

    def element(self, index: str) -> str:
        place = f"(i32.add {self.edge} (i32.shl (i32.wrap_i64 {index}) (i32.const 3)))"
        return f"offset=16 (i32.add {self.items} {place})"

    def resized(self, out: Writer, pair: str, by: int) -> Operand:
        out.add(f"(i32.store offset=32 {self.at} (i32.add {self.size} (i32.const {8 * by})))")
        size = f"(i64.extend_i32_u (i32.shr_u {self.size} (i32.const 2)))"
        return out.allocate(PAIR, [size, f"(i64.load offset=8 {pair})"])


def _open(out: Writer, a: Operand) -> tuple[str, str, _Version]:
    """Start the usual case. Gives the label for any other, the pair and its version."""
    pair, otherwise = address(out.of_kind(a, PAIR)), out.identifier("unusual")
    out.add(f"block {otherwise}.end", f"block {otherwise}")
    return otherwise, pair, _Version(out, pair, otherwise)


def _close(out: Writer, otherwise: str, usual: str, slowly: Callable[[], Operand]) -> Operand:
    local = out.local("t", object)
    out.add(f"(local.set {local} {usual})", f"(br {otherwise}.end)", "end")
    result = slowly()
    out.add(f"(local.set {local} {result.code})", "end")
    return Operand(f"(local.get {local})", result.kind)


def _item_at(out: Writer, _: bool, operands: list[Operand]) -> Operand:
    index = out.number(operands[1])
    otherwise, _pair, version = _open(out, operands[0])
    out.add(f"(br_if {otherwise} (i32.ne {version.link} (i32.const {ITEMS})))")
    out.add(f"(br_if {otherwise} {version.lacks(index)})")
    slowly = partial(_on_collection, "item_at", "wn", out, False, operands)
    return _close(out, otherwise, f"(i64.load {version.element(index)})", slowly)


# A list that may be changed in place has no other version, so it holds its items.


def _with_item(out: Writer, is_in_place: bool, operands: list[Operand]) -> Operand:
    a, index, value = out.of_kind(operands[0], PAIR), out.number(operands[1]), out.word(operands[2])
    if not is_in_place:
        return in_runtime(out, "with_item", [a, index, value], Sized)
    version = _Version(out, address(a), "$unsuited")
    out.add(f"(br_if $unsuited {version.lacks(index)})")
    out.add(f"(i64.store {version.element(index)} {value})")
    return Operand(a, Sized)


def _with_last(out: Writer, is_in_place: bool, operands: list[Operand]) -> Operand:
    slowly = partial(_on_collection, "with_last", "ww!", out, is_in_place, operands)
    if not is_in_place:
        return slowly()
    value = out.word(operands[1])
    otherwise, pair, version = _open(out, operands[0])
    capacity = f"(i32.sub (i32.load offset=4 {version.items}) (i32.const 16))"
    out.add(f"(br_if {otherwise} (i32.eq {version.end} {capacity}))")
    out.add(f"(i64.store offset=16 (i32.add {version.items} {version.end}) {value})")
    return _close(out, otherwise, version.resized(out, pair, 1).code, slowly)


def _without_last(out: Writer, is_in_place: bool, operands: list[Operand]) -> Operand:
    slowly = partial(_on_collection, "without_last", "w!", out, is_in_place, operands)
    if not is_in_place:
        return slowly()
    otherwise, pair, version = _open(out, operands[0])
    out.add(f"(br_if {otherwise} {version.lacks(constant(1))})")
    out.add(f"(i64.store offset=8 (i32.add {version.items} {version.end}) (i64.const 0))")
    return _close(out, otherwise, version.resized(out, pair, -1).code, slowly)


def sort(out: Writer, order: Comparison, xs: Operand, count: str = _ALL) -> Operand:
    """Each sort keeps the order of equal elements, so the part that matters most goes last."""
    for path, is_descending in reversed([*zip(order.paths, order.descending, strict=True)]):
        bits = sum(half << position for position, half in enumerate([*path, 1]))
        arguments = [out.word(xs), count, constant(bits), constant(-is_descending)]
        xs = in_runtime(out, "sorted", arguments)
    return xs


def _sort_ranked(out: Writer, _: bool, operands: list[Operand]) -> Operand:
    return sort(out, Comparison([(0,)], [False]), operands[1], out.number(operands[0]))


# What each function of the runtime takes: w is a word, n a bare number, and ! "in place?".
_COLLECTIONS = {
    "filled": "nw",
    "look_up": "ww",
    "with_entry": "www!",
    **dict.fromkeys(["with_first", "with_all", "without_entry"], "ww!"),
    "without_first": "w!",
    **dict.fromkeys(["indexed", "elements", "table", "insertions", "entries"], "w"),
}
# These find a key by its hash, so they do not take the function that orders keys.
WITHOUT_ORDER = frozenset(["table", "look_up", "with_entry", "without_entry"])

METHODS: dict[str, Rule] = {
    **{f"bit_{name}": partial(_on_bits, name) for name in ("and", "or", "xor")},
    "item_at": _item_at,
    "with_item": _with_item,
    "with_last": _with_last,
    "without_last": _without_last,
    "sort_ranked": _sort_ranked,
    "shift_left": partial(_shift, True),
    "shift_right": partial(_shift, False),
    "bit_length": partial(_of_magnitude, "(i64.sub (i64.const 64) (i64.clz {}))"),
    "bit_count": partial(_of_magnitude, "(i64.popcnt {})"),
    **{name: partial(_on_collection, name, takes) for name, takes in _COLLECTIONS.items()},
}

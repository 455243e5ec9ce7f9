"""Blocks of code, their variables, and the checks on operands.

A *block* is code that is entered only at its top, and that ends in a jump on every path. A line is
WebAssembly text, or an object for what cannot be written until all blocks are known.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.ir.language import Kind, Sized
from numex_dsl.engine.native import words
from numex_dsl.engine.native.giving_up import EXITS, GaveUp
from numex_dsl.engine.native.words import FALSE, MUNIT, TRUE, Image

REGISTERS = ("value", "steps", "room", "label", "stack", "heap", "turns", "high")
_RESERVED = (*EXITS, *REGISTERS, "resume", "pause", "dispatch")
_MAX_NAME = 40
_MAX_CHECKS = 100  # That are remembered, so that they need not be written again.


class Operand(NamedTuple):
    """Code with no effect. It gives a bare number if the kind is `int`, and otherwise a word."""

    code: str
    kind: Kind = object
    test: str | None = None  # For a boolean, quicker code that gives 0 or 1.
    number: int | None = None  # If it is a constant.


@dataclass(slots=True, eq=False)
class Block:
    name: str
    parameters: list[str] = field(default_factory=list)  # Its locals that a jump sets.
    lines: list[Line] = field(default_factory=list)
    is_inner: bool = False  # Its code follows in the block that has all the jumps to it.
    is_resumable: bool = False  # It can be entered by its number, with a frame on the stack.
    allocates: bool = False
    needs: set[str] = field(default_factory=set)  # assembly: the other locals that it reads.


@dataclass(slots=True, eq=False)
class Jump:
    target: Block
    arguments: list[str]


class Wait(NamedTuple):
    """Push the frame of the block that waits for a call's result."""

    block: Block


class Closure(NamedTuple):
    """Set the local to a function value, which holds what `body` needs."""

    local: str
    body: Block
    entries: tuple[Block, Block | None]  # For one argument, and for two at once.


class Open(NamedTuple):
    """Load what `body` needs from the function value in the local."""

    local: str
    body: Block


Line = str | Jump | Wait | Closure | Open | list[str]


def constant(number: int) -> str:
    return f"(i64.const {number})"


def address(word: str) -> str:
    return f"(i32.wrap_i64 (i64.shr_u {word} (i64.const 32)))"


def load(word: str, offset: int = 0) -> str:
    return f"(i64.load offset={offset} {address(word)})"


def boolean(test: str) -> Operand:
    return Operand(f"(select {constant(TRUE)} {constant(FALSE)} {test})", bool, test)


def _needs_all_bits(number: str) -> str:
    return f"(i64.lt_s (i64.add {number} (i64.const {2**62:#x})) (i64.const 0))"


def allocation(local: str, kind: int, parts: list[str]) -> list[str]:
    """The heap always has room: `assembly` puts a check in every cycle of jumps."""
    heap = "(local.get $heap)"
    word = f"(i64.or (i64.shl (i64.extend_i32_u {heap}) (i64.const 32)) {constant(kind)})"
    return [
        *[f"(i64.store offset={8 * i} {heap} {part})" for i, part in enumerate(parts)],
        f"(local.set {local} {word})",
        f"(local.set $heap (i32.add {heap} (i32.const {8 * len(parts)})))",
    ]


class Writer:
    def __init__(self, integer_bits: int | None) -> None:
        self.integer_bits = integer_bits
        self.blocks: list[Block] = []
        self.block = Block("")
        self.locals: dict[str, bool] = {}  # Whether each is bare.
        self.imports: dict[str, int] = {}  # The runtime's functions, and their counts of arguments.
        self.image = Image(words.CONSTANTS, {})
        self.checked: frozenset[str] = frozenset()  # The checks on every path to this line.
        self._uses = dict.fromkeys(_RESERVED, 1)

    def identifier(self, name: str) -> str:
        """A user's name may be any text, so only its letters and digits are kept."""
        name = "".join([c if c.isalnum() else "_" for c in name[:_MAX_NAME]]) or "_"
        count = self._uses[name] = self._uses.get(name, 0) + 1
        name += f".{count}" if count > 1 else ""
        return f"${name}" if name.isascii() else f'$"{name}"'

    def local(self, name: str, kind: Kind | None) -> str:
        local = self.identifier(name)
        self.locals[local] = kind is int
        return local

    def start(self, block: Block) -> None:
        self.blocks.append(block)
        self.block = block

    def add(self, *lines: Line) -> None:
        self.block.lines += lines

    def set(self, code: str, kind: Kind = object, name: str = "t") -> Operand:
        local = self.local(name, kind)
        self.add(f"(local.set {local} {code})")
        return Operand(f"(local.get {local})", kind)

    def allocate(self, kind: int, parts: list[str], known: Kind = object) -> Operand:
        local, self.block.allocates = self.local("t", known), True
        self.add(*allocation(local, kind, parts))
        return Operand(f"(local.get {local})", known)

    def constant(self, value: RuntimeValue) -> Operand:
        if type(value) is bool:
            return Operand(constant(TRUE if value else FALSE), bool, f"(i32.const {value:d})")
        if value is None:
            return Operand(f"(i64.const {MUNIT} (;munit;))")
        if type(value) is int and -(2**63) <= value < 2**63:
            return Operand(constant(value), int, number=value)
        try:
            return Operand(f"(i64.const {self.image.add(value):#x} (;data;))", type(value))
        except GaveUp:
            return self.give_up("overflow")

    # Giving up early is always safe, since the bytecode engine then decides what happens.

    def give_up(self, exit: str) -> Operand:
        self.add(f"(br ${exit})")
        return Operand(constant(0), int, number=0)

    def give_up_if(self, test: str, exit: str = "error") -> None:
        if test not in self.checked:
            self._note(test)
            self.add(f"(br_if ${exit} {test})")

    def _note(self, test: str) -> None:
        self.checked = frozenset([test, *(self.checked if len(self.checked) < _MAX_CHECKS else ())])

    def word(self, operand: Operand) -> str:
        if operand.kind is not int:
            return operand.code
        if operand.number is not None and abs(operand.number) < 2**62:
            return constant(2 * operand.number)
        self.give_up_if(_needs_all_bits(operand.code), "overflow")
        return f"(i64.shl {operand.code} (i64.const 1))"

    def number(self, operand: Operand) -> str:
        if operand.kind is int:
            return operand.code
        self.give_up_if(f"(i32.and (i32.wrap_i64 {operand.code}) (i32.const 1))")
        code = f"(i64.shr_s {operand.code} (i64.const 1))"
        self._note(_needs_all_bits(code))
        return code

    def test(self, operand: Operand) -> str:
        if operand.test:
            return operand.test
        word = self.word(operand)
        if operand.kind is not bool:
            self.give_up_if(
                f"(i32.and (i64.ne {word} {constant(TRUE)}) (i64.ne {word} {constant(FALSE)}))"
            )
        return f"(i64.eq {word} {constant(TRUE)})"

    def of_kind(self, operand: Operand, kind: int) -> str:
        word = self.word(operand)
        if not (kind == words.PAIR and operand.kind in (tuple, Sized)):
            self.give_up_if(f"(i32.ne (i32.wrap_i64 {word}) (i32.const {kind}))")
        return word

    def passed(self, operands: list[Operand], locals_: list[str]) -> list[str]:
        """The code for each operand, in the form that its local holds."""
        return [
            self.number(operand) if self.locals[local] else self.word(operand)
            for operand, local in zip(operands, locals_, strict=True)
        ]

"""Puts the passes together."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from numex_dsl.core.tree import Node
from numex_dsl.engine.bytecode.meter import needs_meter
from numex_dsl.engine.ir.comparisons import find_comparisons, known_order
from numex_dsl.engine.ir.in_place import find_changes_in_place
from numex_dsl.engine.ir.kinds import infer_kinds
from numex_dsl.engine.ir.language import Declined, Program
from numex_dsl.engine.ir.lowering import MAX_NODES, lower
from numex_dsl.engine.ir.natives import find_natives
from numex_dsl.engine.ir.placement import place
from numex_dsl.engine.ir.pruning import leave_out_definitions
from numex_dsl.engine.ir.tail_calls import choose_bounces
from numex_dsl.engine.ir.unpacking import unpack_pairs
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.native.assembly import FINISHED, MAX_LINES, Assembler, stopping
from numex_dsl.engine.native.emitter import Emitter
from numex_dsl.engine.native.methods import METHODS
from numex_dsl.engine.native.words import Image, Register
from numex_dsl.engine.native.writer import Block, Jump, Writer
from numex_dsl.engine.process import with_room_for_calls

T = TypeVar("T")

_FRAMES = 8 * MAX_NODES  # The passes recurse over code, and never through C.
_MAX_INDENT = 30
_KEY = [
    "  ;; The program is in blocks. Each starts with a comment that has its name and parameters.",
    "  ;; `end $name` is where `br $name` goes to. `end $at:N` is where $dispatch goes for N.",
    "  ;; Unless it is known to be a number, n is held as 2n. munit is 1, #f is 3, and #t is 5.",
]
_OPENS = re.compile(r"\(.* if|(block|loop) (?!\$resume$)\S+")  # A line that a bare `end` closes.


@dataclass(frozen=True)
class Module:
    lines: list[str]
    imports: list[str]
    image: Image  # The constants.
    shapes: int  # The address of the frames' shapes.
    start: int  # The label of the program.
    finish: int  # The label that ends a run.
    apply: int  # The label that applies a function to the argument in its frame, or 0.
    is_bare: bool  # The program's value is a bare number.

    def text(self) -> str:
        """For a person to read."""
        lines, depth = ["(module", *_KEY], 0
        for line in self.lines:
            depth -= line == "end"
            lines.append(("  " * min(1 + depth, _MAX_INDENT) + line).rstrip())
            depth += bool(_OPENS.fullmatch(line))
        return "\n".join([*lines, ")"])


def lowered(tree: Node, limits: Limits) -> Program:
    """This and `translate` raise `Declined`."""
    return _deeply(lambda: lower(tree, needs_meter(limits)))


def translate(program: Program, limits: Limits) -> Module:
    return _deeply(lambda: _translate(program, limits))


def source_text(tree: Node, limits: Limits) -> str:
    try:
        return translate(lowered(tree, limits), limits).text()
    except Declined as declined:
        return f";; This program runs on the compiled engine, because {declined}."


def _deeply(work: Callable[[], T]) -> T:
    try:
        return with_room_for_calls(_FRAMES, work)
    except RecursionError:
        raise Declined("it is nested too deeply for Python") from None


def _translate(program: Program, limits: Limits) -> Module:
    if program.main.size > MAX_LINES:
        raise Declined(f"it has more than {MAX_LINES:,} nodes of code")
    find_natives(program, {*METHODS, "sort_with"})
    find_comparisons(program)
    for function in program.functions:
        if function.native == "sort_with":
            if not all(known_order(call.arguments[0], program) for call in function.calls):
                function.native = None
    place(program, may_inline=True)
    leave_out_definitions(program)
    unpack_pairs(program)
    find_changes_in_place(program)
    choose_bounces(program)
    infer_kinds(program)

    out = Writer(limits.integer_bits)
    emitter = Emitter(program, out)
    result = emitter.write_program()
    start, value = out.blocks[0], out.local("answer", result.kind)
    finish = Block(out.identifier("finish"), [value], is_resumable=True)
    out.add(Jump(finish, [result.code]))
    out.start(finish)
    out.add(f"(i64.store (i32.const {Register.VALUE:d}) (local.get {value}))", stopping(FINISHED))
    may_be_function = result.kind is not int and emitter.entries.blocks
    apply = emitter.entries.for_python() if may_be_function else None
    out.blocks[:0] = emitter.entries.blocks  # So that their jumps go forward.

    assembler = Assembler(out, program.is_metered)
    lines, labels = assembler.lines(), assembler.labels
    shapes = out.image.place(0, assembler.shapes()) >> 32
    return Module(
        lines,
        ["memory", "pause", *out.imports],
        out.image,
        shapes,
        labels[start],
        labels[finish],
        labels[apply] if apply else 0,
        result.kind is int,
    )

"""From blocks to the text of a module.

The whole program is one WebAssembly function, with a stack of its own in the memory. So deep calls
use none of the thread's stack, the collector finds every value, and a run can pause for Python.

WebAssembly can branch only forward, or to the top of a loop. A jump forward, or to the top of its
own block, is such a branch. Any other jump pushes a frame with what its target needs, and goes
through `$dispatch`, which finds a block by its number, its *label*.
So does each return, and each call of a function value.
"""

import re
from collections import defaultdict

from numex_dsl.engine.ir.language import Declined
from numex_dsl.engine.native import words
from numex_dsl.engine.native.closures import leaving, pushing
from numex_dsl.engine.native.giving_up import EXITS
from numex_dsl.engine.native.words import FUNCTION, Register
from numex_dsl.engine.native.writer import (
    Block,
    Closure,
    Jump,
    Line,
    Open,
    Wait,
    Writer,
    allocation,
    constant,
    load,
)

MAX_LINES = 20_000  # wasmtime takes some seconds over that many. It also keeps within `SLACK`.
_MAX_NEEDS = 1000
PAUSED, FINISHED, FIRST_EXIT = range(3)  # What the function returns.
_TURNS = 1_000_000  # Jumps back between Python's turns.

_GETS = re.compile(r"\(local\.get (\$[^ )]+)")
_SETS = re.compile(r"\(local\.set (\$[^ )]+)")
_NO_TURNS = "(i32.eqz (local.tee $turns (i32.sub (local.get $turns) (i32.const 1))))"
_HEAP_FULL = f"(i32.gt_u (local.get $heap) (i32.load (i32.const {Register.PAUSE_AT:d})))"
_STACK_FULL = f"(i32.gt_u (local.get $stack) (i32.const {words.CONSTANTS - words.SLACK}))"
_SAVED = {
    "value": ("i64", Register.VALUE),
    "steps": ("i64", Register.STEPS),
    "room": ("i64", Register.ROOM),
    "label": ("i32", Register.LABEL),
    "stack": ("i32", Register.STACK_TOP),
    "heap": ("i32", Register.HEAP_TOP),
}


def stopping(status: int) -> str:
    saving = f"(i32.store (i32.const {Register.HEAP_TOP:d}) (local.get $heap))"
    return f"{saving} (return (i32.const {status}))"


def _search(labels: range) -> list[str]:
    """A binary search, since a processor predicts these branches better than a `br_table`."""
    if len(labels) == 1:
        return [f"(br $at:{labels[0]})"]
    lower, upper = labels[: len(labels) // 2], labels[len(labels) // 2 :]
    test = f"(i32.lt_u (local.get $label) (i32.const {upper[0]}))"
    if len(lower) == 1:
        return [f"(br_if $at:{lower[0]} {test})", *_search(upper)]
    return [f"{test} if", *_search(lower), "end", *_search(upper)]


def _setting(locals_: list[str], values: list[str]) -> list[str]:
    """All at once, if a value reads a local that would have been set before it."""
    reads = [set(_GETS.findall(value)) for value in values[1:]]
    if any(not read.isdisjoint(locals_[:count]) for count, read in enumerate(reads, 1)):
        return [*values, " ".join(f"(local.set {local})" for local in reversed(locals_))]
    return [f"(local.set {local} {value})" for local, value in zip(locals_, values, strict=True)]


def find_needs(blocks: list[Block], locals_: dict[str, bool]) -> None:
    """A block needs each local that it, or a block after it, reads and does not set.

    For the start of a function, those are its free variables. Its callers hand them over.
    """
    before: dict[Block, list[Block]] = defaultdict(list)
    own: dict[Block, set[str]] = {}
    for block in blocks:
        own[block], text = set(block.parameters), []
        if type(block.lines[0]) is Open:
            continue  # The function value has it all.
        for line in block.lines:
            if isinstance(line, str):
                text.append(line)
            elif isinstance(line, list):
                text += line
            elif isinstance(line, Jump):
                text += line.arguments
                before[line.target].append(block)
            elif isinstance(line, Wait):
                before[line.block].append(block)
            else:
                own[block].add(line.local)
                before[line.body].append(block)
        joined = "".join(text)
        own[block].update(_SETS.findall(joined))
        block.needs = {local for local in _GETS.findall(joined) if local in locals_}
    for target, sources in before.items():
        if target.is_inner:
            own[sources[0]].update(target.parameters)
    for block in blocks:
        block.needs -= own[block]
    pending = list(blocks)
    while pending:
        block = pending.pop()
        if len(block.needs) > _MAX_NEEDS:
            raise Declined(f"it has more than {_MAX_NEEDS:,} variables in use at once")
        for earlier in before[block]:
            if new := block.needs - own[earlier] - earlier.needs:
                earlier.needs |= new
                pending.append(earlier)


class Assembler:
    def __init__(self, out: Writer, is_metered: bool) -> None:
        self.out = out
        self.saved = {name: how for name, how in _SAVED.items() if is_metered or name != "steps"}
        self.order = {block: position for position, block in enumerate(out.blocks)}
        self.jumped_to: set[Block] = set()  # From an earlier block.
        self.loops: set[Block] = set()
        find_needs(out.blocks, out.locals)
        for block in out.blocks:
            for line in block.lines:
                if type(line) is Jump and not (target := line.target).is_inner:
                    if self.order[target] > self.order[block]:
                        self.jumped_to.add(target)
                    else:
                        target.is_resumable = True
                        self.loops.update({block} & {target})
        # No block has the label 0, which stands for a missing entry.
        resumable = [block for block in out.blocks if block.is_resumable]
        self.labels = {block: label for label, block in enumerate(resumable, 1)}
        self.frames = {block: self._frame(block) for block in resumable}

    def _frame(self, block: Block) -> list[str]:
        """Words first, for the collector. The first parameter is not here: it is in `$value`."""
        return sorted(block.parameters[1:] + sorted(block.needs), key=self.out.locals.__getitem__)

    def shapes(self) -> list[int]:
        """What `$shape` in runtime.wat reads for each label."""
        is_bare, shapes = self.out.locals, [0]
        for block, frame in self.frames.items():
            word_count = sum(not is_bare[local] for local in frame)
            takes_word = any(not is_bare[local] for local in block.parameters[:1])
            shapes.append(takes_word << 32 | 8 * word_count << 16 | 8 * len(frame) + 8)
        return shapes

    def lines(self) -> list[str]:
        out, body, targets = self.out, [], []
        for block in out.blocks:
            body += ["", f";; {' '.join([block.name, *block.parameters])}"]
            if block.is_resumable:
                targets.append(f"$at:{self.labels[block]}")
                body += [f"end {targets[-1]}", *self._popping(block)]
            if block in self.jumped_to:
                targets.append(block.name)
                body.append(f"end {block.name}")
            body += self._code(block)
            if len(body) > MAX_LINES:
                raise Declined(f"it needs more than {MAX_LINES:,} lines of WebAssembly")
        registers = self.saved.items()
        return [
            '(import "runtime" "memory" (memory 1))',
            '(import "runtime" "pause" (func $pause (result i32)))',
            *[
                f'(import "runtime" "{name}" (func ${name} (param{" i64" * count}) (result i64)))'
                for name, count in out.imports.items()
            ],
            '(func (export "run") (result i32)',
            " ".join(f"(local ${name} {kind})" for name, (kind, _) in registers),
            "(local $turns i32) (local $high i64)",
            " ".join(f"(local {local} i64)" for local in out.locals),
            f"(local.set $turns (i32.const {_TURNS}))",
            " ".join(f"block ${exit}" for exit in reversed(EXITS)),
            ";; Load the registers. Then $dispatch goes to the block whose number is in $label.",
            "loop $resume",
            *[f"(local.set ${n} ({kind}.load (i32.const {at:d})))" for n, (kind, at) in registers],
            "block $pause loop $dispatch",
            f"(br_if $pause (i32.or {_NO_TURNS} {_HEAP_FULL}))",
            " ".join(f"block {target}" for target in reversed(targets)),
            *_search(range(1, len(self.labels) + 1)),
            *body,
            "",
            ";; Save the registers. Then collect garbage, or let Python look for Ctrl-C.",
            "end $dispatch end $pause",
            *[f"({kind}.store (i32.const {at:d}) (local.get ${n}))" for n, (kind, at) in registers],
            "(br_if $resume (select (i32.const 0) (local.get $turns) (call $pause)))",
            "end $resume",
            f"(return (i32.const {PAUSED}))",
            "",
            ";; Give up.",
            *[f"end ${exit} {stopping(status)}" for status, exit in enumerate(EXITS, FIRST_EXIT)],
            ")",
        ]

    def _label(self, block: Block) -> str:
        return f"(i32.const {self.labels[block]} (;{block.name};))"

    def _popping(self, block: Block) -> list[str]:
        frame = self.frames[block]
        return [
            f"(local.set $stack (i32.sub (local.get $stack) (i32.const {8 * len(frame) + 8})))",
            *[f"(local.set {local} (local.get $value))" for local in block.parameters[:1]],
            *[
                f"(local.set {local} (i64.load offset={8 * i} (local.get $stack)))"
                for i, local in enumerate(frame)
            ],
        ]

    def _by_frame(self, block: Block, arguments: list[str], to: str) -> list[str]:
        given = dict(zip(block.parameters, arguments, strict=True))
        frame = [given.get(local) or f"(local.get {local})" for local in self.frames[block]]
        return pushing(frame) + leaving(self._label(block), [*arguments, constant(0)][0], to)

    def _code(self, block: Block) -> list[str]:
        code = [text for line in block.lines for text in self._text(line, block)]
        if block not in self.loops:
            return code
        test = f"(i32.or {_NO_TURNS} {_HEAP_FULL})" if block.allocates else _NO_TURNS
        pausing = self._by_frame(block, [f"(local.get {p})" for p in block.parameters], "pause")
        return [f"loop {block.name}", f"{test} if", *pausing, "end", *code, "end", "unreachable"]

    def _text(self, line: Line, block: Block) -> list[str]:
        match line:
            case str():
                return [f"{line[3:]} if" if line.startswith("if ") else line]
            case list():
                return line
            case Jump(target, arguments):
                if not target.is_inner and self.order[target] < self.order[block]:
                    return self._by_frame(target, arguments, "dispatch")
                return [*_setting(target.parameters, arguments), f"(br {target.name})"]
            case Wait(following):
                frame = [f"(local.get {local})" for local in self.frames[following]]
                place = f"offset={8 * len(frame)} (local.get $stack)"
                label = f"(i32.store {place} {self._label(following)})"
                return [f"(br_if $limit {_STACK_FULL})", label, *pushing(frame)]
            case Open(local, body):
                held = enumerate(self._held(body), 2)
                function = f"(local.get {local})"
                return [f"(local.set {each} {load(function, 8 * i)})" for i, each in held]
            case Closure():
                return self._closure(line)

    def _held(self, body: Block) -> list[str]:
        """Bare numbers first, for the collector."""
        return sorted(body.needs, key=lambda local: (not self.out.locals[local], local))

    def _closure(self, closure: Closure) -> list[str]:
        held, (for_one, for_two) = self._held(closure.body), closure.entries
        bare_count = sum(self.out.locals[local] for local in held)
        start = [
            words.header(16 + 8 * len(held), 8 + 8 * bare_count),
            self.labels[for_one] | (self.labels[for_two] << 32 if for_two else 0),
        ]
        if not held:
            word = self.out.image.place(FUNCTION, start)
            return [f"(local.set {closure.local} (i64.const {word:#x} (;{closure.body.name};)))"]
        parts = [f"(i64.const {word:#x})" for word in start]
        return allocation(closure.local, FUNCTION, parts + [f"(local.get {each})" for each in held])

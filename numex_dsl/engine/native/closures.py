"""The code that calls a function value, and the code that returns.

A function value is a header, the labels of its two *entries*, and the variables that it holds. One
entry takes an argument. The other takes two at once, and is 0 if the function cannot do that.
"""

from numex_dsl.engine.native.words import FUNCTION
from numex_dsl.engine.native.writer import (
    Block,
    Closure,
    Jump,
    Open,
    Operand,
    Writer,
    address,
)

_STACK = "(local.get $stack)"


def pushing(parts: list[str]) -> list[str]:
    """A frame. Its last 8 bytes are for its label."""
    return [
        *[f"(i64.store offset={8 * i} {_STACK} {part})" for i, part in enumerate(parts)],
        f"(local.set $stack (i32.add {_STACK} (i32.const {8 * len(parts) + 8})))",
    ]


def leaving(label: str, value: str, to: str = "dispatch") -> list[str]:
    return [f"(local.set $value {value})", f"(local.set $label {label})", f"(br ${to})"]


def returning(value: str) -> list[str]:
    return leaving(f"(i32.load (i32.sub {_STACK} (i32.const 8)))", value)


def calling(function: str, argument: str) -> list[str]:
    return pushing([function]) + leaving(f"(i32.load offset=8 {address(function)})", argument)


def entry_for_two(function: str) -> str:
    return f"(i64.load32_u offset=12 {address(function)})"


def calling_with_two(function: str, first: str, second: str, entry: str) -> list[str]:
    return pushing([function, first]) + leaving(f"(i32.wrap_i64 {entry})", second)


class Entries:
    """Makes the entries of each function that is used as a value."""

    def __init__(self, out: Writer) -> None:
        self.out = out
        self.blocks: list[Block] = []
        self._made: dict[Block, tuple[Block, Block | None]] = {}
        self._given_one: Block | None = None

    def of(self, body: Block, name: str) -> tuple[Block, Block | None]:
        if body not in self._made:
            takes_two = len(body.parameters) == 2
            entry = self._block(f"enter_{name}", "argument", "function", *["first"] * takes_two)
            last, function, *first = entry.parameters
            arguments = [f"(local.get {local})" for local in (*first, last)]
            entry.lines += Open(function, body), Jump(body, arguments)
            self._made[body] = (self._for_one_of_two(), entry) if takes_two else (entry, None)
        return self._made[body]

    def for_python(self) -> Block:
        """It applies the value that it is given to the argument in its frame."""
        out, current = self.out, self.out.block
        out.block, out.checked = self._block("apply", "function", "argument"), frozenset()
        function, argument = [f"(local.get {local})" for local in out.block.parameters]
        out.add(*calling(out.of_kind(Operand(function), FUNCTION), argument))
        block, out.block = out.block, current
        return block

    def _block(self, name: str, *parameters: str) -> Block:
        locals_ = [self.out.local(parameter, object) for parameter in parameters]
        self.blocks.append(Block(self.out.identifier(name), locals_, is_resumable=True))
        return self.blocks[-1]

    def _for_one_of_two(self) -> Block:
        """It gives a function that waits for the second argument."""
        if not self._given_one:
            block = self._given_one = self._block("given_one_of_two", "first", "function")
            first, function = [f"(local.get {local})" for local in block.parameters]
            second = self.out.local("second", object)
            rest = Block(self.out.identifier("given_both"), [second])
            rest.lines += calling_with_two(
                function, first, f"(local.get {second})", entry_for_two(function)
            )
            waiting = self.out.local("waiting", object)
            block.lines.append(Closure(waiting, rest, self.of(rest, "given_both")))
            block.lines += returning(f"(local.get {waiting})")
            self.blocks.append(rest)
        return self._given_one

"""Jumps, in a language that has only `if`, `break` and `continue`.

A jump is always a tail call, so nothing follows it in its block. It assigns the label's parameters
and falls out of the bottom, to where the label's code is. Where jumps to different labels arrive at
one place, the variable `goto` tells them apart.
"""

import ast
from dataclasses import dataclass, field

from numex_dsl.engine.bytecode import python_ast
from numex_dsl.engine.bytecode.statement_writer import Operand, Writer
from numex_dsl.engine.ir.kinds import either
from numex_dsl.engine.ir.language import Declined, Kind

MAX_NESTING = 300  # CPython's compiler recurses over blocks, on the C stack.
MAX_LOOPS = 16  # It refuses 20 blocks, one inside another, and a call may need three.


class TooNested(Declined):
    pass


@dataclass(slots=True, eq=False)
class Label:
    number: int
    parameters: list[Operand]
    loops: int  # How many loops are around its code.
    kind: Kind | None = None  # Of the values that were sent to it, if it stands for a result.


@dataclass(slots=True, eq=False)
class Exit:
    """A jump on its way out of the blocks around it."""

    label: Label
    flag: ast.stmt  # Sets `goto`. It is taken out again unless something tests it.


@dataclass(slots=True, eq=False)
class Loop:
    start: Label
    breaks: list[Exit] = field(default_factory=list)


class Jumps:
    def __init__(self, out: Writer) -> None:
        self.out = out
        self._loops: list[Loop] = []
        self._labels = 0
        self._untested: set[ast.stmt] = set()

    def label(self, parameters: list[Operand]) -> Label:
        self._labels += 1
        return Label(self._labels, parameters, self.out.frame.loops)

    def assign(self, parameters: list[Operand], arguments: list[Operand]) -> None:
        changed = [(p, a) for p, a in zip(parameters, arguments, strict=True) if p is not a]
        names, values = [p.identifier for p, _ in changed], [a.code for _, a in changed]
        if len(changed) == 1:
            self.out.add(python_ast.assign(names[0], values[0]))
        elif changed:
            self.out.add(python_ast.unpack(names, python_ast.tuple_of(values)))

    def jump(self, label: Label, arguments: list[Operand]) -> list[Exit]:
        self.assign(label.parameters, arguments)
        label.kind = either(label.kind, arguments[0].kind) if arguments else object
        loop = self._loops[-1] if self.out.frame.loops else None
        if loop and loop.start is label:
            self.out.add(ast.Continue(**python_ast.AT))
            return []
        exit = Exit(label, python_ast.assign("goto", python_ast.constant(label.number)))
        self._untested.add(exit.flag)
        self.out.add(exit.flag)
        if loop and label.loops < self.out.frame.loops:
            self.out.add(ast.Break(**python_ast.AT))
            loop.breaks.append(exit)
            return []
        return [exit]

    def arrival_test(self, label: Label, exits: list[Exit]) -> ast.expr | None:
        """Whether we came by a jump to this label; None if no other jump comes this way."""
        if all([exit.label is label for exit in exits]):
            return None
        self._untested.difference_update([exit.flag for exit in exits])
        return python_ast.compare(
            python_ast.name("goto"), ast.Eq(), python_ast.constant(label.number)
        )

    def open_loop(self, parameters: list[Operand]) -> Label:
        self.out.frame.loops += 1
        if self.out.frame.loops > MAX_LOOPS:
            raise TooNested("its loops are nested too deeply for Python")
        for parameter in parameters:
            parameter.changes = True
        self._loops.append(Loop(self.label(parameters)))
        return self._loops[-1].start

    def close_loop(self, body: list[ast.stmt], exits: list[Exit]) -> list[Exit]:
        """`exits` fall out of the body. Gives those that leave the loop."""
        self.out.frame.loops -= 1
        loop = self._loops.pop()
        leaving = [exit for exit in exits if exit.label is not loop.start]
        if leaving:
            if len(leaving) < len(exits) and (is_ours := self.arrival_test(loop.start, exits)):
                body.append(python_ast.if_(is_ours, [ast.Continue(**python_ast.AT)]))
            body.append(ast.Break(**python_ast.AT))
        elif isinstance(body[-1], ast.Continue):
            body.pop()
        self.out.add(python_ast.while_(python_ast.constant(True), body))
        return loop.breaks + leaving

    def tidy(self, block: list[ast.stmt], nesting: int = 0) -> None:
        """Take out the flags that nothing tests."""
        if nesting > MAX_NESTING:
            raise TooNested("it is nested too deeply for Python")
        block[:] = [statement for statement in block if statement not in self._untested]
        for statement in block:
            if isinstance(statement, ast.If | ast.While | ast.FunctionDef):
                self.tidy(statement.body, nesting + 1)
                statement.body = statement.body or [ast.Pass(**python_ast.AT)]
            if isinstance(statement, ast.If) and statement.orelse:
                self.tidy(statement.orelse, nesting + 1)

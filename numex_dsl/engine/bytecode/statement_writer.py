"""Writes Python statements, and keeps track of the expressions that they have left over.

An expression stays nested for as long as it can, because temporaries cost time. When a statement
has to be written, operands that came before it are first saved, so the order of errors holds.
"""

from __future__ import annotations

import ast
import keyword
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from numex_dsl.core.tree import Node
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.bytecode import python_ast
from numex_dsl.engine.bytecode.runtime import RUNTIME, TABLES, Site
from numex_dsl.engine.ir.language import Kind

_MAX_HEIGHT = 20  # CPython's compiler recurses over an expression, on the C stack.
_RESERVED = frozenset([*keyword.kwlist, *RUNTIME, *TABLES, "callee", "goto", "meter"])
_UNSAFE = re.compile(r"[^A-Za-z0-9_]+")


@dataclass(slots=True, eq=False)
class Frame:
    """A Python function that is being written."""

    loops: int = 0  # How many of its loops we are in.
    # Its variables that change as a loop turns, and that an inner function has used.
    captured: dict[str, None] = field(default_factory=dict)
    prelude: list[ast.stmt] = field(default_factory=list)  # What an inner function wants run first.


@dataclass(slots=True, eq=False)
class Operand:
    code: ast.expr
    kind: Kind = object
    is_pure: bool = True  # It cannot fail or run for ever, so it may be put off.
    height: int = 0
    frame: Frame | None = None  # If it is a variable, whose.
    changes: bool = False  # It is a variable that a loop assigns.

    @property
    def identifier(self) -> str:
        assert isinstance(self.code, ast.Name)
        return self.code.id


class Writer:
    def __init__(self) -> None:
        self.block: list[ast.stmt] = []
        self.frame = Frame()
        self.sites: list[Site | None] = [None]
        self.data: dict[str, RuntimeValue] = {}
        self.quoted: dict[str, object] = {}
        self._waiting: list[Operand] = []  # Not pure, and not yet part of a statement.
        self._checked: list[tuple[Operand, Kind]] = []  # Each with the kind that it had before.
        self._taken = set(_RESERVED)
        self._suffixes: dict[str, int] = {}
        # Branches share names, which keeps frames small. Each name is noted with its hint.
        self._lent: list[tuple[str, str]] = []
        self._spare: dict[str, list[str]] = defaultdict(list)
        self._captured: set[str] = set()

    def identifier(self, hint: str) -> str:
        """A new Python name. A NUMEX name is any string, so only its safe characters are kept."""
        stem = result = _UNSAFE.sub("_", hint[:40]).lstrip("_0123456789") or "v"
        while result in self._taken:
            self._suffixes[stem] = self._suffixes.get(stem, 1) + 1
            result = f"{stem}_{self._suffixes[stem]}"
        self._taken.add(result)
        return result

    def variable(self, hint: str, kind: Kind | None, *, is_unique: bool = False) -> Operand:
        if is_unique:
            identifier = self.identifier(hint)
        else:
            identifier = self._spare[hint].pop() if self._spare[hint] else self.identifier(hint)
            self._lent.append((identifier, hint))
        code, changes = python_ast.name(identifier), self.frame.loops > 0
        return Operand(code, kind or object, frame=self.frame, changes=changes)

    def read(self, operand: Operand) -> Operand:
        if isinstance(operand.code, ast.Constant):  # This use alone may put it in a variable.
            return Operand(operand.code, operand.kind)
        if operand.frame and operand.frame is not self.frame:
            self._captured.add(operand.identifier)
            if operand.changes:
                operand.frame.captured[operand.identifier] = None
        return operand

    def constant(self, value: RuntimeValue) -> Operand:
        if value is None or isinstance(value, int) and value.bit_length() <= 64:
            return Operand(python_ast.constant(value), type(value))
        identifier = self.identifier("data")
        self.data[identifier] = value
        return Operand(python_ast.name(identifier), type(value))

    def quote(self, part: object) -> ast.expr:
        """A global that holds this part of the program."""
        identifier = self.identifier("node")
        self.quoted[identifier] = part
        return python_ast.name(identifier)

    def site(self, node: Node, operand: Operand | None = None, kind: Kind = object) -> int:
        """The line number for code that fails if the operand is not of this kind."""
        self.sites.append(Site(node, operand.identifier if operand else None, kind))
        return len(self.sites) - 1

    def add(self, statement: ast.stmt) -> None:
        self._save_waiting()
        self.block.append(statement)

    def add_all(self, block: list[ast.stmt]) -> None:
        if block:
            self._save_waiting()
            self.block += block

    def hold(self, operand: Operand) -> None:
        """The operand runs before any statement that is added until it is released."""
        if not operand.is_pure:
            self._waiting.append(operand)

    def release(self, operands: list[Operand]) -> None:
        while self._waiting and self._waiting[-1] in operands:
            self._waiting.pop()

    def name(self, operand: Operand, hint: str = "t") -> Operand:
        """Put the operand in a variable, if it is not in one."""
        if not isinstance(operand.code, ast.Name):
            self._save_waiting()
            self._save(operand, self.variable(hint, operand.kind))
        return operand

    def atom(self, operand: Operand, hint: str = "t") -> Operand:
        """Make the operand safe to write twice."""
        return operand if isinstance(operand.code, ast.Constant) else self.name(operand, hint)

    def _save_waiting(self) -> None:
        # These go before code that has been written already, so they cannot share its names.
        for operand in self._waiting:
            self._save(operand, self.variable("t", operand.kind, is_unique=True))
        self._waiting.clear()

    def _save(self, operand: Operand, variable: Operand) -> None:
        self.block.append(python_ast.assign(variable.identifier, operand.code))
        operand.code, operand.frame, operand.changes = variable.code, self.frame, variable.changes
        operand.is_pure, operand.height = True, 0

    def made_of(
        self, code: ast.expr, kind: Kind, parts: list[Operand], *, may_fail: bool = False
    ) -> Operand:
        result = Operand(code, kind, not may_fail, 1)
        for part in parts:
            result.is_pure &= part.is_pure
            result.height = max(result.height, part.height + 1)
        return self.name(result) if result.height > _MAX_HEIGHT else result

    def require(self, node: Node, operands: list[Operand], kind: Kind) -> None:
        """Check the operands, once all of them have run, unless their kind is known."""
        if all([operand.kind is kind for operand in operands]):
            return
        for operand in operands:
            if operand.kind is not kind or not operand.is_pure:
                self.name(operand)
        for operand in operands:
            if operand.kind is not kind:
                fail = python_ast.raise_type_error(self.site(node, operand, kind))
                self.add(
                    python_ast.if_(python_ast.type_test(operand.code, ast.IsNot(), kind), [fail])
                )
                self._checked.append((operand, operand.kind))
                operand.kind = kind

    @contextmanager
    def nested(self) -> Iterator[list[ast.stmt]]:
        """Collects statements in a block of their own. Its variables and checks end with it."""
        outer, checked, lent = (self.block, self._waiting), len(self._checked), len(self._lent)
        self.block, self._waiting = [], []
        yield self.block
        self.block, self._waiting = outer
        while len(self._checked) > checked:
            operand, kind = self._checked.pop()
            operand.kind = kind
        while len(self._lent) > lent:
            identifier, hint = self._lent.pop()
            if identifier not in self._captured:
                self._spare[hint].append(identifier)

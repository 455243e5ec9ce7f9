"""Finds the source of a function, and makes sure that it is what Python compiled."""

from __future__ import annotations
import __future__

import ast
import linecache
import warnings
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from types import CodeType, FunctionType
from typing import NamedTuple

from numex_dsl.core.callers import PythonFile, python_file
from numex_dsl.core.spans import Span

FunctionNode = ast.FunctionDef | ast.Lambda


class FunctionSource(NamedTuple):
    node: FunctionNode
    file: PythonFile

    @property
    def span(self) -> Span:
        """A lambda, or the first line of a def."""
        if isinstance(self.node, ast.Lambda):
            return span_of(self.node, self.file)
        return self.file.span(self.node.lineno, self.node.col_offset, self.node.lineno, None)

    @property
    def later_text(self) -> str:
        return self.file.source.text[
            self.file.span(self.node.lineno, 0, self.node.lineno, 0).start :
        ]


def span_of(node: ast.expr | ast.stmt | ast.pattern, file: PythonFile) -> Span:
    return file.span(node.lineno, node.col_offset, node.end_lineno or 0, node.end_col_offset)


def find_source(function: FunctionType) -> FunctionSource | None:
    code = function.__code__
    flags = code.co_flags & __future__.annotations.compiler_flag | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    for _ in range(2):  # What linecache remembers may be older than the function.
        text = "".join(linecache.getlines(code.co_filename, function.__globals__))
        if node := _module(text, flags).function_of(code):
            return FunctionSource(node, python_file(code.co_filename, text))
        linecache.checkcache(code.co_filename)
    return None


class _Module:
    def __init__(self, text: str, flags: int) -> None:
        self._flags = flags
        self._compiled: dict[int, dict[int, list[CodeType]]] = {}
        try:
            with warnings.catch_warnings(action="ignore"):  # Python has shown these once already.
                self._tree = ast.parse(text)
        except (SyntaxError, ValueError, RecursionError):
            self._tree = ast.Module([], [])

    @cached_property
    def _functions(self) -> dict[int, list[tuple[FunctionNode, ast.stmt]]]:
        """By first line, each with the top-level statement that it is in."""
        found = defaultdict(list)
        for statement in self._tree.body:
            for node in ast.walk(statement):
                if isinstance(node, FunctionNode):
                    first = (getattr(node, "decorator_list", None) or [node])[0]
                    found[first.lineno].append((node, statement))
        return found

    def function_of(self, code: CodeType) -> FunctionNode | None:
        candidates = [
            candidate
            for candidate in self._functions.get(code.co_firstlineno, ())
            if getattr(candidate[0], "name", "<lambda>") == code.co_name
        ]
        if len(candidates) > 1:
            candidates.sort(key=lambda candidate: _likeness(candidate[0], code), reverse=True)
            if not _likeness(candidates[0][0], code)[0]:
                return None
        if not candidates:
            return None
        node, statement = candidates[0]
        if any(name.startswith("@py") for name in code.co_varnames):
            # pytest rewrote an assert, so the code cannot match. The assert will be refused.
            return node if any(isinstance(part, ast.Assert) for part in ast.walk(node)) else None
        # A file is compiled whole, but a notebook cell one statement at a time.
        for unit in (self._tree, statement):
            if any(_same(code, other) for other in self._codes(unit).get(code.co_firstlineno, ())):
                return node
        return None

    def _codes(self, unit: ast.Module | ast.stmt) -> dict[int, list[CodeType]]:
        if id(unit) not in self._compiled:
            module = unit if isinstance(unit, ast.Module) else ast.Module([unit], [])
            by_line = defaultdict(list)
            try:
                with warnings.catch_warnings(action="ignore"):
                    compiled = compile(module, "", "exec", self._flags, dont_inherit=True)
            except (SyntaxError, RecursionError):
                return {}
            for code in _nested(compiled):
                by_line[code.co_firstlineno].append(code)
            self._compiled[id(unit)] = by_line
        return self._compiled[id(unit)]


_module = lru_cache(maxsize=32)(_Module)


def _nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)


def _likeness(node: FunctionNode, code: CodeType) -> tuple[int, int]:
    """Of lambdas on one line, ours is the innermost whose body holds our instructions."""
    body = node.body if isinstance(node, ast.Lambda) else node
    start, end = (body.lineno, body.col_offset), (body.end_lineno, body.end_col_offset)
    inside = sum(
        start <= (line, column) and (end_line, end_column) <= end
        for line, end_line, column, end_column in code.co_positions()
        if column is not None
    )
    return inside, node.col_offset


def _same(a: object, b: object) -> bool:
    if isinstance(a, CodeType) and isinstance(b, CodeType):
        parts = ("co_code", "co_names", "co_varnames", "co_freevars", "co_consts")
        return all(_same(getattr(a, part), getattr(b, part)) for part in parts) and list(
            a.co_positions()
        ) == list(b.co_positions())
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    return type(a) is type(b) and a == b

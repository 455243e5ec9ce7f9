"""Finds the source of a function, and makes sure that it is what Python compiled."""

from __future__ import annotations

import ast
import sys
from types import CodeType, FunctionType
from typing import NamedTuple

from numex_dsl.core.callers import PythonFile, python_file
from numex_dsl.core.spans import Span
from numex_dsl.python.find import rewriters
from numex_dsl.python.find.by_code import ByCode
from numex_dsl.python.find.missing import note_difference
from numex_dsl.python.find.names import enclosing_class, with_mangled_names, written_name
from numex_dsl.python.find.parsing import FunctionNode, WrittenFunction, functions_in
from numex_dsl.python.find.recompiling import Rewrite, Setting, compiles_to, nested
from numex_dsl.python.find.texts import possible_texts


class FunctionSource(NamedTuple):
    node: FunctionNode  # Shared by all who ask for this function, so it must not be changed.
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


_found: ByCode[FunctionSource] = ByCode()


def find_source(function: FunctionType) -> FunctionSource | None:
    """None if the source cannot be used, and for an `async def`, which has no NUMEX meaning."""
    code = function.__code__
    if known := _found.get(code):
        return known
    has_text = False
    for name, text in possible_texts(function):
        has_text |= bool(text)
        if node := _node_in(text, function):
            node = with_mangled_names(node, enclosing_class(code))
            return _found.put(code, FunctionSource(node, python_file(name, text)))
    if has_text and not code.co_filename.startswith("<"):  # Many texts share a name like <string>.
        note_difference(code, rewriters.import_hook(function))
    return None


def _node_in(text: str, function: FunctionType) -> FunctionNode | None:
    code = function.__code__
    namesakes = functions_in(text).get(written_name(code.co_name), [])
    at_its_line = [each for each in namesakes if each.first_line == code.co_firstlineno]
    if len(at_its_line) > 1:
        # Python 3.12 gives `lambda: -4` and `lambda: -7 // 2` one code. The shorter suits both.
        at_its_line.sort(key=lambda each: sum(1 for _ in ast.walk(each.node)))
    rewrite = rewriters.pytest_rewrite(function, text) if namesakes else None
    for written in at_its_line:
        if _is_source_of(code, written, rewrite):
            return written.node
    if len(at_its_line) == 1 and rewriters.is_text_with_checks(function, text):
        return at_its_line[0].node
    if not code.co_filename.startswith("<"):  # An edit above the function may have moved it.
        for written in sorted(namesakes, key=lambda x: abs(x.first_line - code.co_firstlineno)):
            if _is_source_of(code, written, rewrite):
                return written.node
    return None


def _is_source_of(code: CodeType, written: WrittenFunction, rewrite: Rewrite | None) -> bool:
    used = _names_in(code)
    # What ran as a module is the file, or a marimo cell in it, or one statement of a notebook.
    possible_imports = {frozenset(names & used) for names in (*written.imports, set())}
    dedent = written.indent if "marimo" in sys.modules else 0  # Its cells are function bodies.
    return any(
        compiles_to(written.node, code, Setting(written.first_line, imported, dedent, rewrite))
        for imported in possible_imports
    )


def _names_in(code: CodeType) -> set[str]:
    codes = (code, *nested(code))
    names = (name for c in codes for name in (*c.co_names, *c.co_varnames, *c.co_cellvars))
    return {*map(written_name, names), *code.co_freevars}

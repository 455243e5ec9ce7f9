"""Finds the NUMEX program of a Python module, for the `numex` command and the playground."""

from __future__ import annotations

import ast
import linecache
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType, ModuleType
from typing import Any

from numex_dsl.builders.lifting import lift
from numex_dsl.builders.places import at
from numex_dsl.builders.terms import HasTerm
from numex_dsl.core.callers import PythonFile
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Source, Span, printable
from numex_dsl.core.tree import Node
from numex_dsl.python.callables import is_macro, unwrapped
from numex_dsl.python.decorator import lam
from numex_dsl.python.definitions import is_library
from numex_dsl.python.plain.effects import effects_of

# It is not "__main__", so code under `if __name__ == "__main__":` does not run.
MODULE_NAME = "__numex_program__"
CALL_NAME = "<call>"


def run_module(source: Source) -> ModuleType:
    """Runs the text as Python, as an import would. Any exception becomes a `NumexError`."""
    module = sys.modules[MODULE_NAME] = ModuleType(MODULE_NAME)
    module.__file__ = source.name
    with _as_numex_error(remembered(source)):
        exec(compile(source.text, source.name, "exec", dont_inherit=True), vars(module))
    return module


def program_of(module: ModuleType, call: str | None) -> tuple[object, Span | None]:
    """The expression `call`, or else the module's `program`; and the place of `call`."""
    if call is None:
        return _named_program(module), None
    file = remembered(Source(CALL_NAME, call.strip()))
    span = Span(file.source, 0, len(file.source.text))
    with _as_numex_error(file, _remembered_file(str(module.__file__))):
        expression = ast.parse(file.source.text, CALL_NAME, "eval")
        names = vars(module) | _decorated_callee(expression.body, module)
        return _checked(eval(compile(expression, CALL_NAME, "eval"), names), span), span


def _named_program(module: ModuleType) -> object:
    if "program" in vars(module):
        return _checked(module.program, None)
    functions = [name for name, value in vars(module).items() if _is_its_function(value, module)]
    example = f"{functions[-1]}(...)" if functions else "f(5)"
    raise error(
        "file",
        f"{printable(str(module.__file__))} has no variable named program",
        hint=f"give a call, as in --call '{example}', or write `program = {example}` in the file",
    )


def _is_its_function(value: object, module: ModuleType) -> bool:
    return callable(value) and not isinstance(value, type) and value.__module__ == module.__name__


def _checked(program: object, span: Span | None) -> object:
    if not isinstance(program, Node | HasTerm):
        with at(span):
            lift(program)
    return program


def _decorated_callee(call: ast.expr, module: ModuleType) -> dict[str, object]:
    """In `fact(5)`, a plain `fact` is decorated. Otherwise Python would leave us only the 120."""
    callee = call.func if isinstance(call, ast.Call) else call
    if not isinstance(callee, ast.Name):
        return {}
    value: Any = vars(module).get(callee.id)
    function = unwrapped(value).function
    if not isinstance(function, FunctionType) or is_library(function) or is_macro(function):
        return {}
    return {} if effects_of(function).uses_numex else {callee.id: lam(value)}


def remembered(source: Source) -> PythonFile:
    """The decorator reads a function's text from `linecache`, and there may be no file."""
    lines = [line + "\n" for line in source.text.split("\n")]
    linecache.cache[source.name] = (len(source.text), None, lines, source.name)
    return PythonFile(source.name, source.text)


def _remembered_file(name: str) -> PythonFile:
    return PythonFile(name, "".join(linecache.getlines(name)))


@contextmanager
def _as_numex_error(*files: PythonFile) -> Iterator[None]:
    by_name = {file.source.name: file for file in files}
    try:
        yield
    except NumexError:
        raise
    except SyntaxError as failure:
        file, line = by_name.get(failure.filename or ""), failure.lineno or 1
        if file is None:
            raise _python_error(failure, by_name) from None
        before = (failure.text or "")[: max((failure.offset or 1) - 1, 0)]
        span = file.span(line, len(before.encode(errors="replace")), line, None)
        raise error("syntax", printable(failure.msg), span) from None
    except (Exception, SystemExit) as failure:
        raise _python_error(failure, by_name) from None


def _python_error(failure: BaseException, files: dict[str, PythonFile]) -> NumexError:
    """It is shown at the user's innermost line."""
    span = None
    for frame in traceback.extract_tb(failure.__traceback__):
        if frame.filename in files and frame.lineno:
            end = frame.end_lineno or frame.lineno
            span = files[frame.filename].span(frame.lineno, frame.colno, end, frame.end_colno)
    text = f"{type(failure).__name__}: {failure}".removesuffix(": ")
    return error("file", f"Python stopped with {printable(text[:500])}", span)

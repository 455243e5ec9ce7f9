"""Tells whether a function's text is what Python compiled, by compiling it again.

The two results are compared as wholes, so this needs no knowledge of any instruction.
"""

import __future__

import ast
import copy
import inspect
import sys
import warnings
from collections.abc import Callable, Collection, Iterator
from types import CodeType
from typing import NamedTuple, cast

from numex_dsl.python.find.names import enclosing_class, mangled, written_name
from numex_dsl.python.find.parsing import FunctionNode

Rewrite = Callable[[ast.Module], object]
_WRAPPER = "__wrapper__"


class Setting(NamedTuple):
    """What decides a function's code, other than its own text."""

    first_line: int  # Python takes this from the first decorator.
    imported: frozenset[str]  # `m.f()` compiles differently if the module imports `m`.
    dedent: int  # How many columns may have been taken off the start of each line.
    rewrite: Rewrite | None


def compiles_to(node: FunctionNode, code: CodeType, setting: Setting) -> bool:
    """The function is compiled alone, since notebooks run a part of a text as if it were all."""
    flags = code.co_flags & __future__.annotations.compiler_flag
    try:
        with warnings.catch_warnings(action="ignore"):  # Python has shown these once already.
            module = _surrounded(_bare(node, setting.first_line), code, setting.imported)
            if setting.rewrite:
                setting.rewrite(module := copy.deepcopy(module))
            compiled = compile(module, "", "exec", flags, dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError):
        return False
    wrapper = next(each for each in nested(compiled) if each.co_name == _WRAPPER)
    return any(is_copy(code, constant, setting.dedent) for constant in wrapper.co_consts)


def is_copy(code: CodeType, other: object, dedent: int = 0) -> bool:
    return isinstance(other, CodeType) and _same(code, other) and _same_places(code, other, dedent)


def nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from nested(constant)


def _bare(node: FunctionNode, line: int) -> ast.stmt:
    """The function without what is no part of its own code, such as defaults and decorators."""
    bare = copy.copy(node)
    bare.args = copy.copy(node.args)
    bare.args.defaults, bare.args.kw_defaults = [], [None] * len(node.args.kwonlyargs)
    if isinstance(bare, ast.Lambda):
        return ast.copy_location(ast.Expr(bare), bare)
    mark = ast.Constant(None, lineno=line, end_lineno=line, col_offset=0, end_col_offset=0)
    bare.decorator_list = [mark]
    if sys.version_info >= (3, 12):
        bare.type_params = []
    return bare


def _surrounded(function: ast.stmt, code: CodeType, imported: Collection[str]) -> ast.Module:
    """A module in which each free name of the function is of the kind that it is in `code`."""
    class_name = enclosing_class(code)
    own_name = getattr(function, "name", "_")
    is_enclosed = mangled(own_name, class_name) in code.co_freevars
    free = ", ".join(filter(str.isidentifier, code.co_freevars))
    declaration = "pass" if is_enclosed else f"global {own_name}"
    wrapped = _ending_with(f"def {_WRAPPER}({free}): {declaration}", function)
    if class_name:
        wrapped = _ending_with(f"class {class_name}: pass", wrapped)
    imports = ast.parse("".join(f"import {name}\n" for name in imported))
    return ast.Module([*imports.body, wrapped], [])


def _ending_with(definition: str, last: ast.stmt) -> ast.stmt:
    outer = cast(ast.FunctionDef | ast.ClassDef, ast.parse(definition).body[0])
    outer.body.append(last)
    return outer


def _same(a: object, b: object) -> bool:
    if isinstance(a, CodeType) and isinstance(b, CodeType):
        return _outline(a) == _outline(b) and _same(_constants(a), _constants(b))
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    return type(a) is type(b) and (a == b or a != a and b != b)  # NaN is not equal to itself.


def _outline(code: CodeType) -> tuple[object, ...]:
    names = (code.co_name, *code.co_names, *code.co_varnames, *code.co_freevars)
    stars = code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS)
    counts = (code.co_posonlyargcount, code.co_argcount, code.co_kwonlyargcount, stars)
    return code.co_code, counts, list(map(written_name, names))


def _same_places(code: CodeType, copied: CodeType, dedent: int) -> bool:
    """This tells apart lambdas on one line, and `-7 // 2` from the `-4` that Python makes of it."""
    for ours, theirs in zip(_places(code), _places(copied), strict=True):
        shifts = ((b or 0) - (a or 0) for a, b in zip(ours[2:], theirs[2:], strict=True))
        if ours[:2] != theirs[:2] or not all(0 <= shift <= dedent for shift in shifts):
            return False
    return True


def _places(code: CodeType) -> Iterator[tuple[int | None, ...]]:
    """Lines are counted from the function's first, so the function may have moved in its file."""
    first = code.co_firstlineno
    for each in (code, *nested(code)):
        for line, end_line, *columns in each.co_positions():
            yield line and line - first, end_line and end_line - first, *columns


def _constants(code: CodeType) -> tuple[object, ...]:
    """Without what depends on where the text stands: a class's full name, and indentation."""
    constants = list(code.co_consts)
    if constants and isinstance(first := constants[0], str):
        if not code.co_flags & inspect.CO_OPTIMIZED:
            constants[0] = first.replace(code.co_qualname, code.co_name)
        elif sys.version_info < (3, 13):  # Later Pythons take it out of a docstring themselves.
            constants[0] = inspect.cleandoc(first)
    return tuple(constants)

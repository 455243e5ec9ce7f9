"""The names that code runs with, where they are not the names that the user wrote."""

import ast
import copy
import re
from itertools import pairwise
from types import CodeType
from typing import TypeVar

N = TypeVar("N", bound=ast.AST)

# marimo keeps a name such as `_k` inside its cell by compiling it as `_cell_Hbol_k`.
_MARIMO_PREFIX = re.compile(r"^_cell_[^\W_][\w-]*?(?=_)")
_NAME_FIELDS = {
    ast.Name: "id",
    ast.arg: "arg",
    ast.Attribute: "attr",
    ast.FunctionDef: "name",
    ast.MatchAs: "name",
    ast.MatchStar: "name",
}


def written_name(name: str) -> str:
    """The name without the prefix that marimo gives it."""
    return _MARIMO_PREFIX.sub("", name)


def enclosing_class(code: CodeType) -> str | None:
    """The innermost class that the function was written in."""
    parts = pairwise(code.co_qualname.split("."))
    classes = [outer for outer, inner in parts if inner != "<locals>" and outer[:1] != "<"]
    return written_name(classes[-1]) if classes else None


def mangled(name: str, class_name: str | None) -> str:
    """Inside `class C`, Python compiles `__x` as `_C__x`."""
    stem = (class_name or "").lstrip("_")
    return f"_{stem}{name}" if stem and _is_private(name) else name


def with_mangled_names(function: N, class_name: str | None) -> N:
    """The function with private names as its signature and its class have them."""
    if class_name is None or not _private_names(function):
        return function
    function = copy.deepcopy(function)
    for node, field in _private_names(function):
        setattr(node, field, mangled(getattr(node, field), class_name))
    return function


def _is_private(name: str) -> bool:
    return name.startswith("__") and not name.endswith("__")


def _private_names(function: ast.AST) -> list[tuple[ast.AST, str]]:
    fields = ((node, _NAME_FIELDS.get(type(node))) for node in ast.walk(function))
    return [
        (node, field)
        for node, field in fields
        if field and node is not function and _is_private(getattr(node, field) or "")
    ]

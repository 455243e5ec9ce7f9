"""The functions that are written in a text."""

import ast
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

FunctionNode = ast.FunctionDef | ast.Lambda


class WrittenFunction(NamedTuple):
    node: FunctionNode
    first_line: int
    imports: tuple[set[str], ...]  # The names that each scope around it imports, outermost first.
    indent: int  # Of the body of the outermost function or class around it.


@lru_cache(maxsize=64)
def functions_in(text: str) -> Mapping[str, list[WrittenFunction]]:
    """By name. Every lambda has the name `<lambda>`."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Python has shown these once already.
            tree = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError):
        return {}
    found = defaultdict(list)
    for function in _functions(tree):
        found[getattr(function.node, "name", "<lambda>")].append(function)
    return dict(found)


def _functions(tree: ast.Module) -> Iterator[WrittenFunction]:
    to_visit: list[tuple[ast.AST, tuple[set[str], ...], int]] = [(tree, (set(),), 0)]
    while to_visit:
        node, imports, indent = to_visit.pop()
        if isinstance(node, FunctionNode):
            # The first line is that of the first decorator, unless an import hook has added one.
            for first in (*getattr(node, "decorator_list", ())[:1], node):
                yield WrittenFunction(node, first.lineno, imports, indent)
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            imports, indent = (*imports, set()), indent or node.body[0].col_offset
        elif isinstance(node, ast.alias):
            imports[-1].add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, ast.Name) and node.id == "super":
            # A module's mention of it changes how `super().f` compiles, just as an import would.
            imports[-1].add(node.id)
        to_visit += [(child, imports, indent) for child in ast.iter_child_nodes(node)]

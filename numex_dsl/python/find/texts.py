"""The texts that a function may have been compiled from. Any of them may be the wrong one."""

import ast
import linecache
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from types import FunctionType

from numex_dsl.core.callers import kept_text

_MAGIC_CALLS = ("run_cell_magic", "run_line_magic")
_MAGIC_OPTIONS = re.compile(r"^(?:(?:--[\w-]+|-[a-zA-Z]+(?:\s*\d+)?)\s+)+")


def possible_texts(function: FunctionType) -> Iterator[tuple[str, str]]:
    """Each has a file name and a text, which may be empty. The most likely comes first."""
    code, names = function.__code__, function.__globals__
    name = code.co_filename
    yield name, (remembered := kept_text(code, names))
    linecache.checkcache(name)  # What it remembers may be older than the function.
    if (text := kept_text(code, names)) != remembered:
        yield name, text
    if isinstance(path := names.get("__file__"), str) and path != name:
        # Cached bytecode may name a folder that the file has left. cloudpickle drops the name.
        if _base_name(path) == _base_name(name) or name == "<dynamic-code>":
            yield path, "".join(linecache.getlines(path, names))
    if name == "<string>" and sys.argv[:1] == ["-c"]:
        yield from ((name, command) for command in sys.orig_argv[-len(sys.argv) :][:1])
    if name.startswith("<"):
        yield from ((name, text) for text in _texts_under_magics())


def _base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def _texts_under_magics() -> Iterator[str]:
    """IPython keeps a cell under `%%time` as a call, which has the user's code as a string."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if shell is None:
        return
    for entry in reversed(list(linecache.cache.values())):
        match entry:
            case (_, None, lines, _):  # No time of change, so it is not a file.
                yield from _magic_arguments("".join(lines), shell.transform_cell)


@lru_cache(maxsize=1024)
def _magic_arguments(cell: str, to_python: Callable[[str], str]) -> tuple[str, ...]:
    found: list[str] = []
    if any(call in cell for call in _MAGIC_CALLS):
        with suppress(SyntaxError, ValueError, RecursionError):
            for argument in _strings_given_to_magics(ast.parse(cell)):
                text = to_python(_MAGIC_OPTIONS.sub("", argument))
                found += [text, *_magic_arguments(text, to_python)]
    return tuple(found)


def _strings_given_to_magics(cell: ast.Module) -> Iterator[str]:
    for node in ast.walk(cell):
        match node:
            case ast.Call(ast.Attribute(attr=call), [_, *given]) if call in _MAGIC_CALLS:
                yield from (str(each.value) for each in given if isinstance(each, ast.Constant))

"""What plain Python does with a program, in a form that can be compared exactly."""

import ast
import copy
import dataclasses
import sys
from collections import deque
from collections.abc import Collection
from typing import NamedTuple

MAX_LINES, MAX_ITEMS, MAX_BITS = 3000, 200, 2000


class Returned(NamedTuple):
    value: str


class Raised(NamedTuple):
    name: str
    message: str | None  # Only for the program's own errors: Python's wording is not promised.


class TooLarge(BaseException):
    """The run may never end, so there is no answer to compare with."""


def spelled(value):
    """Like repr, but it names every class, and sorts sets."""
    if isinstance(value, set | frozenset):
        parts = sorted(map(spelled, value))
    elif isinstance(value, dict):
        parts = [f"{spelled(key)}: {spelled(item)}" for key, item in value.items()]
    elif isinstance(value, list | tuple | deque):
        parts = map(spelled, value)
    elif dataclasses.is_dataclass(value):
        parts = [spelled(getattr(value, field.name)) for field in dataclasses.fields(value)]
    else:
        return repr(value)
    return f"{type(value).__name__}({', '.join(parts)})"


def raised(failure):
    cls = next(cls for cls in type(failure).__mro__ if not cls.__module__.startswith("numex_dsl"))
    is_own = str(failure.args).startswith("('own ")
    return Raised(cls.__name__, failure.args[0] if is_own else None)


def _truncated_divmod(a, b):
    quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
    return quotient, a - b * quotient


class _Divisor:
    """Python asks the right operand when the left one gives up, so `x //= y` works with it too."""

    def __init__(self, value):
        self.value = value

    def __rfloordiv__(self, a):
        return _truncated_divmod(a, self.value)[0]

    def __rmod__(self, a):
        return _truncated_divmod(a, self.value)[1]


def _truncating(text):
    tree = ast.parse(text)
    for node in [*ast.walk(tree)]:
        if isinstance(getattr(node, "op", None), ast.FloorDiv | ast.Mod):
            side = "right" if isinstance(node, ast.BinOp) else "value"
            setattr(
                node, side, ast.Call(ast.Name("_Divisor", ast.Load()), [getattr(node, side)], [])
            )
    return ast.fix_missing_locations(tree)


def _is_large(value):
    if isinstance(value, int):
        return value.bit_length() > MAX_BITS
    if isinstance(value, Collection) and not isinstance(value, str | range):
        parts = value.values() if isinstance(value, dict) else value
        return len(value) > MAX_ITEMS or any(map(_is_large, parts))
    return False


def _bounded(function, arguments):
    lines = 0

    def trace(frame, _event, _argument):
        nonlocal lines
        if frame.f_code.co_filename != "<oracle>":
            return None
        lines += 1
        if lines > MAX_LINES or any(map(_is_large, frame.f_locals.values())):
            raise TooLarge
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        return function(*arguments)
    finally:
        sys.settrace(previous)


def outcome(text, arguments, *, truncates=False):
    """Of calling the module's `f`, or None if the run is too large. Each call gets a new module."""
    names = {"__name__": __name__}
    if truncates:
        names |= {"_Divisor": _Divisor, "divmod": _truncated_divmod}
    exec(compile(_truncating(text) if truncates else text, "<oracle>", "exec"), names)
    try:
        return Returned(spelled(_bounded(names["f"], copy.deepcopy(arguments))))
    except (TooLarge, RecursionError):
        return None
    except Exception as failure:
        return raised(failure)

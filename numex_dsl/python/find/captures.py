"""What a function's free names meant when it was decorated.

A value is read at once, so each `lam` made in a loop over `k` keeps its own `k`. A name that is
defined further on, as in mutual recursion, is read as soon as we see that it has been.
"""

from __future__ import annotations

import builtins
import re
import types
import weakref
from collections import deque
from contextlib import suppress
from difflib import get_close_matches
from types import CellType, CodeType, FunctionType
from typing import Any

from numex_dsl.builders.places import here
from numex_dsl.core.callers import caller_frame
from numex_dsl.core.errors import error
from numex_dsl.python.find import bytecode
from numex_dsl.python.find.names import enclosing_class, mangled, written_name

_UNBOUND = object()
_waiting: deque[weakref.ref[Captures]] = deque(maxlen=64)


class Captures:
    def __init__(self, function: FunctionType, itself: object, later_text: str | None) -> None:
        """`itself` is what its own name means, if known; `later_text` is its source onward."""
        for reference in list(_waiting):
            if earlier := reference():
                earlier._settle()
        self.function = function
        code = function.__code__
        self._cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        names = (*self._cells, *bytecode.global_names(code))
        self._values = {name: self._current(name) for name in names}
        self._compiled_names = {written_name(name): name for name in names}
        self._class_name = enclosing_class(code)
        if itself is not None and (own := self._own_name()) in self._values:
            self._values[own] = itself
        self.pending = {
            name
            for name, value in self._values.items()
            if value is not itself and self._is_defined_later(name, value, later_text)
        }
        if self.pending:
            _waiting.append(weakref.ref(self))

    def _own_name(self) -> str:
        code = self.function.__code__
        if code.co_name != "<lambda>":
            is_global = code.co_qualname == code.co_name
            return code.co_name if is_global or code.co_name in self._cells else ""
        # Only a name that holds an older function could be mistaken, and the search takes time.
        has_functions = any(hasattr(value, "__wrapped__") for value in self._values.values())
        frame = caller_frame() if has_functions else None
        return frame and bytecode.name_being_assigned(frame) or ""

    def _current(self, name: str) -> object:
        if name in self._cells:
            with suppress(ValueError):
                return self._cells[name].cell_contents
            return _UNBOUND
        return self.function.__globals__.get(name, vars(builtins).get(name, _UNBOUND))

    def _is_defined_later(self, name: str, value: object, later_text: str | None) -> bool:
        """A function may be left from an earlier run of the same loop or notebook cell."""
        if value is _UNBOUND:
            return True
        mine, theirs = self.function.__code__, _code_of(value)
        is_from_here = theirs is not None and theirs.co_filename == mine.co_filename
        if theirs and is_from_here and theirs.co_firstlineno < mine.co_firstlineno:
            return False
        written = re.escape(written_name(name))
        if theirs and theirs.co_name == "<lambda>":
            definition = rf"{written}\s*=\s*([\w.]+\(\s*)?lambda\b"
        elif theirs and theirs.co_name == name or value is vars(builtins).get(name, _UNBOUND):
            definition = rf"def\s+{written}\b"
        else:
            return False  # Data, or a function that was only assigned to this name.
        if later_text is None:
            if theirs is None:  # A built-in, which the code around the function may define anew.
                frame = caller_frame()
                return frame is not None and name in bytecode.stored_names(frame.f_code)
            return is_from_here and theirs.co_name == name
        return bool(re.search(rf"^[ \t]*{definition}", later_text, re.M))

    def _settle(self) -> None:
        for name in list(self.pending):
            if (current := self._current(name)) is not self._values[name]:
                self._values[name] = current
                self.pending.discard(name)

    def look_up(self, name: str) -> object:
        """The value of a name, as the source or as the code spells it."""
        self._settle()
        key = mangled(name, self._class_name)
        key = self._compiled_names.get(key, key)
        value = self._values[key] if key in self._values else self._current(key)
        if value is _UNBOUND:
            written = written_name(name)
            known = {
                *self.function.__globals__,
                *vars(builtins),
                *self.function.__code__.co_varnames,
            }
            near = get_close_matches(written, known - {written}, n=1, cutoff=0.75)
            hint = f"did you mean {near[0]}?" if near else None
            raise error("unbound", f"{written} is not defined", here(), hint=hint)
        return _imported(value)

    def values(self) -> list[object]:
        return [self.look_up(name) for name in self._values]

    def frozen(self) -> FunctionType:
        """A copy of the function that sees these values, for tracing."""
        original, values = self.function, {name: self.look_up(name) for name in self._values}
        cells = tuple(CellType(values.pop(name)) for name in self._cells)
        return FunctionType(original.__code__, original.__globals__ | values, closure=cells)


def _imported(value: Any) -> object:
    """From 3.15, a `lazy import` leaves a stand-in, which imports when the name is first read."""
    is_lazy = type(value) is getattr(types, "LazyImportType", None)
    return value.resolve() if is_lazy else value


def _code_of(value: object) -> CodeType | None:
    code = getattr(getattr(value, "__wrapped__", value), "__code__", None)
    return code if isinstance(code, CodeType) else None

"""What a function's free names meant when it was decorated.

A value is read at once, so each `lam` made in a loop over `k` keeps its own `k`. A name that is
defined further on, as in mutual recursion, is read as soon as we see that it has been.
"""

from __future__ import annotations

import builtins
import dis
import re
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from types import CellType, CodeType, FunctionType

from numex_dsl.core.errors import error
from numex_dsl.dsl.sites import here

_UNBOUND = object()
_waiting: deque[weakref.ref[Captures]] = deque(maxlen=64)


class Captures:
    def __init__(self, function: FunctionType, itself: object, later_text: str | None) -> None:
        """`later_text` is the source from the function on, if there is any."""
        for reference in list(_waiting):
            if earlier := reference():
                earlier._settle()
        self.function = function
        code = function.__code__
        self._cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        self._values = {name: self._current(name) for name in (*self._cells, *_globals(code))}
        name = code.co_name
        if name in self._cells or name in self._values and code.co_qualname == name:
            self._values[name] = itself
        self.pending = {
            name
            for name, value in self._values.items()
            if value is not itself and self._is_defined_later(name, value, later_text)
        }
        if self.pending:
            _waiting.append(weakref.ref(self))

    def _current(self, name: str) -> object:
        if name in self._cells:
            with suppress(ValueError):
                return self._cells[name].cell_contents
            return _UNBOUND
        return self.function.__globals__.get(name, vars(builtins).get(name, _UNBOUND))

    def _is_defined_later(self, name: str, value: object, later_text: str | None) -> bool:
        """A function may be left from an earlier run of the same loop or notebook cell."""
        if value is _UNBOUND or not callable(value):
            return value is _UNBOUND
        mine = self.function.__code__
        theirs = getattr(getattr(value, "__wrapped__", value), "__code__", None)
        is_from_here = isinstance(theirs, CodeType) and theirs.co_filename == mine.co_filename
        if later_text is None:
            return is_from_here
        if theirs and is_from_here and theirs.co_firstlineno < mine.co_firstlineno:
            return False
        return bool(re.search(rf"^[ \t]*(def\s+{name}\b|{name}\s*=[^=])", later_text, re.M))

    def _settle(self) -> None:
        for name in list(self.pending):
            if (current := self._current(name)) is not self._values[name]:
                self._values[name] = current
                self.pending.discard(name)

    def look_up(self, name: str) -> object:
        self._settle()
        value = self._values[name] if name in self._values else self._current(name)
        if value is _UNBOUND:
            raise error("unbound", f"{name} is not defined", here())
        return value

    def frozen(self) -> FunctionType:
        """A copy of the function that sees these values, for tracing."""
        original, values = self.function, {name: self.look_up(name) for name in self._values}
        cells = tuple(CellType(values.pop(name)) for name in self._cells)
        return FunctionType(original.__code__, original.__globals__ | values, closure=cells)


def _globals(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _globals(instruction.argval)

"""A table with an entry for a code object, for as long as that object lives."""

import weakref
from types import CodeType
from typing import Generic, TypeVar

T = TypeVar("T")


class ByCode(Generic[T]):
    """Keyed by identity, because code objects from different files may be equal."""

    def __init__(self) -> None:
        self._entries: dict[int, T] = {}

    def get(self, code: CodeType) -> T | None:
        return self._entries.get(id(code))

    def put(self, code: CodeType, value: T) -> T:
        if id(code) not in self._entries:
            weakref.finalize(code, self._entries.pop, id(code), None)
        self._entries[id(code)] = value
        return value

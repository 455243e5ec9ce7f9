"""Recursion on a stack of our own, for data that is deeper than Python's stack allows."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")
# Write the function as a generator, and `yield` each recursive call to get its result.
Recursion: TypeAlias = Generator[Any, Any, T]


def unwind(call: Recursion[T]) -> T:
    calls: list[Recursion[Any]] = [call]
    result: Any = None
    while True:
        try:
            calls.append(calls[-1].send(result))
            result = None
        except StopIteration as finished:
            calls.pop()
            result = finished.value
            if not calls:
                final: T = result
                return final

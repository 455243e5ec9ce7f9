"""Cycles in a graph."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from numex_dsl.core.unwinding import Recursion, unwind

V = TypeVar("V", bound=Hashable)


def components(vertices: Iterable[V], edges: Callable[[V], Iterable[V]]) -> list[list[V]]:
    """Groups of vertices that reach one another, each after those it reaches (Tarjan)."""
    found: list[list[V]] = []
    done: set[V] = set()
    stack: list[V] = []
    position: dict[V, int] = {}

    def visit(vertex: V) -> Recursion[int]:
        """The earliest place on the stack that the vertex reaches."""
        earliest = position[vertex] = len(stack)
        stack.append(vertex)
        for other in edges(vertex):
            if other not in done:
                reached = position[other] if other in position else (yield visit(other))
                earliest = min(earliest, reached)
        if earliest == position[vertex]:
            found.append(stack[earliest:])
            done.update(found[-1])
            del stack[earliest:]
        return earliest

    for vertex in vertices:
        if vertex not in done:
            unwind(visit(vertex))
    return found

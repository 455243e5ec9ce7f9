"""Cycles in a graph."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

V = TypeVar("V", bound=Hashable)


def components(vertices: Iterable[V], edges: Mapping[V, Iterable[V]]) -> list[list[V]]:
    """Groups of vertices that reach one another, each after those it reaches (Tarjan)."""
    found: list[list[V]] = []
    done: set[V] = set()
    stack: list[V] = []
    position: dict[V, int] = {}

    def visit(vertex: V) -> int:
        """The earliest place on the stack that the vertex reaches."""
        earliest = position[vertex] = len(stack)
        stack.append(vertex)
        for other in edges.get(vertex, ()):
            if other not in done:
                earliest = min(earliest, position[other] if other in position else visit(other))
        if earliest == position[vertex]:
            found.append(stack[earliest:])
            done.update(found[-1])
            del stack[earliest:]
        return earliest

    for vertex in vertices:
        if vertex not in done:
            visit(vertex)
    return found

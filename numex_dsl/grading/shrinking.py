"""Shrinks any program as a tree. Hypothesis can shrink only those that it made, and by type."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.tree import Node, fold
from numex_dsl.engine.run import run_to_tree
from numex_dsl.grading.fixed_programs import num, var
from numex_dsl.grading.mistakes import replaced
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import Use, is_well_formed, text, use, walk
from numex_dsl.grading.reference_run import LIMITS
from numex_dsl.grading.situations import paths, unshared

_LEAVES = [num(0), num(1), build("bool", True), build("bool", False), build("munit"), var("x")]
_PLAINEST = ("num", "bool", "munit", "var", "with", "apair", "lam", "apply")


def weight(program: Node) -> int:
    """Its size, but a malformed program makes a poor example of any other fault."""
    return program.size + 3 * (not is_well_formed(program))


def complexity(program: Node) -> tuple[int, int, int, str]:
    """Fewer nodes are simpler, then plainer forms, then smaller numbers."""
    forms = numbers = 0
    for node, _ in paths(program):
        forms += _PLAINEST.index(node.form) if node.form in _PLAINEST else len(_PLAINEST)
        forms += isinstance(node, nodes.Function) and node.nameopt is not None
        if isinstance(node, nodes.Num) and not node.defect():
            numbers += 2 * abs(node.int) + (node.int < 0)
    return weight(program), forms, numbers, text(program)


def reduced(program: Node, still_fails: Callable[[Node], bool]) -> Node:
    """A failing program in which no single simplification still fails."""
    while True:
        whole = unshared(program)
        bound = complexity(whole)
        candidates = (
            replaced(whole, part, simpler)
            for part, _ in paths(whole)
            for simpler in _alternatives(part)
        )
        better = next((x for x in candidates if complexity(x) < bound and still_fails(x)), None)
        if better is None:
            return program
        program = better


def with_a_level_removed(program: Node) -> Iterator[Node]:
    """The program with one part in the place of a larger one that holds it."""
    whole = unshared(program)
    for outer, _ in paths(whole):
        for inner, _ in paths(outer)[1:]:
            yield replaced(whole, outer, inner)


def _alternatives(node: Node) -> Iterator[Node]:
    inside = [part for part, _ in paths(node)[1:]]
    yield from sorted(inside, key=lambda part: part.size)
    yield from _LEAVES
    if inside:
        with suppress(NumexError):
            value = run_to_tree(node, "machine", LIMITS)
            if not any(isinstance(part, nodes.Closure) for part in walk(value)):
                yield value
    match node:
        case nodes.Num() if not node.defect():
            n = node.int
            yield from map(num, (-1, 2, -2, -n, n // 2**16, n // 2))
            yield from [num(n - 1 if n > 0 else n + 1)] if abs(n) < 20 else []
        case nodes.With():
            yield _substituted(node.e2, node.s, node.e1)
        case nodes.Apply(e1=nodes.Lam() as function):
            yield build("with", function.formal, node.e2, function.body)
        case nodes.Lam() | nodes.TLam():
            yield node.rebuilt([None, *node.operands()[1:]])
        case nodes.Closure():
            yield build("closure", node.f)
            yield node.f
        case nodes.Letrec():
            for i, (name, value) in enumerate(node.bindings):
                yield build("with", name, value, node.body)
                yield build("letrec", *node.operands()[: 2 * i], *node.operands()[2 * i + 2 :])
        case Use(name="with*"):
            for i in range(0, len(node.parts) - 1, 2):
                yield use(node.name, *node.parts[:i], *node.parts[i + 2 :])
        case Use(name="list"):
            for i in range(len(node.parts)):
                yield use(node.name, *node.parts[:i], *node.parts[i + 1 :])


def _substituted(body: Node, name: str, value: Node) -> Node:
    """Careless of capture, which is safe: the oracle runs every candidate anew."""

    def rebuild(node: Node, parts: list[Any]) -> Node:
        return value if isinstance(node, nodes.Var) and node.s == name else node.rebuilt(parts)

    return fold(body, rebuild) if isinstance(body, Node) else value

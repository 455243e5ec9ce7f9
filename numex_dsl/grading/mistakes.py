"""Puts one deliberate mistake in a well-typed program."""

from typing import Any

from numex_dsl.core.errors import NumexError
from numex_dsl.core.tree import Node, distinct_nodes, fold
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.run import run_to_value
from numex_dsl.grading.program_writer import Writer, build

_ATTEMPTS = 6
_LIMITS = Limits(steps=500, integer_bits=4000)


def with_mistake(writer: Writer) -> Node | None:
    """A program that its mistake stops, or None if each one that was tried did no harm."""
    program = writer.program()
    for _ in range(_ATTEMPTS):
        spoiled = spoil(program, writer)
        try:
            run_to_value(spoiled, "machine", _LIMITS)
        except NumexError as failure:
            if failure.kind in ("type", "unbound", "malformed"):
                return spoiled
    return None


def spoil(program: Node, writer: Writer) -> Node:
    """The program with one part exchanged for something that takes no account of its place."""
    parts = [n for n in distinct_nodes(program) if n.form not in ("collection", "function")]
    victim = writer.choose(parts[-99:])
    kind = writer.pick(10)
    if kind == 9 and not writer.simple:
        form = writer.choose([form for form in ("num", "bool", "var") if writer.has(form)])
        mistake = build(form, writer.choose(("one", 2.5, True) if form == "num" else (0,)))
    elif kind >= 7 and writer.has("var"):
        mistake = build("var", writer.name())
    else:
        mistake = writer.expression(writer.type(1), {}, 0)
    return replaced(program, victim, mistake)


def replaced(program: Node, old: Node, new: Node) -> Node:
    def rebuild(node: Node, parts: list[Any]) -> Node:
        if node is old:
            return new
        unchanged = all(a is b for a, b in zip(parts, node.operands(), strict=True))
        return node if unchanged else node.rebuilt(parts)

    return fold(program, rebuild)

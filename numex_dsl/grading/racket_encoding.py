"""Programs on their way to Racket, and values on their way back. Both are small."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from numex_dsl.core import nodes
from numex_dsl.core.nodes import Closure
from numex_dsl.core.printer import Call, one_line
from numex_dsl.core.spelling import (
    TESTS,
    as_number,
    build,
    current_edition,
    is_number_test,
    spell,
    written,
)
from numex_dsl.core.tree import Node, fold


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Use(Node):
    """A macro or library name, not expanded: expanding it is the work of the file under test."""

    form = "use"
    name: str
    parts: tuple[Any, ...] = ()

    def operands(self) -> tuple[Any, ...]:
        return self.parts

    def rebuilt(self, operands: Sequence[Any]) -> Self:
        return type(self)(self.name, tuple(operands), span=None)


def use(name: str, *parts: object) -> Use:
    return Use(name, parts, span=None)


@dataclass(frozen=True)
class Verbatim:
    """Racket text that is printed as it stands."""

    text: str

    def __repr__(self) -> str:
        return self.text


NULL = Verbatim("null")
DATA_FORMS = frozenset(("num", "bool", "munit", "apair", "key", "record", "queue"))


def name_of(node: Node) -> str:
    return node.name if isinstance(node, Use) else node.form


def walk(root: Node) -> list[Node]:
    """Every node, parents first. On trees this small it is much quicker than `distinct_nodes`."""
    found = [root]
    for node in found:
        found += [operand for operand in node.operands() if isinstance(operand, Node)]
    return found


def names_used(root: Node) -> set[str]:
    return {name_of(node) for node in walk(root)}


def term(root: object) -> object:
    """A tree as nested Racket calls in the current edition, which is also the shape of a reply."""
    if not isinstance(root, Node):
        return root
    if isinstance(root, Use):
        return _as_call(root, spell(root.name), [term(part) for part in root.parts])
    name, operands = written(current_edition(), root)
    return _as_call(root, name, [term(operand) for operand in operands])


def text(item: object) -> str:
    return one_line(term(item))


def call_text(function: str, program: Node) -> str:
    return f"({spell(function)} {text(program)})"


def our_name(own: str) -> str:
    return current_edition().meanings.get(own, own)


def with_number_tests(program: Node) -> Node:
    """What the program means. Without booleans, our trees hold a test just as it is written."""

    def rebuild(node: Node, parts: list[Any]) -> Node:
        if is_number_test(node):
            return parts[0]  # type: ignore[no-any-return]
        made = node.rebuilt(parts)
        return as_number(made) if isinstance(made, TESTS) else made

    return program if current_edition().has_booleans else fold(program, rebuild)


def racket_list(items: Sequence[object]) -> object:
    return Call("list", list(items)) if items else NULL


def _as_call(node: Node, name: str, parts: list[Any]) -> object:
    if name_of(node) == "with*" or isinstance(node, Closure):
        bindings = [Call("cons", parts[i : i + 2]) for i in range(0, len(parts) - 1, 2)]
        return Call(name, [racket_list(bindings), parts[-1]])
    if isinstance(node, Use) and not parts:
        return NULL if name == "list" else Verbatim(name)
    return Call(name, [_as_atom(part) for part in parts])


def _as_atom(part: object) -> object:
    if isinstance(part, frozenset):
        return Call("set", sorted(part, key=str))
    return NULL if part is None else part


def decoded(reply: Any) -> object:
    """The term that encode.rkt wrote."""
    if isinstance(reply, list):
        parts = [decoded(part) for part in reply[1:]]
        return Call(reply[0], sorted(parts, key=str) if reply[0] == "set" else parts)
    if isinstance(reply, dict):
        return Verbatim(reply["text"])
    return NULL if reply is None else reply


def subterms(item: object) -> Iterator[object]:
    pending = [item]
    while pending:
        yield (item := pending.pop())
        if isinstance(item, Call):
            pending += item.operands


def as_program(item: object) -> Node | None:
    """The tree of a term, if it has only the language's own forms."""
    edition = current_edition()

    def convert(part: object) -> object:
        if not isinstance(part, Call):
            return None if part == NULL else part
        if part.form == "letrec" and len(part.operands) % 2 == 0:
            raise TypeError("no letrec")
        operands = [convert(x) for x in part.operands]
        node = build(edition, edition.meanings[part.form], operands, None)
        return node.e1 if not edition.has_booleans and is_number_test(node) else node

    try:
        program = convert(item)
    except (KeyError, TypeError, ValueError, IndexError):
        return None
    return program if isinstance(program, Node) else None


def is_well_formed(program: Node) -> bool:
    for node in walk(program):
        if node.form in ("collection", "function", "use", "closure"):
            continue
        data = sum(not isinstance(x, Node) for x in node.operands())
        if isinstance(node, nodes.Function | nodes.With | nodes.Letrec):
            is_whole = all(isinstance(child, Node) for child, _ in node.scopes())
        else:
            is_whole = data == isinstance(node, nodes.Num | nodes.Bool | nodes.Var | nodes.Labelled)
        if node.defect() or not is_whole:
            return False
    return True

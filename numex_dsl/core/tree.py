"""What all nodes share, and the traversals over them. None of these recurses."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self, TypeVar

from numex_dsl.core import displays, packed
from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import error
from numex_dsl.core.spans import Span

T = TypeVar("T")

MAX_NODES = 10_000_000


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node:
    """An immutable tree that compares and hashes by structure, whatever its spans.

    As in Racket, a constructor takes anything: a bad operand is an error only when it runs.
    """

    form: ClassVar[str]  # The constructor's name in the course.
    packed: ClassVar[Any] = None  # Only an `APair` may have another. See `packed.py`.
    span: Span | None = field(default_factory=caller_span, kw_only=True)
    # Nodes in the written-out tree: a shared part counts each time it is used.
    size: int = field(init=False)
    _notes: Any = field(default=None, init=False)  # See notes.py.

    def __post_init__(self) -> None:
        size = 1
        for operand in self.operands():
            if isinstance(operand, Node):
                size += operand.size
        object.__setattr__(self, "size", size)

    def operands(self) -> tuple[Any, ...]:
        """Names, constants and subtrees, flat and in written order."""
        names: tuple[str, ...] = self.__match_args__
        return tuple([getattr(self, name) for name in names])

    @classmethod
    def from_operands(cls, operands: Sequence[Any], span: Span | None) -> Self:
        return cls(*operands, span=span)

    def rebuilt(self, operands: Sequence[Any]) -> Self:
        """The same form at the same place, with other operands."""
        return self.from_operands(operands, self.span)._noted_like(self)

    def _noted_like(self, other: Node) -> Self:
        """Only for a node that has just been made."""
        if notes := getattr(other, "_notes", None):  # Data is made quickly, without the field.
            object.__setattr__(self, "_notes", notes)
        return self

    def scopes(self) -> Sequence[tuple[Any, tuple[str, ...]]]:
        """Each subexpression, with the names that this node binds in it, innermost last."""
        return [(operand, ()) for operand in self.operands() if isinstance(operand, Node)]

    def defect(self) -> str | None:
        """What makes this node malformed, leaving its subexpressions aside."""
        return None

    def __eq__(self, other: object) -> bool:
        return _equal(self, other) if isinstance(other, Node) else NotImplemented

    def __hash__(self) -> int:
        return fold(self, lambda node, parts: hash((node.form, *map(_hashable, parts))))

    def __str__(self) -> str:
        return displays.as_text(self)

    def __repr__(self) -> str:
        return displays.as_text(self, cut_at=2000)

    def _repr_html_(self) -> str:
        return displays.as_html(self)

    def __reduce__(self) -> tuple[object, ...]:
        return _unflatten, (_flatten(self),)


def distinct_nodes(root: Node, *, skips_packed: bool = False) -> Iterator[Node]:
    """Every node once, however often it is shared, each after its operands."""
    seen: set[int] = set()
    pending = [(root, False)]
    while pending:
        node, operands_done = pending.pop()
        if operands_done:
            yield node
        elif id(node) not in seen and not (skips_packed and node.packed):
            seen.add(id(node))
            pending.append((node, True))
            pending += [(x, False) for x in reversed(node.operands()) if isinstance(x, Node)]


def fold(root: Node, combine: Callable[[Node, list[Any]], T]) -> T:
    """Bottom up: `combine` gets a node and its operands, each subtree replaced by its result."""
    results: dict[int, T] = {}
    for node in distinct_nodes(root):
        parts = [results[id(x)] if isinstance(x, Node) else x for x in node.operands()]
        results[id(node)] = combine(node, parts)
    return results[id(root)]


def code_nodes(root: Node) -> Iterator[Node]:
    """`distinct_nodes` without packed data, which has no names and no functions in it."""
    return distinct_nodes(root, skips_packed=True)


def rewrite_code(root: Node, rewrite: Callable[[Node, list[Any]], Node]) -> Node:
    """Like `fold`, but packed data stays as it is."""
    results: dict[int, Node] = {}
    for node in code_nodes(root):
        results[id(node)] = rewrite(node, [results.get(id(x), x) for x in node.operands()])
    return results.get(id(root), root)


def placed_at(root: Node, span: Span | None) -> Node:
    """The tree with every node at `span`, so that an error in a library points at its user."""
    return fold(root, lambda node, parts: node.from_operands(parts, span))


def require_bounded(root: Node) -> None:
    """Call this before any walk that visits a shared part each time it is used."""
    if root.size > MAX_NODES:
        raise error(
            "limit",
            f"the program has more than {MAX_NODES:,} nodes when written out",
            root.span,
            hint="an expression is copied wherever it is used; name it once with numex.let",
        )


def _hashable(operand: object) -> object:
    return operand if isinstance(operand, int | str) else None


def _equal(left: Node, right: Node) -> bool:
    compared: set[tuple[int, int]] = set()
    pending: list[tuple[object, object]] = [(left, right)]
    while pending:
        a, b = pending.pop()
        if a is b:
            continue
        if not (isinstance(a, Node) and isinstance(b, Node)):
            if type(a) is not type(b) or a != b:  # The type keeps 1 apart from True.
                return False
        elif a.packed and b.packed:
            if not packed.are_equal(a.packed, b.packed):
                return False
        elif (id(a), id(b)) not in compared:
            compared.add((id(a), id(b)))
            if type(a) is not type(b) or len(a.operands()) != len(b.operands()):
                return False
            pending += zip(a.operands(), b.operands(), strict=True)
    return True


# A row is a node's class, its operands, which of those are row numbers, and its other fields.
# For packed data it is the class, the value and its size, None, and the other fields.
_Row = tuple[Any, list[Any], list[int] | None, Span | None, object]


def _flatten(root: Node) -> list[_Row]:
    rows: list[_Row] = []
    numbers: dict[int, int] = {}

    def number_of(node: Node) -> int:
        if id(node) not in numbers:  # Packed data, which the walk has passed over.
            numbers[id(node)] = len(rows)
            data = [packed.as_lists(node.packed), node.size]
            rows.append((type(node), data, None, node.span, None))
        return numbers[id(node)]

    for node in code_nodes(root):
        parts = [number_of(x) if isinstance(x, Node) else x for x in node.operands()]
        links = [i for i, operand in enumerate(node.operands()) if isinstance(operand, Node)]
        numbers[id(node)] = len(rows)
        rows.append((type(node), parts, links, node.span, getattr(node, "annotation", None)))
    number_of(root)
    return rows


def _unflatten(rows: list[_Row]) -> Node:
    nodes: list[Node] = []
    for cls, parts, links, span, annotation in rows:
        if links is None:
            nodes.append(cls.packing(packed.from_lists(parts[0]), parts[1], span))
            continue
        operands = list(parts)
        for position in links:
            operands[position] = nodes[parts[position]]
        nodes.append(cls.from_operands(operands, span))
        if annotation is not None:
            object.__setattr__(nodes[-1], "annotation", annotation)
    return nodes[-1]

"""From an edition's constructors to nodes, and back.

Most constructors only have another name. Three things differ by more than that:

    (ifzero n a b)      is  (ifnzero n b a)
    (islthan a b)       is  (cnd (isls a b) (num 1) (num 0))
    (fun #f s body)     is  (lam null s body)

Different forms never become the same tree, so `written` can undo `build`.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeGuard

from numex_dsl.core import nodes
from numex_dsl.core.editions import EDITIONS, NUMEX, Edition
from numex_dsl.core.spans import Remark, Span
from numex_dsl.core.tree import Node

TESTS = (nodes.IsLs, nodes.IsGt, nodes.IsMunit)
_FUNCTIONS = ("lam", "fun-challenge")

# Like a parameter in Racket. Every message may quote a value, so it is not handed to each one.
_current: ContextVar[Edition] = ContextVar("edition", default=NUMEX)


def current_edition() -> Edition:
    """The edition in whose spelling values, errors and steps are printed."""
    return _current.get()


@contextmanager
def spelled_as(edition: Edition) -> Iterator[None]:
    token = _current.set(edition)
    try:
        yield
    finally:
        _current.reset(token)


def spell(ours: str) -> str:
    return _current.get().spell(ours)


@dataclass(frozen=True, slots=True)
class _WrittenIn(Remark):
    name: str


def marked(span: Span, edition: Edition) -> Span:
    """The span, remembering that it was written in an edition without booleans."""
    return span if edition.has_booleans else span._replace(remark=_WrittenIn(edition.name))


def written_in(span: Span | None) -> Edition | None:
    return EDITIONS[span.remark.name] if span and isinstance(span.remark, _WrittenIn) else None


def edition_at(span: Span | None) -> Edition:
    """How to spell a message about that place. Python code sets no current edition."""
    current = _current.get()
    return (written_in(span) or current) if current is NUMEX else current


def build(edition: Edition, form: str, operands: Sequence[Any], span: Span | None) -> Node:
    """What an edition's constructor makes. `form` is our name for the constructor."""
    if form in edition.swapped:
        operands = _swap_branches(operands)
    if form in _FUNCTIONS and operands[0] is False and not edition.rejects_malformed:
        operands = (None, *operands[1:])  # MUPL's interpreters take either mark for "no name".
    node = nodes.FORMS[form].from_operands(operands, span)
    return as_number(node) if not edition.has_booleans and isinstance(node, TESTS) else node


def written(edition: Edition, node: Node) -> tuple[str, Sequence[Any]]:
    """The edition's constructor that makes this node, and its operands."""
    if edition.has_booleans:
        return node.form, node.operands()
    if is_number_test(node):
        node = node.e1
    return edition.spell(node.form), as_written(edition, node.form, node.operands())


def as_written(edition: Edition, form: str, operands: Sequence[Any]) -> Sequence[Any]:
    """A node's operands, as the edition's constructor takes them."""
    if form in edition.swapped:
        return _swap_branches(operands)
    if form in _FUNCTIONS and operands[0] is None:
        return (edition.no_name, *operands[1:])
    return operands


def _swap_branches(operands: Sequence[Any]) -> Sequence[Any]:
    return (*operands[:-2], operands[-1], operands[-2])


def as_number(test: Node) -> nodes.Cnd:
    """1 if the test holds, and otherwise 0."""
    span = test.span
    return nodes.Cnd(test, nodes.Num(1, span=span), nodes.Num(0, span=span), span=span)


def is_number_test(node: object) -> TypeGuard[nodes.Cnd]:
    return (
        type(node) is nodes.Cnd
        and isinstance(node.e1, TESTS)
        and _is_number(node.e2, 1)
        and _is_number(node.e3, 0)
    )


def is_written_as_test(node: object) -> bool:
    """Whether this is a `cnd` that the current edition writes as nothing but its test."""
    return not _current.get().has_booleans and is_number_test(node)


def _is_number(node: Node, n: int) -> bool:
    return type(node) is nodes.Num and type(node.int) is int and node.int == n

"""Python's `raise`, as a tree that fails and a remark that says how."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numex_dsl.builders import provided
from numex_dsl.builders.assembly import constant, either, first, is_munit, shared
from numex_dsl.builders.encodings import make_tuple
from numex_dsl.builders.places import here
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core import nodes
from numex_dsl.core.remarks import Raising
from numex_dsl.types.vocabulary import UNKNOWN, Type

# Programs test for these kinds, which NUMEX's own forms give for the same mistakes.
_KINDS: dict[type, str] = {IndexError: "empty", TypeError: "type"}


class Hole(NamedTuple):
    """A run-time value in an exception's arguments. The last two are as in an f-string."""

    position: int
    conversion: str = ""
    specification: str = ""


class Text(NamedTuple):
    pieces: tuple[str | Hole, ...]


@dataclass(frozen=True)
class _Arguments:
    """Makes an exception's arguments from the tuple of values that the tree computed."""

    templates: tuple[object, ...]
    kind: Type

    def __call__(self, payload: Any) -> tuple[object, ...]:
        values = provided.get("python_data")(payload, self.kind) if payload is not None else ()
        return tuple(_filled(template, values) for template in self.templates)


def _filled(template: object, values: Sequence[object]) -> object:
    if isinstance(template, Hole):
        return values[template.position]
    if isinstance(template, Text):
        return "".join(p if isinstance(p, str) else _shown(p, values) for p in template.pieces)
    return template


def _shown(hole: Hole, values: Sequence[object]) -> str:
    conversions: dict[str, Callable[[Any], object]] = {"r": repr, "s": str, "a": ascii}
    value = values[hole.position]
    try:
        if hole.conversion:
            value = conversions[hole.conversion](value)
        return format(value, hole.specification)
    except (ValueError, TypeError, RecursionError):  # Python refuses to print a huge number.
        return "..."


def raising(
    exception: type[BaseException],
    templates: Sequence[object],
    values: Sequence[Term] = (),
    kind: str = "raised",
) -> Term:
    """Each template is a constant, a Hole or a Text. The values have plain types."""
    payload = make_tuple(values) if values else constant(None)
    span = here()
    fail = first(constant(None))
    if span is None:
        return fail
    remark = Raising(exception, _Arguments(tuple(templates), payload.type), kind)
    node = nodes.With(Name("message"), payload.node, fail.node, span=span._replace(remark=remark))
    return Term(node, UNKNOWN)


def fail(exception: type[BaseException], *message: str | Term, kind: str = "") -> Term:
    """The failure of one of Python's operations. Its message is made of text and of values."""
    values = [piece for piece in message if isinstance(piece, Term)]
    pieces = tuple(p if isinstance(p, str) else Hole(values.index(p)) for p in message)
    return raising(exception, [Text(pieces)], values, kind or _KINDS.get(exception, "raised"))


def unless_munit(term: Term, otherwise: Term, then: Callable[[Term], Term] | None = None) -> Term:
    return shared(term, "it", lambda it: either(is_munit(it), otherwise, then(it) if then else it))

"""Types while they are being inferred: graphs whose variables are filled in by linking.

A type is a *shape* and a *flag* that says whether the value may be munit instead. `(munit)` is
any shape with the flag MAYBE, and `plus` needs the shape INT with the flag NEVER. Nothing needs
NEVER of a pair or a queue, since munit there is an `empty` error and no `type` error. A list is a
pair whose second half leads back to itself.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from numex_dsl.core.spans import Span
from numex_dsl.types.vocabulary import Type


class Kind(Enum):
    TYPE = auto()  # Parts: a shape, a flag.
    VARIABLE = auto()  # A shape, flag, field or rest of a record that is not known yet.
    # Shapes.
    INT = auto()
    BOOL = auto()
    UNIT = auto()  # What the annotation `None` allows besides munit: nothing.
    PAIR = auto()  # Parts: two types.
    QUEUE = auto()  # Parts: the type of an element.
    FUNCTION = auto()  # Parts: the parameter's type, the result's type.
    KEY = auto()  # Parts: a type. It has one label.
    RECORD = auto()  # Parts: a field for each label, then the rest: ABSENT, VARIABLE or RECORD.
    # A Python type, which only the decorator infers: a dict, say. Its one label says which.
    NAMED = auto()
    # Flags.
    MAYBE = auto()
    NEVER = auto()
    # Fields.
    PRESENT = auto()  # Parts: a type.
    ABSENT = auto()


@dataclass(slots=True, eq=False, repr=False)
class Term:
    kind: Kind
    parts: list[Term]
    # No variable in it was made under more bindings than this. See schemes.py.
    level: int
    origin: Span | None = None  # The place in the program that called for it.
    labels: dict[str, int] | None = None  # Each name, with its position in `parts`.
    written: Type | None = None  # How an annotation spelled it. Only printing reads this.
    is_scalar: bool = False  # A variable that only INT or BOOL may fill.
    is_rigid: bool = False  # A TypeVar, inside the function that declares it.
    link: Term | None = None  # The term that it was unified with, and now stands for.
    rank: int = 0  # Keeps chains of links short.

    @property
    def shape(self) -> Term:
        return find(self.parts[0])

    @property
    def flag(self) -> Term:
        return find(self.parts[1])

    @property
    def label(self) -> str:
        """The name of a key, or of a NAMED shape."""
        return next(iter(self.labels or ()))


Flow = tuple[Term, Term]  # Two flags: if the first is MAYBE, so is the second. See flags.py.

NO_PARTS: list[Term] = []
NOT_MUNIT = Term(Kind.NEVER, NO_PARTS, 0)  # The flag of a value that is known to be there.


def find(term: Term) -> Term:
    while term.link is not None:
        term = term.link
    return term


def atom(kind: Kind, origin: Span | None) -> Term:
    return Term(kind, NO_PARTS, 0, origin)


def is_list(shape: Term) -> bool:
    return shape.kind is Kind.PAIR and shape.parts[1].shape is shape


def fields_of(record: Term) -> tuple[dict[str, Term], Term]:
    """All that is known of a record: its fields by name, and its rest."""
    fields: dict[str, Term] = {}
    while record.kind is Kind.RECORD:
        fields.update(zip(record.labels or (), record.parts, strict=False))
        record = find(record.parts[-1])
    return fields, record


def record_of(fields: dict[str, Term], rest: Term, level: int, origin: Span | None) -> Term:
    labels = {name: position for position, name in enumerate(fields)}
    return Term(Kind.RECORD, [*fields.values(), rest], level, origin, labels)


def reachable(roots: Iterable[Term], enters: Callable[[Term], bool]) -> Iterator[Term]:
    """Each term once, going only into those that `enters` accepts."""
    seen: set[Term] = set()
    pending = list(roots)
    while pending:
        term = find(pending.pop())
        if term not in seen and enters(term):
            seen.add(term)
            yield term
            pending += term.parts


class Maker:
    """Makes terms at the current level."""

    def __init__(self) -> None:
        self.level = 1
        self.flows: list[Flow] = []

    def variable(self) -> Term:
        return Term(Kind.VARIABLE, NO_PARTS, self.level)

    def compound(self, kind: Kind, origin: Span | None, *parts: Term) -> Term:
        return Term(kind, list(parts), self.level, origin)

    def type(self, shape: Term, flag: Term = NOT_MUNIT) -> Term:
        return Term(Kind.TYPE, [shape, flag], self.level)

    def unknown(self) -> Term:
        return self.type(self.variable(), self.variable())

    def required(self, shape: Term) -> Term:
        """The type of a place that takes this shape, and never munit."""
        return self.type(shape, atom(Kind.NEVER, shape.origin))

    def optional(self, shape: Term, origin: Span | None) -> Term:
        return self.type(shape, atom(Kind.MAYBE, origin))

    def loosened(self, type_: Term) -> Term:
        """A value that is never munit may still be stored where munit is allowed."""
        if type_.shape.kind is Kind.UNIT:
            return self.optional(self.variable(), type_.shape.origin)
        return type_ if type_.flag.kind is Kind.MAYBE else self.joined(type_)

    def joined(self, *types: Term) -> Term:
        """Their common shape, with a flag that is MAYBE if any of theirs turns out to be."""
        flag = self.variable()
        self.flows += [(type_.flag, flag) for type_ in types if type_.flag.kind is not Kind.NEVER]
        return self.type(types[0].shape, flag)

    def list_of(self, element: Term, origin: Span | None) -> Term:
        pair = self.compound(Kind.PAIR, origin, element)
        pair.parts.append(self.optional(pair, origin))
        return pair.parts[1]

"""What is known about sharing at one point in a function.

A *path* leads from a value to something in it that can change: () is the value itself, and ("*",)
is any of its elements. Each path has a set of *tokens*. Two paths may lead to one object only if
their sets meet. A set also holds *marks*, which say more about the object.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from numex_dsl.builders.agreement import mentions, present
from numex_dsl.core.spans import Span
from numex_dsl.python import ir
from numex_dsl.types.vocabulary import (
    DictType,
    FnType,
    ListType,
    RecordType,
    SetType,
    Type,
    UnionType,
    tuple_parts,
)

Path = tuple[int | str, ...]
Tokens = frozenset[Hashable]
Refs = dict[Path, Tokens]
ANY = "*"


@dataclass(frozen=True)
class Mark:
    """
    repeated   one object may be at several places along this path
    captured   it belongs to the Python around the function; `about` is its name
    unordered  its order comes from a set
    acting     it is a generator that changes a variable
    reads      it is a function that reads the variable `about`
    input      it came in as `about`, a variable and a path
    """

    kind: Literal["repeated", "captured", "unordered", "acting", "reads", "input"]
    about: Any = None
    span: Span | None = field(default=None, compare=False)


class Stale(NamedTuple):
    """Why a variable may not be read any more."""

    reason: Literal["changed", "used up", "assigned"]
    other: ir.Variable | None  # The name through which that happened.
    span: Span | None


def paths_of(kind: Type) -> Iterator[tuple[Path, Type]]:
    kind = present(kind)
    if isinstance(kind, ListType | SetType | DictType):
        if kind.cls not in (tuple, frozenset) or isinstance(kind, ListType):
            yield (), kind
        if not isinstance(kind, SetType):
            inner = kind.value if isinstance(kind, DictType) else kind.element
            yield from (((ANY, *path), part) for path, part in paths_of(inner))
    elif (
        isinstance(kind, FnType) or isinstance(kind, RecordType | UnionType) and _holds_lists(kind)
    ):
        yield (), kind  # One path stands for everything inside.
    for position, item in enumerate(tuple_parts(kind) or ()):
        yield from (((position, *path), part) for path, part in paths_of(item))


def _holds_lists(kind: Type) -> bool:
    return mentions(kind, lambda part: isinstance(part, ListType | SetType | DictType | FnType))


def fresh(kind: Type, *marks: Mark) -> Refs:
    return {path: frozenset([object(), *marks]) for path, _ in paths_of(kind)}


def any_of(kind: Type, tokens: Tokens, span: Span | None) -> Refs:
    """A value whose parts may be any of these objects, and may be one another."""
    repeated = {Mark("repeated", span=span)}
    return {path: own | tokens | (repeated if path else set()) for path, own in fresh(kind).items()}


def objects(tokens: Iterable[Hashable]) -> Tokens:
    return frozenset(token for token in tokens if not isinstance(token, Mark))


def marks(tokens: Iterable[Hashable], kind: str) -> list[Mark]:
    return [token for token in tokens if isinstance(token, Mark) and token.kind == kind]


def without(tokens: Tokens, *kinds: str) -> Tokens:
    return frozenset(x for x in tokens if not (isinstance(x, Mark) and x.kind in kinds))


def everything(refs: Iterable[Refs]) -> Tokens:
    return without(
        frozenset(x for each in refs for tokens in each.values() for x in tokens), "unordered"
    )


def under(refs: Refs, prefix: Path) -> Refs:
    """The part of a value at that path."""
    return {p[len(prefix) :]: tokens for p, tokens in refs.items() if p[: len(prefix)] == prefix}


def gather(into: Refs, prefix: Path, part: Refs, span: Span | None) -> None:
    """Puts a value at that path. If it may be there already, it is now there twice."""
    for path, tokens in part.items():
        old = into.get(prefix + path, frozenset())
        if ANY not in prefix + path:
            tokens = without(tokens, "repeated")
        elif objects(old) & tokens:
            tokens |= {Mark("repeated", span=span)}
        into[prefix + path] = old | tokens


def completed(refs: Refs, kind: Type) -> Refs:
    """A path that nothing was put at leads to a new object."""
    return {path: refs.get(path) or frozenset([object()]) for path, _ in paths_of(kind)}


def copied(refs: Refs) -> Refs:
    """A deep copy. A part that was in it twice still is, and an input's parts may be."""
    twins: dict[Hashable, object] = defaultdict(object)
    return {
        path: frozenset(twins[x] for x in objects(tokens))
        | without(tokens - objects(tokens), "captured", *([] if path else ["input"]))
        for path, tokens in refs.items()
    }


@dataclass
class State:
    values: dict[ir.Variable, Refs] = field(default_factory=dict)
    stale: dict[ir.Variable, Stale] = field(default_factory=dict)
    originals: set[ir.Variable] = field(default_factory=set)  # Inputs that were not assigned.

    def copy(self) -> State:
        return State(dict(self.values), dict(self.stale), set(self.originals))

    def is_like(self, other: State) -> bool:
        """For two results of `joined`."""
        ours, theirs = ((x.values, x.stale.keys(), x.originals) for x in (self, other))
        return ours == theirs


def joined(states: Sequence[State]) -> State:
    """What holds on all these paths. Each new token is a group of places that may share an object.

    So two lists that are swapped on one path are still two lists.
    """
    stale = {variable: why for state in reversed(states) for variable, why in state.stale.items()}
    groups: set[frozenset[tuple[ir.Variable, Path]]] = set()
    values: dict[ir.Variable, Refs] = defaultdict(dict)
    for state in states:
        holders = defaultdict(set)
        for variable in state.values.keys() - stale.keys():
            for path, tokens in state.values[variable].items():
                values[variable][path] = values[variable].get(path, frozenset()) | tokens - objects(
                    tokens
                )
                for token in objects(tokens):
                    holders[token].add((variable, path))
        groups.update(map(frozenset, holders.values()))
    for group in groups:
        if not any(group < other for other in groups):
            for variable, path in group:
                values[variable][path] |= {group}
    return State(dict(values), stale, set.intersection(*(state.originals for state in states)))

"""Notes that say what a tree's Python source does. Only the stepper reads them.

They hang on nodes and take no part in equality, so the tree is the same with them and without.
A binder in a note is a `builders.terms.Name`, and a type is a `types.vocabulary.Type`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeVar, cast

from numex_dsl.core.nodes import APair, Lam
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node

N = TypeVar("N", bound=Node)
RETURN_LINE = "Work out the result."  # The summary of a `return`.


class Local(NamedTuple):
    """A variable that the user wrote."""

    name: str
    identity: object
    function: object  # The identity of the function that it belongs to.
    comprehension: Span | None  # The one that it belongs to, if any.


class Kept(NamedTuple):
    """Where the tree keeps a value: under a binder, or else as a constant."""

    binder: Any
    constant: int | None
    type: Any


class LineStarts(NamedTuple):
    span: Span
    summary: str  # What to say of the line if no other note says anything.


class Assigned(NamedTuple):
    variable: Local
    value: Kept
    # A "change" is seen through every name of the list. A "copy" is a list that is not shared.
    how: Literal["assignment", "copy", "change"] = "assignment"
    same_as: Local | None = None  # In `ys = xs`, xs.


class Lost(NamedTuple):
    """These may share a list that changes now, and the tree does not keep their new values."""

    variables: tuple[Local, ...]
    changed: tuple[Local, ...]


class Lent(NamedTuple):
    """What the call that comes next gives to a function."""

    function: object
    lists: Mapping[Local, Local]  # The caller's variable, for each parameter that gets one's list.
    # Of the parameters, then the result. One tree may serve several types, with the notes of one.
    types: tuple[Any, ...]


class Decided(NamedTuple):
    span: Span | None  # Of the condition.
    sentence: str  # {} stands for the condition's text.


class Entered(NamedTuple):
    name: str
    function: object
    span: Span | None
    parameters: tuple[Assigned, ...]
    result_type: Any


class Returns(NamedTuple):
    """The type of the result, and which part it is of what the tree gives."""

    type: Any
    part: Literal["whole", "first", "none"]


class Computed(NamedTuple):
    """The node's value is that of this Python expression."""

    span: Span
    type: Any


class Bound(NamedTuple):
    """The node's value was under this binder, before `tidy` took the `with` away."""

    binder: Any


class NextTurn(NamedTuple):
    """`tidy` has made a function of a loop, and this call is only the loop's next turn."""


class FirstTurn(NamedTuple):
    """What happens only when such a function is really called."""

    before: tuple[Note, ...]
    after: tuple[Note, ...]
    renamed: Mapping[Any, Any]  # Binders.


Note = (
    LineStarts
    | Assigned
    | Lost
    | Lent
    | Decided
    | Entered
    | Returns
    | Computed
    | Bound
    | NextTurn
    | FirstTurn
)


class Defines(NamedTuple):
    """On each `lam` of a curried function."""

    name: str
    captures: tuple[tuple[str, Kept], ...] = ()
    is_library: bool = False


class Notes(NamedTuple):
    before: tuple[Note, ...] = ()  # They hold when the node starts to run,
    after: tuple[Note, ...] = ()  # and these when it has its value.
    binder: Any = None  # Of a `with` or a `lam`, if some note mentions it.
    defines: Defines | None = None


NO_NOTES = Notes()


def notes_of(node: object) -> Notes:
    return getattr(node, "_notes", None) or NO_NOTES


def with_notes(node: N, notes: Notes) -> N:
    """A copy, since the node may be shared."""
    if isinstance(node, APair) and node.packed:
        copy: Any = node.packing(node.packed, node.size, node.span)
    else:
        copy = node.rebuilt(node.operands())
    object.__setattr__(copy, "_notes", notes)
    return cast(N, copy)


def noted(node: N, before: tuple[Note, ...] = (), after: tuple[Note, ...] = ()) -> N:
    """With more notes, around those that it has."""
    if not before and not after:
        return node
    old = notes_of(node)
    return with_notes(node, old._replace(before=before + old.before, after=old.after + after))


def in_place_of(old: Node, new: N) -> N:
    """For a rewriting that drops `old`."""
    return noted(new, notes_of(old).before, notes_of(old).after)


def with_defines(lam: Node, count: int, defines: Defines | None) -> Node:
    """Notes each of the `count` nested `lam`s of a function."""
    assert isinstance(lam, Lam)
    if count > 1:
        lam = lam.rebuilt((lam.nameopt, lam.formal, with_defines(lam.body, count - 1, defines)))
    return with_notes(lam, notes_of(lam)._replace(defines=defines))

"""What the DSL builds with: a tree and its type, over names that have identity."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from inspect import Signature
from itertools import count

from numex_dsl.builders.places import here
from numex_dsl.core.nodes import Bool, Munit, Num, Var
from numex_dsl.core.tree import Node
from numex_dsl.types.vocabulary import Type

_serials = count()


class Name(str):
    """A binder. Two are the same only if they are one object, so none can capture another.

    The text is a wish: `linking` grants it unless two names would clash.
    """

    def __new__(cls, text: str, *_: object, **__: object) -> Name:
        return super().__new__(cls, text)

    def __init__(
        self,
        text: str,
        owner: str | None = None,
        definition: Callable[[], Node] | None = None,
        origin: object = None,
    ) -> None:
        self.text = text
        self.owner = owner  # The function whose parameter or variable this is.
        self.definition = definition  # Of a `lam` function, which is bound where it is needed.
        self.origin = origin  # The same for all versions of a function. Equal ones are merged.
        self.is_hole = False  # Whether it stands for the tree of a macro's argument.
        self.is_in_notes = False  # Whether the stepper will look for its value.
        self.serial = next(_serials)  # Of two binders in scope, the later one is the inner one.

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other


@dataclass(slots=True, eq=False)
class Term:
    node: Node
    type: Type
    signature: Signature | None = None  # Of a function that takes keywords and defaults.
    is_generic: bool = False  # Whether each call may choose the type's variables afresh.

    @property
    def is_atom(self) -> bool:
        """Whether the tree can be repeated at no cost."""
        if isinstance(self.node, Var):
            return not (isinstance(self.node.s, Name) and self.node.s.is_hole)
        return isinstance(self.node, Num | Bool | Munit)


def variable(name: str, kind: Type) -> Term:
    return Term(Var(name, span=here()), kind)


class HasTerm:
    """The base of builders."""

    __slots__ = ()
    _is_function = False  # Whether `_term_for` has any use for its argument.

    def _term(self) -> Term:
        """Not a property: `__getattr__` would swallow an AttributeError raised in one."""
        raise NotImplementedError

    def _term_for(self, _expected: Type) -> Term:
        """A function without annotations is built for the types of its arguments."""
        return self._term()

"""One class for each form of the language. Fields have the names that the course gives them."""

from __future__ import annotations

import builtins
from collections.abc import Sequence
from dataclasses import dataclass, field
from threading import RLock
from typing import TYPE_CHECKING, Any, Self, TypeVar, dataclass_transform

from numex_dsl.core.errors import error
from numex_dsl.core.packed import node_count
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node

N = TypeVar("N", bound=Node)
Scopes = Sequence[tuple[Any, tuple[str, ...]]]


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def _fields(cls: type[N]) -> type[N]:
    return dataclass(frozen=True, slots=True, eq=False, repr=False)(cls)


def _name_defect(*names: object) -> str | None:
    return None if all(isinstance(name, str) for name in names) else "a name must be a string"


@_fields
class Num(Node):
    form = "num"
    int: builtins.int

    def operands(self) -> tuple[Any, ...]:
        return (self.int,)

    def defect(self) -> str | None:
        return None if type(self.int) is int else "num holds an integer"


@_fields
class Bool(Node):
    form = "bool"
    b: bool

    def defect(self) -> str | None:
        return None if type(self.b) is bool else "bool holds a boolean"


class Munit(Node):
    __slots__ = ()
    form = "munit"


@_fields
class Var(Node):
    form = "var"
    s: str

    def defect(self) -> str | None:
        return None if isinstance(self.s, str) else _name_defect(self.s)


@_fields
class Unary(Node):
    e: Node

    def operands(self) -> tuple[Any, ...]:
        return (self.e,)


@_fields
class Binary(Node):
    e1: Node
    e2: Node

    def operands(self) -> tuple[Any, ...]:  # The commonest forms skip the general way, for speed.
        return self.e1, self.e2


class Neg(Unary):
    __slots__ = ()
    form = "neg"


class First(Unary):
    __slots__ = ()
    form = "1st"


class Second(Unary):
    __slots__ = ()
    form = "2nd"


class IsMunit(Unary):
    __slots__ = ()
    form = "ismunit"


class IsNumexList(Unary):
    __slots__ = ()
    form = "isnumexlist"


class Extract(Unary):
    __slots__ = ()
    form = "extract"


class Dequeue(Unary):
    __slots__ = ()
    form = "dequeue"


class Plus(Binary):
    __slots__ = ()
    form = "plus"


class Minus(Binary):
    __slots__ = ()
    form = "minus"


class Mult(Binary):
    __slots__ = ()
    form = "mult"


class Div(Binary):
    __slots__ = ()
    form = "div"


class AndAlso(Binary):
    __slots__ = ()
    form = "andalso"


class OrElse(Binary):
    __slots__ = ()
    form = "orelse"


class IsEq(Binary):
    __slots__ = ()
    form = "iseq"


class IsLs(Binary):
    __slots__ = ()
    form = "isls"


class IsGt(Binary):
    __slots__ = ()
    form = "isgt"


class Apply(Binary):
    __slots__ = ()
    form = "apply"


class APair(Binary):
    """It may hold its whole value, and make its operands when they are used. See `packed.py`."""

    __slots__ = ("__weakref__", "packed")
    form = "apair"

    def __post_init__(self) -> None:
        object.__setattr__(self, "packed", None)
        Node.__post_init__(self)

    @classmethod
    def packing(cls, value: Any, size: int, span: Span | None) -> Self:
        node = object.__new__(cls)
        _set_packed(node, value)
        _set_size(node, size)
        _set_span(node, span)
        return node

    if not TYPE_CHECKING:  # Or a type checker would allow any attribute.

        def __getattr__(self, name: str) -> Any:
            if name in ("e1", "e2") and self.packed:
                _unpack(self)
            return object.__getattribute__(self, name)


_unpacking = RLock()  # Walks know a node by its `id`, so all threads must get the same operands.


def _unpack(pair: APair) -> None:
    (first, second), span = pair.packed, pair.span
    e1 = data_node(first, type(first) is tuple and node_count(first) or 1, span)
    e2 = data_node(second, pair.size - 1 - e1.size, span)
    with _unpacking:
        try:
            object.__getattribute__(pair, "e2")
        except AttributeError:
            object.__setattr__(pair, "e1", e1)
            object.__setattr__(pair, "e2", e2)


# A long list is all pairs and numbers. Their constructors take several times as long as these.
_set_span, _set_size, _set_int, _set_e1, _set_e2, _set_packed = (
    getattr(Num if name == "int" else APair, name).__set__
    for name in ("span", "size", "int", "e1", "e2", "packed")
)


def quick_number(n: int, span: Span | None) -> Num:
    node = object.__new__(Num)
    _set_int(node, n)
    _set_span(node, span)
    _set_size(node, 1)
    return node


def quick_pair(e1: Any, e2: Any, span: Span | None) -> APair:
    if not (isinstance(e1, Node) and isinstance(e2, Node)):
        return APair(e1, e2, span=span)
    node = object.__new__(APair)
    _set_e1(node, e1)
    _set_e2(node, e2)
    _set_packed(node, None)
    _set_span(node, span)
    _set_size(node, 1 + e1.size + e2.size)
    return node


def data_node(value: Any, size: int, span: Span | None) -> Node:
    if type(value) is tuple:
        return APair.packing(value, size, span)
    if value is None:
        return Munit(span=span)
    return Bool(value, span=span) if type(value) is bool else quick_number(value, span)


class Record(Binary):
    __slots__ = ()
    form = "record"


class Queue(Binary):
    __slots__ = ()
    form = "queue"


class Enqueue(Binary):
    __slots__ = ()
    form = "enqueue"


@_fields
class Cnd(Node):
    form = "cnd"
    e1: Node
    e2: Node
    e3: Node


@_fields
class IfNZero(Node):
    form = "ifnzero"
    e1: Node
    e2: Node
    e3: Node


@_fields
class IfLeq(Node):
    form = "ifleq"
    e1: Node
    e2: Node
    e3: Node
    e4: Node


@_fields
class Labelled(Node):
    s: str
    e: Node

    def defect(self) -> str | None:
        return _name_defect(self.s)


class Key(Labelled):
    __slots__ = ()
    form = "key"


class Value(Labelled):
    __slots__ = ()
    form = "value"


@_fields
class With(Node):
    form = "with"
    s: str
    e1: Node
    e2: Node

    def scopes(self) -> Scopes:
        return [(self.e1, ()), (self.e2, (self.s,))]

    def defect(self) -> str | None:
        return _name_defect(self.s)


@_fields
class Lam(Node):
    form = "lam"
    nameopt: str | None
    formal: str
    body: Node
    # The type that its Python annotations gave it, for `check`. Equality ignores it.
    annotation: object = field(default=None, kw_only=True)

    def rebuilt(self, operands: Sequence[Any]) -> Self:
        return type(self)(*operands, span=self.span, annotation=self.annotation)._noted_like(self)

    def scopes(self) -> Scopes:
        return [(self.body, _parameters(self))]

    def defect(self) -> str | None:
        return _name_defect(*_parameters(self))


@_fields
class TLam(Node):
    form = "tlam"
    nameopt: str | None
    formal: str
    arg_type: str | Node
    body: Node

    def scopes(self) -> Scopes:
        return [(self.body, _parameters(self))]

    def defect(self) -> str | None:
        return _name_defect(*_parameters(self))


@_fields
class FunChallenge(Node):
    """A function whose closures keep only `freevars`."""

    form = "fun-challenge"
    nameopt: str | None
    formal: str
    body: Node
    freevars: frozenset[str]

    def scopes(self) -> Scopes:
        return [(self.body, _parameters(self))]

    def defect(self) -> str | None:
        if not isinstance(self.freevars, frozenset):
            return "fun-challenge holds a set of names"
        return _name_defect(*_parameters(self), *self.freevars)


Function = Lam | TLam | FunChallenge


def _parameters(function: Function) -> tuple[str, ...]:
    name = function.nameopt
    return (function.formal,) if name is None else (name, function.formal)


Bindings = tuple[tuple[str, Node], ...]


def _flat(bindings: Sequence[tuple[str, Node]]) -> list[object]:
    return [part for binding in bindings for part in binding]


def _paired(operands: Sequence[Any]) -> Bindings:
    return tuple(zip(operands[::2], operands[1::2], strict=True))


@_fields
class Letrec(Node):
    form = "letrec"
    bindings: Bindings
    body: Node

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.bindings)

    def operands(self) -> tuple[Any, ...]:
        return (*_flat(self.bindings), self.body)

    @classmethod
    def from_operands(cls, operands: Sequence[Any], span: Span | None) -> Self:
        return cls(_paired(operands[:-1]), operands[-1], span=span)

    def scopes(self) -> Scopes:
        names = self.names
        return [*((e, names) for _, e in self.bindings), (self.body, names)]

    def defect(self) -> str | None:
        names = self.names
        if _name_defect(*names) or not names or len(set(names)) < len(names):
            return "letrec binds one or more distinct names"
        return None


@_fields
class Closure(Node):
    """A function value written out. `env` is newest first, and is all that `f` can see."""

    form = "closure"
    env: Sequence[tuple[str, Node]]
    f: Node

    def __post_init__(self) -> None:
        try:
            env = tuple((name, value) for name, value in self.env or ())  # A list could change.
        except (TypeError, ValueError):
            message = "a closure's environment is a list of (name, value) pairs"
            raise error("malformed", message, self.span) from None
        object.__setattr__(self, "env", env)
        Node.__post_init__(self)

    def operands(self) -> tuple[Any, ...]:
        return (*_flat(self.env), self.f)

    @classmethod
    def from_operands(cls, operands: Sequence[Any], span: Span | None) -> Self:
        return cls(_paired(operands[:-1]), operands[-1], span=span)

    def defect(self) -> str | None:
        return _name_defect(*(name for name, _ in self.env))


@_fields
class Collection(Node):
    """One of the course's simple types. It is data, and no expression."""

    form = "collection"
    type: str | Node

    def defect(self) -> str | None:
        return "a type is not an expression"


@_fields
class FunctionType(Node):
    """One of the course's simple types. It is data, and no expression."""

    form = "function"
    input_type: str | Node
    output_type: str | Node

    def defect(self) -> str | None:
        return "a type is not an expression"


FORMS: dict[str, type[Node]] = {
    cls.form: cls
    for cls in list(globals().values())
    if isinstance(cls, type) and issubclass(cls, Node) and hasattr(cls, "form")
}

"""The small language that the passes hand to one another. `print` shows any part of it.

Every form is an expression. `read` makes the first two groups of forms. `infer` replaces the
second group by the third, and gives each form a type.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from inspect import Signature
from typing import Any, Literal

from numex_dsl.builders.modes import Division
from numex_dsl.builders.places import here
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core.errors import NumexError
from numex_dsl.core.notes import Decided
from numex_dsl.core.spans import Span
from numex_dsl.python.rows import Row
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type


@dataclass(eq=False, repr=False)
class Variable:
    name: str
    owner: Function
    is_temporary: bool = False  # The user did not write it.
    is_frozen: bool = False  # A closure keeps the value that this had when the closure was made.
    comprehension: Span | None = None  # The one that it belongs to, if any.

    def __repr__(self) -> str:
        return self.name


@dataclass(eq=False, repr=False)
class Function:
    """A def or a lambda, as `read` gives it."""

    name: str
    signature: Signature  # A default is an Expr.
    declared: FnType  # UNKNOWN where there is no annotation.
    span: Span | None
    # A nested function has the role of the one around it. A helper's annotations are only hints.
    role: Literal["decorated", "helper", "library"]
    is_nested: bool = False
    origin: object = None  # The same for each reading of one function. None above its def.
    is_cached: bool = False  # Python would give its callers the same object each time.
    is_written: bool = False  # The user wrote it, so the stepper shows its calls.
    parameters: list[Variable] = field(default_factory=list)
    body: Expr = field(init=False)
    captures: list[Variable] = field(default_factory=list)  # Also through the functions it calls.
    assigns: set[Variable] = field(default_factory=set)  # Those captures that it assigns.

    @property
    def is_written_in_place(self) -> bool:
        """A lambda inside an expression has no name, so its tree stands where it is written."""
        return self.is_nested and self.name == "lambda"

    def __repr__(self) -> str:
        return self.name

    def __str__(self) -> str:
        return f"def {self.name}{tuple(self.parameters)}\n{self.body}"


@dataclass(eq=False, repr=False)
class Instance:
    """A function with one combination of argument types, as `infer` gives it."""

    function: Function
    division: Division
    inputs: dict[Variable, Any]  # The types of its parameters, then of its captures.
    result: Any
    body: Expr = field(init=False)
    handed_back: list[Variable] = field(default_factory=list)  # The inputs that it changes.

    @property
    def parameters(self) -> list[Variable]:
        return [variable for variable in self.inputs if variable.owner is self.function]

    def __repr__(self) -> str:
        return self.function.name

    def __str__(self) -> str:
        return f"def {self.function.name} {self.inputs} -> {self.result}\n{self.body}"


@dataclass(eq=False, repr=False)
class Expr:
    span: Span | None = field(default_factory=here, kw_only=True)
    type: Any = field(default=None, kw_only=True)  # A graph during `infer`, then a `Type`.
    written: Span | None = field(default=None, kw_only=True)  # The source that has its value.

    def children(self) -> Iterator[Expr]:
        for value in vars(self).values():
            if isinstance(value, Expr):
                yield value
            elif isinstance(value, list | dict) and not isinstance(self, Static):
                parts = value.values() if isinstance(value, dict) else value
                yield from (part for part in parts if isinstance(part, Expr))

    def with_children(self, change: Callable[[Expr], Expr]) -> Any:
        def changed(value: Any) -> Any:
            if isinstance(value, list):
                return [changed(each) for each in value]
            if isinstance(value, dict):
                return {key: changed(part) for key, part in value.items()}
            return change(value) if isinstance(value, Expr) else value

        return dataclasses.replace(self, **{name: changed(x) for name, x in vars(self).items()})

    def __str__(self) -> str:
        shown = ("variable", "name", "value", "label", "function", "instance", "row", "target")
        details = [
            repr(value)
            for name, value in vars(self).items()
            if name in shown and value is not None and not isinstance(value, Expr)
        ]
        kind = [f": {self.type}"] if isinstance(self.type, Type) else []
        parts = [line for child in self.children() for line in str(child).split("\n")]
        return "\n  ".join([" ".join([type(self).__name__, *details, *kind]), *parts])


def walk(root: Expr) -> Iterator[Expr]:
    """Every form, in the order of the source. It does not enter nested functions."""
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += reversed([*node.children()])


def only_result(function: Function) -> Expr | None:
    """The value of a function whose body is one `return`."""
    match function.body:
        case Seq([Seq([Return(value)] | [Line(), Return(value)]), _]):
            return value
    return None


@dataclass(eq=False, repr=False)
class Label:
    """Where paths meet: after an `If` or a `Labelled`, or at the start of a `Loop`'s turn."""

    live: set[Variable] = field(default_factory=set)  # What may be read from there on.
    types: dict[Variable, Any] = field(default_factory=dict)  # Of those, once they are inferred.
    keeps_all: bool = False  # It was made after `live` was worked out, so anything may be read.

    def __repr__(self) -> str:
        return f"@{id(self) % 997}"


# Forms that every pass knows.


@dataclass(eq=False, repr=False)
class Const(Expr):
    value: int | None


@dataclass(eq=False, repr=False)
class Line(Expr):
    """A statement starts. It does nothing, but the stepper is told."""

    summary: str = ""


@dataclass(eq=False, repr=False)
class Get(Expr):
    variable: Variable


@dataclass(eq=False, repr=False)
class Set(Expr):
    variable: Variable
    value: Expr
    declared: Type = UNKNOWN


@dataclass(eq=False, repr=False)
class Seq(Expr):
    """Runs its items in order. Its value is that of the last."""

    items: list[Expr]


@dataclass(eq=False, repr=False)
class If(Expr):
    test: Expr
    then: Expr
    otherwise: Expr
    gives_value: bool = False
    after: Label = field(default_factory=Label)
    decisions: tuple[Decided, ...] = ()  # What the stepper says of each arm, if the user wrote it.


@dataclass(eq=False, repr=False)
class Labelled(Expr):
    """A `Break` inside it goes to its end."""

    label: Label
    body: Expr
    gives_value: bool = False


@dataclass(eq=False, repr=False)
class Loop(Expr):
    """Runs its body once for each item of the source, or for ever if it has none."""

    label: Label
    source: Expr | None
    target: Variable | None
    body: Expr
    changes: set[Variable] = field(default_factory=set)  # `own` fills in this and the next.
    is_live: bool = False  # Whether the body changes the very list or dict that is walked.


@dataclass(eq=False, repr=False)
class Break(Expr):
    label: Label
    value: Expr


@dataclass(eq=False, repr=False)
class Continue(Expr):
    label: Label


@dataclass(eq=False, repr=False)
class Return(Expr):
    value: Expr
    is_implied: bool = False  # The function reached its end.


@dataclass(eq=False, repr=False)
class Raise(Expr):
    exception: type[BaseException]
    templates: tuple[object, ...]  # See builders/raising.py.
    values: list[Expr]


@dataclass(eq=False, repr=False)
class Collect(Expr):
    """A comprehension: the list of what each `Emit` in its body gives."""

    variable: Variable
    body: Expr
    cls: type = list
    has_effects: bool = False  # Whether it changes a variable outside it. `own` fills this in.


@dataclass(eq=False, repr=False)
class Emit(Expr):
    variable: Variable
    value: Expr


@dataclass(eq=False, repr=False)
class Display(Expr):
    """A list or a tuple that is written out. With names, a record."""

    cls: type
    items: list[Expr]
    names: tuple[str, ...] = ()


@dataclass(eq=False, repr=False)
class IsNone(Expr):
    value: Expr
    is_munit_test: bool = False  # Whether it is also true of an empty list.


@dataclass(eq=False, repr=False)
class IsInstance(Expr):
    value: Expr
    classes: tuple[type, ...]
    is_exact: bool = False


@dataclass(eq=False, repr=False)
class Pin(Expr):
    """An index, which is good until `root` is assigned or its part at that depth is changed."""

    value: Expr
    root: Variable
    depth: int | None = None


# Forms whose meaning depends on types.


@dataclass(eq=False, repr=False)
class Static(Expr):
    """A Python object that is known while the tree is built."""

    value: Any
    name: str = ""
    original: Any = None  # If `value` is a copy, which later changes do not reach.


@dataclass(eq=False, repr=False)
class Op(Expr):
    """An operator, a built-in function or a method, by its key in the table of rows."""

    name: object
    arguments: list[Expr]
    keywords: dict[str, Expr] = field(default_factory=dict)


@dataclass(eq=False, repr=False)
class Update(Expr):
    """`target += value`. The target is a `Get`, or an item whose index has no effects."""

    name: str
    target: Expr
    value: Expr


@dataclass(eq=False, repr=False)
class Unpack(Expr):
    """The value, once it is known to have `count` items, or more if there is a star."""

    value: Expr
    count: int
    has_star: bool


@dataclass(eq=False, repr=False)
class Attribute(Expr):
    owner: Expr
    name: str


@dataclass(eq=False, repr=False)
class Call(Expr):
    callee: Expr
    arguments: list[Expr]
    keywords: dict[str, Expr] = field(default_factory=dict)
    is_statement: bool = False


@dataclass(eq=False, repr=False)
class Spread(Expr):
    value: Expr


@dataclass(eq=False, repr=False)
class Lambda(Expr):
    """A mention of a lambda or of a nested def."""

    function: Function


@dataclass(eq=False, repr=False)
class NoMatch(Expr):
    """Where a `match` goes when no case fits. `shapes` is what its cases cover."""

    subject: Expr
    shapes: tuple[Any, ...]
    is_last: bool = False  # Nothing follows the `match`, and all its cases return a value.
    declared: Type = UNKNOWN  # What an annotation says of the subject.


@dataclass(eq=False, repr=False)
class Try(Expr):
    """NUMEX cannot catch an error, so this is refused unless its body cannot fail."""

    body: Expr
    error: NumexError


@dataclass(eq=False, repr=False)
class Refused(Expr):
    """What is not taken. It is an error unless types show that it never runs."""

    error: NumexError


# Forms that `infer` makes of those.


@dataclass(eq=False, repr=False)
class Primitive(Expr):
    """A row of the table. An argument that was left out is None."""

    row: Row
    arguments: list[Expr | None]
    wanted: tuple[Any, ...]  # The type that the row needs for each argument,
    natural: Any  # and the type that it gives.
    outdates: tuple[Variable, ...] = ()  # Other names of what it changes. `own` fills this in.


@dataclass(eq=False, repr=False)
class Invoke(Expr):
    """A call of a function whose body is known."""

    instance: Instance
    arguments: list[Expr]
    outdates: tuple[Variable, ...] = ()  # As in a `Primitive`.


@dataclass(eq=False, repr=False)
class Apply(Expr):
    """A call of a function that is a value."""

    callee: Expr
    arguments: list[Expr]


@dataclass(eq=False, repr=False)
class Closure(Expr):
    instance: Instance


@dataclass(eq=False, repr=False)
class Part(Expr):
    """An item of a tuple of fixed length."""

    owner: Expr
    position: int


@dataclass(eq=False, repr=False)
class Field(Expr):
    owner: Expr
    name: str
    classes: tuple[type, ...] = ()  # Those that the owner may have here, if that is known.


@dataclass(eq=False, repr=False)
class Outside(Expr):
    """A finished term: a captured value, or what a macro gave. Holes stand for its arguments."""

    term: Term
    holes: dict[Name, Expr] = field(default_factory=dict)
    name: str = ""  # Of a captured value, which must not be changed.
    is_fresh: bool = False  # Whether it surely shares no list with its arguments.


@dataclass(eq=False, repr=False)
class Unreachable(Expr):
    pass


class Visitor:
    """Sends each form to the method of its name, such as `_Get`."""

    def _method(self, node: object) -> Any:
        return getattr(self, "_" + type(node).__name__)

"""The compiler's own small language. Each pass fills in the fields marked with its name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from numex_dsl.core.tree import Node
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.quick.comparing import Comparison

Kind = type  # The Python class of a value, or `object` if that is not known.


class Sized(tuple[int, RuntimeValue]):
    """The kind of a pair whose first half is a number, such as an indexed list or a table."""


class Declined(Exception):
    """The program is better left to the machine. The argument says why."""


@dataclass(slots=True, eq=False, repr=False)
class Variable:
    name: str
    function: Function | None = None  # The function that it is known to hold.
    thunk: Function | None = None  # If it is lazy, what computes its value when first needed.
    kind: Kind | None = None  # kinds: None if no value ever reaches it.


@dataclass(slots=True, eq=False, repr=False)
class Context:
    """Where a value goes. An expression and all its tail positions share one."""

    merged_into: Context | None = None  # placement

    def resolved(self) -> Context:
        context = self
        while context.merged_into:
            context = context.merged_into
        return context


@dataclass(slots=True, eq=False, repr=False)
class Function(Context):
    """A run of nested `lam`s, which takes all their arguments at once. It is its body's context."""

    name: str = "function"
    lams: list[Node] = field(default_factory=list)
    parameters: list[Variable] = field(default_factory=list)
    body: Expression = field(init=False)
    size: int = 0
    calls: list[Call] = field(default_factory=list)  # Those that call it.
    escapes: bool = False  # It is used as a value, so anyone may call it.
    variable: Variable = field(init=False)  # Holds the Python function.
    curried: Variable = field(init=False)  # Holds the NUMEX value, which takes one argument.
    result: Variable = field(init=False)
    native: str | None = None  # natives: the name of its quick method.
    comparison: Comparison | None = None  # comparisons: what it does, if it only compares.
    inside: Function | None = None  # placement: the function that its code has been put into.
    is_join: bool = False  # placement: it follows its scope, and all calls to it are jumps.
    loops: bool = False  # placement: it jumps to its own start.
    bounces: bool = False  # tail_calls: it may return a call for its caller to make.
    is_packed: bool = False  # tail_calls: it takes its arguments as one tuple.

    def __post_init__(self) -> None:
        self.variable = self.curried = Variable(self.name, self)
        self.result = Variable("result")
        if len(self.lams) > 1:
            self.curried = Variable(f"{self.name}_curried", self)

    @property
    def may_get_one_of_two(self) -> bool:
        """As a value it takes two arguments at once if it can, which saves making a closure."""
        return self.escapes and len(self.parameters) == 2

    def host(self) -> Function:
        """The function whose Python frame runs this one's code."""
        function = self
        while function.inside:
            function = function.inside
        return function


@dataclass(slots=True, eq=False, repr=False)
class Constant:
    value: RuntimeValue


@dataclass(slots=True, eq=False, repr=False)
class Use:
    variable: Variable
    node: Node


@dataclass(slots=True, eq=False, repr=False)
class Operation:
    """Runs its operands in order, then does what `operations` says for its name."""

    name: str
    node: Node
    operands: list[Expression]


@dataclass(slots=True, eq=False, repr=False)
class If:
    test: Expression  # Always gives a boolean.
    then: Expression
    otherwise: Expression


@dataclass(slots=True, eq=False, repr=False)
class Let:
    variable: Variable
    value: Expression
    body: Expression


@dataclass(slots=True, eq=False, repr=False)
class Unpack:
    """unpacking: a `Let` of several variables. Each result of `value` is a `Several`."""

    variables: list[Variable]
    value: Expression
    body: Expression


@dataclass(slots=True, eq=False, repr=False)
class Several:
    """unpacking: a value for each variable of the `Unpack` around it."""

    variables: list[Variable]
    operands: list[Expression]


@dataclass(slots=True, eq=False, repr=False)
class Define:
    """Functions that may call one another, and lazy variables whose thunks are among them."""

    functions: list[Function]
    body: Expression
    context: Context
    owner: Function
    cells: list[tuple[Variable, Node]]  # Each with the letrec or closure that binds it.


@dataclass(slots=True, eq=False, repr=False)
class Call:
    """A known function gets all its arguments. Any other expression gets one, or two."""

    callee: Function | Expression
    arguments: list[Expression]
    nodes: Sequence[Node]  # The application of each argument.
    context: Context
    caller: Function
    is_jump: bool = False  # placement
    is_in_place: bool = False  # in_place: nobody can see the old version of what it changes.
    bounces: bool = False  # tail_calls


@dataclass(slots=True, eq=False, repr=False)
class Fail:
    """An unbound variable or a malformed part, which is an error only if it runs."""

    parent: Node
    part: object


Expression = Fail | Constant | Use | Operation | If | Let | Unpack | Several | Define | Call


def is_trivial(expression: Expression) -> bool:
    return type(expression) is Constant or type(expression) is Use and not expression.variable.thunk


def always_fails(expression: Expression) -> bool:
    match expression:
        case Fail() | Operation("raise") | Operation("1st", _, [Constant(None)]):
            return True
    return False


def inlined(call: Call) -> Function | None:
    """The callee, if its body takes this call's place."""
    callee = call.callee
    return callee if isinstance(callee, Function) and callee.inside and not call.is_jump else None


@dataclass(slots=True, eq=False, repr=False)
class Program:
    main: Function
    is_metered: bool
    functions: list[Function] = field(default_factory=list)
    definitions: list[Define] = field(default_factory=list)  # Inner ones first.
    calls: list[Call] = field(default_factory=list)
    forcers: list[Function] = field(default_factory=list)  # Those that use a lazy variable.

"""The few kinds of code that all of Racket's forms are expanded to.

Whatever may go deep is a generator, here called a task. Where it would call itself it yields
another task, and `finish` sends back the result. So Python's own stack stays flat.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from numex_dsl.core.errors import NumexError
from numex_dsl.core.spans import Span
from numex_dsl.racket.containers import StructType
from numex_dsl.racket.syntax import Syntax

Task: TypeAlias = Generator["Task", Any, Any]

UNSET = object()  # The value of a variable whose definition has not run yet.


class Jump(Exception):
    """Leaves the tasks that are under way, and is no error."""


def finish(task: Task) -> Any:
    stack = [task]
    value: object = None
    failure: Exception | None = None
    while stack:
        try:
            stack.append(stack[-1].throw(failure) if failure else stack[-1].send(value))
            value = failure = None
        except StopIteration as done:
            stack.pop()
            value, failure = done.value, None
        except (NumexError, Jump) as raised:
            stack.pop()
            failure = raised.with_traceback(None)
    if failure:
        raise failure
    return value


@dataclass(slots=True, eq=False, repr=False)
class Variable:
    name: str
    home: dict[str, Any] | None = None  # A module's values. A local variable lives in a frame.
    struct: tuple[StructType, list[str]] | None = None  # If it names one: its type and fields.


@dataclass(slots=True, eq=False, repr=False)
class Frame:
    parent: Frame | None
    values: dict[Variable, Any]


@dataclass(slots=True, eq=False, repr=False)
class Constant:
    value: Any


@dataclass(slots=True, eq=False, repr=False)
class Reference:
    variable: Variable
    syntax: Syntax


@dataclass(slots=True, eq=False, repr=False)
class If:
    test: Code
    then: Code
    otherwise: Code


@dataclass(slots=True, eq=False, repr=False)
class Begin:
    steps: list[Code]
    last: Code


@dataclass(slots=True, eq=False, repr=False)
class Let:
    variables: Sequence[Variable]
    values: Sequence[Code]
    body: Code


@dataclass(slots=True, eq=False, repr=False)
class Parameter:
    variable: Variable
    default: Code | None = None


@dataclass(slots=True, eq=False, repr=False)
class Function:
    name: str
    positional: list[Parameter]
    body: Code
    rest: Variable | None = None
    keywords: dict[str, Parameter] = field(default_factory=dict)


@dataclass(slots=True, eq=False, repr=False)
class Application:
    parts: list[Code]  # The function, then its operands as they were written.
    span: Span
    keywords: dict[int, str] | None = None  # By the position of the operand that follows each.


@dataclass(slots=True, eq=False, repr=False)
class Custom:
    """A form with a way to run of its own. `run` takes the interpreter and the frame."""

    run: Callable[[Any, Frame], Any]  # It may be a task.


Code: TypeAlias = Constant | Reference | If | Begin | Let | Function | Application | Custom


def failing(failure: NumexError) -> Custom:
    def run(racket: object, frame: Frame) -> None:
        raise failure

    return Custom(run)

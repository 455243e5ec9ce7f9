"""`evaluate`: a program's value as a Python value, with the static type to match."""
# mypy: disable-error-code="overload-overlap"
# pyright: reportOverlappingOverload=false

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping, Set
from enum import Enum
from typing import Any, ClassVar, Protocol, TypeAlias, TypedDict, TypeVar, Unpack, overload

from numex_dsl.builders.agreement import fits
from numex_dsl.builders.annotations import Reader
from numex_dsl.builders.calls import Specialising
from numex_dsl.builders.conversion import convert, differs
from numex_dsl.builders.lifting import as_term, wrong_type
from numex_dsl.builders.results import CompiledPerCall, python_value
from numex_dsl.builders.running import Environment, program
from numex_dsl.builders.surface import Bool, Int, List, Pair, Queue, Record
from numex_dsl.builders.terms import Term
from numex_dsl.core.errors import entry_point
from numex_dsl.core.tree import Node
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.run import DEFAULT_ENGINE, DEFAULT_LIMITS


class _Dataclass(Protocol):
    __dataclass_fields__: ClassVar[dict[str, Any]]


class _NamedTuple(Protocol):
    def _asdict(self) -> dict[str, Any]: ...


Liftable: TypeAlias = (
    Int
    | Bool
    | None
    | List[object]
    | Callable[..., object]
    | Record
    | Queue[Any]
    | Mapping[Any, object]
    | Set[object]
    | Enum
    | _Dataclass
)
A = TypeVar("A")
V = TypeVar("V", bound=Liftable)
NamedT = TypeVar("NamedT", bound=_NamedTuple)
KeptT = TypeVar("KeptT", bound=tuple[object, ...] | deque[Any])


class Options(TypedDict, total=False):
    env: Environment | None
    engine: str
    limits: Limits


@overload
def evaluate(e: Bool, /, **options: Unpack[Options]) -> bool: ...
@overload
def evaluate(e: Int, /, **options: Unpack[Options]) -> int: ...
@overload
def evaluate(e: NamedT, /, **options: Unpack[Options]) -> NamedT: ...
@overload
def evaluate(e: Pair[Bool, Bool], /, **options: Unpack[Options]) -> tuple[bool, bool]: ...
@overload
def evaluate(e: Pair[Bool, Int], /, **options: Unpack[Options]) -> tuple[bool, int]: ...
@overload
def evaluate(e: Pair[Int, Bool], /, **options: Unpack[Options]) -> tuple[int, bool]: ...
@overload
def evaluate(e: Pair[Int, Int], /, **options: Unpack[Options]) -> tuple[int, int]: ...


# Must precede the List overloads, or any other tuple, or a deque, is typed as a list.
@overload
def evaluate(e: KeptT, /, **options: Unpack[Options]) -> KeptT: ...
@overload
def evaluate(e: List[Bool], /, **options: Unpack[Options]) -> list[bool]: ...
@overload
def evaluate(e: List[Int], /, **options: Unpack[Options]) -> list[int]: ...
@overload
def evaluate(e: List[NamedT], /, **options: Unpack[Options]) -> list[NamedT]: ...
@overload
def evaluate(
    e: List[Pair[Bool, Bool]], /, **options: Unpack[Options]
) -> list[tuple[bool, bool]]: ...
@overload
def evaluate(e: List[Pair[Bool, Int]], /, **options: Unpack[Options]) -> list[tuple[bool, int]]: ...
@overload
def evaluate(e: List[Pair[Int, Bool]], /, **options: Unpack[Options]) -> list[tuple[int, bool]]: ...
@overload
def evaluate(e: List[Pair[Int, Int]], /, **options: Unpack[Options]) -> list[tuple[int, int]]: ...
@overload
def evaluate(e: List[KeptT], /, **options: Unpack[Options]) -> list[KeptT]: ...
@overload
def evaluate(e: List[List[Bool]], /, **options: Unpack[Options]) -> list[list[bool]]: ...
@overload
def evaluate(e: List[List[Int]], /, **options: Unpack[Options]) -> list[list[int]]: ...
@overload
def evaluate(e: Callable[[Int], Bool], /, **options: Unpack[Options]) -> Callable[[int], bool]: ...
@overload
def evaluate(e: Callable[[Int], Int], /, **options: Unpack[Options]) -> Callable[[int], int]: ...
@overload
def evaluate(
    e: Callable[[Bool], Bool], /, **options: Unpack[Options]
) -> Callable[[bool], bool]: ...
@overload
def evaluate(e: Callable[[Bool], Int], /, **options: Unpack[Options]) -> Callable[[bool], int]: ...
@overload
def evaluate(
    e: Callable[[Int, Int], Bool], /, **options: Unpack[Options]
) -> Callable[[int, int], bool]: ...
@overload
def evaluate(
    e: Callable[[Int, Int], Int], /, **options: Unpack[Options]
) -> Callable[[int, int], int]: ...


# Other shapes keep their DSL type, which is still true: an int is an Int, a list is a List.
@overload
def evaluate(e: V, /, **options: Unpack[Options]) -> V: ...


@overload
def evaluate(e: Node, /, **options: Unpack[Options]) -> Any: ...


# The exact type at any depth, which the result is checked against.
@overload
def evaluate(e: object, as_type: type[A], /, **options: Unpack[Options]) -> A: ...
@entry_point
def evaluate(
    e: object,
    as_type: object = object,
    /,
    *,
    env: Environment | None = None,
    engine: str = DEFAULT_ENGINE,
    limits: Limits = DEFAULT_LIMITS,
) -> Any:
    """Run a program, and give its value as Python data in the shape of its type.

    >>> numex.evaluate(numex.var("x") + 1, env={"x": 41})
    42
    >>> numex.evaluate(numex.parse("(munit)"), list[int])
    []
    """
    if as_type is object and env is None and isinstance(e, Specialising) and e._is_open():
        return CompiledPerCall(e, engine, limits)
    wanted = Reader({}).read(as_type)
    term = as_term(e, wanted)
    node = program(e if isinstance(e, Node) else term, env)
    if as_type is object:
        return python_value(Term(node, term.type, term.signature, term.is_generic), engine, limits)
    if not term.is_generic and not fits(term.type, wanted):
        raise wrong_type("evaluate", wanted, term.type)
    if not term.is_generic and differs(term.type, wanted):
        node = program(convert(term, wanted), env)
    return python_value(Term(node, wanted), engine, limits)

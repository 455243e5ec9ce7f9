"""When the types of builders agree.

This is lighter than `check`: nothing is inferred backwards, and an unknown type agrees with all.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from numex_dsl.builders.annotations import optional, record_type
from numex_dsl.types.vocabulary import (
    UNIT,
    UNKNOWN,
    FnType,
    ListType,
    OptionalType,
    PairType,
    QueueType,
    RecordType,
    Type,
    Variable,
)

MAX_TYPE_SIZE = 100
Solution = dict[Type, Type]  # What a generic function's variables stand for in one call.


def parts(kind: Type) -> Sequence[Type]:
    match kind:
        case PairType(first, second):
            return first, second
        case ListType(inner) | QueueType(inner) | OptionalType(inner):
            return (inner,)
        case FnType(parameters, result):
            return (*parameters, result)
        case RecordType(fields, None):
            return [field for _, field in sorted(fields, key=lambda field: field[0])]
        case RecordType():
            return kind.arguments
    return ()


def _with_parts(kind: Type, new: Sequence[Type]) -> Type:
    match kind:
        case PairType() | ListType() | QueueType():
            return type(kind)(*new)
        case OptionalType():
            return optional(new[0])
        case FnType():
            return FnType(tuple(new[:-1]), new[-1])
        case RecordType(fields, None):
            by_name = dict(zip(sorted(name for name, _ in fields), new, strict=True))
            return RecordType(tuple((name, by_name[name]) for name, _ in fields))
        case RecordType():
            return record_type(kind.cls, tuple(new))
    return kind


def _same_shape(a: Type, b: Type) -> bool:
    if isinstance(a, RecordType) and isinstance(b, RecordType):
        return a.cls is b.cls and dict(a.fields).keys() == dict(b.fields).keys()
    return type(a) is type(b) and len(parts(a)) == len(parts(b)) and (bool(parts(a)) or a == b)


def walk(kind: Type) -> Iterator[Type]:
    pending = [kind]
    while pending:
        yield (kind := pending.pop())
        pending += parts(kind)


def bounded(kind: Type) -> Type:
    """Generated data can nest without end. Past a size that nobody writes, give up on its type."""
    return UNKNOWN if next(islice(walk(kind), MAX_TYPE_SIZE, None), None) else kind


def variables(kind: Type) -> Solution:
    return {part: UNKNOWN for part in walk(kind) if isinstance(part, Variable)}


def substitute(kind: Type, solution: Solution) -> Type:
    if not solution or isinstance(kind, Variable):
        return solution.get(kind, kind) if solution else kind
    return _with_parts(kind, [substitute(part, solution) for part in parts(kind)])


def present(kind: Type) -> Type:
    """`T` of `T | None`. Tests for None are not followed; a stray munit fails when it is used."""
    return kind.present if isinstance(kind, OptionalType) else kind


def widened(kind: Type) -> Type:
    """A variable that starts as None is going to hold something else."""
    return OptionalType(UNKNOWN) if kind == UNIT else kind


def merge(a: Type, b: Type) -> Type | None:
    """The type of a value that is an `a` or a `b`, if there is one."""
    if a is b:
        return a
    if {a, b} == {UNIT, UNKNOWN}:
        return OptionalType(UNKNOWN)
    if UNKNOWN in (a, b):
        return a if b == UNKNOWN else b
    if UNIT in (a, b) or isinstance(a, OptionalType) or isinstance(b, OptionalType):
        inner = b if a == UNIT else a if b == UNIT else merge(present(a), present(b))
        return None if inner is None or isinstance(inner, ListType | QueueType) else optional(inner)
    if not _same_shape(a, b):
        return None
    merged = [part for part in map(merge, parts(a), parts(b)) if part is not None]
    return _with_parts(a, merged) if len(merged) == len(parts(a)) else None


def fits(actual: Type, expected: Type, solution: Solution | None = None) -> bool:
    """Whether an `actual` may stand where an `expected` is needed. This refines `solution`."""
    if actual == UNKNOWN or expected == UNKNOWN:
        return True
    if solution and isinstance(expected, Variable) and expected in solution:
        known = solution[expected]
        merged = actual if known == UNKNOWN else merge(known, actual)
        solution[expected] = merged or known
        return merged is not None
    if UNIT in (actual, expected):
        return all(kind == UNIT or isinstance(kind, OptionalType) for kind in (actual, expected))
    if isinstance(actual, OptionalType) or isinstance(expected, OptionalType):
        return fits(present(actual), present(expected), solution)
    return _same_shape(actual, expected) and all(
        fits(a, b, solution) for a, b in zip(parts(actual), parts(expected), strict=True)
    )


def mentions(kind: Type, wanted: Callable[[Type], bool]) -> bool:
    """Like a search of `walk`, but through the fields of record classes as well."""
    inner = [field for _, field in kind.fields] if isinstance(kind, RecordType) else parts(kind)
    return wanted(kind) or any(mentions(part, wanted) for part in inner)

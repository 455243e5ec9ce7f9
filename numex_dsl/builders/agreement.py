"""When the types of builders agree.

This is lighter than `check`: nothing is inferred backwards, and an unknown type agrees with all.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from numex_dsl.builders.annotations import optional, record_type
from numex_dsl.types.vocabulary import (
    SOME_TUPLE,
    UNIT,
    UNKNOWN,
    DictType,
    FnType,
    ListType,
    OptionalType,
    PairType,
    QueueType,
    RecordType,
    SetType,
    TupleType,
    Type,
    UnionType,
    Variable,
    members_of,
    tuple_parts,
    tuple_type,
    union_type,
)

Solution = dict[Type, Type]  # What a generic function's variables stand for in one call.


def parts(kind: Type) -> Sequence[Type]:
    match kind:
        case PairType(first, second):
            return first, second
        case TupleType():
            return kind.parts
        case ListType(inner) | SetType(inner) | QueueType(inner) | OptionalType(inner):
            return (inner,)
        case DictType(key, value):
            return key, value
        case UnionType(members):
            return members
        case FnType(parameters, result):
            return (*parameters, result)
        case RecordType(fields, None):
            return [field for _, field in sorted(fields, key=lambda field: field[0])]
        case RecordType():
            return kind.arguments
    return ()


def with_parts(kind: Type, new: Sequence[Type]) -> Type:
    if all(a is b for a, b in zip(new, parts(kind), strict=True)):
        return kind
    match kind:
        case PairType() | TupleType():
            return tuple_type(new)
        case ListType() | SetType() | QueueType():
            return replace(kind, element=new[0])
        case DictType():
            return replace(kind, key=new[0], value=new[1])
        case UnionType():
            return union_type([member for part in new for member in members_of(part)])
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
    if getattr(a, "cls", None) is not getattr(b, "cls", None):
        return False
    return type(a) is type(b) and len(parts(a)) == len(parts(b)) and (bool(parts(a)) or a == b)


def walk(kind: Type) -> Iterator[Type]:
    pending = [kind]
    while pending:
        yield (kind := pending.pop())
        pending += parts(kind)


def variables(kind: Type) -> Solution:
    return {part: UNKNOWN for part in walk(kind) if isinstance(part, Variable)}


def substitute(kind: Type, solution: Solution) -> Type:
    if not solution or isinstance(kind, Variable):
        return solution.get(kind, kind) if solution else kind
    return with_parts(kind, [substitute(part, solution) for part in parts(kind)])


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
        return None if inner is None or isinstance(inner, QueueType) else optional(inner)
    if members_of(a) and members_of(b) and not (isinstance(a, RecordType) and _same_shape(a, b)):
        return union_type([*members_of(a), *members_of(b)])
    if is_tuple(a) and is_tuple(b) and not _same_shape(a, b):
        element = merge_all([*parts(a), *parts(b)])
        return element and ListType(element, tuple)
    if not _same_shape(a, b):
        return None
    merged = [part for part in map(merge, parts(a), parts(b)) if part is not None]
    return with_parts(a, merged) if len(merged) == len(parts(a)) else None


def merge_all(kinds: Sequence[Type]) -> Type | None:
    common: Type | None = kinds[0] if kinds else UNKNOWN
    for kind in kinds:
        common = common and merge(common, kind)
    return common


def is_tuple(kind: Type) -> bool:
    return tuple_parts(kind) is not None or isinstance(kind, ListType) and kind.cls is tuple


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
    if expected is SOME_TUPLE:
        return is_tuple(actual)
    if isinstance(expected, ListType) and is_tuple(expected) and is_tuple(actual):
        return all(fits(part, expected.element, solution) for part in parts(actual))
    if isinstance(actual, UnionType) or isinstance(expected, UnionType):
        # Like a stray None, a value of the wrong class fails when it is used.
        return any(a.cls is b.cls for a in members_of(actual) for b in members_of(expected))
    if isinstance(actual, DictType) and isinstance(expected, DictType) and expected.cls is dict:
        expected = replace(expected, cls=actual.cls)
    return _same_shape(actual, expected) and all(
        fits(a, b, solution) for a, b in zip(parts(actual), parts(expected), strict=True)
    )


def plain(kind: Type) -> Type:
    """The type as callers see it, with every list, set and dict a NUMEX list."""
    if isinstance(kind, ListType | SetType | DictType) and kind.is_indexed:
        kind = replace(kind, is_indexed=False)
    return with_parts(kind, [plain(part) for part in parts(kind)])


def is_open(kind: Type) -> bool:
    """Whether a value could show more about its type than this says."""
    return any(part == UNKNOWN or isinstance(part, Variable) for part in walk(kind))


def mentions(kind: Type, wanted: Callable[[Type], bool]) -> bool:
    """Like a search of `walk`, but through the fields of record classes as well."""
    inner = [field for _, field in kind.fields] if isinstance(kind, RecordType) else parts(kind)
    return wanted(kind) or any(mentions(part, wanted) for part in inner)

"""Reads Python annotations as NUMEX types."""

from __future__ import annotations

import collections.abc
import dataclasses
import enum
import sys
import types
import typing
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from inspect import Parameter
from typing import Any, NamedTuple

from numex_dsl.builders import surface
from numex_dsl.builders.places import here, mismatch, unsupported
from numex_dsl.core.errors import error
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    SOME_TUPLE,
    UNIT,
    UNKNOWN,
    DictType,
    EnumType,
    FnType,
    ListType,
    OptionalType,
    QueueType,
    RecordType,
    SetType,
    Type,
    Variable,
    members_of,
    tuple_type,
    union_type,
)

_SIMPLE: list[tuple[object, Type]] = [
    (surface.Int, INT),
    (int, INT),
    (surface.Bool, BOOL),
    (bool, BOOL),
    (None, UNIT),
    (type(None), UNIT),
    (object, UNKNOWN),
    (Any, UNKNOWN),
    (Parameter.empty, UNKNOWN),
]
_COLLECTIONS: dict[object, Callable[[Type], Type]] = {
    list: ListType,
    collections.abc.Sequence: ListType,
    collections.abc.MutableSequence: ListType,
    collections.deque: lambda element: ListType(element, collections.deque),
    surface.Queue: QueueType,
    set: SetType,
    frozenset: lambda element: SetType(element, frozenset),
}
_DICTS: dict[object, type] = {
    dict: dict,
    collections.abc.Mapping: dict,
    collections.abc.MutableMapping: dict,
    collections.defaultdict: dict,
    collections.OrderedDict: dict,
}
# Values of several NUMEX types have these annotations, so the value decides.
_UNDECIDED = (
    collections.Counter,
    collections.abc.Collection,
    collections.abc.Container,
    collections.abc.Generator,
    collections.abc.Hashable,
    collections.abc.Iterable,
    collections.abc.Iterator,
    collections.abc.Set,
    float,  # Python's checkers let an integer be given for it. A real float is still refused.
    range,
    typing.NoReturn,
    typing.Never,
)
_INSTEAD: dict[object, str] = {
    str: "NUMEX has no strings; use an Enum, or a list of integers",
}
_ALL_TYPES = "use int, bool, None, list, tuple, set, dict, Callable, a dataclass or an Enum"
_WITH_EQ = types.SimpleNamespace(eq=True)


class Reader(NamedTuple):
    names: Mapping[str, object]  # For annotations that are strings.
    variables: Mapping[str, Type] = {}  # The arguments of the generic class being read.
    enclosing: tuple[object, ...] = ()  # What is being read: a mention of it again is unknown.

    def read(self, annotation: Any) -> Type:
        if isinstance(annotation, typing.ForwardRef):
            annotation = annotation.__forward_arg__
        if annotation in self.enclosing or isinstance(annotation, list | tuple | set | dict):
            return UNKNOWN  # Some people write `[int]`, which is only a remark.
        if isinstance(annotation, str):
            inside = self._replace(enclosing=(*self.enclosing, annotation))
            return inside.read(self._evaluate(annotation))
        for python_type, kind in _SIMPLE:
            if annotation is python_type:
                return kind
        if isinstance(annotation, typing.TypeVar):
            if annotation.__bound__ or annotation.__constraints__:
                return self.read(annotation.__bound__ or object)
            return self.variables.get(annotation.__name__, Variable(annotation.__name__))
        if annotation is typing.Self:
            return self.variables.get("Self", UNKNOWN)
        if isinstance(annotation, type) and issubclass(annotation, enum.IntEnum):
            return INT
        if is_enum_class(annotation):
            return EnumType(annotation)
        if isinstance(annotation, typing.NewType):
            return self.read(annotation.__supertype__)
        origin = typing.get_origin(annotation) or annotation
        return self._compound(annotation, origin, typing.get_args(annotation))

    def _evaluate(self, text: str) -> object:
        try:
            return eval(text, {}, self.names)  # The user's own annotation, as `typing` does it.
        except (NameError, AttributeError, SyntaxError, TypeError) as failure:
            message = f"the annotation {text!r} cannot be read: {failure}"
            raise error("unbound", message, here(), hint="define or import it first") from None

    def _compound(self, annotation: object, origin: Any, arguments: tuple[Any, ...]) -> Type:
        if origin in _COLLECTIONS:
            element = self.read(arguments[0]) if arguments else UNKNOWN
            return _COLLECTIONS[origin](element)
        if origin in _DICTS:
            key, value = (*map(self.read, arguments), UNKNOWN, UNKNOWN)[:2]
            return DictType(key, value, _DICTS[origin]) if arguments else UNKNOWN
        if origin in _UNDECIDED:
            return UNKNOWN
        if origin is tuple and ... in arguments:
            return ListType(self.read(arguments[0]), tuple)
        if origin is tuple:
            return tuple_type([*map(self.read, arguments)]) if arguments else SOME_TUPLE
        if origin is typing.Literal:
            return self._union([type(constant) for constant in arguments])
        if origin is collections.abc.Callable:
            if not arguments or not isinstance(arguments[0], list):
                return UNKNOWN
            return FnType(tuple(map(self.read, arguments[0])), self.read(arguments[1]))
        if origin in (typing.Annotated, typing.Final, typing.Required):
            return self.read(arguments[0]) if arguments else UNKNOWN
        if origin in (typing.Union, types.UnionType):
            return self._union(arguments)
        if type(origin).__name__ == "TypeAliasType":
            variables = _bound(origin.__type_params__, tuple(map(self.read, arguments)))
            return Reader(self.names, variables, (*self.enclosing, annotation)).read(
                origin.__value__
            )
        if kinds_of_it := _record_subclasses(origin):
            return self._union(kinds_of_it)
        if is_record_class(origin) or is_typed_dict(origin):
            if origin in self.enclosing:
                return UNKNOWN
            return record_type(origin, tuple(map(self.read, arguments)), self.enclosing)
        if isinstance(origin, type) and (origin.__module__ == "numbers" or _is_protocol(origin)):
            return UNKNOWN  # It says what a value can do, and not which type it has.
        written = annotation.__name__ if isinstance(annotation, type) else repr(annotation)
        raise unsupported(
            f"{written} is not a NUMEX type",
            _INSTEAD.get(annotation, _ALL_TYPES) if isinstance(annotation, type) else _ALL_TYPES,
        )

    def _union(self, members: Sequence[object]) -> Type:
        """Any mixture but one of record classes takes the type of the value that it is given."""
        written = [getattr(member, "__forward_arg__", member) for member in members]
        members = [self._evaluate(m) if isinstance(m, str) else m for m in written]
        if any((typing.get_origin(m) or m) in self.enclosing for m in (*members, *written)):
            return OptionalType(UNKNOWN) if type(None) in members else UNKNOWN
        kinds = {self.read(member) for member in members if member not in (float, str)}
        present = [kind for kind in kinds if kind != UNIT]
        if not present:
            return self.read(members[0])
        if len(present) > 1 and not all(map(members_of, present)):
            return UNKNOWN
        records = [record for kind in present for record in members_of(kind)]
        kind = union_type(records) if records else present[0]
        return optional(kind) if UNIT in kinds else kind


def optional(present: Type) -> Type:
    if isinstance(present, QueueType):
        raise mismatch(
            f"{present} | None has no NUMEX meaning, since None and an empty one are both munit",
            "use the empty one for None, or pair it with a Bool",
        )
    return (
        present if present is UNIT or isinstance(present, OptionalType) else OptionalType(present)
    )


def is_enum_class(cls: object) -> bool:
    """An IntEnum is a number, and the members of a Flag can be mixed."""
    return isinstance(cls, enum.EnumMeta) and not issubclass(cls, int | str | enum.Flag)


def is_named_tuple(cls: object) -> bool:
    return isinstance(cls, type) and issubclass(cls, tuple) and hasattr(cls, "_fields")


def is_record_class(cls: object) -> bool:
    """A subclass of Record, a dataclass or a named tuple. Nothing here changes a field."""
    return isinstance(cls, type) and (dataclasses.is_dataclass(cls) or is_named_tuple(cls))


def _record_subclasses(base: object) -> list[type]:
    """A class with no fields of its own stands for the union of the records that extend it."""
    if not isinstance(base, type) or base.__module__ in sys.stdlib_module_names:
        return []
    if base is surface.Record or dataclasses.is_dataclass(base) and dataclasses.fields(base):
        return []
    found: list[type] = []
    subclasses: list[type] = type.__subclasses__(base)
    for cls in subclasses:
        is_final = dataclasses.is_dataclass(cls) and not _is_replaced(cls)
        found += _record_subclasses(cls) or [cls] * is_final
    return found


def _is_replaced(cls: type) -> bool:
    """`dataclass(slots=True)` makes a second class, and the first one stays until it is freed."""
    siblings: list[type] = type.__subclasses__(cls.__bases__[0])
    later = siblings[siblings.index(cls) + 1 :]
    return any(other.__qualname__ == cls.__qualname__ for other in later)


def has_own(cls: Any, method: str) -> bool:
    """Whether the user wrote this special method, or changed what the standard one does."""
    if method == "__eq__" and dataclasses.is_dataclass(cls):
        compares_all = all(field.compare for field in dataclasses.fields(cls))
        if not (compares_all and vars(cls).get("__dataclass_params__", _WITH_EQ).eq):
            return True
    function = getattr(cls, method, None)
    code = getattr(function, "__code__", None)
    is_generated = code is None or "__create_fn__" in code.co_qualname
    return not is_generated and function.__module__ != "enum"


def require_standard(kind: Type, *methods: str) -> None:
    """A record class may have changed what Python's `==` or `if` means, and the tree would not."""
    for member in (kind,) if isinstance(kind, EnumType) else members_of(kind):
        for name in methods:
            if has_own(member.cls, name):
                raise unsupported(
                    f"{member} has its own {name}, which NUMEX cannot use",
                    "give the method an ordinary name, and call it",
                )


def _is_protocol(cls: type) -> bool:
    return any(base.__name__ == "Protocol" for base in cls.__bases__)


def is_typed_dict(cls: object) -> bool:
    return isinstance(cls, type) and issubclass(cls, dict) and hasattr(cls, "__total__")


def _bound(parameters: tuple[Any, ...], arguments: tuple[Type, ...]) -> dict[str, Type]:
    given = arguments or (UNKNOWN,) * len(parameters)
    return {parameter.__name__: kind for parameter, kind in zip(parameters, given, strict=True)}


@lru_cache(maxsize=1024)
def record_type(
    cls: Any, arguments: tuple[Type, ...] = (), enclosing: tuple[object, ...] = ()
) -> RecordType:
    variables = _bound(type_parameters(cls), arguments)
    fields = _read_fields(cls, variables, (*enclosing, cls))
    if is_typed_dict(cls):
        return RecordType(fields)
    return RecordType(fields, cls, tuple(variables.values()))


@lru_cache(maxsize=1024)
def _class_fields(cls: Any, arguments: tuple[Type, ...]) -> dict[str, Type]:
    return dict(_read_fields(cls, _bound(type_parameters(cls), arguments), ()))


def fields_of(record: RecordType) -> dict[str, Type]:
    """Unlike `record.fields`, this knows the type of a field that holds its own class."""
    return _class_fields(record.cls, record.arguments) if record.cls else dict(record.fields)


def _read_fields(
    cls: Any, variables: Mapping[str, Type], enclosing: tuple[object, ...]
) -> tuple[tuple[str, Type], ...]:
    names = ChainMap(*class_names(cls))
    if is_typed_dict(cls):
        annotations = cls.__annotations__
    elif is_named_tuple(cls):
        annotations = _named_tuple_fields(cls)
    else:
        annotations = {field.name: field.type for field in dataclasses.fields(cls)}
    reader = Reader(names, variables, tuple(x for x in enclosing if not isinstance(x, str)))
    return tuple((name, reader.read(annotation)) for name, annotation in annotations.items())


def _named_tuple_fields(cls: Any) -> dict[str, object]:
    """`collections.namedtuple` has no annotations, so each field is a type variable."""
    written = next(base for base in cls.__mro__ if "_fields" in vars(base)).__annotations__
    return written or dict(zip(cls._fields, type_parameters(cls), strict=True))


@lru_cache(maxsize=1024)
def type_parameters(cls: Any) -> tuple[Any, ...]:
    if is_named_tuple(cls) and not any(base.__annotations__ for base in cls.__mro__[:-2]):
        return tuple(map(typing.TypeVar, cls._fields))
    return tuple(getattr(cls, "__parameters__", ()))


def class_names(cls: Any) -> list[dict[str, Any]]:
    """Where the string annotations in a class find their names."""
    return [
        {cls.__name__: cls, **{p.__name__: p for p in getattr(cls, "__type_params__", ())}},
        *getattr(cls, "_namespaces", ()),
        getattr(sys.modules.get(cls.__module__), "__dict__", {}),
    ]

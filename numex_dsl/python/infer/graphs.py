"""Python's types as graphs for the unifier, and back again.

As in `check`, a type is a shape and a flag that says whether the value may be None. A list's shape
has three parts: its elements, its class, and whether it is indexed. A record's shape lists every
class that the value may have, and unifying two of them makes a union.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from numex_dsl.builders.agreement import plain
from numex_dsl.builders.annotations import optional, record_type, type_parameters
from numex_dsl.builders.places import here, mismatch
from numex_dsl.types import vocabulary as written
from numex_dsl.types.flags import propagate
from numex_dsl.types.graph import Kind, Maker, Term, atom, fields_of, find, record_of
from numex_dsl.types.unifier import Conflict, Unifier
from numex_dsl.types.vocabulary import Type

Graph = Term  # In this folder a term is a builder's tree, so the unifier's has another name.
TypeVars = dict[str, Graph]
_WORK = 50_000_000
_LARGEST_SKELETON = 200


class Restart(Exception):
    """An early choice was wrong. The lessons say so, and inference starts again."""


def tag_of(shape: Graph) -> Any:
    """What kind of shape it is, or None if that is not known yet."""
    shape = find(shape)
    simple = {Kind.INT: int, Kind.BOOL: bool, Kind.RECORD: "record", Kind.VARIABLE: None}
    return shape.label if shape.kind is Kind.NAMED else simple[shape.kind]


def head(graph: Graph) -> Any:
    """Like `tag_of`, for a type, and without the length of a tuple and the like."""
    tag = tag_of(graph.shape)
    return tag[0] if isinstance(tag, tuple) else tag


def class_of(graph: Graph) -> Any:
    """The Python class of a list, a set or a dict, if it is known."""
    tag = tag_of(graph.shape.parts[-2 if head(graph) == "list" else -1])
    return tag[0] if isinstance(tag, tuple) else tag


def classes_in(graph: Graph) -> dict[Any, list[Graph]]:
    """The classes that a record may have so far, each with its type arguments."""
    present = (find(field) for field in fields_of(graph.shape)[0].values())
    shapes = (find(field.parts[0]) for field in present if field.kind is Kind.PRESENT)
    return {shape.label: shape.parts for shape in shapes}


class Graphs:
    def __init__(self, lessons: set[Hashable]) -> None:
        self.lessons = lessons  # What earlier attempts have learnt.
        self.make, self.unifier = Maker(), Unifier()
        self.unifier.allowance = _WORK
        self.all_types: list[Graph] = []
        self.opaque: list[Graph] = []  # Of values that exist, but whose type nobody knows.
        self._tuples: list[tuple[Graph, Hashable]] = []
        self.booleans: list[tuple[Graph, Hashable]] = []  # Each with the place that gives it.
        self.last_conflict: Conflict | None = None

    def typed(self, shape: Graph, flag: Graph | None = None) -> Graph:
        self.all_types.append(self.make.type(shape, flag or self.make.variable()))
        return self.all_types[-1]

    def fresh(self) -> Graph:
        return self.typed(self.make.variable())

    def or_none(self, shape: Graph) -> Graph:
        return self.typed(shape, atom(Kind.MAYBE, None))

    def none(self) -> Graph:
        return self.or_none(self.make.variable())

    def basic(self, cls: type) -> Graph:
        return self.typed(atom(Kind.BOOL if cls is bool else Kind.INT, None))

    def shape(self, tag: Any, *parts: Graph) -> Graph:
        return Graph(Kind.NAMED, [*parts], self.make.level, None, {tag: 0})

    def named(self, tag: Any, *parts: Graph) -> Graph:
        return self.typed(self.shape(tag, *parts))

    def list_of(self, element: Graph, cls: Graph | type = list) -> Graph:
        brand = cls if isinstance(cls, Graph) else self.shape(cls)
        return self.named("list", element, brand, self.make.variable())

    def function_of(self, parameters: Sequence[Graph], result: Graph) -> Graph:
        return self.named(("fn", len(parameters)), *parameters, result)

    def record(self, members: dict[Any, Sequence[Graph]]) -> Graph:
        fields = {
            str(id(cls)): self.make.compound(Kind.PRESENT, None, self.shape(cls, *arguments))
            for cls, arguments in members.items()
        }
        return self.typed(record_of(fields, self.make.variable(), self.make.level, None))

    def tuple_of(self, parts: Sequence[Graph], salt: Hashable = None) -> Graph:
        """Its length is part of its type, unless it has met a tuple of another length."""
        key = (here(), len(parts), salt)
        if key not in self.lessons:
            result = self.named(("tuple", len(parts)), *parts)
            self._tuples.append((result.shape, key))
            return result
        element = self.fresh()
        for part in parts:
            if self.flow(part, element):
                raise mismatch(
                    f"this tuple's length varies, so its items need one type, but got "
                    f"{self.shown(element)} and {self.shown(part)}"
                )
        return self.list_of(element, tuple)

    def index(self, graph: Graph) -> None:
        """Makes a list an indexed one."""
        self.unifier.unify((graph.shape.parts[-1], self.shape("indexed")))

    def flow(self, given: Graph, wanted: Graph) -> Conflict | None:
        """Lets a value go where a type is wanted. If the value may be None, so may that."""
        conflict = self.unify(given, wanted)
        if not conflict and given.flag is not wanted.flag:
            self.make.flows.append((given.flag, wanted.flag))
        return conflict

    def unify(self, one: Graph, other: Graph) -> Conflict | None:
        """Makes two shapes one."""
        conflict = self.last_conflict = self.unifier.unify((one.shape, other.shape))
        if conflict and _is_tuple(conflict.left) and _is_tuple(conflict.right):
            sides = (conflict.left, conflict.right)
            keys = {key for shape, key in self._tuples if find(shape) in sides}
            if keys - self.lessons:
                self.lessons |= keys
                raise Restart
        return conflict

    def booleans_that_met_numbers(self) -> set[Hashable]:
        """If the last conflict was between a boolean and a number, where the boolean came from."""
        sides = (self.last_conflict.left, self.last_conflict.right) if self.last_conflict else ()
        if {side.kind for side in sides} != {Kind.INT, Kind.BOOL}:
            return set()
        return {place for shape, place in self.booleans if shape in sides}

    def spread_nones(self) -> None:
        for _conflict in propagate(self.make.flows, self.unifier):
            raise AssertionError("no flag here forbids None")
        self.make.flows = [flow for flow in self.make.flows if find(flow[1]).kind is Kind.VARIABLE]

    def may_be_none(self, graph: Graph) -> bool:
        self.spread_nones()
        return graph.flag.kind is Kind.MAYBE

    def is_opaque(self, graph: Graph) -> bool:
        return head(graph) is None and any(other.shape is graph.shape for other in self.opaque)

    def imported(self, kind: Type, type_vars: TypeVars, salt: Hashable = None) -> Graph:
        """A type variable that is not yet in `type_vars` is added to it."""

        def each(kinds: Sequence[Type]) -> list[Graph]:
            return [self.imported(part, type_vars, (salt, i)) for i, part in enumerate(kinds)]

        match kind:
            case written.INT | written.BOOL:
                return self.basic(bool if kind == written.BOOL else int)
            case written.UNIT:
                return self.none()
            case written.Variable(name):
                if name not in type_vars:
                    type_vars[name] = self.fresh()
                    type_vars[name].shape.written = kind
                return type_vars[name]
            case written.OptionalType(present):
                return self.or_none(*(part.shape for part in each([present])))
            case written.PairType() | written.TupleType():
                return self.tuple_of(each(written.tuple_parts(kind) or ()), salt)
            case written.ListType(element, cls):
                return self.list_of(each([element])[0], cls)
            case written.SetType(element, cls):
                return self.named("set", *each([element]), self.shape(cls))
            case written.DictType(key, value, cls, default):
                return self.named("dict", *each([key, value]), self.shape((cls, default)))
            case written.QueueType(element):
                return self.named("queue", *each([element]))
            case written.FnType(parameters, result):
                return self.function_of(each(parameters), each([result])[0])
            case written.EnumType(cls):
                return self.named(("enum", cls))
            case written.RecordType(fields, None):
                return self.anonymous(
                    dict(zip(dict(fields), each([x for _, x in fields]), strict=True))
                )
            case written.RecordType() | written.UnionType():
                members = written.members_of(kind)
                return self.record({m.cls: each(_arguments(m)) for m in members})
        unknown = self.fresh()
        unknown.shape.written = written.UNKNOWN
        return unknown

    def anonymous(self, fields: dict[str, Graph]) -> Graph:
        """A record that is a dict in Python."""
        names = tuple(sorted(fields))
        graph = self.named(("fields", names), *(fields[name] for name in names))
        graph.shape.written = written.RecordType(tuple((name, written.UNKNOWN) for name in fields))
        return graph

    def exported(self, graph: Graph, around: tuple[Graph, ...] = ()) -> Type:
        """What is known of the type so far. Call `spread_nones` first."""
        shape = graph.shape
        may_be_none = graph.flag.kind is Kind.MAYBE
        if shape in around:
            if any(
                tag_of(outer) in ("list", "set", "dict") for outer in around[around.index(shape) :]
            ):
                raise mismatch("this type would hold itself without end", "use a record class")
            return written.UNKNOWN
        if head(graph) is None and not shape.written:
            return written.UNIT if may_be_none else written.UNKNOWN
        kind = self._exported_shape(graph, (*around, shape))
        return optional(kind) if may_be_none else kind

    def _exported_shape(self, graph: Graph, around: tuple[Graph, ...]) -> Type:
        shape, tag = graph.shape, tag_of(graph.shape)
        parts = [
            self.exported(part, around) for part in shape.parts if find(part).kind is Kind.TYPE
        ]
        match tag:
            case None:
                return shape.written or written.UNKNOWN
            case "list":
                return written.ListType(
                    parts[0], class_of(graph) or list, bool(tag_of(shape.parts[2]))
                )
            case "set":
                return written.SetType(parts[0], class_of(graph) or set, is_indexed=True)
            case "dict":
                cls, default = tag_of(shape.parts[2]) or (dict, None)
                return written.DictType(parts[0], parts[1], cls, default, is_indexed=True)
            case "queue":
                return written.QueueType(plain(parts[0]))
            case "record":
                members = [
                    record_type(cls, tuple(plain(self.exported(x, around)) for x in arguments))
                    for cls, arguments in classes_in(graph).items()
                ]
                return written.union_type(members)
            case ("tuple", _):
                return written.tuple_type(parts)
            case ("fn", _):
                return written.FnType(tuple(parts[:-1]), parts[-1])
            case ("enum", cls):
                return written.EnumType(cls)
            case ("fields", names):
                assert isinstance(shape.written, written.RecordType)
                by_name = dict(zip(names, parts, strict=True))
                return written.RecordType(tuple((n, by_name[n]) for n, _ in shape.written.fields))
        return written.BOOL if tag is bool else written.INT

    def shown(self, graph: Graph) -> Type:
        """The type as a caller or a message sees it."""
        self.spread_nones()
        return plain(self.exported(graph))


def skeleton(graph: Graph) -> Hashable:
    """The same for types that differ only in None and in how lists are held. None if it is open."""
    tags: list[Hashable] = []
    pending = [graph]
    while pending and len(tags) < _LARGEST_SKELETON:
        part = pending.pop()
        shape = part.shape
        if head(part) is None and not isinstance(shape.written, written.Variable):
            return None
        if head(part) == "record":
            members = classes_in(part)
            tags.append(frozenset(members))
            pending += [argument for cls in sorted(members, key=id) for argument in members[cls]]
            continue
        tags.append(tag_of(shape) or shape)
        tags.append(class_of(part) if head(part) in ("list", "set", "dict") else None)
        pending += [inner for inner in shape.parts if find(inner).kind is Kind.TYPE]
    return None if pending else tuple(tags)


def _arguments(record: written.RecordType) -> Sequence[Type]:
    return record.arguments or [written.UNKNOWN] * len(type_parameters(record.cls))


def _is_tuple(shape: Graph) -> bool:
    if shape.kind is not Kind.NAMED:
        return False
    tag: Any = shape.label
    return (
        tag_of(shape.parts[1]) is tuple
        if tag == "list"
        else isinstance(tag, tuple) and tag[0] == "tuple"
    )

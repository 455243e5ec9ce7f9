"""Run-time values as Python values, in the shape of their DSL type."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any

from numex_dsl.builders import calls, provided
from numex_dsl.builders.annotations import fields_of, is_named_tuple
from numex_dsl.builders.lifting import tree
from numex_dsl.builders.linking import link
from numex_dsl.builders.places import here, mismatch
from numex_dsl.builders.result_columns import Known, python_column, untyped_chain
from numex_dsl.builders.surface import Queue
from numex_dsl.builders.terms import HasTerm, Term
from numex_dsl.core import nodes
from numex_dsl.core.errors import entry_point
from numex_dsl.core.packed import SHORTEST_COLUMN, halves
from numex_dsl.core.tree import Node
from numex_dsl.core.unwinding import Recursion, unwind
from numex_dsl.core.values import KeyValue, QueueValue, RecordValue, RuntimeValue
from numex_dsl.engine import run
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.process import with_rare_collections
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    DictType,
    EnumType,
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
    may_be_munit,
    slot_of,
    tuple_type,
)

_KINDS: dict[type, str] = {
    int: "a number",
    bool: "a boolean",
    type(None): "munit",
    tuple: "a pair",
    KeyValue: "a key",
    RecordValue: "a record",
    QueueValue: "a queue",
}
_SCALARS: dict[Type, type] = {INT: int, BOOL: bool, UNIT: type(None)}


def python_value(term: Term, engine: str, limits: Limits) -> object:
    """Run a term whose tree is linked."""
    return _Outcome(term, run.run_to_value(term.node, engine, limits), engine, limits).converted()


@dataclass
class _Outcome:
    term: Term
    value: RuntimeValue
    engine: str
    limits: Limits

    def converted(self) -> object:
        return with_rare_collections(lambda: unwind(self._convert(self.value, self.term.type, {})))

    def _convert(self, value: Any, kind: Type, known: Known) -> Recursion[object]:
        if isinstance(kind, OptionalType):
            if value is not None and may_be_munit(kind.present):
                value, kind = value[0], kind.present
            else:
                kind = UNIT if value is None else kind.present
        if isinstance(kind, EnumType) and type(value) is int:
            return [*kind.cls][value]
        if kind == UNKNOWN or isinstance(kind, Variable):
            kind = UNKNOWN
            if value is None or isinstance(value, int):
                return value
        if type(value) is _SCALARS.get(kind):
            return value
        if value is None:
            return (yield from self._compound(value, kind, known))
        done = known.setdefault(kind, {})
        if id(value) not in done:
            done[id(value)] = yield self._compound(value, kind, known)
        return done[id(value)]

    def _compound(self, value: Any, kind: Type, known: Known) -> Recursion[object]:
        def each(values: list[Any], element: Type) -> Recursion[list[object]]:
            is_long = len(values) >= SHORTEST_COLUMN
            if is_long and (column := python_column(values, element, known)) is not None:
                return column
            converted = []
            for x in values:
                converted.append((yield from self._convert(x, element, known)))
            return converted

        match value, kind:
            case tuple(), PairType(first, second):
                return (yield from self._convert(value[0], first, known)), (
                    yield from self._convert(value[1], second, known)
                )
            case tuple(), TupleType((first, *others)):
                rest = tuple_type(others) if others else UNIT
                start = yield from self._convert(value[0], first, known)
                later: Any = yield from self._convert(value[1], rest, known)
                return start, *(later or ())
            case True, TupleType(()):
                return ()
            case True, RecordType((), cls) if cls:
                return _instance(cls, {})
            case tuple() | None, ListType(element, cls) | SetType(element, cls):
                firsts, end = halves(value)
                if end is None:
                    items = yield from each(firsts, element)
                    return items if cls is list else cls(items)
            case tuple() | None, DictType(key, content):
                firsts, end = halves(value)
                if end is None:
                    return _dict(kind, (yield from each(firsts, PairType(key, content))))
            case RecordValue(), UnionType(members):
                for member in members:
                    if (record := value.field(slot_of(member))) is not None:
                        return (yield from self._convert(record, member, known))
            case tuple(), _ if kind == UNKNOWN:
                firsts, end = halves(value)
                heads = yield from each(firsts, UNKNOWN)
                return untyped_chain(heads, (yield from self._convert(end, UNKNOWN, known)))
            case None, QueueType():
                return Queue()
            case QueueValue(), _ if kind == UNKNOWN or isinstance(kind, QueueType):
                element = kind.element if isinstance(kind, QueueType) else UNKNOWN
                return Queue((yield from each(value.oldest_first(), element)))
            case RecordValue(), _ if kind == UNKNOWN or isinstance(kind, RecordType):
                return (yield from self._record(value, kind, known))
            case KeyValue(), _ if kind == UNKNOWN:
                return {value.name: (yield from self._convert(value.value, UNKNOWN, known))}
        if type(value) not in _KINDS and (kind == UNKNOWN or isinstance(kind, FnType)):
            return CompiledFunction(self, value, kind)
        found = _KINDS.get(type(value), "a function")
        raise mismatch(f"the result should have {kind} here, but has {found}")

    def _record(self, value: RecordValue, kind: Type, known: Known) -> Recursion[Any]:
        present: dict[str, RuntimeValue] = {}
        for key in value.fields():
            present.setdefault(key.name, key.value)
        declared = fields_of(kind) if isinstance(kind, RecordType) else {}
        if declared and declared.keys() != present.keys():
            raise mismatch(f"the result should have {kind} here, but has fields {list(present)}")
        fields = {}
        for name, content in present.items():
            fields[name] = yield from self._convert(content, declared.get(name, UNKNOWN), known)
        if not (isinstance(kind, RecordType) and kind.cls):
            return fields
        return _instance(kind.cls, fields)

    def expression_for(self, target: RuntimeValue) -> Node:
        """A program whose value is that part of this value."""
        span = here()
        pending, seen = [(self.value, self.term.node)], set()
        while True:
            value, node = pending.pop()
            if value is target:
                return node
            if id(value) in seen:
                continue
            seen.add(id(value))
            if isinstance(value, tuple):
                pending.append((value[1], nodes.Second(node, span=span)))
                pending.append((value[0], nodes.First(node, span=span)))
            elif isinstance(value, KeyValue):
                record = nodes.Record(node, nodes.Munit(span=span), span=span)
                pending.append((value.value, nodes.Value(value.name, record, span=span)))
            elif isinstance(value, RecordValue):
                for name in {key.name for key in value.fields()}:
                    pending.append((value.field(name), nodes.Value(name, node, span=span)))
            elif isinstance(value, QueueValue):
                for element in value.oldest_first():
                    pending.append((element, nodes.Extract(node, span=span)))
                    node = nodes.Dequeue(node, span=span)


def _instance(cls: Any, fields: dict[str, object]) -> object:
    if is_named_tuple(cls):
        return tuple.__new__(cls, fields.values())
    instance = object.__new__(cls)  # Its __post_init__ has run already, on builders.
    for name, value in fields.items():
        object.__setattr__(instance, name, value)
    return instance


def _dict(kind: DictType, entries: list[Any]) -> object:
    if kind.cls is not defaultdict:
        return kind.cls(dict(entries))
    default = kind.default
    return defaultdict(default if callable(default) else partial(int, default), entries)


def python_data(value: RuntimeValue, kind: Type) -> object:
    """For a value that is part of an error's message."""
    term = Term(nodes.Munit(span=None), kind)
    return _Outcome(term, value, run.DEFAULT_ENGINE, run.DEFAULT_LIMITS).converted()


provided.register("python_data", python_data)


class CompiledFunction(HasTerm):
    """A NUMEX function as a Python callable. It takes and gives plain Python values."""

    def __init__(self, origin: _Outcome, value: RuntimeValue, kind: Type) -> None:
        self._origin, self._value, self._kind = origin, value, kind
        self._expression: Term | None = origin.term if value is origin.value else None

    def _term(self) -> Term:
        if self._expression is None:
            self._expression = Term(self._origin.expression_for(self._value), self._kind)
        return self._expression

    @entry_point
    def __call__(self, /, *positional: object, **keywords: object) -> Any:
        engine, limits = self._origin.engine, self._origin.limits
        # Building the call checks the arguments, and gives the type of the result.
        applied = calls.call(self._term(), *positional, **keywords)
        arguments: list[RuntimeValue] = []
        node = applied.node
        while node is not self._term().node and isinstance(node, nodes.Apply):
            arguments.insert(0, _run_argument(node.e2, engine, limits))
            node = node.e1
        value = run.call(self._value, arguments, engine, limits, here())
        return _Outcome(applied, value, engine, limits).converted()

    def __repr__(self) -> str:
        return "<NUMEX function>" if self._kind == UNKNOWN else f"<NUMEX function {self._kind}>"

    def __reduce__(self) -> tuple[object, ...]:
        term = self._term()
        linked = Term(tree(self), term.type, term.signature, term.is_generic)
        return python_value, (linked, self._origin.engine, self._origin.limits)


class CompiledPerCall(HasTerm):
    """What `evaluate` gives for a function without annotations. Each version is compiled once."""

    _is_function = True

    def __init__(self, function: calls.Specialising, engine: str, limits: Limits) -> None:
        self._function, self._engine, self._limits = function, engine, limits
        self._versions: dict[object, Any] = {}

    def _term(self) -> Term:
        return self._function._term()

    def _term_for(self, expected: Type) -> Term:
        return self._function._term_for(expected)

    @entry_point
    def __call__(self, /, *positional: object, **keywords: object) -> Any:
        version, arguments = self._function._for_call(positional, keywords)
        assert isinstance(version.node, nodes.Var)
        if version.node.s not in self._versions:
            linked = Term(link(version.node), version.type, version.signature, version.is_generic)
            self._versions[version.node.s] = python_value(linked, self._engine, self._limits)
        return self._versions[version.node.s](*arguments)

    def __repr__(self) -> str:
        return "<NUMEX function>"

    def __reduce__(self) -> tuple[object, ...]:
        term = self._term()
        linked = Term(tree(self), term.type, term.signature, term.is_generic)
        return python_value, (linked, self._engine, self._limits)


def _run_argument(node: Node, engine: str, limits: Limits) -> RuntimeValue:
    if isinstance(node, nodes.Num | nodes.Bool) and not node.defect():
        return node.operands()[0]
    if node.packed:
        return node.packed
    return run.run_to_value(link(node), engine, limits)

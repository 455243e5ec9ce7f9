"""One function, `lift`, turns Python values into terms."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

from numex_dsl.builders import agreement
from numex_dsl.builders.annotations import fields_of, record_type
from numex_dsl.builders.linking import link
from numex_dsl.builders.places import at, here, mismatch, unsupported
from numex_dsl.builders.surface import Queue, Record
from numex_dsl.builders.terms import Data, HasTerm, Term
from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError, entry_point, error
from numex_dsl.core.macros import to_numex_list
from numex_dsl.core.tree import Node
from numex_dsl.core.unwinding import Recursion, unwind
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    FnType,
    ListType,
    PairType,
    QueueType,
    RecordType,
    Type,
    Variable,
)

_CONTAINERS = (tuple, list, range, dict, Record, Queue)
_HINTS = {
    float: "NUMEX has integers only; scale the number, and divide with //",
    str: "NUMEX has no strings; use an integer code, or numex.parse for a program's text",
    set: "use a list",
}
MAX_ELEMENTS = 4_000_000


@entry_point
def tree(e: object, /) -> Node:
    """The core node of a builder, or of anything that lifts to one."""
    return e if isinstance(e, Node) else link(lift(e).node)


def lift(value: object, expected: Type = UNKNOWN) -> Term:
    """`expected` is only a hint: it gives a lambda the types of its parameters."""
    if isinstance(value, _CONTAINERS):
        with at(here()):
            return unwind(_container(value, expected, set()))
    return _single(value, expected)


def expect(value: object, expected: Type, user: str) -> Term:
    term = lift(value, expected)
    if not agreement.fits(term.type, expected):
        raise wrong_type(user, expected, term.type)
    return term


def wrong_type(user: str, expected: object, actual: Type) -> NumexError:
    hint = None
    if expected == INT and actual == BOOL:
        hint = "a boolean is no number in NUMEX; write numex.cnd(b, 1, 0)"
    elif isinstance(expected, ListType) and isinstance(actual, PairType):
        hint = "a tuple is a pair; write a list as [a, b]"
    return mismatch(f"{user} needs {expected}, but got {actual}", hint)


def as_term(value: object) -> Term:
    """Like `lift`, but a generic function stays generic."""
    if isinstance(value, HasTerm):
        return value._term()
    return value if isinstance(value, Term) else lift(value)


def needs_context(value: object) -> bool:
    """Whether this is a function whose type depends on where it is used."""
    return as_term(value).is_generic if isinstance(value, Term | HasTerm) else callable(value)


def _single(value: Any, expected: Type) -> Term:
    if isinstance(value, Term | HasTerm):
        return _instantiated(as_term(value), agreement.present(expected))
    if isinstance(value, bool) or _is_numpy_bool(value):
        return Term(nodes.Bool(bool(value), span=here()), BOOL)
    if hasattr(type(value), "__index__") and getattr(value, "shape", ()) == ():
        return Term(nodes.Num(int(operator.index(value)), span=here()), INT)
    if value is None:
        return Term(nodes.Munit(span=here()), UNIT)
    if isinstance(value, Node):
        return Term(value, UNKNOWN)
    if callable(value) and not isinstance(value, type):
        from numex_dsl.python.decorator import lift_function  # A function's body is lifted in turn.

        return _single(lift_function(value, agreement.present(expected)), expected)
    raise not_a_value(type(value))


def not_a_value(cls: type) -> NumexError:
    default = "NUMEX has integers, booleans, None, pairs, lists, records, queues and functions"
    return unsupported(f"a Python {cls.__name__} is not a NUMEX value", _HINTS.get(cls, default))


def _is_numpy_bool(value: Any) -> bool:
    return type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_")


def _instantiated(term: Term, expected: Type) -> Term:
    if not term.is_generic:
        return term
    solution = agreement.variables(term.type)
    if isinstance(term.type, FnType) and isinstance(expected, FnType):
        for given, parameter in zip(expected.parameters, term.type.parameters, strict=False):
            agreement.fits(given, parameter, solution)
    return Term(term.node, agreement.substitute(term.type, solution), term.signature)


def _part(value: object, expected: Type, open_ids: set[int]) -> Recursion[Term]:
    if not isinstance(value, _CONTAINERS):
        return _single(value, expected)
    term: Term = yield _container(value, expected, open_ids)
    return term


def _container(value: Any, expected: Type, open_ids: set[int]) -> Recursion[Term]:
    if id(value) in open_ids:
        raise unsupported(f"this {type(value).__name__} holds itself", "NUMEX values are finite")
    open_ids.add(id(value))
    expected = agreement.present(expected)
    if isinstance(value, tuple):
        term = yield from _pair(value, expected, open_ids)
    elif isinstance(value, dict | Record):
        term = yield from _record(value, expected, open_ids)
    else:
        term = yield from _sequence(value, expected, open_ids)
    open_ids.remove(id(value))
    return Term(term.node, agreement.bounded(term.type))


def _pair(value: tuple[object, ...], expected: Type, open_ids: set[int]) -> Recursion[Term]:
    if len(value) != 2:
        raise unsupported(
            f"a tuple is a pair, and this one has length {len(value)}",
            "nest pairs as (a, (b, c)), or use a list or a Record class",
        )
    hint = expected if isinstance(expected, PairType) else PairType(UNKNOWN, UNKNOWN)
    first = yield from _part(value[0], hint.first, open_ids)
    second = yield from _part(value[1], hint.second, open_ids)
    node = nodes.APair(first.node, second.node, span=here())
    return Term(node, PairType(first.type, second.type))


def _sequence(value: Any, expected: Type, open_ids: set[int]) -> Recursion[Term]:
    span = here()
    if not isinstance(value, Queue) and value[MAX_ELEMENTS : MAX_ELEMENTS + 1]:
        message = f"a list of more than {MAX_ELEMENTS:,} elements is too long for a program"
        raise error("limit", message, span, hint="compute it in NUMEX, as numex.range does")
    hint = expected.element if isinstance(expected, ListType | QueueType) else UNKNOWN
    if len(value) > 100 and not isinstance(value, Queue) and all(type(x) is int for x in value):
        data = to_numex_list([nodes.Num(n, span=span) for n in value], span)
        return Term(Data(data, span=span), ListType(INT))
    terms = []
    for item in value:
        terms.append((yield from _part(item, hint, open_ids)))
    is_queue = isinstance(value, Queue)
    user = f"the elements of a {'queue' if is_queue else 'list'}"
    element = common_type([term.type for term in terms], user)
    if not is_queue:
        return Term(to_numex_list([term.node for term in terms], span), ListType(element))
    queue: Node = nodes.Munit(span=span)
    for term in terms:
        queue = nodes.Queue(term.node, queue, span=span)
    return Term(queue, QueueType(element))


def common_type(kinds: Sequence[Type], user: str) -> Type:
    common = kinds[0] if kinds else UNKNOWN
    for kind in kinds:
        merged = agreement.merge(common, kind)
        if merged is None:
            raise mismatch(f"{user} need one type, but got {common} and {kind}")
        common = merged
    return common


def _record(value: dict[Any, object] | Record, expected: Type, ids: set[int]) -> Recursion[Term]:
    cls: Any = None if isinstance(value, dict) else type(value)
    solution: agreement.Solution = {}
    if isinstance(value, dict):
        if not all(isinstance(name, str) for name in value):
            raise unsupported("a dict is a record, so its keys are strings", "use a list of pairs")
        hints = fields_of(expected) if isinstance(expected, RecordType) else {}
        declared = {name: hints.get(name, UNKNOWN) for name in value}
    else:
        solution = {Variable(p.__name__): UNKNOWN for p in getattr(cls, "__parameters__", ())}
        declared = fields_of(record_type(cls, tuple(solution)))
    if not declared:
        raise unsupported("a record needs at least one field", "use None")
    terms = {}
    for name, kind in declared.items():
        item = value[name] if isinstance(value, dict) else getattr(value, name)
        hint = agreement.substitute(kind, solution)
        terms[name] = yield from _part(item, hint, ids)
        if cls and not agreement.fits(terms[name].type, kind, solution):
            raise wrong_type(f"the field {name} of {cls.__name__}", hint, terms[name].type)
    span = here()
    record: Node = nodes.Munit(span=span)
    for name, term in reversed(terms.items()):
        record = nodes.Record(nodes.Key(name, term.node, span=span), record, span=span)
    if cls:
        return Term(record, record_type(cls, tuple(solution.values())))
    return Term(record, RecordType(tuple((name, term.type) for name, term in terms.items())))

"""One function, `lift`, turns Python values into terms."""

from __future__ import annotations

import operator
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any

from numex_dsl.builders import agreement, encodings, provided
from numex_dsl.builders.agreement import is_tuple, present
from numex_dsl.builders.annotations import (
    fields_of,
    is_enum_class,
    is_record_class,
    record_type,
    type_parameters,
)
from numex_dsl.builders.columns import MAX_ELEMENTS, collection_type, column, is_sequence
from numex_dsl.builders.conversion import convert, differs
from numex_dsl.builders.large_types import bounded, excuses_misfit
from numex_dsl.builders.linking import link
from numex_dsl.builders.places import at, here, mismatch, unsupported
from numex_dsl.builders.surface import Queue, Record
from numex_dsl.builders.terms import HasTerm, Term
from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError, entry_point, error
from numex_dsl.core.packed import FEWEST_NODES, SHORTEST_COLUMN, chained
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node
from numex_dsl.core.unwinding import Recursion, unwind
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
    PairType,
    QueueType,
    RecordType,
    Type,
    UnionType,
    Variable,
    tuple_parts,
)

_CONTAINERS = (tuple, list, range, dict, set, frozenset, deque, Record, Queue)
_HINTS = {
    float: "NUMEX has integers only; scale the number, and divide with //",
    str: "NUMEX has no strings; use an integer code, or numex.parse for a program's text",
}
DEFAULT_FACTORIES = (int, bool, list, set, dict)


@entry_point
def tree(e: object, /) -> Node:
    """The core node of a builder, or of anything that lifts to one."""
    return e if isinstance(e, Node) else link(lift(e).node)


def lift(value: object, expected: Type = UNKNOWN) -> Term:
    """`expected` is only a hint: it gives a lambda the types of its parameters."""
    if _is_container(value):
        with at(here()):
            return unwind(_container(value, expected, set()))
    return _single(value, expected)


def _is_container(value: object) -> bool:
    return (
        isinstance(value, _CONTAINERS)
        or is_record_class(type(value))
        and not isinstance(value, Node | Term)
    )


def is_liftable(value: object) -> bool:
    """Whether it is of a class that lifts. Its parts may still be refused."""
    is_number = hasattr(type(value), "__index__") or _is_numpy_bool(value)
    is_scalar = value is None or is_number or is_enum_class(type(value))
    return is_scalar or isinstance(value, Term | HasTerm | Node) or _is_container(value)


def expect(value: object, expected: Type, user: str) -> Term:
    term = lift(value, expected)
    if not agreement.fits(term.type, expected):
        if excuses_misfit(term.type):
            return convert(term, UNKNOWN)
        raise wrong_type(user, expected, term.type)
    return convert(term, expected) if differs(term.type, expected) else term


def wrong_type(user: str, expected: object, actual: Type) -> NumexError:
    hint = None
    if expected == INT and actual == BOOL:
        hint = "a boolean is no number in NUMEX; write numex.cnd(b, 1, 0)"
    elif isinstance(expected, ListType) and expected.cls is list and is_tuple(actual):
        hint = "a tuple is no list; write a list as [a, b]"
    return mismatch(f"{user} needs {expected}, but got {actual}", hint)


def as_term(value: object, expected: Type = UNKNOWN) -> Term:
    """Like `lift`, but a generic function stays generic."""
    if isinstance(value, HasTerm):
        return value._term_for(expected)
    return value if isinstance(value, Term) else lift(value)


def needs_context(value: object) -> bool:
    """Whether this is a function whose type depends on where it is used."""
    if isinstance(value, Term | HasTerm):
        return isinstance(value, HasTerm) and value._is_function or as_term(value).is_generic
    return callable(value)


def _single(value: Any, expected: Type) -> Term:
    if isinstance(value, Term | HasTerm):
        return _instantiated(as_term(value, present(expected)), present(expected))
    if isinstance(value, bool) or _is_numpy_bool(value):
        return Term(nodes.Bool(bool(value), span=here()), BOOL)
    if hasattr(type(value), "__index__") and getattr(value, "shape", ()) == ():
        return Term(nodes.Num(int(operator.index(value)), span=here()), INT)
    if value is None:
        return Term(nodes.Munit(span=here()), UNIT)
    if isinstance(value, Node):
        return Term(value, UNKNOWN)
    if is_enum_class(type(value)):
        cls: Any = type(value)
        return Term(nodes.Num([*cls].index(value), span=here()), EnumType(cls))
    if callable(value) and not isinstance(value, type):
        return _single(provided.get("lift_function")(value, present(expected)), expected)
    raise not_a_value(type(value))


def not_a_value(cls: type) -> NumexError:
    default = (
        "NUMEX has integers, booleans, None, tuples, lists, sets, dicts, records and functions"
    )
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
    if not _is_container(value):
        return _single(value, expected)
    term: Term = yield _container(value, expected, open_ids)
    return term


def _container(value: Any, expected: Type, open_ids: set[int]) -> Recursion[Term]:
    if id(value) in open_ids:
        raise unsupported(f"this {type(value).__name__} holds itself", "NUMEX values are finite")
    open_ids.add(id(value))
    expected = agreement.present(expected)
    if is_record_class(type(value)) or is_record_dict(value):
        term = yield from _record(value, expected, open_ids)
    elif isinstance(value, dict):
        term = yield from _dict(value, expected, open_ids)
    elif isinstance(value, tuple) and not is_sequence(value, expected):
        term = yield from _tuple(value, expected, open_ids)
    else:
        term = yield from _sequence(value, expected, open_ids)
    open_ids.remove(id(value))
    return bounded(term)


def is_record_dict(value: object) -> bool:
    """A dict whose keys are strings is a record."""
    return isinstance(value, dict) and bool(value) and all(isinstance(key, str) for key in value)


def _tuple(value: tuple[object, ...], expected: Type, open_ids: set[int]) -> Recursion[Term]:
    hints = chain(tuple_parts(expected) or (), repeat(UNKNOWN))
    items = []
    for item, hint in zip(value, hints, strict=False):
        items.append((yield from _part(item, hint, open_ids)))
    return encodings.make_tuple(items)


def _dict(value: dict[Any, object], expected: Type, open_ids: set[int]) -> Recursion[Term]:
    hint = PairType(expected.key, expected.value) if isinstance(expected, DictType) else UNKNOWN
    entries = yield from _sequence([*value.items()], ListType(hint), open_ids)
    assert isinstance(entries.type, ListType)
    key, content = tuple_parts(entries.type.element) or (UNKNOWN, UNKNOWN)
    cls = next(cls for cls in (Counter, defaultdict, OrderedDict, dict) if isinstance(value, cls))
    default = getattr(value, "default_factory", None)
    if cls is defaultdict and default not in DEFAULT_FACTORIES or _has_own_missing(value):
        raise unsupported("NUMEX cannot make this dict's missing values", "pass dict(...) of it")
    return Term(entries.node, DictType(key, content, cls, default))


def _has_own_missing(value: object) -> bool:
    return getattr(getattr(value, "__missing__", None), "__module__", None) not in (
        None,
        "collections",
    )


def _sequence(value: Any, expected: Type, open_ids: set[int]) -> Recursion[Term]:
    span = here()
    if (
        value[MAX_ELEMENTS : MAX_ELEMENTS + 1]
        if isinstance(value, range)
        else len(value) > MAX_ELEMENTS
    ):
        message = f"a list of more than {MAX_ELEMENTS:,} elements is too long for a program"
        raise error("limit", message, span, hint="compute it in NUMEX, as numex.range does")
    if getattr(value, "maxlen", None) is not None:
        raise unsupported("a deque with a maxlen is not a NUMEX value", "leave out maxlen")
    is_queue = isinstance(value, Queue)
    hint = getattr(expected, "element", UNKNOWN)
    if not is_queue and len(value) >= SHORTEST_COLUMN:
        if packed := with_rare_collections(lambda: _packed(value, hint, span)):
            return packed
    terms = []
    for item in value:
        terms.append((yield from _part(item, hint, open_ids)))
    user = f"the elements of a {'queue' if is_queue else 'list'}"
    kinds = [term.type for term in terms]
    element = common_type([*kinds, hint] if isinstance(hint, UnionType) else kinds, user)
    terms = [term if term.type == element else convert(term, element) for term in terms]
    if not is_queue:
        return encodings.make_list(terms, collection_type(value, element))
    queue: Node = nodes.Munit(span=span)
    for term in terms:
        queue = nodes.Queue(term.node, queue, span=span)
    return Term(queue, QueueType(element))


def _packed(value: Any, hint: Type, span: Span | None) -> Term | None:
    """Long data is not worth a node for each of its parts."""
    items = column([*value], hint)
    if items is None or (size := items.size + len(items.values) + 1) < FEWEST_NODES:
        return None
    node = nodes.APair.packing(chained(items.values), size, span)
    return Term(node, collection_type(value, items.type))


def common_type(kinds: Sequence[Type], user: str) -> Type:
    common = kinds[0] if kinds else UNKNOWN
    for kind in kinds:
        merged = agreement.merge(common, kind)
        if merged is None:
            if excuses_misfit(common, kind):
                return UNKNOWN
            raise mismatch(f"{user} need one type, but got {common} and {kind}")
        common = merged
    return common


def _record(value: Any, expected: Type, ids: set[int]) -> Recursion[Term]:
    cls: Any = None if isinstance(value, dict) else type(value)
    solution: agreement.Solution = {}
    if isinstance(value, dict):
        hints = fields_of(expected) if isinstance(expected, RecordType) else {}
        declared = {name: hints.get(name, UNKNOWN) for name in value}
    else:
        solution = {Variable(p.__name__): UNKNOWN for p in type_parameters(cls)}
        declared = fields_of(record_type(cls, tuple(solution)))
    terms = {}
    for name, kind in declared.items():
        item = value[name] if isinstance(value, dict) else getattr(value, name)
        hint = agreement.substitute(kind, solution)
        terms[name] = yield from _part(item, hint, ids)
        if cls and not agreement.fits(terms[name].type, kind, solution):
            raise wrong_type(f"the field {name} of {cls.__name__}", hint, terms[name].type)
    if not cls:
        anonymous = RecordType(tuple((name, term.type) for name, term in terms.items()))
        return encodings.make_record(terms, anonymous)
    fields = {n: convert(terms[n], agreement.substitute(declared[n], solution)) for n in terms}
    return encodings.make_record(fields, record_type(cls, tuple(solution.values())))

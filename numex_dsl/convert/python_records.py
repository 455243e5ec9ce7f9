"""Finds the classes for a program whose records hold themselves, as a search tree does.

Inference matches records by their fields, and gives each use its own copy of a record's type.
Python matches classes by name. So the copies are made one type here, and each becomes one class.
"""

from collections.abc import Iterable

from numex_dsl.builders import annotations
from numex_dsl.convert.python_text import NotExpressible
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.types.annotations import from_annotation
from numex_dsl.types.checker import Checker
from numex_dsl.types.graph import Kind, Term, atom, fields_of, find, reachable
from numex_dsl.types.unifier import present
from numex_dsl.types.vocabulary import RecordType

Layouts = dict[Term, tuple[str, ...]]  # For each class, the names of its fields in order.


def merge_records(root: Node, checker: Checker) -> bool:
    """Whether some record is recursive. If none is, nothing changes."""
    assert checker.types is not None
    roots = list(checker.types.values())
    if not any(_names_itself(record) or holds_itself(record) for record in _records(roots)):
        return False
    expanded: set[RecordType] = set()
    while True:
        _merge_alike(_records(roots), checker)
        waiting = [r for r in _records(roots) if _names_itself(r) and r.written not in expanded]
        if not waiting:
            break
        for record in waiting:
            assert isinstance(record.written, RecordType)
            expanded.add(record.written)
            _add_declared_fields(record, record.written, checker)
    if checker.types[id(root)].shape.kind is not Kind.FUNCTION:  # No caller can add a field.
        for record in _records(roots):
            checker.unifier.unify((fields_of(record)[1], atom(Kind.ABSENT, None)))
    return True


def layouts(root: Node, types: dict[int, Term]) -> Layouts:
    """A class has its fields in the order in which the program builds them."""
    found: Layouts = {}
    records = [node for node in distinct_nodes(root) if isinstance(node, nodes.Record)]
    rests = {id(node.e2) for node in records}
    for node in records:
        if id(node) not in rests and id(node) in types:
            found.setdefault(types[id(node)].shape, tuple(fields_built(node)))
    for record in _records(types.values()):
        found.setdefault(record, present(fields_of(record)[0]))
    return found


def fields_built(node: Node) -> dict[str, Node]:
    fields: dict[str, Node] = {}
    while not isinstance(node, nodes.Munit):
        match node:
            case nodes.Record(nodes.Key(name, value), rest) if name not in fields:
                fields[name], node = value, rest
            case _:
                raise NotExpressible("it extends a record, repeats a key or computes a key")
    return fields


def holds_itself(record: Term) -> bool:
    return record in reachable(record.parts, lambda _: True)


def _records(roots: Iterable[Term]) -> list[Term]:
    types = (term for term in reachable(roots, lambda _: True) if term.kind is Kind.TYPE)
    return list({type_.shape: None for type_ in types if type_.shape.kind is Kind.RECORD})


def _names_itself(record: Term) -> bool:
    """An annotation leaves a field unknown if it mentions the field's own class."""
    declared = record.written
    if not isinstance(declared, RecordType):
        return False
    return annotations.fields_of(declared) != dict(declared.fields)


def _add_declared_fields(record: Term, declared: RecordType, checker: Checker) -> None:
    in_full = RecordType(tuple(annotations.fields_of(declared).items()))
    checker.unifier.unify((from_annotation(in_full, {}, checker.make, None).shape, record))
    find(record).written = declared


def _merge_alike(records: list[Term], checker: Checker) -> None:
    """Each record joins the first that it fits. One whose fields are all known goes first."""
    kept: list[Term] = []
    for record in sorted(records, key=lambda record: fields_of(record)[1].kind is Kind.VARIABLE):
        names = set(present(fields_of(find(record))[0]))
        alike = (other for other in kept if names <= fields_of(find(other))[0].keys())
        if all(checker.unifier.unify((other, record)) for other in alike):
            kept.append(record)

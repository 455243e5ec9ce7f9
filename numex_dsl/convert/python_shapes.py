"""Keeps the tuples and the lists of a program's result apart.

In a tree, `(2, [7, 8])` and `[2, 7, 8]` are the same chain of pairs, and inference would call both
a list. Only the builder's type says which of them `evaluate` gives.
"""

from collections import defaultdict
from collections.abc import Iterator

from numex_dsl.core import nodes
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.types import vocabulary as written
from numex_dsl.types.checker import Checker
from numex_dsl.types.graph import Kind, Term, fields_of, find, is_list
from numex_dsl.types.spelling import only_munit


def keep_shape(root: Node, wanted: written.Type, checker: Checker) -> None:
    """Marks the inferred types, so that `fold_lists` makes lists only where `wanted` has them."""
    assert checker.types is not None
    copies = list(_copies(root, checker.types))
    twins: dict[Term, list[Term]] = defaultdict(list)
    for original, copy in copies:
        if original.kind is Kind.PAIR:
            twins[original].append(copy)
            twins[copy].append(original)
    ends = only_munit(list(checker.types.values()))
    empty_lists = set()
    for shape, type_ in list(_places(checker.types[id(root)], wanted)):
        if isinstance(type_, written.PairType):
            _keep_as_pair(shape, type_, twins)
        elif isinstance(type_, written.ListType) and shape in ends:
            empty_lists.add(shape)
    # An empty list is only munit in the tree, and would come back as None.
    for original, copy in copies:
        if copy in empty_lists and original in ends:
            empty_lists.add(original)
    for shape in empty_lists:
        checker.unifier.unify((shape, checker.make.list_of(checker.make.unknown(), None).shape))


def _keep_as_pair(shape: Term, type_: written.PairType, twins: dict[Term, list[Term]]) -> None:
    pending = [shape]
    while pending:
        shape = pending.pop()
        if shape.kind is Kind.PAIR and shape.written is None and not is_list(shape):
            shape.written = type_
            pending += twins[shape]


def _places(inferred: Term, wanted: written.Type) -> Iterator[tuple[Term, written.Type]]:
    """Each shape in an inferred type, with the part of `wanted` that is in the same place."""
    pending = [(inferred.shape, wanted)]
    seen: dict[tuple[Term, int], written.Type] = {}  # It holds each type, so no id is used again.
    while pending:
        shape, type_ = pending.pop()
        if (shape, id(type_)) in seen:
            continue
        seen[shape, id(type_)] = type_
        yield shape, type_
        match type_, shape.kind:
            case written.OptionalType(present), _:
                pending.append((shape, present))
            case written.PairType(first, second), Kind.PAIR:
                pending += [(shape.parts[0].shape, first), (shape.parts[1].shape, second)]
            case written.ListType(element), Kind.PAIR:
                chain = set()
                while shape.kind is Kind.PAIR and shape not in chain:
                    chain.add(shape)
                    pending.append((shape.parts[0].shape, element))
                    shape = shape.parts[1].shape
            case written.QueueType(element), Kind.QUEUE:
                pending.append((shape.parts[0].shape, element))
            case written.FnType(parameters, result), Kind.FUNCTION:
                rest = written.FnType(parameters[1:], result) if parameters[1:] else result
                pending.append((shape.parts[1].shape, rest))
            case written.RecordType(fields), Kind.RECORD:
                found, _ = fields_of(shape)
                for name, field in fields:
                    if name in found and find(found[name]).kind is Kind.PRESENT:
                        pending.append((find(found[name]).parts[0].shape, field))


def _copies(root: Node, types: dict[int, Term]) -> Iterator[tuple[Term, Term]]:
    """Each use of a generic name has a copy of its type. These are the shapes and their copies."""
    every_node = list(distinct_nodes(root))
    values: dict[str, Node] = {}
    for node in every_node:
        if isinstance(node, nodes.With):
            values[node.s] = node.e1
        elif isinstance(node, nodes.Letrec):
            values.update(node.bindings)
    pending = [
        (types[id(values[node.s])], types[id(node)])
        for node in every_node
        if isinstance(node, nodes.Var) and node.s in values
    ]
    seen = set()
    while pending:
        original, copy = both = tuple(map(find, pending.pop()))
        if original is copy or both in seen:
            continue
        seen.add(both)
        yield original, copy
        if original.kind is Kind.RECORD:
            fields, copied = fields_of(original)[0], fields_of(copy)[0]
            pending += [(fields[name], copied[name]) for name in fields if name in copied]
        elif original.kind is copy.kind:
            pending += zip(original.parts, copy.parts, strict=True)

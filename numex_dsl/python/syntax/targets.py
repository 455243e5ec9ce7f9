"""The left side of an assignment: a name, or names to unpack into."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from numex_dsl.builders import operations, sequences, structures
from numex_dsl.builders.agreement import present
from numex_dsl.builders.lifting import as_term, lift, wrong_type
from numex_dsl.builders.places import explained, mismatch, unknown_type
from numex_dsl.builders.terms import Name, Term
from numex_dsl.python.syntax.blocks import Path
from numex_dsl.python.syntax.refusals import mutation
from numex_dsl.python.syntax.scope import FunctionScope
from numex_dsl.types.vocabulary import UNKNOWN, ListType, PairType


def bind(scope: FunctionScope, path: Path, name: str, value: object) -> None:
    bound = path.block.bind(Name(name, scope.name), as_term(value))
    if isinstance(value, int):
        bound.constant = value
    path.variables[name] = bound


def assign(scope: FunctionScope, path: Path, target: ast.expr, value: object) -> None:
    with scope.at(target):
        match target:
            case ast.Name(name):
                bind(scope, path, name, value)
            case ast.Tuple(targets) | ast.List(targets):
                for part, item in _unpacked(path, targets, value):
                    assign(scope, path, part, item)
            case _:
                raise mutation()


def _unpacked(
    path: Path, targets: Sequence[ast.expr], value: object
) -> list[tuple[ast.expr, object]]:
    stars = [i for i, target in enumerate(targets) if isinstance(target, ast.Starred)]
    plain = [target.value if isinstance(target, ast.Starred) else target for target in targets]
    items: Sequence[object]
    if isinstance(value, tuple | list) and not stars:
        items = value  # They are built already, so `a, b = b, a` reads the old values.
    else:
        whole = path.block.atom("whole", lift(list(value) if isinstance(value, tuple) else value))
        kind = present(whole.type)
        if kind == UNKNOWN:
            raise unknown_type("unpacking")
        if isinstance(kind, PairType) and not stars:
            items = [structures.half(whole, 0), structures.half(whole, 1)]
        elif isinstance(kind, ListType):
            items = _list_items(path, whole, len(targets), stars[0] if stars else None)
        else:
            raise wrong_type("unpacking", "a List" if stars else "a Pair or a List", kind)
    if len(items) != len(targets):
        raise mismatch(f"{len(items)} values cannot be unpacked into {len(targets)} names")
    return list(zip(plain, items, strict=True))


def _list_items(path: Path, xs: Term, count: int, star: int | None) -> list[Term]:
    items = []
    with explained("the list is too short to unpack"):
        for position in range(count if star is None else star):
            xs = path.block.atom("rest", xs) if position else xs
            items.append(structures.head(xs))
            xs = structures.tail(xs)
    if star is None:
        too_long = operations.failure("the list is too long to unpack")
        path.block.atom("_", operations.choose(operations.is_munit(xs), None, too_long))
        return items
    after = count - star - 1
    if not after:
        return [*items, xs]
    xs = path.block.atom("rest", xs)
    middle = sequences.subscript(xs, slice(None, -after))
    return [*items, middle, *(sequences.item(xs, index) for index in range(-after, 0))]

"""Comprehensions, `any`, `all` and `in`: each is one recursive function a `for` clause."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence

from numex_dsl.builders import equality, operations
from numex_dsl.builders.agreement import bounded
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.operations import branch, form
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.unwinding import unwind
from numex_dsl.python.syntax import facts
from numex_dsl.python.syntax.blocks import Block, Path
from numex_dsl.python.syntax.expressions import Expressions
from numex_dsl.python.syntax.iteration import cursor
from numex_dsl.python.syntax.joins import applied, curried
from numex_dsl.python.syntax.scope import UNASSIGNED
from numex_dsl.python.syntax.targets import assign
from numex_dsl.types.vocabulary import BOOL, UNKNOWN, ListType, Type

Comprehension = ast.ListComp | ast.GeneratorExp


def _fold(source: object, at_end: Term, step: Callable[[Block, Term, Term], Term]) -> Term:
    """`step` gets a block to bind in, an item, and the fold of the items after it."""
    outer, inner = Block(), Block()
    items = cursor(source, outer.atom)
    each, position = Name("each"), Name(items.text)
    current = variable(position, items.first.type)
    later = applied(variable(each, UNKNOWN), [items.following(current)])
    result = step(inner, items.item(current), later)
    inner.give(result)
    body = branch(items.has_item(current).node, unwind(inner.tree()), at_end.node)
    outer.give(applied(Term(curried(each, [position], body), UNKNOWN), [items.first]))
    return Term(unwind(outer.tree()), result.type)


def _comprehend(
    outer: Expressions,
    node: Comprehension,
    at_end: Term,
    add: Callable[[Expressions, Term], Term],
) -> Term:
    scope = outer.scope

    def loop(expressions: Expressions, clauses: Sequence[ast.comprehension], rest: Term) -> Term:
        if not clauses:
            return add(expressions, rest)
        clause = clauses[0]

        def step(block: Block, item: Term, later: Term) -> Term:
            # Python makes the later clauses' names local too, from the first clause on.
            later_names = facts.assigned(*(other.target for other in clauses[1:]))
            hidden = dict.fromkeys(
                later_names if len(clauses) == len(node.generators) else (), UNASSIGNED
            )
            path = Path(block, expressions.variables | hidden)
            assign(scope, path, clause.target, item)
            inside = Expressions(scope, path.variables)
            tests = [lift(inside.condition(test)) for test in clause.ifs]
            kept = loop(inside, clauses[1:], later)
            return operations.choose(operations.all_of(tests), kept, later) if tests else kept

        source = expressions.iterable(clause.iter)
        with scope.at(clause.iter):
            return _fold(source, rest, step)

    own = facts.assigned(*(clause.target for clause in node.generators))
    known, earlier_reads = len(scope.comprehension_variables), len(scope.late_reads)
    scope.comprehension_variables += own
    scope.branches += 1
    result = loop(outer, node.generators, at_end)
    scope.refuse_late_reads(among=own.__contains__, since=earlier_reads)
    del scope.comprehension_variables[known:]
    return result


def as_list(outer: Expressions, node: Comprehension, expected: Type) -> Term:
    def add(inside: Expressions, rest: Term) -> Term:
        item = inside.term(
            node.elt, expected.element if isinstance(expected, ListType) else UNKNOWN
        )
        return form(nodes.APair, bounded(ListType(item.type)), item, rest)

    return _comprehend(outer, node, lift([]), add)


def any_or_all(outer: Expressions, node: ast.expr, *, is_any: bool) -> Term:
    symbol, at_end = "|" if is_any else "&", lift(not is_any)
    if isinstance(node, ast.GeneratorExp):  # It stops at the first item that decides.
        element = node.elt
        return _comprehend(
            outer,
            node,
            at_end,
            lambda inside, rest: _decided(symbol, lift(inside.condition(element)), rest),
        )
    source = outer.iterable(node)
    return _fold(source, at_end, lambda _, x, rest: _decided(symbol, operations.truth(x), rest))


def _decided(symbol: str, test: Term, rest: Term) -> Term:
    """`orelse` would check what `rest` gives, and so keep a frame for each item."""
    arms = (True, rest) if symbol == "|" else (rest, False)
    return Term(operations.choose(test, *arms).node, BOOL)


def _found(wanted: Term, item: Term, rest: Term) -> Term:
    return _decided("|", equality.equal(wanted, item), rest)


def contains(outer: Expressions, item: Term, container: ast.expr) -> Term:
    if isinstance(generator := container, ast.GeneratorExp):  # It stops at the item it finds.
        return operations.shared(
            item,
            "wanted",
            lambda wanted: _comprehend(
                outer,
                generator,
                lift(False),
                lambda inside, rest: _found(wanted, inside.term(generator.elt), rest),
            ),
        )
    if isinstance(container, ast.Set):
        container = ast.copy_location(ast.Tuple(container.elts, ast.Load()), container)
    source = outer.iterable(container)

    def search(wanted: Term) -> Term:
        if isinstance(source, list) and 0 < len(source) <= 8:
            options = [lift(option) for option in source]
            if all(option.is_atom for option in options):
                return operations.any_of([equality.equal(wanted, option) for option in options])
        return _fold(source, lift(False), lambda _, x, rest: _found(wanted, x, rest))

    return operations.shared(item, "wanted", search)

"""Catches the commonest mistake in a macro: a test that a builder never hears of."""

import ast
from collections.abc import Iterator, Mapping
from functools import lru_cache
from types import CodeType, FunctionType
from typing import NamedTuple

from numex_dsl.builders.places import unsupported
from numex_dsl.builders.terms import HasTerm
from numex_dsl.python.find import bytecode
from numex_dsl.python.find.names import written_name
from numex_dsl.python.find.parsing import FunctionNode
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.find.source import find_source
from numex_dsl.types.vocabulary import BOOL, INT, UNIT, UNKNOWN, OptionalType, Variable


class _Test(NamedTuple):
    variable: str
    is_identity: bool  # Or else it is a `match` on the value's shape.
    is_whole: bool  # Or else it is of a part, such as `p[0]`.


def require_sound(macro: FunctionType, arguments: Mapping[str, object] | None) -> None:
    """`arguments` is None when tracing, which cannot tell what the macro will be given."""
    source = find_source(macro)
    tests = _silent_tests(source.node if source else macro.__code__)
    parameters = signature_of(macro).parameters if tests else {}
    for name, is_identity, is_whole in tests:
        if name not in parameters:
            continue
        # `if start is None`, where None is the default, asks only whether it was given.
        asks_if_given = is_whole and is_identity and parameters[name].default is None
        if arguments is None:
            is_wrong = is_identity and not asks_if_given
        elif isinstance(argument := arguments.get(name), HasTerm):
            kind = argument._term().type
            may_be_none = isinstance(kind, OptionalType | Variable) or kind in (UNIT, UNKNOWN)
            is_wrong = may_be_none or not (asks_if_given or kind in (INT, BOOL))
        else:
            is_wrong = False
        if is_wrong:
            label, test = written_name(macro.__name__), "`is None`" if is_identity else "`match`"
            raise unsupported(
                f"the macro {label} uses {test} on {name}, which has no value yet",
                f"decorate {label} with @numex.lam",
            )


@lru_cache(maxsize=256)
def _silent_tests(function: FunctionNode | CodeType) -> list[_Test]:
    if isinstance(function, CodeType):
        return [_Test(*test) for test in bytecode.identity_and_match_tests(function)]
    return list(_tests_in_body(function))


def _tests_in_body(function: FunctionNode) -> Iterator[_Test]:
    to_visit: list[ast.AST] = [*_body(function)][::-1]
    while to_visit:
        node = to_visit.pop()
        if isinstance(node, FunctionNode):
            own = {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}
            yield from (test for test in _tests_in_body(node) if test.variable not in own)
            continue
        for subject, is_identity in _tested(node):
            if variable := _variable_of(subject):
                yield _Test(variable, is_identity, isinstance(subject, ast.Name))
        to_visit += reversed(list(ast.iter_child_nodes(node)))


def _body(function: FunctionNode) -> list[ast.expr] | list[ast.stmt]:
    return [function.body] if isinstance(function, ast.Lambda) else function.body


def _tested(node: ast.AST) -> Iterator[tuple[ast.expr, bool]]:
    """What this node tests, and whether with `is`."""
    if isinstance(node, ast.Compare):
        lefts = [node.left, *node.comparators]
        for left, operator, right in zip(lefts, node.ops, node.comparators, strict=False):
            if isinstance(operator, ast.Is | ast.IsNot):
                # `x is MISSING` is sound, because no value of x could be that object.
                yield (left if isinstance(right, ast.Constant) else right), True
    elif isinstance(node, ast.Match):
        for case in node.cases:
            yield from ((node.subject, is_identity) for is_identity in _asked_by(case.pattern))


def _asked_by(pattern: ast.pattern | None) -> Iterator[bool]:
    """True for each test of identity, and False for each test of shape."""
    match pattern:
        case ast.MatchAs(pattern=inner):
            yield from _asked_by(inner)
        case ast.MatchOr(patterns=choices):
            yield from (asked for choice in choices for asked in _asked_by(choice))
        case ast.MatchSingleton():
            yield True
        case ast.MatchSequence() | ast.MatchMapping() | ast.MatchClass():
            yield False


def _variable_of(subject: ast.expr) -> str | None:
    """The `p` of `p`, `p.x` and `p[0]`."""
    while isinstance(subject, ast.Attribute | ast.Subscript | ast.NamedExpr):
        subject = subject.value
    return subject.id if isinstance(subject, ast.Name) else None

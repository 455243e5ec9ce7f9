"""Would a plain function mean the same if it were run on builders, as a macro is?"""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from contextlib import suppress
from types import FunctionType

from numex_dsl.python.callables import is_macro
from numex_dsl.python.definitions import is_library
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.find.source import find_source
from numex_dsl.python.read.scopes import body_of, names_in

# A builder answers these about itself, and not about the value that it stands for.
_ASKS_THE_OBJECT = {"isinstance", "type", "str", "repr", "format", "id", "hasattr", "callable"}
_BRANCHES = (ast.If, ast.IfExp, ast.BoolOp, ast.BitAnd, ast.BitOr)
_REPEATS_OR_DELAYS = (ast.While, ast.For, ast.comprehension, ast.Lambda)
_KEEPS_OR_DROPS = (ast.Assign, ast.AnnAssign, ast.AugAssign, ast.Expr)
_DIVIDES = (ast.FloorDiv, ast.Mod)


def may_skip_or_unroll(function: FunctionType, parameters: set[str]) -> bool:
    """Whether constants may steer it, or one of these parameters is not used."""
    source = find_source(function)
    if source is None:
        return True
    parts = [part for statement in body_of(source.node) for part in ast.walk(statement)]
    used = {part.id for part in parts if isinstance(part, ast.Name)}
    is_steered = any(isinstance(part, _BRANCHES + _REPEATS_OR_DELAYS) for part in parts)
    return is_steered or not used >= parameters


def may_fail_in_a_statement(function: FunctionType, parameters: set[str]) -> bool:
    """On builders such a statement only builds a tree, so its error is lost if that is not used."""
    source = find_source(function)
    if source is None:
        return False
    builders = _computed_from(source.node, parameters)
    statements = (part for part in ast.walk(source.node) if isinstance(part, _KEEPS_OR_DROPS))
    parts = (part for statement in statements for part in ast.walk(statement))
    return any(_mentions(_may_be_unfit(part), builders) for part in parts)


def _may_be_unfit(part: ast.AST) -> Sequence[ast.AST]:
    """The operands whose value decides whether this syntax raises an error."""
    match part:
        case ast.BinOp(_, op, right) | ast.AugAssign(_, op, right) if isinstance(op, _DIVIDES):
            return [right]
        case ast.Subscript(whole, index):
            return [whole, index]
    return []


def misreads_builders(function: FunctionType, parameters: set[str], has_lists: bool) -> bool:
    """Whether it, or a function that it hands them to, asks what a builder would answer wrongly."""
    reached = [(function, parameters)]
    for current, given in reached:
        source = find_source(current)
        if source is None:
            continue
        builders = _computed_from(source.node, given)
        for part in ast.walk(source.node):
            if _mentions(_asked_about(part, has_lists), builders):
                return True
            if isinstance(part, ast.Call) and _mentions(part.args, builders):
                callee = _plain_callee(current, part)
                if callee and all(callee is not other for other, _ in reached):
                    reached.append((callee, {*signature_of(callee).parameters}))
    return False


def _mentions(nodes: Sequence[ast.AST], names: set[str]) -> bool:
    return any(not names.isdisjoint(names_in(node)) for node in nodes)


def _asked_about(part: ast.AST, has_lists: bool) -> Sequence[ast.AST]:
    """What this syntax looks at in a way that a builder cannot answer for its value."""
    match part:
        case ast.Try():
            return [part]
        case ast.Call(ast.Name(name), arguments) if name in _ASKS_THE_OBJECT:
            return arguments[:1]
        case ast.FormattedValue(value) | ast.Attribute(value, "__class__") | ast.Match(value):
            return [value]
        case ast.BinOp(ast.Constant(str()), _, value):
            return [value]
        case ast.Call(ast.Attribute(ast.Constant(str())), arguments):
            return arguments
        case ast.Compare(value, [ast.Is() | ast.IsNot()], [ast.Constant()]):
            return [value]
        case ast.AugAssign(target) if has_lists:  # On a list, the caller would see the change.
            return [target]
    return []


def _plain_callee(function: FunctionType, call: ast.Call) -> FunctionType | None:
    name, callee = getattr(call.func, "id", ""), None
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    with suppress(ValueError):  # The variable has no value yet.
        callee = cells[name].cell_contents if name in cells else function.__globals__.get(name)
    if isinstance(callee, FunctionType) and not is_library(callee) and not is_macro(callee):
        return callee
    return None


def _computed_from(function: ast.AST, names: set[str]) -> set[str]:
    """The names, and those that may be computed from them."""
    reached, count = set(names), -1
    assignments = [*_assignments(function)]
    while count < len(reached):
        count = len(reached)
        for target, value in assignments:
            if _mentions([value], reached):
                reached.update(names_in(target))
    return reached


def _assignments(function: ast.AST) -> Iterator[tuple[ast.expr, ast.expr]]:
    for part in ast.walk(function):
        match part:
            case ast.Assign(targets, value):
                yield from ((target, value) for target in targets)
            case ast.AugAssign() | ast.AnnAssign() | ast.NamedExpr() if part.value:
                yield part.target, part.value
            case ast.For(target, value) | ast.comprehension(target, value):
                yield target, value

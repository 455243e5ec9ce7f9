"""Lambdas and defs inside a function."""

from __future__ import annotations

import ast
from collections import ChainMap
from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from typing import Any, TypeVar

from numex_dsl.builders import calls
from numex_dsl.builders.abstraction import Header, abstract
from numex_dsl.builders.annotations import Reader
from numex_dsl.builders.lifting import as_term
from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core.nodes import Letrec
from numex_dsl.python.decorator import LiftsItself, lam
from numex_dsl.python.syntax import facts
from numex_dsl.python.syntax.blocks import Path
from numex_dsl.python.syntax.expressions import Expressions
from numex_dsl.python.syntax.scope import FunctionScope, Surroundings, Variables
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type

_type_variable: Any = TypeVar  # Checkers insist that TypeVar is given a literal name.


def read_annotation(outside: Surroundings, annotation: ast.expr | None) -> Type:
    if annotation is None:
        return UNKNOWN
    with at(outside.span(annotation)):
        return Reader(outside.type_names).read(ast.unparse(annotation))


def _header(
    node: ast.FunctionDef | ast.Lambda, outside: Surroundings, default: Callable[[ast.expr], object]
) -> Header:
    arguments = node.args
    positional = len(arguments.posonlyargs) + len(arguments.args)
    padding = [None] * (positional - len(arguments.defaults))
    defaults = [*padding, *arguments.defaults, *arguments.kw_defaults]
    kinds = (
        [Parameter.POSITIONAL_ONLY] * len(arguments.posonlyargs)
        + [Parameter.POSITIONAL_OR_KEYWORD] * len(arguments.args)
        + [Parameter.KEYWORD_ONLY] * len(arguments.kwonlyargs)
    )
    written = facts.parameters(node)
    parameters = [
        Parameter(parameter.arg, kind, default=default(given) if given else Parameter.empty)
        for parameter, kind, given in zip(written, kinds, defaults, strict=True)
    ]
    if arguments.vararg or arguments.kwarg:
        parameters = [Parameter("arguments", Parameter.VAR_POSITIONAL)]  # Which Header refuses.
    declared = FnType(
        tuple(read_annotation(outside, parameter.annotation) for parameter in written),
        read_annotation(outside, getattr(node, "returns", None)),
    )
    return Header(getattr(node, "name", "lambda"), Signature(parameters), declared)


def _abstracted(
    node: ast.FunctionDef | ast.Lambda,
    header: Header,
    outside: Surroundings,
    variables: Variables,
    expected: Type,
) -> Term:
    from numex_dsl.python.syntax.statements import function_body  # Statements hold defs in turn.

    def body(arguments: dict[str, object], result: Type) -> Term:
        return function_body(node, header, outside, variables, arguments, result)

    return abstract(header, expected, body)


class Lambda(LiftsItself):
    """It waits until it is used, when the types of its parameters may be known."""

    def __init__(self, expressions: Expressions, node: ast.Lambda) -> None:
        self._scope, self._variables = expressions.scope, dict(expressions.variables)
        self._node = node
        self._header = _header(node, self._scope.outside, expressions.value)
        self.__signature__ = self._header.signature
        self._scope.note_captures(node, self._variables)

    def lifted(self, expected: Type) -> Term:
        with self._scope.at(self._node):
            outside = self._scope.outside
            return _abstracted(self._node, self._header, outside, self._variables, expected)

    def __call__(self, /, *positional: object, **keywords: object) -> Any:
        """A macro calls it, so it is expanded in place."""
        from numex_dsl.python.syntax.invocations import outward

        arguments = calls.bound_arguments("lambda", self.__signature__, positional, keywords)
        return outward(Expressions(self._scope, self._variables | arguments).value(self._node.body))


def define(scope: FunctionScope, path: Path, nodes: Sequence[ast.FunctionDef]) -> None:
    """Defs that stand together. Those that need a later one are bound together, by `letrec`."""
    start = reach = 0
    for position, node in enumerate(nodes):
        used = facts.free_names(node)
        reach = max([reach, position, *(i for i, other in enumerate(nodes) if other.name in used)])
        if reach == position:
            _define_group(scope, path, nodes[start : position + 1])
            start = position + 1


def _define_group(scope: FunctionScope, path: Path, nodes: Sequence[ast.FunctionDef]) -> None:
    expressions = Expressions(scope, path.variables)
    own_types = {
        p.name: _type_variable(p.name) for n in nodes for p in getattr(n, "type_params", ())
    }
    outside = scope.outside._replace(type_names=ChainMap(own_types, dict(scope.outside.type_names)))
    names = [Name(node.name, scope.name) for node in nodes]
    headers = []
    for node in nodes:
        with at(scope.first_line(node)):
            if len({name.text for name in names}) < len(names):
                raise unsupported("a function is defined twice here", "give each its own name")
            if any(expressions.value(decorator) is not lam for decorator in node.decorator_list):
                raise unsupported(
                    "a nested def takes no decorator but @numex.lam", "call the decorator on it"
                )
            if not node.decorator_list:
                scope.note_captures(node, path.variables)
            headers.append(
                _header(node, outside, lambda e: path.block.atom("default", expressions.term(e)))
            )
    for name, header in zip(names, headers, strict=True):
        path.variables[name.text] = header.reference(name)
    terms = []
    for node, name, header in zip(nodes, names, headers, strict=True):
        with at(scope.first_line(node)):
            terms.append(_abstracted(node, header, outside, dict(path.variables), UNKNOWN))
        path.variables[name.text] = header.reference(name, terms[-1].type)
    if len(nodes) > 1:
        bindings, span = tuple(zip(names, (term.node for term in terms), strict=True)), here()
        path.block.wrap_rest(lambda rest: Letrec(bindings, rest, span=span))
        return
    function = terms[0].node
    if nodes[0].name in facts.free_names(nodes[0]):
        function = function.rebuilt((names[0], *function.operands()[1:]))
    path.block.bind(names[0], as_term(function))

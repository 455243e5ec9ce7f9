"""The course's simple type checker, `infer-exp`.

A type is "int", "bool", "null", `(collection T)` or `(function T U)`, and types match exactly.
"""

from collections import defaultdict
from collections.abc import Generator, Sequence
from typing import TypeAlias

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.nodes import Collection, FunctionType
from numex_dsl.core.printer import describe
from numex_dsl.core.tree import Node, distinct_nodes, require_bounded

SimpleType: TypeAlias = str | Node
# A rule yields each subexpression whose type it needs, and is sent that type.
_Rule: TypeAlias = Generator[object, SimpleType, SimpleType]
_Scope: TypeAlias = dict[str, list[SimpleType]]  # Each name's types, innermost last.

_CONSTANTS: dict[type, str] = {nodes.Num: "int", nodes.Bool: "bool", nodes.Munit: "null"}
_OPERATORS: dict[type, tuple[str, str]] = {  # The type of both operands, and of the result.
    **dict.fromkeys([nodes.Plus, nodes.Minus, nodes.Mult, nodes.Div], ("int", "int")),
    **dict.fromkeys([nodes.AndAlso, nodes.OrElse], ("bool", "bool")),
    **dict.fromkeys([nodes.IsLs, nodes.IsGt], ("int", "bool")),
}


def infer_exp(root: Node, environment: Sequence[tuple[str, SimpleType]] = ()) -> SimpleType:
    """The type of a program. `environment` is newest first."""
    require_bounded(root)
    scope: _Scope = defaultdict(list)
    for name, bound in reversed(environment):
        if isinstance(name, str):
            scope[name].append(_written_type(root, bound))
    waiting = [(root, _rule(root, scope))]
    result: SimpleType | None = None
    while True:
        node, rule = waiting[-1]
        try:
            operand = next(rule) if result is None else rule.send(result)
        except StopIteration as done:
            waiting.pop()
            found: SimpleType = done.value
            if not waiting:
                return found
            result = found
            continue
        if not isinstance(operand, Node):
            message = f"not a NUMEX expression: {describe(operand)}"
            raise error("malformed", message, node.span, value=operand)
        waiting.append((operand, _rule(operand, scope)))
        result = None


def _rule(node: Node, scope: _Scope) -> _Rule:
    if defect := node.defect():
        raise error("malformed", f"{defect}: {describe(node)}", node.span, value=node)
    if type(node) in _CONSTANTS:
        return _CONSTANTS[type(node)]
    match node:
        case nodes.Var():
            if not scope[node.s]:
                raise error("unbound", f"{describe(node.s)} has no binding", node.span, value=node)
            return scope[node.s][-1]
        case nodes.With():
            return (yield from _with_bound(scope, node.s, (yield node.e1), node.e2))
        case nodes.TLam():
            parameter = _written_type(node, node.arg_type)
            body = yield from _with_bound(scope, node.formal, parameter, node.body)
            return FunctionType(parameter, body, span=None)
        case nodes.Binary() if type(node) in _OPERATORS:
            wanted, result = _OPERATORS[type(node)]
            for found in [(yield node.e1), (yield node.e2)]:
                _require(node, found, wanted)
            return result
        case nodes.Neg():
            if (found := (yield node.e)) not in ("int", "bool"):
                raise _mismatch(node, found, '"int" or "bool"')
            return found
        case nodes.Cnd():
            _require(node, (yield node.e1), "bool")
            then = yield node.e2
            _require(node, (yield node.e3), then, " in both branches")
            return then
        case nodes.IsEq():
            left = yield node.e1
            _require(node, (yield node.e2), left, " on both sides")
            return "bool"
        case nodes.Apply():
            if not isinstance(function := (yield node.e1), FunctionType):
                raise _mismatch(node, function, "a function")
            _require(node, (yield node.e2), function.input_type, " as its argument")
            return function.output_type
        case nodes.APair():
            collection = Collection((yield node.e1), span=None)
            if (rest := (yield node.e2)) != "null":
                _require(node, rest, collection, ' or "null" as its second half')
            return collection
        case nodes.First() | nodes.Second():
            if not isinstance(found := (yield node.e), Collection):
                raise _mismatch(node, found, "a collection")
            return found.type if isinstance(node, nodes.First) else found
        case nodes.IsMunit():
            if not isinstance(found := (yield node.e), Collection) and found != "null":
                raise _mismatch(node, found, 'a collection or "null"')
            return "bool"
    hint = "write tlam, with the type of its parameter" if isinstance(node, nodes.Lam) else None
    raise error("type", f"{node.form} has no simple type", node.span, hint=hint, value=node)


def _with_bound(scope: _Scope, name: str, bound: SimpleType, body: Node) -> _Rule:
    scope[name].append(bound)
    result = yield body
    scope[name].pop()
    return result


def _written_type(node: Node, written: object) -> SimpleType:
    leaves = [written]
    if isinstance(written, Collection | FunctionType):
        leaves = [part for inner in distinct_nodes(written) for part in inner.operands()]
    is_type = all(
        isinstance(leaf, Collection | FunctionType) or leaf in _CONSTANTS.values()
        for leaf in leaves
    )
    if is_type and isinstance(written, str | Node):
        return written
    hint = 'the types are "int", "bool", "null", (collection T) and (function T U)'
    raise error("type", f"{describe(written)} is not a type", node.span, hint=hint, value=written)


def _require(node: Node, found: SimpleType, wanted: SimpleType, where: str = "") -> None:
    if found != wanted:
        raise _mismatch(node, found, describe(wanted) + where)


def _mismatch(node: Node, found: SimpleType, wanted: str) -> NumexError:
    message = f"{node.form} needs {wanted}, but got {describe(found)}"
    return error("type", message, node.span, value=found)

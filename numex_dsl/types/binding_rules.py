"""The types of variables, bindings, functions and calls."""

from numex_dsl.core import nodes
from numex_dsl.core.printer import describe
from numex_dsl.core.tree import Node
from numex_dsl.types.annotations import TypeVars, from_annotation, from_simple_type
from numex_dsl.types.checker import Checker, Rule, Steps
from numex_dsl.types.graph import Kind, Term, atom
from numex_dsl.types.groups import recursive_groups, uses_in_letrecs
from numex_dsl.types.narrowing import is_join, known_inside
from numex_dsl.types.schemes import instantiate
from numex_dsl.types.scope import DEEPEST
from numex_dsl.types.vocabulary import FnType


def _var(checker: Checker, node: nodes.Var) -> Term:
    binding = checker.scope.look_up(node.s)
    if binding is None:
        checker.problems.unbound(node, checker.scope.names())
        return checker.make.unknown()
    return checker.narrowed(node, instantiate(binding.type, checker.make.level, checker.unifier))


def _generic(checker: Checker, name: str, expression: object) -> Steps:
    checker.being_bound = name, expression
    mark = checker.enter_binding()
    type_ = yield expression
    checker.leave_binding(mark, [type_])
    return type_


def _with(checker: Checker, node: nodes.With) -> Steps:
    reads_ahead = checker.joins_around < DEEPEST and is_join(node)
    with checker.scope.knowing(known_inside(node, checker.scope) if reads_ahead else ()):
        type_ = yield from _generic(checker, node.s, node.e1)
    checker.scope.bind(node.s, type_, node.e1)
    checker.joins_around += reads_ahead
    result = yield node.e2
    checker.joins_around -= reads_ahead
    checker.scope.unbind(node.s)
    return result


def _letrec(checker: Checker, node: nodes.Letrec) -> Steps:
    if id(node) not in checker.letrec_uses:
        checker.letrec_uses |= uses_in_letrecs(node)
    uses = checker.letrec_uses[id(node)]
    for group in recursive_groups(uses):
        members = [node.bindings[position] for position in group]
        if len(group) > 1 or group[0] in uses[group[0]]:
            yield from _recursive_group(checker, node, members)
        else:
            ((name, expression),) = members
            checker.scope.bind(name, (yield from _generic(checker, name, expression)))
    result = yield node.body
    for name in node.names:
        checker.scope.unbind(name)
    return result


def _recursive_group(
    checker: Checker, node: nodes.Letrec, members: list[tuple[str, Node]]
) -> Steps:
    """Binds each name. Inside the group a name has one type; after it, it is generic."""
    mark = checker.enter_binding()
    types = []
    for name, expression in members:
        if isinstance(expression, nodes.Function) and not expression.defect():
            types.append(_signature(checker, _curried(expression), dict(checker.type_vars)))
        else:
            types.append(checker.make.unknown())
        checker.scope.bind(name, types[-1])
    for (name, expression), used_as in zip(members, types, strict=True):
        if isinstance(expression, nodes.Function) and not expression.defect():
            given = yield from _function(checker, expression, (name, used_as))
            if checker.types is not None:
                checker.types[id(expression)] = given
        elif conflict := checker.flow(given := (yield expression), used_as):
            checker.problems.wrong_binding(name, checker.place, given, used_as, conflict)
    checker.leave_binding(mark, types)
    return types[0]


def _curried(function: nodes.Function) -> list[nodes.Function]:
    """The function, and those directly inside it that only take its further parameters."""
    chain = [function]
    annotation = getattr(function, "annotation", None)
    most = len(annotation.parameters) if isinstance(annotation, FnType) else function.size
    while len(chain) < most and not isinstance(function, nodes.FunChallenge):
        inner = chain[-1].body
        if type(inner) is not nodes.Lam or inner.annotation is not None or inner.defect():
            break
        chain.append(inner)
    return chain


def _signature(checker: Checker, chain: list[nodes.Function], type_vars: TypeVars) -> Term:
    """What is known of a function before its body is read."""
    make, outermost = checker.make, chain[0]
    if isinstance(outermost, nodes.Lam) and isinstance(outermost.annotation, FnType):
        return from_annotation(outermost.annotation, type_vars, make, outermost.span)
    type_ = make.unknown()
    for function in reversed(chain):
        parameter = None
        if isinstance(function, nodes.TLam):
            parameter = from_simple_type(function.arg_type, make, function.span)
            if parameter is None:
                checker.malformed(f"not a type: {describe(function.arg_type)}", function.span)
        shape = make.compound(Kind.FUNCTION, function.span, parameter or make.unknown(), type_)
        type_ = make.type(shape, make.variable())
    return type_


def _function(
    checker: Checker, node: nodes.Function, in_letrec: tuple[str, Term] | None = None
) -> Steps:
    chain = _curried(node)
    outer_scope, outer_type_vars = checker.scope, checker.type_vars
    checker.type_vars = dict(outer_type_vars)
    signature = _signature(checker, chain, checker.type_vars)
    own = [type_ for name, type_ in checker.type_vars.items() if name not in outer_type_vars]
    _set_rigid(own, True)
    mark = len(checker.make.flows)
    name = checker.being_bound[0] if checker.being_bound[1] is node else node.nameopt
    if in_letrec:
        name, used_as = in_letrec
        if conflict := checker.unifier.unify((signature.shape, used_as.shape)):
            checker.problems.wrong_binding(name, node.span, signature, used_as, conflict)
    if isinstance(node, nodes.FunChallenge):
        checker.scope = outer_scope.only(node.freevars)

    shapes, bound, result = [], [], signature
    for function in chain:
        shapes.append(result.shape)
        parameter, result = result.shape.parts
        if function.nameopt is not None:
            checker.scope.bind(function.nameopt, checker.make.type(shapes[-1]))
            bound.append(function.nameopt)
        checker.scope.bind(function.formal, parameter)
        bound.append(function.formal)
    body = yield chain[-1].body
    if conflict := checker.flow(body, result):
        checker.problems.wrong_result(name, chain[-1], body, result, conflict)

    for bound_name in bound:
        checker.scope.unbind(bound_name)
    if own:
        checker.propagate_flows(mark)
        _set_rigid(own, False)
    checker.scope, checker.type_vars = outer_scope, outer_type_vars
    # A function that never returns munit may be passed where one that does is allowed.
    for shape in reversed(shapes):
        loose = checker.make.loosened(result)
        copy = checker.make.compound(Kind.FUNCTION, shape.origin, shape.parts[0], loose)
        copy.written = shape.written
        result = checker.make.type(copy)
    return result


def _set_rigid(type_vars: list[Term], is_rigid: bool) -> None:
    """In its own function a TypeVar is no particular type. Each caller then chooses one."""
    for type_ in type_vars:
        for part in type_.shape, type_.flag:
            part.is_rigid = is_rigid and part.kind is Kind.VARIABLE


def _closure(checker: Checker, node: nodes.Closure) -> Steps:
    if not isinstance(node.f, nodes.Function):
        return checker.malformed(f"a closure holds a function, not {describe(node.f)}", node.span)
    outer_scope, outer_type_vars = checker.scope, checker.type_vars
    checker.scope, checker.type_vars = outer_scope.only(()), {}
    types: dict[str, Term] = {}
    for name, expression in node.env:
        if name not in types:  # A hidden binding never runs.
            types[name] = yield from _generic(checker, name, expression)
    for name, type_ in types.items():
        checker.scope.bind(name, type_)
    result = yield node.f
    checker.scope, checker.type_vars = outer_scope, outer_type_vars
    return result


def _apply(checker: Checker, node: nodes.Apply) -> Steps:
    make = checker.make
    function = yield node.e1
    shape = function.shape
    if shape.kind is not Kind.FUNCTION:
        shape = make.compound(Kind.FUNCTION, node.span, make.unknown(), make.unknown())
    if function.flag.kind is not Kind.NEVER or shape is not function.shape:
        checker.expect(node, node.e1, function, make.type(shape, atom(Kind.NEVER, node.span)))
    parameter, result = shape.parts
    argument = yield node.e2
    if conflict := checker.flow(argument, parameter):
        checker.problems.wrong_argument(node, argument, parameter, conflict)
    return result


BINDING_RULES: dict[type[Node], Rule] = {
    nodes.Var: _var,
    nodes.With: _with,
    nodes.Letrec: _letrec,
    nodes.Lam: _function,
    nodes.TLam: _function,
    nodes.FunChallenge: _function,
    nodes.Closure: _closure,
    nodes.Apply: _apply,
}

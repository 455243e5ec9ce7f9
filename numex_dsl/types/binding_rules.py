"""The types of variables, bindings, functions and calls."""

from numex_dsl.core import nodes
from numex_dsl.core.printer import describe
from numex_dsl.core.tree import Node
from numex_dsl.types.annotations import TypeVars, from_annotation, from_simple_type
from numex_dsl.types.groups import recursive_groups, uses_in_letrecs
from numex_dsl.types.joins import is_join, known_inside
from numex_dsl.types.judge import Judge, Rule, Steps
from numex_dsl.types.schemes import instantiate
from numex_dsl.types.scope import DEEPEST
from numex_dsl.types.terms import Kind, Term, atom
from numex_dsl.types.vocabulary import FnType


def _var(judge: Judge, node: nodes.Var) -> Term:
    binding = judge.scope.look_up(node.s)
    if binding is None:
        judge.problems.unbound(node, judge.scope.names())
        return judge.make.unknown()
    return judge.narrowed(node, instantiate(binding.type, judge.make.level, judge.unifier))


def _generic(judge: Judge, name: str, expression: object) -> Steps:
    judge.being_bound = name, expression
    mark = judge.enter_binding()
    type_ = yield expression
    judge.leave_binding(mark, [type_])
    return type_


def _with(judge: Judge, node: nodes.With) -> Steps:
    reads_ahead = judge.joins_around < DEEPEST and is_join(node)
    with judge.scope.knowing(known_inside(node, judge.scope) if reads_ahead else ()):
        type_ = yield from _generic(judge, node.s, node.e1)
    judge.scope.bind(node.s, type_, node.e1)
    judge.joins_around += reads_ahead
    result = yield node.e2
    judge.joins_around -= reads_ahead
    judge.scope.unbind(node.s)
    return result


def _letrec(judge: Judge, node: nodes.Letrec) -> Steps:
    if id(node) not in judge.letrec_uses:
        judge.letrec_uses |= uses_in_letrecs(node)
    uses = judge.letrec_uses[id(node)]
    for group in recursive_groups(uses):
        members = [node.bindings[position] for position in group]
        if len(group) > 1 or group[0] in uses[group[0]]:
            yield from _recursive_group(judge, node, members)
        else:
            ((name, expression),) = members
            judge.scope.bind(name, (yield from _generic(judge, name, expression)))
    result = yield node.body
    for name in node.names:
        judge.scope.unbind(name)
    return result


def _recursive_group(judge: Judge, node: nodes.Letrec, members: list[tuple[str, Node]]) -> Steps:
    """Binds each name. Inside the group a name has one type; after it, it is generic."""
    mark = judge.enter_binding()
    types = []
    for name, expression in members:
        if isinstance(expression, nodes.Function) and not expression.defect():
            types.append(_signature(judge, _curried(expression), dict(judge.type_vars)))
        else:
            types.append(judge.make.unknown())
        judge.scope.bind(name, types[-1])
    for (name, expression), used_as in zip(members, types, strict=True):
        if isinstance(expression, nodes.Function) and not expression.defect():
            given = yield from _function(judge, expression, (name, used_as))
            if judge.types is not None:
                judge.types[id(expression)] = given
        elif conflict := judge.flow(given := (yield expression), used_as):
            judge.problems.wrong_binding(name, judge.place, given, used_as, conflict)
    judge.leave_binding(mark, types)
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


def _signature(judge: Judge, chain: list[nodes.Function], type_vars: TypeVars) -> Term:
    """What is known of a function before its body is read."""
    make, outermost = judge.make, chain[0]
    if isinstance(outermost, nodes.Lam) and isinstance(outermost.annotation, FnType):
        return from_annotation(outermost.annotation, type_vars, make, outermost.span)
    type_ = make.unknown()
    for function in reversed(chain):
        parameter = None
        if isinstance(function, nodes.TLam):
            parameter = from_simple_type(function.arg_type, make, function.span)
            if parameter is None:
                judge.malformed(f"not a type: {describe(function.arg_type)}", function.span)
        shape = make.compound(Kind.FUNCTION, function.span, parameter or make.unknown(), type_)
        type_ = make.type(shape, make.variable())
    return type_


def _function(
    judge: Judge, node: nodes.Function, in_letrec: tuple[str, Term] | None = None
) -> Steps:
    chain = _curried(node)
    outer_scope, outer_type_vars = judge.scope, judge.type_vars
    judge.type_vars = dict(outer_type_vars)
    signature = _signature(judge, chain, judge.type_vars)
    own = [type_ for name, type_ in judge.type_vars.items() if name not in outer_type_vars]
    _set_rigid(own, True)
    mark = len(judge.make.flows)
    name = judge.being_bound[0] if judge.being_bound[1] is node else node.nameopt
    if in_letrec:
        name, used_as = in_letrec
        if conflict := judge.unifier.unify((signature.shape, used_as.shape)):
            judge.problems.wrong_binding(name, node.span, signature, used_as, conflict)
    if isinstance(node, nodes.FunChallenge):
        judge.scope = outer_scope.only(node.freevars)

    shapes, bound, result = [], [], signature
    for function in chain:
        shapes.append(result.shape)
        parameter, result = result.shape.parts
        if function.nameopt is not None:
            judge.scope.bind(function.nameopt, judge.make.type(shapes[-1]))
            bound.append(function.nameopt)
        judge.scope.bind(function.formal, parameter)
        bound.append(function.formal)
    body = yield chain[-1].body
    if conflict := judge.flow(body, result):
        judge.problems.wrong_result(name, chain[-1], body, result, conflict)

    for bound_name in bound:
        judge.scope.unbind(bound_name)
    if own:
        judge.propagate_flows(mark)
        _set_rigid(own, False)
    judge.scope, judge.type_vars = outer_scope, outer_type_vars
    # A function that never returns munit may be passed where one that does is allowed.
    for shape in reversed(shapes):
        loose = judge.make.loosened(result)
        copy = judge.make.compound(Kind.FUNCTION, shape.origin, shape.parts[0], loose)
        copy.written = shape.written
        result = judge.make.type(copy)
    return result


def _set_rigid(type_vars: list[Term], is_rigid: bool) -> None:
    """In its own function a TypeVar is no particular type. Each caller then chooses one."""
    for type_ in type_vars:
        for part in type_.shape, type_.flag:
            part.is_rigid = is_rigid and part.kind is Kind.VARIABLE


def _closure(judge: Judge, node: nodes.Closure) -> Steps:
    if not isinstance(node.f, nodes.Function):
        return judge.malformed(f"a closure holds a function, not {describe(node.f)}", node.span)
    outer_scope, outer_type_vars = judge.scope, judge.type_vars
    judge.scope, judge.type_vars = outer_scope.only(()), {}
    types: dict[str, Term] = {}
    for name, expression in node.env:
        if name not in types:  # A hidden binding never runs.
            types[name] = yield from _generic(judge, name, expression)
    for name, type_ in types.items():
        judge.scope.bind(name, type_)
    result = yield node.f
    judge.scope, judge.type_vars = outer_scope, outer_type_vars
    return result


def _apply(judge: Judge, node: nodes.Apply) -> Steps:
    make = judge.make
    function = yield node.e1
    shape = function.shape
    if shape.kind is not Kind.FUNCTION:
        shape = make.compound(Kind.FUNCTION, node.span, make.unknown(), make.unknown())
    if function.flag.kind is not Kind.NEVER or shape is not function.shape:
        judge.expect(node, node.e1, function, make.type(shape, atom(Kind.NEVER, node.span)))
    parameter, result = shape.parts
    argument = yield node.e2
    if conflict := judge.flow(argument, parameter):
        judge.problems.wrong_argument(node, argument, parameter, conflict)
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

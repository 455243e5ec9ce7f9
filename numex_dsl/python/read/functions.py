"""Functions: the one that is being read, and the defs and lambdas inside it."""

from __future__ import annotations

import ast
import functools
from inspect import Parameter, Signature
from typing import Any, TypeVar

from numex_dsl.builders import provided
from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.python import ir
from numex_dsl.python.read import scopes
from numex_dsl.python.read.expressions import after
from numex_dsl.python.read.liveness import analyse, uses
from numex_dsl.python.read.ranges import warn_where_a_range_is_no_list
from numex_dsl.python.read.scopes import FunctionNode, Scope, Surroundings
from numex_dsl.python.read.statements import Statements
from numex_dsl.types.vocabulary import UNKNOWN, FnType

_type_variable: Any = TypeVar  # Checkers insist that TypeVar is given a literal name.


def read(node: FunctionNode, function: ir.Function, outside: Surroundings) -> ir.Function:
    """Fills in the function's parameters and body."""
    with at(function.span):
        if function.is_cached and function.name in scopes.names_in(node):
            _read_cached(node, function, outside)
        else:
            Functions(outside, Scope(function, None)).fill(node)
    analyse(function)
    return function


def calling(callee: ir.Expr, count: int) -> ir.Function:
    """`lambda x1, x2: callee(x1, x2)`, for a callee that has not been inferred."""
    names = ["x"] if count == 1 else [f"x{i + 1}" for i in range(count)]
    signature = Signature([Parameter(name, Parameter.POSITIONAL_ONLY) for name in names])
    declared = FnType((UNKNOWN,) * count, UNKNOWN)
    function = ir.Function("lambda", signature, declared, here(), "helper", is_nested=True)
    function.parameters = [ir.Variable(name, function) for name in names]
    function.body = ir.Return(ir.Call(callee, [*map(ir.Get, function.parameters)]))
    function.captures = [*dict.fromkeys(v for node in ir.walk(callee) for v in uses(node))]
    return function


def _read_cached(node: FunctionNode, function: ir.Function, outside: Surroundings) -> None:
    """Each call from outside starts a table of results, which the recursive calls share."""
    inner, compute = _like(function), _like(function)
    reader = Functions(outside, Scope(function, None, {function.name: inner}))
    Functions(outside, Scope(compute, reader.scope)).fill(node)
    start = reader.remembering(inner, compute)
    function.body = ir.Seq([start, ir.Return(_forwarding(function, inner))])


def _like(function: ir.Function) -> ir.Function:
    details = function.signature, function.declared, function.span, function.role
    return ir.Function(function.name, *details, is_nested=True, origin=object())


def _forwarding(function: ir.Function, callee: ir.Function) -> ir.Expr:
    """Gives `function` its parameters, and makes a call that passes them on."""
    arguments: list[ir.Expr] = []
    keywords: dict[str, ir.Expr] = {}
    for name, parameter in function.signature.parameters.items():
        function.parameters.append(variable := ir.Variable(name, function))
        if parameter.kind is Parameter.KEYWORD_ONLY:
            keywords[name] = ir.Get(variable)
        else:
            is_starred = parameter.kind is Parameter.VAR_POSITIONAL
            arguments.append(ir.Spread(ir.Get(variable)) if is_starred else ir.Get(variable))
    return ir.Call(ir.Lambda(callee), arguments, keywords)


class Functions(Statements):
    def fill(self, node: FunctionNode) -> None:
        scope, function = self.scope, self.scope.function
        function.is_written = self.outside.file is not None and not hasattr(node, "is_ours")
        scope.assignments = scopes.assignments_in(node)
        own = [*scopes.own_nodes(node)]
        for part in own:
            if isinstance(part, ast.Global | ast.Nonlocal):
                for name in part.names:
                    del scope.assignments[name]
                scope.global_names.update(part.names if isinstance(part, ast.Global) else ())
        scope.meanings |= {name: ir.Variable(name, function) for name in scope.assignments}
        if node.args.kwarg:  # No call can put anything in it, since it is not in the signature.
            scope.meanings[node.args.kwarg.arg] = ir.Static({})
        function.parameters = [self.variable(each.arg) for each in scopes.parameters_of(node)]
        for part in own:
            defined = _name_of_function(part)
            if defined and scope.assignments[defined] == 1 and _always_runs(part, defined, node):
                scope.meanings[defined] = self._unread(defined)
        body = scopes.body_of(node)
        self.last_statement = body[-1]
        with at(self.first_line(body[-1])):
            end = ir.Return(ir.Const(None), is_implied=True)
        function.body = ir.Seq([self.block(body), end])
        warn_where_a_range_is_no_list(function)

    def _unread(self, name: str) -> ir.Function:
        """Other functions may mention a function before its def has been read."""
        role = self.scope.function.role
        function = ir.Function(name, Signature(), FnType((), self.annotation(None)), None, role)
        function.is_nested = True
        function.body = ir.Refused(unsupported(f"{name} is never defined", "move its def up"))
        return function

    def _define(
        self, node: FunctionNode, function: ir.Function, steps: list[ir.Expr], is_frozen: bool
    ) -> None:
        """`steps` gets what must run where the function is defined."""
        own_types = {p.name: _type_variable(p.name) for p in getattr(node, "type_params", ())}
        outside = self.outside
        if own_types:
            outside = outside._replace(type_names={**outside.type_names, **own_types})
        around = Scope(self.scope.function, self.scope)
        for name in dict.fromkeys(scopes.free_names(node) if is_frozen else ()):
            variable = self.scope.find(name)
            if isinstance(variable, ir.Variable):
                around.meanings[name] = self._frozen(name, ir.Get(variable), steps)
        reader = Functions(outside, Scope(function, around))
        written = [parameter.annotation for parameter in scopes.parameters_of(node)]
        result = reader.annotation(getattr(node, "returns", None))
        function.declared = FnType(tuple(map(reader.annotation, written)), result)
        function.origin = node
        function.signature, function.span = self._signature(node.args, steps), here()
        reader.fill(node)

    def _frozen(self, name: str, value: ir.Expr, steps: list[ir.Expr]) -> ir.Variable:
        variable = ir.Variable(name, self.scope.function, is_temporary=True, is_frozen=True)
        steps.append(ir.Set(variable, value))
        return variable

    def _signature(self, given: ast.arguments, steps: list[ir.Expr]) -> Signature:
        positional = [*given.posonlyargs, *given.args]
        defaults = dict(zip(reversed(positional), reversed(given.defaults), strict=False))
        defaults |= {a: x for a, x in zip(given.kwonlyargs, given.kw_defaults, strict=True) if x}
        kinds: dict[ast.arg, Any] = {
            **dict.fromkeys(given.posonlyargs, Parameter.POSITIONAL_ONLY),
            **dict.fromkeys(given.args, Parameter.POSITIONAL_OR_KEYWORD),
            **dict.fromkeys([given.vararg] if given.vararg else [], Parameter.VAR_POSITIONAL),
            **dict.fromkeys(given.kwonlyargs, Parameter.KEYWORD_ONLY),
        }
        parameters = []
        for each, kind in kinds.items():
            default: object = self.value(defaults[each]) if each in defaults else Parameter.empty
            if isinstance(default, ir.Expr) and not isinstance(default, ir.Const | ir.Static):
                default = ir.Get(self._frozen(each.arg, default, steps))
            parameters.append(Parameter(each.arg, kind, default=default))
        return Signature(parameters)

    def _Lambda(self, node: ast.Lambda, is_frozen: bool = False) -> ir.Expr:
        steps: list[ir.Expr] = []
        self._define(node, function := self._unread("lambda"), steps, is_frozen)
        return after(steps, ir.Lambda(function))

    def _Call(self, node: ast.Call) -> ir.Expr:
        match node.args:
            case [ast.Lambda() as function] if self.callee(node) is provided.get("lam"):
                with self.at(function):
                    return self._Lambda(function, is_frozen=True)
            case [_, *_] if self.callee(node) is functools.partial and self._uses_variables(node):
                return self.value(_partial_as_lambda(node))
        return super()._Call(node)

    def _uses_variables(self, node: ast.expr) -> bool:
        meanings = map(self.scope.find, scopes.free_names(node))
        return any(isinstance(each, ir.Variable | ir.Function) for each in meanings)

    def _Attribute(self, node: ast.Attribute) -> ir.Expr:
        if node.attr == "__getitem__" and isinstance(node.value, ast.Name):  # Often a sort's key.
            index = f"{node.value.id}_index"
            return self.value(_parsed(f"lambda {index}: {node.value.id}[{index}]", node))
        return super()._Attribute(node)

    def _Assign(self, node: ast.Assign) -> ir.Expr:
        function = self.scope.meanings.get(_name_of_function(node) or "")
        if not (isinstance(function, ir.Function) and isinstance(node.value, ast.Lambda)):
            return super()._Assign(node)
        steps: list[ir.Expr] = []
        with self.at(node.value):
            self._define(node.value, function, steps, is_frozen=False)
        return ir.Seq(steps)

    def _FunctionDef(self, node: ast.FunctionDef) -> ir.Expr:
        decorators = [self._decorator(each) for each in node.decorator_list]
        known = self.scope.meanings.get(node.name)
        function = known if isinstance(known, ir.Function) else self._unread(node.name)
        steps: list[ir.Expr] = []
        if "cache" in decorators:
            self._define(node, compute := self._unread(node.name), steps, "lam" in decorators)
            function.signature, function.span = compute.signature, compute.span
            function.declared, function.origin = compute.declared, object()
            steps.append(self.remembering(function, compute))
        else:
            self._define(node, function, steps, "lam" in decorators)
        if function is not known:
            steps.append(ir.Set(self.variable(node.name), ir.Lambda(function)))
        return ir.Seq(steps)

    def _decorator(self, node: ast.expr) -> str:
        found = self.value(node.func if isinstance(node, ast.Call) else node)
        decorator = found.value if isinstance(found, ir.Static) else None
        if decorator is functools.cache or decorator is functools.lru_cache:
            return "cache"
        if decorator is provided.get("lam") and not isinstance(node, ast.Call):
            return "lam"
        raise unsupported(
            "a nested def takes no decorator but @numex.lam and @functools.cache",
            "call the decorator on it",
        )

    def remembering(self, function: ir.Function, compute: ir.Function) -> ir.Expr:
        """Makes `function` ask `compute` once for each input. Gives the step that starts this."""
        table = self.temporary("cache")
        key, result = (ir.Variable(name, function, is_temporary=True) for name in ("key", "result"))
        call = _forwarding(function, compute)
        inputs: list[ir.Expr] = [ir.Get(parameter) for parameter in function.parameters]
        stored = ir.Return(ir.Op("indexing", [ir.Get(table), ir.Get(key)]))
        function.body = ir.Seq(
            [
                ir.Set(key, inputs[0] if len(inputs) == 1 else ir.Display(tuple, inputs)),
                ir.If(ir.Op("in", [ir.Get(key), ir.Get(table)]), stored, ir.Seq([])),
                ir.Set(result, call),
                ir.Op("assigning", [ir.Get(result), ir.Get(table), ir.Get(key)]),
                ir.Return(ir.Get(result)),
            ]
        )
        return ir.Set(table, ir.Op(dict, []))


def _name_of_function(node: ast.AST) -> str | None:
    match node:
        case ast.FunctionDef(name) | ast.Assign([ast.Name(name)], ast.Lambda()):
            return name
    return None


def _always_runs(definition: ast.AST, name: str, function: FunctionNode) -> bool:
    """Whether the name is used only in the block that defines it, so no path can go around."""
    if definition in scopes.body_of(function):
        return True
    blocks = (value for part in ast.walk(function) for _, value in ast.iter_fields(part))
    block = next(each for each in blocks if isinstance(each, list) and definition in each)
    inside = sum([*scopes.names_in(statement)].count(name) for statement in block)
    return inside == [*scopes.names_in(function)].count(name)


def _parsed(text: str, place: ast.expr) -> Any:
    """Python that the user did not write, but whose errors are shown at that place."""
    node = ast.parse(text, mode="eval").body
    for part in ast.walk(node):
        ast.copy_location(part, place)
    vars(node)["is_ours"] = True
    return node


def _partial_as_lambda(call: ast.Call) -> ast.expr:
    """`partial(f, a, k=b)` is `lambda *rest, _0=a, _1=b: f(_0, *rest, k=_1)`."""
    function, *positional = call.args
    values = [*positional, *(keyword.value for keyword in call.keywords)]
    names = [f"_{i}" for i in range(len(values))]
    named = zip(call.keywords, names[len(positional) :], strict=True)
    given = [*names[: len(positional)], "*_rest", *(f"{k.arg}={name}" for k, name in named)]
    made: ast.Lambda = _parsed(
        f"lambda {', '.join(['*_rest', *names])}: f({', '.join(given)})", call
    )
    assert isinstance(made.body, ast.Call)
    made.args.kw_defaults, made.body.func = [*values], function
    return made

"""A function is inferred once for each combination of argument types. Each is an instance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence, Set
from inspect import Parameter

from numex_dsl.builders import modes
from numex_dsl.builders.calls import bound_arguments
from numex_dsl.builders.places import at, here, mismatch
from numex_dsl.core.errors import error
from numex_dsl.engine.process import with_room_for_calls
from numex_dsl.python import ir
from numex_dsl.python.infer.graphs import Graph, TypeVars, head, skeleton
from numex_dsl.python.infer.solver import Binding, Frame, Variables
from numex_dsl.python.infer.type_tests import TypeTests
from numex_dsl.python.read.borrowing import borrowing
from numex_dsl.python.read.functions import calling
from numex_dsl.types.vocabulary import SOME_TUPLE, DictType, ListType, OptionalType, SetType, Type

MOST_NESTED_VERSIONS = 24
_CALLS_PER_ROOM = 40
_FRAMES_PER_CALL = 100


class Instances(TypeTests):
    def __init__(self, lessons: set[Hashable]) -> None:
        super().__init__(lessons)
        self.instances: dict[Hashable, list[ir.Instance]] = defaultdict(list)
        self.refused: Set[Hashable] = frozenset()  # See read/borrowing.py.
        self.in_progress: list[ir.Instance] = []
        # Each call of an instance: the caller, the callee, and whether it is in a loop.
        self.calls: list[tuple[ir.Instance, ir.Instance, bool]] = []

    def instance(
        self,
        function: ir.Function,
        given: Variables,
        division: modes.Division,
        type_vars: TypeVars | None = None,
    ) -> ir.Instance:
        """`given` has the parameters and the captures."""
        self.progress()
        fixed = {v: _fixed_part(function, v, found) for v, found in given.items()}
        graphs = {variable: found.type for variable, found in given.items() if found.type}
        # From outside, None may come where the annotation allows it. Here we see what is passed.
        is_from_outside = not self.in_progress and _has_optional_container(function)
        versions = self.instances[function, division, is_from_outside, *fixed.items()]
        for version in reversed(versions):
            if self._can_serve(version, graphs):
                for variable, graph in graphs.items():
                    self.flow(graph, version.inputs[variable])
                return version
        if sum(other.function is function for other in self.in_progress) >= MOST_NESTED_VERSIONS:
            message = f"{function.name} calls itself with new types or objects without end"
            raise error("limit", message, here(), hint="give each parameter one type")
        inputs = {variable: self.merged([graph], "") for variable, graph in graphs.items()}
        versions.append(instance := ir.Instance(function, division, inputs, self.fresh()))
        variables = {
            v: Binding(inputs.get(v), found.constant if fixed[v][0] else None, dict(fixed[v][1]))
            for v, found in given.items()
        }
        self.infer_body(instance, variables, type_vars or {})
        return instance

    def _can_serve(self, version: ir.Instance, graphs: dict[ir.Variable, Graph]) -> bool:
        pairs = [(graph, version.inputs[variable]) for variable, graph in graphs.items()]
        if version not in self.in_progress:
            return all(skeleton(a) is not None and skeleton(a) == skeleton(b) for a, b in pairs)
        together = (
            self.named("inputs", *(self.typed(x.shape) for x in side))
            for side in zip(*pairs, strict=True)
        )
        return not pairs or not self.unify(*together)

    def infer_body(self, instance: ir.Instance, variables: Variables, type_vars: TypeVars) -> None:
        function, outer = instance.function, getattr(self, "frame", None)
        inherited = outer.type_vars if outer and function.is_nested else {}
        self.frame = Frame(
            instance, variables, {n: x for n, x in inherited.items() if head(x) is None} | type_vars
        )
        self.in_progress.append(instance)
        try:
            self._apply_annotations(instance)
            with at(function.span):
                body = borrowing(function, self.refused)
                # No `partial` or `*` on this path: Python 3.12 allows few nested calls through C.
                instance.body = self._with_room(lambda: self.infer(body))
        finally:
            self.in_progress.pop()
            self.frame = outer or self.frame

    def _with_room(self, work: Callable[[], ir.Expr]) -> ir.Expr:
        """A chain of calls may be longer than Python's recursion limit allows."""
        depth = len(self.in_progress)
        if depth % _CALLS_PER_ROOM:
            return work()
        return with_room_for_calls(_FRAMES_PER_CALL * (depth + _CALLS_PER_ROOM), work)

    def _apply_annotations(self, instance: ir.Instance) -> None:
        function = instance.function
        declared = dict(zip(function.parameters, function.declared.parameters, strict=True))
        for position, (variable, kind) in enumerate(declared.items(), 1):
            graph = instance.inputs.get(variable)
            is_packed = (
                function.signature.parameters[variable.name].kind is Parameter.VAR_POSITIONAL
            )
            if graph is None or is_packed or kind is SOME_TUPLE and head(graph):
                continue
            wanted = self.imported(kind, self.frame.type_vars, variable)
            self.variables[variable] = self.variables[variable]._replace(declared=kind)
            if function.role == "helper":
                self.unifier.unify((graph.shape, wanted.shape))
            elif not (head(graph) == head(wanted) == "dict"):
                self.expect(
                    graph, wanted, f"argument {position} of {function.name}", passes_none=False
                )
            is_seen = len(self.in_progress) > 1 and _is_optional_container(kind)
            if function.role != "helper" and not self.variables[variable].constant and not is_seen:
                self.flow(wanted, graph)
        if function.role != "helper" and function.declared.result is not SOME_TUPLE:
            with at(function.span):
                self.flow(
                    self.imported(function.declared.result, self.frame.type_vars), instance.result
                )

    def captured(self, function: ir.Function) -> Variables:
        return {v: self.variables[v] for v in function.captures if v in self.variables}

    def invoke(
        self,
        function: ir.Function,
        arguments: Sequence[ir.Expr],
        keywords: dict[str, ir.Expr],
        division: modes.Division | None = None,
        known_class: type | None = None,
    ) -> ir.Expr:
        """The arguments are typed, or else `Static`. `known_class` is that of the first."""
        steps: list[ir.Expr] = []
        if len(keywords) > 1:  # They run in the order in which they are written.
            arguments = [self.kept(argument, steps) for argument in arguments]
            keywords = {name: self.kept(value, steps, name) for name, value in keywords.items()}
        bound = bound_arguments(function.name, function.signature, arguments, keywords)
        given: Variables = {}
        values = []
        for parameter, argument in zip(function.parameters, bound.values(), strict=True):
            value = self._argument(argument)
            if (
                isinstance(value, ir.Static)
                and self.is_python_object(value)
                and not self.is_function(value)
            ):
                given[parameter] = Binding(None, value)
                continue
            values.append(value := self.lifted(value))
            known = {(): (known_class,)} if known_class and not given else {}
            given[parameter] = Binding(value.type, self.constant_of(value), known)  # type: ignore[arg-type]
        given |= self.captured(function) if function.captures else {}
        instance = self.instance(function, given, division or self.frame.instance.division)
        self.calls.append((self.frame.instance, instance, self.frame.loops > 0))
        for variable in function.assigns & instance.inputs.keys():
            self.variables[variable] = Binding(instance.inputs[variable])
        return self.sequence(*steps, ir.Invoke(instance, values, type=instance.result))

    def is_function(self, node: ir.Static) -> bool:
        return (
            callable(node.value)
            and not isinstance(node.value, type)
            and hasattr(node.value, "__name__")
        )

    def _argument(self, argument: object) -> ir.Expr:
        if isinstance(argument, tuple):  # For `*rest`.
            return self.make_tuple([self.lifted(each) for each in argument])
        assert isinstance(argument, ir.Expr)
        is_default = argument.type is None and not isinstance(argument, ir.Static)
        return self.infer(argument) if is_default else argument

    def _Lambda(self, node: ir.Lambda) -> ir.Expr:
        return self.closure(node, len(node.function.parameters))

    def closure(self, callee: ir.Expr, usual_count: int | None) -> ir.Expr:
        """Anything that can be called, as a value. It waits until its use shows its arguments."""
        graph, around = self.fresh(), dict(self.frame.variables or {})

        def attempt(guess: bool) -> ir.Expr | None:
            if head(graph) is None and guess:
                if usual_count is None:
                    message = "the number of arguments of this function is not known"
                    raise mismatch(message, "wrap it in a lambda")
                inputs = [self.fresh() for _ in range(usual_count)]
                self.unify(graph, self.function_of(inputs, self.fresh()))
            if head(graph) not in ("fn", None):
                raise mismatch(f"this is a function, but it is used as {self.shown(graph)}")
            inputs = graph.shape.parts[:-1]
            if head(graph) is None or not guess and any(head(each) is None for each in inputs):
                return None
            return self.closure_for(callee, [*map(Binding, inputs)], around)

        return self.later(attempt, urgency=0, graph=graph)

    def closure_for(self, callee: ir.Expr, inputs: list[Binding], around: Variables) -> ir.Closure:
        """The callee has not been inferred. `around` is the variables where it was written."""
        function = callee.function if isinstance(callee, ir.Lambda) else None
        parameters = [*function.signature.parameters.values()] if function else []
        is_packed = any(each.kind is Parameter.VAR_POSITIONAL for each in parameters)
        required = sum(each.default is each.empty for each in parameters)
        if function and not is_packed and not required <= len(inputs) <= len(parameters):
            count = f"{len(parameters)} argument{'s' * (len(parameters) != 1)}"
            raise mismatch(f"{function.name} takes {count}, but here it gets {len(inputs)}")
        if function is None or is_packed or len(inputs) < len(parameters):
            function = calling(callee, len(inputs))
        given = dict(zip(function.parameters, inputs, strict=True))
        given |= {
            variable: around[variable] for variable in function.captures if variable in around
        }
        instance = self.instance(function, given, self.frame.instance.division)
        self.calls.append((self.frame.instance, instance, True))
        own = [instance.inputs[parameter] for parameter in instance.parameters]
        return ir.Closure(instance, type=self.function_of(own, instance.result))


def _is_optional_container(kind: Type) -> bool:
    return isinstance(kind, OptionalType) and isinstance(
        kind.present, ListType | SetType | DictType
    )


def _has_optional_container(function: ir.Function) -> bool:
    return any(map(_is_optional_container, function.declared.parameters))


def _fixed_part(
    function: ir.Function, variable: ir.Variable, found: Binding
) -> tuple[Hashable, tuple[tuple[tuple[str, ...], tuple[type, ...]], ...]]:
    """What an instance takes for granted about an input, besides its type."""
    constant = found.constant
    classes = (((), found.known[()]),) if found.known.get(()) and variable.owner is function else ()
    if isinstance(constant, ir.Static):
        value = constant.value
        return ("object", value if isinstance(value, str | float) else id(value)), ()
    if constant is None or variable in function.assigns:
        return None, classes
    if function.is_written_in_place:  # A macro in its body may need the constant.
        return ("constant", repr(constant.value)), ()
    if variable.owner is not function:
        return None, ()
    default = function.signature.parameters[variable.name].default
    is_left_out = constant.value is None and isinstance(default, ir.Const) and default.value is None
    return "None" if is_left_out else None, ()

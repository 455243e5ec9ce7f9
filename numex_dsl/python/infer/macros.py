"""Runs Python code while the tree is built: macros, and calls whose arguments are all constants.

A macro gets a builder for each argument. The builder is a hole, which `lower` fills with the tree
of the argument, so the argument runs only where the macro has put it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from inspect import Parameter, Signature
from itertools import count
from types import GeneratorType
from typing import Any

from numex_dsl.builders import calls, modes
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.lifting import is_liftable, lift
from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.builders.terms import HasTerm, Name, Term, variable
from numex_dsl.core.errors import error
from numex_dsl.core.tree import Node
from numex_dsl.python import ir
from numex_dsl.python.definitions import is_library
from numex_dsl.python.infer.graphs import Restart, skeleton
from numex_dsl.python.infer.instances import Instances
from numex_dsl.python.infer.skipping import warn_of_unused
from numex_dsl.python.infer.solver import Binding, Variables
from numex_dsl.python.plain.effects import effects_of
from numex_dsl.python.read.expressions import FUNCTIONS
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type

Keywords = dict[str, ir.Expr]
MOST_UNROLLED = 3_000  # Builders that a function may make before it is translated instead.


class Expansion:
    """One run of Python code, with the holes that it has been given."""

    def __init__(self, solver: Macros, around: Variables, gets_constants: bool) -> None:
        self.solver, self.around, self.gets_constants = solver, around, gets_constants
        self.holes: dict[Name, ir.Expr] = {}

    def hole(self, node: ir.Expr) -> Term:
        text = node.variable.name if isinstance(node, ir.Get) else "argument"
        name = Name(text, self.solver.frame.instance.function.name)
        self.holes[name], name.is_hole = node, not isinstance(node, ir.Get)
        with at(node.span):
            return variable(name, self.solver.shown(node.type))

    def outward(self, node: ir.Expr, around: Variables) -> object:
        """The argument as the Python code sees it."""
        match node:
            case ir.Const(value):
                return value
            case ir.Static(value, _, original):
                return value if original is None else original
            case ir.Get(v) if self.gets_constants and (found := around.get(v)) and found.constant:
                if found.constant.value is not None:
                    return found.constant.value
            case ir.Lambda():
                return _LambdaArgument(self, node, around)
            case ir.Display(cls, items, names) if cls in (list, tuple, dict):
                parts = [self.outward(each, around) for each in items]
                if names:
                    return dict(zip(names, parts, strict=True))
                return tuple(parts) if cls is tuple else parts
        return wrap(self.hole(node))

    def inward(self, value: Any) -> ir.Expr:
        """What the Python code gave, as a form."""
        if type(value) in (list, tuple) and has_builder(value):
            return ir.Display(type(value), [self.inward(each) for each in value])
        if isinstance(value, _LambdaArgument) and value.around is self.around:
            return value.node
        if not has_builder(value) or isinstance(value, calls.Specialising) and not self.holes:
            return self.solver.python_value(value)
        return self.filled(lift(value))

    def filled(self, term: Term) -> ir.Expr:
        return self.solver.outside(term, dict(self.holes))

    def run(
        self,
        function: Callable[..., object],
        arguments: list[ir.Expr],
        keywords: Keywords,
    ) -> object:
        given = [self.outward(each, self.around) for each in arguments]
        named = {name: self.outward(value, self.around) for name, value in keywords.items()}
        is_ours = is_library(function)
        division = self.solver.frame.instance.division
        with at(here() if is_ours else "caller"), modes.setting(modes.division, division):
            return function(*given, **named)  # A user's macro has lines of its own.


class _LambdaArgument(HasTerm):
    """A lambda that is given to a macro. It is inferred when the macro shows how it is used."""

    _is_function = True

    def __init__(self, expansion: Expansion, node: ir.Lambda, around: Variables) -> None:
        self.expansion, self.node, self.around = expansion, node, around
        self.__name__ = node.function.name
        parameters = node.function.signature.parameters.values()
        self.__signature__ = Signature(
            [each.replace(annotation=Parameter.empty) for each in parameters]
        )

    def _term(self) -> Term:
        return self._term_for(UNKNOWN)

    def _term_for(self, expected: Type) -> Term:
        kinds = [*expected.parameters] if isinstance(expected, FnType) else []
        if not isinstance(expected, FnType) or isinstance(expected, calls.Leading):
            kinds += [UNKNOWN] * (len(self.node.function.parameters) - len(kinds))
        return self._inferred([Binding(self._imported(kind)) for kind in kinds])

    def _imported(self, kind: Type) -> Any:
        solver = self.expansion.solver
        return solver.outside(Term(lift(None).node, kind)).type

    def _inferred(self, inputs: list[Binding]) -> Term:
        solver = self.expansion.solver
        earlier = frozenset(job.stand_in for job in solver.jobs)
        with at(self.node.span), modes.setting(modes.meter, None):
            closure = solver.closure_for(self.node, inputs, self.around)
            solver.finish_jobs(earlier)
            return self.expansion.hole(closure)

    def __call__(self, /, *arguments: object, **keywords: object) -> Any:
        """A lambda is expanded in place, so its arguments too run only where they are used."""
        solver, function = self.expansion.solver, self.node.function
        bound = calls.bound_arguments(function.name, self.__signature__, arguments, keywords)
        body = ir.only_result(function)
        if body is None or function.assigns:
            return wrap(calls.call(self._inferred_for(arguments), *arguments))
        variables, earlier = dict(self.around), frozenset(job.stand_in for job in solver.jobs)
        for parameter, given in zip(function.parameters, bound.values(), strict=True):
            if isinstance(given, ir.Get):  # A default is a form.
                variables[parameter] = variables[given.variable]
            else:
                value = given.value if isinstance(given, ir.Const | ir.Static) else given
                variables[parameter] = Binding(None, ir.Static(value))
        result = solver.within(variables, lambda: solver.unevaluated(body))
        solver.finish_jobs(earlier)
        return self.expansion.outward(result, variables)

    def _inferred_for(self, arguments: tuple[object, ...]) -> Term:
        return self._term_for(FnType(tuple(lift(each).type for each in arguments), UNKNOWN))


def has_builder(value: object) -> bool:
    if isinstance(value, list | tuple | dict):
        return any(map(has_builder, value.values() if isinstance(value, dict) else value))
    if isinstance(value, HasTerm | Node):
        return True
    if callable(value) and not isinstance(value, type):
        cells = getattr(value, "__closure__", None) or ()
        return any(isinstance(_contents(cell), HasTerm) for cell in cells)
    is_record = hasattr(value, "__dataclass_fields__") and is_liftable(value)
    return is_record and has_builder(getattr(value, "__dict__", {}))


def _metered(items: Iterator[object], meter: Callable[[], None]) -> Iterator[object]:
    for item in items:
        meter()
        yield item


def _contents(cell: Any) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def leaves(node: ir.Expr) -> Iterator[ir.Expr]:
    """The parts of an argument that a macro gets one by one."""
    if isinstance(node, ir.Display) and node.cls in (list, tuple, dict):
        for item in node.items:
            yield from leaves(item)
    else:
        yield node


class Macros(Instances):
    def unevaluated(self, node: ir.Expr) -> ir.Expr:
        """An argument that may go to a macro. Its lambdas and displays are left as they are."""
        if isinstance(node, ir.Display) and node.type is None:
            return ir.Display(
                node.cls,
                [self.unevaluated(each) for each in node.items],
                node.names,
                span=node.span,
            )
        return node if isinstance(node, ir.Lambda) else self.infer(node)

    def evaluated(self, node: ir.Expr) -> ir.Expr:
        """What `unevaluated` gave, as an ordinary argument."""
        return self.infer(node) if node.type is None else node

    def all_evaluated(
        self, arguments: list[ir.Expr], keywords: Keywords
    ) -> tuple[list[ir.Expr], Keywords]:
        if any(isinstance(argument, ir.Spread) for argument in arguments):
            message = "`*` needs a tuple here, since the number of arguments is fixed"
            raise unsupported(message, "write the items out")
        given = [self.evaluated(each) for each in arguments]
        return given, {name: self.evaluated(value) for name, value in keywords.items()}

    def run_now(self, call: ir.Call) -> ir.Expr:
        """Runs a call as Python would outside a decorated function, and its inner calls too."""
        expansion = Expansion(self, dict(self.variables), gets_constants=True)

        def value(node: ir.Expr) -> Any:
            match node:
                case ir.Call(callee, arguments, keywords):
                    named = {name: value(each) for name, each in keywords.items()}
                    function = value(callee)
                    if effects_of(function).danger is None:
                        return function(*map(value, arguments), **named)
                case ir.Op(str(symbol), [left, right]) if symbol in FUNCTIONS:
                    return FUNCTIONS[symbol](value(left), value(right))
            return expansion.outward(self.unevaluated(node), expansion.around)

        return self.infer(expansion.inward(value(call)))

    def infer(self, node: ir.Expr) -> ir.Expr:
        return node if node.type is not None else super().infer(node)

    def expand(
        self,
        function: Callable[..., object],
        arguments: list[ir.Expr],
        keywords: Keywords,
        instead: Callable[[], ir.Expr] | None = None,
    ) -> ir.Expr:
        """Runs a macro. If it fails on builders, or grows too large, `instead` is used."""
        around = dict(self.frame.variables or {})
        parts = [leaf for argument in (*arguments, *keywords.values()) for leaf in leaves(argument)]
        attempts = count()

        def attempt(guess: bool) -> ir.Expr | None:
            is_first = next(attempts) == 0
            if is_first:
                self.progress()
            if not guess and any(part.type and self._may_learn_more(part) for part in parts):
                return None
            typed = [part for part in parts if part.type and not isinstance(part, ir.Const)]
            if any(self.is_missing(x) and not self.may_be_none(x.type) for x in typed):
                return self.failing(TypeError, typed)
            work = partial(self._expanded, function, arguments, keywords, around, instead)
            return work() if is_first else self.within(around, work)

        return self.later(attempt, urgency=0)

    def _may_learn_more(self, node: ir.Expr) -> bool:
        return (
            not isinstance(node, ir.Const)
            and skeleton(node.type) is None
            and not self.is_opaque(node.type)
        )

    def _expanded(
        self,
        function: Callable[..., object],
        arguments: list[ir.Expr],
        keywords: Keywords,
        around: Variables,
        instead: Callable[[], ir.Expr] | None,
    ) -> ir.Expr:
        expansion = Expansion(self, around, gets_constants=not is_library(function))
        made = count()

        def meter() -> None:
            if next(made) > MOST_UNROLLED:
                raise error("limit", "this macro makes a very large tree", here())

        try:
            with modes.setting(modes.meter, meter if instead else None):
                result = expansion.run(function, arguments, keywords)
                if instead and expansion.holes and isinstance(result, GeneratorType):
                    result = [*_metered(result, meter)]  # Its mistakes show only when it runs.
            typed = self.infer(expansion.inward(result))
        except Restart:
            raise
        except Exception:
            if instead is None:
                raise
            return instead()
        if instead:
            label = getattr(function, "__name__", "this function")
            self.last_checks.append(partial(warn_of_unused, label, expansion.holes, typed))
        if isinstance(typed, ir.Outside):
            typed.is_fresh = is_library(function)
        return typed

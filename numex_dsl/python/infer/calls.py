"""What a call means: a row of the table, a function to translate, a macro, or a refusal."""

from __future__ import annotations

import collections
import dataclasses
import operator
from collections.abc import Hashable
from inspect import Signature
from types import FunctionType, MethodDescriptorType
from typing import Any

from numex_dsl.builders import calls
from numex_dsl.builders.agreement import is_open, mentions
from numex_dsl.builders.annotations import is_enum_class, is_record_class, is_typed_dict
from numex_dsl.builders.lifting import is_liftable, wrong_type
from numex_dsl.builders.places import mismatch, unknown_type
from numex_dsl.builders.terms import HasTerm
from numex_dsl.python import ir
from numex_dsl.python.arguments import usual_count
from numex_dsl.python.callables import is_macro, unwrapped
from numex_dsl.python.definitions import Definition, is_library
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.infer.classes import python_class
from numex_dsl.python.infer.graphs import head
from numex_dsl.python.infer.macros import Keywords, leaves
from numex_dsl.python.infer.operations import is_tuple_like
from numex_dsl.python.infer.plain_calls import PlainCalls
from numex_dsl.python.plain.effects import is_known_to_be_pure, is_part_of_python
from numex_dsl.python.read.expressions import FUNCTIONS
from numex_dsl.python.read.refusals import refused_float
from numex_dsl.python.rows import rows_of
from numex_dsl.types.vocabulary import DictType, FnType, ListType, SetType

_AS_OPERATORS: dict[object, str] = {function: symbol for symbol, function in FUNCTIONS.items()}
_AS_OPERATORS |= {operator.neg: "-", operator.getitem: "indexing", bool: "truth"}
_RUN_OR_READ = ("evaluate", "check", "to_racket", "to_python")


class Calls(PlainCalls):
    def __init__(self, lessons: set[Hashable]) -> None:
        super().__init__(lessons)
        self.outermost: Definition | None = None

    def is_python_object(self, node: ir.Expr) -> bool:
        if not isinstance(node, ir.Static) or isinstance(node.value, float):
            return False
        return isinstance(node.value, calls.Specialising) or not is_liftable(node.value)

    def function_value(self, node: ir.Static) -> ir.Expr | None:
        function = node.value
        if isinstance(node.value, calls.Specialising):
            if self._is_called_from_outside(function):
                return None
            return self.closure(node, len(function._definition.signature.parameters))
        if not callable(function) or isinstance(function, HasTerm) or is_liftable(function):
            return None
        return self.closure(node, usual_count(function))

    def _is_called_from_outside(self, function: Any) -> bool:
        """Whether a decorated function's own finished tree serves, with no need to look inside."""
        definition = function._definition
        if definition.role == "library" or definition.source is None:
            return True
        if definition is self.outermost or is_open(definition.declared):
            return False
        kinds = (*definition.declared.parameters, definition.declared.result)
        changeable = (ListType, SetType, DictType, FnType)
        return not any(mentions(kind, lambda part: isinstance(part, changeable)) for kind in kinds)

    def arguments(self, node: ir.Call, steps: list[ir.Expr]) -> tuple[list[ir.Expr], Keywords]:
        given: list[ir.Expr] = []
        for argument in node.arguments:
            if not isinstance(argument, ir.Spread):
                given.append(self.unevaluated(argument))
                continue
            whole = self.unevaluated(argument.value)
            items = self._spread(whole, steps)
            if items is None:
                whole = self.lifted(self.evaluated(whole))
                items = [ir.Spread(whole, span=argument.span, type=whole.type)]
            given += items
        return given, {name: self.unevaluated(value) for name, value in node.keywords.items()}

    def _spread(self, whole: ir.Expr, steps: list[ir.Expr]) -> list[ir.Expr] | None:
        """The items after a `*`, if their number is known."""
        if isinstance(whole, ir.Display) and whole.cls in (list, tuple):
            return whole.items
        if isinstance(whole, ir.Static) and isinstance(whole.value, list | tuple):
            return [self.python_value(item, whole.name) for item in whole.value]
        self.progress()
        is_tuple = whole.type and (head(whole.type) == "tuple" or is_tuple_like(whole.type))
        return self.items_of(whole, steps) if is_tuple else None

    def _unpacked(
        self, callee: ir.Expr, given: list[ir.Expr], steps: list[ir.Expr]
    ) -> list[ir.Expr]:
        """In `f(a, *xs)`, the parameters of a user's f may say how many items there are."""
        spreads = [(i, each) for i, each in enumerate(given) if isinstance(each, ir.Spread)]
        signature = _users_signature(callee)
        if len(spreads) != 1 or not signature:
            return given
        ((start, spread),) = spreads
        parameters = [*signature.parameters.values()]
        count = len(parameters) - (len(given) - 1)
        if count < 1 or any(
            p.default is not p.empty or p.kind > p.POSITIONAL_OR_KEYWORD for p in parameters[start:]
        ):
            return given
        before = [self.kept(self.evaluated(each), steps) for each in given[:start]]
        whole = self.kept(self.infer(ir.Unpack(spread.value, count, False)), steps)
        items = [self.operation("indexing", [whole, self.constant(i)]) for i in range(count)]
        return [*before, *items, *given[start + 1 :]]

    def _Call(self, node: ir.Call) -> ir.Expr:
        steps: list[ir.Expr] = []
        if isinstance(node.callee, ir.Attribute):
            owner = self.infer(node.callee.owner)
            callee = self.python_attribute(owner, node.callee.name, is_called=True)
            if callee is None:
                arguments, keywords = self.arguments(node, steps)
                result = self.method_call(self.lifted(owner), node.callee, arguments, keywords)
                return self.sequence(*steps, result)
        elif isinstance(node.callee, ir.Seq) and isinstance(node.callee.items[-1], ir.Lambda):
            steps += map(self.statement, node.callee.items[:-1])
            callee = node.callee.items[-1]
        else:
            callee = self.unevaluated(node.callee)
        if isinstance(callee, ir.Static) and _needs_whole_programs(callee.value):
            return self.run_now(node)
        arguments, keywords = self.arguments(node, steps)
        arguments = self._unpacked(callee, arguments, steps) if not keywords else arguments
        result = self.call(callee, arguments, keywords, node.is_statement)
        return self.sequence(*steps, self.lifted(result)) if steps else result

    def python_attribute(self, owner: ir.Expr, name: str, is_called: bool) -> ir.Expr | None:
        """The attribute, if the owner is a Python object that is not used as a NUMEX value here."""
        raise NotImplementedError

    def method_call(
        self, owner: ir.Expr, node: ir.Attribute, arguments: list[ir.Expr], keywords: Keywords
    ) -> ir.Expr:
        raise NotImplementedError

    def construct(self, cls: type, arguments: list[ir.Expr], keywords: Keywords) -> ir.Expr:
        raise NotImplementedError

    def replaced(self, record: ir.Expr, changes: Keywords) -> ir.Expr:
        raise NotImplementedError

    def call(
        self,
        callee: ir.Expr,
        arguments: list[ir.Expr],
        keywords: Keywords,
        is_statement: bool = False,
    ) -> ir.Expr:
        if isinstance(callee, ir.Static) and self.is_python_object(callee):
            return self._call_object(callee, arguments, keywords, is_statement)
        arguments, keywords = self.all_evaluated(arguments, keywords)
        if isinstance(callee, ir.Lambda):
            return self.invoke(callee.function, arguments, keywords)
        return self.apply(self.lifted(self.evaluated(callee)), arguments, keywords)

    def apply(self, callee: ir.Expr, arguments: list[ir.Expr], keywords: Keywords) -> ir.Expr:
        """A call of a function that is a value."""
        named = callee.variable if isinstance(callee, ir.Get) else callee
        name = getattr(named, "name", "") or "this function"
        signature = callee.term.signature if isinstance(callee, ir.Outside) else None
        if signature:
            bound = calls.bound_arguments(name, signature, arguments, keywords).values()
            arguments = [x if isinstance(x, ir.Expr) else self.python_value(x) for x in bound]
        elif keywords:
            message = f"the names of the parameters of {name} are not known here"
            raise mismatch(message, "pass the arguments by position")
        values, graph = [self.lifted(each) for each in arguments], callee.type
        if head(graph) is None:
            result = self.fresh()
            if self.is_opaque(graph):
                self.opaque.append(result)
            self.unify(graph, self.function_of([self.fresh() for _ in values], result))
        if head(graph) != "fn":
            raise wrong_type("a call", "a function", self.shown(graph))
        *parameters, result = graph.shape.parts
        if len(parameters) != len(values):
            raise calls.wrong_count(name, len(parameters), len(values))
        for position, (value, wanted) in enumerate(zip(values, parameters, strict=True), 1):
            self.expect(value.type, wanted, f"argument {position} of {name}")
        return ir.Apply(callee, values, type=result)

    def _call_object(
        self, callee: ir.Static, arguments: list[ir.Expr], keywords: Keywords, is_statement: bool
    ) -> ir.Expr:
        plain = unwrapped(callee.value)
        function = plain.function
        arguments = [*map(self.python_value, plain.arguments), *arguments]
        keywords = {name: self.python_value(x) for name, x in plain.keywords.items()} | keywords
        if isinstance(function, calls.Specialising):
            arguments, keywords = self.all_evaluated(arguments, keywords)
            return self._call_decorated(function, arguments, keywords)
        if isinstance(function, HasTerm):
            return self.call(self.lifted(ir.Static(function)), arguments, keywords)
        if not callable(function):
            raise wrong_type("a call", "a function", type(function).__name__)  # type: ignore[arg-type]
        if arguments and hasattr(function, "registry") and hasattr(function, "dispatch"):
            return self._call_by_class(function, arguments, keywords)
        if found := self._call_builtin(function, arguments, keywords):
            return found
        if is_record_class(function) or is_enum_class(function):
            return self.construct(function, *self.all_evaluated(arguments, keywords))
        if is_library(function) or is_macro(function):
            if is_macro(function) and isinstance(function, FunctionType):
                self.definition(function)  # So that a change to its code is noticed.
            return self.expand(function, arguments, keywords)
        if _is_users(function):
            if plain.is_cached:
                arguments, keywords = self.all_evaluated(arguments, keywords)
                self._require_hashable([*arguments, *keywords.values()])
            return self.call_plain(self.definition(function, plain.is_cached), arguments, keywords)
        return self.call_foreign(function, arguments, keywords, is_statement)

    def _require_hashable(self, arguments: list[ir.Expr]) -> None:
        self.progress()
        for each in arguments:
            if each.type and (cls := python_class(self.shown(each.type))) in (list, set, dict):
                message = f"Python's cache cannot take a {cls.__name__} as an argument"
                raise mismatch(message, "pass a tuple or a frozenset")

    def _call_by_class(
        self, function: Any, arguments: list[ir.Expr], keywords: Keywords
    ) -> ir.Expr:
        """`functools.singledispatch` chooses by the class of the first argument."""
        given, named = self.all_evaluated(arguments, keywords)
        first = given[0]
        cls = type(first.value) if isinstance(first, ir.Static) else self._class_of(first)
        if cls is None:
            raise unknown_type("functools.singledispatch")
        return self.call(ir.Static(function.dispatch(cls)), given, named)

    def _class_of(self, value: ir.Expr) -> type | None:
        """Its one Python class. A value of which nothing is known is taken for a number."""
        self.progress()
        if head(value.type) is None and not self.may_be_none(value.type):
            if self.is_opaque(value.type):
                return None
            self.has_guessed = True
            self.unify(value.type, self.basic(int))
        cls: type | None = python_class(self.shown(value.type))
        return cls

    def _call_decorated(
        self, function: Any, arguments: list[ir.Expr], keywords: Keywords
    ) -> ir.Expr:
        definition: Definition = function._definition
        if definition.source is None and definition.role != "library":
            return self.expand(function.__call__, arguments, keywords)
        if self._is_called_from_outside(function):
            callee = self.outside(function._term(), name=definition.label)
            callee.is_fresh = True
            return self.apply(callee, arguments, keywords)
        self.definitions.setdefault(definition, definition)
        return self.invoke(definition.read(), arguments, keywords, definition.division or "watched")

    def _call_builtin(
        self, function: Any, arguments: list[ir.Expr], keywords: Keywords
    ) -> ir.Expr | None:
        match arguments:
            case [ir.Spread(whole)] if rows_of((function, "*")):
                return self.operation((function, "*"), [whole], self.all_evaluated([], keywords)[1])
            case [ir.Static(str() | float() as text)] if function is float:
                raise refused_float(float(text))
            case [value] if function is type:
                cls = self._class_of(self.lifted(self.evaluated(value)))
                return ir.Static(cls) if cls else None
            case [record] if function is dataclasses.replace:
                return self.replaced(
                    self.lifted(self.evaluated(record)), self.all_evaluated([], keywords)[1]
                )
            case [] if is_typed_dict(function):
                return self.infer(ir.Display(dict, [*keywords.values()], (*keywords,)))
            case [fields] if is_typed_dict(function) and not keywords:
                return self.evaluated(fields)
            case _ if function is collections.defaultdict and not keywords:
                return self.default_dict(arguments)
        key = function
        if isinstance(function, MethodDescriptorType) and function.__objclass__ is not str:
            key = "." + function.__name__
        elif not rows_of(function):
            key = next(
                (symbol for known, symbol in _AS_OPERATORS.items() if known is function), None
            )
        leaves_given = [leaf for x in (*arguments, *keywords.values()) for leaf in leaves(x)]
        if key is None or not rows_of(key) or self._has_python_data(leaves_given):
            return None
        arguments, keywords = self.all_evaluated(arguments, keywords)
        if (function is min or function is max) and len(arguments) > 2 - bool(keywords):
            arguments = [self.infer(ir.Display(list, arguments))]
        return self.operation(key, arguments, keywords)

    def _has_python_data(self, given: list[ir.Expr]) -> bool:
        """Whether a call is all about Python objects, as `len("abc")` is."""
        known = [x for x in given if isinstance(x, ir.Const | ir.Static)]
        objects = (x.value for x in known if self.is_python_object(x))
        return len(known) == len(given) and not all(map(callable, objects))


def _needs_whole_programs(function: object) -> bool:
    """These look inside their argument, so a hole cannot stand for it."""
    return is_library(function) and getattr(function, "__name__", "") in _RUN_OR_READ


def _is_users(function: object) -> bool:
    if not isinstance(function, FunctionType):
        return False
    return not (is_part_of_python(function) or is_known_to_be_pure(function))


def _users_signature(callee: ir.Expr) -> Signature | None:
    if isinstance(callee, ir.Lambda):
        return callee.function.signature
    function = callee.value if isinstance(callee, ir.Static) else None
    if isinstance(function, calls.Specialising):
        function = getattr(function, "_original", None)
    if isinstance(function, FunctionType) and _is_users(function) and not is_macro(function):
        return signature_of(function)
    return None

"""Attributes, methods, and making records."""

from __future__ import annotations

import dataclasses
import inspect
from types import FunctionType
from typing import Any

from numex_dsl.builders import calls, provided
from numex_dsl.builders.annotations import (
    has_own,
    is_enum_class,
    is_named_tuple,
    is_record_class,
    type_parameters,
)
from numex_dsl.builders.lifting import lift, wrong_type
from numex_dsl.builders.places import here, mismatch, unknown_type
from numex_dsl.builders.raising import Text
from numex_dsl.builders.terms import HasTerm
from numex_dsl.core.errors import error
from numex_dsl.python import ir
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.infer.calls import Calls
from numex_dsl.python.infer.graphs import Graph, Restart, classes_in, head, tag_of
from numex_dsl.python.infer.macros import Keywords
from numex_dsl.python.rows import rows_of

_ONLY_READ = ("copy", "count", "get", "index", "items", "keys", "values", "most_common")


class Attributes(Calls):
    def python_attribute(self, owner: ir.Expr, name: str, is_called: bool) -> ir.Expr | None:
        if not isinstance(owner, ir.Static) or isinstance(owner.value, HasTerm):
            return None
        value = owner.value
        has_names = isinstance(value, dict) and any(isinstance(key, str) for key in value)
        is_data = isinstance(value, list | tuple | set | frozenset | dict | int) and not has_names
        if is_data and name in _ONLY_READ or is_called and is_record_class(type(value)):
            return None
        if is_data and owner.original is None and rows_of("." + name):
            return None  # A list that a call has just made, or a default.
        try:
            found = getattr(value if owner.original is None else owner.original, name)
        except AttributeError as failure:
            raise error("unbound", str(failure), here()) from None
        return self.python_value(found, owner.name or name)

    def _Attribute(self, node: ir.Attribute) -> ir.Expr:
        owner = self.infer(node.owner)
        if found := self.python_attribute(owner, node.name, is_called=False):
            return found
        value, classes = self.lifted(owner), self.known_of(node.owner) or ()
        is_present, around = self.known_of(node) is not None, dict(self.variables)

        def attempt(guess: bool) -> ir.Expr | None:
            members = self._members(value.type, node.name, classes)
            if head(value.type) == "enum" and node.name == "value":
                return self._enum_value(value)
            if members and all(isinstance(member, property) for member in members.values()):
                return self._dispatch(value, node.name, classes, [], {})
            is_method = head(value.type) in ("list", "set", "dict") and rows_of("." + node.name)
            if is_method or any(map(_is_method, members.values())):
                return self.within(around, lambda: self.closure(node, None))
            if len(members) == 1:
                return self.python_value(getattr(next(iter(members)), node.name), node.name)
            found = self.try_field(value, node.name, classes, guess)
            if found and is_present:
                found.type = self.typed(found.type.shape)
            return found

        return self.later(attempt, urgency=2)

    def _enum_value(self, member: ir.Expr) -> ir.Expr:
        values = self.lifted(ir.Static([each.value for each in tag_of(member.type.shape)[1]]))
        return self.operation("indexing", [values, self.operation("position", [member])])

    def _members(self, graph: Graph, name: str, classes: tuple[type, ...]) -> dict[type, object]:
        """That attribute, unless it is a field, of each class that the value may have."""
        if head(graph) not in ("record", "enum"):
            return {}
        options = [*classes_in(graph)] if head(graph) == "record" else [tag_of(graph.shape)[1]]
        return {
            cls: inspect.getattr_static(cls, name)
            for cls in options
            if (not classes or issubclass(cls, classes)) and _has_member(cls, name)
        }

    def method_call(
        self, owner: ir.Expr, node: ir.Attribute, arguments: list[ir.Expr], keywords: Keywords
    ) -> ir.Expr:
        name, classes = node.name, self.known_of(node.owner) or ()
        given, named = self.all_evaluated(arguments, keywords)
        has_rows = bool(rows_of("." + name))

        def attempt(guess: bool) -> ir.Expr | None:
            if head(owner.type) is None and not guess:
                return None
            if self.is_missing(owner):
                return self.failing(AttributeError, [owner])
            members = self._members(owner.type, name, classes)
            if name == "_replace" and head(owner.type) == "record" and not given:
                return self.replaced(owner, named)
            if members and all(map(_is_method, members.values())):
                return self._dispatch(owner, name, classes, given, named)
            if members:
                return self.call(
                    self.python_value(getattr(next(iter(members)), name)), given, named
                )
            may_have_fields = head(owner.type) in ("record", "fields", None)
            if (may_have_fields and not has_rows) or self._has_field(owner, name):
                return self.apply(self.field(owner, name, classes), given, named)
            if not has_rows:
                raise self.no_attribute(owner.type, name)
            self.has_guessed |= head(owner.type) is None
            return self.operation("." + name, [owner, *given], named)

        return self.later(attempt)

    def _has_field(self, owner: ir.Expr, name: str) -> bool:
        members = classes_in(owner.type) if head(owner.type) == "record" else {}
        return any(name in self.field_types(cls, arguments) for cls, arguments in members.items())

    def _dispatch(
        self,
        owner: ir.Expr,
        name: str,
        classes: tuple[type, ...],
        given: list[ir.Expr],
        named: Keywords,
    ) -> ir.Expr:
        """Calls the method of whichever class the value has."""
        steps: list[ir.Expr] = []
        self._add_late_classes(owner.type)
        members = self._members(owner.type, name, classes)
        if head(owner.type) == "enum" or len(classes_in(owner.type)) == 1:
            (cls,) = members
            return self._invoke_method(members[cls], None, [owner, *given], named)
        owner, *given = (self.kept(argument, steps) for argument in (owner, *given))
        named = {key: self.kept(value, steps, key) for key, value in named.items()}
        missing = Text((f"this value has no method {name}",))
        result: ir.Expr = ir.Raise(AttributeError, (missing,), [], type=self.fresh())
        for cls, member in members.items():
            arm = self._invoke_method(member, cls, [owner, *given], named)
            test = ir.IsInstance(owner, (cls,), True, type=self.basic(bool))
            graph = self.merged([arm.type, result.type], f"the results of {name}")
            result = ir.If(test, arm, result, True, ir.Label(keeps_all=True), type=graph)
        return self.sequence(*steps, result)

    def _add_late_classes(self, graph: Graph) -> None:
        """A union may gain a class after its methods were chosen. Then they are chosen again."""
        if head(graph) != "record":
            return
        span = here()
        late = [x[2] for x in self.lessons if isinstance(x, tuple) and x[:2] == ("class", span)]
        for cls in late:
            self.unify(graph, self.record({cls: [self.fresh() for _ in type_parameters(cls)]}))
        known = {*classes_in(graph)}

        def confirm() -> None:
            if new := classes_in(graph).keys() - known:
                self.lessons.update(("class", span, cls) for cls in new)
                raise Restart

        self.last_checks.append(confirm)

    def _invoke_method(
        self, member: Any, cls: type | None, given: list[ir.Expr], named: Keywords
    ) -> ir.Expr:
        function: Any = member.fget if isinstance(member, property) else member
        if isinstance(function, calls.Specialising):
            function = function._original  # type: ignore[attr-defined]
        definition = self.definition(function)
        if definition.source is None:
            return self.expand(
                lambda record, *a, **k: provided.get("method")(lift(record), function)(*a, **k),
                given,
                named,
            )
        return self.invoke(definition.read(), given, named, known_class=cls)

    def construct(self, cls: Any, arguments: list[ir.Expr], keywords: Keywords) -> ir.Expr:
        if is_enum_class(cls):
            members = self.lifted(ir.Static([*cls]))
            values = self.lifted(ir.Static([member.value for member in cls]))
            return self.operation(
                "indexing", [members, self.operation(".index", [values, *arguments])]
            )
        if has_own(cls, "__init__"):
            return self.expand(cls, arguments, keywords)
        if hasattr(cls, "__post_init__"):
            return self.expand(
                cls, arguments, keywords, lambda: self._checked(cls, arguments, keywords)
            )
        return self._record(cls, arguments, keywords)

    def _checked(self, cls: Any, arguments: list[ir.Expr], keywords: Keywords) -> ir.Expr:
        """A record whose `__post_init__` tests its fields."""
        steps: list[ir.Expr] = []
        record = self.kept(self._record(cls, arguments, keywords), steps, "record")
        check = self._invoke_method(cls.__post_init__, None, [record], {})
        return self.sequence(*steps, check, record)

    def _record(self, cls: Any, arguments: list[ir.Expr], keywords: Keywords) -> ir.Expr:
        steps: list[ir.Expr] = []
        bound = calls.bound_arguments(cls.__name__, signature_of(cls), arguments, keywords)
        fields = {}
        names = cls._fields if is_named_tuple(cls) else [f.name for f in dataclasses.fields(cls)]
        for name in names:
            value = bound.get(name)
            if not isinstance(value, ir.Expr):
                value = self.python_value(_default(cls, name))
            fields[name] = self.lifted(value)
        given = (*arguments, *keywords.values())
        written = [x for x in given if not isinstance(x, ir.Const | ir.Static | ir.Get)]
        if written != [x for x in fields.values() if x in written]:  # They must run in this order.
            kept = {value: self.kept(value, steps) for value in written}
            fields = {name: kept.get(value, value) for name, value in fields.items()}
        return self.sequence(*steps, self.make_record(cls, fields))

    def replaced(self, record: ir.Expr, changes: Keywords) -> ir.Expr:
        def attempt(guess: bool) -> ir.Expr | None:
            if head(record.type) is None:
                if guess:
                    raise unknown_type("replace()")
                return None
            if head(record.type) != "record" or len(classes_in(record.type)) > 1:
                raise wrong_type("replace", "a record of one class", self.shown(record.type))
            ((cls, arguments),) = classes_in(record.type).items()
            names, steps = self.field_types(cls, arguments), list[ir.Expr]()
            for name in changes.keys() - names.keys():
                raise mismatch(f"{self.shown(record.type)} has no field {name}")
            old = self.kept(record, steps, "old")
            fields = {name: changes.get(name) or self.field(old, name, ()) for name in names}
            return self.sequence(*steps, self.lifted(self.construct(cls, [], fields)))

        return self.later(attempt)


def _is_method(member: object) -> bool:
    return isinstance(member, FunctionType | calls.Specialising)


def _has_member(cls: Any, name: str) -> bool:
    """Whether the user's class has an attribute of that name which is no field."""
    if dataclasses.is_dataclass(cls) and any(x.name == name for x in dataclasses.fields(cls)):
        return False
    if is_named_tuple(cls) and (name in cls._fields or hasattr(tuple, name)):
        return False
    return any(name in vars(base) for base in cls.__mro__ if base.__module__ != "enum")


def _default(cls: Any, name: str) -> object:
    if is_named_tuple(cls):
        return cls._field_defaults[name]
    field = cls.__dataclass_fields__[name]
    return (
        field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
    )

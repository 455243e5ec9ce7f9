"""Tuples of a fixed length, and records. No row can describe them: each has its own shape."""

from __future__ import annotations

import operator
from collections import Counter, defaultdict, deque
from collections.abc import Callable
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from numex_dsl.builders.annotations import fields_of, record_type, type_parameters
from numex_dsl.builders.lifting import is_liftable, is_record_dict
from numex_dsl.builders.places import here, mismatch, unknown_type, unsupported
from numex_dsl.builders.raising import Text
from numex_dsl.core.errors import Note, NumexAttributeError
from numex_dsl.python import ir
from numex_dsl.python.infer.graphs import Graph, classes_in, head, tag_of
from numex_dsl.python.infer.operations import Operations, accepts, is_tuple_like
from numex_dsl.python.read.expressions import known
from numex_dsl.python.rows import all_keys, rows_of
from numex_dsl.types.vocabulary import Variable

_ON_PYTHON_OBJECTS: dict[object, Callable[..., object]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "+": operator.add,
    "is": operator.is_,
    "in": lambda item, items: item in items,
    "truth": bool,
    len: len,
    "has items": lambda items: len(items) > 0,
    "len up to": lambda items, most: min(len(items), most),
}
_ON_FLOATS: dict[object, Callable[..., object]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    int: int,
}
_ON_TUPLES = ("indexing", "slicing", "+", "*", len, "len up to", "has items")
_LONGEST_REPEAT = 16


class Structures(Operations):
    def operation(
        self, key: object, arguments: list[ir.Expr], keywords: dict[str, ir.Expr] | None = None
    ) -> ir.Expr:
        """The arguments are typed, or else `Static`."""
        if folded := self._on_python_objects(key, arguments) or self._by_name(key, arguments):
            return folded
        values = [self.lifted(each) for each in arguments]
        named = {name: self.lifted(argument) for name, argument in (keywords or {}).items()}
        if key == "truth" and head(values[0].type) is bool and not self.may_be_none(values[0].type):
            if isinstance(values[0], ir.Const | ir.IsInstance | ir.IsNone):
                return values[0]
        if key in _ON_TUPLES and values and not named:
            return self.later(lambda guess: self.try_operation(key, values, guess))
        return self.by_row(key, values, named)

    def try_operation(self, key: object, values: list[ir.Expr], guess: bool) -> ir.Expr | None:
        steps: list[ir.Expr] = []
        if key in _ON_TUPLES and (head(values[0].type) == "tuple" or is_tuple_like(values[0].type)):
            if len(values) == 2 and key == "+" and head(values[1].type) is None and not guess:
                return None
            if result := self._on_tuple(key, self.items_of(values[0], steps), values[1:], steps):
                return self.sequence(*steps, result)
        return self.try_row(key, values, guess)

    def python_value(self, value: object, name: str = "") -> ir.Expr:
        node = known(value, name)
        return self.constant(node.value) if isinstance(node, ir.Const) else node

    def _on_python_objects(self, key: object, arguments: list[ir.Expr]) -> ir.Expr | None:
        """A table that is read at a constant index, or a string that is compared, say."""
        if not arguments or not all(isinstance(x, ir.Const | ir.Static) for x in arguments):
            return None
        owner: Any = arguments[0]
        values = [getattr(argument, "value", None) for argument in arguments]
        if key == "indexing" and isinstance(owner, ir.Static) and not hasattr(owner.value, "_term"):
            if not isinstance(owner.value, defaultdict):
                with suppress(LookupError, TypeError):
                    return self.python_value(owner.value[values[1]], owner.name)
        elif key in _ON_FLOATS and {*map(type, values)} in ({float}, {float, int}):
            with suppress(TypeError, ValueError, ArithmeticError):  # As in `int(1e9 + 7)`.
                return self.python_value(_ON_FLOATS[key](*values))
        elif key in _ON_PYTHON_OBJECTS and not all(map(is_liftable, values)):
            if not any(isinstance(value, float) or hasattr(value, "_term") for value in values):
                with suppress(TypeError):
                    return self.python_value(_ON_PYTHON_OBJECTS[key](*values))
        return None

    def _by_name(self, key: object, arguments: list[ir.Expr]) -> ir.Expr | None:
        """A dict whose keys are strings is a record."""
        match key, arguments:
            case "indexing", [owner, ir.Static(str(name))]:
                return self.field(self.lifted(owner), name, ())
            case "in", [ir.Static(str(name)), owner] if not is_record_dict(
                getattr(owner, "value", 0)
            ):
                record = self.lifted(owner)
                self.progress()
                if head(record.type) == "fields":
                    return self.sequence(
                        record, self.constant(name in tag_of(record.type.shape)[1])
                    )
        return None

    def items_of(self, whole: ir.Expr, steps: list[ir.Expr]) -> list[ir.Expr]:
        """The items of a tuple of fixed length, or of a named tuple."""
        whole = self.kept(whole, steps, "parts")
        if is_tuple_like(whole.type):
            (cls,) = classes_in(whole.type)
            return [self.field(whole, name, ()) for name in cls._fields]
        return [ir.Part(whole, i, type=part) for i, part in enumerate(whole.type.shape.parts)]

    def as_tuple(self, record: ir.Expr) -> ir.Expr:
        steps: list[ir.Expr] = []
        items = self.items_of(record, steps)
        return self.sequence(*steps, self.make_tuple(items))

    def make_tuple(self, items: list[ir.Expr]) -> ir.Expr:
        return ir.Display(tuple, items, type=self.tuple_of([item.type for item in items]))

    def _on_tuple(
        self, key: object, items: list[ir.Expr], others: list[ir.Expr], steps: list[ir.Expr]
    ) -> ir.Expr | None:
        constants: list[Any] = [x.value for x in others if isinstance(x, ir.Const)]
        if key == "+" and len(others) == 1 and head(others[0].type) == "tuple":
            return self.make_tuple([*items, *self.items_of(others[0], steps)])
        if len(constants) < len(others):
            return None
        if key == "has items":
            return self.constant(bool(items))
        if key is len or key == "len up to":
            return self.constant(min([len(items), *constants]))
        if key == "indexing" and constants[0] is not None:
            if -len(items) <= constants[0] < len(items):
                return items[int(constants[0])]
            return ir.Raise(
                IndexError, (Text(("tuple index out of range",)),), [], type=self.fresh()
            )
        if key == "slicing" and constants[2] != 0:
            return self.make_tuple(items[slice(*constants)])
        if key == "*" and constants[0] is not None and constants[0] * len(items) <= _LONGEST_REPEAT:
            return self.make_tuple(items * constants[0])
        return None

    def _Unpack(self, node: ir.Unpack) -> ir.Expr:
        value = self.value(node.value)

        def attempt(guess: bool) -> ir.Expr | None:
            whole = self.as_tuple(value) if is_tuple_like(value.type) else value
            if guess and self.is_missing(whole):
                return self.failing(TypeError, [whole])
            if head(whole.type) is None and guess and not node.has_star:
                if self.is_opaque(whole.type):
                    raise unknown_type("unpacking")
                self.has_guessed = True
                self.unify(whole.type, self.tuple_of([self.fresh() for _ in range(node.count)]))
            if head(whole.type) != "tuple":
                counts = [self.constant(node.count), self.constant(node.has_star)]
                return self.try_row("unpacking", [whole, *counts], guess)
            count = len(whole.type.shape.parts)
            if count < node.count or count > node.count and not node.has_star:
                raise mismatch(f"{count} values cannot be unpacked into {node.count} names")
            return whole

        return self.later(attempt)

    def _Display(self, node: ir.Display) -> ir.Expr:
        items = [self.value(each) for each in node.items]
        graphs = [item.type for item in items]
        if node.names:
            graph = self.anonymous(dict(zip(node.names, graphs, strict=True)))
            return ir.Display(dict, items, node.names, type=graph)
        if node.cls is tuple:
            return self.make_tuple(items)
        return ir.Display(
            list, items, type=self.list_of(self.merged(graphs, "the elements of a list"))
        )

    def field_types(self, cls: type, arguments: list[Graph]) -> dict[str, Callable[[], Graph]]:
        """For each field of the class, a way to make its type."""
        names = [parameter.__name__ for parameter in type_parameters(cls)]
        type_vars = dict(zip(names, arguments, strict=True))
        declared = fields_of(record_type(cls, tuple(map(Variable, names))))
        return {
            name: lambda kind=kind, name=name: self.imported(kind, type_vars, name)  # type: ignore[misc]
            for name, kind in declared.items()
        }

    def field(self, owner: ir.Expr, name: str, classes: tuple[type, ...]) -> ir.Expr:
        """`classes` is those that the owner may have here, if a test has shown that."""
        return self.later(lambda guess: self.try_field(owner, name, classes, guess), urgency=2)

    def try_field(
        self, owner: ir.Expr, name: str, classes: tuple[type, ...], guess: bool
    ) -> ir.Expr | None:
        graph = owner.type
        if head(graph) == "fields" and name in (names := tag_of(graph.shape)[1]):
            return ir.Field(owner, name, type=graph.shape.parts[names.index(name)])
        if head(graph) == "record":
            tables = [
                self.field_types(cls, arguments)
                for cls, arguments in classes_in(graph).items()
                if not classes or issubclass(cls, classes)
            ]
            if graphs := [table[name]() for table in tables if name in table]:
                return ir.Field(
                    owner, name, classes, type=self.merged(graphs, f"the fields {name}")
                )
        if head(graph) in (None, "record") and not guess:  # A record may yet gain more classes.
            return None
        if head(graph) is not None and not classes:
            raise self.no_attribute(graph, name)
        if self.is_missing(owner):
            return self.failing(AttributeError, [owner])
        unknown = self.fresh()
        self.opaque.append(unknown)
        return ir.Field(owner, name, classes, type=unknown)

    def no_attribute(self, graph: Graph, name: str) -> Exception:
        kind = self.shown(graph)
        members = getattr(kind, "members", [kind] if hasattr(kind, "fields") else [])
        names = [field for member in members for field, _ in member.fields]
        names = names or _methods_of(graph)
        hints = (f"hint: did you mean {near}?" for near in get_close_matches(name, names, n=1))
        notes = tuple(Note(hint) for hint in hints if name not in names)
        return NumexAttributeError("type", f"{kind} has no field {name}", here(), notes)

    def make_record(self, cls: type, fields: dict[str, ir.Expr]) -> ir.Expr:
        arguments = [self.fresh() for _ in type_parameters(cls)]
        table = self.field_types(cls, arguments)
        for name, value in fields.items():
            self.expect(value.type, table[name](), f"the field {name} of {cls.__name__}")
        return ir.Display(cls, [*fields.values()], (*fields,), type=self.record({cls: arguments}))

    def default_dict(self, arguments: list[ir.Expr]) -> ir.Expr:
        """What a defaultdict makes for a missing key is part of its type."""
        default: object
        match arguments:
            case [ir.Static(cls)] if cls in (int, bool, list, set, dict, deque, Counter):
                default = cls
            case [ir.Lambda(f)] if (
                isinstance(n := ir.only_result(f), ir.Const) and n.value is not None
            ):
                default = n.value
            case _:
                raise unsupported(
                    "NUMEX cannot make this defaultdict's missing values",
                    "pass int, bool, list, set, dict, deque, Counter, or a lambda like lambda: 1",
                )
        cls = default if isinstance(default, type) else type(default)
        value = self.basic(cls) if cls in (int, bool) else self.operation(cls, []).type
        graph = self.named("dict", self.fresh(), value, self.shape((defaultdict, default)))
        return ir.Primitive(rows_of("an empty table")[0], [], (), graph, type=graph)


def _methods_of(graph: Graph) -> list[str]:
    methods = [key for key in all_keys() if isinstance(key, str) and key.startswith(".")]
    return [
        key[1:]
        for key in methods
        if any(accepts(next(iter(row.parameters.values())), graph) for row in rows_of(key))
    ]

"""Inferred types as Python annotations. A function that is passed around is curried."""

from numex_dsl.convert.python_records import Layouts, holds_itself
from numex_dsl.convert.python_text import (
    INDENT,
    Code,
    Module,
    NotExpressible,
    bracketed,
    call,
    is_plain_name,
    string,
)
from numex_dsl.types.graph import Kind, Term, fields_of, find, is_list
from numex_dsl.types.spelling import as_class, letters, numbered
from numex_dsl.types.unifier import present
from numex_dsl.types.vocabulary import INT

_MOST_PARTS = 100  # No one would read a longer annotation, and a recursive type has no end.
_TAKEN = {
    "Bool",
    "Callable",
    "Fn",
    "Int",
    "List",
    "Pair",
    "Queue",
    "TypeVar",
    "TypedDict",
    "Scalar",
}


class Annotations:
    """Those of one top-level function, inside which a type variable keeps its name."""

    def __init__(
        self, module: Module, only_munit: set[Term], layouts: Layouts, classes: dict[Term, str]
    ) -> None:
        self._module = module
        self._only_munit = only_munit
        self._layouts = layouts
        self._classes = classes  # Those that are written already.
        self._variables: dict[Term, str] = {}
        self._letters, self._scalars = letters(), numbered("Scalar")
        self._parts_left = 0

    def of(self, type_: Term) -> str:
        self._parts_left = _MOST_PARTS
        return self._type(type_, in_record=False)

    def of_result(self, type_: Term) -> str:
        """Call this after `of` for the parameters."""
        known = len(self._variables)
        text = self.of(type_)
        if len(self._variables) == known or not text.startswith("Fn["):
            return text
        # The function that is returned is itself generic, which mypy cannot see through an alias.
        self._module.needs_callable = True
        return text.replace("Fn", "Callable", 1)

    def class_of(self, record: Term) -> str | None:
        """The record's class. Without one, a record that is not recursive can still be a dict."""
        self._parts_left = _MOST_PARTS
        try:
            return self._record(record)
        except NotExpressible:
            if record in self._layouts:
                raise
            return None

    def _type(self, type_: Term, in_record: bool) -> str:
        self._parts_left -= 1
        shape = type_.shape
        if self._parts_left < 0:
            raise NotExpressible("a type is very long, or is a pair or function that holds itself")
        if shape.kind is Kind.KEY:
            raise NotExpressible("it uses a key outside a record")
        if shape.kind is Kind.UNIT or shape in self._only_munit:
            return "None"
        if is_list(shape) or shape.kind is Kind.QUEUE:
            name = self._imported("List" if is_list(shape) else "Queue")
            return f"{name}[{self._type(shape.parts[0], in_record)}]"
        return self._shape(shape, in_record) + " | None" * (type_.flag.kind is Kind.MAYBE)

    def _shape(self, shape: Term, in_record: bool) -> str:
        if shape.kind is Kind.RECORD:
            return self._record(shape)
        parts = [self._type(part, in_record) for part in shape.parts]
        match shape.kind:
            case Kind.PAIR:
                return f"{self._imported('Pair')}[{parts[0]}, {parts[1]}]"
            case Kind.FUNCTION:
                return f"{self._imported('Fn')}[[{parts[0]}], {parts[1]}]"
            case Kind.BOOL:
                return self._imported("Bool")
            case Kind.VARIABLE if shape.written is not INT:
                if in_record:
                    raise NotExpressible("a record has a field that may be of any type")
                return self._variable(shape)
        return self._imported("Int")

    def _imported(self, name: str) -> str:
        self._module.from_numex.add(name)
        return name

    def _variable(self, shape: Term) -> str:
        if shape not in self._variables:
            name = self._variables[shape] = next(
                self._scalars if shape.is_scalar else self._letters
            )
            choices = [self._imported("Int"), self._imported("Bool")] if shape.is_scalar else []
            declare_type_var(self._module, name, choices)
        return self._variables[shape]

    def _record(self, shape: Term) -> str:
        if fields_of(shape)[1].kind is not Kind.ABSENT:
            raise NotExpressible("a function takes records whose other fields are not known")
        return self._class(shape) if shape in self._layouts else self._dict(shape)

    def _class(self, shape: Term) -> str:
        if shape in self._classes:
            return self._classes[shape]
        found, names = fields_of(shape)[0], self._layouts[shape]
        if not all(is_plain_name(name) and name not in _TAKEN for name in names):
            raise NotExpressible("the name of a field cannot be an attribute of a class")
        # It is named before its fields are written, since they may mention it.
        own = self._classes[shape] = self._class_name(shape)
        parts_left, lines = self._parts_left, [f"class {own}(numex.Record):"]
        for name in names:
            self._parts_left = _MOST_PARTS
            lines.append(f"{INDENT}{name}: {self._type(find(found[name]).parts[0], True)}")
        self._parts_left = parts_left
        self._module.has_forward_references = True
        self._module.blocks.append(lines)
        return own

    def _class_name(self, shape: Term) -> str:
        own, _ = as_class(shape) or ("", [])
        is_free = is_plain_name(own) and own[0].isupper() and own.isalpha() and len(own) > 1
        if not is_free or own in _TAKEN:
            own = "Node" if holds_itself(shape) else "Fields"
        # Inside a class, a field would hide a class of the same name.
        fields = {name for names in self._layouts.values() for name in names}
        taken = self._module.class_names | fields
        name = next(n for n in numbered(own + "Fields" * (own in fields)) if n not in taken)
        self._module.class_names.add(name)
        return name

    def _dict(self, shape: Term) -> str:
        """A TypedDict, since its keys may be any strings and it is matched by structure."""
        found, _ = fields_of(shape)
        fields = {
            name: self._type(find(found[name]).parts[0], in_record=True) for name in present(found)
        }
        classes, key = self._module.typed_dicts, tuple(sorted(fields.items()))
        if key not in classes:
            name = classes[key] = self._class_name(shape)
            self._module.from_typing.add("TypedDict")
            self._module.blocks.append(_typed_dict(name, fields))
        return classes[key]


def declare_type_var(module: Module, name: str, choices: list[str]) -> None:
    module.from_typing.add("TypeVar")
    module.type_vars[name] = f"{name} = TypeVar({', '.join([string(name).text, *choices])})"


def _typed_dict(name: str, fields: dict[str, str]) -> list[str]:
    if all(is_plain_name(field) and field[0].islower() for field in fields):
        return [f"class {name}(TypedDict):", *(f"{INDENT}{f}: {t}" for f, t in fields.items())]
    labels = [f"{string(field).text}: " for field in fields]
    table = bracketed("{", [Code(text) for text in fields.values()], "}", labels)
    return list(call("TypedDict", string(name), table).lines(f"{name} = "))

"""`struct`, `define-struct` and `struct-copy`."""

from numex_dsl.core.errors import error
from numex_dsl.core.spans import printable
from numex_dsl.racket.code import Code, Constant, Task, Variable
from numex_dsl.racket.containers import Struct, StructType, Values
from numex_dsl.racket.data import VOID, Keyword, Symbol
from numex_dsl.racket.evaluator import Call, Primitive
from numex_dsl.racket.exceptions import EXCEPTION_TYPES
from numex_dsl.racket.expander import Alias, Expander, Scope
from numex_dsl.racket.forms.binding import assignment
from numex_dsl.racket.forms.shapes import calling, listed, misshapen, operands, special
from numex_dsl.racket.syntax import Syntax
from numex_dsl.racket.unknown_names import unsupported

_USAGE = "name (field ...) #:transparent"
_RACKETS_OPTIONS = (
    "auto auto-value guard property prefab sealed authentic name extra-name constructor-name "
    "extra-constructor-name reflection-name methods omit-define-syntaxes omit-define-values super"
).split()


def struct_named(
    expander: Expander, name: Syntax, scope: Scope
) -> tuple[StructType, list[str]] | None:
    """The type that a name stands for, with the fields that it adds to its parent's."""
    meaning = expander.meaning(name, scope) if name.name else None
    if isinstance(meaning, Variable):
        return meaning.struct
    return (EXCEPTION_TYPES[name.name], []) if name.name in EXCEPTION_TYPES else None


def _derived(name: Syntax, pattern: str) -> Syntax:
    def renamed(symbol: Symbol) -> Symbol:
        text = pattern.replace("{}", symbol.name, 1)
        if isinstance(symbol, Alias):
            return Alias(text, renamed(symbol.original), symbol.scope, symbol.use)
        return Symbol(text)

    return name.holding(renamed(name.datum))


def _accessor(kind: StructType, name: str, position: int) -> Primitive:
    def get(call: Call, value: object) -> object:
        if not kind.has(value):
            raise call.wrong(f"a value made by {printable(kind.name)}", value)
        return value.values[position]

    return Primitive.of(name, get)


def _mutator(kind: StructType, name: str, position: int) -> Primitive:
    def put(call: Call, value: object, new: object) -> object:
        if not kind.has(value):
            raise call.wrong(f"a value made by {printable(kind.name)}", value)
        value.values[position] = new
        return VOID

    return Primitive.of(name, put)


def _options(options: list[Syntax], known: tuple[str, ...]) -> set[str]:
    words = set()
    for before, option in zip([None, *options], options, strict=False):
        if before and before.datum == Keyword("#:inspector") and option.datum is False:
            words.add("#:transparent")
        elif isinstance(option.datum, Keyword) and option.datum.text in known:
            words.add(option.datum.text)
        elif option.span.text.lstrip("#:") in _RACKETS_OPTIONS or words & {"#:inspector"}:
            raise unsupported(f"a struct with {printable(option.span.text[:40])}", option.span)
        else:
            raise error(
                "syntax", "a struct has no such option", option.span, hint="try #:transparent"
            )
    return words


@special("struct", "define-struct", is_definition=True)
def _struct(expander: Expander, syntax: Syntax, scope: Scope) -> Code:
    name, *rest = operands(syntax, _USAGE, 2)
    parent_name = rest.pop(0) if syntax.head == "struct" and rest[0].name and rest[1:] else None
    if syntax.head == "define-struct" and len(name.parts) == 2:
        name, parent_name = name.parts
    fields = [field.parts or [field] for field in listed(syntax, _USAGE, rest[0])]
    if name.name is None or any(field[0].name is None for field in fields):
        raise misshapen(syntax, _USAGE)
    parent = parent_name and struct_named(expander, parent_name, scope)
    if parent_name and not parent:
        raise unsupported("a struct with this parent", parent_name.span)
    first = parent[0].size if parent else 0
    kind = StructType(name.name, parent[0] if parent else None, first + len(fields), False)

    def construct(_: Call, *values: object) -> Struct:
        return Struct(kind, list(values))

    made = {
        "{}": Primitive(name.name, kind.size, kind.size, construct),
        "{}?": Primitive.of(f"{name.name}?", lambda _, value: kind.has(value)),
    }
    if syntax.head == "define-struct":
        made["make-{}"] = Primitive(f"make-{name.name}", kind.size, kind.size, construct)
    is_mutable = any(option.datum == Keyword("#:mutable") for option in rest)
    for position, (field, *options) in enumerate(fields, first):
        if f"{{}}-{field.name}" in made:
            raise error("syntax", "this field is named twice", field.span)
        made[f"{{}}-{field.name}"] = _accessor(kind, f"{name.name}-{field.name}", position)
        if _options(options, ("#:mutable",)) or is_mutable:
            setter = _mutator(kind, f"set-{name.name}-{field.name}!", position)
            made[f"set-{{}}-{field.name}!"] = setter
    variables = [expander.declare(_derived(name, pattern), scope) for pattern in made]
    variables[0].struct = kind, [field[0].name for field in fields]
    words = _options(rest[1:], ("#:transparent", "#:mutable", "#:inspector"))
    kind.is_transparent = "#:transparent" in words and (not parent or parent[0].is_transparent)
    return assignment(variables, Constant(Values(made.values())), syntax.span)


@special("struct-copy")
def _struct_copy(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "name value [field value] ..."
    name, original, *changes = operands(syntax, usage, 2)
    if (found := struct_named(expander, name, scope)) is None:
        raise unsupported("struct-copy of a struct that this file does not define", name.span)
    kind, fields = found
    positions = []
    for change in changes:
        if len(listed(syntax, usage, change)) != 2 or change.head not in fields:
            raise misshapen(syntax, usage, change)
        positions.append(kind.size - len(fields) + fields.index(change.head))

    def copy(call: Call, value: object, *new: object) -> Struct:
        if not kind.has(value):
            raise call.wrong(f"a value made by {printable(kind.name)}", value)
        changed = dict(zip(positions, new, strict=True))
        return Struct(kind, [changed.get(i, value.values[i]) for i in range(kind.size)])

    codes = yield expander.expressions([original, *(x.parts[1] for x in changes)], scope)
    return calling(copy, syntax, *codes)

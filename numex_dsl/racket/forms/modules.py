"""`require` and `provide`."""

import os
import re
import warnings
from dataclasses import dataclass, field
from typing import Any

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Source, printable
from numex_dsl.core.tree import Node
from numex_dsl.racket import libraries
from numex_dsl.racket.code import UNSET, Code, Custom, Frame, Task, finish
from numex_dsl.racket.data import VOID, Symbol, fields
from numex_dsl.racket.evaluator import NO_FRAME, Call, Interpreter, Primitive
from numex_dsl.racket.expander import Expander, Scope, sequence
from numex_dsl.racket.forms.shapes import misshapen, operands, special
from numex_dsl.racket.reader import read
from numex_dsl.racket.required_files import declared_fields, is_interpreter, library_source
from numex_dsl.racket.syntax import Syntax
from numex_dsl.racket.tokens import tokens
from numex_dsl.racket.unknown_names import unsupported

MAX_REQUIRE_DEPTH = 40

_WRAPPERS = ("only-in", "except-in", "rename-in", "prefix-in", "file")


def start_module(
    expander: Expander, source: Source, forms: list[Syntax], scope: Scope
) -> list[Syntax]:
    """The forms of a file's module. One that names its language must require what it uses."""
    if len(forms) == 1 and forms[0].head == "module" and len(forms[0].parts) > 2:
        use_language(expander, forms[0].parts[2].span.text, forms[0].parts[2], scope)
        return forms[0].parts[3:]
    first = next((token for token in tokens(source) if token[0] not in ("comment", "block")), None)
    if first and first[0] == "language":
        line = Syntax(None, source, *first[1:])
        use_language(expander, line.span.text.removeprefix("#!").split()[-1], line, scope)
    return forms


def use_language(expander: Expander, language: str, place: Syntax, scope: Scope) -> None:
    if (names := libraries.exports(language)) is None:
        expander.object_to(unsupported(f"the language {printable(language)}", place.span), False)
    elif expander.is_strict:
        scope.module.library_names = set(names)


@dataclass
class _Library:
    forms: list[tuple[Syntax, Code]] = field(default_factory=list)
    exports: dict[str, Any] | None = None  # None while it is being expanded.
    unread: list[str] = field(default_factory=list)
    has_run: bool = False

    def run(self, racket: Interpreter, frame: Frame) -> Task:
        if self.has_run:
            return VOID
        self.has_run = True
        for syntax, code in self.forms:
            # Outside a suite, a file is required for its definitions, not for its programs.
            is_program = (syntax.head or "").startswith(("eval-exp", "check", "test-", "run-tests"))
            if racket.expander.is_strict or not is_program:
                racket.renew_allowance(syntax.span)
                try:
                    yield racket.run(code, NO_FRAME)
                except NumexError as failure:
                    if racket.expander.is_strict or failure.kind != "unsupported":
                        raise
                    place = f"{printable(syntax.source.name)}:{syntax.span.line}"
                    warnings.warn(f"{place} is left out: {failure.message}", stacklevel=1)
        return VOID


def _load(expander: Expander, path: Syntax, source: Source) -> _Library | None:
    place = os.path.realpath(source.name)
    if place not in expander.required:
        if (
            sum(x is not None and x.exports is None for x in expander.required.values())
            >= MAX_REQUIRE_DEPTH
        ):
            message = f"files require one another more than {MAX_REQUIRE_DEPTH} deep"
            raise error("limit", message, path.span)
        forms = start_module(expander, source, read(source), scope := Scope.of_module())
        forms = [form for form in forms if form.head not in ("module", "module+", "module*")]
        expander.required[place] = library = None if is_interpreter(forms) else _Library()
        if library:
            library.forms = finish(expander.forms(forms, scope))
            library.exports, library.unread = exported(expander, scope), scope.module.unread
    found: _Library | None = expander.required[place]
    if found and found.exports is None:
        message = f"{printable(path.datum)} requires itself, through this line"
        raise error("syntax", message, path.span, hint="move what they share to a third file")
    return found


def _accessor(name: str, test: Primitive, position: int) -> Primitive:
    """For a field of one of the course's structs, by the name that the student gave it."""

    def get(call: Call, value: object) -> object:
        if not isinstance(value, Node) or not test.function(call, value):
            raise call.wrong(f"a value made by {test.name[:-1]}", value)
        return fields(value)[position]

    return Primitive.of(name, get)


def _stand_in(expander: Expander, path: Syntax, reason: str | None, scope: Scope) -> None:
    """We have the course's functions, so the file that would define them is not needed."""
    name = path.datum
    scope.module.unread.append(name)
    expander.stood_in_for.setdefault(name, (path, reason))
    built_in = expander.built_in()
    for struct, names in declared_fields(path).items():
        constructor, test = built_in.get(struct), built_in.get(f"{struct}?")
        if isinstance(test, Primitive) and getattr(constructor, "most", None) == len(names):
            for position, field_name in enumerate(names):
                if (accessor := f"{struct}-{field_name}") not in built_in:
                    scope.module.imports.setdefault(accessor, _accessor(accessor, test, position))
    looks_like_one = re.search(r"(?i)proj|numex|mupl|hw|interp|main", name)
    if reason and not looks_like_one and not expander.is_strict:
        warnings.warn(f"{printable(name)} is not loaded: {reason}", stacklevel=1)


def _import(expander: Expander, spec: Syntax, scope: Scope, steps: list[Code]) -> dict[str, Any]:
    """The names that one part of a `require` brings in."""
    wrappers, module = [], scope.module
    while spec.head in _WRAPPERS:
        wrappers.append(spec)
        position = int(spec.head == "prefix-in")
        spec = operands(spec, "module name ...", 1 + position)[position]
    names: dict[str, Any] = {}
    is_complete = False  # Whether `names` is all that the module has.
    if isinstance(spec.datum, str):
        source = library_source(spec)
        if isinstance(source, Source) and (library := _load(expander, spec, source)):
            steps.append(Custom(library.run))
            module.unread += library.unread
            names, is_complete = dict(library.exports or {}), not library.unread
        else:
            _stand_in(expander, spec, source if isinstance(source, str) else None, scope)
    elif spec.head == "submod" and [part.datum for part in spec.parts[1:]] == [".."]:
        names = exported(expander, module.enclosing) if module.enclosing else {}
    elif spec.name is None:
        if spec.head != "for-syntax":
            expander.object_to(unsupported("this kind of require", spec.span), False)
    elif (offered := libraries.exports(spec.name)) is not None:
        if not wrappers and module.library_names is not None:
            module.library_names |= offered
        built_in = expander.built_in()
        names = {name: built_in[name] for name in offered if wrappers and name in built_in}
    elif libraries.exists(spec.name):
        module.unread.append(spec.name)
    else:
        message = f"numex knows no library called {printable(spec.name)}"
        expander.object_to(error("unsupported", message, spec.span), False)
    for wrapper in reversed(wrappers):
        names = _adjusted(expander, wrapper, names, is_complete)
    return names


def _adjusted(
    expander: Expander, wrapper: Syntax, names: dict[str, Any], is_complete: bool
) -> dict[str, Any]:
    built_in = {} if is_complete else expander.built_in()
    if wrapper.head == "prefix-in":
        return {f"{wrapper.parts[1].name}{name}": x for name, x in (names or built_in).items()}
    result = {} if wrapper.head == "only-in" else dict(names)
    for item in wrapper.parts[2:]:
        old, new = (item.parts or [item])[0].name, (item.parts or [item])[-1].name
        if old is None or new is None:
            raise misshapen(wrapper, "module name ...", item)
        if is_complete and old not in names:
            raise error("syntax", f"that file does not provide {printable(old)}", item.span)
        result.pop(old, None)
        if wrapper.head != "except-in" and (old in names or old in built_in):
            result[new] = names[old] if old in names else built_in[old]
    return result


def _require_top(expander: Expander, syntax: Syntax, scope: Scope) -> None:
    if not scope.is_top:
        message = f"{syntax.head} must stand at the top level of a file"
        expander.object_to(error("syntax", message, syntax.span))


@special("require", is_definition=True)
def _require(expander: Expander, syntax: Syntax, scope: Scope) -> Code:
    _require_top(expander, syntax, scope)
    steps: list[Code] = []
    for spec in syntax.parts[1:]:
        for name, meaning in _import(expander, spec, scope, steps).items():
            if scope.module.imports.get(name, meaning) is not meaning:
                message = f"{printable(name)} comes from two files"
                expander.object_to(error("syntax", message, spec.span))
            scope.module.imports[name] = meaning
    return sequence(steps)


@special("provide", is_definition=True)
def _provide(expander: Expander, syntax: Syntax, scope: Scope) -> Code:
    _require_top(expander, syntax, scope)
    scope.module.provides += syntax.parts[1:]
    return sequence([])


def exported(expander: Expander, scope: Scope) -> dict[str, Any]:
    """What a module provides, once it is expanded."""
    own = {symbol.name: x for symbol, x in scope.names.items() if type(symbol) is Symbol}
    module = scope.module
    if not module.provides and module.library_names is None:
        return own
    names: dict[str, Any] = {}
    for spec in module.provides:
        if spec.head == "all-defined-out":
            names |= own
        elif spec.head == "all-from-out":
            names |= module.imports
        elif spec.head == "struct-out" and len(spec.parts) == 2:
            made_by = re.compile(rf"(make-|set-)?{re.escape(spec.parts[1].name or '')}(\?|-.*)?")
            names |= {name: meaning for name, meaning in own.items() if made_by.fullmatch(name)}
        elif spec.name or spec.head == "rename-out":
            for item in spec.parts[1:] or [spec]:
                old, new = (item.parts or [item])[0], (item.parts or [item])[-1]
                if old.name not in own:
                    finish(expander.expression(old, scope))  # It objects to an unknown name.
                if old.name and new.name and (meaning := expander.meaning(old, scope)) is not UNSET:
                    names[new.name] = meaning
        else:
            expander.object_to(unsupported("this kind of provide", spec.span), False)
            names |= own
    return names

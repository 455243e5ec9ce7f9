"""Turns syntax into code, and finds what Racket would refuse to compile.

A mistake becomes code that fails when it is reached, and is also noted in `objections`. So a
program with a mistake in a function that it never calls can be run, but cannot pass as a suite.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import GeneratorType
from typing import Any, NamedTuple

from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.spans import Span, printable
from numex_dsl.racket import libraries
from numex_dsl.racket.code import (
    UNSET,
    Application,
    Begin,
    Code,
    Constant,
    Custom,
    Let,
    Reference,
    Task,
    Variable,
    failing,
    finish,
)
from numex_dsl.racket.data import VOID, Keyword, Procedure, Symbol
from numex_dsl.racket.literals import Foreign
from numex_dsl.racket.long_data import LongData
from numex_dsl.racket.quoting import datum_of
from numex_dsl.racket.syntax import Bracketed, Dotted, Syntax
from numex_dsl.racket.unknown_names import unknown_name, unsupported


@dataclass(eq=False, repr=False)
class Module:
    """What is known of one file, or of one submodule."""

    imports: dict[str, Any] = field(default_factory=dict)
    enclosing: Scope | None = None  # For a submodule that must require the module around it.
    provides: list[Syntax] = field(default_factory=list)
    # What its language and libraries add to racket/base. None if it may use any name.
    library_names: set[str] | None = None
    unread: list[str] = field(default_factory=list)  # What it requires, and we did not read.

    def lacks(self, name: str) -> str | None:
        """The library that it would have to require, to use one of Racket's names."""
        if self.library_names is None or name in self.library_names:
            return None
        library = libraries.library_of(name)
        return None if library and self.unread and library.startswith("racket/") else library


@dataclass(eq=False, repr=False)
class Scope:
    parent: Scope | None
    module: Module
    is_top: bool = False
    names: dict[Symbol, Any] = field(default_factory=dict)  # Variables, forms and macros.
    values: dict[str, Any] = field(default_factory=dict)  # Those of a module's variables.

    @staticmethod
    def of_module(parent: Scope | None = None) -> Scope:
        if parent is None:
            return Scope(None, Module(), is_top=True)
        known = parent.module.library_names
        module = Module(library_names=known if known is None else set(known))
        module.unread += parent.module.unread
        return Scope(parent, module, is_top=True)

    def inner(self) -> Scope:
        return Scope(self, self.module)


@dataclass(frozen=True, slots=True, repr=False)
class Alias(Symbol):
    """A name that a macro put in. It cannot be mixed up with the same name of the macro's user."""

    original: Symbol
    scope: Scope  # Where the macro was defined.
    use: object


class SpecialForm(NamedTuple):
    """`expand` gets the expander, the form and its scope. It gives code, or a task that does.

    A definition's `expand` declares its names at once, and leaves the rest to its task.
    """

    expand: Callable[[Expander, Syntax, Scope], Any]
    is_definition: bool = False
    as_value: object = None  # What its name means alone. A check can be handed to `map`.


class Macro(NamedTuple):
    rewrite: Callable[[Syntax], Syntax]


class Objection(NamedTuple):
    failure: NumexError
    is_certain: bool  # If not, Racket might compile the file, but we cannot tell.


class Expander:
    def __init__(
        self, built_in: Callable[[], Mapping[str, object]], spend: Callable[[int, Span], None]
    ) -> None:
        self.built_in, self.spend = built_in, spend
        self.is_strict = False  # Whether a whole module is expanded before any of it runs.
        self.objections: list[Objection] = []
        self.required: dict[str, Any] = {}  # The files that were loaded, by their real paths.
        # The files that were required and not read: where, and why unless it is an interpreter.
        self.stood_in_for: dict[str, tuple[Syntax, str | None]] = {}
        self._local_names: set[Symbol] = set()  # Other names need no walk through the scopes.
        self._tops: dict[Module, Scope] = {}

    def object_to(self, failure: NumexError, is_certain: bool = True) -> None:
        if self.is_strict:
            self.objections.append(Objection(failure, is_certain))

    def declare(self, syntax: Syntax, scope: Scope, meaning: object = None) -> Any:
        """Bind a name, to a new variable unless a meaning is given."""
        if syntax.name is None:
            hint = "Racket's names have no quotes; NUMEX's own forms are lam and with"
            raise error("syntax", "a name is needed here", syntax.span, hint=hint)
        symbol = syntax.datum
        if symbol in scope.names:
            message = f"{printable(symbol.name)} is defined twice"
            self.object_to(error("syntax", message, syntax.span, hint="rename one of the two"))
            if meaning is None and type(scope.names[symbol]) is Variable:
                return scope.names[symbol]
        if meaning is None and scope.is_top:
            slot = f"{symbol.name} {id(symbol.use)}" if type(symbol) is Alias else symbol.name
            meaning = Variable(slot, scope.values)
        if not scope.is_top:
            self._local_names.add(symbol)
        scope.names[symbol] = meaning or Variable(symbol.name)
        return scope.names[symbol]

    def meaning(self, syntax: Syntax, scope: Scope) -> Any:
        """A variable, a form, a macro or a built-in value. UNSET if the name has none."""
        symbol = syntax.datum
        while True:
            is_local = symbol in self._local_names
            for outer in self._around(scope, syntax, is_local) if scope.parent else (scope,):
                if symbol in outer.names:
                    return outer.names[symbol]
                if outer.is_top and type(symbol) is Symbol:
                    if symbol.name in outer.values:
                        return Variable(symbol.name, outer.values)
                    if symbol.name in outer.module.imports:
                        return outer.module.imports[symbol.name]
            if type(symbol) is not Alias:
                break
            scope, symbol = symbol.scope, symbol.original
        return UNSET if scope.module.lacks(symbol.name) else self.built_in().get(symbol.name, UNSET)

    def _around(self, scope: Scope | None, syntax: Syntax, with_local: bool) -> Iterator[Scope]:
        if scope and not with_local and not scope.is_top:
            scope = self.top_of(scope)
        distance = 0
        while scope:
            yield scope
            scope, distance = scope.parent, distance + 1
            if distance % 32 == 0:
                self.spend(1, syntax.span)

    def top_of(self, scope: Scope) -> Scope:
        return self._tops[scope.module]

    def form_of(self, syntax: Syntax, scope: Scope) -> Any:
        """The meaning of the name that a bracket starts with."""
        if type(syntax) is LongData:
            return self.meaning(syntax.names[0][0], scope)
        return UNSET if syntax.head is None else self.meaning(syntax.parts[0], scope)

    def is_word(self, syntax: Syntax, word: str, scope: Scope) -> bool:
        """For `else` and the like, which a variable of that name hides."""
        return syntax.name == word and type(self.meaning(syntax, scope)) is not Variable

    def late_value(self, reference: Reference) -> object:
        """The value of a module's name that the module has not defined, or not yet."""
        name, home = reference.variable.name, reference.variable.home
        if self.is_strict:
            return UNSET
        found = self.built_in().get(name, UNSET)
        if found is UNSET or type(found) is SpecialForm:
            known = [
                *(symbol.name for symbol in self._local_names),
                *(home or ()),
                *self.built_in(),
            ]
            raise unknown_name(reference.syntax.name or name, reference.syntax.span, known)
        return found

    def expression(self, syntax: Syntax, scope: Scope) -> Task:
        try:
            if type(syntax) is LongData and (code := self._long_data(syntax, scope)):
                return code
            if type(syntax.datum) is not list:
                return self._atom(syntax, scope)
            self.spend(1, syntax.span)
            form = self.form_of(syntax, scope)
            if type(form) is Macro:
                return (yield self.expression(form.rewrite(syntax), scope))
            if type(form) is not SpecialForm:
                return (yield from self._application(syntax, scope, form))
            if form.is_definition:
                message = f"{syntax.head} cannot stand where a value is needed"
                raise error("syntax", message, syntax.span, hint="put (let () ...) around it")
            code = form.expand(self, syntax, scope)
            return (yield code) if type(code) is GeneratorType else code
        except NumexError as failure:
            return self._refused(failure)

    def expressions(self, parts: Sequence[Syntax], scope: Scope) -> Task:
        codes = []
        for part in parts:
            codes.append((yield self.expression(part, scope)))
        return codes

    def _long_data(self, data: LongData, scope: Scope) -> Code | None:
        """None if the file gives one of its names a meaning of its own."""
        names = [name for name, _ in data.names]
        if not all(isinstance(self.meaning(name, scope), Procedure) for name in names):
            return None
        functions = [self._name(name, scope) for name in names]
        return Custom(lambda racket, frame: racket.build_data(data, functions, scope, frame))

    def _refused(self, failure: NumexError) -> Code:
        if failure.kind == "limit":
            raise failure
        self.object_to(failure, is_certain=failure.kind != "unsupported")
        return failing(failure)

    def _atom(self, syntax: Syntax, scope: Scope) -> Code:
        datum = syntax.datum
        if isinstance(datum, Symbol):
            return self._name(syntax, scope)
        if type(datum) is Dotted:
            hint = "write (cons a b), or quote it"
            raise error("syntax", "a dotted pair is not an expression", syntax.span, hint=hint)
        if type(datum) is Foreign:
            return failing(unsupported(datum.description, syntax.span))
        if type(datum) is Keyword:
            raise error("syntax", f"{datum!r} is not an expression", syntax.span)
        if type(datum) is Bracketed:
            return Constant(finish(datum_of(syntax)))
        return Constant(datum)

    def _name(self, syntax: Syntax, scope: Scope) -> Code:
        name, meaning = syntax.datum.name, self.meaning(syntax, scope)
        meaning = getattr(meaning, "as_value", None) or meaning
        if type(meaning) is Variable:
            return Reference(meaning, syntax)
        if isinstance(meaning, SpecialForm | Macro):
            raise error("syntax", f"{name} must come right after an opening bracket", syntax.span)
        if not self.is_strict and name not in scope.module.imports:  # A later form may define it.
            return Reference(Variable(name, self.top_of(scope).values), syntax)
        if meaning is UNSET:
            return failing(self._unknown(syntax, scope))
        return Reference(Variable(name, {name: meaning}), syntax)

    def _unknown(self, syntax: Syntax, scope: Scope) -> NumexError:
        name, module = syntax.datum.name, scope.module
        if library := module.lacks(name):
            hint = f"add (require {library})"
            self.object_to(
                failure := error("syntax", f"{name} is not defined", syntax.span, hint=hint)
            )
            return failure
        visible = [
            symbol.name for outer in self._around(scope, syntax, True) for symbol in outer.names
        ]
        is_worth_a_hint = len(self.objections) < 50
        names = (
            [*visible, *module.imports, *self.built_in()] if is_worth_a_hint else ["check-equal?"]
        )
        failure = unknown_name(name, syntax.span, names)
        if not libraries.is_rackets(name):
            if module.unread:
                files = printable(" or ".join(module.unread)[:200])
                failure.notes += (Note(f"Racket compiles this file only if {files} defines it"),)
            self.object_to(failure, is_certain=not module.unread)
        elif libraries.is_macro(name):
            self.object_to(failure, is_certain=False)
        return failure

    def _application(self, syntax: Syntax, scope: Scope, form: object) -> Task:
        span, parts = syntax.span, syntax.parts
        if not parts:
            raise error("syntax", "() is not an expression", span, hint="the empty list is null")
        if form is UNSET and self.is_strict and (head := syntax.head):
            if libraries.is_macro(head) or not libraries.is_rackets(head):
                return self._name(parts[0], scope)  # Its operands may be no expressions.
        codes: list[Code] = []
        keywords: dict[int, str] = {}
        for position, part in enumerate(parts):
            if type(part) is LongData:
                codes.append((yield self.expression(part, scope)))
            elif type(part.datum) is Keyword and position and len(codes) not in keywords:
                if part is parts[-1] or part.datum.text in keywords.values():
                    message = f"{part.datum!r} must come once, with a value after it"
                    raise error("syntax", message, part.span)
                keywords[len(codes)] = part.datum.text
            elif type(part.datum) in (int, str):  # Most of a large program; it needs no task.
                codes.append(Constant(part.datum))
            else:
                codes.append((yield self.expression(part, scope)))
        return Application(codes, span, keywords or None)

    def forms(self, forms: Sequence[Syntax], scope: Scope) -> Task:
        """Each form with its code. All the definitions are declared first."""
        if scope.is_top:
            self._tops[scope.module] = scope
        pending, scanned = list(reversed(forms)), list[tuple[Syntax, Any]]()
        while pending:
            syntax = pending.pop()
            try:
                form = self.form_of(syntax, scope)
                if type(form) is Macro:
                    pending.append(form.rewrite(syntax))
                elif type(form) is SpecialForm and syntax.head == "begin":
                    pending += reversed(syntax.parts[1:])
                elif type(form) is SpecialForm and form.is_definition:
                    scanned.append((syntax, form.expand(self, syntax, scope)))
                else:
                    scanned.append((syntax, self.expression(syntax, scope)))
            except NumexError as failure:
                scanned.append((syntax, self._refused(failure)))
        expanded = []
        for syntax, code in scanned:
            try:
                expanded.append((syntax, (yield code) if type(code) is GeneratorType else code))
            except NumexError as failure:
                expanded.append((syntax, self._refused(failure)))
        return expanded

    def body(self, forms: Sequence[Syntax], outer: Scope) -> Task:
        """Definitions and expressions, of which the last gives the value."""
        scope = outer.inner()
        expanded = yield self.forms(forms, scope)
        if not expanded or getattr(self.form_of(expanded[-1][0], scope), "is_definition", False):
            self.object_to(error("syntax", "a body must end with an expression", forms[-1].span))
        return with_variables(scope, sequence([code for _, code in expanded]))


def sequence(codes: list[Code]) -> Code:
    if len(codes) < 2:
        return codes[0] if codes else Constant(VOID)
    return Begin(codes[:-1], codes[-1])


def variables_of(scope: Scope) -> list[Variable]:
    return [meaning for meaning in scope.names.values() if type(meaning) is Variable]


def with_variables(scope: Scope, code: Code) -> Code:
    """The code, in a frame where the scope's variables wait for their values."""
    variables = variables_of(scope)
    return Let(variables, [Constant(UNSET)] * len(variables), code) if variables else code

"""The table of operators, built-in functions and methods. The library fills it.

A row has a key, a signature, and a function that builds the tree from the arguments' terms. The
key is the built-in function itself, an operator such as "+", or a method such as ".append". Of the
rows with one key, the first that fits is used. A signature is written as a def's is, with:

    T, U, K, V     any type; one letter is one type
    int            an integer; a boolean counts as one
    number         an integer, and no boolean
    bool, None     just that
    truth          any value, as the boolean that `if` would make of it
    items[T]       anything that can be looped over, as a NUMEX list; T may be `items[U]`
    seq[T]         a list, tuple or deque, held as it is; all `seq`s of a row have one class
    same[T]        the result has the class of the row's `seq`s
    indexed[T]     a list or a deque; this makes it an indexed list
    list[T], tuples[T], deque[T], iterator[T], view[T]      of that class, as a NUMEX list
    tuple[T, U]    a tuple of that length
    set[T], dict[K, V]      as a table; the result has the class of the first
    mutable_set[T], frozenset[T], plain_dict[K, V], counter[K, V], ordered_dict[K, V],
    default_dict[K, V]      of that class, as a table
    queue[T], fn[[T], U], T | None

A parameter with a default may be left out, and the row's function then gets None. If the default
is None, passing None is leaving it out; if it is `...`, None is a value like any other.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from inspect import Parameter, Signature
from typing import NamedTuple, TypedDict, TypeVar, Unpack

from numex_dsl.builders import provided
from numex_dsl.builders.terms import Term

Build = TypeVar("Build", bound=Callable[..., Term | tuple[Term, Term]])


class Pattern(NamedTuple):
    """A type in a signature. The last part of an `fn` is its result."""

    name: str
    parts: tuple[Pattern, ...] = ()

    @property
    def is_variable(self) -> bool:
        return len(self.name) == 1


class Options(TypedDict, total=False):
    changes: str
    put: str
    peek: str
    indexes: str
    in_any_order: tuple[str, ...]
    passes_order: tuple[str, ...]
    is_unordered: bool
    atoms: bool
    gets_result: bool
    keeps_form: bool
    is_last: bool
    sorts: bool
    repeats: bool
    copies: bool
    takes_out: bool
    unshared: str
    when: Callable[..., bool]


@dataclass(frozen=True, repr=False, eq=False)
class Row:
    key: object
    text: str
    build: Callable[..., Term | tuple[Term, Term]]
    # The parameter that it changes. `build` gives its new value, or that and the result.
    changes: str = ""
    # If the result is a part of the first argument, which can be changed where it is: the names of
    # the library's `put(part, *arguments)` and, if reading it has an effect, `peek(*arguments)`.
    put: str = ""
    peek: str = ""
    indexes: str = ""  # A parameter that should be indexed if this runs many times.
    in_any_order: tuple[str, ...] = ()  # Parameters whose order does not matter: a set will do.
    passes_order: tuple[str, ...] = ()  # A set will do here too, but its order goes to the result.
    atoms: bool = False  # `build` gets terms that it may repeat. So it does if there is a change.
    gets_result: bool = False  # `build` gets the type of the result, before the arguments.
    keeps_form: bool = False  # The resulting list is held as the row's `seq` is.
    is_last: bool = False  # It is tried after the other rows, whichever file they are in.
    is_unordered: bool = False  # Python does not promise the order of the result.
    sorts: bool = False  # Afterwards the changed list has a known order.
    repeats: bool = False  # One element may come out in several places.
    copies: bool = False  # The result shares nothing with the argument, at any depth.
    takes_out: bool = False  # The result is no longer in the changed collection.
    unshared: str = ""  # A parameter that must be new, as `[]` or `set()` is, for the row to fit.
    # A further condition. It gets each argument's constant value, or `...` if it has none.
    when: Callable[..., bool] | None = None

    @cached_property
    def signature(self) -> Signature:
        """Its annotations are patterns."""
        parameters, _, result = self.text.rpartition("->")
        header = ast.parse(f"def f({parameters}) -> {result}: pass").body[0]
        assert isinstance(header, ast.FunctionDef)
        given = header.args
        positional = [*given.posonlyargs, *given.args]
        written = [*zip(reversed(positional), reversed(given.defaults), strict=False)]
        written += zip(given.kwonlyargs, given.kw_defaults, strict=True)  # type: ignore[arg-type]
        defaults = {each: ast.literal_eval(default) for each, default in written if default}
        kinds = {
            **dict.fromkeys(given.posonlyargs, Parameter.POSITIONAL_ONLY),
            **dict.fromkeys(given.args, Parameter.POSITIONAL_OR_KEYWORD),
            **dict.fromkeys(given.kwonlyargs, Parameter.KEYWORD_ONLY),
        }
        return Signature(
            [
                Parameter(
                    each.arg,
                    kind,
                    default=defaults.get(each, Parameter.empty),
                    annotation=_pattern(each.annotation),
                )
                for each, kind in kinds.items()
            ],
            return_annotation=_pattern(header.returns),
        )

    @cached_property
    def parameters(self) -> dict[str, Pattern]:
        return {name: each.annotation for name, each in self.signature.parameters.items()}

    @property
    def result(self) -> Pattern:
        pattern: Pattern = self.signature.return_annotation
        return pattern

    @property
    def changed_position(self) -> int | None:
        return [*self.parameters].index(self.changes) if self.changes else None

    def __repr__(self) -> str:
        return f"{spelled(self.key).removesuffix('()')}({self.text})"


def _pattern(node: ast.expr | None) -> Pattern:
    match node:
        case ast.Name(name):
            return Pattern(name)
        case ast.BinOp(present):
            return Pattern("optional", (_pattern(present),))
        case ast.Subscript(ast.Name("fn"), ast.Tuple([ast.List(parameters), result])):
            return Pattern("fn", (*map(_pattern, parameters), _pattern(result)))
        case ast.Subscript(ast.Name(name), inner):
            parts = inner.elts if isinstance(inner, ast.Tuple) else [inner]
            return Pattern(name, tuple(map(_pattern, parts)))
    return Pattern("None")


_table: dict[object, list[Row]] = defaultdict(list)


def row(key: object, signature: str, **options: Unpack[Options]) -> Callable[[Build], Build]:
    """Adds a row to the table. It decorates the function that builds the tree."""

    def register(build: Build) -> Build:
        _table[key].append(Row(key, signature, build, **options))
        _table[key].sort(key=lambda each: each.is_last)
        return build

    return register


def rows_of(key: object) -> list[Row]:
    provided.load()
    try:
        return _table.get(key, [])
    except TypeError:  # It cannot be hashed, so it is no built-in function.
        return []


def all_keys() -> list[object]:
    provided.load()
    return [*_table]


def spelled(key: object) -> str:
    """The key, as a message says it."""
    if isinstance(key, tuple):  # A function that is called with `*`.
        return spelled(key[0])
    if key in ("has items", "len up to"):
        return "len()"
    if isinstance(key, str):
        return f"{key[1:]}()" if key.startswith(".") else key
    return f"{getattr(key, '__name__', key)}()"

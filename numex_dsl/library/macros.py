"""Macros: Python functions that run while the tree is built."""
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar, overload

from numex_dsl.builders import calls
from numex_dsl.builders.annotations import Reader
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.forms import typed
from numex_dsl.builders.lifting import expect, lift
from numex_dsl.builders.operations import choose
from numex_dsl.builders.places import here, mismatch
from numex_dsl.builders.surface import Bool, Int, Plain
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core.errors import entry_point
from numex_dsl.core.nodes import Lam, Letrec, With
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.types.vocabulary import UNKNOWN, FnType

A = TypeVar("A")
R = TypeVar("R")
P = ParamSpec("P")


@overload
def let(value: bool, body: Callable[[bool], R], /) -> R: ...
@overload
def let(value: int, body: Callable[[int], R], /) -> R: ...
@overload
def let(value: Bool, body: Callable[[Bool], R], /) -> R: ...
@overload
def let(value: Int, body: Callable[[Int], R], /) -> R: ...
@overload
def let(value: A, body: Callable[[A], R], /) -> R: ...
@entry_point
def let(value: object, body: Callable[[Any], object], /) -> Any:
    """NUMEX's `with`: run `value` once, under the name of the parameter of `body`.

    >>> print(numex.let(3, lambda n: n * n))
    (with "n" (num 3) (mult (var "n") (var "n")))
    """
    bound = lift(value)
    function = expect(body, FnType((bound.type,), UNKNOWN), "let")
    applied = calls.call(function, bound)
    if isinstance(node := function.node, Lam) and node.nameopt is None:
        return wrap(Term(With(node.formal, bound.node, node.body, span=here()), applied.type))
    return wrap(applied)


@entry_point
def letrec(define: Callable[..., tuple[*tuple[object, ...], R]], /) -> R:
    """Names that may use one another. `define` takes them, and returns their values and a body.

    >>> is_ten_even = numex.letrec(lambda even, odd: (
    ...     lambda n: (n == 0) | odd(n - 1),
    ...     lambda n: (n != 0) & even(n - 1),
    ...     even(10),
    ... ))
    >>> numex.evaluate(is_ten_even)
    True
    """
    parameters = signature_of(define).parameters.values()
    read = Reader(getattr(define, "__globals__", {})).read
    names = {Name(parameter.name, "letrec"): read(parameter.annotation) for parameter in parameters}
    parts = define(*(wrap(variable(name, kind)) for name, kind in names.items()))
    if not names or not isinstance(parts, tuple) or len(parts) != len(names) + 1:
        raise mismatch("letrec needs a function that returns a value for each name, then a body")
    bindings = tuple(
        (name, expect(part, kind, name.text).node)
        for (name, kind), part in zip(names.items(), parts, strict=False)
    )
    body = lift(parts[-1])
    return typed(Term(Letrec(bindings, body.node, span=here()), body.type))


@overload
def cond(*arms: tuple[bool, Plain], otherwise: Plain) -> Plain: ...
@overload
def cond(*arms: tuple[Bool, Bool], otherwise: Bool) -> Bool: ...
@overload
def cond(*arms: tuple[Bool, Int], otherwise: Int) -> Int: ...
@overload
def cond(*arms: tuple[Bool, A], otherwise: A) -> A: ...
@entry_point
def cond(*arms: tuple[Bool, object], otherwise: object) -> Any:
    """The value of the first `(test, value)` whose test is true.

    >>> n = numex.num(-5)
    >>> numex.evaluate(numex.cond((n > 0, 1), (n < 0, -1), otherwise=0))
    -1
    """
    result = lift(otherwise)
    for arm in reversed(arms):
        if not isinstance(arm, tuple) or len(arm) != 2:
            raise mismatch("each arm of cond is a tuple (test, value)")
        result = choose(lift(arm[0]), arm[1], result)
    return wrap(result)


@entry_point
def partial(f: Callable[Concatenate[A, P], R], a: A, /) -> Callable[P, R]:
    """`f` with its first argument given.

    >>> numex.evaluate(numex.partial(numex.take, 2)([7, 8, 9]))
    [7, 8]
    """
    return typed(calls.partial(f, [a]))

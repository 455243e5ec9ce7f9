"""What the rows' functions share."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

from numex_dsl.builders import assembly, operations, provided
from numex_dsl.builders.agreement import plain, present
from numex_dsl.builders.assembly import (
    constant,
    either,
    first,
    form,
    is_nonzero,
    library,
    number_in,
    ordered,
    second,
)
from numex_dsl.builders.conversion import convert, narrow
from numex_dsl.builders.encodings import tuple_items
from numex_dsl.builders.ordering import less
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.raising import fail, unless_munit
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNKNOWN,
    FnType,
    ListType,
    OptionalType,
    PairType,
    Type,
)

Number = Term | int
ANY_ORDER = ("xs",)


def _term(number: Number) -> Term:
    return number if isinstance(number, Term) else constant(number)


def plus(a: Number, b: Number) -> Term:
    return form(nodes.Plus, INT, _term(a), _term(b))


def minus(a: Number, b: Number) -> Term:
    return form(nodes.Minus, INT, _term(a), _term(b))


def at_most(a: Number, b: Number) -> Term:
    return ordered("<=", _term(a), _term(b))


def not_negative(n: Term, otherwise: Term) -> Term:
    """The number, or else `otherwise`, which usually fails."""
    if (known := number_in(n)) is not None:
        return n if known >= 0 else otherwise
    return assembly.shared(n, "n", lambda n: either(at_most(0, n), n, otherwise))


def list_type(xs: Term) -> ListType:
    assert isinstance(xs.type, ListType)
    return xs.type


def element(xs: Term) -> Type:
    return list_type(xs).element


def as_chain(xs: Term) -> Term:
    return convert(xs, ListType(element(xs), list_type(xs).cls))


def as_indexed(xs: Term) -> Term:
    return convert(xs, ListType(element(xs), list_type(xs).cls, is_indexed=True))


def like(chain: Term, model: Term) -> Term:
    """A NUMEX list, held as the model is."""
    return convert(Term(chain.node, as_chain(model).type), model.type)


def size(xs: Term) -> Term:
    """Of a list that is held in either way, or of a table."""
    return first(xs, INT) if getattr(xs.type, "is_indexed", True) else library("length", xs)


def order_of(kind: Type, is_reversed: bool = False) -> Term:
    """The NUMEX function for `<` on that type, or for `>`."""
    is_by_function = isinstance(kind, PairType) and isinstance(kind.first, FnType)
    test = _by_own_function if is_by_function else less
    return assembly.function(
        {"a": kind, "b": kind}, lambda a, b: test(b, a) if is_reversed else test(a, b)
    )


def _by_own_function(a: Term, b: Term) -> Term:
    """`<` on the keys that `cmp_to_key` makes: pairs of the function and a value."""
    compare, ours = tuple_items(a)
    return at_most(narrow(called(compare, ours, tuple_items(b)[1]), INT), -1)


def nonzero_step(step: Term | None, message: str) -> Term:
    if step is None or number_in(step):
        return step or constant(1)
    return assembly.shared(
        step,
        "step",
        lambda step: either(is_nonzero(step), step, fail(ValueError, message, kind="empty")),
    )


def stored(x: Term, xs: Term) -> Term:
    """The value, held as the list's elements are."""
    return convert(x, element(xs))


def after(xs: Term, count: int) -> Term:
    """A NUMEX list without its first few elements, which it must have."""
    return after(second(xs), count - 1) if count else xs


def mapped(xs: Term, change: Callable[[Term], Term]) -> Term:
    each = assembly.function({"x": element(xs)}, change)
    return Term(library("map", each, xs).node, ListType(result_type(each)))


def result_type(f: Term) -> Type:
    assert isinstance(f.type, FnType)
    return f.type.result


def called(f: Term, *arguments: Term) -> Term:
    assert isinstance(f.type, FnType)
    given = [convert(*each) for each in zip(arguments, f.type.parameters, strict=True)]
    return assembly.applied(f, given, f.type.result)


def passes(test: Term | None, x: Term) -> Term:
    """`bool(test(x))`, or `bool(x)` if there is no test."""
    return operations.truth(called(test, x) if test else x)


def calling(name: str) -> Callable[..., Term]:
    """The function for a row that only passes its arguments to the library."""
    return lambda *arguments: library(name, *arguments)


def arguments_of(term: Term, name: str) -> list[Term]:
    """If the term is a call of that library function, its arguments. Otherwise there are none."""
    node, found = term.node, list[Term]()
    while isinstance(node, nodes.Apply):
        node, argument = node.operands()
        found.insert(0, Term(argument, UNKNOWN))
    wanted = provided.get(name)._term().node
    return found if isinstance(node, nodes.Var) and node.s is wanted.s else []


def require_class(xs: Term, cls: type, user: str) -> None:
    """For a row that takes `indexed[T]`, but only a list or only a deque."""
    if list_type(xs).cls is not cls:
        hint = "make it with collections.deque(...)" if cls is deque else None
        raise mismatch(f"{user}() needs a {cls.__name__}, but got {plain(xs.type)}", hint)


def all_shared(terms: Sequence[Term], body: Callable[..., Term]) -> Term:
    """Runs the terms in order, and gives `body` something for each that it can use many times."""
    if not terms:
        return body()
    return assembly.shared(terms[0], "it", lambda it: all_shared(terms[1:], partial(body, it)))


def listed(pattern: str, count: int) -> str:
    """Parameters for a signature. In the pattern, `{}` becomes a different letter in each."""
    return "".join(f"{name}: {pattern.format(name.upper())}, " for name in names(count)) + "/" * (
        count > 0
    )


def names(count: int) -> tuple[str, ...]:
    """The names of the parameters that `listed` makes."""
    return tuple("abcdefgh"[:count])


def letters(count: int) -> str:
    """The letters of the parameters that `listed` makes, for the inside of `tuple[...]`."""
    return "".join(f"{name.upper()}, " for name in names(count))


def as_numbers(xs: Term) -> Term:
    """A NUMEX list of integers. A boolean counts as one, and None is an error."""
    if present(element(xs)) not in (INT, BOOL, UNKNOWN):
        raise mismatch(f"integers are needed here, but got {plain(xs.type)}")
    if isinstance(element(xs), OptionalType):
        return mapped(xs, lambda x: narrow(x, INT))
    return convert(xs, ListType(INT))


def unless_none(
    n: Term | None, otherwise: Term, then: Callable[[Term], Term] = lambda n: n
) -> Term:
    """For a number that may be left out, or whose type may allow None."""
    if n is None:
        return otherwise
    if n.type == INT:
        return then(n)
    return Term(
        unless_munit(n, otherwise, lambda it: then(Term(it.node, INT))).node, otherwise.type
    )

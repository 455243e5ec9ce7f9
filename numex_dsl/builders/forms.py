"""NUMEX's forms as typed functions. Those with an operator are on the builders themselves."""
# mypy: disable-error-code="overload-overlap"

from typing import Any, TypeVar, overload

from numex_dsl.builders import assembly, equality, operations, structures
from numex_dsl.builders.agreement import fits
from numex_dsl.builders.annotations import Reader
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.lifting import expect, lift, wrong_type
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.surface import Bool, Int, List, Pair, Plain, Queue
from numex_dsl.builders.terms import Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.errors import entry_point
from numex_dsl.types.vocabulary import BOOL, INT

A = TypeVar("A")
B = TypeVar("B")


def typed(term: Term, _kind: type[A] | None = None) -> A:
    """A builder, as whatever static type the caller promises."""
    builder: A = wrap(term)
    return builder


@entry_point
def num(n: Int, /) -> Int:
    """An integer as a builder, so that operators on it build a tree."""
    return typed(Term(expect(n, INT, "num").node, INT))


@entry_point
def boolean(b: Bool, /) -> Bool:
    """A boolean as a builder."""
    return typed(Term(expect(b, BOOL, "boolean").node, BOOL))


@overload
def var(name: str, /) -> Int: ...
@overload
def var(name: str, of_type: type[A], /) -> A: ...
@overload
def var(name: str, of_type: object, /) -> Any: ...
@entry_point
def var(name: str, of_type: object = Int, /) -> Any:
    """A free variable, which gets its value from the `env` of an evaluation."""
    if type(name) is not str:
        raise mismatch(f"var needs a string, but got {type(name).__name__}")
    return wrap(variable(name, Reader({}).read(of_type)))


@overload
def neg(e: Plain, /) -> Plain: ...
@overload
def neg(e: Bool, /) -> Bool: ...
@overload
def neg(e: Int, /) -> Int: ...
@entry_point
def neg(e: object, /) -> Any:
    """Minus of a number; not of a boolean."""
    term = lift(e)
    if not (fits(term.type, INT) or fits(term.type, BOOL)):
        raise wrong_type("neg", "Int or Bool", term.type)
    return wrap(assembly.form(nodes.Neg, term.type, term))


# The Bool and Int overloads widen literals: without them cnd(c, 1, 2) would be an `int`.
@overload
def cnd(c: bool, then: Plain, otherwise: Plain, /) -> Plain: ...
@overload
def cnd(c: Bool, then: Bool, otherwise: Bool, /) -> Bool: ...
@overload
def cnd(c: Bool, then: Int, otherwise: Int, /) -> Int: ...
@overload
def cnd(c: Bool, then: A, otherwise: A, /) -> A: ...
@entry_point
def cnd(c: Bool, then: object, otherwise: object, /) -> Any:
    """`then` if `c` is true, else `otherwise`. Only one of them runs."""
    return wrap(operations.choose(lift(c), then, otherwise))


@overload
def ifleq(x: int, y: int, then: Plain, otherwise: Plain, /) -> Plain: ...
@overload
def ifleq(x: Int, y: Int, then: Bool, otherwise: Bool, /) -> Bool: ...
@overload
def ifleq(x: Int, y: Int, then: Int, otherwise: Int, /) -> Int: ...
@overload
def ifleq(x: Int, y: Int, then: A, otherwise: A, /) -> A: ...
@entry_point
def ifleq(x: Int, y: Int, then: object, otherwise: object, /) -> Any:
    """`then` if `x <= y`, else `otherwise`."""
    return wrap(operations.choose(operations.order("<=", x, y), then, otherwise))


@overload
def ifnzero(n: int, then: Plain, otherwise: Plain, /) -> Plain: ...
@overload
def ifnzero(n: Int, then: Bool, otherwise: Bool, /) -> Bool: ...
@overload
def ifnzero(n: Int, then: Int, otherwise: Int, /) -> Int: ...
@overload
def ifnzero(n: Int, then: A, otherwise: A, /) -> A: ...
@entry_point
def ifnzero(n: Int, then: object, otherwise: object, /) -> Any:
    """`then` if `n` is not 0, else `otherwise`.

    >>> numex.evaluate(numex.ifnzero(0, 10, 20))
    20
    """
    test = operations.truth(Term(expect(n, INT, "ifnzero").node, INT))
    return wrap(operations.choose(test, then, otherwise))


@overload
def ifmunit(e: list[A] | int | None, then: Plain, otherwise: Plain, /) -> Plain: ...
@overload
def ifmunit(e: object, then: Bool, otherwise: Bool, /) -> Bool: ...
@overload
def ifmunit(e: object, then: Int, otherwise: Int, /) -> Int: ...
@overload
def ifmunit(e: object, then: A, otherwise: A, /) -> A: ...
@entry_point
def ifmunit(e: object, then: object, otherwise: object, /) -> Any:
    """`then` if `e` is munit, else `otherwise`."""
    return wrap(operations.choose(assembly.is_munit(lift(e)), then, otherwise))


@overload
def ifneq(x: int, y: int, then: Plain, otherwise: Plain, /) -> Plain: ...
@overload
def ifneq(x: object, y: object, then: Bool, otherwise: Bool, /) -> Bool: ...
@overload
def ifneq(x: object, y: object, then: Int, otherwise: Int, /) -> Int: ...
@overload
def ifneq(x: object, y: object, then: A, otherwise: A, /) -> A: ...
@entry_point
def ifneq(x: object, y: object, then: object, otherwise: object, /) -> Any:
    """`then` if `x` and `y` differ, else `otherwise`."""
    return wrap(operations.choose(equality.compare("!=", x, y), then, otherwise))


@entry_point
def ismunit(e: object, /) -> Bool:
    """Whether `e` is None, an empty list or an empty queue."""
    return typed(assembly.is_munit(lift(e)))


@entry_point
def isnumexlist(e: object, /) -> Bool:
    """Whether `e` is a chain of pairs that ends in munit."""
    return typed(assembly.form(nodes.IsNumexList, BOOL, lift(e)))


@entry_point
def fst(p: Pair[A, object], /) -> A:
    """The first half of a pair."""
    return typed(structures.half(p, 0))


@entry_point
def snd(p: Pair[object, B], /) -> B:
    """The second half of a pair."""
    return typed(structures.half(p, 1))


@overload
def cons(x: A, xs: list[A], /) -> list[A]: ...
@overload
def cons(x: A, xs: List[A], /) -> List[A]: ...
@entry_point
def cons(x: A, xs: List[A], /) -> List[A]:
    """The list that starts with `x` and goes on as `xs`."""
    return typed(structures.cons(x, xs))


@entry_point
def head(xs: List[A], /) -> A:
    """The first element of a list."""
    return typed(structures.head(xs))


@overload
def tail(xs: list[A], /) -> list[A]: ...
@overload
def tail(xs: List[A], /) -> List[A]: ...
@entry_point
def tail(xs: List[A], /) -> List[A]:
    """A list without its first element."""
    return typed(structures.tail(xs))


@overload
def queue(x: Bool, /, *xs: Bool) -> Queue[Bool]: ...
@overload
def queue(x: Int, /, *xs: Int) -> Queue[Int]: ...
@overload
def queue(*xs: A) -> Queue[A]: ...
@entry_point
def queue(*xs: object) -> Any:
    """A queue of the arguments, oldest first."""
    return wrap(lift(Queue(xs)))


@entry_point
def enqueue(x: A, q: Queue[A], /) -> Queue[A]:
    """`q`, which may be empty, with `x` as its newest element."""
    return typed(structures.enqueue(x, q))


@entry_point
def dequeue(q: Queue[A], /) -> Queue[A]:
    """A queue without its oldest element."""
    return typed(structures.dequeue(q))


@entry_point
def extract(q: Queue[A], /) -> A:
    """The oldest element of a queue."""
    return typed(structures.extract(q))

"""What the rows' functions share."""

from numex_dsl.builders import assembly
from numex_dsl.builders.assembly import constant, either, first, form, number_in, ordered
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.ordering import less
from numex_dsl.builders.terms import Term
from numex_dsl.core import nodes
from numex_dsl.types.vocabulary import INT, ListType, Type

Number = Term | int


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
    return (
        first(xs, INT) if getattr(xs.type, "is_indexed", True) else assembly.library("length", xs)
    )


def order_of(kind: Type, is_reversed: bool = False) -> Term:
    """The NUMEX function for `<` on that type, or for `>`."""
    return assembly.function(
        {"a": kind, "b": kind}, lambda a, b: less(b, a) if is_reversed else less(a, b)
    )

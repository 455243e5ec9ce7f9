"""What builders can do with lists, as calls of functions in the library's prelude."""

from collections.abc import Sequence

from numex_dsl.builders import encodings, operations, provided, structures
from numex_dsl.builders.agreement import fits, present
from numex_dsl.builders.assembly import both_shared, failure, is_munit, library, number_in, shared
from numex_dsl.builders.calls import call
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.lifting import common_type, expect, lift, wrong_type
from numex_dsl.builders.operations import choose, minus, order, truth
from numex_dsl.builders.ordering import less_function
from numex_dsl.builders.places import explained, mismatch, unknown_type, unsupported
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import Munit, Num
from numex_dsl.types.vocabulary import INT, UNKNOWN, FnType, ListType, RecordType, tuple_parts


def binary(symbol: str, left: object, right: object) -> Term:
    """An operator, on lists as well as on numbers and booleans."""
    a, b = lift(left), lift(right)
    if symbol in ("+", "*") and (isinstance(a.type, ListType) or isinstance(b.type, ListType)):
        return concatenated(a, b) if symbol == "+" else repeated(a, b)
    return operations.binary(symbol, a, b)


def concatenated(a: Term, b: Term) -> Term:
    a, b = expect(a, ListType(UNKNOWN), "+"), expect(b, ListType(UNKNOWN), "+")
    kind = common_type([a.type, b.type], "lists that are joined")
    if isinstance(a.node, Munit) or isinstance(b.node, Munit):
        return Term((b if isinstance(a.node, Munit) else a).node, kind)
    return Term(library("append", convert(a, kind), convert(b, kind)).node, kind)


def repeated(a: Term, b: Term) -> Term:
    if isinstance(a.type, ListType):
        return call(provided.get("repeat"), a, expect(b, INT, "*"))
    return shared(
        expect(a, INT, "*"), "times", lambda times: call(provided.get("repeat"), b, times)
    )


def integers(start: object, stop: object, step: object) -> Term:
    """Python's `range`, as a list."""
    first, last, stride = (expect(bound, INT, "range") for bound in (start, stop, step))
    if not (isinstance(stride.node, Num) and stride.node.int):
        zero = failure("the step of a range must not be zero")
        stride = shared(stride, "step", lambda step: choose(truth(step), step, zero))
    return call(provided.get("count"), first, last, stride)


def subscript(value: object, index: object) -> Term:
    term = lift(value)
    kind = present(term.type)
    if isinstance(index, str) and (kind == UNKNOWN or isinstance(kind, RecordType)):
        return structures.field(term, index)
    if kind == UNKNOWN:
        raise unknown_type("indexing")
    if (parts := tuple_parts(kind)) is not None:
        position = None if isinstance(index, slice) else number_in(lift(index))
        if position is None or not -len(parts) <= position < len(parts):
            message = f"the index of a tuple is a constant below its length, {len(parts)}"
            raise mismatch(message, "unpack it: a, b = pair")
        return encodings.tuple_part(Term(term.node, kind), position % len(parts))
    if not isinstance(kind, ListType):
        raise wrong_type("indexing", "a List or a Pair", kind)
    return _sliced(term, index) if isinstance(index, slice) else item(term, index)


def item(xs: Term, index: object) -> Term:
    position = expect(index, INT, "an index")
    with explained("the index is out of range"):
        if not (isinstance(position.node, Num) and 0 <= position.node.int <= 3):
            return structures.head(call(provided.get("starting_at"), xs, position))
        for _ in range(position.node.int):
            xs = structures.tail(xs)
        return structures.head(xs)


def _sliced(xs: Term, part: slice) -> Term:
    start, stop = (
        None if bound is None else expect(bound, INT, "a slice")
        for bound in (part.start, part.stop)
    )
    if part.step is not None:
        if start or stop or lift(part.step).node != Num(-1, span=None):
            raise unsupported(
                "the only slice of a builder with a step is [::-1]", "write it inside a lam"
            )
        return call(provided.get("reverse"), xs)
    if stop:
        return call(provided.get("between"), xs, start or 0, stop)
    if start is None:
        return xs
    if start.node == Num(1, span=None):  # As in Python, this is no error when xs is empty.
        return shared(xs, "xs", lambda xs: choose(is_munit(xs), [], structures.tail(xs)))
    return both_shared(
        xs, start, lambda xs, i: call(provided.get("drop"), call(provided.get("offset"), xs, i), xs)
    )


def _ranking(xs: Term, key: object, sign: int, user: str) -> Term:
    """`key` as a NUMEX function whose least result is wanted first."""
    element = structures.element_type(xs, ListType, user)
    if key is None:
        if not fits(element, INT):
            raise mismatch(
                f"{user} compares integers, but got {xs.type}", "pass a key= that gives an Int"
            )
        return lift(lift if sign > 0 else minus, FnType((INT,), INT))
    rank = expect(key, FnType((element,), INT), f"the key of {user}")
    if sign > 0:
        return rank
    return shared(rank, "key", lambda key: lift(lambda x: minus(call(key, x)), rank.type))


def extreme(user: str, values: Sequence[object], key: object = None) -> Term:
    """`min` or `max`, of one list or of several values."""
    sign = 1 if user == "min" else -1
    if not values:
        raise mismatch(f"{user} needs a list, or two or more values")
    if len(values) == 1 or key is not None:
        xs = lift(values[0] if len(values) == 1 else list(values))
        rank = _ranking(xs, key, sign, user)
        with explained(f"{user} needs a list that is not empty"):
            return shared(
                xs,
                "xs",
                lambda xs: Term(
                    library(
                        "best", less_function(INT), rank, structures.head(xs), structures.tail(xs)
                    ).node,
                    structures.head(xs).type,
                ),
            )
    result, *others = (expect(value, INT, user) for value in values)
    symbol = "<=" if sign > 0 else ">="
    for other in others:
        result = both_shared(result, other, lambda a, b: choose(order(symbol, a, b), a, b))
    return result


def sort(values: object, key: object, reverse: object) -> Term:
    if not isinstance(reverse, bool):
        raise mismatch("reverse is the constant True or False", "branch between two sorts")
    xs = lift(values)
    rank = _ranking(xs, key, -1 if reverse else 1, "sorting")
    return Term(library("sort_by", rank, xs).node, xs.type)

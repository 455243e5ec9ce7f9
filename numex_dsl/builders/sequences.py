"""Python's operations on lists, as calls of the functions in `support`."""

from collections.abc import Callable, Sequence

from numex_dsl.builders import structures
from numex_dsl.builders.agreement import fits, present
from numex_dsl.builders.calls import call
from numex_dsl.builders.lifting import common_type, expect, lift, wrong_type
from numex_dsl.builders.operations import (
    both_shared,
    choose,
    failure,
    is_munit,
    minus,
    order,
    shared,
    truth,
)
from numex_dsl.builders.places import explained, mismatch, unknown_type, unsupported
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import Munit, Num
from numex_dsl.library import prelude as support
from numex_dsl.types.vocabulary import (
    INT,
    UNKNOWN,
    FnType,
    ListType,
    PairType,
    QueueType,
    RecordType,
)


def as_list(value: object, user: str) -> Term:
    """The elements of a list or a queue."""
    term = lift(value)
    if isinstance(term.type, QueueType):
        return call(support.to_list, term)
    if term.type == UNKNOWN:
        raise unknown_type(user)
    if not isinstance(term.type, ListType):
        raise wrong_type(user, "a List", term.type)
    return term


def concatenated(a: Term, b: Term) -> Term:
    a, b = expect(a, ListType(UNKNOWN), "+"), expect(b, ListType(UNKNOWN), "+")
    kind = common_type([a.type, b.type], "lists that are joined")
    if isinstance(a.node, Munit) or isinstance(b.node, Munit):
        return Term((b if isinstance(a.node, Munit) else a).node, kind)
    return call(support.append, a, b)


def repeated(a: Term, b: Term) -> Term:
    if isinstance(a.type, ListType):
        return call(support.repeat, a, expect(b, INT, "*"))
    return shared(expect(a, INT, "*"), "times", lambda times: call(support.repeat, b, times))


def equal_sequences(a: Term, b: Term, same: Callable[[object, object], Term]) -> Term:
    return call(support.equal_lists, same, as_list(a, "=="), as_list(b, "=="))


def integers(start: object, stop: object, step: object) -> Term:
    """Python's `range`, as a list."""
    first, last, stride = (expect(bound, INT, "range") for bound in (start, stop, step))
    if not (isinstance(stride.node, Num) and stride.node.int):
        zero = failure("the step of a range must not be zero")
        stride = shared(stride, "step", lambda step: choose(truth(step), step, zero))
    return call(support.count, first, last, stride)


def subscript(value: object, index: object) -> Term:
    term = lift(value)
    kind = present(term.type)
    if isinstance(index, str) and (kind == UNKNOWN or isinstance(kind, RecordType)):
        return structures.field(term, index)
    if kind == UNKNOWN:
        raise unknown_type("indexing")
    if isinstance(kind, PairType):
        position = None if isinstance(index, slice) else lift(index).node
        if not (isinstance(position, Num) and -2 <= position.int <= 1):
            raise mismatch("the index of a pair is the constant 0 or 1", "unpack it: a, b = pair")
        return structures.half(term, position.int % 2)
    if not isinstance(kind, ListType):
        raise wrong_type("indexing", "a List or a Pair", kind)
    return _sliced(term, index) if isinstance(index, slice) else item(term, index)


def item(xs: Term, index: object) -> Term:
    position = expect(index, INT, "an index")
    with explained("the index is out of range"):
        if not (isinstance(position.node, Num) and 0 <= position.node.int <= 3):
            return structures.head(call(support.starting_at, xs, position))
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
            raise unsupported("the only slice with a step is [::-1]", "use a comprehension")
        return call(support.reverse, xs)
    if stop:
        return call(support.between, xs, start or 0, stop)
    if start is None:
        return xs
    if start.node == Num(1, span=None):  # As in Python, this is no error when xs is empty.
        return shared(xs, "xs", lambda xs: choose(is_munit(xs), [], structures.tail(xs)))
    return both_shared(xs, start, lambda xs, i: call(support.drop, call(support.offset, xs, i), xs))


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
                lambda xs: call(support.best, rank, structures.head(xs), structures.tail(xs)),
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
    return call(support.sort_by, xs, _ranking(xs, key, -1 if reverse else 1, "sorting"))

"""The functions that the course has students write in NUMEX."""
# mypy: disable-error-code="overload-overlap"

from typing import TypeVar, overload

from numex_dsl.builders.forms import cons, head, tail
from numex_dsl.builders.surface import Fn, Int, List
from numex_dsl.python.decorator import library_function

A = TypeVar("A")
B = TypeVar("B")


@overload
def numex_filter(f: Fn[[A], int], xs: list[A]) -> list[int]: ...
@overload
def numex_filter(f: Fn[[A], Int], xs: List[A]) -> List[Int]: ...
@library_function
def numex_filter(f: Fn[[A], Int], xs: List[A]) -> List[Int]:
    """The results `f(x)` that are not 0, as the course's suites require; not the elements.

    >>> numex.evaluate(numex.numex_filter(lambda x: x - 4, [9, 4, 1]))
    [5, -3]
    """
    if not xs:
        return []
    y = f(head(xs))
    return cons(y, numex_filter(f, tail(xs))) if y else numex_filter(f, tail(xs))


@overload
def numex_all_gt(i: Int, xs: list[int]) -> list[int]: ...
@overload
def numex_all_gt(i: Int, xs: List[Int]) -> List[Int]: ...
@library_function
def numex_all_gt(i: Int, xs: List[Int]) -> List[Int]:
    """The elements greater than `i`.

    >>> numex.evaluate(numex.numex_all_gt(-1, [-2, 0, 2]))
    [0, 2]
    """
    if not xs:
        return []
    return cons(head(xs), numex_all_gt(i, tail(xs))) if head(xs) > i else numex_all_gt(i, tail(xs))


@library_function
def numex_fold(f: Fn[[A, B], B], seed: B, xs: List[A]) -> B:
    """The right fold.

    >>> numex.evaluate(numex.numex_fold(lambda x, rest: x - rest, 0, [10, 3, 1]))
    8
    """
    return f(head(xs), numex_fold(f, seed, tail(xs))) if xs else seed


@overload
def numex_concat(xs: list[A], ys: list[A]) -> list[A]: ...
@overload
def numex_concat(xs: List[A], ys: List[A]) -> List[A]: ...
@library_function
def numex_concat(xs: List[A], ys: List[A]) -> List[A]:
    """`xs`, then `ys`.

    >>> numex.evaluate(numex.numex_concat([1], [2, 3]))
    [1, 2, 3]
    """
    return cons(head(xs), numex_concat(tail(xs), ys)) if xs else ys


@overload
def numex_bind(f: Fn[[A], List[B]], xs: list[A]) -> list[B]: ...
@overload
def numex_bind(f: Fn[[A], List[B]], xs: List[A]) -> List[B]: ...
@library_function
def numex_bind(f: Fn[[A], List[B]], xs: List[A]) -> List[B]:
    """The lists `f(x)`, appended in order.

    >>> numex.evaluate(numex.numex_bind(lambda x: [x, -x], [1, 2]))
    [1, -1, 2, -2]
    """
    return numex_concat(f(head(xs)), numex_bind(f, tail(xs))) if xs else []


COURSE_FUNCTIONS: dict[str, object] = {
    "numex-filter": numex_filter,
    "numex-all-gt": numex_all_gt,
    "numex-fold": numex_fold,
    "numex-concat": numex_concat,
    "numex-bind": numex_bind,
}

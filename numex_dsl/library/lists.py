"""Functions on lists and queues. Those that Python's own syntax needs are in `prelude`."""
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable
from typing import Any, TypeVar, overload

from numex_dsl.builders import sequences
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.calls import call
from numex_dsl.builders.forms import cons, enqueue, head, queue, tail, typed
from numex_dsl.builders.lifting import expect
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.surface import Bool, Fn, Int, List, Queue
from numex_dsl.builders.terms import Term
from numex_dsl.core.errors import entry_point
from numex_dsl.python.decorator import library_function
from numex_dsl.types.vocabulary import BOOL, ListType

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")


@library_function
def compose(f: Fn[[B], C], g: Fn[[A], B]) -> Fn[[A], C]:
    """The function that applies `g`, then `f`.

    >>> numex.evaluate(numex.compose(numex.length, numex.reverse)([4, 5]))
    2
    """
    return lambda x: f(g(x))


@overload
def filter(keep: Fn[[A], Bool], xs: list[A]) -> list[A]: ...
@overload
def filter(keep: Fn[[A], Bool], xs: List[A]) -> List[A]: ...
@library_function
def filter(keep: Fn[[A], Bool], xs: List[A]) -> List[A]:
    """The elements for which `keep` is true.

    >>> numex.evaluate(numex.filter(lambda n: n > 1, [1, 2, 3]))
    [2, 3]
    """
    if not xs:
        return []
    return cons(head(xs), filter(keep, tail(xs))) if keep(head(xs)) else filter(keep, tail(xs))


@library_function
def fold_left(f: Fn[[B, A], B], seed: B, xs: List[A]) -> B:
    return fold_left(f, f(seed, head(xs)), tail(xs)) if xs else seed


@library_function
def fold_right(f: Fn[[A, B], B], seed: B, xs: List[A]) -> B:
    return f(head(xs), fold_right(f, seed, tail(xs))) if xs else seed


# The Bool and Int overloads let the seed be a literal.
@overload
def foldl(f: Callable[[bool, A], bool], seed: bool, xs: list[A], /) -> bool: ...
@overload
def foldl(f: Callable[[int, A], int], seed: int, xs: list[A], /) -> int: ...
@overload
def foldl(f: Callable[[Bool, A], Bool], seed: Bool, xs: List[A], /) -> Bool: ...
@overload
def foldl(f: Callable[[Int, A], Int], seed: Int, xs: List[A], /) -> Int: ...
@overload
def foldl(f: Callable[[B, A], B], seed: B, xs: List[A], /) -> B: ...
@entry_point
def foldl(f: object, seed: object, xs: object, /) -> Any:
    """`f(f(f(seed, x1), x2), x3)`.

    >>> numex.evaluate(numex.foldl(lambda n, digit: 10 * n + digit, 0, [1, 2, 3]))
    123
    """
    return wrap(call(fold_left, f, seed, xs))


@overload
def foldr(f: Callable[[A, bool], bool], seed: bool, xs: list[A], /) -> bool: ...
@overload
def foldr(f: Callable[[A, int], int], seed: int, xs: list[A], /) -> int: ...
@overload
def foldr(f: Callable[[A, Bool], Bool], seed: Bool, xs: List[A], /) -> Bool: ...
@overload
def foldr(f: Callable[[A, Int], Int], seed: Int, xs: List[A], /) -> Int: ...
@overload
def foldr(f: Callable[[A, B], B], seed: B, xs: List[A], /) -> B: ...
@entry_point
def foldr(f: object, seed: object, xs: object, /) -> Any:
    """`f(x1, f(x2, f(x3, seed)))`.

    >>> numex.evaluate(numex.foldr(lambda digit, n: 10 * n + digit, 0, [1, 2, 3]))
    321
    """
    return wrap(call(fold_right, f, seed, xs))


@overload
def range(stop: int, /) -> list[int]: ...
@overload
def range(start: int, stop: int, step: int = 1, /) -> list[int]: ...
@overload
def range(stop: Int, /) -> List[Int]: ...
@overload
def range(start: Int, stop: Int, step: Int = 1, /) -> List[Int]: ...
@entry_point
def range(*bounds: Int) -> List[Int]:
    """Python's `range`, as a list.

    >>> numex.evaluate(numex.range(10, 0, -3))
    [10, 7, 4, 1]
    """
    if not 1 <= len(bounds) <= 3:
        raise mismatch(f"range takes 1 to 3 arguments, but got {len(bounds)}")
    start, stop, step = (0, *bounds, 1) if len(bounds) == 1 else (*bounds, 1)[:3]
    return typed(sequences.integers(start, stop, step))


@library_function
def exists(test: Fn[[A], Bool], xs: List[A]) -> Bool:
    return test(head(xs)) or exists(test, tail(xs)) if xs else False


@library_function
def for_all(test: Fn[[A], Bool], xs: List[A]) -> Bool:
    return test(head(xs)) and for_all(test, tail(xs)) if xs else True


@library_function
def is_true(b: Bool) -> Bool:
    return b


def _search(user: str, function: object, arguments: tuple[object, ...]) -> Term:
    if len(arguments) == 1:
        return call(function, is_true, expect(arguments[0], ListType(BOOL), user))
    return call(function, *arguments)


@overload
def any(xs: list[bool], /) -> bool: ...
@overload
def any(test: Fn[[A], Bool], xs: list[A], /) -> bool: ...
@overload
def any(xs: List[Bool], /) -> Bool: ...
@overload
def any(test: Fn[[A], Bool], xs: List[A], /) -> Bool: ...
@entry_point
def any(*arguments: object) -> Bool:
    """Whether some element is true, or passes `test`. It stops at the first that does.

    >>> numex.evaluate(numex.any(lambda n: n > 2, [1, 2, 3]))
    True
    """
    return typed(_search("any", exists, arguments))


@overload
def all(xs: list[bool], /) -> bool: ...
@overload
def all(test: Fn[[A], Bool], xs: list[A], /) -> bool: ...
@overload
def all(xs: List[Bool], /) -> Bool: ...
@overload
def all(test: Fn[[A], Bool], xs: List[A], /) -> Bool: ...
@entry_point
def all(*arguments: object) -> Bool:
    """Whether every element is true, or passes `test`. It stops at the first that does not.

    >>> numex.evaluate(numex.all([True, False]))
    False
    """
    return typed(_search("all", for_all, arguments))


@overload
def sort(xs: list[int], /, *, key: None = None, reverse: bool = False) -> list[int]: ...
@overload
def sort(xs: list[A], /, *, key: Fn[[A], Int], reverse: bool = False) -> list[A]: ...
@overload
def sort(xs: List[Int], /, *, key: None = None, reverse: bool = False) -> List[Int]: ...
@overload
def sort(xs: List[A], /, *, key: Fn[[A], Int], reverse: bool = False) -> List[A]: ...
@entry_point
def sort(xs: object, /, *, key: object = None, reverse: bool = False) -> Any:
    """A stable merge sort, in n log n steps.

    >>> numex.evaluate(numex.sort([3, -4, 2], key=lambda n: n * n))
    [2, 3, -4]
    """
    return wrap(sequences.sort(xs, key, reverse))


@library_function
def to_queue(xs: List[A]) -> Queue[A]:
    """A queue whose oldest element is the first of the list.

    >>> numex.evaluate(numex.to_queue([1, 2]))
    Queue([1, 2])
    """
    return enqueue_all(xs, queue())


@library_function
def enqueue_all(xs: List[A], q: Queue[A]) -> Queue[A]:
    return enqueue_all(tail(xs), enqueue(head(xs), q)) if xs else q

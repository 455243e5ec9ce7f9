"""The NUMEX functions behind Python's list syntax, themselves written in the DSL.

No library function can fail on arguments of the right type. A step that can is built where the
user wrote it, so that the error points there. They use recursion and no loops, so that tracing can
build them when the package is installed without its source.
"""
# mypy: disable-error-code="overload-overlap"

from typing import TypeVar, overload

from numex_dsl.builders.forms import cons, dequeue, extract, head, ismunit, tail
from numex_dsl.builders.surface import Bool, Fn, Int, List, Pair, Queue
from numex_dsl.python.decorator import library_function

A = TypeVar("A")
B = TypeVar("B")


@overload
def length(xs: list[A]) -> int: ...
@overload
def length(xs: List[A]) -> Int: ...
@library_function
def length(xs: List[A]) -> Int:
    """The number of elements.

    >>> numex.evaluate(numex.length([5, 6, 7]))
    3
    """
    return count_on(xs, 0)


@library_function
def count_on(xs: List[A], n: Int) -> Int:
    return count_on(tail(xs), n + 1) if xs else n


@overload
def append(xs: list[A], ys: list[A]) -> list[A]: ...
@overload
def append(xs: List[A], ys: List[A]) -> List[A]: ...
@library_function(native="append")
def append(xs: List[A], ys: List[A]) -> List[A]:
    """`xs`, then `ys`.

    >>> numex.evaluate(numex.append([1, 2], [3]))
    [1, 2, 3]
    """
    return cons(head(xs), append(tail(xs), ys)) if xs else ys


@overload
def reverse(xs: list[A]) -> list[A]: ...
@overload
def reverse(xs: List[A]) -> List[A]: ...
@library_function
def reverse(xs: List[A]) -> List[A]:
    """The elements, last first.

    >>> numex.evaluate(numex.reverse([1, 2, 3]))
    [3, 2, 1]
    """
    return reverse_onto(xs, [])


@library_function
def reverse_onto(xs: List[A], done: List[A]) -> List[A]:
    return reverse_onto(tail(xs), cons(head(xs), done)) if xs else done


@overload
def take(n: Int, xs: list[A]) -> list[A]: ...
@overload
def take(n: Int, xs: List[A]) -> List[A]: ...
@library_function(native="take")
def take(n: Int, xs: List[A]) -> List[A]:
    """The first `n` elements, or as many as there are.

    >>> numex.evaluate(numex.take(2, [1, 2, 3]))
    [1, 2]
    """
    return cons(head(xs), take(n - 1, tail(xs))) if n > 0 and xs else []


@overload
def drop(n: Int, xs: list[A]) -> list[A]: ...
@overload
def drop(n: Int, xs: List[A]) -> List[A]: ...
@library_function
def drop(n: Int, xs: List[A]) -> List[A]:
    """What `take` leaves.

    >>> numex.evaluate(numex.drop(2, [1, 2, 3]))
    [3]
    """
    return drop(n - 1, tail(xs)) if n > 0 and xs else xs


@overload
def zip(xs: list[A], ys: list[B]) -> list[tuple[A, B]]: ...
@overload
def zip(xs: List[A], ys: List[B]) -> List[Pair[A, B]]: ...
@library_function(native="zipped")
def zip(xs: List[A], ys: List[B]) -> List[Pair[A, B]]:
    """Pairs of elements, until either list ends.

    >>> numex.evaluate(numex.zip([1, 2, 3], [True, False]))
    [(1, True), (2, False)]
    """
    return cons((head(xs), head(ys)), zip(tail(xs), tail(ys))) if xs and ys else []


@overload
def sum(xs: list[int]) -> int: ...
@overload
def sum(xs: List[Int]) -> Int: ...
@library_function
def sum(xs: List[Int]) -> Int:
    """The total of the elements.

    >>> numex.evaluate(numex.sum([1, 2, 3]))
    6
    """
    return add_all(xs, 0)


@library_function
def add_all(xs: List[Int], total: Int) -> Int:
    return add_all(tail(xs), total + head(xs)) if xs else total


@overload
def to_list(q: Queue[int]) -> list[int]: ...
@overload
def to_list(q: Queue[A]) -> List[A]: ...
@library_function
def to_list(q: Queue[A]) -> List[A]:
    """The elements of a queue, oldest first.

    >>> numex.evaluate(numex.to_list(numex.enqueue(3, numex.queue(1, 2))))
    [1, 2, 3]
    """
    return cons(extract(q), to_list(dequeue(q))) if q else []


@library_function(native="count")
def count(start: Int, stop: Int, step: Int) -> List[Int]:
    return cons(start, count(start + step, stop, step)) if (stop - start) * step > 0 else []


@library_function(native="repeat")
def repeat(xs: List[A], times: Int) -> List[A]:
    return append(xs, repeat(xs, times - 1)) if times > 0 else []


@library_function(native="numbered")
def numbered(xs: List[A], start: Int) -> List[Pair[Int, A]]:
    return cons((start, head(xs)), numbered(tail(xs), start + 1)) if xs else []


@library_function
def offset(xs: List[A], index: Int) -> Int:
    return index if index >= 0 else index + length(xs)


@library_function
def starting_at(xs: List[A], index: Int) -> List[A]:
    """A list that starts with the element at that index, or is empty if there is none."""
    if index >= 0:
        return xs if index == 0 or not xs else starting_at(tail(xs), index - 1)
    return starting_at(reverse(xs), -1 - index)


@library_function
def between(xs: List[A], start: Int, stop: Int) -> List[A]:
    return drop(offset(xs, start), take(offset(xs, stop), xs))


@library_function
def equal_lists(same: Fn[[A, A], Bool], xs: List[A], ys: List[A]) -> Bool:
    if xs and ys:
        return same(head(xs), head(ys)) and equal_lists(same, tail(xs), tail(ys))
    return not xs and not ys


@library_function
def precedes(less: Fn[[A, A], Bool], xs: List[A], ys: List[A]) -> Bool:
    """`xs < ys`, as in a dictionary."""
    if not ys or not xs:
        return not ismunit(ys)
    if less(head(xs), head(ys)):
        return True
    return not less(head(ys), head(xs)) and precedes(less, tail(xs), tail(ys))


@library_function
def best(less: Fn[[B, B], Bool], key: Fn[[A], B], first: A, others: List[A]) -> A:
    """The first element with the least key."""
    return best_after(less, key, (key(first), first), others)


@library_function
def best_after(less: Fn[[B, B], Bool], key: Fn[[A], B], so_far: Pair[B, A], xs: List[A]) -> A:
    if not xs:
        return so_far[1]
    rank = key(head(xs))
    return best_after(less, key, (rank, head(xs)) if less(rank, so_far[0]) else so_far, tail(xs))


@library_function(native="least")
def least(less: Fn[[A, A], Bool], first: A, others: List[A]) -> A:
    if not others:
        return first
    return least(less, head(others) if less(head(others), first) else first, tail(others))


@library_function
def merge(less: Fn[[A, A], Bool], xs: List[A], ys: List[A]) -> List[A]:
    if not xs or not ys:
        return xs or ys
    if less(head(ys), head(xs)):
        return cons(head(ys), merge(less, xs, tail(ys)))
    return cons(head(xs), merge(less, tail(xs), ys))


@library_function
def merge_sort(less: Fn[[A, A], Bool], n: Int, xs: List[A]) -> List[A]:
    """The first `n` elements, in order. Equal ones keep the order that they had."""
    if n <= 1:
        return take(n, xs)
    half = n // 2
    return merge(less, merge_sort(less, half, xs), merge_sort(less, n - half, drop(half, xs)))


@library_function(native="sort_with")
def sort_with(less: Fn[[A, A], Bool], xs: List[A]) -> List[A]:
    return merge_sort(less, length(xs), xs)


@library_function
def merge_ranked(xs: List[Pair[Int, A]], ys: List[Pair[Int, A]]) -> List[Pair[Int, A]]:
    if not xs or not ys:
        return xs or ys
    if head(xs)[0] <= head(ys)[0]:
        return cons(head(xs), merge_ranked(tail(xs), ys))
    return cons(head(ys), merge_ranked(xs, tail(ys)))


@library_function(native="sort_ranked")
def sort_ranked(n: Int, xs: List[Pair[Int, A]]) -> List[Pair[Int, A]]:
    """`merge_sort` by the first halves. With numbers, it need not call a function to compare."""
    if n <= 1:
        return take(n, xs)
    half = n // 2
    return merge_ranked(sort_ranked(half, xs), sort_ranked(n - half, drop(half, xs)))


@library_function
def with_ranks(key: Fn[[A], B], xs: List[A]) -> List[Pair[B, A]]:
    return cons((key(head(xs)), head(xs)), with_ranks(key, tail(xs))) if xs else []


@library_function(native="second_halves")
def second_halves(pairs: List[Pair[B, A]]) -> List[A]:
    return cons(head(pairs)[1], second_halves(tail(pairs))) if pairs else []


@library_function
def sort_by(key: Fn[[A], Int], xs: List[A]) -> List[A]:
    return second_halves(sort_ranked(length(xs), with_ranks(key, xs)))


@overload
def map(f: Fn[[A], B], xs: list[A]) -> list[B]: ...
@overload
def map(f: Fn[[A], B], xs: List[A]) -> List[B]: ...
@library_function
def map(f: Fn[[A], B], xs: List[A]) -> List[B]:
    """`f` of each element.

    >>> numex.evaluate(numex.map(lambda n: n * n, [1, 2, 3]))
    [1, 4, 9]
    """
    return cons(f(head(xs)), map(f, tail(xs))) if xs else []


@library_function(native="position")
def position(same: Fn[[A, A], Bool], wanted: A, xs: List[A], index: Int) -> Int:
    """Where it first is, if the list starts at that index, or else -1."""
    if not xs:
        return -1
    return index if same(head(xs), wanted) else position(same, wanted, tail(xs), index + 1)


@library_function(native="occurrences")
def occurrences(same: Fn[[A, A], Bool], wanted: A, xs: List[A], n: Int) -> Int:
    if not xs:
        return n
    return occurrences(same, wanted, tail(xs), n + 1 if same(head(xs), wanted) else n)

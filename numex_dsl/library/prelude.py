"""The NUMEX functions behind Python's list syntax, themselves written in the DSL.

None of these can fail on arguments of the right type. A step that can is built where the user
wrote it, so that the error points there.
"""

from typing import TypeVar

from numex_dsl.builders.forms import cons, dequeue, extract, head, tail
from numex_dsl.builders.surface import Bool, Fn, Int, List, Pair, Queue
from numex_dsl.python.decorator import library_function

A = TypeVar("A")
B = TypeVar("B")


@library_function
def length(xs: List[A]) -> Int:
    """The number of elements.

    >>> numex.evaluate(numex.length([5, 6, 7]))
    3
    """
    n: Int = 0
    for _ in xs:
        n += 1
    return n


@library_function
def append(xs: List[A], ys: List[A]) -> List[A]:
    """`xs`, then `ys`.

    >>> numex.evaluate(numex.append([1, 2], [3]))
    [1, 2, 3]
    """
    return cons(head(xs), append(tail(xs), ys)) if xs else ys


@library_function
def reverse(xs: List[A]) -> List[A]:
    """The elements, last first.

    >>> numex.evaluate(numex.reverse([1, 2, 3]))
    [3, 2, 1]
    """
    result: List[A] = []
    for x in xs:
        result = cons(x, result)
    return result


@library_function
def take(n: Int, xs: List[A]) -> List[A]:
    """The first `n` elements, or as many as there are.

    >>> numex.evaluate(numex.take(2, [1, 2, 3]))
    [1, 2]
    """
    return cons(head(xs), take(n - 1, tail(xs))) if n > 0 and xs else []


@library_function
def drop(n: Int, xs: List[A]) -> List[A]:
    """What `take` leaves.

    >>> numex.evaluate(numex.drop(2, [1, 2, 3]))
    [3]
    """
    return drop(n - 1, tail(xs)) if n > 0 and xs else xs


@library_function
def zip(xs: List[A], ys: List[B]) -> List[Pair[A, B]]:
    """Pairs of elements, until either list ends.

    >>> numex.evaluate(numex.zip([1, 2, 3], [True, False]))
    [(1, True), (2, False)]
    """
    return cons((head(xs), head(ys)), zip(tail(xs), tail(ys))) if xs and ys else []


@library_function
def sum(xs: List[Int]) -> Int:
    """The total of the elements.

    >>> numex.evaluate(numex.sum([1, 2, 3]))
    6
    """
    total: Int = 0
    for x in xs:
        total += x
    return total


@library_function
def to_list(q: Queue[A]) -> List[A]:
    """The elements of a queue, oldest first.

    >>> numex.evaluate(numex.to_list(numex.enqueue(3, numex.queue(1, 2))))
    [1, 2, 3]
    """
    return cons(extract(q), to_list(dequeue(q))) if q else []


@library_function
def count(start: Int, stop: Int, step: Int) -> List[Int]:
    return cons(start, count(start + step, stop, step)) if (stop - start) * step > 0 else []


@library_function
def repeat(xs: List[A], times: Int) -> List[A]:
    return append(xs, repeat(xs, times - 1)) if times > 0 else []


@library_function
def count_true(xs: List[Bool]) -> Int:
    return sum([1 for x in xs if x])


@library_function
def numbered(xs: List[A], start: Int) -> List[Pair[Int, A]]:
    return cons((start, head(xs)), numbered(tail(xs), start + 1)) if xs else []


@library_function
def offset(xs: List[A], index: Int) -> Int:
    return index if index >= 0 else index + length(xs)


@library_function
def starting_at(xs: List[A], index: Int) -> List[A]:
    """The list from that index on, or the empty list if the index is out of range."""
    skipped = offset(xs, index)
    return drop(skipped, xs) if skipped >= 0 else []


@library_function
def between(xs: List[A], start: Int, stop: Int) -> List[A]:
    return drop(offset(xs, start), take(offset(xs, stop), xs))


@library_function
def equal_lists(same: Fn[[A, A], Bool], xs: List[A], ys: List[A]) -> Bool:
    if xs and ys:
        return same(head(xs), head(ys)) and equal_lists(same, tail(xs), tail(ys))
    return not xs and not ys


@library_function
def best(key: Fn[[A], Int], first: A, others: List[A]) -> A:
    """The first element with the least key."""
    least = key(first)
    for x in others:
        rank = key(x)
        if rank < least:
            first, least = x, rank
    return first


@library_function
def merge_ranked(xs: List[Pair[Int, A]], ys: List[Pair[Int, A]]) -> List[Pair[Int, A]]:
    if not xs or not ys:
        return xs or ys
    if head(xs)[0] <= head(ys)[0]:
        return cons(head(xs), merge_ranked(tail(xs), ys))
    return cons(head(ys), merge_ranked(xs, tail(ys)))


@library_function
def merge_sort(n: Int, xs: List[Pair[Int, A]]) -> List[Pair[Int, A]]:
    """The first `n` pairs, in the order of their first halves."""
    if n <= 1:
        return take(n, xs)
    half = n // 2
    return merge_ranked(merge_sort(half, xs), merge_sort(n - half, drop(half, xs)))


@library_function
def sort_by(xs: List[A], key: Fn[[A], Int]) -> List[A]:
    return [ranked[1] for ranked in merge_sort(length(xs), [(key(x), x) for x in xs])]

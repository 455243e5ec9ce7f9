"""Indexed lists: reading or changing any element takes logarithmic time.

An indexed list is `(size, tree)`. The tree is a Braun tree: munit, or `(first, (odds, evens))`,
where `odds` has the elements at 1, 3, 5... and `evens` has those at 2, 4, 6...

These functions use recursion only, so that tracing can build them when there is no source.
"""

from typing import Any, TypeAlias, TypeVar

from numex_dsl.builders.forms import cons, fst, head, ismunit, snd, tail
from numex_dsl.builders.surface import Int, List, Pair
from numex_dsl.python.decorator import library_function

A = TypeVar("A")
Indexed: TypeAlias = Pair[Int, Any]


@library_function
def tree_item(tree: Any, i: Int) -> Any:
    if i == 0:
        return fst(tree)
    return tree_item(fst(snd(tree)) if i % 2 else snd(snd(tree)), (i - 1) // 2)


@library_function
def tree_with(tree: Any, i: Int, x: A) -> Any:
    """`i` may be the size, which adds an element."""
    if i == 0:
        return x, ((None, None) if ismunit(tree) else snd(tree))
    if i % 2:
        return fst(tree), (tree_with(fst(snd(tree)), i // 2, x), snd(snd(tree)))
    return fst(tree), (fst(snd(tree)), tree_with(snd(snd(tree)), i // 2 - 1, x))


@library_function
def tree_without(tree: Any, last: Int) -> Any:
    if last == 0:
        return None
    if last % 2:
        return fst(tree), (tree_without(fst(snd(tree)), last // 2), snd(snd(tree)))
    return fst(tree), (fst(snd(tree)), tree_without(snd(snd(tree)), last // 2 - 1))


@library_function
def tree_cons(x: A, tree: Any) -> Any:
    """Every element moves up by one, so the odd ones become the even ones."""
    if ismunit(tree):
        return x, (None, None)
    return x, (tree_cons(fst(tree), snd(snd(tree))), fst(snd(tree)))


@library_function
def tree_tail(tree: Any) -> Any:
    odds = fst(snd(tree))
    return None if ismunit(odds) else (fst(odds), (snd(snd(tree)), tree_tail(odds)))


@library_function
def tree_of(n: Int, x: A) -> Any:
    return (x, (tree_of(n // 2, x), tree_of((n - 1) // 2, x))) if n > 0 else None


@library_function(native="item_at")
def item_at(a: Indexed, i: Int) -> Any:
    """`a[i]`, where 0 <= i < size."""
    return tree_item(snd(a), i)


@library_function(native="with_item")
def with_item(a: Indexed, i: Int, x: A) -> Indexed:
    """The list after `a[i] = x`, where 0 <= i < size."""
    return fst(a), tree_with(snd(a), i, x)


@library_function(native="with_last")
def with_last(a: Indexed, x: A) -> Indexed:
    return fst(a) + 1, tree_with(snd(a), fst(a), x)


@library_function(native="without_last")
def without_last(a: Indexed) -> Indexed:
    """The list must not be empty."""
    return fst(a) - 1, tree_without(snd(a), fst(a) - 1)


@library_function(native="with_first")
def with_first(a: Indexed, x: A) -> Indexed:
    return fst(a) + 1, tree_cons(x, snd(a))


@library_function(native="without_first")
def without_first(a: Indexed) -> Indexed:
    """The list must not be empty."""
    return fst(a) - 1, tree_tail(snd(a))


@library_function(native="filled")
def filled(n: Int, x: A) -> Indexed:
    """`[x] * n`."""
    return (n if n > 0 else 0), tree_of(n, x)


@library_function(native="with_all")
def with_all(a: Indexed, xs: List[A]) -> Indexed:
    """The list after `a.extend(xs)`."""
    return a if ismunit(xs) else with_all(with_last(a, head(xs)), tail(xs))


@library_function(native="indexed")
def indexed(xs: List[A]) -> Indexed:
    """The indexed list with the elements of a NUMEX list."""
    return with_all((0, None), xs)


@library_function
def first_items(tree: Any, n: Int, rest: List[A]) -> List[A]:
    """The first `n` elements, and then `rest`."""
    return first_items(tree, n - 1, cons(tree_item(tree, n - 1), rest)) if n > 0 else rest


@library_function(native="elements")
def elements(a: Indexed) -> List[Any]:
    """The NUMEX list with the elements of an indexed list."""
    return first_items(snd(a), fst(a), [])

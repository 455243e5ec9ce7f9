"""Tables, which stand for dicts and sets: finding or changing a key takes logarithmic time.

A table is `(size, (insertions, tree))`. A tree is munit or `(entry, (left, right))`. An entry is
`(number, (key, value))`, where the number says how many keys were put in before this one.

The tree is a treap. It is a search tree by key, and each entry has a higher priority than those
under it. Priorities look random, which keeps the tree balanced whatever the order of the keys.

These functions use recursion only, so that tracing can build them when there is no source.
"""

from typing import Any, TypeAlias, TypeVar

from numex_dsl.builders.forms import cons, fst, head, ismunit, snd, tail
from numex_dsl.builders.surface import Bool, Fn, Int, List, Pair
from numex_dsl.python.decorator import library_function

A = TypeVar("A")
K = TypeVar("K")
V = TypeVar("V")
Table: TypeAlias = Pair[Int, Pair[Int, Any]]


@library_function
def priority(tree: Any) -> Int:
    """That of the entry on top: its number, scrambled. No two of the first 2**30 are equal."""
    if ismunit(tree):
        return -1
    number: Int = fst(fst(tree))
    spread = (number + 1) * 1327217885 % 2147483647
    return spread * spread % 2147483647


@library_function
def key_of(tree: Any) -> Any:
    return fst(snd(fst(tree)))


@library_function
def subtree(less: Fn[[K, K], Bool], tree: Any, key: K) -> Any:
    """The part of the tree with that key on top, or munit."""
    if ismunit(tree):
        return tree
    if less(key, key_of(tree)):
        return subtree(less, fst(snd(tree)), key)
    return subtree(less, snd(snd(tree)), key) if less(key_of(tree), key) else tree


@library_function
def planted(less: Fn[[K, K], Bool], tree: Any, entry: Pair[Int, Pair[K, V]]) -> Any:
    """A new entry starts as a leaf, and rises for as long as its priority is the higher."""
    if ismunit(tree):
        return entry, (None, None)
    top = fst(tree)
    left = fst(snd(tree))
    right = snd(snd(tree))
    if less(fst(snd(entry)), key_of(tree)):
        left = planted(less, left, entry)
        if priority(left) > priority(tree):
            return fst(left), (fst(snd(left)), (top, (snd(snd(left)), right)))
        return top, (left, right)
    if less(key_of(tree), fst(snd(entry))):
        right = planted(less, right, entry)
        if priority(right) > priority(tree):
            return fst(right), ((top, (left, fst(snd(right)))), snd(snd(right)))
        return top, (left, right)
    return (fst(top), (key_of(tree), snd(snd(entry)))), snd(tree)


@library_function
def joined(left: Any, right: Any) -> Any:
    """One tree of two. Every key of `left` is less than every key of `right`."""
    if priority(left) > priority(right):
        return fst(left), (fst(snd(left)), joined(snd(snd(left)), right))
    if ismunit(right):
        return right
    return fst(right), (joined(left, fst(snd(right))), snd(snd(right)))


@library_function
def pruned(less: Fn[[K, K], Bool], tree: Any, key: K) -> Any:
    """The tree without a key that it has."""
    if less(key, key_of(tree)):
        return fst(tree), (pruned(less, fst(snd(tree)), key), snd(snd(tree)))
    if less(key_of(tree), key):
        return fst(tree), (fst(snd(tree)), pruned(less, snd(snd(tree)), key))
    return joined(fst(snd(tree)), snd(snd(tree)))


@library_function(native="look_up")
def look_up(less: Fn[[K, K], Bool], t: Table, key: K) -> List[Any]:
    """A list of the key's one value, or the empty list."""
    found = subtree(less, snd(snd(t)), key)
    return [] if ismunit(found) else [snd(snd(fst(found)))]


@library_function(native="with_entry")
def with_entry(less: Fn[[K, K], Bool], t: Table, key: K, value: V) -> Table:
    """The table after `t[key] = value`. A key that it has already keeps its place in the order."""
    added: Int = 1 if ismunit(subtree(less, snd(snd(t)), key)) else 0
    tree = planted(less, snd(snd(t)), (fst(snd(t)), (key, value)))
    return fst(t) + added, (fst(snd(t)) + added, tree)


@library_function(native="without_entry")
def without_entry(less: Fn[[K, K], Bool], t: Table, key: K) -> Table:
    """The table after `t.pop(key, None)`."""
    if ismunit(subtree(less, snd(snd(t)), key)):
        return t
    return fst(t) - 1, (fst(snd(t)), pruned(less, snd(snd(t)), key))


@library_function
def with_entries(less: Fn[[K, K], Bool], t: Table, pairs: List[Pair[K, V]]) -> Table:
    """The table after `t.update(pairs)`."""
    if ismunit(pairs):
        return t
    return with_entries(less, with_entry(less, t, fst(head(pairs)), snd(head(pairs))), tail(pairs))


@library_function(native="table")
def table(less: Fn[[K, K], Bool], entries: List[Pair[K, V]]) -> Table:
    """`dict(entries)`."""
    return with_entries(less, (0, (0, None)), entries)


@library_function(native="insertions")
def insertions(t: Table) -> Int:
    """How many times a key that the table did not have was put in."""
    return fst(snd(t))


@library_function
def flattened(tree: Any, rest: List[A]) -> List[A]:
    if ismunit(tree):
        return rest
    return flattened(fst(snd(tree)), cons(fst(tree), flattened(snd(snd(tree)), rest)))


@library_function
def within(
    xs: List[Pair[Int, A]], low: Int, high: Int, kept: List[Pair[Int, A]]
) -> List[Pair[Int, A]]:
    """The entries whose numbers are in `range(low, high)`, added to `kept`."""
    if ismunit(xs):
        return kept
    is_kept = low <= fst(head(xs)) and high > fst(head(xs))
    return within(tail(xs), low, high, cons(head(xs), kept) if is_kept else kept)


@library_function
def by_number(xs: List[Pair[Int, A]], low: Int, high: Int, rest: List[A]) -> List[A]:
    """Sorts the entries in `range(low, high)` by halving the range, so calls never nest deeply."""
    found = within(xs, low, high, [])
    if ismunit(found):
        return rest
    if ismunit(tail(found)):
        return cons(snd(head(found)), rest)
    middle = (low + high) // 2
    return by_number(found, low, middle, by_number(found, middle, high, rest))


@library_function(native="entries")
def entries(t: Table) -> List[Pair[Any, Any]]:
    """`list(t.items())`: the pairs of a key and its value, in the order of insertion."""
    return by_number(flattened(snd(snd(t)), []), 0, fst(snd(t)), [])

"""What combines or compares two sets. It walks the smaller and searches the larger."""

import functools
from functools import partial
from typing import TypeVar

from numex_dsl.builders import assembly
from numex_dsl.builders.agreement import plain
from numex_dsl.builders.assembly import all_of, both_shared, first, library, second
from numex_dsl.builders.forms import fst, head, ismunit, tail
from numex_dsl.builders.ordering import key_order
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.raising import fail, unless_munit
from numex_dsl.builders.surface import Bool, Fn, List
from numex_dsl.builders.terms import Term
from numex_dsl.library.rows.dicts import keys, on_table
from numex_dsl.library.rows.tools import ANY_ORDER, arguments_of, element, listed, names, size
from numex_dsl.library.tables import Table, look_up, table, with_entry, without_entry
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import ListType, SetType

K = TypeVar("K")


@library_function
def with_keys(less: Fn[[K, K], Bool], s: Table, xs: List[K]) -> Table:
    return with_keys(less, with_entry(less, s, head(xs), None), tail(xs)) if xs else s


@library_function
def without_keys(less: Fn[[K, K], Bool], s: Table, xs: List[K]) -> Table:
    return without_keys(less, without_entry(less, s, head(xs)), tail(xs)) if xs else s


@library_function
def sifted(less: Fn[[K, K], Bool], s: Table, are_in: Bool, xs: List[K], kept: Table) -> Table:
    """Adds to `kept` the elements that are in `s`, or else those that are not."""
    if not xs:
        return kept
    is_skipped = ismunit(look_up(less, s, head(xs))) == are_in
    more = kept if is_skipped else with_entry(less, kept, head(xs), None)
    return sifted(less, s, are_in, tail(xs), more)


@library_function
def are_all(less: Fn[[K, K], Bool], s: Table, are_in: Bool, xs: List[K]) -> Bool:
    """Whether all the elements are in `s`, or else whether none is."""
    if not xs:
        return True
    return ismunit(look_up(less, s, head(xs))) != are_in and are_all(less, s, are_in, tail(xs))


@library_function
def union(less: Fn[[K, K], Bool], a: Table, b: Table) -> Table:
    return with_keys(less, a, keys(b)) if fst(b) <= fst(a) else with_keys(less, b, keys(a))


@library_function
def intersection(less: Fn[[K, K], Bool], a: Table, b: Table) -> Table:
    if fst(a) < fst(b):
        return intersection(less, b, a)
    return sifted(less, a, True, keys(b), table(less, []))


@library_function
def difference(less: Fn[[K, K], Bool], a: Table, b: Table) -> Table:
    if fst(a) < fst(b):
        return sifted(less, b, False, keys(a), table(less, []))
    return without_keys(less, a, keys(b))


@library_function
def symmetric_difference(less: Fn[[K, K], Bool], a: Table, b: Table) -> Table:
    return union(less, difference(less, a, b), difference(less, b, a))


@library_function
def is_subset(less: Fn[[K, K], Bool], a: Table, b: Table) -> Bool:
    return fst(a) <= fst(b) and are_all(less, b, True, keys(a))


@library_function
def are_disjoint(less: Fn[[K, K], Bool], a: Table, b: Table) -> Bool:
    if fst(a) < fst(b):
        return are_disjoint(less, b, a)
    return are_all(less, a, False, keys(b))


def _as_set(xs: Term) -> Term:
    if isinstance(xs.type, SetType):
        return xs
    kind = SetType(element(xs), is_indexed=True)
    return Term(library("set_of", key_order(kind.element), xs).node, kind)


def _combined(name: str, *given: Term) -> Term:
    return functools.reduce(
        lambda a, b: Term(on_table(name, a, b).node, a.type), [_as_set(each) for each in given]
    )


def _of_views(name: str, a: Term, b: Term) -> Term:
    """The keys and the items of a dict are like sets, but its values are not."""
    for each in (a, b):
        is_like_set = arguments_of(each, "keys") or arguments_of(each, "entries")
        if isinstance(each.type, ListType) and not is_like_set:
            raise mismatch(f"{plain(each.type)} is not a set", "write set(...) around it")
    return _combined(name, a, b)


def _method(key: str, name: str, most: int, result: str, changes: str = "") -> None:
    """A method takes any iterables. Sets have a row of their own, since they need no copying."""
    owner = f"s: {'mutable_set' if changes else 'set'}[T]"
    build = partial(_combined, name)
    row(key, f"{owner}, a: set[T], / -> {result}", changes=changes)(build)
    for count in range(1, most + 1):
        signature = f"{owner}, {listed('items[T]', count)} -> {result}"
        row(key, signature, changes=changes, in_any_order=names(count))(build)


for _symbol, _name, _update, _most in (
    ("|", "union", ".update", 4),
    ("&", "intersection", ".intersection_update", 4),
    ("-", "difference", ".difference_update", 4),
    ("^", "symmetric_difference", ".symmetric_difference_update", 1),
):
    _build = partial(_combined, _name)
    row(_symbol, "a: set[T], b: set[T], / -> set[T]", is_last=True)(_build)
    row(_symbol + "=", "a: mutable_set[T], b: set[T], / -> None", changes="a")(_build)
    for _left, _right in (("view", "view"), ("view", "set"), ("mutable_set", "view")):
        row(_symbol, f"a: {_left}[T], b: {_right}[T], / -> mutable_set[T]", is_last=True)(
            partial(_of_views, _name)
        )
    _method("." + _name, _name, _most, "set[T]")
    _method(_update, _name, _most, "None", changes="s")


def _of_all(name: str, sets: Term) -> Term:
    kind = element(sets)
    both = assembly.function({"a": kind, "b": kind}, partial(_combined, name))
    is_empty = fail(TypeError, f"unbound method set.{name}() needs an argument")
    return unless_munit(
        sets, is_empty, lambda it: library("fold_left", both, first(it), second(it))
    )


for _function in (set.union, set.intersection):
    row((_function, "*"), "sets: items[mutable_set[T]], / -> mutable_set[T]")(
        partial(_of_all, _function.__name__)
    )


def _compared(symbol: str, a: Term, b: Term) -> Term:
    def of_sets(a: Term, b: Term) -> Term:
        small, large = (a, b) if "<" in symbol else (b, a)
        is_smaller = [] if "=" in symbol else [assembly.ordered("<", size(small), size(large))]
        return all_of([*is_smaller, on_table("is_subset", small, large)])

    return both_shared(a, _as_set(b), of_sets)


for _symbol in ("<", "<=", ">", ">="):
    row(_symbol, "a: set[T], b: set[T], / -> bool")(partial(_compared, _symbol))
for _other in ("set", "items"):
    for _key, _test in (
        (".issubset", partial(_compared, "<=")),
        (".issuperset", partial(_compared, ">=")),
        (".isdisjoint", partial(_combined, "are_disjoint")),
    ):
        row(_key, f"s: set[T], xs: {_other}[T], / -> bool", in_any_order=ANY_ORDER)(_test)

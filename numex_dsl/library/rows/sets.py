"""Sets. Each is a table whose values are munit."""

import copy
from functools import partial
from typing import TypeVar

from numex_dsl.builders.assembly import constant, either, library
from numex_dsl.builders.ordering import key_order
from numex_dsl.builders.places import unsupported
from numex_dsl.builders.surface import Bool, Fn, List
from numex_dsl.builders.terms import Term
from numex_dsl.library.prelude import map
from numex_dsl.library.rows.dicts import has, key_error, on_key
from numex_dsl.library.rows.tools import ANY_ORDER, calling, size
from numex_dsl.library.tables import Table, table
from numex_dsl.python.decorator import library_function
from numex_dsl.python.rows import row
from numex_dsl.types.vocabulary import SetType, Type

K = TypeVar("K")


@library_function(native="set_of")
def set_of(less: Fn[[K, K], Bool], xs: List[K]) -> Table:
    return table(less, map(lambda x: (x, None), xs))


def _from_items(kind: Type, xs: Term) -> Term:
    assert isinstance(kind, SetType)
    return library("set_of", key_order(kind.element), xs)


def _empty(kind: Type) -> Term:
    return _from_items(kind, constant(None))


for _class, _result in ((set, "mutable_set"), (frozenset, "frozenset")):
    row(_class, f"-> {_result}[T]", gets_result=True)(_empty)
    row(_class, f"xs: items[T], / -> {_result}[T]", gets_result=True, in_any_order=ANY_ORDER)(
        _from_items
    )
for _key in (".copy", copy.copy):
    row(_key, "s: set[T], / -> set[T]")(lambda s: s)
row("items", "s: set[T], / -> view[T]", is_unordered=True)(calling("keys"))
row(len, "s: set[T], / -> int")(size)
row("len up to", "s: set[T], most: int, / -> int")(lambda s, _most: size(s))
row("in", "x: T, s: set[T], / -> bool", atoms=True)(has)
row(".add", "s: mutable_set[T], x: T, / -> None", changes="s")(
    lambda s, x: on_key("with_entry", s, x, constant(None))
)
row(".discard", "s: mutable_set[T], x: T, / -> None", changes="s")(partial(on_key, "without_entry"))
row(".remove", "s: mutable_set[T], x: T, / -> None", changes="s", is_last=True)(
    lambda s, x: either(has(x, s), on_key("without_entry", s, x), key_error(x))
)
row(".clear", "s: mutable_set[T], / -> None", changes="s", is_last=True)(lambda s: _empty(s.type))


@row(".pop", "s: mutable_set[T], / -> T", is_last=True)
def _pop(_s: Term) -> Term:
    raise unsupported(
        "which element pop() takes from a set depends on the set's order",
        "choose one, as in x = min(s), and then call s.remove(x)",
    )

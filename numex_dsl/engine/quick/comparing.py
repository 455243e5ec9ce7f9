"""The methods that sort and search NUMEX lists, and never call the function that compares.

They suit only the functions that `ir/comparisons.py` has understood.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from numex_dsl.core.packed import chained
from numex_dsl.core.values import Chain, RuntimeValue
from numex_dsl.engine.quick.bits import number
from numex_dsl.engine.quick.chains import require_shallow, take, unchained

Path = tuple[int, ...]  # The way to a part of a value: 0 for each `1st`, and 1 for each `2nd`.


class Comparison(NamedTuple):
    """A function that compares the numbers at these paths. The first difference decides."""

    paths: Sequence[Path]
    descending: Sequence[bool]  # For each path.
    is_equality: bool = False


_BY_RANK = Comparison([(0,)], [False])


def _meaning(function: Any, *, is_equality: bool = False) -> Comparison:
    comparison: Comparison = function.__globals__["COMPARISONS"][function.__name__]
    if comparison.is_equality != is_equality:
        raise ValueError
    return comparison


def _column(items: list[RuntimeValue], path: Path) -> list[int]:
    for half in path:
        items = [item[half] for item in items]
    if not {*map(type, items)} <= {int}:
        raise TypeError
    return items


def _keys(items: list[RuntimeValue], comparison: Comparison) -> list[Any]:
    """Python compares these as the function compares the items."""
    columns = [_column(items, path) for path in comparison.paths]
    for position, is_descending in enumerate(comparison.descending):
        if is_descending and not comparison.is_equality:
            columns[position] = [-n for n in columns[position]]
    return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))


def _sorted(items: list[RuntimeValue], comparison: Comparison) -> Chain:
    require_shallow(len(items))
    keys = _keys(items, comparison)
    if keys is items:
        return chained(sorted(items))
    return chained([items[i] for i in sorted(range(len(items)), key=keys.__getitem__)])


def sort_with(less: RuntimeValue, xs: Chain) -> Chain:
    comparison = _meaning(less)
    return _sorted(unchained(xs), comparison)


def sort_ranked(n: int, xs: Chain) -> Chain:
    return _sorted(unchained(take(n, xs)), _BY_RANK)


def least(less: RuntimeValue, first: RuntimeValue, others: Chain) -> RuntimeValue:
    comparison = _meaning(less)
    items = unchained((first, others))
    keys = _keys(items, comparison)
    return items[keys.index(min(keys))]


def position(same: RuntimeValue, wanted: RuntimeValue, xs: Chain, index: int) -> int:
    """It must stop at the first match, so it cannot work on whole columns."""
    if _meaning(same, is_equality=True).paths != [()]:
        raise ValueError
    wanted, index = number(wanted), number(index)
    while xs is not None:
        x, xs = xs
        if type(x) is not int:
            raise TypeError
        if x == wanted:
            return index
        index += 1
    return -1


def occurrences(same: RuntimeValue, wanted: RuntimeValue, xs: Chain, n: int) -> int:
    comparison = _meaning(same, is_equality=True)
    keys = _keys(unchained((wanted, xs)), comparison)
    return number(n) + keys.count(keys[0]) - 1


METHODS = (sort_with, sort_ranked, least, position, occurrences)

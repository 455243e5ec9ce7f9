"""The methods for `library/prelude.py`, which works on NUMEX lists: chains of pairs.

Only definitions that call themselves deeply are here. The others compile to quick loops.
"""

from collections.abc import Sequence

from numex_dsl.core.packed import chained
from numex_dsl.core.values import Chain, RuntimeValue
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.quick.bits import number


def unchained(xs: Chain) -> list[RuntimeValue]:
    items = []
    while xs is not None:
        x, xs = xs
        items.append(x)
    return items


def require_shallow(calls: int) -> None:
    """If the definition would pass the limit on depth, it has to run and give that error."""
    if calls >= Limits.depth:
        raise OverflowError


def _built(items: Sequence[RuntimeValue], rest: Chain = None) -> Chain:
    """For a definition that has one call waiting for each element."""
    require_shallow(len(items))
    return chained(items, rest)


def append(xs: Chain, ys: Chain) -> Chain:
    return _built(unchained(xs), ys)


def take(n: int, xs: Chain) -> Chain:
    items = []
    for _ in range(number(n)):
        if xs is None:
            break
        x, xs = xs
        items.append(x)
    return _built(items)


def zipped(xs: Chain, ys: Chain) -> Chain:
    pairs = []
    while xs is not None and ys is not None:
        x, xs = xs
        y, ys = ys
        pairs.append((x, y))
    return _built(pairs)


def count(start: int, stop: int, step: int) -> Chain:
    return _built(range(number(start), number(stop), number(step)))


def repeat(xs: Chain, times: int) -> Chain:
    items = unchained(xs)
    require_shallow(len(items) + number(times))
    return chained(items * times)


def numbered(xs: Chain, start: int) -> Chain:
    return _built(list(enumerate(unchained(xs), number(start))))


def second_halves(pairs: Chain) -> Chain:
    return _built([pair[1] for pair in unchained(pairs)])


METHODS = (append, take, zipped, count, repeat, numbered, second_halves)

"""Pairs and lists, and the functions that go through them."""

from collections.abc import Callable
from functools import partial
from itertools import product
from random import sample
from typing import Any

from numex_dsl.racket.code import Task
from numex_dsl.racket.containers import Values
from numex_dsl.racket.data import VOID, Pair, Procedure, make_list, unchain
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.primitives.equality import is_eq, is_equal, is_eqv
from numex_dsl.racket.primitives.numbers import number
from numex_dsl.racket.primitives.table import PRIMITIVES, primitive, register

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()
_PATHS = ["".join(path) for length in range(1, 5) for path in product("ad", repeat=length)]
ABSENT: Any = object()  # In place of an operand that was left out.


def _pair(call: Call, value: object) -> Pair:
    return call.expect(value, Pair, "a Racket pair")


@primitive(" ".join(f"c{path}r" for path in _PATHS))
def _follow(call: Call, value: object) -> object:
    """`cadr` follows the path "ad", from the right."""
    for letter in reversed(call.name[1:-1]):
        value = _pair(call, value).car if letter == "a" else _pair(call, value).cdr
    return value


def _filled(call: Call, xs: object) -> Pair:
    if not isinstance(xs, Pair) or not xs.is_list:
        raise call.wrong("a list that is not empty", xs)
    return xs


@primitive("list-tail drop")
def _drop(call: Call, xs: object, count: object) -> object:
    for _ in range(call.natural(count)):
        call.spend(1)
        xs = call.expect(xs, Pair, "a longer list").cdr
    return xs


@primitive("take")
def _take(call: Call, xs: object, count: object) -> object:
    _drop(call, xs, count)
    return make_list(unchain(xs)[0][: call.natural(count)])


def _element(call: Call, xs: object, position: object) -> object:
    return call.expect(_drop(call, xs, position), Pair, "a longer list").car


@primitive("list-set")
def _with_element(call: Call, xs: object, position: object, value: object) -> object:
    items = call.elements(xs)
    items[call.natural(position, len(items))] = value
    return make_list(items)


@primitive("append")
def _append(call: Call, *lists: object) -> object:
    items = [item for xs in lists[:-1] for item in call.elements(xs)]
    return make_list(items, lists[-1] if lists else None)


@primitive("flatten")
def _flatten(call: Call, tree: object) -> object:
    pending, leaves = [tree], []
    while pending:
        call.spend(1)
        if isinstance(value := pending.pop(), Pair):
            pending += [value.cdr, value.car]
        elif value is not None:
            leaves.append(value)
    return make_list(leaves)


@primitive("make-list")
def repeated(call: Call, count: object, value: object) -> Any:
    call.spend(call.natural(count))
    return make_list([value] * call.natural(count))


def _rows(
    call: Call, function: object, lists: tuple[object, ...], more: int = 0
) -> list[tuple[Any, ...]]:
    call.function(function, len(lists) + more)
    columns = [call.elements(xs) for xs in lists]
    if len(set(map(len, columns))) > 1:
        raise call.wrong("lists of one length", make_list(lists))
    return list(zip(*columns, strict=True))


# What each makes of the function's results, and of the elements that gave them.
_GATHERERS: dict[str, Callable[[Call, list[Any], list[Any]], object]] = {
    "map": lambda _, ys, xs: make_list(ys),
    "for-each": lambda _, ys, xs: VOID,
    "append-map": lambda call, ys, xs: _append(call, *ys),
    "filter-map": lambda _, ys, xs: make_list(y for y in ys if y is not False),
    "count": lambda _, ys, xs: sum(y is not False for y in ys),
    "filter": lambda _, ys, xs: _those(xs, ys, True),
    "filter-not": lambda _, ys, xs: _those(xs, ys, False),
    "partition": lambda _, ys, xs: Values([_those(xs, ys, True), _those(xs, ys, False)]),
    "argmin": lambda call, ys, xs: _best(call, min, xs, ys),
    "argmax": lambda call, ys, xs: _best(call, max, xs, ys),
}


def _those(items: list[object], verdicts: list[object], wanted: bool) -> object:
    return make_list(x for x, y in zip(items, verdicts, strict=True) if (y is not False) == wanted)


def _best(
    call: Call, choose: Callable[..., int], items: list[object], scores: list[object]
) -> object:
    _filled(call, make_list(items))
    return items[choose(range(len(items)), key=lambda i: number(call, scores[i]))]


@primitive("map for-each append-map filter-map count")
def _map(call: Call, function: object, xs: object, *more: object) -> Task:
    rows, results = _rows(call, function, (xs, *more)), []
    for row in rows:
        results.append((yield call.apply(function, *row)))
    return _GATHERERS[call.name](call, results, [row[0] for row in rows])


@primitive("andmap ormap")
def _map_until(call: Call, function: object, xs: object, *more: object) -> Task:
    result = is_and = call.name == "andmap"
    for row in _rows(call, function, (xs, *more)):
        if ((result := (yield call.apply(function, *row))) is False) == is_and:
            break
    return result


@primitive("foldl foldr")
def _fold(call: Call, function: object, result: object, xs: object, *more: object) -> Task:
    rows = _rows(call, function, (xs, *more), 1)
    for row in rows if call.name == "foldl" else reversed(rows):
        result = yield call.apply(function, *row, result)
    return result


@primitive("build-list")
def built(call: Call, count: object, function: object) -> Task:
    call.function(function, 1)
    call.spend(call.natural(count))
    return _map(call._replace(name="map"), function, make_list(range(call.natural(count))))


def _same(call: Call, test: object, a: object, b: object) -> Task:
    if test is not ABSENT:
        return (yield call.apply(test, a, b)) is not False
    return {"q": is_eq, "v": is_eqv}.get(call.name[-1] * (len(call.name) == 4), is_equal)(
        call, a, b
    )


def _search(call: Call, xs: Any, fits: Callable[[Any], Task]) -> Task:
    """The rest of the list from the first element that fits, or #f."""
    while xs is not None:
        call.spend(1)
        if (yield fits(call.expect(xs, Pair, "a Racket list").car)) is not False:
            return xs
        xs = xs.cdr
    return False


def _comparer(call: Call, test: object) -> object:
    return test if test is ABSENT else call.function(test, 2)


@primitive("member")
def _member(call: Call, value: object, xs: object, test: object = ABSENT) -> Task:
    _comparer(call, test)
    return _search(call, xs, lambda item: _same(call, test, value, item))


@primitive("assoc")
def _assoc(call: Call, key: object, xs: object, test: object = ABSENT) -> Task:
    _comparer(call, test)
    found = yield _search(call, xs, lambda item: _same(call, test, key, _pair(call, item).car))
    return found and found.car


@primitive("memf findf assf")
def _find(call: Call, test: object, xs: object) -> Task:
    call.function(test, 1)
    by_key = call.name == "assf"
    found = yield _search(call, xs, lambda x: call.apply(test, _pair(call, x).car if by_key else x))
    return found and (found if call.name == "memf" else found.car)


@primitive("takef dropf")
def _while(call: Call, xs: object, test: object) -> Task:
    call.expect(test, Procedure, "a function")
    taken = []
    while isinstance(xs, Pair) and (yield call.apply(test, xs.car)) is not False:
        call.spend(1)
        taken.append(xs.car)
        xs = xs.cdr
    return make_list(taken) if call.name == "takef" else xs


@primitive("append*")
def _append_all(call: Call, first: object, *more: object) -> object:
    *lists, last = first, *more
    return _append(call, *lists, *call.elements(last))


@primitive("index-of remove")
def _locate(call: Call, first: object, second: object, test: object = ABSENT) -> Task:
    is_removal = call.name != "index-of"
    value, xs = (first, second) if is_removal else (second, first)
    items = call.elements(xs)
    _comparer(call, test)
    for position, item in enumerate(items):
        if (yield _same(call, test, *((value, item) if is_removal else (item, value)))):
            return make_list(items[:position] + items[position + 1 :]) if is_removal else position
    return xs if is_removal else False


@primitive("remove*")
def _remove_all(call: Call, unwanted: object, xs: object, test: object = ABSENT) -> Task:
    kept, others = [], call.elements(unwanted)
    _comparer(call, test)
    for item in call.elements(xs):
        for other in others:
            call.spend(1)
            if (yield _same(call, test, other, item)):
                break
        else:
            kept.append(item)
    return make_list(kept)


def _keyed(call: Call, xs: object, key: object) -> Task:
    entries = []
    for item in call.elements(xs):
        entries.append((item if key is False else (yield call.apply(key, item)), item))
    return entries


@primitive("remove-duplicates")
def _distinct(call: Call, xs: object, test: object = ABSENT, *, key: object = False) -> Task:
    keys, kept = None, []
    for its_key, item in (yield _keyed(call, xs, key)):
        if (yield _search(call, keys, partial(_same, call, test, its_key))) is False:
            keys = Pair(its_key, keys)
            kept.append(item)
    return make_list(kept)


@primitive("sort")
def _sort(
    call: Call, xs: object, less: object, *, key: object = False, cache_keys: object = False
) -> Task:
    call.function(less, 2)
    runs = [[entry] for entry in (yield _keyed(call, xs, key))]
    while len(runs) > 1:  # A merge sort, as Python's own cannot wait for a task.
        merged = []
        for left, right in zip(runs[::2], runs[1::2], strict=False):
            run, i, j = [], 0, 0
            while i < len(left) and j < len(right):
                call.spend(1)
                takes_right = (yield call.apply(less, right[j][0], left[i][0])) is not False
                run.append(right[j] if takes_right else left[i])
                i, j = i + (not takes_right), j + takes_right
            merged.append(run + left[i:] + right[j:])
        runs = merged + runs[2 * len(merged) :]
    return make_list(item for run in runs for _, item in run)


def _from_the_end(call: Call, xs: object, count: object) -> int:
    length = len(unchain(xs)[0])
    return length - call.natural(count, length + 1)


PRIMITIVES.update(null=None, empty=None, true=True, false=False)
register(
    {
        "cons": lambda _, car, cdr: Pair(car, cdr),
        "list": lambda _, *items: make_list(items),
        "list*": lambda _, first, *rest: make_list((first, *rest)[:-1], (first, *rest)[-1]),
        "null? empty?": lambda _, value: value is None,
        "pair? cons?": lambda _, value: isinstance(value, Pair),
        "list?": lambda _, value: value is None or isinstance(value, Pair) and value.is_list,
        " ".join(_ORDINALS): lambda call, xs: _element(
            call, _filled(call, xs), _ORDINALS.index(call.name)
        ),
        "rest": lambda call, xs: _filled(call, xs).cdr,
        "last": lambda call, xs: call.elements(_filled(call, xs))[-1],
        "length": lambda call, xs: len(call.elements(xs)),
        "reverse": lambda call, xs: make_list(reversed(call.elements(xs))),
        "shuffle": lambda call, xs: make_list(sample(items := call.elements(xs), len(items))),
        "list-ref": _element,
        "take-right": lambda call, xs, n: _drop(call, xs, _from_the_end(call, xs, n)),
        "drop-right": lambda call, xs, n: _take(call, xs, _from_the_end(call, xs, n)),
        "split-at": lambda call, xs, n: Values([_take(call, xs, n), _drop(call, xs, n)]),
        "add-between": lambda call, xs, gap: make_list(
            [y for x in call.elements(xs) for y in (gap, x)][1:]
        ),
        "filter filter-not partition argmin argmax": lambda call, f, xs: _map(call, f, xs),
        "memq memv": lambda call, value, xs: _member(call, value, xs),
        "assq assv": lambda call, key, xs: _assoc(call, key, xs),
        "remq remv": lambda call, value, xs: _locate(call, value, xs),
    }
)

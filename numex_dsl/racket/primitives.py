"""The Racket functions on lists, sets, numbers and strings that programs are built with."""

import operator
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeVar

from numex_dsl.core.errors import error
from numex_dsl.core.integers import integer_text
from numex_dsl.core.spans import printable
from numex_dsl.racket.data import VOID, Pair, Symbol, describe, equal, make_list, unchain
from numex_dsl.racket.evaluator import Call, Primitive, Task
from numex_dsl.racket.unknown_names import unsupported

T = TypeVar("T")
_NOUNS = {Pair: "a Racket pair", str: "a string", frozenset: "a set"}


def _expect(call: Call, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise call.wrong(_NOUNS[kind], value)
    return value


def _path(letters: str) -> Callable[[Call, object], object]:
    """`cadr` follows the path "ad", from the right."""

    def follow(call: Call, value: object) -> object:
        for letter in reversed(letters):
            pair = _expect(call, value, Pair)
            value = pair.car if letter == "a" else pair.cdr
        return value

    return follow


def _append(call: Call, *lists: object) -> object:
    items = [item for xs in lists[:-1] for item in call.elements(xs)]
    return make_list(items, lists[-1] if lists else None)


def _list_ref(call: Call, xs: object, index: object) -> object:
    items = call.elements(xs)
    if type(index) is not int or not 0 <= index < len(items):
        raise call.wrong(f"an index below {len(items)}", index)
    return items[index]


def _rows(call: Call, lists: tuple[object, ...]) -> list[tuple[Any, ...]]:
    columns = [call.elements(xs) for xs in lists]
    if len(set(map(len, columns))) > 1:
        raise call.wrong("lists of one length", make_list(lists))
    return list(zip(*columns, strict=True))


def _map(call: Call, function: object, xs: object, *more: object) -> Task:
    results = []
    for row in _rows(call, (xs, *more)):
        results.append((yield call.interpreter.apply(function, list(row), call.span)))
    return make_list(results) if call.name == "map" else VOID


def _fold(call: Call, function: object, result: object, xs: object, *more: object) -> Task:
    rows = _rows(call, (xs, *more))
    for row in rows if call.name == "foldl" else reversed(rows):
        result = yield call.interpreter.apply(function, [*row, result], call.span)
    return result


def _range(call: Call, first: object, *more: object) -> object:
    bounds = _integers(call, (first, *more))
    if len(bounds) > 3 or bounds[2:] == [0]:
        raise call.wrong("an end, or a start, an end and a step that is not 0", make_list(bounds))
    numbers = range(*bounds)
    call.spend(max(0, (numbers.stop - numbers.start) // numbers.step))
    _integers(call, tuple(numbers))
    return make_list(numbers)


def _set(call: Call, *members: object) -> frozenset[object]:
    for member in members:
        if type(member) not in (str, int, Symbol):
            raise unsupported(f"a set that holds {describe(member)}", call.span)
    return frozenset(members)


def _is_list(call: Call, value: object) -> bool:
    items, tail = unchain(value)
    call.spend(len(items))
    return tail is None


def _integers(call: Call, values: tuple[object, ...]) -> list[int]:
    integers = []
    for value in values:
        if isinstance(value, float | Fraction):
            raise unsupported(f"{call.name} on a number that is no integer", call.span)
        if type(value) is not int:
            raise call.wrong("Racket numbers", value)
        call.spend(value.bit_length() // 64)
        integers.append(value)
    return integers


def _subtract(call: Call, first: object, *others: object) -> int:
    start, *rest = _integers(call, (first, *others))
    return start - sum(rest) if rest else -start


def _multiply(call: Call, *factors: object) -> int:
    product = 1
    for factor in _integers(call, factors):
        call.spend(product.bit_length() * factor.bit_length() // 2**16)
        product *= factor
    return product


def _comparison(holds: Callable[[int, int], bool]) -> Callable[..., bool]:
    return lambda call, first, *rest: all(
        holds(a, b) for a, b in pairwise(_integers(call, (first, *rest)))
    )


def _number_text(call: Call, number: object) -> str:
    (integer,) = _integers(call, (number,))
    call.spend(integer.bit_length() ** 2 // 2**18)
    return integer_text(integer)


def _join(call: Call, *parts: object) -> str:
    strings = [_expect(call, part, str) for part in parts]
    call.spend(sum(map(len, strings)) // 8)
    return "".join(strings)


def _error(call: Call, first: object, *rest: object) -> None:
    words = [part if isinstance(part, str) else describe(part) for part in (first, *rest)]
    if isinstance(first, Symbol):
        words[0] = first.name + ":"
    raise error("malformed", printable(" ".join(words)[:1000]), call.span)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "cons": lambda _, car, cdr: Pair(car, cdr),
    "list": lambda _, *items: make_list(items),
    "list*": lambda _, first, *rest: make_list((first, *rest)[:-1], (first, *rest)[-1]),
    **{f"c{path}r": _path(path) for path in ("a", "d", "aa", "ad", "da", "dd", "add")},
    "first": _path("a"),
    "second": _path("ad"),
    "third": _path("add"),
    "rest": _path("d"),
    "length": lambda call, xs: len(call.elements(xs)),
    "reverse": lambda call, xs: make_list(reversed(call.elements(xs))),
    "append": _append,
    "list-ref": _list_ref,
    "range": _range,
    "map": _map,
    "for-each": _map,
    "foldl": _fold,
    "foldr": _fold,
    "set": _set,
    "list->set": lambda call, xs: _set(call, *call.elements(xs)),
    "set-count": lambda call, members: len(_expect(call, members, frozenset)),
    "set-empty?": lambda call, members: not _expect(call, members, frozenset),
    "set-member?": lambda call, members, x: _set(call, x) <= _expect(call, members, frozenset),
    "set=?": lambda call, a, b: _expect(call, a, frozenset) == _expect(call, b, frozenset),
    "null?": lambda _, value: value is None,
    "empty?": lambda _, value: value is None,
    "pair?": lambda _, value: isinstance(value, Pair),
    "list?": _is_list,
    "set?": lambda _, value: isinstance(value, frozenset),
    "string?": lambda _, value: isinstance(value, str),
    "boolean?": lambda _, value: isinstance(value, bool),
    "number?": lambda _, value: type(value) in (int, float, Fraction),
    "integer?": lambda _, value: type(value) is int or type(value) is float and value.is_integer(),
    "equal?": lambda _, a, b: equal(a, b),
    "not": lambda _, value: value is False,
    "+": lambda call, *terms: sum(_integers(call, terms)),
    "-": _subtract,
    "*": _multiply,
    "add1": lambda call, n: _subtract(call, n, -1),
    "sub1": lambda call, n: _subtract(call, n, 1),
    "zero?": lambda call, n: _integers(call, (n,)) == [0],
    "=": _comparison(operator.eq),
    "<": _comparison(operator.lt),
    ">": _comparison(operator.gt),
    "<=": _comparison(operator.le),
    ">=": _comparison(operator.ge),
    "number->string": _number_text,
    "string-append": _join,
    "void": lambda _, *ignored: VOID,
    "error": _error,
}

PRIMITIVES: dict[str, object] = {
    "null": None,
    "empty": None,
    "true": True,
    "false": False,
    **{name: Primitive.of(name, function) for name, function in _FUNCTIONS.items()},
}

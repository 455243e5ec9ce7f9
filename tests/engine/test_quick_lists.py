"""The quick methods for NUMEX lists give what their definitions give, and do get used."""

import random

import pytest
from engine.test_quick import applied, check_agreement, program

import numex_dsl as numex
from numex_dsl import Limits, NumexError
from numex_dsl.engine.bytecode.runtime import RUNTIME, quick_name
from numex_dsl.engine.quick import chains

pytestmark = pytest.mark.filterwarnings("error")

X, Y = "(var 'x')", "(var 'y')"


def text_of(value):
    if isinstance(value, list):
        return text_of((value[0], value[1:])) if value else "(munit)"
    if isinstance(value, tuple):
        return f"(apair {text_of(value[0])} {text_of(value[1])})"
    if isinstance(value, bool):
        return "(bool #t)" if value else "(bool #f)"
    return value if isinstance(value, str) else f"(num {value})"


def of_two(body):
    return f"(lam null 'x' (lam null 'y' {body}))"


def by_halves(tie):
    first = f"(1st {X}) (1st {Y})"
    return of_two(f"(cnd (isls {first}) (bool #t) (cnd (isgt {first}) (bool #f) {tie}))")


ON_NUMBERS = [
    of_two(f"(isls {X} {Y})"),
    of_two(f"(ifleq (num 0) (minus {Y} {X}) (bool #f) (bool #t))"),
    of_two(f"(iseq {X} {Y})"),
    of_two(f"(ifleq {X} {Y} (bool #t) (bool #f))"),  # Not strict, so not stable.
    of_two(f"(neg (iseq {X} {Y}))"),
    of_two(f"(isls (div (num 6) {X}) {Y})"),
    of_two(f"(with 'z' (1st {X}) (isls {X} {Y}))"),
]
ON_PAIRS = [
    of_two(f"(isgt (1st {X}) (1st {Y}))"),
    by_halves(f"(isls (2nd {X}) (2nd {Y}))"),
    by_halves(f"(isgt (2nd {X}) (2nd {Y}))"),
    by_halves("(bool #t)"),
    by_halves(f"(isls (2nd {X}) (1st {Y}))"),
    of_two(f"(andalso (iseq (1st {X}) (1st {Y})) (iseq (2nd {X}) (2nd {Y})))"),
    of_two(f"(orelse (isls (1st {X}) (1st {Y})) (isls (2nd {X}) (2nd {Y})))"),  # No order.
    of_two(f"(cnd (isls (1st {X}) (1st {Y})) (with 'z' (2nd (2nd {X})) (bool #t)) (bool #f))"),
]
# n is a number, x an element, l a list, f a function of two elements, and a an indexed list.
PARAMETERS = {
    "append": "ll",
    "take": "nl",
    "zipped": "ll",
    "count": "nnn",
    "repeat": "ln",
    "numbered": "ln",
    "second_halves": "l",
    "sort_with": "fl",
    "sort_ranked": "nl",
    "least": "fxl",
    "position": "fxln",
    "occurrences": "fxln",
    "power_by_squaring": "nn",
    "with_all": "al",
    "picked": "annn",
}


def random_arguments(rng, letters):
    has_pairs, is_spoilt = rng.random() < 0.5, rng.random() < 0.25

    def make(letter):
        if is_spoilt and rng.random() < 0.15:
            return rng.choice([True, [], (1, 2), 3, "(var 'a')", "(2nd (var 'a'))"])
        if letter == "l":
            return [make("x") for _ in range(rng.randrange(7))]
        if letter == "f":
            return rng.choice(ON_PAIRS if has_pairs else ON_NUMBERS)
        if letter == "a":
            return applied("indexed", text_of(make("l")))
        return (make("n"), make("n")) if letter == "x" and has_pairs else rng.randint(-1, 4)

    return [text_of(make(letter)) for letter in letters]


def note_successes(monkeypatch, name):
    successes, method = [], RUNTIME[quick_name(name)]

    def noted(*arguments):
        successes.append(method(*arguments))
        return successes[-1]

    monkeypatch.setitem(RUNTIME, quick_name(name), noted)
    return successes


@pytest.mark.parametrize("name", PARAMETERS)
def test_random_arguments_give_the_definitions_value_or_error(name, monkeypatch):
    successes, rng = note_successes(monkeypatch, name), random.Random(name)
    for _ in range(70 if "f" in PARAMETERS[name] else 20):
        check_agreement(program(applied(name, *random_arguments(rng, PARAMETERS[name]))))
    assert len(successes) >= 3 or name == "with_all"  # That one runs in place here.


def test_the_decorators_orders_are_understood(monkeypatch):
    def sorts(xs):
        by_key = sorted(xs, key=lambda x: (x[1], -x[0]), reverse=True)
        return sorted(xs), by_key, sorted([x[0] for x in xs]), max(xs)

    sorted_lists, maxima = (note_successes(monkeypatch, name) for name in ("sort_with", "least"))
    rng = random.Random(0)
    xs = [(rng.randrange(3), rng.randrange(3), rng.randrange(9)) for _ in range(40)]
    assert numex.evaluate(numex.lam(sorts)(xs)) == sorts(xs)
    assert (len(sorted_lists), len(maxima)) == (3, 1)


def test_a_list_that_is_too_long_for_the_depth_is_left_to_the_definition(monkeypatch):
    monkeypatch.setattr(chains, "Limits", Limits(depth=50))
    successes = note_successes(monkeypatch, "count")
    assert numex.evaluate(numex.length(numex.range(60))) == 60
    assert not successes


@pytest.mark.slow
@pytest.mark.parametrize("size", [2_100_000, 10**30])
def test_a_huge_range_passes_the_depth(size):
    with pytest.raises(NumexError) as caught:
        numex.evaluate(numex.range(size))
    assert caught.value.kind == "limit"

"""Every row of the table against Python: a function is run with and without the decorator."""

import ast
import copy
import linecache
import random
from collections import deque
from contextlib import suppress
from unittest import mock

import pytest
from library.rows_examples import AGREEING, DELICATE

import numex_dsl as numex
from numex_dsl.engine.run import ENGINES
from numex_dsl.python.infer.operations import Operations
from numex_dsl.python.rows import all_keys, rows_of

HEADER = """
import bisect, copy, enum, functools, heapq, itertools as it, math, operator
from collections import Counter, OrderedDict, defaultdict, deque
Colour = enum.Enum("Colour", "RED GREEN")
"""
TRIALS = 30


def small(rng):
    return rng.randint(-3, 5)


def any_size(rng):
    return rng.randint(-(limit := rng.choice([1, 9, 1000, 10**25])), limit)


def some(make, most=6):
    return lambda rng: [make(rng) for _ in range(rng.randint(0, most))]


pairs = some(lambda rng: (small(rng), small(rng)))
# The names that an example may use, with their annotations and their random values.
KINDS = {
    "a b": ("int", any_size),
    "i j": ("int", small),
    "n": ("int", lambda rng: rng.randint(0, 4)),
    "p q": ("bool", lambda rng: rng.random() < 0.5),
    "maybe": ("int | None", lambda rng: rng.choice([None, small(rng)])),
    "xs ys": ("list[int]", some(small)),
    "ps": ("list[tuple[int, int]]", pairs),
    "m w": ("list[list[int]]", some(some(small, 3), 4)),
    "s t": ("set[int]", lambda rng: set(some(small)(rng))),
    "d e": ("dict[int, int]", lambda rng: dict(pairs(rng))),
    "c k": ("dict[int, int]", lambda rng: dict(pairs(rng))),  # The body makes Counters of these.
}
PARAMETERS = {name: kind for names, kind in KINDS.items() for name in names.split()}


def function_of(example):
    """The plain function, and the names of its parameters."""
    body = example.split(";; ") if "return" in example else [f"return {example}"]
    used = {node.id for node in ast.walk(ast.parse("\n".join(body))) if isinstance(node, ast.Name)}
    names = sorted(used & PARAMETERS.keys())
    body = [f"{name} = Counter({name})" for name in names if name in "ck"] + body
    parameters = ", ".join(f"{name}: {PARAMETERS[name][0]}" for name in names)
    source = f"{HEADER}def f({parameters}):\n" + "".join(f"    {line}\n" for line in body)
    file = f"<example {example}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    exec(compile(source, file, "exec"), space := {"__name__": "example"})
    return space["f"], names


def translated(example):
    decorated = numex.lam(function_of(example)[0], division="floor")
    return decorated, numex.to_racket(decorated)


pytestmark = pytest.mark.usefixtures("tiny_heap")


def exact(value):
    """Equal for two values only if their classes, and the order of their keys, are the same."""
    if isinstance(value, set | frozenset):
        return type(value), sorted(map(exact, value), key=repr)
    if isinstance(value, list | tuple | deque | dict):
        return type(value), [*map(exact, value.items() if isinstance(value, dict) else value)]
    return type(value), value


def compare(example):
    plain, names = function_of(example)
    decorated, text = translated(example)
    numex.check(numex.parse(text))
    runs = [numex.evaluate(decorated, engine=engine) for engine in ENGINES]
    rng = random.Random(example)
    for trial in range(TRIALS):
        given = [PARAMETERS[name][1](rng) for name in names]
        run = runs[trial % len(runs)]
        try:
            expected = plain(*copy.deepcopy(given))
        except Exception as failure:
            with pytest.raises(type(failure)):
                run(*given)
        else:
            assert exact(run(*given)) == exact(expected), dict(zip(names, given, strict=True))


def each_of(examples):
    """A quick run takes one in five."""
    cases = [
        pytest.param(example, marks=[pytest.mark.slow] if position % 5 else [])
        for position, example in enumerate(examples)
    ]
    return pytest.mark.parametrize("example", cases)


@each_of(AGREEING)
def test_a_row_gives_what_python_gives(example):
    compare(example)


# A list that changes is held as a tree. These steps make it one, and leave it as it was.
INDEXING = {name: f"{name}.extend([])" for name in ("xs", "ys", "ps")}
INDEXING["m"] = "if m: m[0].extend([]); m.extend([])"


@pytest.mark.slow
@pytest.mark.parametrize("example", [x for x in AGREEING if INDEXING.keys() & function_of(x)[1]])
def test_a_row_takes_indexed_lists(example):
    steps = [INDEXING[name] for name in function_of(example)[1] if name in INDEXING]
    compare(";; ".join([*steps, example if "return" in example else f"return {example}"]))


@each_of(DELICATE)
def test_a_delicate_use_is_right_or_refused(example):
    try:
        translated(example)
    except numex.NumexError as refusal:
        assert refusal.kind in ("type", "unsupported")
    else:
        compare(example)


@pytest.mark.slow
def test_the_examples_use_every_row():
    with mock.patch.object(
        Operations, "primitive", autospec=True, side_effect=Operations.primitive
    ) as spy:
        for example in AGREEING + DELICATE:
            with suppress(numex.NumexError):
                translated(example)
        assert numex.evaluate(numex.lam(total_of)(numex.queue(1, 2))) == 3
    # A defaultdict starts from the row "an empty table" without choosing it.
    used = {call.args[1] for call in spy.call_args_list} | {*rows_of("an empty table")}
    unused = [row for key in all_keys() for row in rows_of(key) if row not in used]
    assert not unused, "\n".join(map(repr, unused))


def total_of(waiting: numex.Queue[int]):
    return sum(x for x in waiting)

"""Long lists take quicker ways in and out, which give what the general ways give."""

import gc
import math
import pickle
import random
import warnings
from collections import deque

import pytest
from corpus import ENGINES_HERE
from engine.test_quick import check_agreement

import numex_dsl as numex
from numex_dsl.builders import lifting, results
from numex_dsl.builders.lifting import lift
from numex_dsl.core import nodes, readback
from numex_dsl.core.editions import EDITIONS
from numex_dsl.core.macros import to_numex_list
from numex_dsl.core.printer import indented
from numex_dsl.core.spelling import spelled_as
from numex_dsl.engine import written_data
from numex_dsl.engine.quick import tables
from numex_dsl.racket.data import show

MAKERS = {
    "numbers": lambda n: n,
    "pairs": lambda n: (n, -n),
    "triples": lambda n: (n, 1, n * n),
    "singles": lambda n: (n,),
    "flags": lambda n: (n, n > 0),
    "nested": lambda n: ((n, 1), 2),
}


@numex.lam
def backward(xs):
    return xs[::-1]


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_a_long_list_comes_back_as_it_went_in(make):
    rng = random.Random(0)
    xs = [make(rng.randint(-(10**20), 10**20)) for _ in range(150)]
    written = to_numex_list([numex.tree(x) for x in xs], None)
    assert numex.tree(xs) == written and numex.tree(xs).size == written.size
    for engine in ENGINES_HERE:
        assert repr(numex.evaluate(backward(xs), engine=engine)) == repr(xs[::-1])
        assert repr(numex.evaluate(backward, engine=engine)(xs)) == repr(xs[::-1])


@pytest.mark.parametrize("odd", [nodes.Num(True), nodes.Bool(True), nodes.Var("x"), 3])
def test_an_odd_part_of_a_long_list_keeps_its_meaning(odd):
    for last in odd, nodes.APair(odd, nodes.Num(1)), nodes.APair(nodes.Num(1), odd):
        assert check_agreement(to_numex_list([nodes.Num(1)] * 150 + [last], None))


def test_a_result_of_another_shape_is_refused():
    with pytest.raises(numex.NumexError, match="should have"):
        numex.evaluate(numex.tree([(1, True)]), list[tuple[int, int]])


# Packed data. With packing off, the general ways give the expected results.


def random_maker(rng, depth):
    """Makes values of about one type, so that most lists of them lift."""
    kind = rng.choice(["scalar", "tuple", "rows", "rows"]) if depth else "scalar"
    if kind == "scalar":
        pools = [[0, -7, 10**30], [True, False], [None], [None, 3], [None, True], [1, True]]
        pool = rng.choices(pools, [12, 3, 1, 2, 1, 1])[0]
        return lambda: rng.choice(pool)
    if kind == "tuple":
        parts = [random_maker(rng, depth - 1) for _ in range(rng.randrange(4))]
        return lambda: tuple(part() for part in parts)
    cls = rng.choice([list, list, list, tuple, set, frozenset, range])
    cell = random_maker(rng, 0 if cls in (set, frozenset) else depth - 1)
    lengths = rng.choice([[0, 1, 2], [2], [0], [13, 14], [3, 13]])
    if cls is range:
        return lambda: range(rng.choice(lengths))
    return lambda: cls(cell() for _ in range(rng.choice(lengths)))


def random_data(seed):
    rng = random.Random(seed)
    make = random_maker(rng, rng.randrange(3))
    items = [make() for _ in range(rng.choice([34, 101]))]
    return rng.choice([list, list, tuple, deque, lambda xs: dict(enumerate(xs))])(items)


def everything_about(data):
    def attempt(work):
        try:
            return work()
        except numex.NumexError as failure:
            return failure.kind, failure.message

    works = [
        lambda: lift(data).type,
        lambda: (numex.tree(data).size, hash(numex.tree(data)), str(numex.tree(data))),
        lambda: repr(numex.evaluate(data)),
        lambda: repr(numex.evaluate(numex.tree(data), engine="machine")),
        lambda: str(numex.eval_exp(data)),
        lambda: show(numex.tree(data)),
        lambda: str(numex.check(data)),
        lambda: numex.to_racket(numex.cons(data, [])),
        lambda: str(pickle.loads(pickle.dumps(numex.tree(data)))),
    ]
    return [attempt(work) for work in works]


@pytest.mark.parametrize(
    "seed", [*range(10), *(pytest.param(n, marks=pytest.mark.slow) for n in range(10, 100))]
)
def test_packing_changes_no_result(seed, monkeypatch):
    data = random_data(seed)
    packed = everything_about(data)
    monkeypatch.setattr(lifting, "SHORTEST_COLUMN", math.inf)
    monkeypatch.setattr(results, "SHORTEST_COLUMN", math.inf)
    monkeypatch.setattr(readback, "FEWEST_NODES", math.inf)
    assert packed == everything_about(data)


TABLE = [[row * column for column in range(30)] for row in range(30)]


@numex.lam
def product(row: int, column: int) -> int:
    return TABLE[row][column]


@pytest.mark.parametrize("engine", ENGINES_HERE)
def test_long_data_gets_no_nodes(engine, monkeypatch):
    monkeypatch.setattr(nodes, "_unpack", lambda _: pytest.fail("the data was unpacked"))
    xs = [*range(300)]
    assert numex.evaluate(numex.sum(xs), engine=engine) == sum(xs)
    assert numex.evaluate(numex.nodes.var("xs"), env={"xs": xs}, engine=engine) == xs
    assert numex.evaluate(product(7, 8), engine=engine) == 56
    value = numex.eval_exp(backward(xs), engine=engine)
    assert pickle.loads(pickle.dumps(value)) == numex.tree(xs[::-1]) != numex.tree(xs)
    assert numex.evaluate(numex.sum(value), engine=engine) == sum(xs)
    assert str(numex.check(numex.sum(xs))) == "Int"


def test_packed_data_is_an_ordinary_pair():
    tree = numex.tree([(n, n > 0) for n in range(100)])
    assert tree.packed and type(tree) is numex.nodes.apair
    match tree:
        case numex.nodes.apair(first, rest):
            assert first == numex.tree((0, False)) and first.span == tree.span
    assert rest is tree.e2 and rest.size == tree.size - 4
    assert tree != numex.tree([(n, int(n > 0)) for n in range(100)])
    assert not hasattr(tree, "e3")


def test_packed_data_is_printed_in_an_editions_spelling():
    tree = numex.tree([(n, n) for n in range(100)])
    written = numex.parse(str(tree))
    assert not written.packed
    with spelled_as(EDITIONS["mupl"]):
        assert indented(tree) == indented(written)
        assert show(tree) == show(written) == str(written)


def test_a_value_that_shares_parts_keeps_sharing_them():
    value = None
    for _ in range(60):
        value = value, value
    tree = readback.read_back(value)
    assert tree.e1 is tree.e2


def test_a_long_list_that_holds_itself_is_refused():
    xs = []
    xs += [xs] * 300
    with pytest.raises(numex.NumexError, match="holds itself"):
        numex.tree(xs)


SQUARES = {n: n * n for n in range(200)}
EVENS = {*range(0, 400, 2)}
COUNTS = [0] * 200


@numex.lam
def change_copies(n: int):
    squares, evens, counts = dict(SQUARES), set(EVENS), list(COUNTS)
    for i in range(n):
        squares[i] += 1
        evens.discard(i)
        counts[i] += COUNTS[i] + 1
    return squares[1], SQUARES[1], len(evens), 2 in EVENS, counts[1]


def test_a_run_does_not_change_the_tables_of_later_runs():
    for n in 5, 0, 150, 5:
        assert numex.evaluate(change_copies(n)) == change_copies.__wrapped__(n)


def test_a_captured_table_is_built_once_and_is_freed_with_its_function(monkeypatch):
    squares, builds, build = dict(SQUARES), [], tables._dict_items
    monkeypatch.setattr(tables, "_dict_items", lambda chain: builds.append(1) or build(chain))
    gc.collect()
    before = {*written_data._made_from}

    def square(n: int) -> int:
        return squares[n]

    decorated = numex.lam(square)
    assert [numex.evaluate(decorated(n)) for n in (3, 4, 5)] == [9, 16, 25]
    assert len(builds) == 1
    del decorated
    gc.collect()
    assert {*written_data._made_from} <= before


def test_a_change_to_a_long_captured_table_is_noticed():
    rows, pairs = [[n, n + 1] for n in range(100)], [(n, n + 1) for n in range(100)]

    def corners(n: int) -> int:
        return rows[99][1] + pairs[99][1] + n

    decorated = numex.lam(corners)
    with warnings.catch_warnings(action="error"):
        assert numex.evaluate(decorated(0)) == 200
    rows[99][1], pairs[99] = 0, (99, 0)
    with pytest.warns(match="has changed") as seen:
        assert numex.evaluate(decorated(0)) == 200
    assert {"rows", "pairs"} <= {word for each in seen for word in str(each.message).split()}

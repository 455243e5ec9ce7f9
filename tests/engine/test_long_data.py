"""Long lists take quicker ways in and out, which give what the general ways give."""

import random

import pytest
from engine.test_quick import check_agreement

import numex_dsl as numex
from numex_dsl.core import nodes
from numex_dsl.core.macros import to_numex_list
from numex_dsl.engine.run import ENGINES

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
    for engine in ENGINES:
        assert repr(numex.evaluate(backward(xs), engine=engine)) == repr(xs[::-1])
        assert repr(numex.evaluate(backward, engine=engine)(xs)) == repr(xs[::-1])


@pytest.mark.parametrize("odd", [nodes.Num(True), nodes.Bool(True), nodes.Var("x"), 3])
def test_an_odd_part_of_a_long_list_keeps_its_meaning(odd):
    for last in odd, nodes.APair(odd, nodes.Num(1)), nodes.APair(nodes.Num(1), odd):
        assert check_agreement(to_numex_list([nodes.Num(1)] * 150 + [last], None))


def test_a_result_of_another_shape_is_refused():
    with pytest.raises(numex.NumexError, match="should have"):
        numex.evaluate(numex.tree([(1, True)]), list[tuple[int, int]])

"""Deep, wide, shared and exploding programs. benchmarks/checking.py measures the time."""

import pytest

import numex_dsl as numex
from numex_dsl import nodes as n

ONE, TRUE = n.num(1), n.bool_(True)


def repeated(step, start, count):
    for _ in range(count):
        start = step(start)
    return start


def test_a_sum_of_100_000_terms():
    assert str(numex.check(repeated(lambda e: n.plus(e, ONE, span=None), ONE, 100_000))) == "Int"


@pytest.mark.slow
def test_a_list_of_a_million_elements():
    assert str(numex.check(n.to_numex_list([ONE] * 1_000_000))) == "List[Int]"


def test_a_long_list_may_still_mix_types():
    mixed = n.to_numex_list([TRUE, *[ONE] * 100])
    assert str(numex.check(mixed)) == "Pair[Bool, List[Int]]"
    assert str(numex.check(n.to_numex_list([ONE] * 100 + [n.munit()]))) == "List[Int | None]"


def test_a_deep_type_prints():
    found = numex.check(repeated(lambda e: n.apair(e, TRUE), ONE, 10_000))
    assert str(found) == "Pair[" * 10_000 + "Int" + ", Bool]" * 10_000


def test_deep_letrecs_and_functions():
    nested = repeated(
        lambda e: n.letrec("a", n.apply(n.lam("f", "x", e), ONE), n.var("a")), ONE, 3000
    )
    assert str(numex.check(nested)) == "Int"


def test_a_shared_part_is_read_once():
    assert str(numex.check(repeated(lambda e: n.plus(e, e), ONE, 22))) == "Int"


def test_a_shared_part_is_read_again_in_another_scope():
    large = repeated(lambda e: n.plus(e, ONE), n.var("x"), 100)
    with pytest.raises(numex.NumexError, match='"x" is Bool'):
        numex.check(n.with_("x", ONE, n.plus(large, n.with_("x", TRUE, large))))


def test_sharing_past_the_size_limit_is_refused():
    with pytest.raises(numex.NumexError, match="numex.let") as caught:
        numex.check(repeated(lambda e: n.plus(e, e), ONE, 60))
    assert caught.value.kind == "limit"


TWICE = n.lam(None, "x", n.apply(n.var("f"), n.apply(n.var("f"), n.var("x"))))


@pytest.mark.parametrize(
    ("first", "step"),
    [
        (n.lam(None, "x", n.apair(n.var("x"), n.var("x"))), TWICE),
        (ONE, n.apair(n.var("f"), n.var("f"))),
    ],
    ids=["copied", "printed"],
)
def test_an_exponential_type_meets_the_limit(first, step):
    with pytest.raises(numex.NumexError, match="the types grow too large") as caught:
        numex.check(n.with_star([("f", first), *[("f", step)] * 40], n.var("f")))
    assert caught.value.kind == "limit"


def test_a_huge_type_is_cut_short_in_a_message():
    doubled = [("p", ONE), *[("p", n.apair(n.var("p"), n.var("p")))] * 60]
    with pytest.raises(numex.NumexError) as caught:
        numex.check(n.with_star(doubled, n.neg(n.var("p"))))
    assert caught.value.message.endswith("...") and len(caught.value.message) < 300


def test_checking_stops_after_twenty_errors():
    program = n.to_numex_list([n.var(f"x{i}") for i in range(1000)])
    with pytest.raises(numex.NumexError) as caught:
        numex.check(program)
    assert str(caught.value).count("unbound error") == 20
    assert str(caught.value).endswith("checking stopped here; there may be more errors")

import dataclasses
from typing import Self

import pytest

import numex_dsl as numex
from numex_dsl import Bool, Int, NumexError, evaluate


class Link(numex.Record):
    n: Int
    rest: "Link | None" = None

    @property
    def is_last(self) -> Bool:
        return self.rest is None

    def total(self) -> Int:
        return self.n if self.rest is None else self.n + self.rest.total()

    def doubled(self) -> Self:
        return dataclasses.replace(self, n=self.n + self.n)

    @numex.lam
    def at_least(self, floor: Int = 0) -> "Link":
        return self if self.n >= floor else Link(n=floor, rest=self.rest)


CHAIN = Link(n=1, rest=Link(n=2))


def test_a_method_is_a_numex_function():
    @numex.lam
    def facts(link: Link):
        return [link.total(), link.at_least(floor=5).n, CHAIN.total()], link.is_last

    assert evaluate(facts(CHAIN)) == ([3, 5, 3], False)
    assert evaluate(facts(Link(n=7))) == ([7, 7, 3], True)
    assert evaluate(CHAIN.at_least(4)).n == 4


def test_a_chain_of_methods_stays_small():
    link = numex.var("link", Link)
    for _ in range(40):
        link = link.doubled()
    assert evaluate(link.n, env={"link": CHAIN}) == 2**40


def test_a_custom_equality_is_not_ignored():
    class Tagged(numex.Record):
        n: Int
        tag: Int = dataclasses.field(compare=False)

    with pytest.raises(NumexError, match="Tagged has its own __eq__"):
        _ = numex.var("a", Tagged) == Tagged(n=1, tag=2)


@pytest.mark.parametrize(
    "macro",
    [
        "def macro(link): return link.rest is None",
        "def macro(link=None): return 0, link is None",
        "def macro(link):\n    match link:\n        case [_]: return True\n    return False",
    ],
)
def test_a_function_that_would_lose_a_test_on_builders_is_translated(macro, module):
    function = module(macro).macro

    def body(link: Link | None):
        return function(link)

    for link in (Link(n=1), Link(n=1, rest=Link(n=2))):
        assert evaluate(numex.lam(body)(link)) == body(link)


def test_a_macro_may_ask_whether_an_argument_was_given():
    def scaled(n, by=None):
        return n if by is None else n * by

    @numex.lam
    def f(n: Int) -> Int:
        return scaled(n) + scaled(n, n)

    assert evaluate(f(3)) == 12
    either = numex.lam(lambda unknown: scaled(2, unknown))
    assert [evaluate(either(by)) for by in (None, 5)] == [2, 10]

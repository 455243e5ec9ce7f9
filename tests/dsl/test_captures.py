"""Which meaning a name has inside a lam, when it is bound more than once."""

import textwrap

import pytest

import numex_dsl as numex

PROGRAMS = {
    "a builder that is rebound": (
        """
        k, results = numex.num(0), []
        for _ in range(3):
            @numex.lam
            def g(n): return n + k
            results.append(g(0))
            k = k + 1
        """,
        [0, 1, 2],
    ),
    "a loop over functions": (
        """
        results = []
        def make():
            for op in (inc, double):
                @numex.lam
                def g(n): return op(n)
                results.append(g)
        @numex.lam
        def inc(n): return n + 1
        @numex.lam
        def double(n): return n * 2
        make()
        results = [g(10) for g in results]
        """,
        [11, 20],
    ),
    "each function calls the one before": (
        """
        previous = numex.lam(lambda n: n)
        for _ in range(3):
            @numex.lam
            def g(n): return previous(n) + 1
            previous = g
        results = [g(0)]
        """,
        [3],
    ),
    "a recursive lambda that is defined again": (
        """
        results = []
        for k in (1, 2):
            f = numex.lam(lambda n: numex.cnd(n == 0, k, f(n - 1)))
            results.append(f(1))
        """,
        [1, 2],
    ),
    "a built-in name that is defined later": (
        """
        @numex.lam
        def g(n): return abs(n)
        @numex.lam
        def abs(n): return 7
        results = [g(1)]
        """,
        [7],
    ),
}


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize("title", PROGRAMS)
def test_a_name_means_what_it_meant_at_the_definition(title, has_source, module):
    text, expected = PROGRAMS[title]
    names = vars(module(text)) if has_source else {"numex": numex}
    if not has_source:
        exec(textwrap.dedent(text), names)
    assert numex.evaluate(names["results"]) == expected


def test_recursion_goes_through_an_outer_decorator():
    def plus_one(f):
        return lambda n: f(n) + 1

    @plus_one
    @numex.lam
    def count(n: numex.Int) -> numex.Int:
        return count(n - 1) if n else 0

    assert numex.evaluate(count(2)) == 3

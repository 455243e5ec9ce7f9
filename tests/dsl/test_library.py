import doctest
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import numex_dsl as numex
from numex_dsl import evaluate

LIBRARY = """let letrec ifnzero cond compose partial map filter foldl foldr range length append
reverse take drop zip any all sum sort min max power floordiv mod to_list to_queue numex_filter
numex_all_gt numex_fold numex_concat numex_bind lam evaluate eval_exp compute_free_vars""".split()
lists = st.lists(st.integers(-5, 5), max_size=8)


@pytest.mark.parametrize("name", LIBRARY)
def test_the_example_in_the_docstring_holds(name):
    text = getattr(numex, name).__doc__
    test = doctest.DocTestParser().get_doctest(text, {"numex": numex}, name, None, 0)
    result = doctest.DocTestRunner().run(test)
    assert result.attempted and not result.failed


@given(lists, lists, st.integers(0, 9))
def test_list_functions_agree_with_python(xs, ys, n):
    built = [
        numex.append(xs, ys),
        numex.reverse(xs),
        numex.take(n, xs),
        numex.drop(n, xs),
        numex.sort(xs, key=abs, reverse=True),
        numex.to_list(numex.to_queue(xs)),
        [numex.length(xs), numex.sum(xs), numex.min([n, *xs]), numex.power(len(ys) - 3, n)],
    ]
    assert evaluate(built) == [
        xs + ys,
        xs[::-1],
        xs[:n],
        xs[n:],
        sorted(xs, key=abs, reverse=True),
        xs,
        [len(xs), sum(xs), min([n, *xs]), (len(ys) - 3) ** n],
    ]


def test_sort_takes_n_log_n_steps():
    xs = random.Random(0).sample(range(4096), 4096)
    limits = numex.Limits(steps=6 * 4096 * 12)
    assert evaluate(numex.sort(xs), limits=limits) == sorted(xs)


def test_any_and_all_stop_at_the_element_that_decides():
    assert evaluate(numex.any(lambda n: 1 // n == 1, [1, 0])) is True
    assert evaluate(numex.all(lambda n: 1 // n == 0, [1, 0])) is False


def test_letrec_and_cond_work_inside_a_lam():
    @numex.lam
    def sign_of_sum(n: numex.Int) -> numex.Int:
        total: numex.Int = numex.letrec(
            lambda down, step: (lambda k: 0 if k == 0 else k + down(k - step), 1, down(n))
        )
        return numex.cond((total > 5, 1), (total > 0, 0), otherwise=-1)

    assert evaluate(numex.map(sign_of_sum, [0, 2, 3])) == [-1, 0, 1]

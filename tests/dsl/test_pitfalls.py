"""Ways in which embedded DSLs go wrong, each with the right outcome."""

import doctest
import enum
import functools
import gc
import linecache
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
from corpus import ROOT

import numex_dsl as numex
from numex_dsl import Bool, Int, List, NumexError, evaluate, nodes, num

x = numex.var("x")


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: 1 < x < 3,
        lambda: (x == 1) and (x == 2),
        lambda: not x,
        lambda: max(x, 1),
        lambda: x in [1, 2],
        lambda: list(x),
        lambda: sum(x),
        lambda: 3 in x,
        lambda: f"{x:d}",
        lambda: num(True),
        lambda: num(1.0),
        lambda: num(1) + True,
        lambda: True + num(1),
        lambda: num(numpy.True_),
        lambda: num(1) + numpy.float64(2),
        lambda: num(1) + numpy.array([1]),
    ],
)
def test_what_python_would_get_wrong_is_refused_at_its_line(mistake):
    with pytest.raises(NumexError) as caught:
        mistake()
    assert caught.value.span.source.name == __file__
    assert caught.value.span.line == mistake.__code__.co_firstlineno


def test_missing_parentheses_get_a_hint():
    with pytest.raises(NumexError, match="use parentheses"):
        _ = x == 1 | x == 2


@numex.lam
def g(n: Int) -> Int:
    return n + 1


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize(
    "body",
    [
        "0 < g(n) < 10",
        "g(n) % 3",
        "7 % g(n)",
        "abs(g(n))",
        "min(g(n), 3)",
        "max(3, g(n))",
        "g(n) or 1",
        "g(n) in [1, 2]",
        "numex.mod(g(n), 3)",
    ],
)
def test_an_operand_runs_once(body, has_source, module):
    text = f"def make(g):\n    return numex.lam(lambda n: {body})"
    names = {"numex": numex}
    exec(text, names)
    make = module(text).make if has_source else names["make"]
    assert str(numex.tree(make(g))).count('(apply (var "g")') == 1


def test_and_stops_early():
    @numex.lam
    def with_and(n: Int) -> Bool:
        return n != 0 and 10 // n > 1

    @numex.lam
    def with_ampersand(n: Int) -> Bool:
        return (n != 0) & (10 // n > 1)

    assert evaluate((with_and(0), with_ampersand(0))) == (False, False)


def test_is_none_tests_for_munit():
    @numex.lam
    def f(xs: List[Int]) -> Int:
        return 0 if xs is None else 1

    assert evaluate((f([]), f([5]))) == (0, 1)


def test_reflected_operands_keep_their_order():
    assert evaluate([10 - num(3), 20 // num(3), 20 % num(3)]) == [7, 6, 2]
    assert evaluate(2 < num(3)) is True


def test_the_nodes_of_one_and_true_differ():
    cache = {numex.tree(1): "one", numex.tree(True): "true", nodes.num(True): "malformed"}
    assert [cache[nodes.num(1)], cache[nodes.bool_(True)]] == ["one", "true"]


class Level(enum.IntEnum):
    HIGH = 3


@pytest.mark.parametrize("three", [numpy.int64(3), numpy.uint8(3), Level.HIGH])
def test_other_integers_lift_to_plain_ones(three):
    assert numex.tree(three - x) == numex.tree(3 - x)
    assert numex.tree(x * three) == numex.tree(x * 3)
    assert evaluate(three < num(4)) is True
    assert type(evaluate(three)) is int


FACT = """\
import numex_dsl as numex
@numex.lam
def fact(n: numex.Int) -> numex.Int:
    if n <= 1:
        return 1
    return n * fact(n - 1)

print(numex.evaluate(fact(5)))
"""


@pytest.mark.parametrize("arguments", [["-c", FACT], ["-"], ["-i"]])
def test_a_lam_works_with_no_file(arguments):
    result = subprocess.run(
        [sys.executable, *arguments], input=FACT, capture_output=True, text=True, cwd=ROOT
    )
    assert result.stdout == "120\n", result.stderr


def test_a_lam_works_in_exec(capsys):
    exec(FACT, {})
    assert capsys.readouterr().out == "120\n"


def test_a_lam_in_a_doctest_has_the_full_syntax():
    text = """
    >>> @numex.lam
    ... def halvings(n: numex.Int) -> numex.Int:
    ...     count = 0
    ...     while n:
    ...         n, count = n // 2, count + 1
    ...     return count
    >>> numex.evaluate(halvings(9))
    4
    """
    test = doctest.DocTestParser().get_doctest(text, {"numex": numex}, "example", None, 0)
    assert doctest.DocTestRunner().run(test) == (0, 2)


def test_lambdas_that_share_a_line_are_told_apart():
    a, b = numex.lam(lambda n: len([n, n])), numex.lam(lambda n: len([n, n, n]))
    curried = numex.lam(lambda m: numex.let(len([m]), lambda n: m - n))
    assert evaluate([a(0), b(0), curried(10)]) == [2, 3, 9]


def test_a_nested_def_may_have_text_at_column_0(module):
    text = (
        "def make():\n    @numex.lam\n    def f(n: Int) -> Int:\n# here\n        return len([\nn])"
    )
    assert evaluate(module(text + "\n    return f").make()(7)) == 1


@pytest.mark.parametrize(
    ("line", "carets"),
    [("\treturn 1 // n", "~~^^~~"), ("\té = n; return é // n", "~~^^~~")],
)
def test_carets_are_in_the_right_column(line, carets, module):
    with pytest.raises(ZeroDivisionError) as caught:
        evaluate(module(f"@numex.lam\ndef f(n: Int) -> Int:\n{line}").f(0))
    shown, marks = str(caught.value).splitlines()[2:]
    assert marks.strip() == carets
    assert marks.index("^") == shown.index("//")


def test_a_file_edited_after_import_does_not_change_the_function(module):
    loaded = module("""
        @numex.lam
        def early(n: Int) -> Int:
            return later(n) // n
        @numex.lam
        def later(n: Int) -> Int:
            return n + 1
        def undecorated(n: Int) -> Int:
            return n + 1
    """)
    with open(loaded.__file__, "r+") as file:
        edited = file.read().replace("+ 1", "+ 20").replace("//", "-")
        file.seek(0)
        file.write(edited)
    linecache.clearcache()
    assert evaluate([loaded.early(1), numex.lam(loaded.undecorated)(1)]) == [2, 2]
    with pytest.raises(ZeroDivisionError, match=r"later\(n\) // n"):
        evaluate(loaded.early(0))


def test_an_assert_that_pytest_rewrote_is_found():
    def f(n: Int) -> Int:
        assert n > 0
        return n

    assert evaluate(numex.lam(f)(1)) == 1
    with pytest.raises(AssertionError) as caught:
        evaluate(numex.lam(f)(0))
    assert caught.value.span.text == "assert n > 0"


def test_string_annotations_give_the_same_tree(tmp_path):
    text = (
        "import numex_dsl as numex\n"
        "def make():\n"
        "    class Bag(numex.Record):\n"
        "        items: numex.List[numex.Int]\n"
        "    @numex.lam\n"
        "    def f(bag: Bag, n: numex.Int) -> Bag:\n"
        "        return Bag(items=bag.items[1:] if bag.items and n else [])\n"
        "    return f\n"
    )
    trees = []
    for name, first in [("plain", ""), ("strings", "from __future__ import annotations\n")]:
        (path := tmp_path / f"{name}.py").write_text(first + text)
        names = {"__name__": name}
        exec(compile(first + text, str(path), "exec"), names)
        trees.append(numex.tree(names["make"]()))
    assert trees[0] == trees[1]


def test_a_macro_captures_no_name():
    def plus_ten(e):
        return numex.let(10, lambda x: x + e)

    for program in (plus_ten(x), numex.let(x, lambda x: plus_ten(x))):
        assert evaluate(program, env={"x": 1}) == 11
        assert evaluate(numex.parse(numex.to_racket(program)), env={"x": 1}) == 11


def test_each_lam_made_in_a_loop_keeps_its_own_value():
    functions = []
    for k in range(3):

        @numex.lam
        def ping(n: Int) -> Int:
            return pong(n - 1) if n else k  # noqa: B023

        @numex.lam
        def pong(n: Int) -> Int:
            return ping(n - 1) if n else 10 * k  # noqa: B023

        functions += [ping, numex.lam(lambda n: n + k)]  # noqa: B023
    assert evaluate([f(1) for f in functions]) == [0, 1, 10, 2, 20, 3]
    assert evaluate([f(2) for f in functions[::2]]) == [0, 1, 2]


def test_a_parameter_that_escapes_is_refused():
    kept = []

    @numex.lam
    def leaky(n: Int) -> Int:
        kept.append(n)
        return n

    for use in (lambda: kept[0] + 1, lambda: numex.lam(lambda m: m + kept[0])(leaky(1))):
        with pytest.raises(NumexError, match="n belongs to the function leaky"):
            evaluate(use())


def test_threads_share_nothing():
    def work(k, meet=lambda: None):
        @numex.lam
        def f(n: Int) -> Int:
            meet()  # Every thread is now in the middle of building.
            return numex.let(n + k, lambda n: n * g(n)) if n else f(1)

        return numex.to_racket(f(0)), evaluate(f(0))

    barrier = threading.Barrier(8, timeout=60)
    with ThreadPoolExecutor(8) as pool:
        results = list(
            pool.map(functools.partial(work, meet=lambda: barrier.wait() and None), range(8))
        )
    assert results == [work(k) for k in range(8)]


def doubled(times):
    e = numex.let(1, lambda n: n)
    for _ in range(times):
        e = e + e
    return e


def test_sharing_does_not_explode():
    a, b = numex.tree(doubled(60)), numex.tree(doubled(60))
    assert a == b
    assert hash(a) == hash(b)
    assert len(repr(a)) == len(repr(doubled(60))) < 3000
    assert pickle.loads(pickle.dumps(a)) == a
    for use in (evaluate, numex.to_racket):
        with pytest.raises(NumexError, match="numex.let") as caught:
            use(doubled(60))
        assert caught.value.kind == "limit"


@pytest.mark.slow
def test_a_long_sum_does_not_overflow():
    total = sum(num(i) for i in range(100_000))
    tree = numex.tree(total)
    assert numex.parse(numex.to_racket(tree)) == tree
    assert pickle.loads(pickle.dumps(tree)) == tree
    assert evaluate(tree) == 4_999_950_000
    del total, tree
    gc.collect()


@pytest.mark.slow
def test_a_list_of_a_million_elements_does_not_overflow():
    items = list(range(1_000_000))
    assert evaluate(numex.reverse)(items) == items[::-1]


def test_deeply_nested_pairs_lift_and_come_back():
    nested = 0
    for _ in range(20_000):
        nested = (nested, 1)
    result, depth = evaluate(nested), 0
    while result:
        result, depth = result[0], depth + 1
    assert depth == 20_000


def test_the_digit_cap_is_neither_met_nor_changed():
    @numex.lam
    def fact(n: Int) -> Int:
        return 1 if n <= 1 else n * fact(n - 1)

    cap = sys.get_int_max_str_digits()
    value = numex.eval_exp(fact(2000))
    assert len(str(value)) == len("(num )") + 5736
    assert numex.parse(str(value)) == value
    assert sys.get_int_max_str_digits() == cap

"""What the generated functions of test_same_as_python do not reach."""

import dataclasses
import sys

import pytest

import numex_dsl as numex
from numex_dsl import Bool, Fn, Int, List, NumexError, Pair, Queue, evaluate


class Point(numex.Record):
    x: Int
    y: Int

    def shifted(self, by: Int) -> "Point":
        return Point(x=self.x + by, y=self.y)


SQUARES = (0, 1, 4, 9)


def mutual(n: Int) -> Bool:
    def even(k: Int) -> Bool:
        return k == 0 or odd(k - 1)

    def odd(k: Int) -> Bool:
        return k != 0 and even(k - 1)

    return even(n)


def grown_list(n: Int) -> List[Int]:
    out = []
    for i in range(n):
        if i not in out and len(out) < 2:
            out += [i * i]
    return out


def endless_loop(n: Int) -> Int:
    while True:
        half = n // 2
        if half < 2:
            break
        n = half
    return half


def nested_loops(n: Int) -> Pair[Int, Int]:
    for a in range(1, n):
        for b in range(a, n):
            if a * b == n:
                return a, b
    return 1, n


def untyped_none(n: Int) -> Int | None:
    best = None
    for k in range(n):
        if best is None or k % 3 > best:
            best = k % 3
    return best


def closure_in_loop(n: Int) -> Int:
    total = 0
    for k in range(n):
        total += max([1, 2, 3], key=lambda m: m * k % 4)  # noqa: B023
    return total


def records(n: Int) -> Point:
    return dataclasses.replace(Point(x=n, y=0).shifted(2), y=SQUARES[n % 4])


def exhaustive_match(n: Int) -> Int:
    match list(range(n)), n > 1:
        case [], _:
            return 0
        case [*_, last], True:
            return last
        case [_, *_], False:
            return -1


def dict_records(n: Int) -> Int:
    match {"w": n, "h": 2}:
        case {"w": 0}:
            return -1
        case {"w": w, "h": h}:
            return divmod(w, h)[1] + 2**3


def lazy_search(n: Int) -> Bool:
    return n in (n // k for k in [1, 0])


def dynamic_step(n: Int) -> List[Int]:
    return [k for k in range(0, 7 * (n - 2), n * 2 - 3) if k in {0, 1, 3, -3}]


@pytest.mark.parametrize(
    "function",
    [
        mutual,
        grown_list,
        endless_loop,
        nested_loops,
        untyped_none,
        closure_in_loop,
        records,
        exhaustive_match,
        dict_records,
        lazy_search,
        dynamic_step,
    ],
)
def test_it_gives_what_python_gives(function):
    decorated = evaluate(numex.lam(function))
    assert [decorated(n) for n in range(10)] == [function(n) for n in range(10)]


def test_constants_divide_as_numex_does():
    assert evaluate(numex.lam(lambda: (-7 // 2, -7 % 2))()) == (-3, -1)


def test_a_queue_is_a_condition_and_can_be_looped_over():
    @numex.lam
    def drain(q: Queue[Int]) -> Pair[List[Int], Bool]:
        seen = [x for x in q]
        while q:
            seen = [*seen, numex.extract(q)]
            q = numex.dequeue(q)
        return seen, q == numex.queue()

    assert evaluate(drain(numex.queue(1, 2))) == ([1, 2, 1, 2], True)


def test_a_lam_inside_a_loop_keeps_the_value_it_saw():
    @numex.lam
    def adders(ks: List[Int]) -> List[Fn[[Int], Int]]:
        return [numex.lam(lambda n: n + k) for k in ks]  # noqa: B023

    assert [add(1) for add in evaluate(adders([10, 20]))] == [11, 21]


def test_a_macro_gets_constants_as_python_values():
    def repeat(f, times, value):
        return value if times == 0 else f(repeat(f, times - 1, value))

    @numex.lam
    def eight_times(n: Int) -> Int:
        times = 3
        return repeat(lambda m: 2 * m, times, n)

    assert evaluate(eight_times(5)) == 40


@pytest.mark.parametrize(
    "body",
    [
        "unused = 1 // n",
        "1 // n",
        "(1 // n, 0)[1]",
        "a, b = [n]",
        "a, b = numex.range(n + 1)",
        "a, b = numex.range(n + 3)",
        "a, *b, c = numex.range(n + 1)",
        "if n == 0:\n        unused = 1 // n",
        "for i in range(2):\n        unused = i // n",
    ],
)
def test_what_fails_in_python_fails_here(body, module):
    with pytest.raises(NumexError) as caught:
        evaluate(module(f"@numex.lam\ndef f(n: Int) -> Int:\n    {body}\n    return 0").f(0))
    assert caught.value.span.line >= 4


@pytest.mark.parametrize(
    "statement",
    [
        "if n > {i}:\n        n -= 1",
        "if n > {i}:\n        if n == 5000:\n            return 0\n        n -= 1",
        "if n == -{i}:\n        return 0",
        "while n > 900 + {i}:\n        n -= 1",
    ],
)
@pytest.mark.slow
def test_the_tree_grows_linearly_with_the_source(statement, module):
    def size(count):
        body = "".join(f"    {statement.format(i=i)}\n" for i in range(1, count + 1))
        plain = module(f"def f(n: Int) -> Int:\n{body}    return n").f
        assert evaluate(numex.lam(plain)(1000)) == plain(1000)
        return numex.tree(numex.lam(plain)).size

    assert size(400) < 11 * size(40)


def test_a_long_expression_and_a_long_elif_chain_build(module):
    arms = "".join(f"    elif n == {i}:\n        return {i}\n" for i in range(200))
    total = " + ".join(["n"] * 500)
    text = f"@numex.lam\ndef f(n: Int) -> Int:\n    if n < 0:\n        return 0\n{arms}"
    f = module(f"{text}    return {total}").f
    assert evaluate([f(199), f(200)]) == [199, 100_000]


@pytest.mark.skipif(sys.version_info < (3, 12), reason="the syntax is new in 3.12")
def test_type_parameters_and_aliases(module):
    loaded = module("""
        type Two[T] = Pair[T, T]
        @numex.lam
        def both[T](x: T) -> Two[T]:
            def same[U](y: U) -> U:
                return y
            return x, same(x)
    """)
    assert evaluate(loaded.both([])) == ([], [])


def test_a_literal_may_pass_pythons_digit_cap(module):
    loaded = module(f"f = numex.lam(lambda n: n + 0x{'f' * 5000})")
    assert evaluate(loaded.f(1)) == 16**5000


def test_a_python_list_may_be_spread_into_a_call():
    def arms(n):
        return [(n == k, k * k) for k in range(3)]

    assert evaluate(numex.lam(lambda n: numex.cond(*arms(n), otherwise=-1))(2)) == 4

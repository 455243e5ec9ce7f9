import pytest

import numex_dsl as numex
from numex_dsl import NumexError, evaluate


def without_source(text):
    names = {"numex": numex, "Int": numex.Int, "List": numex.List}
    exec(text, names)
    return names["f"]


@pytest.mark.parametrize(
    "body",
    [
        "return 1 if n > 2 else 2 if n else 3",
        "return n != 0 and 10 // n > 1",
        "return not 0 < n < 4 or n in [2, 9]",
        "return max(n, 2) - min(n, 3)",
        "return [n, n + 1] if n else []",
        "for k in range(4):\n        if n == k:\n            return k * k\n    return -1",
        "a, b = (n, 1) if n > 1 else (0, n)\n    return a - b",
        "y = 12 // (n + 1)\n    return y + y if n else y",
    ],
)
def test_a_traced_function_gives_what_python_gives(body):
    plain = without_source(f"def f(n: Int):\n    {body}")
    decorated = evaluate(numex.lam(plain))
    assert [decorated(n) for n in range(6)] == [plain(n) for n in range(6)]


def test_a_value_that_is_used_twice_is_computed_once():
    f = without_source(
        "@numex.lam\ndef f(n: Int) -> Int:\n"
        "    if n == 0:\n        return 1\n    half = f(n - 1)\n    return half + half"
    )
    assert evaluate(f(100), limits=numex.Limits(steps=101)) == 2**100


def test_naming_a_repeat_does_not_make_it_run():
    f = without_source(
        "def square(e): return e * e\n"
        "f = numex.lam(lambda n: numex.cnd(n == 0, 0, square(10 // n)))"
    )
    assert evaluate([f(0), f(2)]) == [0, 25]


def test_lists_and_nested_functions_are_traced():
    f = without_source(
        "@numex.lam\ndef f(xs: List[Int]) -> List[Int]:\n"
        "    if not xs:\n        return []\n"
        "    @numex.lam\n    def above(n: Int):\n        return True if n > xs[0] else False\n"
        "    return numex.cons(xs[0], f(numex.filter(above, xs[1:])))"
    )
    assert evaluate(f([2, 1, 3, 3, 5, 4])) == [2, 3, 5]


@pytest.mark.parametrize(("tests", "is_allowed"), [(8, True), (9, False)])
def test_the_limit_is_256_paths(tests, is_allowed):
    f = without_source(f"def f(n: Int): return sum(1 for k in range({tests}) if n > k)")
    if is_allowed:
        assert evaluate(numex.lam(f)(5)) == 5
    else:
        with pytest.raises(NumexError, match="more than 256 paths"):
            numex.lam(f)

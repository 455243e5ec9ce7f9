"""Where a decorated function may differ from Python, it says so once, at the user's line."""

import itertools
import linecache
import sys
import warnings

import pytest

import numex_dsl as numex
from numex_dsl import NumexError, evaluate


def warned(run):
    """The result, and the line of each warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = run()
    assert all(each.category is numex.NumexWarning for each in caught)
    return result, [linecache.getline(each.filename, each.lineno).strip() for each in caught]


def previous(i, size):
    return (i - 1) % size


@pytest.mark.parametrize("engine", ["machine", "compiled"])
def test_division_warns_when_a_run_first_differs(module, engine):
    slot = module("@numex.lam\ndef slot(i, size):\n    return (i - 1) % size").slot
    assert warned(lambda: evaluate(slot(3, 5), engine=engine)) == (2, [])
    assert warned(lambda: evaluate(slot(0, 5), engine=engine)) == (-1, ["return (i - 1) % size"])
    assert warned(lambda: evaluate(slot(0, 5), engine=engine)) == (-1, [])


@pytest.mark.parametrize(("division", "expected"), [("floor", 4), ("truncate", -1)])
def test_a_stated_division_is_silent_and_reaches_helpers(division, expected):
    function = numex.lam(lambda i: previous(i, 5), division=division)
    assert warned(lambda: evaluate(function(0))) == (expected, [])


def test_builders_outside_a_function_never_warn():
    assert warned(lambda: evaluate(numex.num(-7) // 2)) == (-3, [])


def test_a_remainder_that_is_only_tested_for_zero_does_not_warn():
    assert warned(lambda: evaluate(numex.lam(lambda n: n % 2 == 0)(-3))) == (False, [])


def test_is_none_on_a_list_warns():
    def size(xs):
        return -1 if xs is None else len(xs)

    result, lines = warned(lambda: evaluate(numex.lam(size)([])))
    assert (result, lines) == (-1, ["return -1 if xs is None else len(xs)"])


def test_a_captured_list_that_has_changed_warns():
    squares = [0] * 4

    @numex.lam
    def square(n: int) -> int:
        return squares[n]

    assert warned(lambda: evaluate(square(3))) == (0, [])
    squares[3] = 9
    assert warned(lambda: evaluate(square(3))) == (0, ["return squares[n]"])


def test_an_impure_call_warns():
    tickets = itertools.count()

    def draw(n):
        return [next(tickets) for _ in range(n)]

    result, lines = warned(lambda: evaluate(numex.lam(draw)(3)))
    assert (result, lines) == ([0, 0, 0], ["return [next(tickets) for _ in range(n)]"])


def test_a_boolean_among_numbers_warns():
    def double(n):
        if n < 0:
            return False
        return n * 2

    assert warned(lambda: evaluate(numex.lam(double)(2))) == (4, ["return False"])


def test_a_skipped_operand_that_could_fail_warns():
    def guarded(n):
        return (n != 0) & (10 // n > 1)

    result, lines = warned(lambda: evaluate(numex.lam(guarded)(0)))
    assert (result, lines) == (False, ["return (n != 0) & (10 // n > 1)"])
    assert warned(lambda: evaluate(numex.lam(lambda n: (n > 0) & (n // 2 < 9))(1))) == (True, [])


def test_an_unused_argument_warns_unless_the_macro_is_marked():
    def left(a, b):
        return a

    def share(n):
        return left(n, 1 // n)

    assert warned(lambda: evaluate(numex.lam(share)(0))) == (0, ["return left(n, 1 // n)"])
    marked = numex.macro(lambda a, b: a)
    assert warned(lambda: evaluate(numex.lam(lambda n: marked(n, 1 // n))(0))) == (0, [])


def test_a_call_that_would_end_the_process_is_refused_without_running():
    def stop():
        sys.exit(3)

    def checked(n: int) -> int:
        if n < 0:
            stop()
        return n

    with pytest.raises(NumexError, match=r"exit\(\) has no NUMEX meaning") as caught:
        numex.lam(checked)
    assert caught.value.span.text == "sys.exit(3)"


@pytest.mark.parametrize("change", [numex.reverse, numex.sort])
def test_a_library_call_whose_result_is_dropped_warns(change):
    def hopeful(xs):
        change(xs)
        return xs

    with pytest.warns(numex.NumexWarning, match=f"{change.__name__} gives a new value"):
        assert numex.evaluate(numex.lam(hopeful)([2, 1])) == [2, 1]

import pytest

import numex_dsl as numex


@numex.lam
def unwritten(n: int) -> int:
    raise NotImplementedError


@numex.lam
def square(n: int) -> int:
    return n * n


@numex.lam
def endless(n: int, factor: int) -> int:
    while n:
        n *= factor
    return n


@numex.lam
def bottomless(n: int) -> int:
    return 1 + bottomless(n)


def plain_unwritten():
    raise NotImplementedError


def misspelt():
    return numex.evalute(1)


@pytest.mark.parametrize(
    ("examples", "verdict"),
    [
        ({"square(2)": 4, "square(3)": 9}, "right.\n"),
        ({"numex.parse('(munit)')": None, "str(1)": "1", "{1: 2, 3: 4}": {3: 4, 1: 2}}, "right.\n"),
        ({"unwritten(1)": 1}, "not done yet.\n"),
        ({"plain_unwritten()": None}, "not done yet.\n"),
        ({"square(2)": 4, "square(3)": 6}, "wrong. square(3) should give 6, but it gave 9.\n"),
        ({"square(1)": True}, "wrong. square(1) should give True, but it gave 1.\n"),
        (
            {"{0: [1]}": {0: [True]}},
            "wrong. {0: [1]} should give {0: [True]}",
        ),
        ({"10**5000": 0}, "wrong. 10**5000 should give 0, but it gave a very large value.\n"),
        ({"10**300": 0}, f"wrong. 10**300 should give 0, but it gave {10**199} ..."),
    ],
)
def test_the_verdict(examples, verdict, capsys):
    numex.check_exercise(7, examples)
    assert capsys.readouterr().out.startswith(f"Exercise 7: {verdict}")


@pytest.mark.parametrize(
    ("call", "details"),
    [
        ("endless(1, 1)", "more than 100,000 steps"),
        ("endless(1, 2)", "more than 10,000 bits"),
        ("bottomless(1)", "more than 10,000 deep"),
        ("square(1, 2)", "    square(1, 2)\n"),
        ("misspelt()", ": return numex.evalute(1)"),
    ],
)
def test_an_error_is_shown_and_not_raised(call, details, capsys):
    numex.check_exercise(1, {call: 0})
    first, rest = capsys.readouterr().out.split("\n", 1)
    assert first == f"Exercise 1: wrong. {call} should give 0, but it stopped with an error:"
    assert details in rest


def test_an_example_sees_the_callers_variables(capsys):
    side = 5
    numex.check_exercise(1, {"square(side)": side * side})
    assert capsys.readouterr().out == "Exercise 1: right.\n"


@pytest.mark.parametrize("examples", [{}, [("square(2)", 4)], {4: 4}])
def test_a_check_needs_examples(examples):
    with pytest.raises(numex.NumexError, match="needs one or more examples"):
        numex.check_exercise(1, examples)

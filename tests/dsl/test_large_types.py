"""A value with a large type keeps its shape, or there is a warning."""

import pytest

import numex_dsl as numex
from numex_dsl import NumexWarning, evaluate

pytestmark = pytest.mark.filterwarnings("error::numex_dsl.NumexWarning")
AWKWARD = ([], (1, None), (1, 2, 3), {2: [3]}, {4}, (5,))  # Only its type tells each one's shape.


def wide(fields, prefix="f"):
    return {f"{prefix}{i}": AWKWARD for i in range(fields)}


def deep(levels, wrap):
    value = (1, 2, 3)
    for _ in range(levels - 2):
        value = wrap(value)
    return value


@numex.lam
def same(x):
    return x


@numex.lam
def twice(x):
    return x, x


def many_results(xs):
    table = [[x] for x in xs]
    table[0][0] += 1
    row = (table, {x: (x, x, x) for x in xs}, [x for x in xs if x < 0])
    rows = (row, row, row)
    return rows, rows, rows, rows


def test_a_large_result_is_what_python_gives():
    assert evaluate(numex.lam(many_results)([1, 2])) == many_results([1, 2])


@pytest.mark.parametrize(
    "value",
    [
        wide(10),
        wide(50),
        [wide(10), wide(10)],
        AWKWARD * 20,
        deep(99, lambda x: [x]),
        deep(99, lambda x: (x, None)),
        deep(99, lambda x: {1: x}),
        deep(99, lambda x: {"a": x}),
    ],
)
def test_a_large_value_comes_back_in_its_own_shape(value):
    assert evaluate(value) == evaluate(same(value)) == value
    assert evaluate(numex.cons(value, [])) == [value]


@pytest.mark.parametrize("value", [wide(1000), deep(101, lambda x: [x])])
def test_past_the_limit_there_is_a_warning(value):
    with pytest.raises(NumexWarning, match="more than 10,000 parts or 100 levels"):
        numex.tree(value)


def test_a_type_that_doubles_is_forgotten():
    value = 1
    with pytest.warns(NumexWarning, match="NUMEX forgets it"):
        for _ in range(14):
            value = twice(value)


def test_large_values_of_unlike_types_still_run_together():
    @numex.lam
    def seven(x: int) -> int:
        return 7

    with pytest.warns(NumexWarning, match="does not fit here"):
        assert evaluate(numex.length([wide(10), wide(10, "g")])) == 2
    with pytest.warns(NumexWarning, match="does not fit here"):
        assert evaluate(seven(wide(10))) == 7
    with pytest.raises(numex.NumexError, match="need one type"):
        numex.tree([wide(1), wide(1, "g")])

import pickle
from typing import Generic, TypedDict, TypeVar

import pytest

import numex_dsl as numex
from numex_dsl import Fn, Int, List, NumexError, Pair, Queue, evaluate

A = TypeVar("A")


class Tree(numex.Record):
    left: "Tree | None"
    size: Int = 1

    @property
    def double(self) -> Int:
        return 2 * self.size


class Box(numex.Record, Generic[A]):
    item: A


class Size(TypedDict):
    w: List[Int]


@numex.lam
def spine(n: Int) -> Tree | None:
    return Tree(left=spine(n - 1), size=n) if n else None


@numex.lam
def adders(k: Int, *, scale: Int = 1) -> Pair[Int, List[Fn[[Int], Int]]]:
    return k, [lambda n: n + k, lambda n: n * scale]


@pytest.mark.parametrize(
    "value",
    [
        [],
        None,
        ([], []),
        (1, None),
        (1, [2]),
        [[], [1]],
        [None, 1],
        Queue([[], [1]]),
        Queue(),
        Box(item=[]),
        Box(item=Box(item=(1, None))),
        {"b": [], "a": (1, None)},
    ],
)
def test_a_value_comes_back_in_its_own_shape(value):
    assert evaluate(value) == value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(munit)", None),
        ("(apair (num 1) (apair (bool #t) (munit)))", [1, True]),
        ("(apair (num 1) (apair (munit) (num 2)))", (1, (None, 2))),
        ('(record (key "a" (num 1)) (record (key "a" (num 2)) (munit)))', {"a": 1}),
        ("(queue (num 2) (queue (num 1) (munit)))", Queue([1, 2])),
    ],
)
def test_a_tree_with_no_type_is_shaped_by_its_value(text, value):
    assert evaluate(numex.parse(text)) == value


def test_a_type_can_be_asked_for():
    pair = numex.parse("(apair (num 1) (munit))")
    assert evaluate(pair, Pair[Int, numex.Unit]) == (1, None)
    assert evaluate({"w": []}, Size) == {"w": []}
    with pytest.raises(TypeError):
        evaluate(pair, list[bool])


def test_a_recursive_record_comes_back_at_any_depth():
    assert evaluate(spine(2)) == Tree(left=Tree(left=None), size=2)
    assert evaluate(spine(5000)).left.left.size == 4998
    assert evaluate(spine(3).left.double) == 4


def test_a_function_is_a_python_callable():
    k, (plus, times) = evaluate(adders)(2, scale=5)
    assert (k, plus(1), times(2)) == (2, 3, 10)
    assert evaluate(numex.map)(times, [1, 2]) == [5, 10]
    assert evaluate(numex.map)(lambda n: n > 1, [1, 2]) == [False, True]
    assert pickle.loads(pickle.dumps(times))(3) == 15
    with pytest.raises(NumexError, match="needs Int, but got Bool"):
        plus(True)


def test_a_function_with_no_type_takes_its_arguments_in_any_grouping():
    minus = evaluate(numex.parse('(lam null "a" (lam null "b" (minus (var "a") (var "b"))))'))
    assert minus(5, 2) == minus(5)(2) == 3


def test_a_misspelt_name_and_a_record_without_field_names_get_hints():
    class Road(numex.Record):
        start: int

    with pytest.raises(numex.NumexError, match="did you mean sorted"):
        numex.evaluate(numex.lam(lambda xs: sortd(xs))([1]))  # noqa: F821
    with pytest.raises(numex.NumexError, match=r"by name: start=\.\.\."):
        numex.evaluate(numex.lam(lambda n: Road(n))(1))

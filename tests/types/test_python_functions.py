"""`check` on trees that the DSL makes, whose functions carry annotations."""

from __future__ import annotations

import runpy
from typing import Generic, TypeVar

import pytest
from corpus import ROOT
from python_functions import module_text

import numex_dsl as numex
from numex_dsl import Bool, Fn, Int, List, Pair
from numex_dsl.builders.lifting import as_term
from numex_dsl.library import course, lists, numbers
from numex_dsl.library import prelude as support
from numex_dsl.python.decorator import Function

A = TypeVar("A")
B = TypeVar("B")


class Tree(numex.Record):
    value: Int
    left: Tree | None


class Box(numex.Record, Generic[A]):
    item: A


@numex.lam
def leftmost(tree: Tree) -> Int:
    while tree.left is not None:
        tree = tree.left
    return tree.value


@numex.lam
def depth(tree: Tree) -> Int:
    return 1 + depth(tree.left) if tree.left else 1


@numex.lam
def find(test: Fn[[A], Bool], xs: List[A]) -> A | None:
    for x in xs:
        if test(x):
            return x
    return None


@numex.lam
def best(key: Fn[[A], Int], xs: List[A]) -> A | None:
    found, score = None, 0
    for x in xs:
        if found is None or key(x) > score:
            found, score = x, key(x)
    return found


@numex.lam
def first_positive(xs: List[Int]) -> Int:
    return find(lambda n: n > 0, xs) or 0


@numex.lam
def or_zero(n: Int | None) -> Int:
    if n is None:
        n = 0
    return n + 1


@numex.lam
def after_elif(tree: Tree | None, n: Int) -> Int:
    if tree is None:
        return 0
    elif n > 0:
        n -= 1
    return tree.value + n


@numex.lam
def after_match(x: Int | None, n: Int) -> Int:
    match x:
        case None:
            return 0
        case 1:
            n += 1
        case _:
            n += 2
    return x + n


@numex.lam
def after_continue(xs: List[Int | None]) -> Int:
    total: Int = 0
    for x in xs:
        if x is None:
            continue
        elif x > 0:
            total += 1
        total += x
    return total


@numex.lam
def after_each_arm(x: Int | None, n: Int) -> Int:
    if n > 0:
        if x is None:
            return 0
    elif x is None:
        return 1
    return x + n


@numex.lam
def after_equality(x: Int | None) -> Int:
    return x + 1 if x == 3 else 0


@numex.lam
def known(xs: List[Int | None]) -> List[Int]:
    return [x for x in xs if x is not None]


@numex.lam
def widened(xs: List[Int]) -> List[Int | None]:
    return xs


@numex.lam
def same(a: Int | None, b: Int | None) -> Bool:
    return a == b


@numex.lam
def nothing() -> None:
    return None


@numex.lam
def sometimes(n: Int) -> Int | None:
    return n if n else nothing()


@numex.lam
def swapped(box: Box[Pair[A, B]]) -> Box[Pair[B, A]]:
    a, b = box.item
    return Box(item=(b, a))


def functions_in(*namespaces):
    found = {name: f for names in namespaces for name, f in names.items() if type(f) is Function}
    return pytest.mark.parametrize("function", found.values(), ids=found)


PROGRAMS = ROOT / "tests" / "dsl" / "programs"


@functions_in(
    globals(),
    *(vars(module) for module in (support, course, lists, numbers)),
    runpy.run_path(str(PROGRAMS / "programs.py")),
)
def test_a_function_has_the_type_that_it_declares(function):
    assert str(numex.check(function)) == str(as_term(function).type)


def test_the_typing_examples_pass():
    found = runpy.run_path(str(PROGRAMS / "accepted.py"))
    assert str(numex.check(found["compose"])) == "Fn[[Fn[[B], C], Fn[[A], B]], Fn[[A], C]]"
    for function in found.values():
        if type(function) is Function:
            numex.check(function)


@pytest.mark.parametrize("seed", range(30))
def test_a_generated_function_passes(seed, tmp_path):
    (path := tmp_path / "generated.py").write_text(module_text(seed))
    function = numex.lam(runpy.run_path(str(path))["f"])
    assert str(numex.check(function)).startswith("Fn[[Int, Int, Bool, List[Int]], ")


def test_calls_builders_and_python_values():
    assert str(numex.check(numex.map(lambda n: n > 0, numex.sort([2, 1])))) == "List[Bool]"
    assert str(numex.check(find(lambda n: n > 0, [1]))) == "Int | None"
    assert str(numex.check((1, True))) == "Pair[Int, Bool]"
    assert str(numex.check(lambda n: n + 1)) == "Fn[[Int], Int]"


def test_comparing_a_type_variable_limits_it_to_scalars():
    @numex.lam
    def has(x: A, xs: List[A]) -> Bool:
        return x in xs

    assert str(numex.check(has)) == "Fn[[Scalar, List[Scalar]], Bool]"


def message(program):
    """The error's text, less the lines that name a file."""
    with pytest.raises(numex.NumexError) as caught:
        numex.check(program)
    return [line for line in str(caught.value).splitlines() if __file__ not in line]


def test_a_possible_none_is_traced_to_its_annotation():
    @numex.lam
    def after(n: Int | None) -> Int:
        return n + 1

    assert message(after) == [
        'type error: plus needs Int, but "n" is Int | None',
        "    return n + 1",
        "           ^",
        "munit comes from here",
        "    def after(n: Int | None) -> Int:",
        "    ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^",
        "munit is not allowed here",
        "    return n + 1",
        "           ~~^~~",
        "hint: rule munit out first, with ismunit or `is None`",
    ]


TRUE = numex.nodes.bool_(True)  # A bare node has no DSL type, so only `check` can object to it.


def test_a_result_is_held_to_its_annotation():
    @numex.lam
    def count(n: Int) -> Int:
        return TRUE

    assert message(count(1))[0] == 'type error: "count" must return Int, but got Bool'
    assert "    def count(n: Int) -> Int:" in message(count)


def test_a_type_variable_is_no_particular_type():
    @numex.lam
    def constant(x: A) -> A:
        return TRUE

    @numex.lam
    def lost(x: A, y: A | None) -> A:
        return y

    assert "A is declared here, and stands for any type" in message(constant)
    assert message(lost)[0] == 'type error: the function must return A, but "y" is A | None'


def test_an_unannotated_function_is_checked_where_it_is_called():
    @numex.lam
    def double(n):
        return n + n

    assert message(double(numex.tree(True)))[0] == 'type error: "double" needs Int, but got Bool'
    assert message(numex.var("n") + 1)[0] == 'unbound error: "n" has no binding'

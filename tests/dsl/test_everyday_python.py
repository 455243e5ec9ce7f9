"""Python that people write, where inference or sharing needs a second try."""

import abc
import collections
import copy
import dataclasses
import functools
import numbers
from typing import Protocol, TypeVar

import pytest

import numex_dsl as numex
from numex_dsl import NumexError, evaluate

A = TypeVar("A")
TABLE = [[1, 2], [2, 4], [5, 6]]


def assert_same(function, *arguments):
    program = numex.lam(function)(*arguments)
    assert evaluate(program) == function(*copy.deepcopy(arguments))
    numex.check(program)


def changes_each_row(table):
    for i, row in enumerate(table):
        for j, x in enumerate(row):
            row[j] = x + i + table[0][0]
    return table


def changes_a_row_by_two_names(table):
    row = table[0]
    row.append(5)
    table[0].append(6)
    return table, len(row)


def walks_a_row_that_changes(table):
    for x in table[0]:
        table[0][-1] += x
    return table


def merges_intervals(table):
    merged = []
    for interval in sorted(table):
        if merged and interval[0] <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], interval[1])
        else:
            merged.append(interval)
    return merged


def changes_a_deep_copy(table):
    other = copy.deepcopy(table)
    other[0][0] = 7
    return table, other


def pops_from_either_list(table):
    left, right = table[0][:], table[1][:]
    return [(left if left[0] <= right[0] else right).pop(0) for _ in range(2)], left


def spreads_each_row(table):
    def area(width, height):
        return width * height

    return [area(*row) for row in table]


@pytest.mark.parametrize(
    "function",
    [
        changes_each_row,
        changes_a_row_by_two_names,
        walks_a_row_that_changes,
        merges_intervals,
        changes_a_deep_copy,
        pops_from_either_list,
        spreads_each_row,
    ],
)
def test_rows_of_a_table_change_as_in_python(function):
    assert_same(function, TABLE)


def test_a_row_that_has_left_its_table_is_not_read_as_a_part_of_it():
    def f(table):
        row = table[0]
        table[0] = [9]
        row.append(5)
        return table

    with pytest.raises(NumexError, match="table may share a list, set or dict with row"):
        numex.lam(f)(TABLE)


def reached(graph, start, seen: set[int] | None = None):
    if seen is None:
        seen = set()
    seen.add(start)
    for other in graph[start]:
        if other not in seen:
            reached(graph, other, seen)
    return seen


def test_a_default_of_none_starts_a_shared_set():
    assert_same(reached, {0: [1, 2], 1: [2], 2: [0], 3: []}, 0)


def test_an_empty_list_or_none_fits_whatever_the_body_expects():
    def firsts(rows):
        return [(row[0], len(row)) for row in rows if row]

    def depth(tree):
        return 1 + max(depth(tree.left), depth(tree.right)) if tree else 0

    assert_same(firsts, [])
    assert_same(depth, None)


class Expression(abc.ABC):  # noqa: B024
    pass


@dataclasses.dataclass(frozen=True, slots=True)
class Number(Expression):
    value: int

    def __post_init__(self):
        if self.value < 0:
            raise ValueError(f"{self.value} is negative")


@dataclasses.dataclass(frozen=True)
class Sum(Expression):
    left: Expression
    right: Expression


@dataclasses.dataclass(frozen=True)
class Unknown:
    code: int


def value_of(expression: Expression) -> int:
    match expression:
        case Number(value):
            return value
        case Sum(left, right):
            return value_of(left) + value_of(right)


def test_a_base_class_is_the_union_of_its_records():
    assert_same(value_of, Sum(Number(1), Sum(Number(2), Number(3))))


def test_a_record_checks_its_fields_when_it_is_made():
    make = numex.lam(lambda n: Number(n))
    assert evaluate(make(2)) == Number(2)
    with pytest.raises(ValueError, match="-2 is negative"):
        evaluate(make(-2))


def test_a_match_covers_the_declared_union_though_the_value_joins_another():
    def simplified(expression: Number | Sum) -> Number | Unknown:
        match expression:
            case Number():
                return expression
            case Sum():
                return Unknown(0)

    assert_same(simplified, Number(1))


def test_a_nested_default_is_kept_across_a_branch_in_the_arguments():
    def f(n):
        def add(x, step=n + 1):
            return x + step

        return add(n or 5)

    assert_same(f, 0)


def test_an_inner_parameter_is_not_a_capture():
    @numex.lam
    def f(n: int) -> int:
        @numex.lam
        def outer() -> int:
            @numex.lam
            def inner(x: int) -> int:
                return x

            return inner(n)

        x = outer() + 1
        return x

    assert evaluate(f(1)) == 2


def test_a_generic_function_is_a_value():
    @numex.lam
    def same(x: A) -> A:
        return x

    assert evaluate(numex.lam(lambda: (1, same)[0])()) == 1


def test_a_finished_program_can_be_evaluated_while_a_tree_is_built():
    @numex.lam
    def double(n: int) -> int:
        return n + n

    shifted = numex.lam(lambda n: n + evaluate(double(3) + 1))
    assert str(shifted) == '(lam null "n" (plus (var "n") (num 7)))'


def test_a_partial_keeps_the_values_that_it_was_given():
    def line(slope, x, offset=0):
        return slope * x + offset

    def f(n, xs):
        step = functools.partial(line, n, offset=n + 1)
        n = 100
        return step(n), [*map(functools.partial(line, 2 * n), xs)]

    assert_same(f, 3, [1, 2])


def test_a_defaultdict_makes_any_empty_collection():
    def f(xs):
        queues, counts = (
            collections.defaultdict(collections.deque),
            collections.defaultdict(collections.Counter),
        )
        for x in xs:
            queues[x % 2].appendleft(x)
            counts[x % 2][x] += 1
        return queues, counts

    assert_same(f, [1, 2, 3, 1])


def test_a_try_is_taken_only_if_nothing_in_it_can_fail():
    def f(n):
        try:
            n = int(n)
        except (TypeError, ValueError):
            return -1
        return n % int(1e9 + 7)

    assert_same(f, 10**10)
    for argument in (None, [1]):
        with pytest.raises(NumexError, match="`try` has no NUMEX meaning"):
            numex.lam(f)(argument)


def test_an_annotation_that_names_no_one_type_leaves_it_to_the_value():
    class Ordered(Protocol):
        def __lt__(self, other): ...

    T = TypeVar("T", bound=Ordered)

    def f(xs: list[T], weights: list[float], n: numbers.Number) -> list[T]:
        return sorted(xs)[weights[0] : n]

    assert_same(f, [3, 1, 2], [1], 3)

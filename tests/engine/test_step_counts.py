"""Indexing and changing take logarithmic time in the tree itself, on any interpreter.

Each function below builds a collection of `n` things, and then uses it `times` times. The machine
has no quick methods, so its steps are those of the tree.
"""

from collections import deque

import pytest

import numex_dsl as numex
from numex_dsl import Limits
from numex_dsl.engine.machine import Machine


def indexing(n, times):
    xs, total = [1] * n, 0
    for i in range(times):
        total += xs[i * 37 % n] + xs[-1]
    return total


def updating(n, times):
    rows = [[0] * n for _ in range(2)]
    for i in range(times):
        rows[i % 2][i * 37 % n] += i
    return rows[0][0]


def appending_and_popping(n, times):
    xs, total = [1] * n, 0
    for i in range(times):
        xs.append(i)
        total += xs.pop()
    return total


def measuring(n, times):
    xs, total = [1] * n, 0
    for i in range(times):
        total += len(xs) + i
    return total


def using_a_set(n, times):
    members, total = set(range(n)), 0
    for i in range(times):
        members.discard(i * 37 % n)
        members.add(n + i)
        total += (i in members) + len(members)
    return total


def using_a_dict(n, times):
    squares, total = {i: i * i for i in range(n)}, 0
    for i in range(times):
        key = i * 37 % n
        total += squares[key] + squares.get(-i, 0) + len(squares)
        del squares[key]
        squares[key] = i
    return total


def slicing_a_window(n, times):
    xs = [1] * n
    return sum(sum(xs[i * 37 % n : i * 37 % n + 3]) for i in range(times))


def using_a_deque(n, times):
    waiting = deque([1] * n)
    for i in range(times):
        waiting.append(waiting.popleft() + i)
        waiting.appendleft(waiting.pop() + len(waiting))
    return waiting[0]


@pytest.mark.parametrize(
    "function",
    [
        indexing,
        updating,
        appending_and_popping,
        measuring,
        slicing_a_window,
        using_a_set,
        using_a_dict,
        using_a_deque,
    ],
)
def test_each_use_takes_logarithmic_steps(function, monkeypatch):
    steps, step = [0], Machine.step

    def counted(machine):
        steps[0] += 1
        return step(machine)

    def steps_of(n, times):
        program, steps[0] = numex.tree(numex.lam(function)(n, times)), 0
        assert Machine(Limits()).evaluate(program) == function(n, times)
        return steps[0]

    monkeypatch.setattr(Machine, "step", counted)
    small, large = (steps_of(n, 24) - steps_of(n, 0) for n in (16, 256))
    # The logarithm has doubled. Work in proportion to the size would be sixteen times as much.
    assert 0 < large < 3.5 * small

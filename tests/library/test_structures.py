"""Indexed lists, tables and bits give what Python's list, dict and int give."""

import operator
import os
import py_compile
import random
import subprocess
import sys
from typing import Any

import pytest
from corpus import ROOT
from library.histories import less_number, list_history, table_history

import numex_dsl as numex
from numex_dsl import Int, Limits, evaluate
from numex_dsl.core.macros import from_numex_list
from numex_dsl.engine.run import ENGINES, run_to_value
from numex_dsl.library import bits, indexed, tables

# Under a limit, the compiled engine runs the definitions as they are written.
METERED = {"limits": Limits(steps=10**9)}
WAYS = [pytest.param({}, id="compiled"), pytest.param(METERED, id="metered")]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("make", [list_history, table_history])
def test_every_version_has_what_python_has(make, engine):
    for seed in range(12):
        history = make(seed)
        result = numex.eval_exp(history.observations(), engine=engine)
        assert from_numex_list(result, None) == history.expected()


@pytest.mark.parametrize("make", [list_history, table_history])
def test_check_accepts_them_with_and_without_annotations(make):
    for seed in range(3):
        program = make(seed, 25).observations()
        assert numex.check(program) and numex.check(numex.parse(numex.to_racket(program)))


def test_they_are_generic_in_their_elements():
    flags = indexed.without_first(indexed.with_first(indexed.filled(2, True), False))
    rows = indexed.without_last(indexed.with_last(indexed.indexed([flags]), flags))
    names = tables.with_entry(less_number, tables.table(less_number, []), 1, rows)
    numbers = tables.without_entry(less_number, tables.table(less_number, [(1, 2)]), 1)
    row = indexed.item_at(numex.head(tables.look_up(less_number, names, 1)), 0)
    program = numex.tree((indexed.item_at(row, 1), numex.head(tables.entries(numbers))))
    for each in program, numex.parse(numex.to_racket(program)):
        assert str(numex.check(each)) == "Pair[Bool, Pair[Int, Int]]"
    with pytest.raises(numex.NumexError, match="Bool"):
        numex.check(indexed.with_last(flags, 1))


@numex.lam
def churn(a: Any, n: Int) -> Any:
    if n == 0:
        return a
    a = indexed.with_item(a, n, indexed.item_at(a, 4095 - n))
    a = indexed.without_last(indexed.with_first(a, n))
    return churn(indexed.without_first(indexed.with_last(a, n)), n - 1)


def test_an_indexed_list_takes_logarithmic_steps():
    limits = Limits(steps=4096 * 4 + 1000 * 13 * 20, depth=40)
    assert evaluate(numex.fst(churn(indexed.filled(4096, 0), 1000)), limits=limits) == 4096


def height(tree):
    return 1 + max(map(height, tree[1])) if tree else 0


@pytest.mark.parametrize(
    "key", [lambda i: i, lambda i: -i, lambda i: i * (-1) ** i, lambda i: i * 1103 % 2003]
)
def test_a_table_is_balanced_and_its_calls_are_shallow(key):
    pairs = [(key(i), i) for i in range(1024)]
    made = tables.table(less_number, pairs)
    _, (_, tree) = run_to_value(numex.tree(made), **METERED)
    assert height(tree) <= 30
    assert evaluate(tables.entries(made), limits=Limits(depth=50)) == pairs


def integers(rng):
    return rng.choice([-1, 1]) * rng.getrandbits(rng.choice([0, 1, 2, 8, 70, 300]))


@pytest.mark.parametrize("options", WAYS)
@pytest.mark.parametrize(
    ("ours", "pythons", "second"),
    [
        ("bit_and", operator.and_, integers),
        ("bit_or", operator.or_, integers),
        ("bit_xor", operator.xor, integers),
        ("shift_left", operator.lshift, lambda rng: rng.randrange(80)),
        ("shift_right", operator.rshift, lambda rng: rng.choice([0, 1, 7, 69, 10**30])),
        ("bit_length", int.bit_length, None),
        ("bit_count", int.bit_count, None),
    ],
)
def test_bits_are_pythons(ours, pythons, second, options):
    function, rng = evaluate(getattr(bits, ours), **options), random.Random(0)
    for _ in range(200):
        arguments = [integers(rng), second(rng)] if second else [integers(rng)]
        assert function(*arguments) == pythons(*arguments)


WITHOUT_SOURCE = """
import sys
import numex_dsl as numex
from numex_dsl.core.macros import from_numex_list
from numex_dsl.library import bits
from library.histories import list_history, table_history

assert bits.__file__.endswith(".pyc")
for history in list_history(0), list_history(1), table_history(0):
    program = history.observations()
    assert from_numex_list(numex.eval_exp(program, engine="machine"), None) == history.expected()
    numex.check(program)
a, b = bits.shift_left(-5, 3), bits.shift_right(-77, 2)
print(numex.evaluate(
    [bits.bit_or(a, b), bits.bit_xor(a, b), bits.bit_length(a), bits.bit_count(b)], engine="machine"
))
"""


def test_they_are_built_without_their_source(tmp_path):
    for file in (ROOT / "numex_dsl").rglob("*.py"):
        compiled = tmp_path / file.relative_to(ROOT).with_suffix(".pyc")
        py_compile.compile(file, compiled, dfile=str(compiled.with_suffix(".py")))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT / "tests")])}
    command = [sys.executable, "-c", WITHOUT_SOURCE]
    printed = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert printed == f"{[-40 | -20, -40 ^ -20, 6, 2]}\n"

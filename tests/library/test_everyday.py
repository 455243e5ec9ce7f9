"""Everyday Python gives Python's answer on every engine, and on the interpreter in Racket."""

import copy
import subprocess

import pytest
from corpus import DATA, outcome
from library.everyday_programs import CASES

import numex_dsl as numex
from numex_dsl.engine.run import ENGINES, run_to_tree

every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case[0].__name__)


def program_of(case):
    f, *arguments = case
    return numex.lam(f)(*copy.deepcopy(arguments))


@every_case
def test_every_engine_gives_what_python_gives(case, tiny_heap):
    f, *arguments = case
    program = program_of(case)
    try:
        expected = f(*copy.deepcopy(arguments))
    except (AssertionError, IndexError, ValueError) as failure:
        for engine in ENGINES:
            with pytest.raises(type(failure)) as raised:
                numex.evaluate(program, engine=engine)
            assert isinstance(raised.value, numex.NumexError)
    else:
        for engine in ENGINES:
            assert repr(numex.evaluate(program, engine=engine)) == repr(expected)


@every_case
def test_check_accepts_the_tree_and_its_text(case):
    program = program_of(case)
    numex.check(program)
    numex.check(numex.parse(numex.to_racket(program)))


@pytest.mark.slow
def test_the_reference_gives_the_same_values(installed, tmp_path):
    texts = [numex.to_racket(program_of(case)) for case in CASES]
    file = tmp_path / "programs.numex"
    file.write_text("\n".join(texts))
    printed = subprocess.check_output(
        [installed("racket"), DATA / "reference.rkt", file], text=True, timeout=200
    )
    ours = [outcome(run_to_tree, numex.parse(text), "machine") for text in texts]
    assert printed.splitlines() == ours

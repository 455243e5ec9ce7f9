"""Suites of the editions without booleans give the same verdicts here as in Racket."""

import shutil
import subprocess
from pathlib import Path

import pytest
from editions.interpreters import INTERPRETERS

from numex_dsl.core.editions import EDITIONS

DATA = Path(__file__).parent / "data"
SUITES = {"mupl/hw5test.rkt": 42, "mupl-341/hw5tests.rkt": 20, "numex-2017/TestCases.rkt": 24}


@pytest.mark.parametrize("engine", ["compiled", "machine"])
@pytest.mark.parametrize("suite", SUITES)
def test_every_check_passes(command, suite, engine):
    status, out, err = command(["test", "--engine", engine, DATA / suite])
    assert (status, err) == (0, ""), out
    assert f"{SUITES[suite]} passed, 0 failed" in out


@pytest.mark.slow
@pytest.mark.parametrize("suite", SUITES)
def test_racket_passes_them_too(installed, suite, tmp_path):
    edition = Path(suite).parent.name
    shutil.copy(INTERPRETERS[edition], tmp_path / EDITIONS[edition].interpreter_file)
    copy = shutil.copy(DATA / suite, tmp_path)
    ran = subprocess.run([installed("racket"), copy], capture_output=True, text=True)
    assert " 0 failure(s) 0 error(s)" in ran.stdout, ran.stderr


def test_a_failure_is_in_the_suites_spelling(command):
    text = "(require rackunit) (check-equal? (eval-exp (isaunit (aunit))) (aunit))"
    status, out, _ = command("test a.rkt", text)
    assert status == 1
    assert "expected: (aunit)\n  actual:   (int 1)" in out


@pytest.mark.parametrize("edition", ["numex-2017", "mupl", "mupl-341"])
def test_ifeq_hides_no_name_and_does_not_double_when_nested(command, edition):
    text = """
    (mlet "_x" (int 5) (mlet "_y" (int 6)
      (ifeq (int 5) (var "_x") (add (var "_x") (var "_y")) (int 0))))
    (define (cases n) (if (= n 0) (int -1) (ifeq (var "k") (int n) (int (* n n)) (cases (- n 1)))))
    (mlet "k" (int 3) (cases 60))"""
    assert command(f"run --edition {edition} a.rkt", text).out == "(int 11)\n(int 9)\n"

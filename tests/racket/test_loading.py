import pytest

import numex_dsl as numex
from numex_dsl import nodes

FILE = """#lang racket
(define ten (num 10))
(define add (lam null "a" (lam null "b" (plus (var "a") (var "b")))))
(define (twice e) (with "x" e (plus (var "x") (var "x"))))
(define (either a b) (with "x" a (ifnzero (var "x") (var "x") b)))
(define (sum-to n) (if (= n 0) (num 0) (plus (num n) (sum-to (- n 1)))))
(define (under bindings name) (with* bindings (var name)))
(define settings (list (cons "width" 8) (cons "depth" ten) null))
(define broken
  (div ten (num 0)))
(eval-exp broken)
"""


@pytest.fixture
def defined(tmp_path):
    (tmp_path / "a.rkt").write_text(FILE, encoding="utf-16")
    return numex.load(tmp_path / "a.rkt")


def test_definitions_come_in_order(defined):
    assert " ".join(defined) == "ten add twice either sum-to under settings broken"


def test_expressions_are_builders(defined):
    assert numex.evaluate(defined["add"](defined["ten"] * 2, 1) - 1) == 20
    assert numex.tree(defined["ten"]) == nodes.num(10)


def test_a_constant_is_data_or_an_expression_as_the_macro_uses_it(defined):
    assert numex.evaluate(defined["twice"](4)) == 8
    assert numex.evaluate(defined["sum-to"](4)) == 10
    assert numex.evaluate(defined["under"]([("a", True), ("b", 1)], "a")) is True


def test_a_macro_cannot_capture_a_parameter(defined):
    @numex.lam
    def zero_or(x: numex.Int) -> numex.Int:
        return defined["either"](0, x)

    assert numex.evaluate(zero_or(7)) == 7


def test_racket_data_is_python_data(defined):
    width, (name, depth), empty = defined["settings"]
    assert (width, name, numex.evaluate(depth), empty) == (("width", 8), "depth", 10, [])


def test_an_error_points_into_the_file(defined):
    with pytest.raises(ZeroDivisionError, match=r"a\.rkt:10:3"):
        numex.evaluate(defined["broken"] + 1)


def test_a_wrong_call_points_at_the_python_line(defined):
    with pytest.raises(numex.NumexError, match=r"takes 1 operand, but got 2\n.*test_loading\.py"):
        defined["twice"](1, 2)


@pytest.mark.parametrize(
    ("path", "built_in"),
    [("missing.rkt", OSError), (".", OSError), ("\0", OSError), (0, TypeError)],
)
def test_what_is_no_file_is_refused(path, built_in):
    with pytest.raises(numex.NumexError) as caught:
        numex.load(path)
    assert isinstance(caught.value, built_in)

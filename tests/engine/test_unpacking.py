"""Pairs that are built only to be taken apart are left out, and no result changes."""

import random

import pytest
from engine.test_agreement import check_agreement

import numex_dsl as numex
from numex_dsl.core.nodes import (
    APair,
    Apply,
    Bool,
    Div,
    First,
    IfLeq,
    Lam,
    Minus,
    Munit,
    Num,
    Plus,
    Second,
    Var,
    With,
)
from numex_dsl.core.tree import Node

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ("a", "b", "c")


def number(rng):
    chance = rng.random()
    if chance < 0.01:
        return rng.choice([Bool(True), Div(Num(1), Num(0)), APair(Var("a"), Num(1))])
    if chance < 0.1:
        return Apply(Var("f"), Num(1))
    if chance < 0.4:
        return rng.choice([Plus, Minus])(number(rng), number(rng))
    return Var(rng.choice(NAMES)) if chance < 0.8 else Num(rng.randint(-2, 5))


def state(rng, depth):
    """An expression that gives (a, (b, c))."""
    match rng.randrange(7) if depth else rng.choice([7] * 30 + [8, 9, 10]):
        case 0 | 1:
            return IfLeq(number(rng), number(rng), state(rng, depth - 1), state(rng, depth - 1))
        case 2 | 3:
            return taken_apart(rng, state(rng, depth - 1), state(rng, depth - 1))
        case 4:
            again = called("loop", Minus(Var("n"), Num(1)))
            turn = taken_apart(rng, state(rng, depth - 1), again)
            body = IfLeq(Var("n"), Num(0), state(rng, 0), turn)
            return With("loop", function("loop", body), called("loop", Num(3)))
        case 5:
            calls = called("join", number(rng)), called("join", number(rng))
            body = IfLeq(number(rng), number(rng), *calls)
            return With("join", function(None, state(rng, depth - 1)), body)
        case 6:
            return With("f", Lam(None, "x", number(rng)), state(rng, depth - 1))
        case 8:
            return APair(Num(1), APair(Num(2), Num(3)))
        case 9:
            return rng.choice([First(Munit()), APair(Num(1), Munit())])
        case 10:
            return With("rest", APair(Var("c"), Var("b")), APair(Var("a"), Var("rest")))
    return APair(number(rng), APair(number(rng), number(rng)))


def function(name, body):
    return Lam(name, "n", Lam(None, "a", Lam(None, "b", Lam(None, "c", body))))


def called(name, n):
    return Apply(Apply(Apply(Apply(Var(name), n), Var("a")), Var("b")), Var("c"))


def taken_apart(rng, value, body):
    rest = rng.choice([Var("rest"), Second(Var("s"))])
    if rng.random() < 0.1:
        body = With("whole", Var(rng.choice(["s", "rest"])), body)
    if rng.random() < 0.2:
        body = With("f", First(APair(Lam(None, "x", First(rest)), Munit())), body)
    body = With("a", First(Var("s")), With("b", First(rest), With("c", Second(rest), body)))
    return With("s", value, With("rest", Second(Var("s")), body))


def test_engines_agree_on_programs_that_change_several_variables():
    endings = []
    for seed in range(200):
        rng = random.Random(seed)
        body = taken_apart(rng, state(rng, 0), state(rng, 4))
        for name in NAMES:
            body = With(name, Num(rng.randint(0, 3)), body)
        endings.append(check_agreement(With("f", Lam(None, "x", Var("x")), body)))
    assert 100 < sum(isinstance(ending, Node) for ending in endings) < 200


def test_a_loop_and_a_branch_build_no_pair_and_check_no_kind():
    program = numex.parse("""
      (with "s"
        (apply (apply (lam "loop" "low" (lam null "high"
          (ifleq (var "high") (var "low") (apair (var "low") (var "high"))
            (with "p" (ifleq (var "low") (num 5)
                        (apair (plus (var "low") (num 1)) (var "high"))
                        (ifleq (var "high") (num 0) (1st (munit))
                          (apair (var "low") (minus (var "high") (num 1)))))
              (apply (apply (var "loop") (1st (var "p"))) (2nd (var "p")))))))
          (num 0)) (num 10))
        (plus (1st (var "s")) (2nd (var "s"))))""")
    code = numex.generated_python(program)
    assert "[1]" not in code and "type(" not in code
    assert numex.evaluate(program) == 12

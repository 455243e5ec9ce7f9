"""Tutorial 10: find the faults in an interpreter, and make programs for your own tests.

This file needs the library Hypothesis. `scripts/dev.py tutorial 10` installs it for you.
The first part also needs Racket. The other parts and the exercises work without Racket.
"""

import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import numex_dsl as numex
from numex_dsl import nodes

try:
    from numex_dsl import strategies
except ModuleNotFoundError as missing:
    print(missing)
    sys.exit()

from hypothesis import find, settings
from hypothesis.configuration import set_hypothesis_home_dir

# The start of a student's project. It passes simple tests, but it has two faults.
PROJECT = """#lang racket
(provide (all-defined-out))

(struct var (string) #:transparent)
(struct num (int) #:transparent)
(struct div (e1 e2) #:transparent)
(struct with (s e1 e2) #:transparent)

(define (eval-under-env e env)
  (define (integer e) (num-int (eval-under-env e env)))
  (cond [(var? e) (cdr (assoc (var-string e) env))]
        [(and (num? e) (exact-integer? (num-int e))) e]
        [(div? e) (num (floor (/ (integer (div-e1 e)) (integer (div-e2 e)))))]
        [(and (with? e) (string? (with-s e)))
         (define binding (cons (with-s e) (eval-under-env (with-e1 e) env)))
         (eval-under-env (with-e2 e) (append env (list binding)))]
        [else (error "bad NUMEX expression" e)]))

(define (eval-exp e) (eval-under-env e null))
(define (with* bs e2) "CHANGE")
"""


def command(line: str) -> str:
    """What a `numex` command prints."""
    words = [sys.executable, "-m", "numex_dsl", *line.split()[1:]]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    print(f"$ {line}    (exit status {done.returncode})")
    return done.stdout + done.stderr


def grade_a_project() -> None:
    print("A fault is a mistake in an interpreter. `numex grade` looks for faults.")
    print("It runs many programs with a student's interpreter, and checks each result.")
    print("For each fault, it shows the line, a small program, and a test that you can copy.")
    print("A command's exit status is a number. It is 0 if the command found no problem.\n")
    if shutil.which("racket") is None:
        print("Racket is not installed, so this part is skipped. See https://racket-lang.org")
        return
    Path("project.rkt").write_text(PROJECT)
    print(command("numex grade project.rkt --programs 50"))

    print("Now we fix both faults, and grade the file again:")
    fixed = PROJECT.replace("floor", "truncate")
    Path("project.rkt").write_text(fixed.replace("append env (list binding)", "cons binding env"))
    print(command("numex grade project.rkt --programs 50").splitlines()[0])


def make_a_suite() -> None:
    print("\n`numex generate` writes a suite of new programs, with their right results.")
    print("A teacher can give this suite to students. `numex test` runs it without Racket:")
    Path("suite.rkt").write_text(command("numex generate --edition letrec2,records --count 20"))
    print(command("numex test suite.rkt").strip())


def fails(program: object) -> bool:
    try:
        numex.eval_exp(program)
    except numex.NumexError:
        return True
    return False


def use_the_strategies() -> None:
    print("\nHypothesis is a Python library that makes random data for tests.")
    print("A strategy tells it how to make the data. strategies.programs makes NUMEX programs.")
    print("`find` looks for the smallest program for which your function returns True.")
    arithmetic = strategies.programs(forms=["num", "plus", "minus", "div"])
    repeatable = settings(derandomize=True, database=None, deadline=None, max_examples=1000)
    print("The smallest program that fails:", find(arithmetic, fails, settings=repeatable))


with tempfile.TemporaryDirectory() as folder, chdir(folder):
    set_hypothesis_home_dir(folder)
    grade_a_project()  # This is slow. You can remove the line while you do the exercises.
    make_a_suite()
    use_the_strategies()
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


def student_eval(e: nodes.Node) -> int:
    """A small interpreter for the exercises. It has a fault in minus, and a fault in ifleq."""
    match e:
        case nodes.num(n):
            return n
        case nodes.minus(a, b):
            return abs(student_eval(a) - student_eval(b))
        case nodes.ifleq(a, b, then, otherwise):
            return student_eval(then if student_eval(a) < student_eval(b) else otherwise)
    raise ValueError("use only num, minus and ifleq")


def shows_a_fault(text: str) -> bool:
    tree = numex.parse(text)
    return bool(numex.evaluate(tree) != student_eval(tree))


def minus_test() -> str:
    """Exercise 1. Return NUMEX text for which student_eval is wrong. Use only num and minus."""
    raise NotImplementedError


numex.check_exercise(1, {"shows_a_fault(minus_test())": True, "'ifleq' in minus_test()": False})


def ifleq_test() -> str:
    """Exercise 2. Return NUMEX text for which student_eval is wrong. Use only num and ifleq."""
    raise NotImplementedError


numex.check_exercise(2, {"shows_a_fault(ifleq_test())": True, "'minus' in ifleq_test()": False})

program = numex.parse('(with "x" (num 0) (with "x" (num 1) (var "x")))')

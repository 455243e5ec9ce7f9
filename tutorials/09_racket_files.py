"""Tutorial 9: Racket files and editions. You do not need to install Racket."""

import contextlib
import runpy
import sys
import tempfile
from pathlib import Path

import numex_dsl as numex

HOMEWORK = """\
#lang racket
(require "project.rkt")

(define fact
  (lam "fact" "n"
    (ifnzero (var "n")
      (mult (var "n") (apply (var "fact") (minus (var "n") (num 1))))
      (num 1))))

;; A Racket function that builds a tree is a macro.
(define (squared e) (with "side" e (mult (var "side") (var "side"))))

(define share (lam null "people" (div (num 100) (var "people"))))

(eval-exp (squared (apply fact (num 3))))
"""

SUITE = """\
#lang racket
(require "project.rkt" rackunit)

(test-suite "division"
  (check-exn exn:fail? (lambda () (eval-exp (div (num 1) (num 0)))))
  (check-equal? (eval-exp (div (num -7) (num 2))) (num -4) "does it round down?"))
"""


def command(*words: str) -> None:
    """Does the same as typing `numex` and these words in a terminal."""
    print("$ numex", *words)
    sys.argv = ["numex", *words]
    with contextlib.suppress(SystemExit):
        runpy.run_module("numex_dsl", run_name="__main__")


print("""Racket is a programming language. In the NUMEX course, students work in Racket.
They write an interpreter, which is a program that evaluates NUMEX trees. Its file is project.rkt.
They also write NUMEX programs in Racket files. In Racket, `define` gives a name to a value.
This package can read those files, and it uses its own interpreter for them.""")


with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    Path("homework.rkt").write_text(HOMEWORK)
    Path("suite.rkt").write_text(SUITE)

    print("\n`numex run` prints the value of each program in a file:")
    command("run", "homework.rkt")

    print("\nrackunit is Racket's library for tests. A group of tests is called a suite.")
    print("`numex test` runs a suite. One test in this suite expects a wrong value:")
    command("test", "suite.rkt")

    homework = numex.load("homework.rkt")

print("\nnumex.load gives Python the names that a file defines:", ", ".join(homework))
fact, squared, share = homework["fact"], homework["squared"], homework["share"]
print("You can use them as builders. fact(5) + 1 is", numex.evaluate(fact(5) + 1))
print("squared is a macro, so it gives a tree:")
print(" ", squared(numex.num(2) + 1))

print("\nAn error shows its line in the Racket file:")
try:
    numex.evaluate(share(0))
except numex.NumexError as failure:
    print(failure)

print("""
The course has changed its language over the years. Each version is called an edition.
In the edition MUPL, num is called int, and plus is called add.
numex.parse finds the edition from the names.
numex.to_racket writes a tree in the edition that you choose:""")
old = numex.parse("(add (int 1) (int 2))")
print("  as NUMEX:", numex.to_racket(old))
print("  as MUPL: ", numex.to_racket(old, edition="mupl"))

print("""
One edition has types. Its tlam is a lam that also gives the type of its parameter.
infer_exp gives a type as the course writes it. A collection is a list:""")
print(" ", numex.infer_exp(numex.parse('(tlam null "n" "int" (apair (var "n") (munit)))')))
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


def fact_in_mupl(n: int) -> str:
    """Exercise 1. Return the program fact(n) as MUPL text. Let numex translate it for you."""
    raise NotImplementedError


numex.check_exercise(
    1,
    {
        "numex.parse(fact_in_mupl(4), edition='mupl')": 24,
        "numex.parse(fact_in_mupl(0), edition='mupl')": 1,
    },
)


def larger() -> str:
    """Exercise 2. Return MUPL text that gives the larger of the variables a and b.

    In MUPL, (ifgreater m n c d) means "c if m > n, else d". A variable is (var "a"), as in NUMEX.
    """
    raise NotImplementedError


numex.check_exercise(
    2,
    {
        "numex.evaluate(numex.parse(larger(), edition='mupl'), env={'a': 3, 'b': 8})": 8,
        "numex.evaluate(numex.parse(larger(), edition='mupl'), env={'a': 5, 'b': -1})": 5,
    },
)

program = squared(numex.num(2) + 1)

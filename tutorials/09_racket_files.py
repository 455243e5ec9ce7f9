"""Programs that were written for the course run here unchanged, with no Racket installed."""

import contextlib
import subprocess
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
    print("$ numex", *words, flush=True)
    subprocess.run([sys.executable, "-m", "numex_dsl", *words], check=False)


with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    Path("homework.rkt").write_text(HOMEWORK)
    Path("suite.rkt").write_text(SUITE)

    print("The command prints the value of each program in a file:")
    command("run", "homework.rkt")

    print("\nIt runs rackunit suites, and shows the checks that fail:")
    command("test", "suite.rkt")

    homework = numex.load("homework.rkt")

print("\nnumex.load gives the definitions to Python:", ", ".join(homework))
fact, squared, share = homework["fact"], homework["squared"], homework["share"]
print("They mix with builders:", numex.evaluate(fact(5) + 1))
print("A macro runs while the tree is built:", squared(numex.num(2) + 1))

print("\nAn error points into the Racket file:")
try:
    numex.evaluate(share(0))
except numex.NumexError as failure:
    print(failure)

print("\nnumex.parse reads one expression, and infer_exp gives its type as the course does:")
print(numex.infer_exp(numex.parse('(tlam null "n" "int" (apair (var "n") (munit)))')))

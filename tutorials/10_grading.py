"""Find the faults in an interpreter written in Racket, and generate programs for your own tests.

This needs the `grade` extra. Grading also needs Racket; without it, the other parts still run.
"""

import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import numex_dsl as numex

try:
    from numex_dsl import strategies
except ModuleNotFoundError as missing:
    print(missing)
    sys.exit()

from hypothesis import find, settings
from hypothesis.configuration import set_hypothesis_home_dir

# The start of a student's project. It passes the obvious tests, and has two faults.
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
    print("Each fault comes with its line, a small program that shows it, and a check to paste.")
    if shutil.which("racket") is None:
        print("Racket is not installed, so this part is skipped: see https://racket-lang.org")
        return
    Path("project.rkt").write_text(PROJECT)
    print(command("numex grade project.rkt --programs 50"))

    print("With both faults mended:")
    mended = PROJECT.replace("floor", "truncate")
    Path("project.rkt").write_text(mended.replace("append env (list binding)", "cons binding env"))
    print(command("numex grade project.rkt --programs 50").splitlines()[0])


def hand_out_a_suite() -> None:
    print("\nA teacher can hand out fresh programs with their answers. They need no Racket to run.")
    Path("suite.rkt").write_text(command("numex generate --edition letrec2,records --count 20"))
    print(command("numex test suite.rkt").strip())


def fails(program: object) -> bool:
    try:
        numex.eval_exp(program)
    except numex.NumexError:
        return True
    return False


def use_the_strategies() -> None:
    print("\nThe programs come from Hypothesis strategies, which your own tests can use.")
    arithmetic = strategies.programs(forms=["num", "plus", "minus", "div"])
    repeatable = settings(derandomize=True, database=None, deadline=None, max_examples=1000)
    print(
        "The smallest well-typed program that fails:", find(arithmetic, fails, settings=repeatable)
    )


with tempfile.TemporaryDirectory() as folder, chdir(folder):
    set_hypothesis_home_dir(folder)
    grade_a_project()
    hand_out_a_suite()
    use_the_strategies()

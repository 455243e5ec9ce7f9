"""Reports that are built, not graded, for the tests of how they are shown."""

from dataclasses import replace

from numex_dsl.grading.report import Finding, Report, Score
from numex_dsl.grading.students.class_results import Row

SOURCE = """\
#lang racket
;; By Alice
(define (eval-under-env e env)
  (cond [(var? e) (envlookup env (var-string e))]
        [(div? e)
\t (let ([a (number (div-e1 e))]
\t       [b (number (div-e2 e))])
\t   (num (floor (/ a b))))]
        [else (error "bad expression")]))
"""

DIV = Finding(
    function="eval-exp",
    form="div",
    rule="(div a b) truncates toward zero.",
    program="(eval-exp (div (num -1) (num 2)))",
    nodes=3,
    expected="(num 0)",
    actual="(num -1)",
    check='(check-equal? (eval-exp (div (num -1) (num 2))) (num 0) "div")',
    line=8,
    clause=(5, 8),
    source="\n".join(SOURCE.split("\n")[4:8]),
)
VAR = replace(
    DIV,
    form="var",
    rule="An unbound name is an error.",
    kind="missing error",
    line=4,
    clause=(4, 4),
    source=SOURCE.split("\n")[3],
    candidates=(4, 9),
)


def row(name="alice", *findings, right=10, **fields):
    usual = {
        "programs": 100,
        "tested": ["num", "div"],
        "edition": "numex",
        "scores": {"eval-exp": Score(right, 10)},
        "source": SOURCE,
    }
    return Row(name, Report(f"{name}/project.rkt", findings=list(findings), **usual | fields))


def unloaded(name, error="line 3: oops: unbound identifier", **fields):
    return Row(name, Report(f"{name}/project.rkt", error, finished=False, **fields))

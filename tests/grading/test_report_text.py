from dataclasses import replace
from typing import get_args

import pytest
from sample_reports import DIV, VAR, row, unloaded

from numex_dsl.cli.grade import exit_status
from numex_dsl.grading.formats.report_text import as_text
from numex_dsl.grading.report import Gap, Score


def first_line(student):
    return as_text(student).splitlines()[0].removeprefix("alice/project.rkt: ")


def test_a_finding_shows_its_clause_and_its_authority():
    assert (
        as_text(row("alice", DIV, right=9))
        == """\
alice/project.rkt: 1 fault

1. line 8, div: wrong value
     5 | [(div? e)
     6 |  (let ([a (number (div-e1 e))]
     7 |        [b (number (div-e2 e))])
   > 8 |    (num (floor (/ a b))))]
   rule      (div a b) truncates toward zero.
   from      the handout
   program   (eval-exp (div (num -1) (num 2)))
   expected  (num 0)
   actual    (num -1)
   check     (check-equal? (eval-exp (div (num -1) (num 2))) (num 0) "div")

score:        eval-exp 90%
edition:      numex"""
    )


def test_weak_evidence_says_so_and_shows_each_candidate():
    assert """
1. perhaps line 4, var: missing error
   The evidence for the line is weak. The likely lines are 4 and 9.
   ? 4 | (cond [(var? e) (envlookup env (var-string e))]
   ? 9 |       [else (error "bad expression")]))
""" in as_text(row("alice", VAR))


def test_a_finding_with_no_line_claims_none():
    text = as_text(row("alice", replace(DIV, line=None, clause=None, source="")))
    assert "\n1. div: wrong value\n   rule " in text


def test_a_long_clause_keeps_its_first_line_and_the_blamed_one():
    source = "\n".join(f"(line {n})\f" for n in range(10, 51))
    student = row("alice", replace(DIV, line=40, clause=(10, 50), source=source), source="")
    assert [x.strip() for x in as_text(student).splitlines() if " | " in x] == [
        *("10 | (line 10)", "38 | (line 38)", "39 | (line 39)", "> 40 | (line 40)"),
        "41 | (line 41)",
    ]
    assert as_text(student, full=True).count(" | ") == 41


def test_the_default_fits_a_screen_with_the_worst_first_and_full_has_the_rest():
    related = replace(DIV, function="eval-exp-c", program="(eval-exp-c (num 7))")
    edge = replace(DIV, kind="edge case")
    student = row("alice", *[edge] * 20, VAR, replace(DIV, related=(related,)))
    short, full = as_text(student), as_text(student, full=True)
    assert len(short.splitlines()) <= 50
    assert "1. line 8, div: wrong value" in short and "2. perhaps line 4, var: missing" in short
    assert "also      div in eval-exp-c" in short and "and 14 more faults" in short
    assert "--full" in short and related.program not in short
    assert full.count("check     ") == 23 and related.program in full


@pytest.mark.parametrize("findings", [(), (DIV,)])
@pytest.mark.parametrize("gap", get_args(Gap))
def test_a_gap_is_in_the_first_line(gap, findings):
    student = row("alice", *findings, incomplete=gap, finished=not gap.startswith("out of"))
    assert first_line(student).startswith("not fully tested, because ")
    assert first_line(student).endswith("; 1 fault so far") == bool(findings)
    assert "no faults" not in as_text(student)
    assert exit_status([student.report], strict=False) == len(findings)
    assert exit_status([student.report], strict=True) == 1


@pytest.mark.parametrize(
    ("student", "verdict", "usual", "strict"),
    [
        (row(), "no faults found", 0, 0),
        (row(absent=["queue", "infer-exp"]), "no faults found", 0, 0),
        (row(absent=["queue"], edition="numex-queues"), "but 1 name is not written yet", 0, 0),
        (row(absent=["ifaunit"], edition="mupl"), "but 1 name is not written yet", 0, 0),
        (row(absent=["cnd"], placeholders=["with*"]), "but 2 names are not written yet", 0, 0),
        (row(untested={"neg": "why"}), "no faults found, but 1 name is not tested", 0, 0),
        (row(finished=False), "not fully tested, because time ran out", 0, 1),
        (row(programs=0), "nothing to test yet", 0, 1),
        (row(is_starter=True), "it is an untouched starter file", 0, 1),
        (unloaded("alice", incomplete="out of time"), "time ran out while it was loading", 2, 2),
        (unloaded("alice"), "does not load", 2, 2),
        (row("alice", DIV, error="x"), "does not load, and the rest of it has 1 fault", 2, 2),
        (unloaded("alice", is_our_error=True), "on our side and not in this file", 2, 2),
    ],
)
def test_verdicts_and_exit_statuses(student, verdict, usual, strict):
    assert first_line(student).endswith(verdict)
    assert [exit_status([student.report], strict=x) for x in (False, True)] == [usual, strict]


@pytest.mark.parametrize(
    ("error", "is_shown"),
    [("line 2: no", True), ("project.rkt:2:0: no", True), ("part.rkt:2:0: no", False)],
)
def test_a_file_that_does_not_load_shows_the_line(error, is_shown):
    assert ("> 2 | (oops)" in as_text(unloaded("a", error, source="#lang\n (oops)"))) == is_shown


def test_only_a_perfect_score_is_100():
    assert "types 99%" in as_text(row(scores={"types": Score(9999, 10_000)}))


def test_nothing_in_a_file_can_steer_the_terminal():
    bad = "\x1b[2J\x9b\x07\r\u202e\udc80"
    finding = replace(DIV, actual=f"{bad}\n2. forged", source=bad, clause=(8, 8))
    student = row(bad, finding, error=bad, source="", untested={"neg": bad})
    for text in as_text(student), as_text(student, full=True):
        assert text.replace("\n", "").isprintable() and "\n2. forged" not in text

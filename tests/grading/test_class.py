"""Who is in a class, and its table as text, CSV and JSON. Nothing here starts Racket."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from sample_reports import DIV, VAR, row, unloaded

from numex_dsl.grading.formats import class_text, json_and_csv
from numex_dsl.grading.report import Report, Score
from numex_dsl.grading.students.class_results import ClassResults, Row, graded
from numex_dsl.grading.students.roster import LeftOut, roster

TEXTS = {
    "whole": "(define (eval-exp e) whole)",
    "half": "(define eval-exp half)",
    "starter": "(define (eval-exp e) starter)",
    "broken": "(define (eval-exp e) broken",
    "blanks": "(define (eval-exp e) broken" + ' "CHANGE"' * 9,
    "suite": '(require rackunit "project.rkt") ; (define (eval-exp e) e)',
    "helper": "(define (helper) 1)",
    "uses": '(require "helper.rkt") (define (eval-exp e) whole)',
    "gathers": '(require "eval.rkt") (provide (all-from-out "eval.rkt")) whole',
}


def pretend_to_grade(files):
    def report(file):
        text = file.read_text() if file.exists() else "broken"
        tested = ["num"] * (2 if "whole" in text else "half" in text)
        error = None if tested or "starter" in text else "it does not load"
        return Report(str(file), error, tested=tested, is_starter="starter" in text, source=text)

    return [report(file) for file in files]


@pytest.fixture
def results(tmp_path, monkeypatch):
    """Each word of a layout is a path, then `=` and one of TEXTS unless that is `whole`."""
    monkeypatch.chdir(tmp_path)

    def sort_out(layout, *paths, **options):
        for word in layout.split():
            name, _, kind = word.partition("=")
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(TEXTS[kind or "whole"])
        return graded(roster(paths or ["."], **options), pretend_to_grade)

    return sort_out


def chosen(results):
    return " ".join(f"{x.student}:{x.report.file}" for x in results.rows)


@pytest.mark.parametrize(
    ("files", "real"),
    [
        ("Project.rkt projectTest.rkt=suite", "Project.rkt"),
        ("project.rkt=starter src/project.rkt tests/t.rkt=suite", "src/project.rkt"),
        ("project.rkt=starter mine.rkt=broken", "mine.rkt"),
        ("project.rkt=blanks mine.rkt=broken", "mine.rkt"),
        ("project.rkt=half main.rkt", "main.rkt"),
        ("project.rkt project2.rkt foo.rkt", "project.rkt"),
        ("project.rkt=broken project_old.rkt backup/project.rkt", "project.rkt"),
        ("project.rkt=starter draft.rkt=half", "draft.rkt"),
        ("hw5.rkt=half hw5test.rkt", "hw5.rkt"),
        ("Handout-99/project.rkt=starter PL-Fall/numex_9731.rkt", "PL-Fall/numex_9731.rkt"),
        ("project.rkt=uses helper.rkt=helper", "project.rkt"),
        ("main.rkt=gathers eval.rkt", "main.rkt"),
        ("project.rkt=starter", "project.rkt"),
        ("a.rkt=helper project.rkt=helper projectTest.rkt=suite", "project.rkt"),
        ("projectTest.rkt=suite", "projectTest.rkt"),
    ],
)
def test_a_student_has_one_row_and_every_other_file_is_listed(files, real, results):
    found = results(" ".join(f"ann/{x}" for x in files.split()) + " bob/project.rkt")
    assert chosen(found) == f"ann:ann/{real} bob:bob/project.rkt"
    others = {f"ann/{x.partition('=')[0]}" for x in files.split()} - {f"ann/{real}"}
    assert {str(x.file) for x in found.left_out} == others


@pytest.mark.parametrize(
    ("layout", "students"),
    [
        ("ann.rkt ann_old.rkt bob.rkt=starter cy.rkt=helper di.rkt=suite", "ann bob cy di"),
        ("project.rkt=starter projectTest.rkt=suite ann.rkt bob/hw5.rkt", "ann bob"),
        ("project.rkt=blanks ann/project.rkt=blanks", "ann"),
        ("solution.rkt ann/project.rkt", "solution ann"),
        ("project1.rkt project2.rkt project10.rkt", "project1 project2 project10"),
        ("1/project.rkt 2/project.rkt 9731/project.rkt", "1 2 9731"),
        ("a/ann/project.rkt a/bob/src/main.rkt b/cy.rkt b/di.rkt", "a/ann a/bob b/cy b/di"),
        ("ann/hw5.rkt late/hw5.rkt=starter late/bo/hw5.rkt late/cy/hw5.rkt", "ann late/bo late/cy"),
        ("src/ann/project.rkt src/bob/project.rkt", "src/ann src/bob"),
        (" ".join(f"a/hw{n}.rkt" for n in "12346"), "a/hw1 a/hw2 a/hw3 a/hw4 a/hw6"),
        ("ann/project.rkt bob/work.zip cy/report.pdf .git/x.rkt __MACOSX/x.rkt", "ann bob cy"),
        ("ann/project.rkt ann.tar.gz bob.zip submissions.zip cy.scm", "ann bob.zip cy.scm"),
        ("submissions/ann/project.rkt submissions/bob/a.pdf", "submissions/ann submissions/bob"),
        ("علی/project.rkt 李/project.rkt", "علی 李"),
    ],
)
def test_no_student_is_lost(layout, students, results):
    assert sorted(x.student for x in results(layout).rows) == sorted(students.split())


def test_students_are_in_the_order_that_people_count(results):
    assert [x.student for x in results("s10.rkt S3.rkt s2.rkt").rows] == ["s2", "S3", "s10"]


def test_one_students_folder_and_a_folder_for_each(results):
    layout = "ann/project.rkt=starter ann/src/project.rkt ann/t.rkt=suite bob/a.pdf"
    assert chosen(results(layout, "ann")) == "ann:ann/src/project.rkt"
    assert chosen(results(layout, "bob", "ann")) == "bob:bob ann:ann/src/project.rkt"


def test_why_files_are_left_out(results):
    found = results(
        "project.rkt=starter cy.zip a/project.rkt=uses a/helper.rkt=helper a/old.rkt "
        "a/t.rkt=suite a/main.rkt=broken a/src/project.rkt=half a/notes.rkt=helper"
    )
    assert {str(file): why for file, why in found.left_out} == {
        "project.rkt": "an untouched starter file",
        "cy.zip": "an archive: unpack it",
        "a/helper.rkt": "required by an interpreter",
        "a/old.rkt": "named as a draft or a test",
        "a/t.rkt": "a test suite",
        "a/main.rkt": "another version, which does not load",
        "a/src/project.rkt": "another version",
        "a/notes.rkt": "it defines no eval-exp",
    }


def test_links_are_listed_and_not_followed(results):
    results("ann/project.rkt bob/project.rkt.txt")
    Path("bob/ann").symlink_to("../ann")
    Path("bob/project.rkt").symlink_to("gone.rkt")
    _, bob = results("").rows
    assert not bob.has_file
    assert [why.partition(":")[0] for _, why in bob.left_out] == [
        *("a link to a folder", "it cannot be read", "its name does not end in .rkt")
    ]


def test_named_files_make_one_row_a_student_but_json_has_them_all(results):
    layout = "b/project.rkt b/old.rkt a/project.rkt=starter a/main.rkt a/test.rkt=suite"
    files = [word.partition("=")[0] for word in layout.split()] + ["a/projekt.rkt"]
    found = results(layout, *files)
    assert chosen(found) == "b:b/project.rkt a:a/main.rkt a/projekt:a/projekt.rkt"
    assert [x["file"] for x in json.loads(json_and_csv.as_json(found))] == files


def test_every_file(results):
    found = results("a/project.rkt a/old.rkt a/test.rkt=suite", every_file=True)
    assert chosen(found) == "a/old.rkt:a/old.rkt a/project.rkt:a/project.rkt"


def test_a_folder_with_no_submissions_is_refused(results):
    with pytest.raises(OSError, match="(?s)there is no .rkt file in.*unpack"):
        results("ann.zip")


CLASS = ClassResults(
    [
        row("ann", scores={"eval-exp": Score(10, 10), "lists": Score(2, 3)}),
        row("李明", DIV, VAR, right=7),
        row("cy", DIV, right=9, incomplete="mostly untested"),
        replace(unloaded("di"), left_out=[LeftOut(Path("di/t.rkt"), "a test suite")]),
        row("ed", is_starter=True, programs=0, right=0),
        Row("flo", Report("flo"), has_file=False),
    ]
)


def test_the_summary_comes_first():
    assert class_text.as_text(CLASS).startswith(
        """\
6 students: 1 with no faults found, 1 with faults, 1 not fully tested, 1 with only the starter \
file, 1 whose file does not load, 1 with no Racket file

student  result         faults  lists  eval-exp  notes
ann      ok                  0    66%      100%
李明     faults              2      -       70%  div, var
cy       incomplete          1      -       90%  most of it could not be tested
di       does not load       -      -         -  line 3: oops: unbound identifier
ed       starter only        -      -        0%
flo      no file             -      -         -

Most common bugs:
   2 students  div: (div a b) truncates toward zero.

left out:     di/t.rkt (a test suite)

李明/project.rkt: 2 faults
1. line 8, div: (div a b) truncates toward zero.
2. perhaps line 4, var: An unbound name is an error.
"""
    )
    assert class_text.as_text(CLASS, full=True).count(DIV.check) == 3


def test_a_bug_counts_each_student_once():
    (bug,) = ClassResults([row("ann", DIV, DIV), row("bob", replace(DIV, nodes=1))]).common_bugs()
    assert len(bug.cases) == 2 and bug.example.nodes == 1


def test_csv_keeps_its_first_columns_and_adds_scores():
    header, ann, _, _, di, *_ = json_and_csv.as_csv(CLASS).splitlines()
    assert header.replace('"', "") == (
        "file,status,faults,where,placeholders,absent,error,student,verdict,edition,"
        "lists,eval-exp,macros,library,challenge,types"
    )
    assert ann.endswith('"ann","no faults found","numex",66,100,"","","",""')
    assert di.endswith('"di","does not load","","","","","","",""')


def test_json_has_lines_and_scores():
    _, second, _, di, *_ = json.loads(json_and_csv.as_json(CLASS))
    released = "file status error findings tested letrec_bindings absent placeholders untested"
    assert {*released.split(), "programs", "finished"} < second.keys() and "source" not in second
    assert [(x["line"], x["candidates"]) for x in second["findings"]] == [(8, []), (4, [4, 9])]
    assert second["scores"] == {"eval-exp": {"right": 7, "total": 10, "share": 0.7}}
    assert di["left_out"] == [{"file": "di/t.rkt", "why": "a test suite"}]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        *((x, f"'{x}") for x in ("=1+1", "+1", "-1", " @a", "\uff1d1")),
        *((x, x) for x in ('a,"b"', "007", "Zoë", "علی\u200cرضا", "a-b")),
        ("\t=1", "' =1"),
        ("a;=1", "a;'=1"),
        ("\x1b[2J\n\udc80", "\ufffd[2J \ufffd"),
    ],
)
def test_names_stay_text(name, cell):
    results = ClassResults([unloaded(name, error=name), row()])
    found = next(csv.DictReader(io.StringIO(json_and_csv.as_csv(results))))
    assert (found["student"], found["error"], found["file"]) == (cell, cell, f"{cell}/project.rkt")
    assert json.loads(json_and_csv.as_json(results))[0]["student"] == name
    assert class_text.as_text(results).replace("\n", "").replace("\u200c", "").isprintable()

import re
import shutil
from contextlib import chdir

import pytest
from corpus import DATA, ROOT

from numex_dsl.cli.main import main


def test_a_finding_in_full(racket, command, tiny):
    done = command("grade", tiny(plus="-").name, "--programs=10", "--seconds=600")
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("tiny.rkt: 1 fault\n\n1. line 10, plus: wrong value\n   > 10 | [")
    assert (
        """
   program   (eval-exp (plus (num 0) (num 1)))
   expected  (num 1)
   actual    (num -1)
   check     (check-equal? (eval-exp (plus (num 0) (num 1))) (num 1) "plus")
"""
        in done.stdout
    )


@pytest.mark.slow
def test_strict_fails_a_class_that_is_not_of_the_edition_given(racket, command, tiny):
    files = tiny("ann.rkt"), tiny("bob.rkt")
    done = command("grade", *files, "--edition=mupl", "--strict")
    assert done.returncode == 1 and done.stdout.startswith("2 students: 2 not fully tested\n")


def test_without_racket(command, tiny, tmp_path):
    done = command("grade", tiny(), PATH=str(tmp_path))
    assert (done.returncode, done.stdout) == (2, "")
    assert "Racket is missing" in done.stderr


@pytest.mark.parametrize("words", [["grade", "x.rkt"], ["generate"]])
def test_without_hypothesis(words, command, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['hypothesis'] = None")
    done = command(*words, PYTHONPATH=f"{tmp_path}:{ROOT}")
    assert done.returncode == 2 and 'python -m pip install ".[grade]"' in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#lang racket/base\n(define (f)\n", "bad.rkt:2:0: read-syntax: expected a `)`"),
        ("#lang racket/base\n(define (f) oops)", "bad.rkt:2:12: oops: unbound identifier"),
        ("(define x 1)", "does not start with #lang racket"),
        ("#lang racket/base\n", "it defines no eval-exp"),
        (None, "cannot read bad.rkt"),
    ],
)
def test_why_a_file_does_not_load(text, cause, racket, command, tmp_path):
    if text:
        (tmp_path / "bad.rkt").write_text(text)
    done = command("grade", "bad.rkt", "--seconds=600")
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


@pytest.mark.slow
def test_a_failing_top_level_test_is_reported_and_the_rest_is_graded(graded, tiny):
    file = tiny(plus="-")
    file.write_text(file.read_text() + "(eval-exp 1)\n(eval-exp 2)\n(define t (exit))\nt\n")
    report = graded(file)
    assert (report["error"], report["places"]) == ("line 12: bad expression", ["plus"])


def test_encodings_and_required_files(graded, tiny, tmp_path):
    (tmp_path / "sum.rkt").write_bytes(b"#lang racket/base\r;caf\xe9\r(provide sum) (define sum +)")
    file = tiny(top='(require "sum.rkt") ; \u0645\u0641\u0633\u0631', plus="sum")
    file.write_text(file.read_text(encoding="utf-8"), encoding="utf-16", newline="\r\n")
    assert graded(file)["status"] == "ok"


def test_running_out_of_time_blames_nothing(racket, command, tiny):
    done = command("grade", tiny(), "--seconds=0.01")
    assert done.returncode == 2 and "still loading after 0.01 seconds" in done.stderr


@pytest.mark.slow
def test_a_folder_of_submissions(racket, command, tiny, tmp_path):
    tiny("class/[bold]right.rkt")
    tiny("class/Zoë/project.rkt", plus="-")
    tiny("class/Zoë/project_old.rkt")
    (tmp_path / "class/Zoë/tests.rkt").write_text("#lang racket\n(require rackunit)")
    (tmp_path / "class/empty.rkt").write_text("")
    outputs = "--html=class.html", "--csv=marks.csv"
    done = command("grade", "class", "--programs=10", "--seconds=600", *outputs)
    assert (done.returncode, done.stderr) == (2, "")
    assert done.stdout.startswith("3 students: ")
    assert [x.split()[0] for x in done.stdout.splitlines()[3:6]] == ["[bold]right", "empty", "Zoë"]
    assert "class/Zoë/project_old.rkt (named as a draft or a test)" in done.stdout
    marks = (tmp_path / "marks.csv").read_text(encoding="utf-8")
    assert marks.startswith('\ufeff"file"') and '"class/Zoë/project.rkt","faults",1,"plus"' in marks
    assert "(plus a b) runs both" in (tmp_path / "class.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("option", ["--html", "--csv"])
@pytest.mark.parametrize("output", ["tiny.rkt", "other.RKT", ".", "", "nowhere/x"])
def test_a_bad_output_name_is_refused_before_grading(option, output, racket, tiny, capsys):
    with chdir(tiny().parent):
        assert main(["grade", "tiny.rkt", option, output]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and "cannot write" in printed.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edition", "interpreter"),
    [
        ("letrec4,records,queues,isnumexlist", DATA / "reference.rkt"),
        ("letrec3,comparisons,folds,challenge,types", ROOT / "tests/grading/data/complete.rkt"),
    ],
)
def test_a_generated_suite_passes(edition, interpreter, racket, command, tmp_path):
    suite = tmp_path / "suite.rkt"
    suite.write_text(command("generate", "--edition", edition, "--count=60").stdout)
    assert command("test", suite).stdout.endswith("60 passed, 0 failed\n")
    shutil.copy(interpreter, tmp_path / "project.rkt")
    assert "60 success(es) 0 failure(s) 0 error(s)" in racket(suite)


@pytest.mark.slow
def test_a_seed_fixes_a_suite_and_the_edition_bounds_it(command):
    first, again, other = (command("generate", "--count=20", f"--seed={n}").stdout for n in "112")
    assert first == again and first.splitlines()[2:] != other.splitlines()[2:]
    assert not re.search(r"\((letrec|record|queue|tlam|isls|closure) ", first + other)


@pytest.mark.parametrize("edition", ["2019", "letrec2,letrec3"])
def test_an_unknown_edition_is_refused(edition, command):
    done = command("generate", "--edition", edition)
    assert (done.returncode, done.stdout) == (2, "") and "--edition" in done.stderr

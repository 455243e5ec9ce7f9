import csv
import io
import re
import shutil

import pytest
from corpus import DATA, ROOT

from numex_dsl.grading import batch, report_formats
from numex_dsl.grading.report import Report


def test_a_finding_in_full(racket, command, tiny):
    done = command("grade", tiny(plus="-").name, "--programs=10", "--seconds=600")
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith(
        """\
tiny.rkt: 1 fault

1. plus: (plus a b) runs both operands and gives their exact sum.
   program   (eval-exp (plus (num 0) (num 1)))
   expected  (num 1)
   actual    (num -1)
   check     (check-equal? (eval-exp (plus (num 0) (num 1))) (num 1) "plus")

tested:       num, plus, neg, eval-exp
absent:       bool, munit, var,"""
    )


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


def test_a_folder_of_submissions(racket, command, tiny, tmp_path):
    tiny("class/[bold]right.rkt")
    tiny("class/b/project.rkt", plus="-")
    (tmp_path / "class/b/tests.rkt").write_text('#lang racket\n(require "project.rkt")')
    (tmp_path / "class/empty.rkt").write_text("")
    done = command("grade", "class", "--programs=10", "--seconds=600")
    assert done.returncode == 2
    assert done.stdout.endswith(
        """
file                   result  faults  placeholders  where
class/[bold]right.rkt  ok      0       0
class/empty.rkt        error   0       0             the file does not start with #lang racket
class/b/project.rkt    faults  1       0             plus
"""
    )


def test_a_folder_with_no_submissions_is_refused(tmp_path):
    with pytest.raises(OSError, match="there is no .rkt file in"):
        batch.submissions([str(tmp_path)])


def test_file_names_stay_text():
    names = ["=1+1.rkt", " @a.rkt", 'a,"b".rkt', "\x1b[2J\n.rkt", "007"]
    reports = [Report(name) for name in names]
    rows = list(csv.reader(io.StringIO(report_formats.as_csv(reports))))
    assert [row[0] for row in rows[1:]] == [
        *("'=1+1.rkt", "' @a.rkt", 'a,"b".rkt', "\ufffd[2J .rkt", "007")
    ]
    assert "\x1b" not in report_formats.summary(reports) + report_formats.as_text(reports[3])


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

import json
import os
import shutil
import subprocess
import sys

import pytest
from corpus import ROOT

# Small, so that grading it takes little more than starting Racket.
TINY = """#lang racket/base
(provide (all-defined-out))
{top}
(struct num (n) #:transparent)
(struct neg (e) #:transparent)
(struct plus (a b) #:transparent)
(define (eval-exp e)
  (cond [(and (num? e) (exact-integer? (num-n e))) e]
        [(neg? e) {neg}]
        [(plus? e) (num ({plus} (num-n (eval-exp (plus-a e))) (num-n (eval-exp (plus-b e)))))]
        [else (error "bad expression")]))
"""


@pytest.fixture(scope="session")
def racket():
    if not shutil.which("racket"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("racket is not installed")

    def run(file):
        done = subprocess.run(
            ["racket", file.name], cwd=file.parent, capture_output=True, text=True, timeout=300
        )
        return done.stdout + done.stderr

    return run


@pytest.fixture
def tiny(tmp_path):
    def write(name="tiny.rkt", top="", neg="(num (- (num-n (eval-exp (neg-e e)))))", plus="+"):
        file = tmp_path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(TINY.format(top=top, neg=neg, plus=plus), encoding="utf-8")
        return file

    return write


@pytest.fixture
def command(tmp_path):
    """Runs `numex` in the test's folder, with a folder of its own for temporary files."""
    scratch = tmp_path / ".scratch"
    scratch.mkdir()

    def run(*words, start=subprocess.run, **variables):
        environment = os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(scratch)} | variables
        return start(
            [sys.executable, "-m", "numex_dsl", *map(str, words)],
            cwd=tmp_path,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    yield run
    assert not list(scratch.iterdir())
    assert not (tmp_path / ".hypothesis").exists()


@pytest.fixture
def graded(racket, command):
    """The JSON report on one file. There is time enough for the busiest machine."""

    def run(file, *options, programs=20):
        done = command(
            "grade", file, "--format=json", "--seconds=600", f"--programs={programs}", *options
        )
        assert done.stderr == ""
        (report,) = json.loads(done.stdout)
        assert done.returncode == {"error": 2, "faults": 1}.get(report["status"], 0)
        report["places"] = [
            x["form"]
            if x["function"] in ("eval-exp", x["form"])
            else f"{x['form']} in {x['function']}"
            for x in report["findings"]
        ]
        return report

    return run

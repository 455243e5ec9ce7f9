"""The commands that read the package's data files also work when the package is in a zip."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
from corpus import ROOT

INTERPRETER = """#lang racket/base
(provide (all-defined-out))
(struct num (n) #:transparent)
(define (eval-exp e) (if (and (num? e) (exact-integer? (num-n e))) e (error "bad expression")))
"""


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("zipped") / "lib.zip"
    with zipfile.ZipFile(path, "w") as zipped:
        for file in (ROOT / "numex_dsl").rglob("*"):
            if "__pycache__" not in file.parts:
                zipped.write(file, file.relative_to(ROOT))
    return path


@pytest.fixture
def python(archive, tmp_path):
    def run(*arguments, text=""):
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(archive), "NO_COLOR": "1"},
            input=text,
            capture_output=True,
            encoding="utf-8",
        )

    return run


def test_these_tests_use_the_zip(python, archive):
    done = python("-c", "import numex_dsl; print(numex_dsl.__file__)")
    assert done.stdout.startswith(str(archive))


def test_a_misspelling_gets_its_hint(python):
    done = python("-m", "numex_dsl", "run", "-", text="(plsu (num 1) (num 2))")
    assert "plsu is not defined" in done.stderr and "did you mean plus?" in done.stderr


def test_a_page_is_written(python, tmp_path):
    done = python("-m", "numex_dsl", "step", "-", "--html", "page.html", text="(neg (num 1))")
    assert done.returncode == 0, done.stderr
    assert "<script" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_file_is_graded(python, installed, tmp_path):
    installed("racket")
    (tmp_path / "project.rkt").write_text(INTERPRETER)
    options = "--format=json", "--programs=5", "--seconds=600"
    done = python("-m", "numex_dsl", "grade", "project.rkt", *options)
    assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads(done.stdout)[0]["tested"] == ["num", "eval-exp"]

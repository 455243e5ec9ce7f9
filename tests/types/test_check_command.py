"""`numex check`. Each program in wrong/ stands beside the exact message that it gets."""

from pathlib import Path

import pytest

from numex_dsl.cli.main import main

WRONG = Path(__file__).parent / "wrong"


@pytest.mark.parametrize("path", sorted(WRONG.glob("*.rkt")), ids=lambda path: path.stem)
def test_message(path, capsys, monkeypatch):
    monkeypatch.chdir(WRONG)
    assert main(["check", path.name]) == 1
    assert capsys.readouterr() == ("", path.with_suffix(".txt").read_text())


def test_each_program_is_checked_and_none_is_run(tmp_path, capsys):
    path = tmp_path / "three.rkt"
    path.write_text(
        """(eval-exp (apply (lam "f" "x" (neg (apply (var "f") (var "x")))) (num 1)))
           (var "x")
           (apair (div (num 1) (num 0)) (munit))"""
    )
    assert main(["check", str(path)]) == 1
    printed = capsys.readouterr()
    assert printed.out == "Scalar\nList[Int]\n"
    assert printed.err.startswith('unbound error: "x" has no binding')


def test_exit_status(tmp_path):
    path = tmp_path / "one.rkt"
    assert main(["check", str(path)]) == 2
    path.write_text("(num 1)")
    assert main(["check", str(path)]) == 0

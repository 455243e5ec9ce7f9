"""The command on Python files."""

import sys
from pathlib import Path

import pytest

MODULE = """\
from dataclasses import dataclass
import numex_dsl as numex

@numex.lam
def fact(n):
    return 1 if n == 0 else n * fact(n - 1)

@dataclass(frozen=True)
class Point:
    x: int

def plain(xs):
    return {x: (Point(10 // x),) for x in xs}

def doubled(e):
    return numex.let(e, lambda x: x + x)

program = fact(3)
if __name__ == "__main__":
    raise SystemExit("not this")
"""


@pytest.fixture
def numex(command, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])

    def run(*words, text=MODULE):
        Path("m.py").write_bytes(text if isinstance(text, bytes) else text.encode())
        return command([words[0], "m.py", *words[1:]])

    return run


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        (["run"], "6"),
        (["run", "--call", " fact(5) + 1", "--engine", "machine"], "121"),
        (["run", "--call", "plain([2, 5])"], "{2: (Point(x=5),), 5: (Point(x=2),)}"),
        (["run", "--call", "doubled(4)"], "8"),
        (["run", "--call", "[fact(n) for n in range(4)]"], "[1, 1, 2, 6]"),
        (["check"], "Int"),
        (["check", "--call", "fact"], "Fn[[Int], Int]"),
    ],
)
def test_a_call_or_the_program(numex, words, printed):
    assert numex(*words) == (0, printed + "\n", "")


@pytest.mark.parametrize(
    ("target", "value"),
    [
        (["racket"], "(num 6)"),
        (["numex-2017"], "(int 6)"),
        (["racket", "--edition", "mupl"], "(int 6)"),
    ],
)
def test_what_convert_writes_runs(numex, command, target, value):
    converted = numex("convert", "--to", *target, text=MODULE + "print('noise')")
    assert converted.err == "noise\n"
    assert command("run a.rkt", converted.out).out == value + "\n"


def test_steps_name_the_file(numex):
    ran = numex("step", "--call", "fact(1)")
    assert ran.status == 0 and "m.py:6" in ran.out


def test_a_plain_function_becomes_a_tree_and_not_only_its_value(numex):
    text = "def square(n):\n    return n * n\n"
    assert "(mult " in numex("convert", "--to", "racket", "--call", "square(3)", text=text).out


def test_a_module_beside_the_file_is_found(numex, monkeypatch):
    monkeypatch.delitem(sys.modules, "beside", raising=False)
    Path("beside.py").write_text("SIZE = 7\n")
    assert numex("run", text="from beside import SIZE\nprogram = [SIZE]").out == "[7]\n"


def test_standard_input_is_python_if_there_is_a_call(command, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    text = "def total(n):\n    return sum(i for i in range(n))\n"
    assert command(["run", "-", "--call", "total(5)"], text).out == "10\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(numex, encoding):
    text = f"# café\n{MODULE}".replace("\n", "\r\n").encode(encoding)
    assert numex("run", text=text).out == "6\n"


@pytest.mark.parametrize(
    ("words", "text", "status", "parts"),
    [
        (["--call", "plain([0])"], MODULE, 1, ["division", "m.py:13"]),
        (["--call", "fact("], MODULE, 2, ["syntax error", "<call>:1"]),
        (["--call", "fcat(3)"], MODULE, 2, ["NameError", "fcat", "<call>:1"]),
        (["--call", "'text'"], MODULE, 1, ["str", "<call>:1"]),
        (["--call", "fact(-1)", "--max-steps", "50"], MODULE, 1, ["limit error"]),
        (["--edition", "mupl"], MODULE, 2, ["has no edition"]),
        ([], "def area(n):\n    return n\n", 2, ["no variable named program", "area(...)"]),
        ([], "x = 1\ndef f(:\n", 2, ["syntax error", "m.py:2"]),
        ([], "x = 1\ny = x // 0\n", 2, ["ZeroDivisionError", "m.py:2"]),
        ([], "import sys\nsys.exit(0)\n", 2, ["SystemExit", "m.py:2"]),
        ([], "program = 0.5\n", 1, ["float"]),
    ],
)
def test_a_mistake_is_shown_at_its_line(numex, words, text, status, parts):
    ran = numex("run", *words, text=text)
    assert (ran.status, ran.out) == (status, "")
    assert all(part in ran.err for part in parts), ran.err
    assert "Traceback" not in ran.err and "internal" not in ran.err


def test_a_racket_file_has_no_call(command):
    ran = command("run a.rkt --call f(1)", "(num 1)")
    assert ran.status == 2 and "--call is for a Python file" in ran.err

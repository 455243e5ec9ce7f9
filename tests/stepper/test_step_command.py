import sys

import pytest

from numex_dsl.cli.main import main

GCD = """\
(define gcd
  (lam "gcd" "a" (lam null "b"
    (ifnzero (var "b")
      (apply (apply (var "gcd") (var "b"))
             (minus (var "a") (mult (var "b") (div (var "a") (var "b")))))
      (var "a")))))
(eval-exp (apply (apply gcd (num 12)) (num 8)))
"""
LOOP = '(apply (lam "f" "n" (apply (var "f") (mult (var "n") (var "n")))) (num {}))'
CLOSURE = '(with "a" (num 1) (lam "f" "x" (var "x")))'


@pytest.fixture
def step(tmp_path, monkeypatch, capsys):
    """Runs `numex step p.rkt` on a text, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    for name in ("FORCE_COLOR", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)

    def run(text, *options):
        (tmp_path / "p.rkt").write_text(text, encoding="utf-8")
        return main(["step", "p.rkt", *options]), *capsys.readouterr()

    return run


def test_every_step_is_printed_and_then_the_value(step):
    assert step('(with "x" (num 2)\n  (neg (var "x")))') == (
        0,
        """\
   1. Bind x to 2, and run the body.  p.rkt:1
      (with "x" (num 2) (neg (var "x")))
      ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
   -> (neg (var "x"))
   2. Look up x: it is 2.  p.rkt:2
      (neg (var "x"))
           ^^^^^^^^^
   -> (neg (num 2))
      where x = 2
   3. The negation of 2 is -2.  p.rkt:2
      (neg (num 2))
      ^^^^^^^^^^^^^
   -> (num -2)
      where x = 2
(num -2)
""",
        "",
    )


def test_a_terminal_gets_colour_in_place_of_carets(step, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    _, out, _ = step("(neg (neg (num 2)))")
    assert "(neg \x1b[30;43m(neg (num 2))\x1b[0m)" in out
    assert "^" not in out


def test_calls_alone_show_all_the_arguments_of_a_curried_function(step):
    _, out, _ = step(GCD, "--calls")
    assert [line[6:] for line in out.splitlines()[:-1]] == [
        "gcd with a = 12, b = 8",
        "gcd with a = 8, b = 4  (tail call)",
        "gcd with a = 4, b = 0  (tail call)",
        "-> 4",
    ]


def test_deep_calls_are_numbered_and_not_indented_for_ever(step):
    _, out, _ = step('(apply (lam "f" "n" (neg (apply (var "f") (num 0)))) (num 0))', "--calls")
    assert out.splitlines()[-1] == "5000. " + "| " * 20 + "[2500] f with n = 0"


def test_an_error_ends_the_steps_and_is_reported_at_its_line(step):
    status, out, err = step("(neg\n  (div (num 1) (num 0)))")
    assert status == 1
    assert out.startswith("   1. division error: division by zero  p.rkt:2\n")
    assert err.startswith("division error: division by zero\n  p.rkt:2:3\n")


def test_a_runaway_program_stops_at_the_stated_count(step):
    status, out, err = step(LOOP.format(1), "--stop-after", "7")
    assert status == 1
    assert "   7. " in out and "   8. " not in out
    assert err.startswith("limit error: the program was stopped after 7 steps")
    assert "stopped after 5,000 steps" in step(LOOP.format(1), "--calls")[2]


def test_a_program_that_ends_on_the_last_step_allowed_is_not_stopped(step):
    assert step("(neg (neg (num 1)))", "--stop-after", "2")[0] == 0


def test_a_runaway_number_is_stopped_too(step):
    assert "an integer has more than 1,000,000 bits" in step(LOOP.format(2))[2]


def test_each_program_of_a_file_is_stepped_or_only_the_chosen_one(step):
    text = "(1st (munit))\n(neg (num 5))"
    status, out, _ = step(text)
    assert status == 1
    assert "Program 2 of 2, p.rkt:2" in out and out.endswith("(num -5)\n")
    status, out, _ = step(text, "--program", "2")
    assert status == 0 and "munit" not in out
    assert step(text, "--program", "3") == (
        2,
        "",
        "file error: there is no program 3: the file holds 2\n",
    )


def test_small_closures_come_from_the_flag_or_from_the_file(step):
    assert "the whole environment: a." in step(CLOSURE)[1]
    assert "only its free variables: none." in step(CLOSURE, "--small-closures")[1]
    assert "only its free variables: none." in step(f"(eval-exp-c {CLOSURE})")[1]


def test_a_name_cannot_drive_the_terminal(step):
    _, out, _ = step('(with "\\e[2J\\n\\u0000" (num 1) (var "\\e[2J\\n\\u0000"))')
    assert 'Look up "\\e[2J\\n\\u0000": it is 1.' in out
    assert "\x1b" not in out


def test_carets_line_up_under_wide_characters(step):
    _, out, _ = step('(key "名前" (neg (num 1)))')
    assert out.splitlines()[2] == " " * 18 + "^" * 13


def test_no_expression_is_wider_than_the_screen(step):
    _, out, _ = step(GCD)
    assert max(len(line) for line in out.splitlines() if line[4] != ".") in range(90, 101)


def test_a_page_is_written_even_for_a_program_that_fails(step, tmp_path):
    assert step("(1st (munit))\n(num 1)", "--html", "p.html") == (
        0,
        "Wrote p.html\nIt shows the first of 2 programs; --program N chooses another.\n",
        "",
    )
    assert "1st needs a pair" in (tmp_path / "p.html").read_text()


def test_a_page_never_replaces_its_program(step, tmp_path):
    status, _, err = step("(num 1)", "--html", "./p.rkt")
    assert (status, err) == (2, "file error: the page would replace the program, p.rkt\n")
    assert (tmp_path / "p.rkt").read_text() == "(num 1)"


def test_a_page_that_cannot_be_written_is_a_file_error(step):
    status, _, err = step("(num 1)", "--html", "nowhere/p.html")
    assert status == 2
    assert err == "file error: cannot write nowhere/p.html: No such file or directory\n"


PYTHON = """\
import numex_dsl as numex

@numex.lam
def top(xs: list[int]) -> tuple[int, bool]:
    best = max(xs)
    return best, best != 0
"""


@pytest.fixture
def step_python(step, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("sys.path", [*sys.path])
    (tmp_path / "p.py").write_text(PYTHON)

    def run(*options):
        return main(["step", "p.py", "--call", "top([1, 5])", *options]), *capsys.readouterr()

    return run


def test_python_is_stepped_by_line(step_python):
    assert step_python("--lines")[1] == (
        """\
   1. Call top with xs = [1, 5].  p.py:4
      def top(xs: list[int]) -> tuple[int, bool]:
      where xs = [1, 5]
   2. Set `best` to 5.  p.py:5
      best = max(xs)
      where xs = [1, 5], best = 5
   3. top returns (5, True).  p.py:6
      return best, best != 0
      where xs = [1, 5], best = 5
(5, True)
"""
    )


def test_the_librarys_steps_are_printed_only_on_request(step_python):
    assert (
        "   3. `max(xs)` is 5.  p.py:5\n      best = max(xs)\n             ^^^^^^^\n"
        in step_python()[1]
    )
    assert "In the library" not in step_python()[1]
    assert "In the library" in step_python("--every-rule")[1]
    calls = [line[6:] for line in step_python("--calls")[1].splitlines()[:-1]]
    assert calls == ["top with xs = [1, 5]", "-> (5, True)"]


def test_racket_has_no_steps_by_line(step):
    status, _, errors = step("(num 1)", "--lines")
    assert status == 1 and "--lines needs a Python function" in errors

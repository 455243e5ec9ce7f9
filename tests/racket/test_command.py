import os
import signal
import subprocess
import sys

import pytest
from corpus import CASES, CASES_FILE, ROOT
from prompt_toolkit.application import create_app_session
from prompt_toolkit.document import Document
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from numex_dsl import parse
from numex_dsl.cli import run
from numex_dsl.cli.prompt import NameCompleter, make_prompt
from numex_dsl.engine.run import generated_python

FOREVER = '(apply (lam "f" "x" (apply (var "f") (var "x"))) (munit))'
RUNAWAY = '(apply (lam "f" "x" (neg (apply (var "f") (var "x")))) (munit))'
SQUARING = '(apply (lam "f" "x" (apply (var "f") (mult (var "x") (var "x")))) (num 2))'


@pytest.mark.parametrize("engine", ["compiled", "machine"])
def test_the_conformance_file_runs_whole(command, engine):
    status, out, err = command(["run", CASES_FILE, "--engine", engine])
    kinds = [line.split()[0] for line in err.splitlines() if " error: " in line]
    assert out.splitlines() == [c.expected for c in CASES if not c.expected.startswith("error")]
    assert kinds == [c.expected.split()[1] for c in CASES if c.expected.startswith("error")]
    assert status == 1


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("(eval-exp (apair (bool #t) (apair (munit) (num 2))))", "(True, (None, 2))"),
        ("(racketlist->numexlist (map num '(1 2)))", "[1, 2]"),
        ("(record (key \"it's\" (queue (num 2) (queue (num 1) (munit)))) (munit))",
         "{\"it's\": Queue([1, 2])}"),
        (f"(num {'9' * 5000})", "9" * 5000),
        ("(foldl (λ (_ e) (apair e (munit))) (num 0) (range 3000))", "[" * 3000 + "0" + "]" * 3000),
    ],
    ids=["pairs", "list", "record", "long", "deep"],
)  # fmt: skip
def test_python_values(command, text, printed):
    assert command("run --python -", text) == (0, printed + "\n", "")


def test_generated_python_is_shown_and_not_run(command):
    status, out, err = command("run --generated-python -", FOREVER)
    assert (status, out.strip(), err) == (0, generated_python(parse(FOREVER)).strip(), "")


def test_rich_is_for_the_command_only():
    script = "import sys, numex_dsl as n; n.parse('numex-fold'), n.load; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "numex_dsl.racket.loading" in loaded and not {"rich", "prompt_toolkit"} & set(loaded)


@pytest.mark.parametrize("flags", ["", "--python"])
def test_a_value_that_is_huge_through_sharing_is_refused(command, flags):
    doubled = '(with "x" (apair (var "x") (var "x")) e)'
    text = f'(with "x" (num 1) (foldl (λ (_ e) {doubled}) (var "x") (range 60)))'
    status, _, err = command(f"run - {flags}", text)
    assert status == 1 and "too large to print\n  <stdin>:1:1" in err


@pytest.mark.parametrize(
    ("option", "text", "said"),
    [
        ("--max-steps 100", FOREVER, "more than 100 steps"),
        ("--max-seconds 0.05", FOREVER, "more than 0.05 seconds"),
        ("--max-depth 100", RUNAWAY, "more than 100 deep"),
        ("--max-integer-bits 64", SQUARING, "more than 64 bits"),
        ("--max-steps 100", f"(define x (eval-exp {FOREVER}))", "more than 100 steps"),
    ],
)
def test_limits(command, option, text, said):
    status, _, err = command(f"run - {option}", text)
    assert status == 1 and err.startswith("limit error") and said in err


@pytest.mark.parametrize(
    "words",
    ["", "jump", "run", "run a.rkt --engine fast", "run a.rkt --max-steps 0", "run missing.rkt",
     "run a.rkt --max-seconds nan", "run a.rkt --pyth", "run .", "test", "fmt missing.rkt"],
)  # fmt: skip
def test_bad_usage_and_unreadable_files_exit_with_2(command, words):
    status, out, err = command(words, "(num 1)")
    assert (status, out) == (2, "") and "error: " in err


@pytest.mark.parametrize("data", [b"(num 1) (num", b"\x7fELF\0\0\0\0", b"\xff\xfe\x00\xd8("])
def test_unreadable_text_runs_nothing(command, data):
    assert command("run a.rkt", data)[:2] == (2, "")


def test_a_failed_definition_ends_the_run(command):
    text = "(define x (num 1)) x (define x (num)) x"
    assert command("run -", text)[:2] == (1, "(num 1)\n")


def test_a_fault_of_ours_is_no_traceback(command, monkeypatch):
    monkeypatch.setattr(run, "run", lambda arguments: {}["key"])
    status, _, err = command("run a.rkt")
    assert status == 1 and err.startswith("internal error: KeyError('key')")


def test_colour_only_where_it_is_wanted(command, monkeypatch):
    text = '(var "\x1b[31m")'
    assert "\x1b" not in command("run -", text).err
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert command("run -", text).err.startswith("\x1b[1;31munbound error:")
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in command("run -", text).err


def started(text):
    process = subprocess.Popen(
        [sys.executable, "-m", "numex_dsl", "run", "-"],
        cwd=ROOT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    process.stdin.write(text.encode())
    process.stdin.close()
    assert process.stdout.readline() == b"(num 1)\n"
    return process


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(
    ("rest", "stop", "status"),
    [
        (FOREVER, lambda process: process.send_signal(signal.SIGINT), 130),
        ("(range 50000) " * 5, lambda process: process.stdout.close(), 141),
    ],
    ids=["ctrl-c", "closed pipe"],
)
def test_ends_quietly(rest, stop, status):
    with started(f"(num 1) {rest}") as process:
        try:
            stop(process)
            assert (process.wait(60), process.stderr.read()) == (status, b"")
        finally:
            process.kill()


def test_the_repl_keeps_definitions_and_outlives_errors(command):
    text = """(define two
      (num 2)) ; (
    (div two (num 0))
    (pluss two two)
    (neg two))
    (var “x”
    (key "a
    (" #| )
    |# (plus two
      two))
    (exit)
    two"""
    status, out, err = command("repl", text)
    assert (status, out) == (0, '(key "a\\n    (" (num 4))\n')
    places = [line.strip() for line in err.splitlines() if "<repl>" in line]
    assert places == ["<repl>:3:5", "<repl>:4:6", "<repl>:5:14", "<repl>:6:10"]


def test_the_repl_reports_an_entry_left_open(command):
    assert "never closed" in command("repl", "(num 1").err


def typed(keys):
    with create_pipe_input() as keyboard, create_app_session(keyboard, DummyOutput()):
        keyboard.send_text(keys)
        prompt = make_prompt(list)
        return prompt.prompt(), list(prompt.history.load_history_strings())


def test_enter_waits_for_the_brackets_and_history_lasts(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    assert typed("(neg\r(num 1))\r")[0] == "(neg\n  (num 1))"
    assert typed("x\r")[1] == ["x", "(neg\n  (num 1))"]


def test_a_home_that_cannot_be_written_costs_only_the_history(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    assert typed("x\r") == ("x", ["x"])


def test_completion_takes_whole_racket_names():
    completer = NameCompleter(lambda: ["eval-exp-c", "eval-exp", "exit"])
    found = completer.get_completions(Document("(neg (eval-e"), None)
    assert [(c.text, c.start_position) for c in found] == [("eval-exp", -6), ("eval-exp-c", -6)]

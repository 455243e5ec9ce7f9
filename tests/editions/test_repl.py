"""The REPL's commands, and how it follows an edition."""

import os
import re
import select
import subprocess
import sys

import pytest
from corpus import ROOT


def test_it_follows_the_names_until_a_definition_settles_them(command):
    entries = """(plus (num 1) (num 1))
    (add (int 1) (int 2))
    (define one (int 1))
    (apair one (aunit))
    one
    (num 1)
    :edition numex
    one
    """
    _, out, err = command("repl", entries)
    assert out == "(num 2)\n(int 3)\n(apair (int 1) (aunit))\n(int 1)\nNUMEX\n(num 1)\n"
    assert "num belongs to NUMEX, but this program is read as MUPL (Coursera)" in err


def test_a_definition_may_have_a_name_of_another_edition(command):
    entries = "(define (add a b) (apair a b))\n(add (munit) (munit))\n:edition\n"
    assert command("repl", entries).out == "(apair (munit) (munit))\nNUMEX\n"


def test_a_stated_edition_stays(command):
    assert "int belongs to" in command("repl --edition numex", "(int 1)").err


def test_type_runs_nothing(command):
    entries = ':type (div (num 1) (num 0))\n:t (lam null "x"\n (var "x"))\n:type (1st (num 1))\n'
    _, out, err = command("repl", entries)
    assert out == "Int\nFn[[A], A]\n"
    assert "<repl>:4:12" in err


def test_load_keeps_the_definitions_and_takes_the_edition(command, tmp_path):
    (tmp_path / "my file.rkt").write_text(
        "#lang racket\n(define p (apair (int 1) (aunit)))\n(fst p)"
    )
    assert command("repl", ':load "my file.rkt"\np\n').out == "(int 1)\n(apair (int 1) (aunit))\n"


def test_a_required_file_tells_the_edition_too(command, tmp_path):
    library = "#lang racket\n(provide (all-defined-out))\n(define p (apair (int 1) (aunit)))"
    (tmp_path / "lib.rkt").write_text(library)
    (tmp_path / "main.rkt").write_text('#lang racket\n(require "lib.rkt")')
    assert command("repl", ":load main.rkt\np\n") == (0, "(apair (int 1) (aunit))\n", "")


def test_help_and_quit(command):
    status, out, _ = command("repl --edition mupl", ":help\n,help mlet\n:quit\n(int 99)")
    assert status == 0 and ":load FILE" in out and "mupl-mapAddN" in out
    assert out.endswith("(mlet s e1 e2)\n")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (":load missing.rkt", "cannot read missing.rkt"),
        (":load", "takes the name of a file"),
        (":type", "takes one expression"),
        (":type 1", "write (num 1)"),
        (":edition 1999", "none of the editions"),
        (":help nothing", "nothing is not defined"),
        (":run", "there is no command :run"),
    ],
)
def test_a_bad_command_returns_to_the_prompt(command, entry, message):
    status, out, err = command("repl", f"{entry}\n(num 1)")
    assert (status, out) == (0, "(num 1)\n") and message in err


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no pseudo-terminals")
def test_on_a_terminal(tmp_path):
    ours, theirs = os.openpty()
    settings = {"XDG_STATE_HOME": str(tmp_path), "TERM": "xterm", "PYTHONPATH": str(ROOT)}
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
    repl = subprocess.Popen(
        [sys.executable, "-m", "numex_dsl", "repl"], env=os.environ | settings, **streams
    )
    os.close(theirs)

    def wait_for(*texts):
        shown = b""
        while not re.search(b".*".join(map(re.escape, texts)), shown, re.DOTALL):
            assert select.select([ours], [], [], 120)[0], shown
            try:
                shown += os.read(ours, 4096)
            except OSError:  # The REPL has ended.
                pytest.fail(shown.decode())

    try:
        wait_for(b"numex>")
        os.write(ours, b"(add (int 40)\r(int 2))\r")
        wait_for(b"(int 42)", b"numex>")
        os.write(ours, b":quit\r")
        assert repl.wait() == 0
    finally:
        repl.kill()
        os.close(ours)
    assert "(int 40)" in (tmp_path / "numex" / "history").read_text()

"""The sandbox, tried only on this test's own files and its own loopback listener."""

import json
import signal
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest


def working_in(folder):
    """The ids of the processes whose current folder is under that one."""
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        try:
            if str(link.readlink()).startswith(str(folder)):
                found.append(link.parent.name)
        except OSError:
            continue
    return found


@pytest.mark.slow
@pytest.mark.parametrize(
    ("neg", "actual"),
    [
        ("(let loop () (loop))", "does not finish"),
        ("(sync never-evt)", "does not finish"),
        ("(let grow ([xs null]) (grow (cons (make-bytes 4000000 1) xs)))", "runs out of memory"),
        ("(make-vector 100000000000)", "runs out of memory"),
        ("(exit 0)", "exits"),
        ("(let loop () (display (make-string 999 #\\x)) (loop))", "floods its output"),
    ],
)
def test_a_runaway_is_one_finding_and_hides_no_other(neg, actual, graded, tiny, tmp_path):
    report = graded(tiny(neg=neg, plus="-"))
    found = {x["form"]: x["actual"] for x in report["findings"]}
    assert found == {"neg": actual, "plus": "(num -1)"}
    assert not working_in(tmp_path / ".scratch")


def test_the_file_cannot_read_write_run_or_connect(graded, tiny, tmp_path):
    private, target = tmp_path / "private.txt", tmp_path / "written.txt"
    private.write_text("mine")
    script = tmp_path / "script.sh"
    script.write_text("#!/bin/sh\nexit 0\n")
    script.chmod(0o755)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        attempts = [
            f"(open-input-file {json.dumps(str(private))})",
            f"(delete-file {json.dumps(str(private))})",
            f"(open-output-file {json.dumps(str(target))})",
            '(open-output-file "beside.txt")',
            f"(subprocess #f #f #f {json.dumps(str(script))})",
            f'(tcp-connect "127.0.0.1" {listener.getsockname()[1]})',
        ]
        denied = '(lambda (x) (regexp-match? "access denied" (exn-message x)))'
        tries = " ".join(f'(with-handlers ([{denied} (lambda (_) "no")]) {x})' for x in attempts)
        neg = f'(error (format "~a" (list {tries} (getenv "PATH"))))'
        (finding,) = graded(tiny(top="(require racket/tcp)", neg=neg))["findings"]
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert finding["actual"] == "an error: (no no no no no no #f)"
    assert private.read_text() == "mine" and not target.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="it looks for processes in /proc")
@pytest.mark.parametrize(("name", "files"), [("SIGINT", 1), ("SIGTERM", 2), ("SIGHUP", 2)])
@pytest.mark.slow
def test_an_interrupted_run_leaves_nothing_behind(name, files, racket, command, tiny, tmp_path):
    number = getattr(signal, name)
    paths = [tiny(f"{i}.rkt", top="(let loop () (loop))") for i in range(files)]
    options = f"--jobs={files}", "--seconds=600"
    # A test run in the background inherits an ignored SIGINT, and under nohup an ignored SIGHUP.
    start = partial(subprocess.Popen, preexec_fn=partial(signal.signal, number, signal.SIG_DFL))
    with command("grade", *paths, *options, start=start) as process:
        # Each Racket process writes this file when it has started.
        while len(list(tmp_path.glob(".scratch/**/racket-prefs.rktd"))) < files:
            assert process.poll() is None
            time.sleep(0.05)
        assert working_in(tmp_path / ".scratch")
        process.send_signal(number)
        assert process.communicate(timeout=60) == ("", "")
    assert process.returncode == 128 + number
    assert not working_in(tmp_path / ".scratch")

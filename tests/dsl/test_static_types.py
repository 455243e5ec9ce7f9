"""The programs in programs/ under mypy and pyright, and run."""

import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from corpus import ROOT

import numex_dsl as numex

PROGRAMS = Path(__file__).with_name("programs")
FILES = [PROGRAMS / name for name in ("accepted.py", "programs.py", "rejected.py", "plain.py")]
REJECTED = FILES[2].read_text().splitlines()


def marked(marker):
    return {("rejected.py", i) for i, line in enumerate(REJECTED, 1) if line.endswith(marker)}


def run(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout


def test_mypy_rejects_exactly_the_marked_lines():
    report = run("mypy", "--strict", *FILES)
    found = {(name, int(line)) for name, line in re.findall(r"(\w+\.py):(\d+): error", report)}
    assert len(marked("# E")) == 43
    assert found == marked("# E"), report


def test_pyright_rejects_exactly_the_marked_lines(tmp_path):
    for file in FILES:
        (tmp_path / file.name).write_text(file.read_text())
    settings = {"typeCheckingMode": "strict", "extraPaths": [str(ROOT)]}
    (tmp_path / "pyrightconfig.json").write_text(json.dumps(settings))
    report = run("pyright", "--outputjson", "--pythonpath", sys.executable, "-p", tmp_path)
    found = {
        (Path(entry["file"]).name, entry["range"]["start"]["line"] + 1)
        for entry in json.loads(report)["generalDiagnostics"]
    }
    assert found == marked("# E") | marked("# caught by pyright only"), report


@pytest.mark.parametrize("name", ["accepted.py", "programs.py", "plain.py"])
def test_the_program_runs(name):
    names = runpy.run_path(str(PROGRAMS / name))
    assert numex.evaluate(names["fact"](5)) == 120


MISSES = [line.split("#")[0].strip() for line in REJECTED if re.search("# .*caught", line)]


@pytest.mark.parametrize("line", MISSES)
def test_what_the_checkers_miss_is_refused_when_it_is_built(line):
    names = {"numex": numex, "print": numex.tree, "total": numex.sum, "x": numex.num(1)}
    names |= {"b": numex.boolean(True), "xs": numex.range(2), "p": numex.var("p", tuple[int, bool])}
    with pytest.raises(numex.NumexError):
        eval(line, names)

"""Each tutorial prints what it should, and its exercises have solutions that pass."""

import ast
import os
import re
import shutil
import subprocess
import sys

import pytest
from corpus import ROOT
from sampling import slow

import numex_dsl as numex
from numex_dsl.core.spans import Source
from numex_dsl.python.modules import run_module

TUTORIALS = sorted((ROOT / "tutorials").glob("[0-9]*.py"))
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "NO_COLOR": "1", "COLUMNS": "100"}
STUB = "    raise NotImplementedError"


each_tutorial = pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda tutorial: tutorial.stem)


def python(*words, folder, **variables):
    command, environment = [sys.executable, *words], ENVIRONMENT | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout.replace(f"{folder}{os.sep}", "")


def verdicts(output):
    return re.findall(r"^Exercise \d+: (.*)", output, re.M)


def functions(text):
    """The whole text of each function, with its decorators."""
    found, lines = {}, text.splitlines()
    for node in ast.parse(text).body:
        if isinstance(node, ast.FunctionDef):
            start = min(part.lineno for part in [node, *node.decorator_list])
            found[node.name] = "\n".join(lines[start - 1 : node.end_lineno])
    return found


def exercises(tutorial):
    return {name: text for name, text in functions(tutorial.read_text()).items() if STUB in text}


def solved(tutorial):
    page = (ROOT / "tutorials" / "solutions.md").read_text()
    section = rf"^## Tutorial {int(tutorial.name[:2])}\n.*?^```python\n(.*?)^```"
    solutions = functions(re.search(section, page, re.M | re.S)[1])
    assert solutions.keys() == exercises(tutorial).keys()
    text = tutorial.read_text()
    for name, stub in exercises(tutorial).items():
        text = text.replace(stub, solutions[name])
    return text


@pytest.mark.parametrize(
    "tutorial", [slow(x) if "grading" in x.name else x for x in TUTORIALS], ids=lambda x: x.stem
)
def test_a_tutorial_prints_what_it_teaches_when_copied_alone(tutorial, tmp_path):
    if "grading" in tutorial.name and not shutil.which("racket") and not os.environ.get("CI"):
        pytest.skip("racket is not installed")
    shutil.copy(tutorial, tmp_path)
    output = python(tutorial.name, folder=tmp_path)
    assert output == (ROOT / "tests" / "tutorial_output" / f"{tutorial.stem}.txt").read_text()
    assert verdicts(output) == ["not done yet."] * len(exercises(tutorial))


@pytest.mark.parametrize(
    "tutorial", [x for x in TUTORIALS if "grading" not in x.name], ids=lambda x: x.stem
)
def test_the_solutions_pass_with_no_file_and_no_process(tutorial, capsys, monkeypatch):
    """As in the playground."""
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.delattr(subprocess, "Popen")
    module = run_module(Source("pasted.py", solved(tutorial)))
    assert verdicts(capsys.readouterr().out) == ["right."] * len(exercises(tutorial))
    assert 2 <= len(list(numex.steps(module.program))) <= 100


@pytest.mark.slow
@each_tutorial
def test_the_solutions_pass_and_the_command_finds_the_program(tutorial, tmp_path):
    (tmp_path / tutorial.name).write_text(solved(tutorial))
    # With an empty PATH there is no Racket, which no exercise may need.
    output = python("-m", "numex_dsl", "run", tutorial.name, folder=tmp_path, PATH="")
    assert len(verdicts(output)) >= 2
    assert verdicts(output) == ["right."] * len(exercises(tutorial))


@pytest.mark.slow
def test_the_solutions_are_well_typed(tmp_path):
    for tutorial in TUTORIALS:
        (tmp_path / tutorial.name).write_text(solved(tutorial))
    arguments = ["-m", "mypy", "--strict", "--follow-imports=silent", "."]
    assert "Success" in python(*arguments, folder=tmp_path, MYPYPATH=str(ROOT))

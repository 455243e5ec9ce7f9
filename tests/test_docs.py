"""Every example in the README and the docs runs."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from corpus import DATA, ROOT
from sampling import slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("**/*.md"))]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "NO_COLOR": "1", "COLUMNS": "100"}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text(), re.M | re.S)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def require_racket():
    if not shutil.which("racket") and not os.environ.get("CI"):
        pytest.skip("racket is not installed")


def run_session(text, folder):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        if re.search(r"numex grade|racket ", command):
            require_racket()
        numex = f'numex() {{ {shlex.quote(sys.executable)} -u -m numex_dsl "$@"; }}'
        printed = subprocess.run(
            ["bash", "-c", f"{numex}; exec 2>&1; {command}"],
            cwd=folder,
            env=ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        ).stdout
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), (command, printed)


@pytest.mark.parametrize(
    "page",
    [slow(page) if page == ROOT / "docs/guide/grading.md" else page for page in PAGES],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_the_examples_run_and_the_links_lead_somewhere(page, tmp_path, monkeypatch):
    for path, anchor in re.findall(r"\]\((?!http)([\w./-]*)(?:#([^)]*))?\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), (path, anchor)
    monkeypatch.chdir(tmp_path)
    for file in DATA.glob("*.rkt"):
        shutil.copy(file, tmp_path)
    names = {"__name__": "example"}
    for number, (language, title, text) in enumerate(blocks(page)):
        if title:
            (tmp_path / title).write_text(text)
        if language == "python":
            (script := tmp_path / (title or f"example{number}.py")).write_text(text)
            exec(compile(text, str(script), "exec"), names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, f"block{number}", None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            run_session(text, tmp_path)


def test_the_readmes_examples_need_no_source(capsys):
    expected = []
    names = {}
    for language, _, text in blocks(ROOT / "README.md"):
        if language == "python":
            exec(text, names)
            expected += re.findall(r"^print\(.*\)  # (.*)", text, re.M)
    assert expected
    assert capsys.readouterr().out.splitlines() == expected

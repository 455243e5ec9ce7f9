"""Type checkers know each public name, and refuse a misspelt one."""

import json
import os
import re
import subprocess
import sys

import pytest
from corpus import ROOT

import numex_dsl as numex

LINES = [
    "import numex_dsl as numex",
    "from numex_dsl import Integer  # wrong",
    "print(numex.evalute)  # wrong",
    *(f"from numex_dsl import {name}" for name in numex.__all__),
]
WRONG = {number for number, line in enumerate(LINES, 1) if line.endswith("# wrong")}


def run(folder, *arguments, **variables):
    command = [sys.executable, "-m", *arguments]
    environment = os.environ | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return done.stdout


def mypy(folder, home):
    report = run(folder, "mypy", "--follow-imports=silent", "program.py", MYPYPATH=str(home))
    return {int(line) for line in re.findall(r"program\.py:(\d+): error", report)}


def pyright(folder, home):
    (folder / "pyrightconfig.json").write_text(json.dumps({"extraPaths": [str(home)]}))
    report = run(folder, "pyright", "--outputjson", "--pythonpath", sys.executable)
    return {x["range"]["start"]["line"] + 1 for x in json.loads(report)["generalDiagnostics"]}


@pytest.mark.slow
@pytest.mark.parametrize("home", [ROOT, ROOT / "stubs"], ids=["package", "stubs"])
@pytest.mark.parametrize("checker", [mypy, pyright])
def test_a_type_checker_refuses_only_the_misspelt_names(checker, home, tmp_path):
    (tmp_path / "program.py").write_text("\n".join(LINES))
    assert checker(tmp_path, home) == WRONG


def test_python_refuses_a_misspelt_name():
    with pytest.raises(AttributeError, match="has no attribute 'evalute'"):
        _ = numex.evalute


def test_a_node_shows_itself_before_any_other_folder_is_loaded():
    program = (
        "import sys; from numex_dsl import nodes\n"
        "loaded = {m for m in sys.modules if 'numex_dsl.' in m and '.core' not in m}\n"
        "hooks = {'numex_dsl.builders', 'numex_dsl.builders.provided'}\n"
        "print(nodes.num(1), loaded - hooks, '<pre' in nodes.num(1)._repr_html_())"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert printed == "(num 1) {'numex_dsl.nodes'} True\n"


def test_the_command_and_the_package_have_one_version():
    assert re.fullmatch(r"\d+\.\d+\.\d+", numex.__version__)
    assert run(ROOT, "numex_dsl", "--version") == f"numex {numex.__version__}\n"

import os
import runpy
import subprocess
import sys
from itertools import count

import pytest
from corpus import ROOT


@pytest.fixture
def load(tmp_path):
    """Imports a module's text from a file, as its user would."""
    numbers = count()

    def load(text):
        path = tmp_path / f"module_{next(numbers)}.py"
        path.write_text(text, encoding="ascii")
        return runpy.run_path(str(path))

    return load


@pytest.fixture
def assert_pass_mypy(tmp_path):
    def check(texts):
        (folder := tmp_path / "checked").mkdir()
        for name, text in texts.items():
            (folder / f"program_{name}.py").write_text(text)
        command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "."]
        environment = os.environ | {"MYPYPATH": str(ROOT)}
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.stdout == f"Success: no issues found in {len(texts)} source files\n"

    return check

import importlib.util
import os
import subprocess
import sys
import textwrap
from itertools import count

import pytest
from corpus import ROOT

PRELUDE = "import numex_dsl as numex; from numex_dsl import Bool, Fn, Int, List, Pair\n"


@pytest.fixture
def module(tmp_path):
    """Imports source text from a file, after one line that imports the DSL."""
    numbers = count()

    def load(text, loader=None):
        path = tmp_path / f"example{next(numbers)}.py"
        path.write_text(PRELUDE + textwrap.dedent(text), encoding="utf-8")
        hook = loader and loader(path.stem, str(path))
        spec = importlib.util.spec_from_file_location(path.stem, path, loader=hook)
        loaded = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(loaded)
        return loaded

    return load


@pytest.fixture
def without_source():
    """Runs text of which Python keeps no copy, and gives its variables."""

    def run(text):
        names = {"__name__": "example"}
        exec(PRELUDE + textwrap.dedent(text), names)
        return names

    return run


@pytest.fixture
def python(tmp_path):
    """Runs another Python process in the test's folder, and gives the lines that it prints."""

    path = os.pathsep.join([str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])])

    def run(*arguments):
        result = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": path, "IPYTHONDIR": str(tmp_path)},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout.splitlines()

    return run

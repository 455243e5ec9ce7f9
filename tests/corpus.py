"""The conformance cases and the workloads, for the tests of every room."""

import re
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from numex_dsl import NumexError
from numex_dsl.engine.run import ENGINES

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
CASES_FILE = ROOT / "numex_dsl" / "grading" / "cases.numex"  # The grader runs it too.
WORKLOADS = sorted((ROOT / "benchmarks" / "workloads").glob("*.numex"))
# For a loop inside one test. Pyodide has no wasmtime, and a skip would lose the other engines too.
ENGINES_HERE = [each for each in ENGINES if each != "native" or sys.platform != "emscripten"]


class Case(NamedTuple):
    title: str
    text: str
    expected: str  # A value as Racket prints it, or "error KIND".


CASES = [Case(*found) for found in re.findall(r";; (.*)\n(.*)\n;=> (.*)", CASES_FILE.read_text())]
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.title)


def outcome(run, *arguments, **keywords):
    try:
        return str(run(*arguments, **keywords))
    except NumexError as failure:
        return f"error {failure.kind}"

"""Installs the oldest version of each package that pyproject.toml allows, and tests with those."""

import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv-lowest"
# Between them, these use each library that the package depends on.
TESTS = [
    "tests/dsl/test_builders.py",
    "tests/editions/test_repl.py",
    "tests/editions/test_spelling.py",
    "tests/engine/test_conformance.py",
    "tests/grading/test_strategies.py",
    "tests/racket/test_command.py",
    "tests/racket/test_suites.py",
]


def lowest_pins(requirements: list[str]) -> list[str]:
    """`rich==13` for `rich>=13`."""
    bounds = (re.match(r"([\w.-]+)[^;]*?(?:>=|~=)\s*([\w.]+)", text) for text in requirements)
    return [f"{bound[1]}=={bound[2]}" for bound in bounds if bound]


def main() -> int:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    extras = settings["project"]["optional-dependencies"]
    tools = extras.pop("dev")
    libraries = settings["build-system"]["requires"] + settings["project"]["dependencies"]
    libraries += [requirement for extra in extras.values() for requirement in extra]
    venv.create(FOLDER, with_pip=True, clear=True)
    install = ["pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    for program, *arguments in [
        [*install, *lowest_pins(libraries), "pytest"],
        [*install, "--no-build-isolation", "-e", "."],  # Built by the oldest setuptools.
        ["pytest", "-q", *TESTS],
        [*install, *lowest_pins(tools)],  # Only now, since a tool may need a newer library.
        ["ruff", "check", "."],
        ["lint-imports"],
        ["mypy", "--strict", "numex_dsl/core"],
    ]:
        print(program, *arguments, flush=True)
        if status := subprocess.run([FOLDER / "bin" / program, *arguments], cwd=ROOT).returncode:
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main())

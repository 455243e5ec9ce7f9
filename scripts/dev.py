"""Sets up a virtual environment in the checkout, then runs a tutorial or the tests in it."""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# A later option wins, so `test -m slow` runs the slow tests, and `test -m ""` runs every test.
PYTEST_DEFAULTS = ["-n", "logical", "--dist", "worksteal", "-m", "not slow"]


def python_with(requirement: str, folder: Path) -> Path:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    print(f"Installing into {folder.name} ...", file=sys.stderr)
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", requirement]
    install += ["--config-settings", "editable_mode=compat"]  # The kind that mypy can follow.
    if subprocess.run([python, *install], cwd=ROOT).returncode:
        sys.exit("The installation failed.")
    return python


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  This runs before pip can say so.
        sys.exit("numex-dsl needs Python 3.11 or later.")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--venv", default=".venv", help="the environment's folder")
    parser.add_argument("task", choices=["tutorial", "test"])
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="a number, or pytest's arguments")
    options = parser.parse_args()
    folder = ROOT / options.venv
    if options.task == "test":
        command = [python_with(".[dev]", folder), "-m", "pytest", *PYTEST_DEFAULTS, *options.rest]
        return subprocess.run(command, cwd=ROOT).returncode
    number = (options.rest or ["1"])[0].zfill(2)
    for tutorial in (ROOT / "tutorials").glob("*.py"):
        if tutorial.name.startswith(number + "_"):
            return subprocess.run([python_with(".[grade]", folder), tutorial]).returncode
    parser.error(f"there is no tutorial {number}")


if __name__ == "__main__":
    sys.exit(main())

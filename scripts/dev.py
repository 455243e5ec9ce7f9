"""Sets up a virtual environment in the checkout, then runs a tutorial, the tests or the site."""

import argparse
import os
import subprocess
import sys
import venv
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SITE = ROOT / "build" / "site"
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


def site(arguments: list[str], environment: Path) -> int:
    parser = argparse.ArgumentParser(prog="dev.py site", description="Builds and serves the site.")
    parser.add_argument("--build-only", action="store_true", help="do not serve it")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000, or any free one")
    options = parser.parse_args(arguments)
    if not 0 <= options.port <= 65535:
        parser.error("a port is a number from 0 to 65535")
    python = python_with(".[site]", environment)
    if status := subprocess.run([python, ROOT / "scripts/site/build.py", SITE]).returncode:
        return status
    print(f"The site is in {SITE}", flush=True)
    if not options.build_only:
        serve(options.port)
    return 0


def serve(port: int) -> None:
    handler = partial(SimpleHTTPRequestHandler, directory=str(SITE))
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), handler)
    except OSError as failure:
        print(f"Port {port} cannot be used: {failure.strerror}.", file=sys.stderr)
        server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
    print(f"Open http://127.0.0.1:{server.server_port}/ in a browser. Ctrl-C stops.", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  This runs before pip can say so.
        sys.exit("numex-dsl needs Python 3.11 or later.")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--venv", default=".venv", help="the environment's folder")
    parser.add_argument("task", choices=["tutorial", "test", "site"])
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="a number, or the task's options")
    options = parser.parse_args()
    folder = ROOT / options.venv
    if options.task == "site":
        return site(options.rest, folder)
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

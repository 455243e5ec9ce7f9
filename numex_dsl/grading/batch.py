"""Several submissions, graded side by side, each in a Python process of its own."""

from __future__ import annotations

import multiprocessing
import os
import re
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import printable
from numex_dsl.grading.report import Report
from numex_dsl.racket.files import read_file

_DEFINES_EVAL_EXP = re.compile(r"define\s*[(\[]?\s*eval-exp[\s)]")


def submissions(paths: Sequence[str]) -> list[Path]:
    """The files named, and the Racket files in the folders named, each once."""
    found: list[Path] = []
    for path in map(Path, paths):
        inside = list(_within(path)) if os.path.isdir(path) else [path]
        if not inside:
            raise error("file", f"there is no .rkt file in {printable(str(path))}")
        found += inside
    return list(dict.fromkeys(found))


def _within(top: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(top):
        subfolders[:] = sorted(
            name for name in subfolders if not name.startswith((".", "__MACOSX"))
        )
        wanted = [name for name in names if name.lower().endswith(".rkt") and name[0] != "."]
        files = [file for name in sorted(wanted) if (file := Path(folder, name)).is_file()]
        # In a student's own folder, the files beside the interpreter are its tests and parts.
        interpreters = [file for file in files if Path(folder) != top and _is_interpreter(file)]
        yield from interpreters or files


def _is_interpreter(file: Path) -> bool:
    try:
        return bool(_DEFINES_EVAL_EXP.search(read_file(file).text))
    except NumexError:
        return True  # Its report will say what is wrong with it.


def grade_all(
    files: Sequence[Path], jobs: int, done: Callable[[Report], None], **options: Any
) -> list[Report]:
    context = multiprocessing.get_context("spawn")
    waiting = list(reversed(files))
    running: dict[Any, tuple[Path, multiprocessing.process.BaseProcess]] = {}
    reports: dict[Path, Report] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                receiver, sender = context.Pipe(duplex=False)
                file = waiting.pop()
                worker = context.Process(target=_work, args=(sender, file, options))
                worker.start()
                running[receiver] = file, worker
                sender.close()
            for ready in wait(list(running)):
                file, process = running[ready]
                reports[file] = _received(ready, file)
                process.join()
                del running[ready]
                done(reports[file])
    finally:
        for _, process in running.values():
            process.terminate()
        for _, process in running.values():
            process.join()
    return [reports[file] for file in files]


def _received(connection: Any, file: Path) -> Report:
    try:
        with connection:
            report: Report = connection.recv()
    except EOFError:
        return Report(str(file), "the process that was grading it stopped", finished=False)
    return report


def leave_tidily_on_signals() -> None:
    """So that Racket is stopped and the temporary folder removed, also if the terminal closes."""

    def leave(number: int, _: object) -> None:
        for other in numbers:  # A second signal must not cut the tidying short.
            signal.signal(other, signal.SIG_IGN)
        sys.exit(128 + number)

    numbers = [signal.SIGTERM]
    if (
        sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN
    ):  # As by nohup.
        numbers.append(signal.SIGHUP)
    for number in numbers:
        signal.signal(number, leave)


def _work(sender: Connection, file: Path, options: dict[str, Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears it too, and ends us.
    leave_tidily_on_signals()
    from numex_dsl.grading.grader import grade

    report = grade(file, **options)
    with suppress(BrokenPipeError):  # The parent was killed.
        sender.send(report)

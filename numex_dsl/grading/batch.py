"""Several submissions, graded side by side, each in a Python process of its own."""

from __future__ import annotations

import multiprocessing
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from numex_dsl.grading.report import Report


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
        return _our_error(file, "the process that was grading it stopped")
    return report


def _our_error(file: Path, message: str) -> Report:
    return Report(str(file), message, finished=False, is_our_error=True)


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

    try:
        report = grade(file, **options)
    except Exception as failure:  # The rest of the class is still graded.
        report = _our_error(file, f"internal error: {repr(failure)[:500]}")
    with suppress(BrokenPipeError):  # The parent was killed.
        sender.send(report)

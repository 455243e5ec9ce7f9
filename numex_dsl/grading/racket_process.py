"""The file under test, running in a Racket process of its own. driver.rkt is the other end."""

from __future__ import annotations

import json
import os
import queue
import shutil
import subprocess
import sys
import threading
import time
from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from numex_dsl.core.errors import error
from numex_dsl.core.package_files import package_text
from numex_dsl.core.printer import one_line
from numex_dsl.grading.racket_encoding import decoded

MAIN_FILE = "submission.rkt"
# In milliseconds of the interpreter's own time. A right one needs less than 1 for any program.
_PROGRAM_LIMIT = 1000
_HASTY_LIMIT = 20
_LOAD_LIMIT = 6000
_ADDRESS_SPACE = 3 << 30
_POLLS_WITHOUT_REPLY = 50  # Racket cannot interrupt a primitive, such as a vast `expt`.
_POLL_SECONDS = 0.1

_RUNAWAYS = {
    "time": "does not finish",
    "memory": "runs out of memory",
    "flood": "floods its output",
    "exit": "exits",
}


class Outcome(NamedTuple):
    kind: str  # "value", "error", or one of _RUNAWAYS.
    value: object = None  # A term, or an error's message.

    @property
    def is_runaway(self) -> bool:
        return self.kind in _RUNAWAYS

    def __str__(self) -> str:
        if self.kind == "error":
            return "an error: " + " ".join(str(self.value).split())
        return _RUNAWAYS.get(self.kind) or one_line(self.value, cut_at=600)


class OutOfTime(BaseException):
    """The time for this file is up. As a BaseException it passes through Hypothesis."""


class LoadFailure(Exception):
    def __init__(self, reply: dict[str, Any]) -> None:
        cause = reply.get("message") or f"it {_RUNAWAYS[reply['kind']]}"
        super().__init__(f"line {reply['line']}: {cause}" if "line" in reply else cause)
        self.index: int | None = reply.get("index")  # Which top-level form failed, if one did.


def find_racket() -> str:
    racket = shutil.which("racket")
    if racket is None:
        hint = "install it from https://racket-lang.org and put its bin folder on PATH"
        raise error("file", "Racket is missing: there is no `racket` on PATH", hint=hint)
    return os.path.abspath(racket)


def _driver_in(folder: Path) -> Path:
    """A copy of the driver, because Racket cannot read one that is inside a zip."""
    home = folder / ".driver"  # No file of a submission is copied to a name with a dot in front.
    if not home.exists():
        home.mkdir()
        for name in ("driver.rkt", "encode.rkt"):
            (home / name).write_text(package_text(f"grading/{name}"), encoding="utf-8")
    return home / "driver.rkt"


class Interpreter:
    """Starts Racket when first needed, and again whenever the file brings it down."""

    def __init__(self, folder: Path, names: dict[str, int | None], deadline: float) -> None:
        self.folder = folder
        self.names = names  # What to look for, and how many operands it takes.
        self.deadline = deadline
        self.skipped: list[int] = []  # Top-level forms to leave out.
        self.repairs: dict[str, str] = {}  # Definitions to use in place of the file's own.
        self._limit = _PROGRAM_LIMIT
        self._keeps_state = False
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def load(self) -> dict[str, Any]:
        """What the file defines, of `names`."""
        self.close()
        self._start()
        request = {"do": "load", "file": MAIN_FILE, "names": {}, "milliseconds": _LOAD_LIMIT}
        request["names"] = {name: count or False for name, count in self.names.items()}
        return self._loaded(request | {"skipped": self.skipped, "repairs": self.repairs})

    def run(self, text: str) -> Outcome:
        """Once the file has run away, later programs get little time: `run_alone` has the say."""
        if self._keeps_state:
            self._reset()
        outcome = self._run(text, self._limit)
        if outcome.is_runaway and outcome.kind != "exit" and self._limit == _PROGRAM_LIMIT:
            self._limit = _HASTY_LIMIT
        return outcome

    def run_alone(self, text: str, after: Sequence[str] = ()) -> Outcome:
        """With all the time allowed, and with nothing left over from earlier programs."""
        self._reset()
        for call in after:
            self._run(call, self._limit)
        return self._run(text, _PROGRAM_LIMIT)

    def first_to_disturb(
        self, text: str, earlier: Sequence[str], is_right: Callable[[Outcome], bool]
    ) -> tuple[str, Outcome] | None:
        """An earlier program after which `text` goes wrong. Then each starts afresh, for good."""

        def disturbs(count: int) -> bool:
            return not is_right(self.run_alone(text, earlier[:count]))

        if self._keeps_state or self._limit < _PROGRAM_LIMIT or not disturbs(len(earlier)):
            return None
        culprit = earlier[bisect_left(range(len(earlier)), True, key=disturbs) - 1]
        outcome = self.run_alone(text, [culprit])
        self._keeps_state = True
        return None if is_right(outcome) else (culprit, outcome)

    def be_more_patient(self) -> None:
        self._limit = min(self._limit * 2, _PROGRAM_LIMIT)

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.wait()
            with suppress(OSError):
                assert process.stdin
                process.stdin.close()

    def _reset(self) -> None:
        if self._process:
            self._loaded({"do": "reset", "milliseconds": _LOAD_LIMIT})

    def _run(self, text: str, milliseconds: int) -> Outcome:
        if not self._process:
            self.load()
        request = {"do": "run", "text": text, "milliseconds": milliseconds}
        reply = self._ask(request, _POLLS_WITHOUT_REPLY)
        found = decoded(reply["value"]) if "value" in reply else reply.get("message")
        return Outcome(reply["kind"], found)

    def _loaded(self, request: dict[str, Any]) -> dict[str, Any]:
        reply = self._ask(request, sys.maxsize)
        if reply["kind"] != "value":
            self.close()
            if complaint := reply.get("complaint"):
                reply["message"] = f"Racket stopped: {complaint}"
            raise LoadFailure(reply)
        return dict(reply["value"])

    def _start(self) -> None:
        racket, pipe = find_racket(), subprocess.PIPE
        try:
            command = [racket, str(_driver_in(self.folder))]
            with open(self.folder / "stderr.txt", "wb") as complaints:
                process = self._process = subprocess.Popen(
                    command, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=complaints
                )
        except OSError as failure:
            raise LoadFailure({"message": f"Racket does not start: {failure}"}) from None
        if sys.platform == "linux":
            import resource

            with suppress(OSError, ValueError):  # A lower limit is in force already.
                resource.prlimit(process.pid, resource.RLIMIT_CORE, (0, 0))
                # Should we be killed while it is stuck, it still comes to an end.
                seconds = int(min(max(self.deadline - time.monotonic(), 0), 1e6)) + 10
                resource.prlimit(process.pid, resource.RLIMIT_CPU, (seconds, seconds))
                resource.prlimit(process.pid, resource.RLIMIT_AS, (_ADDRESS_SPACE, _ADDRESS_SPACE))
        replies = self._replies = queue.SimpleQueue()

        def forward() -> None:
            assert process.stdout
            with process.stdout:
                for line in process.stdout:
                    replies.put(line)
            replies.put(b"")

        threading.Thread(target=forward, daemon=True).start()

    def _ask(self, request: dict[str, Any], polls: int) -> dict[str, Any]:
        assert self._process and self._process.stdin
        with suppress(OSError):  # It has died, which the empty reply will show.
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
        for _ in range(polls):
            if time.monotonic() > self.deadline:
                raise OutOfTime
            with suppress(queue.Empty):
                return self._understood(self._replies.get(timeout=_POLL_SECONDS))
        self.close()
        return {"kind": "time"}

    def _understood(self, line: bytes) -> dict[str, Any]:
        try:
            reply = dict(json.loads(line))
        except (ValueError, TypeError):
            complaint = (self.folder / "stderr.txt").read_text(errors="replace")[:400].strip()
            kind = "memory" if "out of memory" in complaint else "exit"
            reply = {"kind": kind, "complaint": complaint}
        if not reply.get("alive"):
            self.close()
        return reply

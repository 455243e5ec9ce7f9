"""The file under test, running in a Racket process of its own. driver.rkt is the other end."""

from __future__ import annotations

import json
import math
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
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from numex_dsl.core.errors import error
from numex_dsl.core.package_files import package_text
from numex_dsl.core.printer import one_line
from numex_dsl.grading.racket_encoding import decoded
from numex_dsl.grading.report import Gap
from numex_dsl.grading.source_map import SourceMap

MAIN_FILE = "submission.rkt"
_DRIVER_FILES = ("driver.rkt", "encode.rkt", "outline.rkt", "probes.rkt", "changes.rkt")
# A step is one expression of the file. A right interpreter needs under 100,000 for any program.
_STEP_LIMIT = 1_000_000
_PATIENT_STEP_LIMIT = 100_000_000
_TRIAL_STEP_LIMIT = 100_000
_STEPS_IN_A_UNIT = 50_000  # A unit of work is one quick program, or about a millisecond.
# In milliseconds of the interpreter's own time, for what takes no steps, such as sleeping.
_PROGRAM_LIMIT = 2000
_HASTY_LIMIT = 50
_LOAD_LIMIT = 10_000
_LOAD_WORK = 2000
_ADDRESS_SPACE = 3 << 30
_PROCESSOR_SECONDS = 900
# Racket cannot interrupt a primitive, such as a vast `expt`.
_SECONDS_WITHOUT_REPLY = 6
_POLL_SECONDS = 0.1

_RUNAWAYS = {
    "steps": "does not finish",
    "time": "does not finish",
    "memory": "runs out of memory",
    "flood": "floods its output",
    "exit": "exits",
}


class Outcome(NamedTuple):
    kind: str  # "value", "error", or one of _RUNAWAYS.
    value: object = None  # A term, or an error's message.
    reached: int = 0  # A bit for each point of the file that the program reached.
    last: int | None = None  # The point that it reached last.
    steps: int = 0

    @property
    def is_runaway(self) -> bool:
        return self.kind in _RUNAWAYS

    def __str__(self) -> str:
        if self.kind == "error":
            return "an error: " + " ".join(str(self.value).split())
        return _RUNAWAYS.get(self.kind) or one_line(self.value, cut_at=600)


class Change(NamedTuple):
    """One of the trial changes that changes.rkt makes at a point."""

    point: int
    number: int


class Stopped(BaseException):
    """The budget for this file is spent. As a BaseException it passes through Hypothesis."""

    def __init__(self, gap: Gap) -> None:
        self.gap = gap


@dataclass
class Budget:
    """Work is counted the same way on every machine. Time is limited only if the user asks."""

    work: float
    deadline: float = math.inf

    def spend(self, work: int) -> None:
        self.work -= work
        if time.monotonic() > self.deadline:
            raise Stopped("out of time")
        if self.work < 0:
            raise Stopped("out of work")


class LoadFailure(Exception):
    def __init__(self, reply: dict[str, Any], *, is_ours: bool = False) -> None:
        cause = reply.get("message") or f"it {_RUNAWAYS[reply['kind']]}"
        super().__init__(f"line {reply['line']}: {cause}" if "line" in reply else cause)
        self.index: int | None = reply.get("index")  # Which top-level form failed, if one did.
        self.is_ours = is_ours  # The file is not to blame.


def find_racket() -> str:
    racket = shutil.which("racket")
    if racket is None:
        hint = "install it from https://racket-lang.org and put its bin folder on PATH"
        raise error("file", "Racket is missing: there is no `racket` on PATH", hint=hint)
    return os.path.abspath(racket)


def _processor_seconds(process_id: int) -> float:
    """A clock that runs while the process computes. It also creeps on, in case that is never."""
    try:
        fields = Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return time.monotonic() / 5  # No such count here, so allow for a busy machine.
    return (int(fields[11]) + int(fields[12])) / 100 + time.monotonic() / 50


def _driver_in(folder: Path) -> Path:
    """A copy of the driver, because Racket cannot read one that is inside a zip."""
    home = folder / ".driver"  # No file of a submission is copied to a name with a dot in front.
    if not home.exists():
        home.mkdir()
        for name in _DRIVER_FILES:
            (home / name).write_text(package_text(f"grading/{name}"), encoding="utf-8")
    return home / "driver.rkt"


class Interpreter:
    """Starts Racket when first needed, and again whenever the file brings it down."""

    def __init__(self, folder: Path, names: dict[str, int | None], budget: Budget) -> None:
        self.folder = folder
        self.names = names  # What to look for, and how many operands it takes.
        self.budget = budget
        self.source_map = SourceMap([], [])
        self.skipped: list[int] = []  # Top-level forms to leave out.
        self.repairs: dict[str, str] = {}  # Definitions to use in place of the file's own.
        self._limit = _PROGRAM_LIMIT
        self._varied: list[int] = []
        self._keeps_state = False
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def load(self) -> dict[str, Any]:
        """What the file defines, of `names`."""
        self.close()
        self._start()
        request = {"do": "load", "file": MAIN_FILE, "names": {}, "milliseconds": _LOAD_LIMIT}
        request["names"] = {name: count or False for name, count in self.names.items()}
        reply = self._loaded(request | {"skipped": self.skipped, "repairs": self.repairs})
        self.source_map = SourceMap(reply["points"], reply["regions"])
        if self._varied:
            self.vary(self._varied)
        return dict(reply["value"])

    def vary(self, points: list[int]) -> dict[int, int]:
        """Makes the trial changes of these points ready, and says how many each point has."""
        if not self._process:
            self.load()
        self._varied = points
        reply = self._loaded({"do": "vary", "points": points, "milliseconds": _LOAD_LIMIT})
        return dict(reply["changes"])

    def run_changed(self, text: str, change: Change, steps: int) -> Outcome:
        return self._run(text, _PROGRAM_LIMIT // 10, min(steps, _TRIAL_STEP_LIMIT), change)

    def run(self, text: str) -> Outcome:
        """Once the file has run away, later programs get little time: `run_alone` has the say."""
        if self._keeps_state:
            self._reset()
        outcome = self._run(text, self._limit, _STEP_LIMIT)
        if outcome.kind in ("time", "memory", "flood") and self._limit == _PROGRAM_LIMIT:
            self._limit = _HASTY_LIMIT
        return outcome

    def run_alone(self, text: str, after: Sequence[str] = ()) -> Outcome:
        """With all the time allowed, and with nothing left over from earlier programs."""
        self._reset()
        for call in after:
            self._run(call, self._limit, _STEP_LIMIT)
        return self._run(text, _PROGRAM_LIMIT, _PATIENT_STEP_LIMIT)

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

    def _run(
        self, text: str, milliseconds: int, steps: int, change: Change | None = None
    ) -> Outcome:
        if not self._process:
            self.load()
        request = {"do": "run", "text": text, "milliseconds": milliseconds, "steps": steps}
        reply = self._ask(request | {"change": change or False}, _SECONDS_WITHOUT_REPLY)
        found = decoded(reply["value"]) if "value" in reply else reply.get("message")
        bits, last, taken = reply.get("reached", ("", False, 0))
        is_slow = reply["kind"] in ("time", "memory", "flood")
        self.budget.spend(milliseconds if is_slow else 1 + taken // _STEPS_IN_A_UNIT)
        reached = int.from_bytes(bytes.fromhex(bits), "little")
        return Outcome(reply["kind"], found, reached, None if last is False else last, taken)

    def _loaded(self, request: dict[str, Any]) -> dict[str, Any]:
        self.budget.spend(_LOAD_WORK if request["do"] != "reset" else _LOAD_WORK // 50)
        reply = self._ask(request, math.inf)
        if reply["kind"] != "value":
            self.close()
            if complaint := reply.get("complaint"):
                reply["message"] = f"Racket stopped: {complaint}"
            raise LoadFailure(reply)
        return reply

    def _start(self) -> None:
        racket, pipe = find_racket(), subprocess.PIPE
        try:
            command = [racket, str(_driver_in(self.folder))]
            with open(self.folder / "stderr.txt", "wb") as complaints:
                process = self._process = subprocess.Popen(
                    command, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=complaints
                )
        except OSError as failure:
            message = f"Racket does not start: {failure}"
            raise LoadFailure({"message": message}, is_ours=True) from None
        if sys.platform == "linux":
            import resource

            with suppress(OSError, ValueError):  # A lower limit is in force already.
                resource.prlimit(process.pid, resource.RLIMIT_CORE, (0, 0))
                # Should we be killed while it is stuck, it still comes to an end.
                left = max(self.budget.deadline - time.monotonic(), 0)
                seconds = int(min(left, _PROCESSOR_SECONDS)) + 10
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
        if not self._next_line(math.inf):  # The driver says when it is ready.
            self.close()
            message = (
                "this Racket cannot run the grader, which is no fault of the file. It needs the "
                f"sandbox library: try `raco pkg install sandbox-lib`.\n{self._complaint()}"
            )
            raise LoadFailure({"message": message}, is_ours=True)

    def _ask(self, request: dict[str, Any], seconds: float) -> dict[str, Any]:
        assert self._process and self._process.stdin
        with suppress(OSError):  # It has died, which the empty reply will show.
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
        line = self._next_line(seconds)
        if line is None:
            self.close()
            return {"kind": "time"}
        return self._understood(line)

    def _next_line(self, seconds: float) -> bytes | None:
        """None if Racket has computed for that long without a word."""
        assert self._process
        start = None
        while True:
            self.budget.spend(0)
            with suppress(queue.Empty):
                return self._replies.get(timeout=_POLL_SECONDS)
            now = _processor_seconds(self._process.pid)
            start = now if start is None else start
            if now - start > seconds:
                return None

    def _complaint(self) -> str:
        return (self.folder / "stderr.txt").read_text(errors="replace")[:400].strip()

    def _understood(self, line: bytes) -> dict[str, Any]:
        try:
            reply = dict(json.loads(line))
        except (ValueError, TypeError):
            complaint = self._complaint()
            kind = "memory" if "out of memory" in complaint else "exit"
            reply = {"kind": kind, "complaint": complaint}
        if not reply.get("alive"):
            self.close()
        return reply

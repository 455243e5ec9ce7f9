"""Why the native engine leaves a run to the bytecode engine."""

import threading

# The code gives up by a branch to one of these labels.
EXITS = {
    "error": "the program has an error",
    "overflow": "an integer is too large for a machine word",
    "warning": "the program has a warning to give",
    "limit": "the program reached a limit",
    "unsuited": "an operation got a value that it does not take",
}


class GaveUp(Exception):
    """The argument says why."""


class _LastRun(threading.local):
    reason: str | None = None


last_run = _LastRun()

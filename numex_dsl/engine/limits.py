"""Bounds on what one evaluation may use."""

import time
from dataclasses import dataclass

from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Span


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Passing one of these is a `limit` error. None means no limit."""

    steps: int | None = None  # Function applications.
    seconds: float | None = None
    depth: int = 2_000_000  # Calls waiting for a result; a tail call adds none.
    integer_bits: int | None = None

    def __post_init__(self) -> None:
        for name, limit in vars(self).items():
            kinds = (int, float) if name == "seconds" else (int,)
            if not (limit is None and name != "depth" or type(limit) in kinds and limit > 0):
                noun = "number" if float in kinds else "integer"
                message = f"the limit on {name} must be a positive {noun}, not {limit!r}"
                raise error("malformed", message, caller_span())


def deadline_for(limits: Limits) -> float | None:
    """When time runs out, by `time.monotonic`, for an evaluation that starts now."""
    return limits.seconds and time.monotonic() + min(limits.seconds, 1e300)


_PASSED = {
    "steps": "the program took more than {:,} steps",
    "seconds": "the program ran for more than {:g} seconds",
    "depth": "calls are nested more than {:,} deep",
    "integer_bits": "an integer has more than {:,} bits",
}


def passed(limits: Limits, name: str, span: Span | None) -> NumexError:
    hint = "does the recursion reach its base case?" if name == "depth" else None
    return error("limit", _PASSED[name].format(getattr(limits, name)), span, hint=hint)

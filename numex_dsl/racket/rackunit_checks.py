"""What each rackunit check requires of its operands."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from numex_dsl.core.errors import NumexError
from numex_dsl.racket.data import Procedure, Regexp, Symbol, describe, equal, show
from numex_dsl.racket.evaluator import Call, Lambda, Primitive, SpecialForm, Task
from numex_dsl.racket.unknown_names import unsupported

# These mean that we could not run something, where Racket might have run it well.
_NOT_THE_PROGRAMS_DOING = ("syntax", "unsupported", "limit")


class Mismatch(NamedTuple):
    expected: str
    actual: str


@dataclass(frozen=True, repr=False)
class Raised:
    """An error as a Racket value."""

    failure: NumexError

    def __repr__(self) -> str:
        return "#<exn:fail>"


def _shown(value: object) -> str:
    return show(value, cut_at=2000)


def _equal(call: Call, actual: object, expected: object) -> Mismatch | None:
    return None if equal(actual, expected) else Mismatch(_shown(expected), _shown(actual))


def _not_equal(call: Call, actual: object, other: object) -> Mismatch | None:
    if equal(actual, other):
        return Mismatch(f"anything but {_shown(other)}", _shown(actual))
    return None


def _same(call: Call, actual: object, expected: object) -> Mismatch | None:
    if not isinstance(expected, int | Symbol | None):  # It would depend on how values are stored.
        raise unsupported(f"{call.name} on {describe(expected)}", call.span)
    return _equal(call, actual, expected)


def _satisfies(call: Call, predicate: object, *values: object) -> Task:
    if (yield call.interpreter.apply(predicate, list(values), call.span)) is not False:
        return None
    return Mismatch(f"what {describe(predicate)} accepts", " and ".join(map(_shown, values)))


def _attempt(call: Call, thunk: object) -> Task:
    """The thunk's value, or what it raised."""
    if not isinstance(thunk, Procedure) or not thunk.accepts(0):
        raise call.wrong("a function of no parameters, (lambda () ...)", thunk)
    try:
        return (yield call.interpreter.apply(thunk, [], call.span))
    except NumexError as failure:
        if failure.kind in _NOT_THE_PROGRAMS_DOING:
            raise
        if isinstance(thunk, Lambda):
            _require_known_names(call, thunk)
        return Raised(failure)


def _require_known_names(call: Call, thunk: Lambda) -> None:
    """The error may have come before a name that Racket would not have compiled."""
    if thunk.parameters or any(syntax.head == "define" for syntax in thunk.body):
        return
    pending = list(thunk.body)
    while pending:
        syntax = pending.pop()
        if syntax.name is not None:
            call.interpreter.meaning(syntax, thunk.scope)
        elif syntax.head in (None, "if", "and", "or") or not isinstance(
            call.interpreter.meaning(syntax.parts[0], thunk.scope), SpecialForm
        ):
            pending += syntax.parts


def _raises(call: Call, wanted: object, thunk: object) -> Task:
    if not isinstance(wanted, Procedure | Regexp):
        raise call.wrong("a predicate such as exn:fail?, or a regexp", wanted)
    result = yield _attempt(call, thunk)
    if not isinstance(result, Raised):
        return Mismatch("an error", _shown(result))
    if isinstance(wanted, Regexp):
        is_wanted = _compiled(call, wanted).search(result.failure.message) is not None
    else:
        is_wanted = (yield call.interpreter.apply(wanted, [result], call.span)) is not False
    actual = f"{result.failure.kind} error: {result.failure.message}"
    return None if is_wanted else Mismatch(f"an error that matches {describe(wanted)}", actual)


def _does_not_raise(call: Call, thunk: object) -> Task:
    result = yield _attempt(call, thunk)
    if isinstance(result, Raised):
        raise result.failure
    return None


def _compiled(call: Call, regexp: Regexp) -> re.Pattern[str]:
    """Only the patterns that mean the same in Python, and that cannot backtrack for ever."""
    pattern = regexp.text[4:-1]
    differs = r"\\[a-zA-Z0-9]|\{" if regexp.text.startswith("#rx") else r"\\[^dDsSwWbB\W]|\[:"
    repeats = len(re.findall(r"[*+?{|]", pattern))
    if repeats <= 8 and not re.search(rf"{differs}|\)[*+{{]|\(\?(?!i?:)", pattern):
        try:
            with warnings.catch_warnings(action="error"):
                return re.compile(pattern, re.DOTALL | re.ASCII)
        except (re.error, FutureWarning, OverflowError, RecursionError):
            pass
    raise unsupported(f"the regexp {describe(regexp)}", call.span)


def _regexp(call: Call, pattern: object) -> Regexp:
    if not isinstance(pattern, str):
        raise call.wrong("a string", pattern)
    return Regexp(f'{"#px" if call.name == "pregexp" else "#rx"}"{pattern}"')


def _message(call: Call, raised: object) -> str:
    if not isinstance(raised, Raised):
        raise call.wrong("an exception", raised)
    return raised.failure.message


# By the end of its name: `equal?` serves both check-equal? and test-equal?.
_CHECKS: dict[str, Callable[..., Any]] = {
    "equal?": _equal,
    "not-equal?": _not_equal,
    "eq?": _same,
    "eqv?": _same,
    "true": lambda call, value: _equal(call, value, True),
    "false": lambda call, value: _equal(call, value, False),
    "not-false": lambda call, value: _not_equal(call, value, False),
    "pred": lambda call, predicate, value: _satisfies(call, predicate, value),
    "exn": _raises,
    "not-exn": _does_not_raise,
}
CHECKS = {
    prefix + ending: Primitive.of(prefix + ending, check)
    for prefix in ("check-", "test-")
    for ending, check in _CHECKS.items()
}
CHECKS["check"] = Primitive.of("check", lambda call, holds, a, b: _satisfies(call, holds, a, b))

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exn?": lambda _, value: isinstance(value, Raised),
    "exn:fail?": lambda _, value: isinstance(value, Raised),
    "exn:fail:contract:divide-by-zero?": lambda _, value: (
        isinstance(value, Raised) and value.failure.kind == "division"
    ),
    "exn-message": _message,
    "regexp": _regexp,
    "pregexp": _regexp,
}
EXCEPTIONS = {name: Primitive.of(name, function) for name, function in _FUNCTIONS.items()}

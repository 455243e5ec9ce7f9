"""What each rackunit check requires of its operands."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numex_dsl.core.errors import NumexError
from numex_dsl.core.spans import Span
from numex_dsl.racket.data import Procedure, Regexp, describe, show
from numex_dsl.racket.evaluator import Call, Primitive, Task
from numex_dsl.racket.exceptions import EXCEPTION_TYPES, Raise, caught, exception, is_only_ours
from numex_dsl.racket.primitives.equality import is_eq, is_equal, is_eqv
from numex_dsl.racket.primitives.numbers import is_number, number, subtract
from numex_dsl.racket.primitives.regexps import matches


class Mismatch(NamedTuple):
    expected: str
    actual: str


class CheckFailed(Raise):
    """A failed check is an exception in Racket, so the code around it may catch it."""

    mismatch: Mismatch | None


def failed_check(mismatch: Mismatch | None, span: Span, message: str = "") -> CheckFailed:
    failure = CheckFailed("malformed", message or "a check failed", span)
    failure.raised, failure.mismatch = exception("exn:test:check", message), mismatch
    return failure


def shown(value: object) -> str:
    return show(value, cut_at=2000)


def _same(holds: Callable[[Call, object, object], bool]) -> Callable[..., Mismatch | None]:
    def check(call: Call, actual: object, expected: object) -> Mismatch | None:
        if holds(call, actual, expected):
            return None
        wanted, found = shown(expected), shown(actual)
        return Mismatch(wanted, found + ", but another one" * (wanted == found))

    return check


def _different(holds: Callable[[Call, object, object], bool]) -> Callable[..., Mismatch | None]:
    return lambda call, actual, other: (
        Mismatch(f"anything but {shown(other)}", shown(actual))
        if holds(call, actual, other)
        else None
    )


def _near(call: Call, actual: object, expected: object, margin: object) -> Mismatch | None:
    if abs(subtract(call, actual, expected)) <= number(call, margin):
        return None
    return Mismatch(f"{shown(expected)}, give or take {shown(margin)}", shown(actual))


def _within(call: Call, actual: object, expected: object, margin: object) -> Mismatch | None:
    if is_number(actual) and is_number(expected):
        return _near(call, actual, expected, margin)
    if not is_equal(call, actual, expected) or number(call, margin) < 0:
        raise call.cannot("on values that are not numbers")
    return None


def _satisfies(call: Call, predicate: object, *values: object) -> Task:
    if (yield call.apply(predicate, *values)) is not False:
        return None
    return Mismatch(f"what {describe(predicate)} accepts", " and ".join(map(shown, values)))


def _fits(call: Call, regexp: object, text: object) -> Mismatch | None:
    wanted = f"text that matches {describe(regexp)}"
    return None if matches(call, regexp, text) else Mismatch(wanted, shown(text))


def _thunk(call: Call, thunk: object) -> Task:
    if not isinstance(thunk, Procedure) or not thunk.accepts(0):
        raise call.wrong("a function of no parameters, (lambda () ...)", thunk)
    return call.apply(thunk)


def _raises(call: Call, wanted: object, thunk: object) -> Task:
    if not isinstance(wanted, Regexp) and not (isinstance(wanted, Procedure) and wanted.accepts(1)):
        raise call.wrong("a predicate such as exn:fail?, or a regexp", wanted)
    attempt = _thunk(call, thunk)
    try:
        return Mismatch("an error", shown((yield attempt)))
    except NumexError as failure:
        if is_only_ours(failure):
            raise
        raised, value = failure, caught(failure)
    if isinstance(wanted, Regexp):
        is_wanted = EXCEPTION_TYPES["exn:fail"].has(value) and matches(
            call, wanted, value.values[0]
        )
    else:
        is_wanted = (yield call.apply(wanted, value)) is not False
    if is_wanted:
        return None
    if not EXCEPTION_TYPES["exn:fail"].has(value):
        raise raised
    actual = f"{raised.kind} error: {raised.message}"
    return Mismatch(f"an error that matches {describe(wanted)}", actual)


def _does_not_raise(call: Call, thunk: object) -> Task:
    attempt = _thunk(call, thunk)
    try:
        yield attempt
    except NumexError as failure:
        if is_only_ours(failure) or not EXCEPTION_TYPES["exn"].has(caught(failure)):
            raise
        actual = f"{failure.kind} error: {failure.message}"
        return Mismatch("no error", actual)
    return None


_CHECKS: dict[str, Callable[..., Any]] = {
    "check": lambda call, holds, a, b: _satisfies(call, holds, a, b),
    "check-equal?": _same(is_equal),
    "check-eq?": _same(is_eq),
    "check-eqv?": _same(is_eqv),
    "check-not-equal?": _different(is_equal),
    "check-not-eq?": _different(is_eq),
    "check-not-eqv?": _different(is_eqv),
    "check-true": lambda call, value: _same(is_equal)(call, value, True),
    "check-false": lambda call, value: _same(is_equal)(call, value, False),
    "check-not-false": lambda call, value: _different(is_equal)(call, value, False),
    "check-pred": lambda call, predicate, value: _satisfies(call, predicate, value),
    "check-=": _near,
    "check-within": _within,
    "check-regexp-match": _fits,
    "check-exn": _raises,
    "check-not-exn": _does_not_raise,
    "fail": lambda _: Mismatch("that this line is never reached", "it was"),
}
CHECKS = {name: Primitive.of(name, check) for name, check in _CHECKS.items()}

# Each is a test-case with one check in it.
SHORTCUTS = {
    "test-check": "check",
    **{
        f"test-{ending}": f"check-{ending}"
        for ending in "pred equal? eq? eqv? = within true false not-false exn not-exn".split()
    },
}

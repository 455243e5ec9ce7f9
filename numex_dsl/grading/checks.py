"""A rackunit check for one program. It fails while the bug is there, and passes once it is gone."""

from numex_dsl.core.printer import Call, string_text
from numex_dsl.grading.compare import ANY_CLOSURE
from numex_dsl.grading.racket_encoding import NULL, term, text


def rackunit_check(call: str, expected: object, label: str, *, is_opaque: bool = False) -> str:
    """`is_opaque` says that equal? cannot see into the file's structs."""
    if expected is None:
        return f"(check-exn exn:fail? (lambda () {call}) {string_text(label)})"
    if expected is ANY_CLOSURE:
        return f"(check-true (closure? {call}) {string_text(label)})"
    if is_opaque and isinstance(term(expected), Call):
        return f"(check-match {call} {_pattern(term(expected))})"
    return f"(check-equal? {call} {text(expected)} {string_text(label)})"


def within_limits(call: str) -> str:
    """A check must end, even if the program does not."""
    limited = f"(with-limits 2 200 {call})"
    return f"(let () (local-require (only-in racket/sandbox with-limits)) {limited})"


def without_exit(call: str) -> str:
    """The exception is of no kind that `check-exn` expects, so the check fails either way."""
    handler = '(lambda (_) (raise (exn "it exits" (current-continuation-marks))))'
    return f"(parameterize ([exit-handler {handler}]) {call})"


def _pattern(item: object) -> str:
    if not isinstance(item, Call):
        return "'()" if item == NULL else text(item)
    if item.form == "set":
        return f"(? (lambda (names) (equal? names {text(item)})))"
    parts = [_pattern(part) for part in item.operands]
    if item.form == "var":  # A bare `var` pattern is match's own.
        return f"(struct var ({parts[0]}))"
    return f"({' '.join([item.form, *parts])})"

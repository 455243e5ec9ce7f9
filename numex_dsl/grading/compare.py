"""Whether the file's value is the right one, in everything that the language fixes."""

from __future__ import annotations

from typing import Any

from numex_dsl.core.printer import Call
from numex_dsl.grading.racket_encoding import DATA_FORMS, NULL, our_name

ANY_CLOSURE = Call("closure", [])


def same(expected: object, actual: object) -> bool:
    """Exactly equal. Python's == would take 1 for #t."""
    if isinstance(expected, Call) and isinstance(actual, Call):
        return _same_shape(expected, actual) and all(map(same, expected.operands, actual.operands))
    return type(expected) is type(actual) and expected == actual


def agrees(expected: object, actual: object) -> bool:
    """As `same`, but a closure's environment may be in any order."""
    if not (isinstance(expected, Call) and isinstance(actual, Call)):
        return same(expected, actual)
    if expected is ANY_CLOSURE or not _same_shape(expected, actual):
        return expected is ANY_CLOSURE and actual.form == "closure"
    if expected.form == "closure":
        return _same_closure(*expected.operands, *actual.operands)
    return all(map(agrees, expected.operands, actual.operands))


def _same_shape(expected: Call, actual: Call) -> bool:
    return expected.form == actual.form and len(expected.operands) == len(actual.operands)


def _same_closure(*parts: Any) -> bool:
    environment, function, actual_environment, actual_function = parts
    # A small closure may hold either a lam or a fun-challenge.
    if not isinstance(actual_function, Call) or len(actual_function.operands) < 3:
        return False
    if our_name(actual_function.form) not in ("lam", function.form):
        return False
    if not all(map(same, function.operands[:2], actual_function.operands)):
        return False
    wanted, held = bindings_in(environment), bindings_in(actual_environment)
    if wanted is None or held is None:
        return True  # An environment of the file's own design shows its faults when it is used.
    if function.form == "fun-challenge":
        if any(name not in function.operands[3].operands for name, _ in held):
            return False
    visible = dict(reversed(wanted))
    return all(any(s == name and _holds(visible[name], v) for s, v in held) for name in visible)


def _holds(expected: Any, actual: object) -> bool:
    """Closures, boxes and the like in an environment are left to show their faults when used."""
    if not isinstance(actual, Call) or our_name(actual.form) not in DATA_FORMS:
        return True
    if not _same_shape(expected, actual):
        return False
    pairs = zip(expected.operands, actual.operands, strict=True)
    return all(_holds(a, b) if isinstance(a, Call) else same(a, b) for a, b in pairs)


def bindings_in(environment: object) -> list[tuple[str, object]] | None:
    if environment == NULL:
        return []
    if not isinstance(environment, Call) or environment.form != "list":
        return None
    found = []
    for binding in environment.operands:
        if not isinstance(binding, Call) or binding.form != "cons":
            return None
        if isinstance(name := binding.operands[0], str):  # Some files bind null, harmlessly.
            found.append((name, binding.operands[1]))
    return found

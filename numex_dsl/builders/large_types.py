"""Generated data can nest without end. Past a size that nobody writes, its type is forgotten."""

from itertools import chain, islice

from numex_dsl.builders.agreement import parts
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.places import here
from numex_dsl.builders.terms import Term
from numex_dsl.core.remarks import warn_once
from numex_dsl.types.vocabulary import UNKNOWN, Type

MOST_PARTS = 10_000
DEEPEST = 100  # Types are compared by recursion, on Python's stack.
MOST_STRICT_PARTS = 100  # A larger type that does not fit is forgotten, and not refused.


def is_large(kind: Type, most_parts: int = MOST_PARTS) -> bool:
    level = [kind]
    for _ in range(DEEPEST):
        most_parts -= len(level)
        level = [*islice(chain.from_iterable(map(parts, level)), most_parts + 1)]
        if not level or len(level) > most_parts:
            break
    return bool(level)


def bounded(term: Term) -> Term:
    if not is_large(term.type):
        return term
    _warn(f"has more than {MOST_PARTS:,} parts or {DEEPEST} levels")
    return convert(term, UNKNOWN)


def excuses_misfit(*kinds: Type) -> bool:
    """Whether types that do not agree are large enough to go on as unknown. If so, it warns."""
    if not any(is_large(kind, MOST_STRICT_PARTS) for kind in kinds):
        return False
    _warn(f"does not fit here, and has more than {MOST_STRICT_PARTS} parts")
    return True


def _warn(reason: str) -> None:
    warn_once(
        f"this value's type {reason}, so NUMEX forgets it. "
        "A result may come back in another shape, such as pairs for a tuple, or None for []. "
        "Record classes keep a type small",
        here(),
    )

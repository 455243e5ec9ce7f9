"""The refusals of this pass."""

from collections.abc import Hashable

from numex_dsl.builders.places import here, unsupported
from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.python import ir
from numex_dsl.python.own.sharing import Mark, Stale
from numex_dsl.python.read.borrowing import identity

_COPY = "change it through one name only, or make a copy where the second name is made: ys = xs[:]"


def name_of(variable: ir.Variable | None, otherwise: str) -> str:
    return variable.name if variable and not variable.is_temporary else otherwise


class OutOfDate(Exception):
    """A refusal, and the variables and loops that `read/borrowing.py` may be able to help."""

    def __init__(self, refusal: NumexError, involved: set[Hashable]) -> None:
        self.refusal, self.involved = refusal, involved


def out_of_date(variable: ir.Variable, why: Stale) -> OutOfDate:
    name, other = name_of(variable, "this value"), name_of(why.other, "another value")
    if why.reason == "used up":
        message = f"{name} is an iterator, and may have been used up"
        note, hint = "it is used here", "make it a list: list(...)"
    elif why.reason == "assigned":
        message = (
            f"{name} holds a function that captures {other}, which is assigned again afterwards"
        )
        note = f"{other} is assigned here"
        hint = f"use a new name, or wrap the function in numex.lam to keep this {other}"
    else:
        message = f"{name} may share a list, set or dict with {other}, and would not see its change"
        note, hint = f"{other} is changed here", _COPY
    refusal = error("unsupported", message, here(), notes=[Note(note, why.span)], hint=hint)
    involved = {identity(x) for x in (variable, why.other) if x} | {here()}
    return OutOfDate(refusal, involved if why.reason == "changed" else set())


def repeated(name: str, mark: Mark) -> NumexError:
    return error(
        "unsupported",
        f"this changes a part of {name} that may also be another part of {name}",
        here(),
        notes=[Note("one object is put in several places here", mark.span)] if mark.span else [],
        hint="make each part anew, as in [[0] * n for _ in range(m)], or store a copy: row[:]",
    )


def captured(mark: Mark) -> NumexError:
    return unsupported(
        f"this changes {mark.about}, which lives on after the call",
        "make it inside the function, or pass it as an argument",
    )


def shared_arguments(function: str, changed: ir.Variable, other: ir.Variable) -> NumexError:
    return unsupported(
        f"{function} changes {changed.name}, which here may share a list, "
        f"set or dict with {other.name}",
        "pass a copy for one of them: xs[:]",
    )


def unordered(mark: Mark) -> NumexError:
    is_elsewhere = mark.span and mark.span != here()
    return error(
        "unsupported",
        "the result would depend on the order of a set, which Python does not promise",
        here(),
        notes=[Note("the set is walked here", mark.span)] if is_elsewhere else [],
        hint="use sorted(...) on the set; to keep the first of equal items, use dict.fromkeys(xs)",
    )


def kept_iterator() -> NumexError:
    return unsupported(
        "an iterator or a view cannot be kept like this", "make it a list: list(...)"
    )


def acting_generator() -> NumexError:
    return unsupported(
        "this generator changes a variable, and Python would run it later", "write it as a for loop"
    )


def acting_closure(name: str, variable: ir.Variable) -> NumexError:
    return unsupported(
        f"{name} changes {variable.name}, so it can only be called by its name",
        "call it in a loop, and do not pass it as a value",
    )


def changed_meanwhile(variable: ir.Variable) -> NumexError:
    return unsupported(
        f"{variable.name} is changed in the middle of an expression that uses it",
        "do the change on a line of its own",
    )


def seen_half_changed() -> NumexError:
    return unsupported(
        "this generator or function reads the collection while the same call changes it",
        "write it as a for loop, or use sorted(...) in place of .sort(...)",
    )

"""The error for a name that belongs to another edition than the rest of its program."""

from functools import lru_cache

from numex_dsl.core.editions import NUMEX, Edition
from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.spelling import current_edition
from numex_dsl.racket.edition_names import families_with, names_of
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import SHARED_WITH_RACKET, Clues

# Functions of Racket's, each with the form that does the same to expressions.
_RACKETS = {
    **{"+": "plus", "-": "minus", "*": "mult", "quotient": "div", "=": "iseq", "apply": "apply"},
    **{"car": "1st", "first": "1st", "cdr": "2nd", "second": "2nd", "rest": "2nd"},
}


def mixture(name: str, span: Span) -> NumexError | None:
    """None if no edition has the name."""
    edition, owners = current_edition(), families_with(name)
    if not owners or name in SHARED_WITH_RACKET or name in names_of(edition):
        return None
    if NUMEX in owners and edition.has_booleans:
        message = f"{name} is part of NUMEX, but not of {edition.title}"
        return error("syntax", message, span, hint="--edition numex has every part", value=name)
    message = f"{name} belongs to {_titles(owners)}, but this program is read as {edition.title}"
    notes = [
        Note(f"{other} belongs to {edition.title}", syntax.span)
        for other, syntax in _clues(span.source).first_use.items()
        if other in names_of(edition) and not set(owners) & set(families_with(other))
    ]
    hint = _advice(name, owners[0], edition)
    return error("syntax", message, span, hint=hint, notes=notes[:1], value=name)


def instead_of_rackets(name: str) -> str | None:
    """A hint for a function of Racket's that was given an expression."""
    edition, ours = current_edition(), _RACKETS.get(name, "")
    if not edition.has(ours):
        return None
    owners = families_with(name)
    elsewhere = f" here, and a constructor only in {_titles(owners)}" if owners else ""
    return f"{name} is Racket's{elsewhere}; {edition.title} has {edition.spell(ours)}"


def _titles(editions: list[Edition]) -> str:
    *others, last = (edition.title for edition in editions)
    return f"{', '.join(others)} and {last}" if others else last


@lru_cache(maxsize=2)  # Many checks of one suite may fail in this way.
def _clues(source: Source) -> Clues:
    return Clues(read(source))


def _advice(name: str, owner: Edition, edition: Edition) -> str:
    ours, ending = names_of(owner)[name]
    if not edition.has(ours):
        return f"{edition.title} has no such name; keep to one edition in a file"
    own = edition.spell(ours) + ending
    if (ours in owner.swapped) != (ours in edition.swapped):
        tested = "n" if ours == "ifnzero" else "m n"
        theirs = f"({owner.spell(ours)} {tested} a b)"
        mine = f"({edition.spell(ours)} {tested} b a)"
        return f"{theirs} is {mine} in {edition.title}: the two branches change places"
    if ours in ("isls", "isgt") and owner.has_booleans != edition.has_booleans:
        result = "a boolean" if edition.has_booleans else "1 or 0"
        return f"{edition.title} has {own}, but it gives {result}"
    return f"did you mean {own}?"

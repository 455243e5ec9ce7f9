"""The error for a name that belongs to another edition than the rest of its program."""

from functools import lru_cache

from numex_dsl.core.editions import NUMEX, Edition
from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.spelling import current_edition
from numex_dsl.racket.edition_names import families_with, names_of
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import SHARED_WITH_RACKET, Clues


def mixture(name: str, span: Span) -> NumexError | None:
    """None if no edition has the name."""
    edition, owners = current_edition(), families_with(name)
    if not owners or name in SHARED_WITH_RACKET or name in names_of(edition):
        return None
    if NUMEX in owners and edition.has_booleans:
        message = f"{name} is part of NUMEX, but not of {edition.title}"
        return error("syntax", message, span, hint="--edition numex has every part", value=name)
    titles = " and ".join(owner.title for owner in owners).replace(
        " and ", ", ", max(len(owners) - 2, 0)
    )
    message = f"{name} belongs to {titles}, but this program is read as {edition.title}"
    notes = [
        Note(f"{other} belongs to {edition.title}", syntax.span)
        for other, syntax in _clues(span.source).first_use.items()
        if other in names_of(edition) and not set(owners) & set(families_with(other))
    ]
    hint = _advice(name, owners[0], edition)
    return error("syntax", message, span, hint=hint, notes=notes[:1], value=name)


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
        theirs, mine = (
            f"({owner.spell(ours)} {tested} a b)",
            f"({edition.spell(ours)} {tested} b a)",
        )
        return f"{theirs} is {mine} in {edition.title}: the two branches change places"
    if ours in ("isls", "isgt") and owner.has_booleans != edition.has_booleans:
        result = "a boolean" if edition.has_booleans else "1 or 0"
        return f"{edition.title} has {own}, but it gives {result}"
    return f"did you mean {own}?"

"""Errors for Racket that is misspelt, or that lies outside the part we run."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.nodes import FORMS
from numex_dsl.core.spans import Span, printable
from numex_dsl.core.spelling import current_edition, spell
from numex_dsl.racket.libraries import is_rackets
from numex_dsl.racket.mixtures import mixture

_OTHER_SPELLINGS = {"sub": "minus", "True": "#t", "False": "#f", "None": "null"}
# Names that look alike, each with the question that it asks. Some are in no edition.
_BRANCHES = {
    **dict.fromkeys(["ifzero", "ifz", "if0", "iszero"], "= 0"),
    **dict.fromkeys(["ifnzero", "ifnz", "ifnotzero", "ifnonzero"], "!= 0"),
    **dict.fromkeys(["ifeq", "iseq", "ifequal"], "="),
    **dict.fromkeys(["ifneq", "isneq", "ifnoteq"], "!="),
    **dict.fromkeys(["ifgreater", "ifgthan", "ifgt", "isgt", "isgreater", "isgthan"], ">"),
    **dict.fromkeys(["ifless", "iflthan", "iflt", "isls", "isless", "islthan"], "<"),
    "ifleq": "<=",
    "ifgeq": ">=",
}


def unsupported(
    what: str, span: Span, name: str | None = None, hint: str | None = None
) -> NumexError:
    message = f"{what} is not part of the Racket that numex runs"
    return error("unsupported", message, span, hint=hint, value=name)


def unknown_name(name: str, span: Span, known: Iterable[str]) -> NumexError:
    shown = printable(name[:60])
    if name.startswith(("check-", "test-")) and "check-equal?" not in (known := set(known)):
        message = f"{shown} belongs in a test suite"
        return error("unsupported", message, span, hint="run this file with numex test", value=name)
    if mixed := mixture(name, span):
        return mixed
    if is_rackets(name):  # Or good Racket such as `last` would pass for a misspelling of `list`.
        constructors = map(spell, filter(current_edition().has, FORMS))
        forms = get_close_matches(name, constructors, n=1, cutoff=0.85)  # Racket has `unit`, too.
        return unsupported(shown, span, name, f"did you mean {forms[0]}?" if forms else None)
    if meant := _likely_meant(name[:60], known):
        hint = f"did you mean {printable(meant)}?"
        return error("syntax", f"{shown} is not defined", span, hint=hint, value=name)
    message = f"{shown} is not defined, nor part of the Racket that numex runs"
    is_called = span.source.text[span.start - 1 : span.start] in ("(", "[", "{")
    as_string = f'a {current_edition().language} name is a string: "{shown}" or (var "{shown}")'
    return error("unsupported", message, span, hint=None if is_called else as_string, value=name)


def _likely_meant(name: str, known: Iterable[str]) -> str | None:
    # PDFs turn - into a dash, and fi into one character.
    plain = unicodedata.normalize("NFKC", name).translate(dict.fromkeys(map(ord, "−–—‐‑"), "-"))
    if plain != name and plain.lstrip("-").isdigit():
        return plain
    candidates = sorted(other for other in known if not _are_opposites(plain.lower(), other))
    swapped = [other for other in candidates if sorted(other) == sorted(plain.lower())]
    nearest = swapped or get_close_matches(plain.lower(), candidates, n=1, cutoff=0.7)
    return _OTHER_SPELLINGS.get(name) or (nearest[0] if nearest else None)


def _are_opposites(typed: str, known: str) -> bool:
    """As `if-zero` and `ifnzero` are. A student who took such a hint would swap the branches."""
    if (known := known.partition("-")[0].removesuffix("?")) not in _BRANCHES:
        return False
    meant = get_close_matches(typed.replace("-", "").removesuffix("?"), _BRANCHES, n=1, cutoff=0)
    return _BRANCHES[meant[0]] != _BRANCHES[known]

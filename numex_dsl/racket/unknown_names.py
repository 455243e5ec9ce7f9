"""Errors for Racket that is misspelt, or that lies outside the part we run."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.nodes import FORMS
from numex_dsl.core.package_files import package_text
from numex_dsl.core.spans import Span, printable

# A suite uses these to write its grade.
OUTPUT = frozenset(
    """call-with-output-file close-output-port current-output-port display display-to-file
    displayln eprintf exit flush-output fprintf newline open-output-file pretty-display
    pretty-print pretty-write print printf println test-log test/gui with-output-to-file write
    write-string write-to-file writeln""".split()
)
_OTHER_SPELLINGS = {
    "int": "num",
    "add": "plus",
    "sub": "minus",
    "fun": "lam",
    "call": "apply",
    "mlet": "with",
    "mlet*": "with*",
    "fst": "1st",
    "snd": "2nd",
    "aunit": "munit",
    "isaunit": "ismunit",
    "True": "#t",
    "False": "#f",
    "None": "null",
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
    if name in OUTPUT or name in _rackets_names():
        forms = get_close_matches(name, FORMS, n=1, cutoff=0.85)  # Racket has `unit`, too.
        return unsupported(shown, span, name, f"did you mean {forms[0]}?" if forms else None)
    if meant := _likely_meant(name[:60], known):
        hint = f"did you mean {printable(meant)}?"
        return error("syntax", f"{shown} is not defined", span, hint=hint, value=name)
    message = f"{shown} is not defined, nor part of the Racket that numex runs"
    is_called = span.source.text[span.start - 1 : span.start] in ("(", "[", "{")
    as_string = f'a NUMEX name is a string: "{shown}" or (var "{shown}")'
    return error("unsupported", message, span, hint=None if is_called else as_string, value=name)


@cache
def _rackets_names() -> frozenset[str]:
    """Without these, good Racket such as `last` would pass for a misspelling of `list`."""
    lines = package_text("racket/racket_names.txt").splitlines()
    return frozenset(name for line in lines if not line.startswith(";") for name in line.split())


def _likely_meant(name: str, known: Iterable[str]) -> str | None:
    # PDFs turn - into a dash, and fi into one character.
    plain = unicodedata.normalize("NFKC", name).translate(dict.fromkeys(map(ord, "−–—‐‑"), "-"))
    if plain != name and plain.lstrip("-").isdigit():
        return plain
    candidates = sorted(known)
    swapped = [other for other in candidates if sorted(other) == sorted(plain.lower())]
    nearest = swapped or get_close_matches(plain.lower(), candidates, n=1, cutoff=0.7)
    return _OTHER_SPELLINGS.get(name) or (nearest[0] if nearest else None)

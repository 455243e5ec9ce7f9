"""Finds out what a file provides, and what is absent or still a placeholder."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from numex_dsl.grading import fixed_programs
from numex_dsl.grading.edition import ENTRIES, HELPERS, LIBRARY, OPERAND_COUNTS, Edition
from numex_dsl.grading.racket_encoding import Verbatim, names_used, subterms, text
from numex_dsl.grading.racket_process import Interpreter, Outcome

_MARK = re.compile(r"\b(CHANGE|TODO|FIXME)\b|(?i:\b(not (yet )?|un)implemented\b)")
_HEAD = re.compile(r"\(([^\s()]+)")
_MOST_BINDINGS = 8
_CALLS = {
    "ifmunit": ["(ifmunit (munit) (num 1) (num 2))", "(ifmunit (num 0) (num 1) (num 2))"],
    "ifneq": ["(ifneq (num 0) (num 1) (num 2) (num 3))"],
    "with*": ['(with* (list (cons "x" (num 1))) (num 2))', "(with* null (num 1))"],
    "isls": ["(isls (num 1) (num 2))"],
    "isgt": ["(isgt (num 1) (num 2))"],
    "racketlist->numexlist": [f"(racketlist->numexlist {xs})" for xs in ("null", "(list (num 1))")],
    "numexlist->racketlist": [
        f"(numexlist->racketlist {xs})" for xs in ("(munit)", "(apair (num 1) (munit))")
    ],
    **{name: [name] for name in LIBRARY},
}


class Survey(NamedTuple):
    edition: Edition
    absent: tuple[str, ...]
    placeholders: tuple[str, ...]
    untested: dict[str, str]  # Names that are defined, and why they cannot be tested.


def survey(interpreter: Interpreter, defined: dict[str, Any]) -> Survey:
    untested = {}
    accepted = defined.get("letrec", {}).get("counts") or ()
    counts = [n for n in range(1, _MOST_BINDINGS + 1) if 2 * n + 1 in accepted][:4]
    for name, wanted in OPERAND_COUNTS.items():
        if name not in defined or name in LIBRARY:
            continue
        if name == "letrec" and not counts:
            untested[name] = "it does not take names with their values, then a body"
        elif wanted is not None and wanted not in (defined[name]["counts"] or ()):
            untested[name] = f"it does not take {wanted} operand{'s' * (wanted != 1)}"
    structs = frozenset(name for name in defined if defined[name]["struct"])
    edition = Edition(frozenset(defined.keys() - untested), tuple(counts) or (2,), structs)
    placeholders = _placeholders(interpreter, edition, defined)
    return Survey(
        edition.without(*placeholders),
        tuple(name for name in OPERAND_COUNTS if name not in {*defined, *HELPERS}),
        tuple(name for name in OPERAND_COUNTS if name in placeholders),
        {name: reason for name, reason in untested.items() if name not in placeholders},
    )


def _placeholders(interpreter: Interpreter, edition: Edition, defined: dict[str, Any]) -> set[str]:
    samples = {form: found[0] for form, found in fixed_programs.samples(edition).items()}
    calls = _CALLS | {
        entry: [f"({entry} {text(sample)})" for sample in samples.values()] for entry in ENTRIES
    }
    found = set()
    for name, written in calls.items():
        is_call = name in edition.names
        texts = [t for t in written if defined.keys() >= set(_HEAD.findall(t)) - {"list", "cons"}]
        if name in defined and (is_call or not defined[name]["counts"]):
            if texts and all(_is_stub(interpreter.run(t if is_call else name)) for t in texts):
                found.add(name)
    if "compute-free-vars" in found and "eval-exp-c" in edition.names:
        # The template's eval-exp-c is only a call of it.
        if interpreter.run("(eval-exp-c (num 1))").kind == "error":
            found.add("eval-exp-c")
    if "eval-exp" in edition.names - found:
        for form, sample in samples.items():
            if found.isdisjoint(names_used(sample)):
                if _is_marked(interpreter.run(f"(eval-exp {text(sample)})")):
                    found.add(form)
    return found


def _is_marked(outcome: Outcome) -> bool:
    return any(isinstance(part, str) and _MARK.search(part) for part in subterms(outcome.value))


def _is_stub(outcome: Outcome) -> bool:
    value = outcome.value
    if outcome.kind == "value" and isinstance(value, str):
        return value not in ("int", "bool", "null")
    is_nothing = isinstance(value, Verbatim) and value.text.startswith(("'", "#<void>"))
    return is_nothing or _is_marked(outcome)

"""A score for each part. Each form or function weighs the same, and pays for its own faults."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from numex_dsl.core.editions import NUMEX, PARTS, Edition
from numex_dsl.core.nodes import FORMS
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.language import (
    CONVERSIONS,
    ENTRIES,
    HELPERS,
    LIBRARY,
    MACROS,
    OPERAND_COUNTS,
)
from numex_dsl.grading.report import Score

_PROGRAMS = 20  # The programs of each form or function are scaled to this many, rounded down.
_NOT_EVALUATED = {"tlam", *HELPERS}
_NAMES_OF_PARTS = {
    "lists": CONVERSIONS,
    "eval-exp": tuple(x for x in OPERAND_COUNTS if x in FORMS and x not in _NOT_EVALUATED),
    "macros": MACROS,
    "library": LIBRARY,
    "challenge": ("compute-free-vars", "eval-exp-c"),
    "types": ("infer-exp",),
}


def scores(
    hunts: Sequence[Hunt], edition: Edition, absent: Collection[str], unwritten: Collection[str]
) -> dict[str, Score]:
    """`unwritten` are the placeholders. They score 0, and so does what the file should define."""
    missing = {*unwritten, *_required(edition, absent)}
    by_subject = {hunt.subject: hunt for hunt in hunts}
    evaluated = _marks(by_subject["eval-exp"]) if "eval-exp" in by_subject else {}
    found = {}
    for part, names in _NAMES_OF_PARTS.items():
        marks: list[int] = []
        for name in names:
            if name in missing or (part == "eval-exp" and part in missing and name not in absent):
                marks += [0] * edition.has(name)
            elif hunt := by_subject.get(name):
                each = list(_marks(hunt).values())
                marks += [sum(each) // len(each)] if each else []
            elif part == "eval-exp" and name in evaluated:
                marks.append(evaluated[name])
        if marks:
            found[part] = Score(sum(marks), _PROGRAMS * len(marks))
    return found


def _required(edition: Edition, absent: Collection[str]) -> set[str]:
    """Unless the edition is stated, a part is taken to be set only if the file has some of it."""
    if edition is not NUMEX:
        return set(absent)
    parts = {part: set(PARTS[part].split()) & OPERAND_COUNTS.keys() for part in PARTS}
    parts["types"] = {"infer-exp"}  # Some starter files define tlam, whatever the year.
    begun = [
        names for part, names in parts.items() if part == "base" or names - {*absent, *HELPERS}
    ]
    return {name for names in begun for name in names if name in absent}


def _marks(hunt: Hunt) -> dict[str, int]:
    """For each form, the share of its programs that are right."""
    right: dict[str, int] = {}
    # A fault of no one form, such as running a bare number, is laid on its example's.
    payers = {
        x.form: x.form if x.form in (*FORMS, hunt.subject) else fault.case.program.form
        for x, fault in hunt.faults.items()
        if not x.aspect.startswith("also ")
    }
    wrong = dict.fromkeys(payers.values(), 0)
    is_by_form = hunt.subject in ENTRIES
    for case in hunt.fixed:
        form = case.program.form if is_by_form else hunt.subject
        if hunt.results.get(case) is False:
            right[form] = right.get(form, 0) + 1
        else:  # It went wrong, or was passed over because it would. Only the faulty form pays.
            for faulty in {x.form for x in hunt.avoided & case.situations} & payers.keys():
                wrong[payers[faulty]] += faulty == payers[faulty]
    marks = {}
    for form in sorted(right.keys() | wrong.keys()):
        good, bad = right.get(form, 0), max(wrong[form], 1) if form in wrong else 0
        marks[form] = _PROGRAMS * good // (good + bad)
    return marks

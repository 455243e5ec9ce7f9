"""Why a name that the file defines was not tested."""

from __future__ import annotations

from collections.abc import Sequence

from numex_dsl.core.editions import NUMEX
from numex_dsl.core.spelling import spell
from numex_dsl.grading import fixed_programs
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.language import ENTRIES, LIBRARY, Language, language_of
from numex_dsl.grading.racket_encoding import names_used
from numex_dsl.grading.report import Gap

_NEEDS = {
    "tlam": ["infer-exp"],
    "compute-free-vars": ["fun-challenge"],
    "var": ["with"],
    "ifmunit": ["munit"],
    **{name: ["lam", "apply", "var", "apair", "munit"] for name in LIBRARY},
}


def untested_reasons(
    names: Sequence[str], hunts: Sequence[Hunt], language: Language, gap: Gap | None
) -> dict[str, str]:
    if gap:
        why = "time ran out" if gap == "out of time" else "the work allowed ran out"
        return dict.fromkeys(names, why)
    return {name: _reason(name, hunts, language) for name in names}


def _reason(name: str, hunts: Sequence[Hunt], language: Language) -> str:
    for hunt in hunts:
        if hunt.subject == name and hunt.blocked_by:
            return f"it needs {spell(hunt.blocked_by.most_common(1)[0][0])}, which has a fault"
    for hunt in hunts:  # A fault that spoils its simplest program.
        cases = [x for x in hunt.fixed if x.expected is not None and name in names_used(x.program)]
        for case in sorted(cases, key=lambda case: case.program.size):
            for situation in sorted(hunt.avoided & (case.situations | case.implied)):
                if situation.form in language.names:
                    return f"it needs {spell(situation.form)}, which has a fault"
    samples = fixed_programs.samples(language_of(NUMEX)).get(name, [])[:1]
    needs = [*_NEEDS.get(name, ()), *(x for sample in samples for x in sorted(names_used(sample)))]
    for need in [*needs, "num", "eval-exp"]:
        if need not in language.names and language.edition.has(need):
            return f"it needs {spell(need)}, which is absent or not written yet"
    for hunt in hunts:  # Each of its programs was excused, as another function gets it wrong.
        if name == "eval-exp-c" and hunt.faults and hunt.subject in ENTRIES[:2]:
            return f"it needs {hunt.subject}, which has a fault"
    if any(hunt.faults for hunt in hunts):
        return "each of its programs meets a fault that is reported"
    return "the file has too few forms to write a program for it"

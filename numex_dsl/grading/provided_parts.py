"""Finds out a file's edition, what it provides, and what is absent or still a placeholder."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

from numex_dsl.core.editions import FAMILIES, Edition, best_fit
from numex_dsl.core.printer import Call
from numex_dsl.core.spelling import current_edition, spell
from numex_dsl.core.tree import Node
from numex_dsl.grading import fixed_programs
from numex_dsl.grading.compare import bindings_in
from numex_dsl.grading.fairness import OPTIONALLY_TYPED_FORMS, TYPED_FORMS
from numex_dsl.grading.fixed_programs import num
from numex_dsl.grading.language import (
    CONVERSIONS,
    ENTRIES,
    HELPERS,
    LIBRARY,
    MACROS,
    OPERAND_COUNTS,
    Language,
)
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import Verbatim, call_text, names_used, subterms, text, use
from numex_dsl.grading.racket_process import Interpreter, Outcome

# What to look for in a file: the names of every edition, and their numbers of operands.
EVERY_NAME = {
    edition.spell(name): count
    for edition in FAMILIES
    for name, count in OPERAND_COUNTS.items()
    if edition.has(name)
}

_MARK = re.compile(r"\b(CHANGE|TODO|FIXME)\b|(?i:\b(not (yet )?|un)implemented\b)")
_STRUCT = re.compile(r"(?m)^\s*\((?:define-)?struct\s+([^\s()]+)")
_MOST_BINDINGS = 8
_GIVEN_IN_A_STARTER = {"num", "bool", "var", "plus"}
_UNIT = build("munit")
_CALLS = {
    "ifmunit": [use("ifmunit", x, num(1), num(2)) for x in (_UNIT, num(0))],
    **{name: [use(name, *map(num, range(4)))] for name in ("ifneq", "ifeq")},
    "with*": [use("with*", "x", num(1), num(2)), use("with*", num(1))],
    **{name: [use(name, num(1), num(2))] for name in ("isls", "isgt")},
    CONVERSIONS[0]: [use(CONVERSIONS[0], use("list", *xs)) for xs in ([], [num(1)])],
    CONVERSIONS[1]: [use(CONVERSIONS[1], xs) for xs in (_UNIT, build("apair", num(1), _UNIT))],
    **{name: [use(name)] for name in LIBRARY},
}


class Survey(NamedTuple):
    language: Language
    absent: tuple[str, ...]
    placeholders: tuple[str, ...]
    untested: dict[str, str]  # Names that are defined, and why they cannot be tested.


def recognised(defined: dict[str, Any], source: str, stated: Edition | None) -> Edition | None:
    """None if the file has no numbers that we can write, or mostly forms that we do not know."""
    edition = stated or best_fit(defined)
    structs = _STRUCT.findall(source)
    strange = [name for name in structs if name not in edition.meanings]
    is_strange = not stated and len(strange) > max(len(structs) / 2, 3)
    return None if is_strange or edition.spell("num") not in defined else edition


def survey(interpreter: Interpreter, own_definitions: dict[str, Any]) -> Survey:
    edition, untested = current_edition(), {}
    names = [name for name in OPERAND_COUNTS if edition.has(name)]
    defined = {x: own_definitions[spell(x)] for x in names if spell(x) in own_definitions}
    accepted = defined.get("letrec", {}).get("counts") or ()
    counts = [n for n in range(1, _MOST_BINDINGS + 1) if 2 * n + 1 in accepted][:4]
    for name in defined.keys() - LIBRARY:
        wanted = OPERAND_COUNTS[name]
        if name == "letrec" and not counts:
            untested[name] = "it does not take names with their values, then a body"
        elif wanted is not None and wanted not in (defined[name]["counts"] or ()):
            untested[name] = f"it does not take {wanted} operand{'s' * (wanted != 1)}"
    structs = frozenset(name for name in defined if defined[name]["struct"])
    language = Language(
        frozenset(defined.keys() - untested), tuple(counts) or (2,), edition, structs
    )
    placeholders = _placeholders(interpreter, language, defined)
    language = language.without(*placeholders)
    if "closure" in untested or not _has_usual_closures(interpreter, language):
        language = replace(language.without("closure"), has_usual_closures=False)
        if "closure" in defined:
            untested.setdefault("closure", "it holds an environment of the file's own design")
    return Survey(
        language,
        tuple(name for name in names if name not in {*defined, *HELPERS}),
        tuple(name for name in names if name in placeholders),
        {name: untested[name] for name in names if name in untested.keys() - placeholders},
    )


def _has_usual_closures(interpreter: Interpreter, language: Language) -> bool:
    function = build("lam", None, "y", num(2))
    for program in language.writable([function, build("with", "x", num(1), function)]):
        made = interpreter.run(call_text("eval-exp", program)).value
        if isinstance(made, Call) and made.form == "closure":
            if len(made.operands) != 2 or bindings_in(made.operands[0]) is None:
                return False
    return True


def typed_language(interpreter: Interpreter, language: Language) -> Language:
    """The forms that the handout gives a type, and any more that the file's infer-exp takes."""
    samples = fixed_programs.samples(language)
    taken = [
        form
        for form in OPTIONALLY_TYPED_FORMS
        if form in language.structs and form in samples
        if interpreter.run(call_text("infer-exp", samples[form][0])).kind == "value"
    ]
    return language.without(*language.forms.difference(TYPED_FORMS, taken))


def is_starter(interpreter: Interpreter, found: Survey) -> bool:
    """Whether nothing runs but the few clauses that the course hands out."""
    language = found.language
    if not found.placeholders or not language.names.isdisjoint((*MACROS, *CONVERSIONS, *LIBRARY)):
        return False
    samples = fixed_programs.samples(language)
    # With no clause for numbers, even a right clause for another form fails. So see who fails.
    for entry in language.names.intersection(ENTRIES):
        junk = interpreter.run(f"({entry} 1)")
        if entry == "eval-exp" and interpreter.run(call_text(entry, num(1))).kind == "value":
            return False
        for form in sorted(samples.keys() - _GIVEN_IN_A_STARTER):
            outcome = interpreter.run(call_text(entry, samples[form][0]))
            if outcome.reached != junk.reached or outcome.kind != junk.kind:
                return False
    return True


def _placeholders(
    interpreter: Interpreter, language: Language, defined: dict[str, Any]
) -> set[str]:
    samples = {form: found[0] for form, found in fixed_programs.samples(language).items()}
    known = {*defined, "list"}
    calls = {name: [text(x) for x in xs if names_used(x) <= known] for name, xs in _CALLS.items()}
    calls |= {entry: [call_text(entry, x) for x in samples.values()] for entry in ENTRIES}
    found = set()
    for name, texts in calls.items():
        is_call = name in language.names
        if name in defined and (is_call or not defined[name]["counts"]) and texts:
            if all(_is_stub(interpreter.run(t if is_call else spell(name))) for t in texts):
                found.add(name)
    if "eval-exp-c" in language.names:  # The starter's is only a call of these two.
        if "compute-free-vars" in found:
            if interpreter.run(call_text("eval-exp-c", num(1))).kind == "error":
                found.add("eval-exp-c")
        if "eval-under-env-c" in language.names:
            if _is_stub(interpreter.run(f"(eval-under-env-c {text(num(1))} null)")):
                found.add("eval-exp-c")
    if "eval-exp" in language.names - found:
        for form, sample in samples.items():
            program = sample if found.isdisjoint(names_used(sample)) else _on_numbers(sample)
            if "num" not in found and is_marked(interpreter.run(call_text("eval-exp", program))):
                found.add(form)
    return found


def _on_numbers(sample: Node) -> Node:
    """The form alone, so that no other placeholder answers for it."""
    return sample.rebuilt([num(1) if isinstance(x, Node) else x for x in sample.operands()])


def is_marked(outcome: Outcome) -> bool:
    return any(isinstance(part, str) and _MARK.search(part) for part in subterms(outcome.value))


def _is_stub(outcome: Outcome) -> bool:
    value = outcome.value
    if outcome.kind == "value" and isinstance(value, str):
        return value not in ("int", "bool", "null")
    is_nothing = isinstance(value, Verbatim) and value.text.startswith(("'", "#<void>"))
    return is_nothing or is_marked(outcome)

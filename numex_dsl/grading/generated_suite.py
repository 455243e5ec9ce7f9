"""A rackunit suite of generated programs, with the answers that every right interpreter gives."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from hypothesis import strategies as st

from numex_dsl.core.errors import error
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.nodes import Lam
from numex_dsl.core.printer import string_text
from numex_dsl.core.spelling import spelled_as
from numex_dsl.core.tree import Node
from numex_dsl.grading import seeded_runs, strategies
from numex_dsl.grading.checks import rackunit_check
from numex_dsl.grading.fairness import TYPED_FORMS
from numex_dsl.grading.interpreter_searches import typing_case
from numex_dsl.grading.language import LIBRARY, MACROS, Language
from numex_dsl.grading.macro_searches import macro_case
from numex_dsl.grading.racket_encoding import call_text, names_used, term, text, walk
from numex_dsl.grading.reference_run import observe

_LARGEST = 40  # Nodes in a program that a student can still work through.
Answer = tuple[str, object]  # A call, and the term that it must give, or None for an error.


class _Section(NamedTuple):
    title: str
    weight: int
    programs: st.SearchStrategy[Node]
    answer: Callable[[Node], Answer | None]


def suite(language: Language, *, count: int, seed: int, interpreter: str, heading: str) -> str:
    with spelled_as(language.edition):
        checks = _checks(language, count, seed)
    lines = ["#lang racket", f";; {heading}", "", f"(require {string_text(interpreter)})"]
    lines += ["(require rackunit rackunit/text-ui)", "", "(define tests"]
    lines.append(
        f"  (test-suite {string_text('MUPL' if 'mupl' in language.edition.name else 'NUMEX')}"
    )
    return "\n".join([*lines, *checks, "    ))", "", "(run-tests tests)", ""])


def _checks(language: Language, count: int, seed: int) -> list[str]:
    sections = list(_sections(language))
    # Dealt out like cards, so that each section has its share and the total is exact.
    turns = [s.title for turn in range(12) for s in sections if turn < s.weight]
    dealt = [turns[i % len(turns)] for i in range(count)]
    lines: list[str] = []
    answers: list[list[Answer]] = [[] for _ in sections]
    with tempfile.TemporaryDirectory() as scratch, seeded_runs.kept_in(scratch):
        missing = 0  # A section may run out of small programs. The first has the most.
        for i, section in reversed(list(enumerate(sections))):
            wanted = dealt.count(section.title)
            answers[i] = _answers(language, section, wanted + (0 if i else missing), seed * 20 + i)
            missing += wanted - len(answers[i])
    if missing:
        raise error(
            "limit", f"only {count - missing} different checks came up", hint="ask for fewer"
        )
    for section, found in zip(sections, answers, strict=True):
        lines += [""] * bool(found)
        for number, (call, expected) in enumerate(found, 1):
            lines.append("    " + rackunit_check(call, expected, f"{section.title} {number}"))
    return lines


def _answers(language: Language, section: _Section, count: int, seed: int) -> list[Answer]:
    found: dict[str, object] = {}
    # Hypothesis follows a program with near copies of it, so many short runs give more variety.
    for run in range(100 + 4 * count):
        if len(found) < count:
            drawn: list[Node] = []
            seeded_runs.draw(section.programs, drawn.append, 12, seed * 1_000_000 + run)
            for program in language.writable(drawn[3::3]):
                is_wanted = len(found) < count and 3 <= program.size <= _LARGEST
                if is_wanted and (answer := section.answer(program)):
                    found.setdefault(*answer)
    return sorted(found.items(), key=lambda answer: len(answer[0]))


def _sections(language: Language) -> Iterable[_Section]:
    counts, forms = language.letrec_bindings, language.without("tlam").forms_to_generate
    # Where isls and isgt are macros, what they expand to is each student's own affair.
    plain = forms - {"isls", "isgt"} if language.edition.has_booleans else forms
    right = strategies.programs(forms=forms, letrec_bindings=counts)
    wrong = strategies.ill_typed_programs(forms=plain, letrec_bindings=counts)
    yield _Section("eval-exp", 12, right, partial(_evaluated, "eval-exp"))
    yield _Section("errors", 4, wrong, partial(_evaluated, "eval-exp"))
    for name in (*MACROS, *LIBRARY):
        if name in language.names:
            yield _Section(
                language.edition.spell(name),
                1,
                seeded_runs.uses(name, language),
                partial(_used, name),
            )
    if "eval-exp-c" in language.names:
        programs = strategies.programs(forms=plain, letrec_bindings=counts)
        yield _Section("compute-free-vars", 2, programs, _free_names)
        yield _Section("eval-exp-c", 3, programs, partial(_evaluated, "eval-exp-c"))
    if "infer-exp" in language.names:
        yield _Section(
            "infer-exp",
            4,
            strategies.simply_typed_programs(forms=language.forms & TYPED_FORMS),
            _type,
        )


def _evaluated(entry: str, program: Node) -> Answer | None:
    run = observe(program)
    if run is None or (run.value and "closure" in names_used(run.value)):
        return None  # Comparing closures would fix the order of an environment.
    return call_text(entry, program), term(run.value)


def _used(name: str, program: Node) -> Answer | None:
    case = macro_case(name, program)
    return (case.call, case.expected) if case else None


def _free_names(program: Node) -> Answer | None:
    functions = [node for node in walk(program) if isinstance(node, Lam) and free_variables(node)]
    if not functions:
        return None
    call = f"(fun-challenge-freevars (compute-free-vars {text(functions[0])}))"
    return call, free_variables(functions[0])


def _type(program: Node) -> Answer | None:
    case = typing_case(program)
    return (case.call, case.expected) if case else None

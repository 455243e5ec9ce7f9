"""Puts each bug into the words of the report, the most serious first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from numex_dsl.core import nodes
from numex_dsl.core.spelling import spell
from numex_dsl.grading import broken_rules, checks
from numex_dsl.grading.cases import Fault
from numex_dsl.grading.causes import bugs, fails_to_raise
from numex_dsl.grading.compare import ANY_CLOSURE
from numex_dsl.grading.locations import Location, Locator
from numex_dsl.grading.racket_encoding import is_well_formed, text, walk
from numex_dsl.grading.report import KINDS, Finding, Kind
from numex_dsl.grading.suspects import Evidence

_LONGEST_CLAUSE = 30  # Lines. Of a longer one, only those around the suspect line are shown.
_CATCH_ALL = {"else", "#t", "_"}
_NO_CLAUSE = "The program gets to the last clause, so a clause for it may be missing."
_HUGE = 2**31 - 9
_RARE = ("eq?", "unrun", "twice", "long")


def findings(evidence: Sequence[Evidence], locator: Locator, *, is_opaque: bool) -> list[Finding]:
    def finding(one: Evidence, location: Location | None) -> Finding:
        return _placed(_finding(one.fault, is_opaque), location, locator.text)

    found = []
    for group, copies in bugs(evidence, locator):
        location = locator.locate(group)
        named = locator.forms_named(location) if location else set()
        first, *others = sorted(group, key=lambda one: _importance(one.fault, named))
        related = [finding(one, location) for one in others]
        related += [finding(one, locator.locate([one])) for one in copies]
        main = plain = finding(first, location)
        if location and location.clause and location.clause.is_of_a_dispatch:
            if named & _CATCH_ALL and first.fault.case.expected is not None:
                main = replace(main, rule=f"{main.rule} {_NO_CLAUSE}")
        # One example is enough for each rule of each form.
        examples = {(x.function, x.form, x.rule): x for x in reversed([plain, *related])}
        related = [x for x in related if examples[x.function, x.form, x.rule] is x]
        found.append(replace(main, related=tuple(related)))
    return sorted(found, key=lambda x: (KINDS.index(x.kind), x.function != "eval-exp", x.line or 0))


def _importance(fault: Fault, named: set[str]) -> tuple[int, bool, bool, int]:
    """The best example of a bug is serious, about the clause that it is in, and small."""
    is_elsewhere = spell(fault.situation.form) not in named
    is_challenge = fault.subject == "eval-exp-c"
    return KINDS.index(_kind(fault)), is_elsewhere, is_challenge, fault.case.program.size


def _kind(fault: Fault) -> Kind:
    _, aspect, detail = fault.situation
    program = fault.case.program
    if aspect.removeprefix("also ") in _RARE or detail == "a free name has no binding":
        return "edge case"
    if fault.case.expected is None:
        return "missing error"
    is_odd = not is_well_formed(program) or any(
        isinstance(x, nodes.Closure) or (isinstance(x, nodes.Num) and abs(x.int) >= _HUGE)
        for x in walk(program)
    )
    return "edge case" if is_odd else "wrong value"


def _finding(fault: Fault, is_opaque: bool) -> Finding:
    case, outcome = fault.case, fault.outcome
    situation = fault.situation._replace(aspect=fault.situation.aspect.removeprefix("also "))
    if situation.detail.endswith("is no expression"):  # The form only lets the junk through.
        situation = situation._replace(aspect="junk")
    call = case.call
    if fault.after:
        call = f"(begin (with-handlers ([void void]) {fault.after}) {call})"
    form = spell(case.program.form if situation.form == "eval" else situation.form)
    rule = broken_rules.rule(fault.subject, situation)
    expected = "a closure" if case.expected is ANY_CLOSURE else text(case.expected)
    guarded = call
    if outcome.is_runaway:
        guarded = (checks.without_exit if outcome.kind == "exit" else checks.within_limits)(call)
    return Finding(
        function=spell(fault.subject),
        form=form,
        rule=f"{rule} {broken_rules.RAISING}" if fails_to_raise(fault) else rule,
        program=call,
        nodes=case.program.size,
        expected="an error" if case.expected is None else expected,
        actual=str(outcome),
        check=checks.rackunit_check(guarded, case.expected, form, is_opaque=is_opaque),
        kind=_kind(fault),
        authority=broken_rules.authority(fault.subject, situation),
    )


def _placed(finding: Finding, location: Location | None, lines: Sequence[str]) -> Finding:
    if location is None:
        return finding
    line, clause, candidates = location
    first, last = (clause.first_line, clause.last_line) if clause else (line, line)
    if last - first >= _LONGEST_CLAUSE:
        first, last = max(first, line - 3), min(last, line + 3)
    source = "\n".join(lines[first - 1 : last])
    return replace(finding, line=line, clause=(first, last), source=source, candidates=candidates)

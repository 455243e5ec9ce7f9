"""Faults that are likely to be one bug make one finding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from numex_dsl.core.printer import Call, string_text
from numex_dsl.grading import broken_rules
from numex_dsl.grading.cases import Case, Fault
from numex_dsl.grading.compare import ANY_CLOSURE
from numex_dsl.grading.edition import OPERAND_COUNTS
from numex_dsl.grading.racket_encoding import text
from numex_dsl.grading.report import Finding
from numex_dsl.grading.situations import Situation

# If three of these go wrong in the very same way, they share a helper.
_ON_NUMBERS = {"plus", "minus", "mult", "div", "isls", "isgt", "ifleq", "ifnzero"}
_CAPTURES_A_HIDING_NAME = {
    Situation("lam", "scope", "reads from outside"),
    Situation("var", detail="has two bindings"),
}


def rackunit_check(call: str, expected: object, label: str) -> str:
    if expected is None:
        return f"(check-exn exn:fail? (lambda () {call}) {string_text(label)})"
    if expected is ANY_CLOSURE:
        return f"(check-true (closure? {call}) {string_text(label)})"
    return f"(check-equal? {call} {text(expected)} {string_text(label)})"


def findings(faults: Sequence[Fault]) -> list[Finding]:
    known = {(fault.subject, *fault.situation[:2]): fault for fault in faults}
    groups: dict[tuple[str, str], list[Fault]] = {}
    for fault in sorted(faults, key=lambda fault: _leader(fault, known) is not fault):
        groups.setdefault(_bug(_leader(fault, known), faults), []).append(fault)
    return [
        replace(_finding(first), related=tuple(map(_finding, others)))
        for first, *others in groups.values()
    ]


def _bug(fault: Fault, faults: Sequence[Fault]) -> tuple[str, str]:
    """What the faults of one bug have in common."""
    if _fails_to_raise(fault):
        return "", broken_rules.RAISING
    form, aspect, detail = fault.situation
    if aspect == "eq?":
        return "", aspect
    alike = {
        x.situation.form
        for x in faults
        if (x.subject, *x.situation[1:]) == (fault.subject, aspect, detail)
    }
    is_evaluation = fault.subject in ("eval-exp", "eval-exp-c") and aspect == "meaning"
    if is_evaluation and detail and form in _ON_NUMBERS and len(alike & _ON_NUMBERS) >= 3:
        return fault.subject, detail
    return fault.subject, _rule(fault)


def _leader(fault: Fault, known: dict[tuple[str, str, str], Fault]) -> Fault:
    """A form that does the wrong thing tends to break its other rules as well."""
    form, aspect, _ = fault.situation
    if aspect.startswith("also "):
        return _leader(known["eval-exp", form, aspect.removeprefix("also ")], known)
    if aspect in ("state", "opaque", "eq?") or _fails_to_raise(fault):
        return fault
    keeping = known.get(("eval-exp-c", "lam", "closure"))
    if keeping and fault.subject == keeping.subject and form != "lam":
        if _CAPTURES_A_HIDING_NAME <= fault.case.situations:  # It kept the wrong binding.
            return _leader(keeping, known)
    wider = ["meaning", "free", *["scope"] * (aspect == "closure"), aspect]
    return next(known[fault.subject, form, x] for x in wider if (fault.subject, form, x) in known)


def _rule(fault: Fault) -> str:
    aspect = fault.situation.aspect.removeprefix("also ")
    rule = broken_rules.rule(fault.subject, fault.situation._replace(aspect=aspect))
    return f"{rule} {broken_rules.RAISING}" if _fails_to_raise(fault) else rule


def _fails_to_raise(fault: Fault) -> bool:
    """The file noticed the mistake, but exited, or gave a message or nothing at all."""
    value = fault.outcome.value
    if fault.case.expected is not None:
        return False
    if fault.outcome.is_runaway:
        return fault.outcome.kind == "exit"
    if isinstance(value, Call):
        return value.form not in (*OPERAND_COUNTS, "list", "cons")
    return not isinstance(value, int) and text(value) not in fault.case.call + '"int" "bool" "null"'


def _finding(fault: Fault) -> Finding:
    case: Case = fault.case
    call = case.call
    if fault.after:
        call = f"(begin (with-handlers ([void void]) {fault.after}) {call})"
    form = fault.situation.form
    if form == "eval":
        form = case.program.form
    expected = "a closure" if case.expected is ANY_CLOSURE else text(case.expected)
    return Finding(
        function=fault.subject,
        form=form,
        rule=_rule(fault),
        program=call,
        nodes=case.program.size,
        expected="an error" if case.expected is None else expected,
        actual=str(fault.outcome),
        check=rackunit_check(call, case.expected, form),
    )

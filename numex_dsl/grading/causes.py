"""Sorts faults into bugs: those with one cause go together, and no others do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from operator import or_

from numex_dsl.core.printer import Call
from numex_dsl.grading.cases import Fault
from numex_dsl.grading.language import OPERAND_COUNTS
from numex_dsl.grading.locations import Locator
from numex_dsl.grading.racket_encoding import our_name, text
from numex_dsl.grading.suspects import Evidence

Group = list[Evidence]

_SHARE_OF_A_HELPER = 0.7  # Of the programs that reach it, those that use one of the faulty forms.
# If three of these go wrong in the very same way, the mistake was copied from clause to clause.
_ON_NUMBERS = {"plus", "minus", "mult", "div", "isls", "isgt", "ifleq", "ifnzero"}


def bugs(evidence: Sequence[Evidence], locator: Locator) -> list[tuple[Group, Group]]:
    """For each bug, the faults that come from one place, and those that are copies of it."""
    copies = [x for x in evidence if x.fault.situation.aspect.startswith("also ")]
    groups = _by_repair([x for x in evidence if x not in copies])
    groups = _by_helper(groups, locator)
    groups = _joined(groups, lambda a, b: _are_in_one_place(a, b, locator))
    groups = _joined(groups, _break_one_rule)
    found: dict[object, tuple[Group, Group]] = {}
    for i, group in enumerate(groups):
        habit = _habit(group, groups) or i
        if habit in found:
            found[habit][1].extend(group)
        else:
            found[habit] = group, []
    for copy in copies:
        for group, repeats in found.values():
            if any(_is_copy(copy.fault, x.fault) for x in (*group, *repeats)):
                repeats.append(copy)
                break
    return list(found.values())


def _by_repair(evidence: Group) -> list[Group]:
    """The change that mends most goes first, so a shared helper wins over each of its users."""
    groups = []
    while mends := Counter(change for x in evidence for change in sorted(x.mended_by)):
        change = mends.most_common(1)[0][0]
        groups.append([x for x in evidence if change in x.mended_by])
        evidence = [x for x in evidence if change not in x.mended_by]
    return groups + [[x] for x in evidence]


def _is_mended(group: Group) -> bool:
    return any(x.mended_by for x in group)


def _by_helper(groups: list[Group], locator: Locator) -> list[Group]:
    """Forms that go wrong alike, and are all that use a helper, have their bug in that helper."""
    alike: dict[tuple[str, bool], Group] = {}
    for group in groups:
        if not _is_mended(group):
            fault = group[0].fault
            alike.setdefault((fault.subject, fault.case.expected is None), []).append(group[0])
    found = [group for group in groups if _is_mended(group)]
    for pending in alike.values():
        while len(shared := _users_of_a_helper(pending, locator)) > 1:
            found.append(shared)
            pending = [x for x in pending if x not in shared]
        found += [[x] for x in pending]
    return found


def _users_of_a_helper(evidence: Group, locator: Locator) -> Group:
    best: Group = []
    for point in sorted({point for x in evidence for point in x.suspicion}):
        clause = locator.map.clause_at(point)
        if clause and clause.is_of_a_dispatch:  # Its test is reached on the way to later clauses.
            continue
        users = [x for x in evidence if point in x.suspicion]
        for same in _by_symptom(users):
            if len(same) > len(best) and len({x.fault.situation.form for x in same}) > 1:
                cleared = same[0].clearing(point)
                theirs = reduce(or_, (x.spectrum.using[x.fault.situation.form] for x in same))
                if (cleared & theirs).bit_count() >= _SHARE_OF_A_HELPER * cleared.bit_count():
                    best = same
    return best


def _by_symptom(evidence: Group) -> list[Group]:
    found: dict[str, Group] = {}
    for one in evidence:
        found.setdefault(one.fault.situation.aspect, []).append(one)
    return list(found.values())


def _joined(groups: list[Group], are_one: Callable[[Group, Group], bool]) -> list[Group]:
    found: list[Group] = []
    for group in groups:
        home = next((other for other in found if are_one(other, group)), None)
        if home is None:
            found.append(list(group))
        else:
            home += group
    return found


def _are_in_one_place(a: Group, b: Group, locator: Locator) -> bool:
    here, there = locator.locate(a), locator.locate(b)
    if not here or not there or here.clause != there.clause:
        return False
    # Two changes that each mend one fault, and not the other, show two bugs.
    are_two = here.clause is None or (_is_mended(a) and _is_mended(b))
    return here.line == there.line or not are_two


def _break_one_rule(a: Group, b: Group) -> bool:
    """With no repair to tell them apart, what one form gets wrong is taken for one bug."""
    if _is_mended(a) and _is_mended(b):
        return False
    is_open = not _is_mended(a) and not _is_mended(b)
    return any(
        (x.fault.subject, x.fault.situation.form) == (y.fault.subject, y.fault.situation.form)
        and (is_open or x.fault.situation.aspect == y.fault.situation.aspect)
        for x in a
        for y in b
    )


def _habit(group: Group, groups: list[Group]) -> object:
    """One misunderstanding that is written out in several places, if the group is a case of it."""
    fault = group[0].fault
    form, aspect, detail = fault.situation
    if fault.outcome.kind == "exit":
        return "exits"
    if aspect == "eq?":
        return aspect, form
    if all(fails_to_raise(x.fault) for x in group):
        return "gives a message"
    forms = {
        other[0].fault.situation.form
        for other in groups
        if (other[0].fault.subject, *other[0].fault.situation[1:])
        == (fault.subject, aspect, detail)
    }
    if detail and form in _ON_NUMBERS and len(forms & _ON_NUMBERS) >= 3:
        return fault.subject, aspect, detail
    return None


def _is_copy(copy: Fault, original: Fault) -> bool:
    situation = copy.situation._replace(aspect=copy.situation.aspect.removeprefix("also "))
    return original.subject == "eval-exp" and original.situation == situation


def fails_to_raise(fault: Fault) -> bool:
    """The file noticed the mistake, but exited, or gave a message or nothing at all."""
    value = fault.outcome.value
    if fault.case.expected is not None:
        return False
    if fault.outcome.is_runaway:
        return fault.outcome.kind == "exit"
    if isinstance(value, Call):
        return our_name(value.form) not in (*OPERAND_COUNTS, "list", "cons")
    return not isinstance(value, int) and text(value) not in fault.case.call + '"int" "bool" "null"'

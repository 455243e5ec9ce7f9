"""Let-polymorphism, by levels.

A binding's value is inferred one level deeper than its surroundings, and unification lowers the
level of whatever the surroundings can reach. A variable that is still deeper at the end belongs to
that value alone, so each use of the name may have its own copy.
"""

import sys
from collections import defaultdict
from typing import Literal

from numex_dsl.types.graph import NO_PARTS, Kind, Term, find, reachable
from numex_dsl.types.unifier import Unifier

GENERIC = sys.maxsize  # The level of a term that each use copies.
# Data with a larger type, and no function in it, has one type for all its uses. Copying it for
# each would make a long run of bindings, each built on the last, take quadratic time.
LARGE_DATA = 40


# Which bindings may be used at several types. Only `to_python` asks for less than all.
Polymorphism = Literal["all", "functions", "none"]


def generalise(types: list[Term], level: int, unifier: Unifier, allowed: Polymorphism) -> None:
    deeper = list(reachable(types, lambda term: term.level > level))
    unifier.spend(len(deeper))
    holders: dict[Term, list[Term]] = defaultdict(list)
    for term in deeper:
        term.level = level
        for part in term.parts:
            holders[find(part)].append(term)
    is_data = all(term.kind is not Kind.FUNCTION for term in deeper)
    if allowed == "none" or is_data and (allowed == "functions" or len(deeper) > LARGE_DATA):
        return
    # Only what leads to a variable needs copying.
    pending = [term for term in deeper if term.kind is Kind.VARIABLE]
    while pending:
        term = pending.pop()
        if term.level != GENERIC:
            term.level = GENERIC
            pending += holders[term]


def instantiate(scheme: Term, level: int, unifier: Unifier) -> Term:
    if scheme.level != GENERIC:
        return scheme
    copies = {
        term: Term(
            term.kind,
            NO_PARTS,
            level,
            term.origin,
            None if term.labels is None else dict(term.labels),
            term.written,
            term.is_scalar,
        )
        for term in reachable([scheme], lambda term: term.level == GENERIC)
    }
    work = 0
    for term, copy in copies.items():
        if term.parts:
            copy.parts = [copies.get(find(part), part) for part in term.parts]
            work += len(term.parts)
    unifier.spend(work)
    return copies[scheme]

"""Settles the flows between flags.

A flow says that if one value may be munit, so may another. Unifying the two flags would say the
reverse too: a search that gives an element or munit would make every element a possible munit.
So flows wait until their binding is complete, and only those still open then are unified.
"""

from collections import defaultdict
from collections.abc import Iterator

from numex_dsl.types.graph import Flow, Kind, Term, find
from numex_dsl.types.unifier import Conflict, Unifier


def propagate(flows: list[Flow], unifier: Unifier) -> Iterator[Conflict]:
    """Passes MAYBE along the flows and NEVER against them. Yields where the two meet."""
    unifier.spend(len(flows))
    touching = _by_flag(flows)
    pending = list(flows)
    while pending:
        source, target = map(find, pending.pop())
        if source.kind is not target.kind and (
            source.kind is Kind.MAYBE or target.kind is Kind.NEVER
        ):
            if conflict := unifier.unify((source, target)):
                yield conflict
            else:
                pending += touching[target if source.kind is Kind.MAYBE else source]


def close(flows: list[Flow], level: int, unifier: Unifier) -> list[Flow]:
    """Unifies the open flows deeper than `level`. Gives those that the surroundings must settle."""
    flows = [
        (find(source), find(target))
        for source, target in flows
        if find(source).kind is find(target).kind is Kind.VARIABLE
    ]
    touching = _by_flag(flows)
    outer = [flag for flag in touching if flag.level <= level]
    while outer:
        for flow in touching[outer.pop()]:
            for flag in flow:
                if flag.level > level:
                    flag.level = level
                    outer.append(flag)
    waiting = [flow for flow in flows if flow[0].level <= level]
    unifier.unify(*(flow for flow in flows if flow[0].level > level))
    return waiting


def _by_flag(flows: list[Flow]) -> dict[Term, list[Flow]]:
    touching: dict[Term, list[Flow]] = defaultdict(list)
    for flow in flows:
        for flag in flow:
            touching[find(flag)].append(flow)
    return touching

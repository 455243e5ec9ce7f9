"""What a program puts to the test. A fault is blamed on one situation, which is then avoided."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import takewhile
from typing import Any, NamedTuple

from numex_dsl.core import nodes
from numex_dsl.core.tree import Node
from numex_dsl.grading.racket_encoding import DATA_FORMS, names_used


class Situation(NamedTuple):
    form: str
    aspect: str = "meaning"  # With the form, it picks the rule: see broken_rules.py.
    detail: str = ""


MANY_CALLS = Situation("eval", "long")


def form_of(node: Node) -> str:
    return "lam" if isinstance(node, nodes.FunChallenge) else node.form


def unshared(node: Any) -> Any:
    """A copy in which each occurrence has its own identity. Test programs are shallow."""
    return node.rebuilt([unshared(x) for x in node.operands()]) if isinstance(node, Node) else node


class Step(NamedTuple):
    """One step down from a node to a subexpression."""

    parent: Node
    position: int
    binds: tuple[str, ...]


def paths(root: Node) -> list[tuple[Node, tuple[Step, ...]]]:
    """Each subexpression with the steps that lead to it, the last step first."""
    found: list[tuple[Node, tuple[Step, ...]]] = [(root, ())]
    for node, path in found:
        found += [
            (child, (Step(node, position, binds), *path))
            for position, (child, binds) in enumerate(node.scopes())
            if isinstance(child, Node)
        ]
    return found


def by_position(root: Node) -> dict[int, set[Situation]]:
    """For each node, by `id`, the situations that arise if it runs, whatever the values."""
    everything = paths(root)
    binders = [path for _, path in everything if path and path[0].binds]
    found = {}
    for node, path in everything:
        here = found[id(node)] = set[Situation]()
        if path and not names_used(node) <= DATA_FORMS:
            here.add(_at(path[0], "closes" if isinstance(node, nodes.Function) else "computes"))
        if path and node.form == path[0].parent.form:
            here.add(_at(path[0], "nests in"))
        if isinstance(node, nodes.Var) and not node.defect():
            here |= _of_variable(node.s, path, binders)
    return found


def on_keeping(root: Node, function: Node, names: Iterable[str]) -> set[Situation]:
    """To look into a closure is as good as reading its names where its lam stands."""
    places = [path for node, path in paths(root) if node is function]
    return {x for path in places for name in names for x in _of_variable(name, path, [])}


def _at(step: Step, what: str) -> Situation:
    if isinstance(step.parent, nodes.Function):  # A function's body is run by `apply`.
        return Situation("apply", detail=f"{what} the body")
    return Situation(step.parent.form, detail=f"{what} {step.position}")


def _of_variable(
    name: str, path: tuple[Step, ...], binders: list[tuple[Step, ...]]
) -> set[Situation]:
    around = [step for step in path if name in step.binds]
    found: set[Situation] = set()
    for step in takewhile(lambda step: name not in step.binds, path) if around else ():
        if isinstance(step.parent, nodes.Function):
            # Most files call a function with a name by other code than one without.
            details = ["", f", named: {step.parent.nameopt is not None}"]
            found.update(Situation("lam", "scope", f"reads from outside{x}") for x in details)
        else:
            found.add(_at(step, "reads through"))
        if step.binds:
            found.add(Situation("var", detail="looks past another name"))
    if around:
        found.add(_binding(around[0], name, "is read"))
    if len(around) > 1:
        found |= {_binding(around[0], name, "hides"), Situation("var", detail="has two bindings")}
    enclosing = {id(step.parent) for step in around}
    for step, *above in binders:
        if name in step.binds and id(step.parent) not in enclosing:
            found.add(_binding(step, name, "is out of reach"))
            shared = {id(other.parent) for other in above}
            forks = [other for other in path if id(other.parent) in shared]
            found.update(_at(fork, "keeps a sibling's name out of") for fork in forks[:1])
        if any(_are_alike(name, str(other)) for other in step.binds):
            found.add(Situation("var", detail="is like another name"))
    return found


def _are_alike(a: str, b: str) -> bool:
    return a != b and a[:1].lower() == b[:1].lower()


def _binding(step: Step, name: str, what: str) -> Situation:
    binder = step.parent
    if isinstance(binder, nodes.Function):
        if name == binder.formal:
            return Situation("apply", detail=f"the parameter {what}")
        return Situation("lam", "name", what)
    if isinstance(binder, nodes.Letrec):
        if step.position < len(binder.bindings):
            return Situation("letrec", "scope", f"{what} in binding {step.position}")
        return Situation("letrec", detail=f"binding {binder.names.index(name)} {what}")
    return Situation(binder.form, detail=what)

"""Where paths meet again. The code after an `if` or a loop is in the tree once."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from numex_dsl.builders import structures
from numex_dsl.builders.agreement import merge
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.operations import form
from numex_dsl.builders.places import here
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node
from numex_dsl.python.syntax.blocks import Block, Path
from numex_dsl.python.syntax.scope import UNASSIGNED, Unusable
from numex_dsl.types.vocabulary import UNKNOWN, Type


def curried(name: Name | None, parameters: Sequence[Name], body: Node) -> Node:
    first, *others = parameters or [Name("_")]
    for parameter in reversed(others):
        body = nodes.Lam(None, parameter, body, span=here())
    return nodes.Lam(name, first, body, span=here())


def applied(function: Term, arguments: Sequence[object]) -> Term:
    for argument in arguments or [None]:
        function = form(nodes.Apply, UNKNOWN, function, lift(argument))
    return function


def merged_type(values: Sequence[object]) -> Type | Unusable:
    """The type of a variable that has one of these values."""
    common: Type | None = None
    for value in values:
        if isinstance(value, Unusable):
            return value
        kind = lift(value).type
        merged = kind if common is None else merge(common, kind)
        if merged is None:
            reason = f"is {common} on one path and {kind} on another"
            return Unusable(reason, "give the two values different names", "type")
        common = merged
    return common or UNKNOWN


def join(
    before: Path,
    region: Block,
    ends: list[Path],
    is_live: Callable[[str], bool],
    *,
    has_jumps: bool,
    owner: str,
) -> Path | None:
    """Run `region` after `before`, and give the path on which its open `ends` carry on.

    `has_jumps` says whether the region is also left by `return`, `break` or `continue`.
    """
    if not ends or len(ends) == 1 and has_jumps:
        before.block.end_with(lambda tree: tree, region)
        return ends[0] if ends else None
    after = before.detached()
    carried: dict[str, Type] = {}
    for name, value in before.variables.items():
        values = [end.variables[name] for end in ends]
        if any(other is not value for other in values):
            kind = merged_type(values) if is_live(name) else UNASSIGNED
            if isinstance(kind, Unusable):
                after.variables[name] = kind
            else:
                carried[name] = kind
    outputs = [[end.variables[name] for name in carried] for end in ends]
    names = [Name(name, owner) for name in carried]
    for name in names:
        after.variables[name.text] = variable(name, carried[name.text])

    if has_jumps:  # What follows becomes a function, which each open end calls.
        rest = Name("rest")
        for end, values in zip(ends, outputs, strict=True):
            end.block.give(applied(variable(rest, UNKNOWN), values))
        before.block.end_with(
            lambda inside, later: nodes.With(
                rest, curried(None, names, later), inside, span=here()
            ),
            region,
            after.block,
        )
        return after

    # The region is an expression whose value is the variables that it changed.
    for end, values in zip(ends, outputs, strict=True):
        end.block.give(_packed(values))
    result = names[0] if len(names) == 1 else Name("changed" if names else "_")
    if len(names) > 1:
        remaining = variable(result, UNKNOWN)
        for name in names[:-2]:
            after.block.bind(name, structures.half(remaining, 0))
            remaining = after.block.bind(Name("changed"), structures.half(remaining, 1))
        for position, name in enumerate(names[-2:]):
            after.block.bind(name, structures.half(remaining, position))
    before.block.end_with(lambda a, b: _with(result, a, b), region, after.block)
    return after


def _packed(values: Sequence[object]) -> Term:
    packed = lift(values[-1] if values else None)
    for value in reversed(values[:-1]):
        packed = form(nodes.APair, UNKNOWN, lift(value), packed)
    return packed


def _with(name: Name, value: Node, body: Node) -> Node:
    is_just_returned = isinstance(body, nodes.Var) and body.s is name
    return value if is_just_returned else nodes.With(name, value, body, span=here())

"""The last pass: removes from a function's tree what a person would not have written."""

from __future__ import annotations

from collections import Counter
from typing import Any

from numex_dsl.builders.assembly import branch, curried
from numex_dsl.builders.places import at
from numex_dsl.builders.terms import Name
from numex_dsl.core import nodes
from numex_dsl.core.notes import (
    Bound,
    FirstTurn,
    NextTurn,
    in_place_of,
    noted,
    notes_of,
    with_defines,
    with_notes,
)
from numex_dsl.core.remarks import raising_of
from numex_dsl.core.tree import Node, code_nodes, rewrite_code

_ATOMS = (nodes.Var, nodes.Num, nodes.Bool, nodes.Munit)
_DEEPEST = 12  # How far down the only use of a name is looked for.
# How many of a form's subtrees are sure to run, in order. For any other form it is all of them.
_SURE: dict[type, int] = {
    nodes.IfLeq: 2,
    **dict.fromkeys((nodes.Cnd, nodes.IfNZero, nodes.AndAlso, nodes.OrElse, nodes.With), 1),
    **dict.fromkeys((nodes.Lam, nodes.Letrec, nodes.TLam, nodes.FunChallenge, nodes.Closure), 0),
}


def tidy(function: Node, own_name: Name | None, pinned: set[Name]) -> Node:
    """`pinned` is the names that other trees mention."""
    function = rewrite_code(
        function, lambda node, parts: _without_detour(rebuilt(node, parts), pinned)
    )
    uses, binders = _counts(function)

    def inline(node: Node, parts: list[Any]) -> Node:
        node = rebuilt(node, parts)
        if not isinstance(node, nodes.With) or not isinstance(node.s, Name) or node.s in pinned:
            return node
        if node.s.owner is None and uses[node.s] == binders[node.s] and not raising_of(node):
            inlined = _in_first_place(node.e2, node.s, node.e1, _DEEPEST)
            return in_place_of(node, inlined) if inlined else node
        return node

    function = rewrite_code(
        rewrite_code(function, inline), lambda node, parts: _as_value(rebuilt(node, parts))
    )
    return _without_wrapper(function, own_name, pinned)


def rebuilt(node: Node, parts: list[Any]) -> Node:
    is_unchanged = all(a is b for a, b in zip(parts, node.operands(), strict=True))
    return node if is_unchanged else node.rebuilt(parts)


def _without_detour(node: Node, pinned: set[Name]) -> Node:
    match node:
        case nodes.With(Name() as name, value, nodes.Var(used) as body) if used is name:
            value = noted(value, after=(Bound(name),)) if name.is_in_notes else value
            return in_place_of(node, _followed_by(value, body))
        case nodes.Cnd(nodes.IfLeq() | nodes.IfNZero() as test, then, otherwise):
            with at(node.span):
                return in_place_of(node, branch(test, then, otherwise))
        case nodes.Apply(nodes.Lam(None, Name() as name, body, annotation=None), argument):
            binding = in_place_of(node, nodes.With(name, argument, body, span=node.span))
            return _without_detour(binding, pinned)
        case nodes.Apply(nodes.With(Name() as name, value, nodes.Lam(None) as inner), argument):
            applied = _without_detour(nodes.Apply(inner, argument, span=node.span), pinned)
            return in_place_of(node, nodes.With(name, value, applied, span=node.e1.span))
    return node


def _followed_by(value: Node, variable: Node) -> Node:
    """The value takes the variable's place. It ran first, so the variable's notes come after it."""
    return noted(value, after=notes_of(variable).before + notes_of(variable).after)


def _as_value(node: Node) -> Node:
    """`ifnzero` is for choosing a branch. As a boolean, `n != 0` reads better by `iseq`."""
    match node:
        case nodes.IfNZero(number, nodes.Bool(True), nodes.Bool(False)):
            is_zero = nodes.IsEq(number, nodes.Num(0, span=node.span), span=node.span)
            return in_place_of(node, nodes.Neg(is_zero, span=node.span))
    return node


def _counts(root: Node) -> tuple[Counter[object], Counter[object]]:
    """How often each name is used and bound, when shared parts are written out."""
    copies, uses, binders = Counter({id(root): 1}), Counter[object](), Counter[object]()
    for node in reversed([*code_nodes(root)]):
        for operand in node.operands():
            if isinstance(operand, Node):
                copies[id(operand)] += copies[id(node)]
            elif isinstance(operand, Name):
                (uses if isinstance(node, nodes.Var) else binders)[operand] += copies[id(node)]
    return uses, binders


def _in_first_place(body: Node, name: Name, value: Node, depth: int) -> Node | None:
    """The body with the value in place of the name, if the name is the first thing that runs."""
    if isinstance(body, nodes.Var):
        return _followed_by(value, body) if body.s is name else None
    if before := notes_of(body).before:  # The value ran before these, and still must.
        body = with_notes(body, notes_of(body)._replace(before=()))
        value = noted(value, after=before)
    parts = list(body.operands())
    subtrees = [i for i, part in enumerate(parts) if isinstance(part, Node)]
    for position in subtrees[: _SURE.get(type(body), len(subtrees))] if depth else ():
        if changed := _in_first_place(parts[position], name, value, depth - 1):
            parts[position] = changed
            return body.rebuilt(parts)
        if not isinstance(parts[position], _ATOMS):
            break
    return None


def _spine(node: Node) -> tuple[Node, list[Node]]:
    """What a chain of `apply`s calls, and its arguments."""
    arguments: list[Node] = []
    while isinstance(node, nodes.Apply):
        arguments.insert(0, node.e2)
        node = node.e1
    return node, arguments


def _parameters(function: Node, most: int) -> tuple[list[Any], Node]:
    names: list[Any] = []
    while (
        isinstance(function, nodes.Lam) and len(names) < most and not (names and function.nameopt)
    ):
        names.append(function.formal)
        function = function.body
    return names, function


def _without_wrapper(function: Node, own_name: Name | None, pinned: set[Name]) -> Node:
    """A function that only starts a loop with its own parameters can be that loop."""
    outer, body = _parameters(function, function.size)
    loop, starts = _spine(body)
    if not (own_name and isinstance(loop, nodes.Lam) and isinstance(loop.nameopt, Name) and starts):
        return function
    inner, turn = _parameters(loop, len(starts))
    given: list[Any] = [x.s for x in starts if isinstance(x, nodes.Var) and x.s in outer]
    uses, _ = _counts(turn)
    is_only_started = len({*given}) == len(starts) == len(inner) and not any(uses[x] for x in given)
    is_free = loop.nameopt.text == "loop" and pinned.isdisjoint([loop.nameopt, *given])
    if not (is_only_started and is_free):
        return function

    def call_itself(node: Node, parts: list[Any]) -> Node:
        node = rebuilt(node, parts)
        callee, arguments = _spine(node)
        calls_the_loop = isinstance(callee, nodes.Var) and callee.s is loop.nameopt
        if not calls_the_loop or len(arguments) != len(starts):
            return node
        new = dict(zip(given, arguments, strict=True))
        call: Node = nodes.Var(own_name, span=callee.span)
        for name in outer:
            argument = new.get(name) or nodes.Var(name, span=node.span)
            call = nodes.Apply(call, argument, span=node.span)
        return in_place_of(node, noted(call, (NextTurn(),)))

    renamed = dict(zip(given, inner, strict=True))
    for old, new in renamed.items():
        new.text, new.owner = old.text, old.owner
        new.is_in_notes |= old.is_in_notes
    turn = rewrite_code(turn, call_itself)
    if (start := notes_of(body)).before:
        turn = noted(turn, (FirstTurn(start.before, start.after, renamed),))
    with at(function.span):
        whole = curried(None, [renamed.get(name, name) for name in outer], turn)
    return with_defines(function.rebuilt(whole.operands()), len(outer), notes_of(function).defines)

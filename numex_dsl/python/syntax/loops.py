"""`while` and `for`, as a function that calls itself with the variables that the loop changes."""

from __future__ import annotations

import ast
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from numex_dsl.builders.agreement import widened
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.python.syntax import facts
from numex_dsl.python.syntax.blocks import Block, Path
from numex_dsl.python.syntax.expressions import Expressions
from numex_dsl.python.syntax.iteration import Cursor, cursor
from numex_dsl.python.syntax.joins import applied, curried, join, merged_type
from numex_dsl.python.syntax.refusals import refusal
from numex_dsl.python.syntax.scope import UNASSIGNED, FunctionScope, Unusable
from numex_dsl.python.syntax.targets import assign
from numex_dsl.types.vocabulary import UNKNOWN, Type

if TYPE_CHECKING:
    from numex_dsl.python.syntax.statements import Statements

_MAX_ATTEMPTS = 6


@dataclass(eq=False)
class Loop:
    breaks: list[Path] = field(default_factory=list)
    continues: list[Path] = field(default_factory=list)
    finished: Path | None = None  # Where the condition is false, or the items have run out.


def translate_loop(statements: Statements, node: ast.While | ast.For, before: Path) -> Path | None:
    scope = statements.scope
    items = None
    if isinstance(node, ast.For):
        _refuse_generators(scope, node.iter)
        source = Expressions(scope, before.variables).iterable(node.iter)
        with scope.at(node.iter):
            items = cursor(source, before.block.atom)
    changed = facts.assigned(*node.body, *([node.target] if isinstance(node, ast.For) else []))
    scope.loops.append(node)
    carried = {
        name: widened(lift(before.variables[name]).type)
        for name in changed
        if not isinstance(before.variables[name], Unusable) and scope.is_read_after(name, node)
    }
    jumps, result = len(statements.jumps), statements.result

    # `xs = []` before the loop has no element type until the body has been seen, so try again
    # with what each attempt has learnt.
    for _ in range(_MAX_ATTEMPTS):
        del statements.jumps[jumps:]
        statements.result = result
        head = Path(Block(), before.variables | dict.fromkeys(changed, UNASSIGNED))
        region, loop = _attempt(statements, node, before, head, items, carried)
        learnt = {name: _type_next_turn(name, kind, loop) for name, kind in carried.items()}
        if learnt == carried:
            break
        carried = learnt
    else:
        raise mismatch("a variable's type grows with each turn of this loop", "annotate it")

    scope.loops.pop()
    statements.jumps[jumps:] = [jump for jump in statements.jumps[jumps:] if jump is not loop]
    ends = [loop.finished and statements.run(node.orelse, loop.finished), *loop.breaks]
    return join(
        before,
        region,
        [end for end in ends if end],
        lambda name: scope.is_read_after(name, node),
        has_jumps=len(statements.jumps) > jumps,
        owner=scope.name,
    )


def _refuse_generators(scope: FunctionScope, items: ast.expr) -> None:
    """Python runs a generator between the turns of the loop, which a list cannot imitate."""
    match items:
        case ast.GeneratorExp():
            with scope.at(items):
                raise refusal(items)
        case ast.Call(ast.Name("zip" | "enumerate"), arguments):
            for argument in arguments:
                _refuse_generators(scope, argument)


def _type_next_turn(name: str, kind: Type, loop: Loop) -> Type:
    values = [variable(name, kind), *(path.variables[name] for path in loop.continues)]
    merged = merged_type(values)
    if isinstance(merged, Unusable):
        raise merged.error(name)
    return merged


def _attempt(
    statements: Statements,
    node: ast.While | ast.For,
    before: Path,
    head: Path,
    items: Cursor | None,
    carried: dict[str, Type],
) -> tuple[Block, Loop]:
    scope, loop, body = statements.scope, Loop(), head.block
    itself = Name("loop")
    parameters = [Name(name, scope.name) for name in carried]
    head.variables |= {name.text: variable(name, carried[name.text]) for name in parameters}
    first: list[object] = [before.variables[name] for name in carried]
    following: list[object] = []
    turn: Path | None
    if isinstance(node, ast.For) and items:
        # A range's counter is the loop's own variable, unless that is needed for something else.
        counter = (
            node.target.id if isinstance(node.target, ast.Name) and items.text == "i" else None
        )
        parameters.insert(0, Name(counter or items.text, scope.name))
        position = variable(parameters[0], items.first.type)
        first.insert(0, items.first)
        following.append(items.following(position))
        turn, loop.finished = statements.fork(head, items.has_item(position))
        assert turn is not None
        if counter:
            turn.variables[counter] = position
        else:
            assign(scope, turn, node.target, items.item(position))
    else:
        assert isinstance(node, ast.While)
        test = Expressions(scope, head.variables).condition(node.test)
        turn, loop.finished = statements.fork(head, test)

    statements.loops.append(loop)
    if last := turn and statements.run(node.body, turn):
        loop.continues.append(last)
    statements.loops.pop()
    for path in loop.continues:
        values = [path.variables[name] for name in carried]
        if not any(isinstance(value, Unusable) for value in values):  # The caller reports those.
            path.block.give(applied(variable(itself, UNKNOWN), following + values))
    region = Block()
    region.end_with(
        lambda tree: applied(Term(curried(itself, parameters, tree), UNKNOWN), first).node, body
    )
    return region, loop

"""What each function captures, and which variables may still be read where paths meet."""

from __future__ import annotations

from collections.abc import Iterator

from numex_dsl.python import ir

Live = frozenset[ir.Variable]


def analyse(top: ir.Function) -> None:
    functions = functions_in(top)
    _find_captures(functions)
    for function in functions:
        find_live(function, function.body)


def find_live(function: ir.Function, body: ir.Expr) -> None:
    _Liveness(function).before(body, frozenset())


def functions_in(top: ir.Function) -> list[ir.Function]:
    found = [top]
    for function in found:
        mentioned = (x.function for x in ir.walk(function.body) if isinstance(x, ir.Lambda))
        found += [inner for inner in dict.fromkeys(mentioned) if inner not in found]
    return found


def _find_captures(functions: list[ir.Function]) -> None:
    nodes = {function: [*ir.walk(function.body)] for function in functions}
    has_grown = len(functions) > 1
    while has_grown:
        has_grown = False
        for function in reversed(functions):
            used = dict.fromkeys(variable for node in nodes[function] for variable in uses(node))
            captures = [variable for variable in used if variable.owner is not function]
            assigns = {v for node in nodes[function] for v in _assigns(node)}.intersection(captures)
            has_grown |= len(captures) > len(function.captures) or assigns != function.assigns
            function.captures, function.assigns = captures, assigns


def uses(node: ir.Expr) -> Iterator[ir.Variable]:
    """The variables that this form itself mentions."""
    if isinstance(node, ir.Get | ir.Set):
        yield node.variable
    elif isinstance(node, ir.Lambda):
        yield from node.function.captures
        for parameter in node.function.signature.parameters.values():
            if isinstance(parameter.default, ir.Get):
                yield parameter.default.variable


def _places(node: ir.Expr) -> Iterator[ir.Variable]:
    """What is read only when all the operands have run: a list, and what a function captures."""
    for child in node.children():
        match child:
            case ir.Get() | ir.Lambda():
                yield from uses(child)
            case ir.Seq([*_, ir.Lambda() as function]):
                yield from uses(function)
            case ir.Attribute() | ir.Display() | ir.Op("indexing"):
                yield from _places(child)


def _assigns(node: ir.Expr) -> Iterator[ir.Variable]:
    match node:
        case ir.Set(variable) | ir.Update(_, ir.Get(variable)):
            yield variable
        case ir.Lambda(function):
            yield from function.assigns


def assigned_in(root: ir.Expr) -> set[ir.Variable]:
    return {variable for node in ir.walk(root) for variable in _assigns(node)}


class _Liveness:
    """Walks backward. `before` gives what may be read from the start of a form on."""

    def __init__(self, function: ir.Function) -> None:
        self.at_return = frozenset(function.assigns)

    def before(self, node: ir.Expr, after: Live) -> Live:
        match node:
            case ir.Set(variable, value):
                return self.before(value, after - {variable})
            case ir.If(test, then, otherwise):
                node.after.live |= after
                return self.before(test, self.before(then, after) | self.before(otherwise, after))
            case ir.Labelled(label, body):
                label.live |= after
                return self.before(body, after)
            case ir.Loop(label, source, target, body):
                # What a later turn reads is what the first turn reads, so two walks are enough.
                label.live |= after if source else set()
                label.live.update(_places(ir.Seq([source])) if source else ())
                label.live.update(_places(source.callee) if isinstance(source, ir.Call) else ())
                for _ in range(2):
                    label.live |= self.before(body, frozenset(label.live)) - {target}
                return (
                    self.before(source, frozenset(label.live)) if source else frozenset(label.live)
                )
            case ir.Break(label) | ir.Continue(label):
                after = frozenset(label.live)
            case ir.Return():
                after = self.at_return
            case ir.Raise():
                after = frozenset()
        live = after.union(uses(node), () if isinstance(node, ir.Seq) else _places(node))
        for child in reversed([*node.children()]):
            live = self.before(child, live)
        return live

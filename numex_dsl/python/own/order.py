"""Whether a loop over a set gives the same result in any order."""

import math
from collections import Counter, defaultdict

from numex_dsl.builders.agreement import present
from numex_dsl.python import ir
from numex_dsl.types.vocabulary import BOOL, INT, DictType

# Steps of one family can be done in any order.
_FAMILIES: dict[object, object] = {
    key: key for key in ("*", "&", "|", "^", min, max, math.gcd, math.lcm)
}
_FAMILIES |= {"+": "+", "-": "+"}
_CHANGES: dict[object, object] = {
    ".add": "add",
    ".update": "add",
    "|=": "add",
    ".discard": "discard",
}
_CHANGES |= dict.fromkeys((".append", ".extend", "+="), "append")


def lists_in_set_order(loop: ir.Loop, carried: set[ir.Variable]) -> set[ir.Variable] | None:
    """The lists that the loop fills in the set's order, or None if order matters in another way.

    `carried` is the variables that it changes, and that are read on a later turn or afterwards.
    """
    forms = [*ir.walk(loop.body)]
    inner = {loop.label, *(x.label for x in forms if isinstance(x, ir.Labelled | ir.Loop))}
    exits = [
        x
        for x in forms
        if isinstance(x, ir.Return) or isinstance(x, ir.Break) and x.label not in inner
    ]
    results = {
        (type(x), getattr(x.value, "value", x)) if isinstance(x.value, ir.Const) else x
        for x in exits
    }
    outlive = {v for x in exits if isinstance(x, ir.Break) for v in x.label.types} & loop.changes
    if exits and (
        carried or outlive or len(results) > 1 or not isinstance(exits[0].value, ir.Const)
    ):
        return None
    if any(isinstance(x, ir.Raise) and x.values for x in forms):  # Its message may hold an item.
        return None
    mentions = Counter(x.variable for x in forms if isinstance(x, ir.Get | ir.Set | ir.Emit))
    families: dict[ir.Variable, set[object]] = defaultdict(set)
    for node in forms:
        if step := _step(node):
            variable, family, count = step
            families[variable].add(family)
            mentions[variable] -= count
        elif isinstance(node, ir.Invoke | ir.Closure):
            mentions.update(node.instance.inputs.keys())
    if any(mentions[variable] or len(families[variable]) != 1 for variable in carried):
        return None
    return {variable for variable in carried if "append" in families[variable]}


def _step(node: ir.Expr) -> tuple[ir.Variable, object, int] | None:
    """The variable that this adds to, the family of the step, and how often it is mentioned."""
    match node:
        case ir.Emit(variable):
            return variable, "append", 1
        case ir.Set(variable, ir.Const(value)):
            return variable, ("set to", value), 1
        case ir.Set(variable, ir.Primitive(row, [a, b])) if node.value.type in (INT, BOOL):
            sides = [a] if row.key == "-" else [a, b]
            is_own = any(isinstance(x, ir.Get) and x.variable is variable for x in sides)
            return (variable, _FAMILIES[row.key], 2) if is_own and row.key in _FAMILIES else None
        case ir.Primitive(row, [ir.Get(variable), *_]) if row.changes and row.key in _CHANGES:
            is_dict = isinstance(present(node.wanted[0]), DictType)  # It keeps the keys' order.
            return None if is_dict else (variable, _CHANGES[row.key], 1)
    return None

"""The rule that a step follows, in plain words."""

from collections.abc import Sequence
from typing import Literal

from numex_dsl.core import nodes
from numex_dsl.core.short_text import function_text, joined, name_text, value_text
from numex_dsl.core.spelling import current_edition, spell
from numex_dsl.core.tree import Node
from numex_dsl.core.values import ClosureValue, RuntimeValue, bindings
from numex_dsl.stepper.snapshots import Context

Kind = Literal[
    "lookup", "operation", "branch", "bind", "closure", "call", "return", "value", "error"
]

# {0} and {1} are the operands' values, {name} is the form's name and {result} is what it gives.
_OPERATIONS: dict[type[Node], str] = {
    nodes.Plus: "{0} plus {1} is {result}.",
    nodes.Minus: "{0} minus {1} is {result}.",
    nodes.Mult: "{0} times {1} is {result}.",
    nodes.Div: "{0} divided by {1}, truncated toward zero, is {result}.",
    nodes.Neg: "The negation of {0} is {result}.",
    nodes.IsEq: "Is {0} equal to {1}? {result}.",
    nodes.IsLs: "Is {0} less than {1}? {result}.",
    nodes.IsGt: "Is {0} greater than {1}? {result}.",
    nodes.First: "The first half of {0} is {result}.",
    nodes.Second: "The second half of {0} is {result}.",
    nodes.IsMunit: "Is {0} {munit}? {result}.",
    nodes.IsNumexList: "Is {0} a list? {result}.",
    nodes.Value: "Looking for the field {name} in {0} gives {result}.",
    nodes.Enqueue: "Add {0} to {1} as its newest element.",
    nodes.Extract: "The oldest element of {0} is {result}.",
    nodes.Dequeue: "Without its oldest element, {0} is {result}.",
}
_QUESTIONS = (nodes.IsEq, nodes.IsLs, nodes.IsGt, nodes.IsMunit, nodes.IsNumexList)


def operands_rule(
    node: Node, values: Sequence[RuntimeValue], result: RuntimeValue
) -> tuple[Kind, str]:
    """For a form, other than `apply`, that has all the values it needs."""
    texts = [value_text(value) for value in values]
    first = texts[0]
    match node:
        case nodes.With():
            return "bind", f"Bind {name_text(node.s)} to {first}, and run the body."
        case nodes.Cnd():
            return _branch(node, f"The condition is {first}", values[0])
        case nodes.IfNZero():
            reason = f"{first} is not 0" if values[0] else "The number is 0"
            return _branch(node, reason, values[0] != 0)
        case nodes.IfLeq():
            holds = values[0] <= values[1]
            relation = "at most" if holds else "more than"
            return _branch(node, f"{first} is {relation} {texts[1]}", holds)
        case nodes.AndAlso() | nodes.OrElse() if len(values) == 1:
            return "branch", f"{first} settles {node.form}, so the second operand does not run."
        case nodes.AndAlso() | nodes.OrElse():
            return "operation", f"After {first}, {node.form} gives its second operand, {texts[1]}."
    name = name_text(node.s) if isinstance(node, nodes.Labelled) else ""
    answer = ("Yes" if result else "No") if isinstance(node, _QUESTIONS) else value_text(result)
    rule = _OPERATIONS[type(node)]
    return "operation", rule.format(*texts, name=name, result=answer, munit=spell("munit"))


def number_test_rule(question: str, holds: bool) -> tuple[Kind, str]:
    """For a test that gives a number. `question` is its rule where it gives a boolean."""
    return "operation", f"{question.removesuffix('.')}, so the result is {int(holds)}."


def _branch(node: Node, reason: str, is_first: bool) -> tuple[Kind, str]:
    if node.form in current_edition().swapped:
        is_first = not is_first
    return "branch", f"{reason}, so take the {'first' if is_first else 'second'} branch."


def closure_rule(closure: ClosureValue) -> str:
    captured = joined(name_text(name) for name, _ in bindings(closure.environment))
    made = f"Make a closure of {function_text(closure.function)}"
    if isinstance(closure.function, nodes.FunChallenge):
        return f"{made}. It captures only its free variables: {captured or 'none'}."
    if not captured:
        return f"{made}. There is nothing to capture."
    return f"{made}. It captures the whole environment: {captured}."


def callee_text(context: Context) -> str:
    """A nameless function goes by the variable that it was called through."""
    call = context.earlier[0] if context.earlier else context.call
    function, site = call.closure.function, call.node
    operator = site.e1 if isinstance(site, nodes.Apply) else None
    if function.nameopt is None and isinstance(operator, nodes.Var):
        return name_text(operator.s)
    return function_text(function)


def arguments_text(context: Context) -> str:
    return ", ".join(
        f"{name_text(call.closure.function.formal)} = {value_text(call.argument)}"
        for call in (*context.earlier, context.call)
    )


def call_rule(context: Context, is_tail_call: bool) -> str:
    rule = f"Call {callee_text(context)} with {arguments_text(context)}."
    return f"{rule} This tail call takes its caller's place." if is_tail_call else rule


def return_rule(context: Context, value: RuntimeValue) -> str:
    return f"{callee_text(context)} returns {value_text(value)}."

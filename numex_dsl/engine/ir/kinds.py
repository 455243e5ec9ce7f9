"""Finds the variables that always hold one kind of value, so that they need no check."""

from collections import defaultdict
from types import FunctionType

from numex_dsl.core.values import KeyValue, QueueValue, RecordValue
from numex_dsl.engine.ir.language import (
    Call,
    Constant,
    Define,
    Expression,
    Function,
    If,
    Kind,
    Let,
    Operation,
    Program,
    Several,
    Sized,
    Unpack,
    Use,
    Variable,
    always_fails,
)
from numex_dsl.engine.quick import CHANGERS, GIVE_INTEGERS, MAKERS

_RESULTS: dict[str, Kind] = {
    **dict.fromkeys(["plus", "minus", "mult", "div", "remainder", "modulo"], int),
    "from either end": int,
    **dict.fromkeys(["truth", "nonzero", "leq", "iseq", "isls", "isgt"], bool),
    **dict.fromkeys(["ismunit", "isnumexlist"], bool),
    "apair": tuple,
    "key": KeyValue,
    "record": RecordValue,
    **dict.fromkeys(["queue", "enqueue"], QueueValue),
}


def either(a: Kind | None, b: Kind) -> Kind:
    return b if a is None or a is b else object


def infer_kinds(program: Program) -> None:
    flows: dict[Variable, list[Variable]] = defaultdict(list)  # Where each one's value may go.
    sizes: dict[Variable, list[Variable]] = defaultdict(list)  # Where its first half may go.
    versions: dict[Variable, list[Variable]] = defaultdict(list)  # And its next version.
    arrivals: list[tuple[Variable, Kind]] = []
    nowhere = Variable("nowhere")

    def send(expression: Expression, target: Variable) -> None:
        """Note that the expression's value goes to the target."""
        match expression:
            case Use(variable=variable):
                flows[variable].append(target)
            case Constant():
                arrivals.append((target, type(expression.value)))
            case Operation(name=name) if name == "neg" or name.startswith("count"):
                send(expression.operands[0], target)
            case Operation("1st", _, [Use(variable)]):
                sizes[variable].append(target)
            case Operation() if always_fails(expression):
                send(expression.operands[0], nowhere)
            case Operation():
                arrivals.append((target, _RESULTS.get(expression.name, object)))
                for operand in expression.operands:
                    send(operand, nowhere)
            case If():
                send(expression.test, nowhere)
                send(expression.then, target)
                send(expression.otherwise, target)
            case Call(callee=Function() as callee):
                receivers = list(callee.parameters)
                if callee.native in GIVE_INTEGERS:
                    arrivals.append((target, int))
                elif callee.native in MAKERS:
                    arrivals.append((target, Sized))
                elif callee.native in CHANGERS:
                    changed = Variable("changed")
                    versions[changed].append(target)
                    flows[changed].append(receivers[CHANGERS[callee.native]])
                    receivers[CHANGERS[callee.native]] = changed
                else:
                    flows[callee.result].append(target)
                for argument, receiver in zip(expression.arguments, receivers, strict=True):
                    send(argument, receiver)
            case Call(callee=other) if not isinstance(other, Function):
                arrivals.append((target, object))
                for operand in other, *expression.arguments:
                    send(operand, nowhere)
            case Let():
                send(expression.value, expression.variable)
                send(expression.body, target)
            case Unpack():
                send(expression.value, nowhere)
                send(expression.body, target)
            case Several():
                for operand, variable in zip(
                    expression.operands, expression.variables, strict=True
                ):
                    send(operand, variable)
            case Define():
                arrivals.extend([(variable, object) for variable, _ in expression.cells])
                send(expression.body, target)

    for function in program.functions:
        send(function.body, function.result)
        arrivals.append((function.variable, FunctionType))
        if function.escapes:
            arrivals += [(parameter, object) for parameter in function.parameters]
    while arrivals:
        variable, kind = arrivals.pop()
        if (kind := either(variable.kind, kind)) is not variable.kind:
            variable.kind = kind
            arrivals += [(target, kind) for target in flows[variable]]
            arrivals += [(target, int if kind is Sized else object) for target in sizes[variable]]
            arrivals += [(each, kind if kind is Sized else object) for each in versions[variable]]

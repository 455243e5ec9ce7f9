"""Walks over the ir, once `placement` has run.

A function that has been put in the place of its call counts as a part of that call.
"""

from collections.abc import Callable

from numex_dsl.engine.ir.language import (
    Call,
    Define,
    Expression,
    Function,
    If,
    Let,
    Operation,
    Several,
    Unpack,
    Use,
    Variable,
    inlined,
)

Change = Callable[[Expression], Expression]


def change_parts(expression: Expression, change: Change) -> None:
    match expression:
        case Operation() | Several():
            expression.operands = [change(operand) for operand in expression.operands]
        case If():
            expression.test = change(expression.test)
            expression.then = change(expression.then)
            expression.otherwise = change(expression.otherwise)
        case Let() | Unpack():
            expression.value = change(expression.value)
            expression.body = change(expression.body)
        case Define():
            for function in expression.functions:
                function.body = change(function.body)
            expression.body = change(expression.body)
        case Call():
            if not isinstance(expression.callee, Function):
                expression.callee = change(expression.callee)
            expression.arguments = [change(argument) for argument in expression.arguments]
            if callee := inlined(expression):
                callee.body = change(callee.body)


def free_variables(function: Function) -> set[Variable]:
    """Those that it uses and does not bind. Calling a function uses that function's `variable`."""
    used: set[Variable] = set()
    bound = set(function.parameters)

    def visit(expression: Expression) -> Expression:
        match expression:
            case Use(variable):
                used.add(variable)
            case Let():
                bound.add(expression.variable)
            case Unpack():
                bound.update(expression.variables)
            case Define():
                bound.update([variable for variable, _ in expression.cells])
                for inner in expression.functions:
                    bound.update([inner.variable, *inner.parameters])
            case Call() if inner_callee := inlined(expression):
                bound.update([inner_callee.variable, *inner_callee.parameters])
            case Call(Function() as callee):
                used.add(callee.variable)
        change_parts(expression, visit)
        return expression

    visit(function.body)
    return used - bound

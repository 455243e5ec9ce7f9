"""Makes a `lam` that a quick method gets just once, if it needs nothing from around it.

Each use of a dict or a set passes a `lam` that orders the keys. A loop would make it at every turn.
"""

from numex_dsl.engine.ir.language import Call, Define, Expression, Function, Program, Use
from numex_dsl.engine.ir.traversal import change_parts, free_variables


def hoist_functions(program: Program) -> None:
    if not any(function.native for function in program.functions):
        return
    hoisted: list[Function] = []

    def hoist(argument: Expression) -> Expression:
        if type(argument) is Define and type(argument.body) is Use and _stands_alone(argument):
            hoisted.extend(argument.functions)
            return argument.body
        return argument

    def visit(expression: Expression) -> Expression:
        match expression:
            case Call(Function(native=str())):
                expression.arguments = [hoist(argument) for argument in expression.arguments]
        change_parts(expression, visit)
        return expression

    body = visit(program.main.body)
    if hoisted:
        program.main.body = Define(hoisted, body, program.main, program.main, [])


def _stands_alone(definition: Define) -> bool:
    own = {function.variable for function in definition.functions}
    return not definition.cells and all(
        not function.is_join and free_variables(function) <= own
        for function in definition.functions
    )

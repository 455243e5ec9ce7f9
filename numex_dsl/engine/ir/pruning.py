"""Leaves out what a compiler has no need of, if it gives up whenever a quick method does not suit.

That is each method's definition, the functions that only definitions call, and tests of an index.
"""

from numex_dsl.engine.ir.index_checks import without_index_test
from numex_dsl.engine.ir.language import (
    Call,
    Define,
    Expression,
    Function,
    Operation,
    Program,
    Use,
)
from numex_dsl.engine.ir.traversal import change_parts


def leave_out_definitions(program: Program) -> None:
    natives = [function for function in program.functions if function.native]
    if not natives:
        return
    for function in natives:
        function.body = Operation("quick method", function.lams[0], [])
    used = {program.main.variable}

    def visit(expression: Expression) -> Expression:
        expression = without_index_test(expression)
        if type(expression) is Define:
            expression.body = visit(expression.body)
            unseen = expression.functions
            while found := [function for function in unseen if function.variable in used]:
                unseen = [function for function in unseen if function.variable not in used]
                for function in found:
                    function.body = visit(function.body)
            expression.functions = [f for f in expression.functions if f.variable in used]
            return expression
        if type(expression) is Use:
            variable = expression.variable
            used.add(variable.thunk.variable if variable.thunk else variable)
        elif type(expression) is Call and isinstance(expression.callee, Function):
            used.add(expression.callee.variable)
        change_parts(expression, visit)
        return expression

    program.main.body = visit(program.main.body)
    program.functions = [function for function in program.functions if function.variable in used]

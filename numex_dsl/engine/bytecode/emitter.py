"""From the ir to Python's ast.

`value` gives a Python expression for an operand. `finish` writes an expression in tail position:
it ends in `return`, or in a jump to the label that waits for the result.
"""

import ast
from dataclasses import dataclass
from functools import partial
from typing import Any

from numex_dsl.engine.bytecode import calls, python_ast, quick_calls
from numex_dsl.engine.bytecode.jumps import Exit, Jumps, Label
from numex_dsl.engine.bytecode.operations import write_operation
from numex_dsl.engine.bytecode.statement_writer import Frame, Operand, Writer
from numex_dsl.engine.ir.index_checks import checked_call, unchecked_arguments
from numex_dsl.engine.ir.kinds import either
from numex_dsl.engine.ir.language import (
    Call,
    Constant,
    Define,
    Expression,
    Fail,
    Function,
    If,
    Let,
    Operation,
    Program,
    Several,
    Unpack,
    Use,
    Variable,
    always_fails,
    inlined,
)


@dataclass(frozen=True)
class Module:
    """`code` defines the function `program`, and needs these globals beside the runtime's."""

    code: ast.Module
    data: dict[str, Any]
    quoted: dict[str, object]
    tables: dict[str, Any]


def emit(program: Program) -> Module:
    emitter = _Emitter(program)
    emitter.write_functions([program.main])
    out = emitter.out
    emitter.jumps.tidy(out.block)
    tables = {
        "SITES": out.sites,
        "LAMS": emitter.lams,
        "COMPARISONS": emitter.comparisons,
        "IS_METERED": program.is_metered,
    }
    return Module(ast.Module(out.block, []), out.data, out.quoted, tables)


class _Emitter:
    def __init__(self, program: Program) -> None:
        self.is_metered = program.is_metered
        self.out = Writer()
        self.jumps = Jumps(self.out)
        self.operands: dict[Variable, Operand] = {}
        self.labels: dict[Function, Label] = {}
        self.lams: dict[str, object] = {}
        self.comparisons: dict[str, object] = {}
        self.tried: set[Call] = set()  # Those whose quick method has been written already.

    # Variables.

    def declare(self, variable: Variable) -> Operand:
        is_unique = variable.function is not None  # Its name is how its lam is found.
        operand = self.out.variable(variable.name, variable.kind, is_unique=is_unique)
        self.operands[variable] = operand
        return operand

    def read(self, variable: Variable) -> Operand:
        return self.out.read(self.operands[variable])

    def use(self, use: Use) -> Operand:
        operand = self.read(use.variable)
        if use.variable.thunk is None:
            return operand
        cell, thunk = operand.code, self.read(use.variable.thunk.variable).code
        started = python_ast.call(python_ast.name("start"), [cell, thunk, self.out.quote(use.node)])
        filled = python_ast.call(python_ast.name("fill"), [cell, python_ast.call(started, [])])
        finished, value = (
            python_ast.attribute(cell, "finished"),
            python_ast.attribute(cell, "value"),
        )
        return Operand(python_ast.choice(finished, value, filled), is_pure=False, height=2)

    def past_bindings(self, expression: Expression) -> Expression:
        """Write what the expression binds at its start, and give what is left of it."""
        while True:
            if type(expression) is Let:
                value = self.value(expression.value)
                self.operands[expression.variable] = self.out.atom(value, expression.variable.name)
                expression = expression.body
            elif type(expression) is Unpack:
                label = self.jumps.label([self.declare(each) for each in expression.variables])
                with self.out.nested() as block:
                    self.finish(expression.value, label)
                self.out.add_all(block)
                expression = expression.body
            elif type(expression) is Define and not _join_of(expression):
                self.define(expression)
                expression = expression.body
            elif type(expression) is Call and (callee := inlined(expression)) and not callee.loops:
                arguments = self.values(expression.arguments)
                for parameter, argument in zip(callee.parameters, arguments, strict=True):
                    self.operands[parameter] = self.out.atom(argument, parameter.name)
                expression = callee.body
            else:
                return expression

    # Operands.

    def value(self, expression: Expression) -> Operand:
        """The caller must use the operand, or hold it, before it writes any statement."""
        expression = self.past_bindings(expression)
        if type(expression) is Use:
            return self.use(expression)
        if type(expression) is Constant:
            return self.out.constant(expression.value)
        if type(expression) is Operation:
            operands = self.values(expression.operands)
            return write_operation(self.out, expression.name, expression.node, operands)
        if type(expression) is If and (checked := checked_call(expression)):
            self.tried.add(checked)
            arguments = self.values(checked.arguments)
            return quick_calls.call(self.out, checked, arguments, partial(self.choice, expression))
        if type(expression) is If:
            return self.choice(expression)
        if type(expression) is Call and not inlined(expression):
            return self.call(expression)
        if type(expression) is Fail:
            parts = [self.out.quote(expression.parent), self.out.quote(expression.part)]
            return Operand(python_ast.call(python_ast.name("fail"), parts), is_pure=False)
        result = self.out.variable("result", object)
        label = self.jumps.label([result])
        with self.out.nested() as block:
            self.finish(expression, label)
        self.out.add_all(block)
        result.kind = label.kind or object
        return result

    def values(self, expressions: list[Expression]) -> list[Operand]:
        operands = []
        for expression in expressions:
            operands.append(self.value(expression))
            self.out.hold(operands[-1])
        self.out.release(operands)
        return operands

    def choice(self, expression: If) -> Operand:
        test = self.value(expression.test)
        with self.out.nested() as then_block:
            then = self.value(expression.then)
            kind = None if always_fails(expression.then) else then.kind
        with self.out.nested() as else_block:
            otherwise = self.value(expression.otherwise)
            if not (kind and always_fails(expression.otherwise)):
                kind = either(kind, otherwise.kind)
        if not then_block and not else_block:
            code = python_ast.choice(test.code, then.code, otherwise.code)
            return self.out.made_of(code, kind, [test, then, otherwise])
        result = self.out.variable("t", kind)
        then_block.append(python_ast.assign(result.identifier, then.code))
        else_block.append(python_ast.assign(result.identifier, otherwise.code))
        self.out.add(python_ast.if_(test.code, then_block, else_block))
        return result

    # Calls.

    def call(self, call: Call) -> Operand:
        if call not in self.tried and (unchecked := unchecked_arguments(call)):
            self.tried.add(call)
            return quick_calls.call(
                self.out, call, self.values(unchecked), partial(self.call, call)
            )
        if isinstance(callee := call.callee, Function):
            function, arguments = self.read(callee.variable), self.values(call.arguments)
            write = partial(calls.known, self.out, call, callee, function, arguments)
            is_own = call.caller.host() is callee  # Then the quick method has given up already.
            if callee.native and not call.bounces and not is_own and call not in self.tried:
                return quick_calls.call(self.out, call, arguments, write)
            return write()
        function = self.out.name(self.value(callee), "f")
        return calls.unknown(self.out, call, function, self.value)

    # Tail positions. Each method gives the jumps that fall out of the bottom of what it wrote.

    def finish(self, expression: Expression, result: Label | None) -> list[Exit]:
        expression = self.past_bindings(expression)
        if (
            type(expression) is If
            and not type(expression.then) is type(expression.otherwise) is Constant
            and not checked_call(expression)
        ):
            return self.branch(expression, result)
        if type(expression) is Define:
            return self.join(expression, result)
        if type(expression) is Call and isinstance(callee := expression.callee, Function):
            if expression.is_jump:
                return self.jumps.jump(self.labels[callee], self.values(expression.arguments))
            if callee.inside:
                arguments = self.values(expression.arguments)
                self.jumps.assign([self.declare(p) for p in callee.parameters], arguments)
                return self.body(callee, result)
        if type(expression) is Several and result:
            return self.jumps.jump(result, self.values(expression.operands))
        value = self.value(expression)
        if result and not always_fails(expression):
            return self.jumps.jump(result, [value])
        self.out.add(python_ast.return_(value.code))
        return []

    def branch(self, expression: If, result: Label | None) -> list[Exit]:
        test = self.value(expression.test).code
        with self.out.nested() as then:
            then_exits = self.finish(expression.then, result)
        with self.out.nested() as otherwise:
            other_exits = self.finish(expression.otherwise, result)
        # A block that nothing falls out of needs no `else`, which keeps long chains flat.
        if not other_exits and (then_exits or len(otherwise) < len(then)):
            self.out.add_all([python_ast.if_(python_ast.negation(test), otherwise), *then])
        elif not then_exits:
            self.out.add_all([python_ast.if_(test, then), *otherwise])
        else:
            self.out.add(python_ast.if_(test, then, otherwise))
        return then_exits + other_exits

    def join(self, definition: Define, result: Label | None) -> list[Exit]:
        [function] = definition.functions
        label = self.jumps.label([self.declare(parameter) for parameter in function.parameters])
        self.labels[function] = label
        with self.out.nested() as scope:
            exits = self.finish(definition.body, result)
        self.out.add_all(scope)
        others = [exit for exit in exits if exit.label is not label]
        if len(others) == len(exits):  # Its only calls were in code that has been left out.
            return others
        is_ours = self.jumps.arrival_test(label, exits)
        with self.out.nested() as body:
            others += self.body(function, result)
        self.out.add_all([python_ast.if_(is_ours, body)] if is_ours else body)
        return others

    def body(self, function: Function, result: Label | None) -> list[Exit]:
        if not function.loops:
            return self.finish(function.body, result)
        parameters = [self.operands[parameter] for parameter in function.parameters]
        self.labels[function] = self.jumps.open_loop(parameters)
        with self.out.nested() as block:
            exits = self.finish(function.body, result)
        return self.jumps.close_loop(block, exits)

    # Functions.

    def define(self, definition: Define) -> None:
        for variable, binder in definition.cells:
            arguments = [self.out.quote(variable.name), self.out.quote(binder)]
            cell = python_ast.call(python_ast.name("new_cell"), arguments)
            self.out.add(python_ast.assign(self.declare(variable).identifier, cell))
        if definition.functions:
            self.write_functions(definition.functions)

    def write_functions(self, functions: list[Function]) -> None:
        out = self.out
        names = [self.declare(function.variable).identifier for function in functions]
        out.frame.captured, out.frame.prelude = {}, []
        block = [self.function(function) for function in functions]
        captured = [name for name in out.frame.captured if name not in names]
        if captured:
            # A Python closure would see the values of the loop's later turns, so pass them in.
            maker = out.identifier(f"make_{names[0]}")
            made = python_ast.tuple_of([python_ast.name(name) for name in names])
            call = python_ast.call(
                python_ast.name(maker), [python_ast.name(name) for name in captured]
            )
            block = [python_ast.define(maker, captured, [*block, python_ast.return_(made)])]
            block.append(python_ast.unpack(names, call))
        out.add_all(out.frame.prelude + block)

    def function(self, function: Function) -> ast.stmt:
        out, name = self.out, self.operands[function.variable].identifier
        self.lams[name] = function.lams[0] if function.lams else None
        if function.comparison:
            self.comparisons[name] = function.comparison
        outer, out.frame = out.frame, Frame()
        with out.nested() as block:
            parameters = [self.declare(parameter).identifier for parameter in function.parameters]
            if function.is_packed:
                packed = out.identifier("arguments")
                out.add(python_ast.unpack(parameters, python_ast.name(packed)))
                parameters = [packed]
            if function.may_get_one_of_two:
                calls.wait_for_second(out, name, parameters)
            if self.is_metered:
                out.add(
                    python_ast.assign(
                        "meter", python_ast.attribute(python_ast.name("current"), "meter")
                    )
                )
            if function.native and quick_calls.tries_on_entry(function):
                given = [self.operands[parameter] for parameter in function.parameters]
                quick_calls.try_method_first(out, function.native, given)
            self.body(function, None)
        out.frame = outer
        return python_ast.define(
            name, parameters, block, last_is_optional=function.may_get_one_of_two
        )


def _join_of(definition: Define) -> bool:
    return bool(definition.functions) and definition.functions[0].is_join

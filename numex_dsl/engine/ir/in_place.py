"""Finds the changes to an indexed list or a table whose old version nobody can see again.

A quick method must usually keep the old version valid, and that is most of its cost. It need not
if the variable is the only way to reach the value, and is not used afterwards.

A value starts out with one holder. The last use of a variable *moves* the value to its next holder.
A use that only reads the value *borrows* it. Any other use makes the variable *shared*, and then
every variable that gets its value is shared too. So is one whose value comes from somewhere that
this pass does not follow, such as the inside of a pair.
"""

from collections import defaultdict
from collections.abc import Sequence

from numex_dsl.engine.ir.language import (
    Call,
    Define,
    Expression,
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
from numex_dsl.engine.ir.traversal import free_variables
from numex_dsl.engine.quick import CHANGERS, MAKERS, READERS

Live = frozenset[Variable]  # The variables that may still be used.
Target = Variable | None  # Where a value goes. None is a place that this pass does not follow.


def find_changes_in_place(program: Program) -> None:
    if not any(function.native in CHANGERS for function in program.functions):
        return
    walk = _Walk()
    walk.function(program.main)
    shared, pending = walk.shared, list(walk.shared)
    while pending:
        for target in walk.flows[pending.pop()]:
            if target not in shared:
                shared.add(target)
                pending.append(target)
    for call, changed in walk.changes:
        call.is_in_place = changed not in shared


class _Walk:
    """Goes through the code backward, so that it knows at each point which variables are live."""

    def __init__(self) -> None:
        self.shared: set[Variable] = set()
        self.flows: dict[Variable, list[Variable]] = defaultdict(list)
        self.changes: list[tuple[Call, Variable]] = []
        self._free: dict[Function, set[Variable]] = {}
        self._needs: dict[Function, Live] = {}

    def needs(self, function: Function) -> Live:
        """The variables from around it that it uses, or that the functions it calls use."""
        if function not in self._needs:
            found: set[Variable] = set()
            pending = [function]
            while pending:
                each = pending.pop()
                if each not in self._free:
                    self._free[each] = free_variables(each)
                new = self._free[each] - found
                found |= new
                pending += [variable.function for variable in new if variable.function]
            self._needs[function] = frozenset(v for v in found if not v.function)
        return self._needs[function]

    def function(self, function: Function) -> None:
        if function.escapes:  # It may be called at any time, with anything.
            self.shared |= self.needs(function)
        if function.escapes or function.native:
            self.shared.update(function.parameters)
        # It may be called again, so what it needs stays live to its end.
        self.before(function.body, function.result, self.needs(function))

    def flow(self, source: Variable, target: Target) -> None:
        if target:
            self.flows[source].append(target)

    def unknown(self, target: Target) -> None:
        if target:
            self.shared.add(target)

    def before(self, expression: Expression, target: Target, live: Live) -> Live:
        """What is live before the expression, given what is live after it."""
        match expression:
            case Use(variable):
                if variable in live or variable.thunk:
                    self.shared.add(variable)
                self.flow(variable, target)
                return live | {variable}
            case Operation("1st", _, [Use()]):  # The size is in a pair, and pairs never change.
                self.unknown(target)
                return live
            case Operation(operands=operands):
                if not always_fails(expression):
                    self.unknown(target)
                return self.operands(operands, [None] * len(operands), live)
            case Several():
                return self.operands(expression.operands, expression.variables, live)
            case If():
                then = self.before(expression.then, target, live)
                otherwise = self.before(expression.otherwise, target, live)
                return self.before(expression.test, None, then | otherwise)
            case Let():
                live = self.before(expression.body, target, live) - {expression.variable}
                return self.before(expression.value, expression.variable, live)
            case Unpack():
                live = self.before(expression.body, target, live) - {*expression.variables}
                return self.before(expression.value, None, live)
            case Define():
                for function in expression.functions:
                    if function.is_join:
                        self.before(function.body, target, live)
                    else:
                        self.function(function)
                return self.before(expression.body, target, live)
            case Call(Function() as callee) if callee.native:
                return self.native_call(expression, callee.native, target, live)
            case Call(Function() as callee):
                if inlined(expression):
                    live = self.before(callee.body, target, live) - {*callee.parameters}
                else:
                    live |= self.needs(callee)
                    if not expression.is_jump:
                        self.flow(callee.result, target)
                return self.operands(expression.arguments, callee.parameters, live)
            case Call(other) if not isinstance(other, Function):
                self.unknown(target)
                parts = [other, *expression.arguments]
                return self.operands(parts, [None] * len(parts), live)
        return live  # A constant has no stand-in, so no method changes it.

    def native_call(self, call: Call, name: str, target: Target, live: Live) -> Live:
        arguments = list(call.arguments)
        targets: list[Target] = [None] * len(arguments)
        if name in CHANGERS:
            changed = targets[CHANGERS[name]] = Variable("changed")
            self.changes.append((call, changed))
            self.flow(changed, target)
        elif name not in MAKERS:
            self.unknown(target)
        if name in READERS and type(borrowed := arguments[READERS[name]]) is Use:
            del arguments[READERS[name]], targets[READERS[name]]
            live |= {borrowed.variable}
        return self.operands(arguments, targets, live)

    def operands(self, parts: list[Expression], targets: Sequence[Target], live: Live) -> Live:
        """A variable is handed over only once the other operands have run, so they may read it."""
        in_order = sorted(zip(parts, targets, strict=True), key=lambda each: type(each[0]) is Use)
        for part, target in reversed(in_order):
            live = self.before(part, target, live)
        return live

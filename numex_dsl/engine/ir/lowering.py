"""From a tree to the ir: resolves names, uncurries functions, and folds data into constants."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.graphs import components
from numex_dsl.core.remarks import raising_of
from numex_dsl.core.tree import Node
from numex_dsl.engine.ir.idioms import simplified
from numex_dsl.engine.ir.language import (
    Call,
    Constant,
    Context,
    Declined,
    Define,
    Expression,
    Fail,
    Function,
    If,
    Let,
    Operation,
    Program,
    Use,
    Variable,
)
from numex_dsl.engine.primitives import GROWING, PRIMITIVES
from numex_dsl.engine.written_data import written_numbers

MAX_NODES = 50_000  # Of code; data does not count.
_LONG = 200  # Nodes of data that are worth a quicker way.
_CHAINS = (nodes.APair, nodes.Record, nodes.Queue)


def lower(tree: Node, is_metered: bool) -> Program:
    program = Program(Function(name="program"), is_metered)
    program.functions.append(program.main)
    lowering = _Lowering(program)
    program.main.body = lowering.lower(tree, tree, program.main)
    program.main.size = lowering.size
    return program


@dataclass(slots=True, eq=False)
class _Group:
    """A letrec that is being lowered."""

    current: Function | None = None  # The binding that we are in.
    needs: dict[Function, list[Function]] = field(default_factory=dict)
    users: list[Function] = field(default_factory=list)  # Of its bindings that are no lam.


class _Lowering:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.function = program.main
        self.scope: dict[str, Variable | None] = {}
        self.members: dict[Variable, tuple[_Group, Function]] = {}
        self.size = 0

    def lower(self, node: Any, parent: Node, context: Context | None = None) -> Expression:
        """Without a context, the node is an operand."""
        self.size += 1
        if self.size > MAX_NODES:
            raise Declined(f"it has more than {MAX_NODES:,} nodes of code")
        rule = _RULES.get(type(node))
        if rule is None or node.defect():
            return Fail(parent, node)
        size = self.size
        expression = rule(self, node, context or Context())
        if type(expression) is Constant:
            self.size = size - 1
        return expression

    # Names.

    def bind(self, name: str, variable: Variable | None) -> Variable | None:
        """Gives the binding that this one hides, to be put back by another call."""
        hidden, self.scope[name] = self.scope.get(name), variable
        return hidden

    def look_up(self, node: object) -> Variable | None:
        if type(node) is not nodes.Var or node.defect():
            return None
        variable = self.scope.get(node.s)
        if variable in self.members:
            group, member = self.members[variable]
            if group.current:
                group.needs[group.current].append(member)
            if not member.lams:
                group.users.append(self.function)
        return variable

    def var(self, node: nodes.Var, _: Context) -> Expression:
        variable = self.look_up(node)
        if variable is None:
            return Fail(node, node)
        if variable.function:
            variable.function.escapes = True
        return Use(variable, node)

    def with_(self, node: nodes.With, context: Context) -> Expression:
        if raising_of(node):
            return Operation("raise", node, [self.lower(node.e1, node)])
        if _is_lam(node.e1):
            function = self.declare(node.s, node.e1)
            self.fill(function)
            return self.define([function], self.scoped(node, function.curried, context), context)
        if (known := self.look_up(node.e1)) and known.function:
            return self.scoped(node, known, context)
        variable, value = Variable(node.s), self.lower(node.e1, node)
        return Let(variable, value, self.scoped(node, variable, context))

    def scoped(self, node: nodes.With, variable: Variable, context: Context) -> Expression:
        hidden = self.bind(node.s, variable)
        body = self.lower(node.e2, node, context)
        self.bind(node.s, hidden)
        return body

    def letrec(self, node: nodes.Letrec, context: Context) -> Expression:
        """A binding that is no lam starts as a thunk: a function of no arguments."""
        group = _Group()
        variables: dict[Function, Variable] = {}
        hidden = []
        for name, expression in node.bindings:
            function = self.declare(name, expression)
            variable = variables[function] = function.curried if function.lams else Variable(name)
            self.members[variable] = group, function
            hidden.append((name, self.bind(name, variable)))
        for function, (_, expression) in zip(variables, node.bindings, strict=True):
            group.current, group.needs[function] = function, []
            self.fill(function, expression)
        group.current = None
        body = self.lower(node.body, node, context)
        for name, outer in hidden:
            self.bind(name, outer)

        thunks = [function for function in variables if not function.lams]
        parts = components([*thunks, *variables], lambda each: group.needs.get(each, ()))
        alone = [part[0] for part in parts if len(part) == 1 and not part[0].lams]
        if alone != thunks or any(thunk in group.needs[thunk] for thunk in thunks):
            # A binding may be needed before its turn, so each runs when it is first used.
            self.program.forcers += [self.function, *group.users]
            for thunk in reversed(thunks):
                variables[thunk].thunk, thunk.escapes = thunk, True
                body = Let(Variable("forced"), Use(variables[thunk], node), body)
            cells: list[tuple[Variable, Node]] = [(variables[thunk], node) for thunk in thunks]
            return self.define(list(variables), body, context, cells)
        for part in reversed(parts):
            if not part[0].lams:
                body = Let(variables[part[0]], self.call(part[0], [], [node], Context()), body)
            body = self.define(part, body, context)
        return body

    # Functions.

    def declare(self, name: str, node: Any) -> Function:
        """A function for a lam and the nameless ones directly inside it, or else a thunk."""
        lams: list[Any] = []
        while _is_lam(node) and (not lams or node.nameopt is None):
            lams.append(node)
            node = node.body
        return self.add(Function(name=name if lams else f"compute_{name}", lams=lams))

    def add(self, function: Function) -> Function:
        self.program.functions.append(function)
        return function

    def fill(self, function: Function, body: Any = None) -> None:
        """Lower the function's body, which a thunk has to be given."""
        if not function.lams and type(body) not in _RULES:
            # The error would belong to whichever use of the binding comes first.
            raise Declined("one of its bindings is no expression")
        outer, scope, size = self.function, self.scope, self.size
        self.function = function
        self.size += len(function.lams)
        hidden = []
        lam: Any = body
        for lam in function.lams:
            if type(lam) is nodes.FunChallenge:
                self.scope = {name: self.scope.get(name) for name in lam.freevars}
            function.parameters.append(Variable(lam.formal))
            for name, variable in (
                (lam.nameopt, function.curried),
                (lam.formal, function.parameters[-1]),
            ):
                if name is not None:
                    hidden.append((self.scope, name, self.bind(name, variable)))
            body = lam.body
        function.body = self.lower(body, lam, function)
        function.size = self.size - size
        for names, name, was in reversed(hidden):
            names[name] = was
        self.function, self.scope = outer, scope

    def define(
        self,
        functions: list[Function],
        body: Expression,
        context: Context,
        cells: Sequence[tuple[Variable, Node]] = (),
    ) -> Define:
        """Call this once all uses of the functions have been lowered."""
        for function in list(functions):
            if function.escapes and len(function.lams) > 1:
                function.escapes = False
                functions.append(self.curry(function, []))
        definition = Define(functions, body, context, self.function, list(cells))
        self.program.definitions.append(definition)
        return definition

    def curry(self, target: Function, arguments: list[Expression]) -> Function:
        """The function that takes the target's next argument, or its last two."""
        given, arity = len(arguments), len(target.lams)
        lam = target.lams[given]
        step = self.add(Function(name=f"{target.name}_curried", lams=[lam], escapes=True))
        if not given:
            step.variable = step.curried = target.curried
        count = 2 if arity - given == 2 and not self.program.is_metered else 1
        step.parameters = [Variable(p.name) for p in target.parameters[given : given + count]]
        arguments += [Use(parameter, lam) for parameter in step.parameters]
        outer, self.function = self.function, step
        if len(arguments) == arity:
            step.body = self.call(target, arguments, target.lams, step)
        else:
            following = self.curry(target, arguments)
            step.body = self.define([following], Use(following.variable, lam), step)
        self.function = outer
        return step

    def lam(self, node: nodes.Function, context: Context) -> Expression:
        function = self.declare(node.nameopt or "function", node)
        self.fill(function)
        function.escapes = True
        return self.define([function], Use(function.curried, node), context)

    def closure(self, node: nodes.Closure, context: Context) -> Expression:
        """Its bindings see no names, and each runs when it is first used."""
        lam: Any = node.f
        if not _is_lam(lam):
            raise Declined("one of its closures holds no function")
        if type(lam) is nodes.FunChallenge:  # The environment is already what it is.
            lam = nodes.Lam(lam.nameopt, lam.formal, lam.body, span=lam.span)
        outer, self.scope, used = self.scope, {}, free_variables(lam)
        group, inner = _Group(), {}
        for name, expression in node.env:
            if name in used and name not in inner:
                thunk = self.add(Function(name=f"compute_{name}", escapes=True))
                self.fill(thunk, expression)
                inner[name] = Variable(name, thunk=thunk)
                self.members[inner[name]] = group, thunk
        self.scope = {**inner}
        function = self.lam(lam, context)
        self.scope = outer
        self.program.forcers += group.users
        thunks = [self.members[variable][1] for variable in inner.values()]
        return self.define(thunks, function, context, [(v, node) for v in inner.values()])

    def apply(self, node: nodes.Apply, context: Context) -> Expression:
        waiting: list[nodes.Apply] = []  # The applications of one head, the first one last.
        head: Any = node
        while type(head) is nodes.Apply:
            waiting.append(head)
            head = head.e1
        self.size += len(waiting)
        if _is_lam(head):
            function = self.declare(head.nameopt or "function", head)
            self.fill(function)
            return self.define([function], self.apply_known(function, waiting, context), context)
        if (known := self.look_up(head)) and known.function:
            return self.apply_known(known.function, waiting, context)
        return self.apply_each(self.lower(head, waiting[-1]), waiting, context)

    def apply_known(
        self, function: Function, waiting: list[nodes.Apply], context: Context
    ) -> Expression:
        if len(waiting) < len(function.lams):
            function.escapes = True
            return self.apply_each(Use(function.curried, waiting[-1]), waiting, context)
        result = self.apply_next(function, len(function.lams), waiting, context)
        return self.apply_each(result, waiting, context)

    def apply_each(
        self, callee: Expression, waiting: list[nodes.Apply], context: Context
    ) -> Expression:
        # A bounce has room for one argument, and the meter counts between the two.
        may_pair = context is not self.function and not self.program.is_metered
        while waiting:
            count = 2 if may_pair and len(waiting) == 2 else 1
            callee = self.apply_next(callee, count, waiting, context)
        return callee

    def apply_next(
        self, callee: Function | Expression, count: int, waiting: list[nodes.Apply], last: Context
    ) -> Expression:
        """One call, for the next `count` applications."""
        applications = [waiting.pop() for _ in range(count)]
        arguments = [self.lower(node.e2, node) for node in applications]
        context = Context() if waiting else last
        if not self.program.is_metered:
            return self.call(callee, arguments, applications, context)
        # Count each application as the machine would, just after its argument has run.
        is_tail = context is self.function and bool(self.function.lams)
        events = ["count partial"] * (count - 1) + ["count tail" if is_tail else "count nested"]
        for position, event in enumerate(events):
            arguments[position] = Operation(event, applications[position], [arguments[position]])
        call = self.call(callee, arguments, applications, context if is_tail else Context())
        return call if is_tail else Operation("count return", applications[0], [call])

    def call(
        self,
        callee: Function | Expression,
        arguments: list[Expression],
        applications: Sequence[Node],
        context: Context,
    ) -> Call:
        call = Call(callee, arguments, applications, context, self.function)
        self.program.calls.append(call)
        if isinstance(callee, Function):
            callee.calls.append(call)
        return call

    # Everything else.

    def branch(self, node: nodes.Cnd | nodes.IfNZero, context: Context) -> Expression:
        name = "truth" if type(node) is nodes.Cnd else "nonzero"
        test = simplified(Operation(name, node, [self.lower(node.e1, node)]))
        return If(test, self.lower(node.e2, node, context), self.lower(node.e3, node, context))

    def ifleq(self, node: nodes.IfLeq, context: Context) -> Expression:
        test = Operation("leq", node, [self.lower(node.e1, node), self.lower(node.e2, node)])
        return If(test, self.lower(node.e3, node, context), self.lower(node.e4, node, context))

    def logic(self, node: nodes.AndAlso | nodes.OrElse, _: Context) -> Expression:
        first = Operation("truth", node, [self.lower(node.e1, node)])
        second = Operation("truth", node, [self.lower(node.e2, node)])
        if type(node) is nodes.AndAlso:
            return If(first, second, Constant(False))
        return If(first, Constant(True), second)

    def chain(self, node: Any, _: Context) -> Expression:
        """A loop, since a list or a queue that is written out may have a million elements."""
        if node.size > _LONG or node.packed:
            if (numbers := written_numbers(node)) is not None:
                return Constant(numbers)
        links = []
        while type(node) in _CHAINS and not node.packed:
            links.append((node, self.lower(node.e1, node)))
            node = node.e2
        rest = self.lower(node, links[-1][0])
        for link, first in reversed(links):
            rest = _built(link, [first, rest])
            self.size += type(rest) is not Constant
        return rest

    def key(self, node: nodes.Key, _: Context) -> Expression:
        return _built(node, [self.lower(node.e, node)])

    def primitive(self, node: Any, _: Context) -> Expression:
        parts = (node.e1, node.e2) if isinstance(node, nodes.Binary) else (node.e,)
        operation = Operation(node.form, node, [self.lower(part, node) for part in parts])
        if self.program.is_metered and isinstance(node, GROWING):
            return Operation("count bits", node, [operation])
        if self.program.is_metered and isinstance(
            node, nodes.Div | nodes.IsNumexList | nodes.Value
        ):
            return Operation("count time", node, [operation])  # These can be slow on long data.
        return simplified(operation)


def _built(node: Node, operands: list[Expression]) -> Expression:
    """Data whose parts are constants is a constant."""
    values = [operand.value for operand in operands if type(operand) is Constant]
    if len(values) == len(operands):
        try:
            return Constant(PRIMITIVES[type(node)](node, *values))
        except NumexError:
            pass  # It is an error only if it runs.
    return Operation(node.form, node, operands)


def _is_lam(node: Any) -> bool:
    return _RULES.get(type(node)) is _Lowering.lam and not node.defect()


_RULES: dict[type, Callable[[_Lowering, Any, Context], Expression]] = {
    **dict.fromkeys(PRIMITIVES, _Lowering.primitive),
    nodes.Num: lambda _, node, __: Constant(node.int),
    nodes.Bool: lambda _, node, __: Constant(node.b),
    nodes.Munit: lambda _, node, __: Constant(None),
    nodes.Var: _Lowering.var,
    nodes.With: _Lowering.with_,
    nodes.Letrec: _Lowering.letrec,
    nodes.Lam: _Lowering.lam,
    nodes.TLam: _Lowering.lam,
    nodes.FunChallenge: _Lowering.lam,
    nodes.Closure: _Lowering.closure,
    nodes.Apply: _Lowering.apply,
    nodes.Cnd: _Lowering.branch,
    nodes.IfNZero: _Lowering.branch,
    nodes.IfLeq: _Lowering.ifleq,
    nodes.AndAlso: _Lowering.logic,
    nodes.OrElse: _Lowering.logic,
    nodes.Key: _Lowering.key,
    **dict.fromkeys(_CHAINS, _Lowering.chain),
}

"""From the ir to blocks.

`value` gives an operand. `finish` writes an expression in tail position: it ends in a jump to the
label that waits for the result, or else in a return.

A call is a jump too. If it is no tail call, it first pushes a frame for the code that follows it.
"""

from dataclasses import dataclass, field

from numex_dsl.engine.ir.comparisons import known_order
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
    Unpack,
    Use,
    Variable,
    always_fails,
    inlined,
)
from numex_dsl.engine.native import closures
from numex_dsl.engine.native.methods import METHODS, WITHOUT_ORDER, sort
from numex_dsl.engine.native.operations import (
    OPERATIONS,
    count_down,
    count_return,
)
from numex_dsl.engine.native.words import FUNCTION, PAIR, STARTED, UNSET
from numex_dsl.engine.native.writer import (
    Block,
    Closure,
    Jump,
    Operand,
    Wait,
    Writer,
    address,
    constant,
    load,
)


@dataclass(slots=True, eq=False)
class _Label:
    """A place further on, where paths meet. Its jumps say what kinds its variables have."""

    block: Block
    opened_in: Block
    position: int
    checked: frozenset[str]
    jumps: list[tuple[Block, list[str], Jump, list[Operand]]] = field(default_factory=list)


class Emitter:
    def __init__(self, program: Program, out: Writer) -> None:
        self.program, self.out = program, out
        self.operands: dict[Variable, Operand] = {}
        self.held_by = {function.variable: function for function in program.functions}
        self.starts: dict[Function, Block] = {}
        self.joins: dict[Function, _Label] = {}
        self.entries = closures.Entries(out)
        self.pending: list[Function] = []
        self.gives: Kind = object  # What the function that is being written returns.

    def write_program(self) -> Operand:
        """Gives the program's value. The block in which it is known is left open."""
        out = self.out
        out.start(Block(out.identifier("program"), is_resumable=True))
        result, last = self.value(self.program.main.body), out.block
        while self.pending:
            function = self.pending.pop()
            self.gives, out.checked = _result_kind(function), frozenset()
            out.start(self.starts[function])
            if function.native:
                given = [self.operands[parameter] for parameter in function.parameters]
                given = given[function.native in WITHOUT_ORDER :]
                self.give(METHODS[function.native](out, False, given), None)
            else:
                self.finish(function.body, None)
        out.block = last
        return result

    # Variables and labels.

    def bind(self, variable: Variable, operand: Operand) -> None:
        if not operand.code.startswith("(i64.const"):
            operand = self.out.set(operand.code, operand.kind, variable.name)
        self.operands[variable] = operand

    def start_of(self, function: Function) -> Block:
        if function not in self.starts:
            block = self.starts[function] = Block(self.out.identifier(function.name))
            for parameter in function.parameters:
                block.parameters.append(local := self.out.local(parameter.name, parameter.kind))
                self.operands[parameter] = Operand(f"(local.get {local})", parameter.kind or object)
            if not function.inside:
                self.pending.append(function)
        return self.starts[function]

    def label(self, name: str) -> _Label:
        out = self.out
        out.add([])
        return _Label(Block(out.identifier(name)), out.block, len(out.block.lines) - 1, out.checked)

    def jump(self, label: _Label, operands: list[Operand]) -> None:
        checks: list[str] = []
        self.out.add(checks, jump := Jump(label.block, []))
        label.jumps.append((self.out.block, checks, jump, operands))

    def arrive(self, label: _Label, names: list[str]) -> list[Operand]:
        """Carry on at the label, once all the jumps to it have been written."""
        out, block, arrived = self.out, label.block, []
        if not label.jumps:  # What follows never runs.
            out.block = label.opened_in
            return [out.constant(0) for _ in names]
        for position, name in enumerate(names):
            kinds = {operands[position].kind for *_, operands in label.jumps}
            kind = kinds.pop() if len(kinds) == 1 else object
            block.parameters.append(out.local(name, kind))
            arrived.append(Operand(f"(local.get {block.parameters[-1]})", kind))
        for _, checks, jump, operands in label.jumps:
            out.block, out.checked = Block(""), label.checked
            jump.arguments = out.passed(operands, block.parameters)
            checks += map(str, out.block.lines)
        out.block, out.checked = label.opened_in, label.checked
        if all(source is out.block for source, *_ in label.jumps):
            block.is_inner = True
            out.block.lines[label.position] = f"block {block.name}"
            out.add("end")
        else:
            out.start(block)
        return arrived

    def go_to(self, block: Block, operands: list[Operand]) -> None:
        self.out.add(Jump(block, self.out.passed(operands, block.parameters)))

    # Expressions.

    def past_bindings(self, expression: Expression) -> Expression:
        """Write what the expression binds at its start, and give what is left of it."""
        while True:
            if type(expression) is Let:
                self.bind(expression.variable, self.value(expression.value))
            elif type(expression) is Unpack:
                self.finish(expression.value, label := self.label("parts"))
                parts = self.arrive(label, [variable.name for variable in expression.variables])
                self.operands.update(zip(expression.variables, parts, strict=True))
            elif type(expression) is Define and not any(f.is_join for f in expression.functions):
                for variable, _ in expression.cells:
                    self.bind(variable, self.out.allocate(PAIR, [constant(UNSET), constant(0)]))
            elif type(expression) is Call and (callee := inlined(expression)) and not callee.loops:
                for pair in zip(callee.parameters, self.values(expression.arguments), strict=True):
                    self.bind(*pair)
                expression = callee.body
                continue
            else:
                return expression
            expression = expression.body

    def values(self, expressions: list[Expression]) -> list[Operand]:
        return [self.value(expression) for expression in expressions]

    def value(self, expression: Expression) -> Operand:
        expression = self.past_bindings(expression)
        if type(expression) is Use:
            return self.use(expression.variable)
        if type(expression) is Constant:
            return self.out.constant(expression.value)
        if always_fails(expression):
            return self.out.give_up("error")
        if type(expression) is Operation:
            operands = self.values(expression.operands)
            return OPERATIONS[expression.name](self.out, expression.node, operands)
        if type(expression) is Call and not inlined(expression):
            result = self.call(expression, is_tail=False)
            assert result
            return result
        self.finish(expression, label := self.label("result"))
        return self.arrive(label, ["t"])[0]

    def use(self, variable: Variable) -> Operand:
        out = self.out
        if variable.function:  # Functions cannot be compared, so each use may make a new value.
            function, local = self.held_by[variable], out.local(variable.name, object)
            body, out.block.allocates = self.start_of(function), True
            out.add(Closure(local, body, self.entries.of(body, function.name)))
            return Operand(f"(local.get {local})")
        if not variable.thunk:
            return self.operands[variable]
        cell, label = self.operands[variable].code, self.label("forced")
        content = out.set(load(cell))
        out.add(f"(br_if $error (i64.eq {content.code} {constant(STARTED)}))")
        out.add(f"if (i64.ne {content.code} {constant(UNSET)})")
        self.jump(label, [content])
        out.add("end", f"(i64.store {address(cell)} {constant(STARTED)})")
        result = self.wait_for([Jump(self.start_of(variable.thunk), [])], object, adds_depth=False)
        out.add(f"(i64.store {address(cell)} {result.code})")
        self.jump(label, [result])
        return self.arrive(label, [variable.name])[0]

    def finish(self, expression: Expression, label: _Label | None) -> None:
        out, expression = self.out, self.past_bindings(expression)
        if always_fails(expression):
            out.give_up("error")
        elif type(expression) is If:
            test = out.test(self.value(expression.test))
            block, checked = out.block, out.checked
            out.add(f"if {test}")
            self.finish(expression.then, label)
            out.block, out.checked = block, checked
            out.add("end")
            self.finish(expression.otherwise, label)
        elif type(expression) is Define:
            [function] = expression.functions
            join = self.joins[function] = self.label(function.name)
            self.finish(expression.body, label)
            arguments = self.arrive(join, [parameter.name for parameter in function.parameters])
            del self.joins[function]
            self.enter(function, arguments, label)
        elif type(expression) is Several and label:
            self.jump(label, self.values(expression.operands))
        elif type(expression) is not Call:
            self.give(self.value(expression), label)
        elif not isinstance(callee := expression.callee, Function) or not (
            expression.is_jump or callee.inside
        ):
            if result := self.call(expression, is_tail=not label):
                self.give(result, label)
        elif callee in self.joins:
            self.jump(self.joins[callee], self.values(expression.arguments))
        elif expression.is_jump:
            self.go_to(self.starts[callee], self.values(expression.arguments))
        else:
            self.enter(callee, self.values(expression.arguments), label)

    def enter(self, function: Function, arguments: list[Operand], label: _Label | None) -> None:
        """The body of a function that has been put into another."""
        if function.loops:
            self.go_to(self.start_of(function), arguments)
            self.out.start(self.starts[function])
        else:
            self.operands.update(zip(function.parameters, arguments, strict=True))
        self.finish(function.body, label)

    def give(self, result: Operand, label: _Label | None) -> None:
        if label:
            self.jump(label, [result])
        else:
            out = self.out
            out.add(
                *closures.returning(out.number(result) if self.gives is int else out.word(result))
            )

    # Calls.

    def call(self, call: Call, is_tail: bool) -> Operand | None:
        """Gives the result, unless it has made a tail call."""
        out, callee = self.out, call.callee
        kind: Kind = object
        leaving: list[str] | list[Jump]
        if not isinstance(callee, Function):
            leaving = self.unknown_call(self.value(callee), call.arguments)
        elif callee.native == "sort_with":
            order = known_order(call.arguments[0], self.program)
            assert order  # Or else `pipeline` has taken the mark away.
            return sort(out, order, self.value(call.arguments[1]))
        elif callee.native:
            arguments = call.arguments
            if callee.native in WITHOUT_ORDER:
                if not _is_plain_function(arguments[0]):
                    self.value(arguments[0])
                arguments = arguments[1:]
            return METHODS[callee.native](out, call.is_in_place, self.values(arguments))
        else:
            operands, start = self.values(call.arguments), self.start_of(callee)
            leaving = [Jump(start, out.passed(operands, start.parameters))]
            kind = _result_kind(callee)
        if is_tail and (kind is int) == (self.gives is int):
            out.add(*leaving)
            return None
        return self.wait_for(leaving, kind, adds_depth=not is_tail)

    def wait_for(self, leaving: list[str] | list[Jump], kind: Kind, adds_depth: bool) -> Operand:
        out = self.out
        counts = adds_depth and not self.program.is_metered  # A meter has operations of its own.
        result = out.local("result", kind)
        following = Block(out.identifier("after_call"), [result], is_resumable=True)
        if counts:
            count_down(out, "room")
        out.add(Wait(following), *leaving)
        out.start(following)
        if counts:
            count_return(out)
        return Operand(f"(local.get {result})", kind)

    def unknown_call(self, callee: Operand, arguments: list[Expression]) -> list[str]:
        out = self.out
        function = out.of_kind(callee, FUNCTION)
        first = out.word(self.value(arguments[0]))
        if len(arguments) == 1:
            return closures.calling(function, first)
        # If it takes only one at a time, that call must come before the second argument runs.
        label, two = self.label("second_argument"), out.set(closures.entry_for_two(function), int)
        out.add(f"if (i32.wrap_i64 {two.code})")
        self.jump(label, [Operand(function), Operand(first), two])
        out.add("end")
        rest = self.wait_for(closures.calling(function, first), object, adds_depth=True)
        out.of_kind(rest, FUNCTION)
        self.jump(label, [rest, out.constant(None), out.constant(0)])
        callee, kept, two = self.arrive(label, ["function", "first", "takes_two"])
        second = out.word(self.value(arguments[1]))
        return [
            f"if (i32.wrap_i64 {two.code})",
            *closures.calling_with_two(callee.code, kept.code, second, two.code),
            "end",
            *closures.calling(callee.code, second),
        ]


def _result_kind(function: Function) -> Kind:
    """A chain of tail calls cannot change a bare number to a word, so it returns only words."""
    kind = function.result.kind or object
    if function.native or kind is int and (function.escapes or function.bounces):
        return object
    return kind


def _is_plain_function(expression: Expression) -> bool:
    while type(expression) is Define and not expression.cells:
        expression = expression.body
    return type(expression) is Use and not expression.variable.thunk

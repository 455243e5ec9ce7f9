"""Leaves out the pairs that are built only to be taken apart.

A loop or an `if` that changes several variables gives them as nested pairs. Here each part gets a
variable of its own, which saves building the pairs and lets `kinds` follow each part.
"""

from numex_dsl.core.tree import Node
from numex_dsl.engine.ir.language import (
    Call,
    Constant,
    Define,
    Expression,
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
from numex_dsl.engine.ir.traversal import Change, change_parts

Shape = Variable | tuple["Shape", "Shape"]  # Which variable holds each part of a value.

_HALVES = {"1st": 0, "2nd": 1}
_MAX_DEPTH = 24  # A list that is written out is nested pairs too.
_MAX_VARIABLES = 64


def unpack_pairs(program: Program) -> None:
    if candidates := _only_taken_apart(program):
        program.main.body = _Unpacker(candidates).rewrite(program.main.body)


def _only_taken_apart(program: Program) -> dict[Variable, Node]:
    """The variables that are used only by `1st` and `2nd`, each with one of those nodes."""
    taken_apart: dict[Variable, Node] = {}
    used_whole: set[Variable] = set()

    def visit(expression: Expression) -> Expression:
        match expression:
            case Operation("1st" | "2nd", node, [Use(variable)]):
                taken_apart[variable] = node
            case Use(variable):
                used_whole.add(variable)
            case _:
                change_parts(expression, visit)
        return expression

    visit(program.main.body)
    return {variable: node for variable, node in taken_apart.items() if variable not in used_whole}


class _Unpacker:
    def __init__(self, candidates: dict[Variable, Node]) -> None:
        self.candidates = candidates
        self.shapes: dict[Variable, Shape] = {}

    def rewrite(self, expression: Expression) -> Expression:
        if type(expression) is Let and expression.variable in self.candidates:
            return self.let(expression)
        if type(expression) is Operation and (shape := self.shape_of(expression)):
            return _rebuilt(shape, expression.node)
        change_parts(expression, self.rewrite)
        return expression

    def shape_of(self, expression: Expression) -> Shape | None:
        """For a run of `1st` and `2nd` that stays inside the pairs that were left out."""
        if type(expression) is Use:
            return self.shapes.get(expression.variable)
        if type(expression) is Operation and expression.name in _HALVES:
            if isinstance(pair := self.shape_of(expression.operands[0]), tuple):
                return pair[_HALVES[expression.name]]
        return None

    def let(self, let: Let) -> Expression:
        if isinstance(shape := self.shape_of(let.value), tuple):
            self.shapes[let.variable] = shape
            return self.rewrite(let.body)
        value = self.rewrite(let.value)
        variables: list[Variable] = []
        shape = _common_shape(_results(value), let.variable.name, variables, 0)
        if not isinstance(shape, tuple):
            return Let(let.variable, value, self.rewrite(let.body))
        self.shapes[let.variable] = shape
        value = _change_results(value, lambda result: Several(variables, _spread(result, shape)))
        return Unpack(variables, value, self.rewrite(let.body))


def _halves(expression: Expression) -> list[Expression] | None:
    match expression:
        case Operation(name="apair"):
            return expression.operands
        case Constant(tuple(pair)):
            return [Constant(half) for half in pair]
    return None


def _common_shape(results: list[Expression], name: str, made: list[Variable], depth: int) -> Shape:
    pairs = [halves for result in results if (halves := _halves(result))]
    is_data = len(results) == 1 and type(results[0]) is Constant
    is_large = depth > _MAX_DEPTH or len(made) > _MAX_VARIABLES
    if not pairs or len(pairs) < len(results) or is_data or is_large:
        made.append(Variable(name))
        return made[-1]
    first = _common_shape([pair[0] for pair in pairs], name, made, depth + 1)
    return first, _common_shape([pair[1] for pair in pairs], name, made, depth + 1)


def _spread(result: Expression, shape: Shape) -> list[Expression]:
    """The expression for each variable of the shape, in the order in which they run."""
    if isinstance(shape, tuple) and (halves := _halves(result)):
        return _spread(halves[0], shape[0]) + _spread(halves[1], shape[1])
    return [result]


def _rebuilt(shape: Shape, node: Node) -> Expression:
    if isinstance(shape, tuple):
        return Operation("apair", node, [_rebuilt(half, node) for half in shape])
    return Use(shape, node)


def _results(expression: Expression) -> list[Expression]:
    found: list[Expression] = []

    def note(result: Expression) -> Expression:
        found.append(result)
        return result

    _change_results(expression, note)
    return found


def _change_results(expression: Expression, change: Change) -> Expression:
    """Change each expression in tail position that gives the value of this one."""
    match expression:
        case If():
            expression.then = _change_results(expression.then, change)
            expression.otherwise = _change_results(expression.otherwise, change)
        case Let() | Unpack() | Define():
            expression.body = _change_results(expression.body, change)
            for function in expression.functions if isinstance(expression, Define) else ():
                if function.is_join:
                    function.body = _change_results(function.body, change)
        case Call() if callee := inlined(expression):
            callee.body = _change_results(callee.body, change)
        case Call(is_jump=True):
            pass  # It goes to a loop or a join inside the same expression.
        case _ if not always_fails(expression):
            return change(expression)
    return expression

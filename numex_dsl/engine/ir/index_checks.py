"""Finds the test of an index at a call of `item_at` or `with_item`. It has two shapes:

    (cnd 0<=k<size (item_at a k) FAIL)
    (item_at a (cnd 0<=k<size k ...))

The quick method gives up on a bad index, so the test need not run unless it has given up.
"""

from numex_dsl.engine.ir.idioms import are_same
from numex_dsl.engine.ir.language import (
    Call,
    Constant,
    Expression,
    Function,
    If,
    Operation,
    Use,
    always_fails,
    is_trivial,
)


def checked_call(branch: If) -> Call | None:
    """The call, if the branch is sure to reach it whenever its index is good."""
    for call, other, side in (
        (branch.then, branch.otherwise, True),
        (branch.otherwise, branch.then, False),
    ):
        if type(call) is Call and _takes_an_index(call) and always_fails(other):
            given = call.arguments
            if all(map(is_trivial, given)) and _outcome(branch.test, given) is side:
                return call
    return None


def unchecked_arguments(call: Call) -> list[Expression] | None:
    """The arguments with `k` in place of a test that gives `k` whenever `k` is good."""
    if not _takes_an_index(call):
        return None
    items, checked, *others = call.arguments
    match checked:
        case If(Operation("leq", _, [Constant(0), Use() as index])):
            arguments = [items, index, *others]
            while type(checked) is If and (truth := _outcome(checked.test, arguments)) is not None:
                checked = checked.then if truth else checked.otherwise
            if are_same(checked, index) and all(map(is_trivial, arguments)):
                return arguments
    return None


def without_index_test(expression: Expression) -> Expression:
    """For a compiler that gives up on a bad index, and so needs no test of it at all."""
    if type(expression) is If:
        return checked_call(expression) or expression
    if type(expression) is Call and (arguments := unchecked_arguments(expression)):
        items, index = arguments[:2]
        match expression.arguments[1]:
            case If(_, _, If(Operation("leq", node, [Constant(0), tested]), given, other)):
                size = _size_added(given, index, items)
                if size and _size_added(tested, index, items) and always_fails(other):
                    expression.arguments[1] = Operation("from either end", node, [index, size])
    return expression


def _size_added(expression: Expression, index: Expression, items: Expression) -> Expression | None:
    """The size, if the expression is the index plus the size."""
    match expression:
        case Operation("plus", _, [k, Operation("1st", _, [a]) as size]):
            return size if are_same(k, index) and are_same(a, items) else None
    return None


def _takes_an_index(call: Call) -> bool:
    native = call.callee.native if isinstance(call.callee, Function) else None
    return native in ("item_at", "with_item") and not call.bounces


def _outcome(test: Expression, arguments: list[Expression]) -> bool | None:
    """What the test gives if the index is good, or None if that is not known."""
    match test:
        case Constant(bool(truth)):
            return truth
        case If() if (truth_of_test := _outcome(test.test, arguments)) is not None:
            return _outcome(test.then if truth_of_test else test.otherwise, arguments)
        case Operation("truth", _, [operand]):
            return _outcome(operand, arguments)
        case Operation("neg", _, [operand]):
            return _opposite(_outcome(operand, arguments))
        case Operation("leq", _, [a, b]):
            return _is_at_most(a, b, arguments)
        case Operation("isgt", _, [a, b]) | Operation("isls", _, [b, a]):
            return _opposite(_is_at_most(a, b, arguments))
    return None


def _opposite(truth: bool | None) -> bool | None:
    return None if truth is None else not truth


def _is_at_most(a: Expression, b: Expression, arguments: list[Expression]) -> bool | None:
    items, index = arguments[:2]
    if not are_same(b, index):
        return None
    if type(a) is Operation and a.name == "1st" and are_same(a.operands[0], items):
        return False  # size <= index
    return True if are_same(a, Constant(0)) else None

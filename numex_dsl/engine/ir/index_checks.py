"""Finds `(cnd 0<=k<size (item_at a k) FAIL)`, and the same around `with_item`.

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
    always_fails,
    is_trivial,
)


def checked_call(branch: If) -> Call | None:
    """The call, if the branch is sure to reach it whenever its index is good."""
    for call, other, side in (
        (branch.then, branch.otherwise, True),
        (branch.otherwise, branch.then, False),
    ):
        if type(call) is Call and isinstance(call.callee, Function) and always_fails(other):
            if call.callee.native in ("item_at", "with_item") and not call.bounces:
                if all(map(is_trivial, call.arguments)) and _outcome(branch.test, call) is side:
                    return call
    return None


def _outcome(test: Expression, call: Call) -> bool | None:
    """What the test gives if the call's index is good, or None if that is not known."""
    match test:
        case Constant(bool(truth)):
            return truth
        case If() if (truth_of_test := _outcome(test.test, call)) is not None:
            return _outcome(test.then if truth_of_test else test.otherwise, call)
        case Operation("truth", _, [operand]):
            return _outcome(operand, call)
        case Operation("neg", _, [operand]):
            return _opposite(_outcome(operand, call))
        case Operation("leq", _, [a, b]):
            return _is_at_most(a, b, call)
        case Operation("isgt", _, [a, b]) | Operation("isls", _, [b, a]):
            return _opposite(_is_at_most(a, b, call))
    return None


def _opposite(truth: bool | None) -> bool | None:
    return None if truth is None else not truth


def _is_at_most(a: Expression, b: Expression, call: Call) -> bool | None:
    items, index = call.arguments[:2]
    if not are_same(b, index):
        return None
    if type(a) is Operation and a.name == "1st" and are_same(a.operands[0], items):
        return False  # size <= index
    return True if are_same(a, Constant(0)) else None

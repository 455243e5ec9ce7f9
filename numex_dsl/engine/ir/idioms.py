"""NUMEX has no remainder, so programs spell one out. Python has it in one instruction."""

from numex_dsl.core.remarks import is_watched
from numex_dsl.engine.ir.language import Constant, Expression, Let, Operation, Use


def simplified(operation: Operation) -> Operation:
    if operation.name == "minus":
        return _as_remainder(operation)
    if operation.name == "nonzero" or operation.name == "iseq" and _is_zero(operation.operands[1]):
        tested = operation.operands[0]
        while isinstance(tested, Let):
            tested = tested.body
        if (
            isinstance(tested, Operation)
            and tested.name == "remainder"
            and not is_watched(tested.node)
        ):
            tested.name = "modulo"  # Python's own % is zero just when NUMEX's remainder is.
    return operation


def _is_zero(expression: Expression) -> bool:
    return are_same(expression, Constant(0))


def _as_remainder(minus: Operation) -> Operation:
    """`a - a / b * b` is a remainder. Of its three forms, only the `div` can fail."""
    a, product = minus.operands
    if isinstance(product, Operation) and product.name == "mult":
        for quotient, b in product.operands, product.operands[::-1]:
            if isinstance(quotient, Operation) and quotient.name == "div":
                if are_same(a, quotient.operands[0]) and are_same(b, quotient.operands[1]):
                    # The first use of each is kept: it is the one that may force a lazy variable.
                    first_b = b if b is product.operands[0] else quotient.operands[1]
                    return Operation("remainder", quotient.node, [a, first_b])
    return minus


def are_same(a: Expression, b: Expression) -> bool:
    if isinstance(a, Constant) and isinstance(b, Constant):
        return type(a.value) is int and type(b.value) is int and a.value == b.value
    return isinstance(a, Use) and isinstance(b, Use) and a.variable is b.variable

"""NUMEX has no remainder, so programs spell one out. Python has it in one instruction."""

from numex_dsl.engine.compiler.ir import Constant, Expression, Operation, Use


def simplified_minus(minus: Operation) -> Operation:
    """`a - a / b * b` is a remainder. Of its three forms, only the `div` can fail."""
    a, product = minus.operands
    if isinstance(product, Operation) and product.name == "mult":
        for quotient, b in product.operands, product.operands[::-1]:
            if isinstance(quotient, Operation) and quotient.name == "div":
                if _are_same(a, quotient.operands[0]) and _are_same(b, quotient.operands[1]):
                    # The first use of each is kept: it is the one that may force a lazy variable.
                    first_b = b if b is product.operands[0] else quotient.operands[1]
                    return Operation("remainder", quotient.node, [a, first_b])
    return minus


def _are_same(a: Expression, b: Expression) -> bool:
    if isinstance(a, Constant) and isinstance(b, Constant):
        return type(a.value) is int and type(b.value) is int and a.value == b.value
    return isinstance(a, Use) and isinstance(b, Use) and a.variable is b.variable

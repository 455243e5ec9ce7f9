"""Macros and hygiene: a macro is a Python function that runs while the tree is built.

A macro handles two kinds of number, so here `Int` is a better annotation than `int`. An `Int` may
be a NUMEX expression that has not run. An `int` is a number that Python already knows.
"""

import numex_dsl as numex
from numex_dsl import Bool, Int, nodes


@numex.macro
def power(base: Int, exponent: int) -> Int:
    """`exponent` is a Python int, so this recursion is over before NUMEX starts."""
    return base if exponent == 1 else base * power(base, exponent - 1)


@numex.lam
def cube(n: Int) -> Int:
    return power(n, 3)


print("A macro leaves no trace but what it built:")
print(cube)


@numex.macro
def unless(test: Bool, usually: Int, otherwise: Int) -> Int:
    return numex.cnd(test, otherwise, usually)


x = numex.var("x")
print("\nIts arguments have not run, so it can choose not to run one:")
print(numex.evaluate(unless(x == 0, 10 // x, -1), env={"x": 0}))

print("\nIt can also copy one. `let` runs it once:")
print(power(x + 1, 2))
print(numex.let(x + 1, lambda base: power(base, 2)))


def careless_plus_ten(e: nodes.Node) -> nodes.Node:
    return nodes.with_("x", nodes.num(10), nodes.plus(nodes.var("x"), e))


@numex.macro
def plus_ten(e: Int) -> Int:
    return numex.let(10, lambda x: x + e)


print("\nA macro that binds a name by hand can capture its caller's variable. With x = 1:")
captured = careless_plus_ten(nodes.var("x"))
print(captured, "is", numex.evaluate(captured, env={"x": 1}))
print("Builders are hygienic. The binder is renamed, and only when it has to be:")
print(plus_ten(x), "is", numex.evaluate(plus_ten(x), env={"x": 1}))

"""Functions and recursion: `@numex.lam` turns a Python function into a NUMEX one."""

import numex_dsl as numex
from numex_dsl import Bool, Int


@numex.lam
def fact(n: Int) -> Int:
    if n <= 1:
        return 1
    return n * fact(n - 1)


print("The decorator reads the function and builds this:")
print(fact)
print("\nA call builds an `apply`. Evaluated, fact(20) is", numex.evaluate(fact(20)))


@numex.lam
def is_even(n: Int) -> Bool:
    return n == 0 or is_odd(n - 1)


@numex.lam
def is_odd(n: Int) -> Bool:
    return n != 0 and is_even(n - 1)


print("\nFunctions that call each other become a `letrec`:")
print(is_even)
print("Python's recursion limit plays no part:", numex.evaluate(is_even(100_000)))


@numex.lam
def triangle(n: Int) -> Int:
    total: Int = 0
    while n:
        total += n
        n -= 1
    return total


print("\nNUMEX has no loops, so a loop becomes a function that calls itself last:")
print(triangle)

print("\nEvaluating a function gives a Python callable:")
python_triangle = numex.evaluate(triangle)
print([python_triangle(n) for n in range(8)])

"""Functions and recursion: `@numex.lam` turns a Python function into a NUMEX one."""

import numex_dsl as numex


@numex.lam
def fact(n: int) -> int:
    if n <= 1:
        return 1
    return n * fact(n - 1)


print("The decorator reads the function and builds this:")
print(fact)
print("\nA call builds an `apply`. Evaluated, fact(20) is", numex.evaluate(fact(20)))


@numex.lam
def is_even(n: int) -> bool:
    return n == 0 or is_odd(n - 1)


@numex.lam
def is_odd(n: int) -> bool:
    return n != 0 and is_even(n - 1)


print("\nFunctions that call each other become a `letrec`:")
print(is_even)
print("Python's recursion limit plays no part:", numex.evaluate(is_even(100_000)))


@numex.lam
def triangle(n: int) -> int:
    total = 0
    while n:
        total += n
        n -= 1
    return total


print("\nNUMEX has no loops, so a loop becomes a function that calls itself last:")
print(triangle)

print("\nEvaluating a function gives a Python callable:")
python_triangle = numex.evaluate(triangle)
print([python_triangle(n) for n in range(8)])


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


@numex.lam
def are_coprime(a: int, b: int) -> bool:
    return gcd(a, b) == 1


print("\nOne decorator is enough. The helper `gcd` has none, and is translated too:")
print(numex.evaluate(are_coprime(35, 12)))


@numex.lam(division="floor")
def hour_before(hour: int) -> int:
    return (hour - 1) % 24


@numex.lam(division="truncate")
def half(n: int) -> int:
    return n // 2


print("\nPython's division rounds down, and NUMEX's rounds toward zero. Say which you mean.")
print("If you do not, you get NUMEX's, and a warning when Python's answer would differ.")
print("floor:    (0 - 1) % 24 is", numex.evaluate(hour_before(0)))
print("truncate: -7 // 2 is", numex.evaluate(half(-7)))

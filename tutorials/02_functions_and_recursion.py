"""Tutorial 2: functions, recursion and loops."""

import warnings

import numex_dsl as numex


@numex.lam
def fact(n: int) -> int:
    if n <= 1:
        return 1
    return n * fact(n - 1)


print("""In NUMEX, a function is called a lam. The word is short for "lambda".
A lam has three parts: its own name, one parameter, and a body.
The decorator @numex.lam translates a Python function into a lam.
In this tree, (ifleq a b c d) means "c if a <= b, else d". `apply` calls a function:""")
print(fact)

print("\nThe call fact(20) does not run the function. It gives a builder, which you evaluate:")
print(" ", numex.evaluate(fact(20)))


@numex.lam
def is_even(n: int) -> bool:
    return n == 0 or is_odd(n - 1)


@numex.lam
def is_odd(n: int) -> bool:
    return n != 0 and is_even(n - 1)


print("""
Two functions can call each other. The node `letrec` binds both names together.
A lam that does not call itself needs no name, so it has `null` there:""")
print(is_even)
print("Recursion can go much deeper than in Python:", numex.evaluate(is_even(100_000)))


@numex.lam
def triangle(n: int) -> int:
    total = 0
    while n:
        total += n
        n -= 1
    return total


print("""
NUMEX has no loops. So a loop becomes a function that calls itself.
This loop changes two variables, so it becomes one lam inside another.
(ifnzero n a b) means "a if n is not 0, else b":""")
print(triangle)

print("\nIf you evaluate a lam, you get a function that Python can call:")
python_triangle = numex.evaluate(triangle)
print(" ", [python_triangle(n) for n in range(8)])


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


@numex.lam
def are_coprime(a: int, b: int) -> bool:
    return gcd(a, b) == 1


print("\nOne decorator is enough. gcd has no decorator, but it is translated too:")
print("  are_coprime(35, 12) is", numex.evaluate(are_coprime(35, 12)))


@numex.lam
def half(n: int) -> int:
    return n // 2


print("""
Python's // rounds down. NUMEX's division rounds toward zero. So % differs too.
When NUMEX gives a result that Python would not give, you get a warning:""")
with warnings.catch_warnings(record=True) as caught:  # This keeps the warning, to print it here.
    warnings.simplefilter("always")
    print("  half(-7) is", numex.evaluate(half(-7)), "but Python gives", -7 // 2)
for warning in caught:
    print("  warning:", warning.message)


@numex.lam(division="floor")
def python_half(n: int) -> int:
    return n // 2


print("""
Choose division="floor" for Python's rule, or division="truncate" for NUMEX's rule.
Then there is no warning:""")
print("  python_half(-7) is", numex.evaluate(python_half(-7)))

print("""
The `numex` command can call any function in this file. It prints the value last. Try:
  numex run 02_functions_and_recursion.py --call "fact(5)"
""")

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


@numex.lam
def power(base: int, exponent: int) -> int:
    """Exercise 1. Return base ** exponent. Use recursion, and not **."""
    raise NotImplementedError


numex.check_exercise(1, {"power(2, 3)": 8, "power(5, 0)": 1, "power(-3, 4)": 81})


@numex.lam
def digit_sum(n: int) -> int:
    """Exercise 2. Return the sum of the digits of n. Use a loop. n is not negative."""
    raise NotImplementedError


numex.check_exercise(2, {"digit_sum(472)": 13, "digit_sum(10)": 1, "digit_sum(0)": 0})


@numex.lam
def hours_ago(now: int, hours: int) -> int:
    """Exercise 3. A clock shows 0 to 23. Return what it showed this many hours ago."""
    raise NotImplementedError


numex.check_exercise(3, {"hours_ago(9, 2)": 7, "hours_ago(1, 3)": 22, "hours_ago(5, 50)": 3})

program = fact(3)

"""Tutorial 6: closures, or how a function remembers its variables."""

from collections.abc import Callable

import numex_dsl as numex


@numex.lam
def adder(k: int) -> Callable[[int], int]:
    return lambda x: x + k


print("""adder returns the function `lambda x: x + k`. That function uses k, but does not bind it.
Such a name is called a free variable.

The value of a lam is called a closure.
A closure has two parts: the environment where the lam was evaluated, and the lam itself.
So the closure still knows k after adder has returned. (cons "k" (num 3)) means that k is 3:""")
print(" ", numex.eval_exp(adder(3)))
print("  adder(3)(4) is", numex.evaluate(adder(3)(4)))

print("""
A function uses the variables of the place where it was made. This rule is called lexical scope.
Here k is 1 where f is made, and k is 100 where f is called. f(x) is x + k:""")
shadowing = numex.parse("""
    (with "k" (num 1)
      (with "f" (lam null "x" (plus (var "x") (var "k")))
        (with "k" (num 100)
          (apply (var "f") (num 10)))))""")
print("  f(10) is", numex.eval_exp(shadowing))

print("""
With eval_exp, a closure keeps the whole environment.
This one keeps a variable that it never uses. It also keeps an old k that it cannot see:""")
crowded = numex.parse("""
    (with "k" (num 1)
      (with "unused" (apair (num 7) (munit))
        (with "k" (num 2)
          (lam null "x" (plus (var "x") (var "k"))))))""")
print(numex.to_racket(numex.eval_exp(crowded)))

print("""
compute_free_vars finds the free variables of each lam, before the program runs.
It replaces the lam with a fun-challenge. That is a lam with the set of its free variables:""")
print(numex.to_racket(numex.compute_free_vars(crowded)))

print("\neval_exp_c uses those sets. So its closures keep only the variables that they need:")
print(numex.to_racket(numex.eval_exp_c(crowded)))

print("\nThe two closures are different, but a call gives the same result with both:")
called = numex.nodes.apply(crowded, numex.nodes.num(40))
print(" ", numex.eval_exp(called), "and", numex.eval_exp_c(called))
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


@numex.lam
def between(low: int, high: int) -> Callable[[int], bool]:
    """Exercise 1. Return a function that tells whether low <= n <= high for its argument n."""
    raise NotImplementedError


numex.check_exercise(
    1, {"between(1, 5)(5)": True, "between(1, 5)(6)": False, "between(3, 9)(2)": False}
)


@numex.lam
def twice(f: Callable[[int], int]) -> Callable[[int], int]:
    """Exercise 2. Return a function that calls f, and then calls f again on the result."""
    raise NotImplementedError


numex.check_exercise(2, {"twice(adder(3))(1)": 7, "twice(lambda n: n * n)(3)": 81})

puzzle = numex.parse("""
    (with "a" (num 2)
      (with "f" (lam null "b" (mult (var "a") (var "b")))
        (with "a" (num 5)
          (plus (var "a") (apply (var "f") (var "a"))))))""")


def prediction() -> int:
    """Exercise 3. Find the value of `puzzle` on paper. Return that number."""
    raise NotImplementedError


numex.check_exercise(3, {"prediction() == numex.evaluate(puzzle)": True})

program = adder(3)(4)

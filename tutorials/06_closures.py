"""A function's value is a closure: its code, and the environment where it was made."""

from collections.abc import Callable

import numex_dsl as numex


@numex.lam
def adder(k: int) -> Callable[[int], int]:
    return lambda x: x + k


print("In x + k, the name k is free: the inner function uses it and does not bind it.")
print("The closure remembers k after adder has returned:")
print(" ", numex.eval_exp(adder(3)))
print("  adder(3)(4) is", numex.evaluate(adder(3)(4)))

print("\nScope is lexical. f sees the k of the place where it was made, not where it is called:")
shadowing = numex.parse("""
    (with "k" (num 1)
      (with "f" (lam null "x" (plus (var "x") (var "k")))
        (with "k" (num 100)
          (apply (var "f") (num 10)))))""")
print("  f(10) is", numex.eval_exp(shadowing))

print("\neval_exp captures the whole environment, hidden and unused bindings too:")
crowded = numex.parse("""
    (with "k" (num 1)
      (with "unused" (apair (num 7) (munit))
        (with "k" (num 2)
          (lam null "x" (plus (var "x") (var "k"))))))""")
print(numex.to_racket(numex.eval_exp(crowded)))

print("\ncompute_free_vars lists each function's free names, once, before the program runs:")
print(numex.to_racket(numex.compute_free_vars(crowded)))

print("\neval_exp_c uses those lists, so its closures keep only what they need:")
print(numex.to_racket(numex.eval_exp_c(crowded)))

print("\nOnly the closures differ. Calling them gives the same answers:")
called = numex.nodes.apply(crowded, numex.nodes.num(40))
print(" ", numex.eval_exp(called), "and", numex.eval_exp_c(called))

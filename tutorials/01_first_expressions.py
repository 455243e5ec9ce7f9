"""First expressions: operators build a NUMEX tree, and `evaluate` runs it."""

import numex_dsl as numex

print("An operator on a builder computes nothing. It builds a tree:")
six = numex.num(6)
answer = six * 7
print(" ", answer)

print("\n`evaluate` gives a Python value, and `eval_exp` gives a NUMEX one:")
print(" ", numex.evaluate(answer))
print(" ", numex.eval_exp(answer))

print("\nA variable gets its value from the environment, or from `let` (NUMEX's `with`):")
x = numex.var("x")
print(" ", x + 1, "with x = 9 is", numex.evaluate(x + 1, env={"x": 9}))
square = numex.let(six + 1, lambda side: side * side)
print(" ", square, "is", numex.evaluate(square))

print("\nPython's `if` and `and` cannot wait for NUMEX, so builders use `cnd`, `&` and `|`:")
is_digit = numex.cnd((x >= 0) & (x <= 9), 1, 0)
print(" ", [numex.evaluate(is_digit, env={"x": n}) for n in (-1, 5, 10)])

print("\nDivision truncates toward zero, as in the course. Python's rounds down:")
print("  NUMEX:", numex.evaluate(numex.num(-7) // 2), " Python:", -7 // 2)

print("\nThe course's own notation is read by `parse`:")
print(" ", numex.evaluate(numex.parse("(apair (num 1) (apair (num 2) (munit)))")))

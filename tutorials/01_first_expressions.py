"""A NUMEX program is a tree. `parse` builds one, and `eval_exp` runs it."""

import numex_dsl as numex

print("Division truncates toward zero:")
program = numex.parse('(with "x" (num -7) (div (var "x") (num 2)))')
print(program, "gives", numex.eval_exp(program))

print("\nAn error points at the form that failed:")
try:
    numex.eval_exp(numex.parse("(plus (num 1) (div (num 1) (num 0)))"))
except numex.NumexError as failure:
    print(failure)

"""Tutorial 8: watch a program run, one step at a time, and read its errors."""

from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numex_dsl as numex

print("""NUMEX evaluates a program in small steps. Each step replaces one part of the tree.
numex.steps gives you the steps. The marks ^^^ show the part that is replaced:""")
for step in numex.steps((numex.num(1) + 2) * (numex.num(7) - 3)):
    print(step)


@numex.lam
def fact(n: int) -> int:
    return 1 if n == 0 else n * fact(n - 1)


print("""
Each step is a Python object. Its `kind` says what sort of step it is. Its `rule` is a sentence.
So you can choose the steps that you want to see. These are the calls and returns of fact(2):""")
for step in numex.steps(fact(2)):
    if step.kind == "call":
        print("  " * (step.depth + 1) + step.rule)
    elif step.kind == "return":
        print("  " * step.depth + step.rule)

print("""
In a Python function, a step speaks of your own code. This is the first choice in fact(2):""")
print(next(step for step in numex.steps(fact(2)) if step.kind == "branch"))

print("""
A step is made only when you ask for it. So you can also watch a program that never ends.
These are the first three calls of fact(-1). They show that n will never be 0:""")
calls = (step for step in numex.steps(fact(-1)) if step.kind == "call")
for step in islice(calls, 3):
    print(" ", step.rule)


@numex.lam
def average(total: int, count: int) -> int:
    return total // count


print("\nWhen a program fails, its last step is the error. The step also has the environment:")
*_, last = numex.steps(1 + average(10, 0))
print("  rule:      ", last.rule)
print("  expression:", last.before)
print("  count was: ", last.environment["count"])

print("\n`evaluate` raises that error as a NumexError. The error has a kind, and shows your line:")
try:
    numex.evaluate(1 + average(10, 0))
except numex.NumexError as failure:
    print("kind:", failure.kind)
    print(failure)

print("""
A limit stops a program that runs for too long. The depth is the number of unfinished calls.
Here the limit on the depth is 100:""")
try:
    numex.evaluate(fact(-1), limits=numex.Limits(depth=100))
except numex.NumexError as failure:
    print(" ", failure.message)

print("""
numex.write_page puts the steps on a web page. This example deletes its page again.
To get a page that you can open in a browser, type:
  numex step 08_stepping_and_errors.py --call "fact(4)" --html fact.html
The page can go line by line, and it shows the variables of every call.""")
with TemporaryDirectory() as folder:
    page = Path(folder, "fact.html")
    numex.write_page(fact(4), page)
    print("write_page wrote", *(file.name for file in page.parent.iterdir()))
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


def count_calls(expression: object) -> int:
    """Exercise 1. Count the steps in numex.steps(expression) that have the kind "call"."""
    raise NotImplementedError


numex.check_exercise(1, {"count_calls(fact(3))": 4, "count_calls(numex.num(1) + 2)": 0})


def error_kind(expression: object) -> str:
    """Exercise 2. Evaluate the expression. Return the kind of its error, or "none" if it works."""
    raise NotImplementedError


numex.check_exercise(
    2,
    {
        "error_kind(average(10, 0))": "division",
        "error_kind(numex.var('y') + 1)": "unbound",
        "error_kind(average(10, 2))": "none",
    },
)

program = average(fact(2), 2)

"""Watch a program run one step at a time, and see where it goes wrong."""

from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numex_dsl as numex

print("A step rewrites one part of the expression:")
for step in numex.steps((numex.num(1) + 2) * (numex.num(7) - 3)):
    print(step)


@numex.lam
def fact(n: int) -> int:
    return 1 if n == 0 else n * fact(n - 1)


print("\nSteps are data, so you choose what to see. Here are the calls of fact(2):")
for step in numex.steps(fact(2)):
    if step.kind == "call":
        print("  " * (step.depth + 1) + step.rule)
    elif step.kind == "return":
        print("  " * step.depth + step.rule)

print("\nThey are lazy too. fact(-1) never ends, but we can see why:")
calls = (step for step in numex.steps(fact(-1)) if step.kind == "call")
for step in islice(calls, 3):
    print(" ", step.rule)


@numex.lam
def average(total: int, count: int) -> int:
    return total // count


print("\nWhen a program fails, the error is its last step:")
*_, last = numex.steps(1 + average(10, 0))
print("  rule:      ", last.rule)
print("  expression:", last.before)
print("  count was: ", last.environment["count"])

print("\nevaluate raises that error. It has a kind, and points at your line:")
try:
    numex.evaluate(1 + average(10, 0))
except numex.NumexError as failure:
    print("kind:", failure.kind)
    print(failure)

print("\nA limit turns a runaway program into an error:")
try:
    numex.evaluate(fact(-1), limits=numex.Limits(depth=100))
except numex.NumexError as failure:
    print(failure.message)

print("\nwrite_page puts the steps on a web page. Give it a path of your own, and open it:")
with TemporaryDirectory() as folder:
    page = Path(folder, "fact.html")
    numex.write_page(fact(4), page)
    print("  wrote", *(file.name for file in page.parent.iterdir()))

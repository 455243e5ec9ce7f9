"""A NUMEX interpreter written in NUMEX, for numbers, variables, branches and functions."""

from __future__ import annotations

import numex_dsl as numex
from numex_dsl import Int, List, Pair, nodes

# NUMEX has no strings, so forms and names are numbers.
NUM, VAR, PLUS, MINUS, MULT, IFLEQ, WITH, LAM, APPLY = range(9)


class Code(numex.Record):
    """A program as data."""

    form: Int
    numbers: List[Int]  # A constant, or the names that the form mentions.
    parts: List[Code]


class Value(numex.Record):
    """A number, or else a closure: a function and the environment that it was made in."""

    number: Int = 0
    function: Code | None = None
    env: List[Pair[Int, Value]]


@numex.lam
def look_up(name: Int, env: List[Pair[Int, Value]]) -> Value:
    key, value = env[0]
    return value if key == name else look_up(name, env[1:])


@numex.lam
def run(code: Code, env: List[Pair[Int, Value]]) -> Value:
    def number(i: Int) -> Int:
        return run(code.parts[int(i)], env).number  # int() is for mypy, which wants one here.

    if code.form == NUM:
        return Value(number=code.numbers[0], env=[])
    if code.form == VAR:
        return look_up(code.numbers[0], env)
    if code.form == PLUS:
        return Value(number=number(0) + number(1), env=[])
    if code.form == MINUS:
        return Value(number=number(0) - number(1), env=[])
    if code.form == MULT:
        return Value(number=number(0) * number(1), env=[])
    if code.form == IFLEQ:
        return run(code.parts[2] if number(0) <= number(1) else code.parts[3], env)
    if code.form == WITH:
        return run(code.parts[1], [(code.numbers[0], run(code.parts[0], env)), *env])
    if code.form == LAM:
        return Value(function=code, env=env)
    closure = run(code.parts[0], env)
    argument = run(code.parts[1], env)
    if closure.function is None:
        return numex.head([])  # NUMEX has no `raise`, but this always fails.
    name, parameter = closure.function.numbers
    # Lexical scope: the body sees the closure's environment, not the caller's.
    return run(closure.function.parts[0], [(parameter, argument), (name, closure), *closure.env])


def quote(node: nodes.Node, names: dict[str | None, int]) -> Code:
    """A tree as data for `run`. This is plain Python."""

    def code(form: int, mentioned: list[str | None], *parts: nodes.Node) -> Code:
        numbers = [names.setdefault(name, len(names)) for name in mentioned]
        return Code(form=form, numbers=numbers, parts=[quote(part, names) for part in parts])

    match node:
        case nodes.num(n):
            return Code(form=NUM, numbers=[n], parts=[])
        case nodes.var(name):
            return code(VAR, [name])
        case nodes.plus(a, b):
            return code(PLUS, [], a, b)
        case nodes.minus(a, b):
            return code(MINUS, [], a, b)
        case nodes.mult(a, b):
            return code(MULT, [], a, b)
        case nodes.ifleq(a, b, then, otherwise):
            return code(IFLEQ, [], a, b, then, otherwise)
        case nodes.with_(name, value, body):
            return code(WITH, [name], value, body)
        case nodes.lam(own_name, parameter, body):
            return code(LAM, [own_name, parameter], body)
        case nodes.apply(function, argument):
            return code(APPLY, [], function, argument)
    raise ValueError(f"this interpreter does not know {node}")


@numex.lam
def fib(n: Int) -> Int:
    return n if n <= 1 else fib(n - 1) + fib(n - 2)


scope_test = numex.parse("""
    (with "k" (num 1)
      (with "f" (lam null "n" (plus (var "n") (var "k")))
        (with "k" (num 100) (apply (var "f") (num 2)))))""")

print("The interpreter is a NUMEX program like any other. Its `look_up` starts:")
print("\n".join(str(look_up).splitlines()[:4]), "...")
for title, program in [("fib(15)", numex.tree(fib(15))), ("a closure", scope_test)]:
    interpreted = run(quote(program, {}), []).number
    print(f"\n{title}")
    print("  run directly:       ", numex.evaluate(program))
    print("  by NUMEX, in NUMEX: ", numex.evaluate(interpreted))

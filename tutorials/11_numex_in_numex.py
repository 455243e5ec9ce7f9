"""Tutorial 11: programs as data. We write a calculator, and then NUMEX in NUMEX."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import numex_dsl as numex
from numex_dsl import nodes

# Part 1: a calculator. An expression is one of three records. `match` finds which one it is.


class Operator(Enum):
    PLUS = "+"
    MINUS = "-"
    TIMES = "*"


@dataclass(frozen=True)
class Literal:
    """A number that is written in the program."""

    value: int


@dataclass(frozen=True)
class Negated:
    operand: Arithmetic


@dataclass(frozen=True)
class Binary:
    operator: Operator
    left: Arithmetic
    right: Arithmetic


Arithmetic = Literal | Negated | Binary


def combine(operator: Operator, a: int, b: int) -> int:
    match operator:
        case Operator.PLUS:
            return a + b
        case Operator.MINUS:
            return a - b
        case Operator.TIMES:
            return a * b


@numex.lam
def calculate(e: Arithmetic) -> int:
    match e:
        case Literal(value):
            return value
        case Negated(operand):
            return -calculate(operand)
        case Binary(operator, left, right):
            return combine(operator, calculate(left), calculate(right))


example = Binary(Operator.TIMES, Negated(Literal(6)), Binary(Operator.PLUS, Literal(3), Literal(4)))
print("""A program can be data for another program. Here, records describe arithmetic.
The type Arithmetic is a union: its value is a Literal, a Negated or a Binary.
The function `calculate` takes such a value, and gives a number:""")
print("  -6 * (3 + 4) is", numex.evaluate(calculate(example)))


@numex.lam
def negate(e: Arithmetic) -> Arithmetic:
    return e.operand if isinstance(e, Negated) else Negated(e)


print("\nA function can also return an expression. `negate` adds a minus sign, or removes one:")
print(" ", numex.evaluate(negate(Literal(1))))
print(" ", numex.evaluate(negate(negate(Literal(1)))))

print("\nNUMEX has no unions. In the tree, a union is a record with one field for each class.")
print("One field holds the value, and the others hold munit:")
print(numex.to_racket(numex.eval_exp(negate(Negated(Literal(1))))))

# Part 2: we add variables and functions. NUMEX has no strings, so each name is a number.


@dataclass(frozen=True)
class Var:
    name: int


@dataclass(frozen=True)
class Operation:
    operator: Operator
    left: Code
    right: Code


@dataclass(frozen=True)
class IfLeq:
    left: Code
    right: Code
    then: Code
    otherwise: Code


@dataclass(frozen=True)
class Lam:
    own_name: int
    parameter: int
    body: Code


@dataclass(frozen=True)
class Apply:
    function: Code
    argument: Code


@dataclass(frozen=True)
class Number:
    value: int


@dataclass(frozen=True)
class Closure:
    """A function, and the environment where it was made."""

    function: Lam
    env: dict[int, Value]


Code = Literal | Var | Operation | IfLeq | Lam | Apply
Value = Number | Closure


def number(value: Value) -> int:
    if isinstance(value, Closure):
        raise TypeError("a function is not a number")
    return value.value


@numex.lam
def run(code: Code, env: dict[int, Value]) -> Value:
    match code:
        case Literal(value):
            return Number(value)
        case Var(name):
            return env[name]
        case Operation(operator, left, right):
            return Number(combine(operator, number(run(left, env)), number(run(right, env))))
        case IfLeq(left, right, then, otherwise):
            holds = number(run(left, env)) <= number(run(right, env))
            return run(then if holds else otherwise, env)
        case Lam():
            return Closure(code, env)
        case Apply(function, argument):
            closure = run(function, env)
            if not isinstance(closure, Closure):
                raise TypeError("a number is not a function")
            # Lexical scope: the body sees the closure's environment, not the caller's.
            inner = closure.env.copy()
            inner[closure.function.own_name] = closure
            inner[closure.function.parameter] = run(argument, env)
            return run(closure.function.body, inner)


names: dict[str | None, int] = {}


def name_number(name: str | None) -> int:
    return names.setdefault(name, len(names))


def quote(node: nodes.Node) -> Code:
    """Turns a tree into records that `run` can read. This function is ordinary Python."""
    match node:
        case nodes.num(n):
            return Literal(n)
        case nodes.var(name):
            return Var(name_number(name))
        case nodes.plus(a, b):
            return Operation(Operator.PLUS, quote(a), quote(b))
        case nodes.minus(a, b):
            return Operation(Operator.MINUS, quote(a), quote(b))
        case nodes.mult(a, b):
            return Operation(Operator.TIMES, quote(a), quote(b))
        case nodes.ifleq(a, b, then, otherwise):
            return IfLeq(quote(a), quote(b), quote(then), quote(otherwise))
        case nodes.lam(own_name, parameter, body):
            return Lam(name_number(own_name), name_number(parameter), quote(body))
        case nodes.apply(function, argument):
            return Apply(quote(function), quote(argument))
        case nodes.with_(name, value, body):  # A `with` is a function that is called at once.
            return Apply(quote(nodes.lam(None, name, body)), quote(value))
    raise ValueError(f"this interpreter does not know {node}")


@numex.lam
def fib(n: int) -> int:
    return n if n <= 1 else fib(n - 1) + fib(n - 2)


scope_test = numex.parse("""
    (with "k" (num 1)
      (with "f" (lam null "n" (plus (var "n") (var "k")))
        (with "k" (num 100) (apply (var "f") (num 2)))))""")

print("""
An interpreter is a program that runs other programs. `run` is an interpreter for a part of NUMEX.
`run` has the decorator, so it is also a NUMEX program. We evaluate two programs in both ways:""")
for title, tree in [("fib(15)", numex.tree(fib(15))), ("a closure", scope_test)]:
    print(title)
    print("  directly:  ", numex.evaluate(tree))
    print("  with `run`:", numex.evaluate(run(quote(tree), {})))

print("\nIf `run` raises an error, `evaluate` raises it too. This program calls the number 1:")
try:
    numex.evaluate(run(Apply(Literal(1), Literal(2)), {}))
except TypeError as failure:
    print(" ", str(failure).splitlines()[0])
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


@numex.lam
def literals(e: Arithmetic) -> list[int]:
    """Exercise 1. Return the numbers that are written in e, from left to right."""
    raise NotImplementedError


numex.check_exercise(1, {"literals(Literal(5))": [5], "literals(example)": [6, 3, 4]})


@numex.lam
def to_code(e: Arithmetic) -> Code:
    """Exercise 2. Translate e into Code that has the same value. You are writing a compiler.

    Code has no Negated. Use a subtraction for it.
    """
    raise NotImplementedError


numex.check_exercise(
    2,
    {
        "run(to_code(Literal(5)), {})": Number(5),
        "run(to_code(Negated(Literal(5))), {})": Number(-5),
        "run(to_code(Binary(Operator.MINUS, example, Literal(8))), {})": Number(-50),
    },
)

program = calculate(Binary(Operator.PLUS, Literal(3), Negated(Literal(4))))

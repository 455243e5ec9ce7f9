"""Finds the functions that only compare numbers in their two arguments.

`sorted` passes such a function to the library. Knowing what it does, a quick method can use
Python's own sort and never call it. Any other function may fail or warn, so it has to be called
just as the definition calls it.

Each comparison of two numbers has three outcomes. We try the function on every mix of outcomes.
"""

from contextlib import suppress
from itertools import product
from typing import NamedTuple

from numex_dsl.engine.ir.language import (
    Call,
    Constant,
    Define,
    Expression,
    Function,
    If,
    Let,
    Operation,
    Program,
    Use,
    Variable,
)
from numex_dsl.engine.quick import COMPARERS
from numex_dsl.engine.quick.comparing import Comparison, Path

_MAX_PATHS = 4
_MAX_PATH_LENGTH = 60  # The native engine keeps a path in the bits of one word.
_MAX_NODES = 400  # In one trial. The function may call itself.
# The signs of a - b for which each test is true.
_TRUE_FOR = {"leq": (-1, 0), "isls": (-1,), "isgt": (1,), "iseq": (0,)}


class _Part(NamedTuple):
    side: int  # Which of the two arguments it is in.
    path: Path


class _Difference(NamedTuple):
    sign: int


class _Zero:
    pass


_Value = _Part | _Difference | _Zero | bool


class _Other(Exception):
    """The function does something else."""


def find_comparisons(program: Program) -> None:
    if any(function.native in COMPARERS for function in program.functions):
        for function in program.functions:
            if function.may_get_one_of_two:
                with suppress(_Other):
                    function.comparison = _comparison(function)


def known_order(argument: Expression, program: Program) -> Comparison | None:
    """How the argument orders two values, if it is plain which function it is."""
    while type(argument) is Define and not argument.cells:
        argument = argument.body
    if type(argument) is Use and argument.variable.function:
        for function in program.functions:
            if function.variable is argument.variable and (found := function.comparison):
                is_short = all(len(path) < _MAX_PATH_LENGTH for path in found.paths)
                return found if is_short and not found.is_equality else None
    return None


def _comparison(function: Function) -> Comparison:
    all_equal = _Trial({})
    is_equality = all_equal.result(function)
    paths = list(all_equal.compared)
    if not 0 < len(paths) <= _MAX_PATHS:
        raise _Other
    descending = [not _Trial({path: -1}).result(function) for path in paths]
    # Any other part that it takes or compares might be of the wrong kind, which is an error.
    on_the_way = {path[:length] for path in paths for length in range(len(path) + 1)}
    for signs in product((-1, 0, 1), repeat=len(paths)):
        trial = _Trial(dict(zip(paths, signs, strict=True)))
        ranks = [-sign if down else sign for sign, down in zip(signs, descending, strict=True)]
        expected = not any(signs) if is_equality else ranks < [0] * len(ranks)
        if trial.result(function) is not expected:
            raise _Other
        if not (trial.taken <= on_the_way and trial.compared.keys() <= {*paths}):
            raise _Other
    return Comparison(paths, descending, is_equality)


class _Trial:
    """Runs a function without arguments. `signs` says how their numbers would compare."""

    def __init__(self, signs: dict[Path, int]) -> None:
        self.signs = signs
        self.nodes = 0
        self.taken: set[Path] = set()
        self.compared: dict[Path, None] = {}  # In order.

    def result(self, function: Function) -> bool:
        return _truth(self.call(function, [_Part(0, ()), _Part(1, ())]))

    def call(self, function: Function, arguments: list[_Value]) -> _Value:
        return self.run(function.body, dict(zip(function.parameters, arguments, strict=True)))

    def run(self, expression: Expression, scope: dict[Variable, _Value]) -> _Value:
        self.nodes += 1
        if self.nodes > _MAX_NODES:
            raise _Other
        match expression:
            case Constant(bool(truth)):
                return truth
            case Constant(0):
                return _Zero()
            case Use(variable) if variable in scope:
                return scope[variable]
            case Let(variable, value, body):
                return self.run(body, scope | {variable: self.run(value, scope)})
            case Define(body=body, cells=[]):
                return self.run(body, scope)
            case If(test, then, otherwise):
                return self.run(then if _truth(self.run(test, scope)) else otherwise, scope)
            case Call(Function() as callee, arguments):
                return self.call(callee, [self.run(argument, scope) for argument in arguments])
            case Operation(name, _, operands):
                return self.operation(name, [self.run(operand, scope) for operand in operands])
        raise _Other

    def operation(self, name: str, operands: list[_Value]) -> _Value:
        match name, operands:
            case "1st" | "2nd", [_Part(side, path)]:
                longer = (*path, 0 if name == "1st" else 1)
                self.taken.add(longer)
                return _Part(side, longer)
            case "truth" | "neg", [bool(truth)]:
                return truth if name == "truth" else not truth
            case "minus", [a, b]:
                return _Difference(self.sign(a, b))
            case _, [a, b] if name in _TRUE_FOR:
                return self.sign(a, b) in _TRUE_FOR[name]
        raise _Other

    def sign(self, a: _Value, b: _Value) -> int:
        """That of a - b."""
        match a, b:
            case _Difference(sign), _Zero():
                return sign
            case _Zero(), _Difference(sign):
                return -sign
            case _Part(side, path), _Part(other, other_path) if (
                side != other and path == other_path
            ):
                self.compared[path] = None
                return self.signs.get(path, 0) * (other - side)
        raise _Other


def _truth(value: _Value) -> bool:
    if type(value) is not bool:
        raise _Other
    return value

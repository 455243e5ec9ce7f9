"""What each name in a function means."""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from numex_dsl.builders.places import here
from numex_dsl.core.callers import PythonFile
from numex_dsl.python.ir import Expr, Function, Static, Variable
from numex_dsl.types.vocabulary import Type

FunctionNode = ast.FunctionDef | ast.Lambda
Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


class Surroundings(NamedTuple):
    """The Python around a function."""

    file: PythonFile | None  # None in the library, whose lines no error should show.
    look_up: Callable[[str], Expr]
    type_names: Mapping[str, object]


@dataclass
class Scope:
    """The names of one function or comprehension."""

    function: Function
    parent: Scope | None
    # A name that is only ever one def, lambda or import is that thing, and not a variable.
    meanings: dict[str, Variable | Function | Static] = field(default_factory=dict)
    assignments: Counter[str] = field(default_factory=Counter)
    declared: dict[str, Type] = field(default_factory=dict)
    global_names: set[str] = field(default_factory=set)

    def find(self, name: str) -> Variable | Function | Static | None:
        if name in self.meanings or name in self.global_names or self.parent is None:
            return self.meanings.get(name)
        return self.parent.find(name)

    def is_own(self, name: str) -> bool:
        """Whether the name is this function's, and not that of a function around it."""
        if name in self.meanings or self.parent is None:
            return name in self.meanings
        return self.parent.function is self.function and self.parent.is_own(name)

    def child(self, names: Iterator[str]) -> Scope:
        own = {name: Variable(name, self.function, comprehension=here()) for name in names}
        return Scope(self.function, self, {**own})


def parameters_of(node: FunctionNode) -> list[ast.arg]:
    given = node.args
    starred = [given.vararg] if given.vararg else []
    return [*given.posonlyargs, *given.args, *starred, *given.kwonlyargs]


def body_of(node: FunctionNode) -> list[ast.stmt]:
    if isinstance(node, ast.FunctionDef):
        return node.body
    return [ast.copy_location(ast.Return(node.body), node.body)]


def own_nodes(node: FunctionNode) -> Iterator[ast.AST]:
    """The parts of a function that are not in a scope of their own."""
    pending: list[ast.AST] = [*body_of(node)]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, ast.comprehension):
            pending += [part.iter, *part.ifs]
        elif not isinstance(part, FunctionNode | ast.ClassDef):
            pending += ast.iter_child_nodes(part)


def assignments_in(node: FunctionNode) -> Counter[str]:
    """How often each name is assigned, also by `nonlocal` in a nested function."""
    counts = Counter(parameter.arg for parameter in parameters_of(node))
    for part in own_nodes(node):
        match part:
            case ast.Name(name, ast.Store() | ast.Del()) | ast.FunctionDef(name):
                counts[name] += 1
            case ast.MatchAs(_, str(name)) | ast.MatchStar(str(name)) | ast.ClassDef(name):
                counts[name] += 1
            case ast.alias(name, other):
                counts[other or name.partition(".")[0]] += 1
    for part in ast.walk(node):
        if isinstance(part, ast.Nonlocal):
            counts.update(name for name in part.names if name in counts)
    return counts


def names_in(node: ast.AST) -> Iterator[str]:
    return (part.id for part in ast.walk(node) if isinstance(part, ast.Name))


def free_names(node: ast.AST) -> Iterator[str]:
    """The names in it that mean something from outside it."""
    if isinstance(node, ast.Name):
        yield node.id
    own: Container[str] = ()
    if isinstance(node, FunctionNode):
        own = {*assignments_in(node), getattr(node, "name", "")}
    elif isinstance(node, Comprehension):
        yield from free_names(node.generators[0].iter)
        own = {name for clause in node.generators for name in stored_names(clause.target)}
    for child in ast.iter_child_nodes(node):
        is_outside = isinstance(child, ast.arguments)  # Defaults run where the function is made.
        yield from (name for name in free_names(child) if is_outside or name not in own)


def stored_names(target: ast.AST) -> Iterator[str]:
    for part in ast.walk(target):
        if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store):
            yield part.id

"""Makes the notes that let the stepper follow the Python. `core/notes.py` has each kind."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from numex_dsl.builders.agreement import present
from numex_dsl.builders.terms import Name, Term
from numex_dsl.core import nodes
from numex_dsl.core.notes import (
    Assigned,
    Computed,
    Defines,
    Kept,
    Lent,
    Local,
    Lost,
    Note,
    noted,
    with_defines,
)
from numex_dsl.core.tree import Node
from numex_dsl.python import ir
from numex_dsl.types.vocabulary import INT, DictType, ListType, SetType, Type

# Python gives a new list, set or dict for these, where the tree may give the old one.
_COPIES = (list, set, dict, sorted, "slicing", ".copy", "+", "*", "|")


def local(variable: ir.Variable) -> Local:
    return Local(variable.name, variable, variable.owner, variable.comprehension)


def _locals(variables: Iterable[ir.Variable]) -> tuple[Local, ...]:
    return tuple(local(each) for each in variables if not each.is_temporary)


def kept(atom: Term, kind: Type | None = None) -> Kept:
    if isinstance(atom.node, nodes.Var):
        if isinstance(atom.node.s, Name):
            atom.node.s.is_in_notes = True
        return Kept(atom.node.s, None, kind or atom.type)
    constant, *_ = *atom.node.operands(), None
    return Kept(None, constant, kind or atom.type)


def _row_key(node: ir.Expr) -> object:
    return node.row.key if isinstance(node, ir.Primitive) else None


def _python_type(node: ir.Expr, term: Term) -> Type:
    is_range = _row_key(node) is range and isinstance(term.type, ListType)
    return ListType(INT, range, getattr(term.type, "is_indexed", False)) if is_range else term.type


def _named_container(node: ir.Expr, instance: ir.Instance) -> Local | None:
    """A captured variable counts only if its function is sure to be running."""
    if isinstance(node, ir.Get) and isinstance(present(node.type), ListType | SetType | DictType):
        if node.variable.owner is instance.function or node.variable in instance.handed_back:
            return None if node.variable.is_temporary else local(node.variable)
    return None


def assignment(node: ir.Set, atom: Term, instance: ir.Instance) -> Assigned:
    value = kept(atom, _python_type(node.value, atom))
    if _row_key(node.value) in _COPIES:
        return Assigned(local(node.variable), value, "copy")
    return Assigned(local(node.variable), value, same_as=_named_container(node.value, instance))


def losses(node: ir.Primitive | ir.Invoke, changed: Iterable[ir.Variable]) -> Iterator[Note]:
    if lost := _locals(node.outdates):
        yield Lost(lost, _locals(changed))


def lending(node: ir.Invoke, last_argument: Term, caller: ir.Instance) -> Term:
    callee = node.instance
    pairs = zip(callee.parameters, node.arguments, strict=True)
    lent = {local(each): given for each, x in pairs if (given := _named_container(x, caller))}
    if not callee.function.is_written:
        return last_argument
    types = *(callee.inputs[each] for each in callee.parameters), callee.result
    note = Lent(callee.function, lent, types)
    return replace(last_argument, node=noted(last_argument.node, after=(note,)))


def computed(node: ir.Expr, term: Term) -> Term:
    if node.written is None or isinstance(term.node, nodes.Num | nodes.Bool | nodes.Munit):
        return term
    note = Computed(node.written, _python_type(node, term))
    return replace(term, node=noted(term.node, after=(note,)))


def defining(lam: Node, name: str, count: int, captures: Mapping[ir.Variable, Term]) -> Node:
    """`count` is how many parameters the function has."""
    shown = (v for v in captures if v.is_frozen or not v.is_temporary)
    defines = Defines(name, tuple((each.name, kept(captures[each])) for each in shown))
    return with_defines(lam, count, defines)

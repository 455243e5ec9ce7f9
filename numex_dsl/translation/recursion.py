"""`letrec`, for an edition that has none, or one with another number of bindings."""

from collections.abc import Callable

from numex_dsl.core.macros import to_numex_list, with_star
from numex_dsl.core.nodes import Apply, First, Lam, Letrec, Munit, Second, Var, With
from numex_dsl.core.tree import Node


def padded(node: Letrec, count: int, fresh: Callable[[str], str]) -> Letrec:
    unused = [(fresh(f"_unused{i}"), Munit()) for i in range(len(node.bindings), count)]
    return Letrec((*node.bindings, *unused), node.body, span=node.span)


def without_letrec(node: Letrec, fresh: Callable[[str], str]) -> Node | None:
    """The same by named functions alone. None unless every binding is a function."""
    if not all(isinstance(e, Lam) for _, e in node.bindings):
        return None
    name, function = node.bindings[0]
    if len(node.bindings) == 1 and isinstance(function, Lam) and function.nameopt in (None, name):
        return With(name, Lam(name, function.formal, function.body), node.body)

    # One recursive function gives the list of them all. Each name looks its function up there
    # when it is called.
    group, argument = fresh("_group"), fresh("_argument")
    names = []
    rest: Node = Apply(Var(group), Munit())
    for name in node.names:
        names.append((name, Lam(None, argument, Apply(First(rest), Var(argument)))))
        rest = Second(rest)
    functions = with_star(names, to_numex_list([e for _, e in node.bindings], None), None)
    return With(group, Lam(group, argument, functions), with_star(names, node.body, None))

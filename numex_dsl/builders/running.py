"""The course's evaluators and printer, for anything that lifts to a tree."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from numex_dsl.builders.lifting import tree
from numex_dsl.builders.places import here, mismatch
from numex_dsl.core import free_variables
from numex_dsl.core.editions import stated_edition
from numex_dsl.core.errors import entry_point
from numex_dsl.core.macros import with_star
from numex_dsl.core.printer import indented
from numex_dsl.core.spelling import spelled_as
from numex_dsl.core.tree import Node
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.run import DEFAULT_ENGINE, DEFAULT_LIMITS, run_to_tree

# Newest first, as in the course.
Environment: TypeAlias = Mapping[str, object] | Sequence[tuple[str, object]]


def program(e: object, env: Environment | None) -> Node:
    """The tree of `e`, under a `with` for each binding."""
    if env is None:
        return tree(e)
    bindings = list(env.items()) if isinstance(env, Mapping) else env
    if not isinstance(bindings, list | tuple) or not all(
        isinstance(pair, tuple) and len(pair) == 2 and type(pair[0]) is str for pair in bindings
    ):
        raise mismatch("env is a dict from names to values, or a list of (name, value) pairs")
    return with_star([(name, tree(value)) for name, value in reversed(bindings)], tree(e), here())


@entry_point
def eval_exp(
    e: object,
    /,
    env: Environment | None = None,
    *,
    engine: str = DEFAULT_ENGINE,
    limits: Limits = DEFAULT_LIMITS,
) -> Node:
    """Run a program, and give its value as a tree.

    >>> numex.eval_exp(numex.cons(numex.var("x"), []), {"x": 1})
    (apair (num 1) (munit))
    """
    return run_to_tree(program(e, env), engine, limits)


@entry_point
def eval_exp_c(
    e: object,
    /,
    env: Environment | None = None,
    *,
    engine: str = DEFAULT_ENGINE,
    limits: Limits = DEFAULT_LIMITS,
) -> Node:
    """`eval_exp`, with closures that keep only their free variables."""
    return run_to_tree(free_variables.compute_free_vars(program(e, env)), engine, limits)


@entry_point
def compute_free_vars(e: object, /) -> Node:
    """The program with each `lam` replaced by a `fun-challenge` that lists its free names.

    >>> numex.compute_free_vars(numex.parse('(lam null "x" (var "y"))'))
    (fun-challenge '() "x" (var "y") (set "y"))
    """
    return free_variables.compute_free_vars(tree(e))


@entry_point
def to_racket(e: object, /, *, edition: str | None = None) -> str:
    """The program in the course's notation, indented if it is long. `parse` reads it back.

    With an `edition`, the program is translated to that edition's forms.

    >>> numex.to_racket(numex.num(3) - 1, edition="mupl")
    '(add (int 3) (int -1))'
    """
    if (target := stated_edition(edition)) is None:
        return indented(tree(e))
    from numex_dsl.translation.translate import translate  # It brings in the type checker.

    translated = translate(tree(e), target)
    with spelled_as(target):
        return indented(translated)

"""The Hypothesis strategies that the grader uses. `numex_dsl.strategies` makes them public."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import entry_point, error
from numex_dsl.core.nodes import FORMS
from numex_dsl.core.tree import Node
from numex_dsl.grading import hypothesis_extra, program_writer
from numex_dsl.grading.mistakes import with_mistake

hypothesis_extra.require_hypothesis("numex_dsl.strategies")

from hypothesis import reject  # noqa: E402
from hypothesis import strategies as st  # noqa: E402

_ANY_COUNT = (1, 2, 3, 4)


@entry_point
def programs(
    *, forms: Iterable[str] | None = None, letrec_bindings: Iterable[int] = _ANY_COUNT
) -> st.SearchStrategy[Node]:
    """Closed, well-typed programs that end, in a value or in a `division` or `empty` error.

    They shadow names, recurse, let closures escape, and use zero, negative and huge numbers.
    """
    chosen, counts = _checked(forms, letrec_bindings)
    return _strategy(lambda pick: program_writer.Writer(pick, chosen, counts).program())


@entry_point
def ill_typed_programs(
    *, forms: Iterable[str] | None = None, letrec_bindings: Iterable[int] = _ANY_COUNT
) -> st.SearchStrategy[Node]:
    """Programs with one mistake, which stops them with a `type`, `unbound` or `malformed` error."""
    chosen, counts = _checked(forms, letrec_bindings)

    def write(pick: program_writer.Pick) -> Node:
        return with_mistake(program_writer.Writer(pick, chosen, counts)) or reject()

    return _strategy(write)


@entry_point
def simply_typed_programs(*, forms: Iterable[str] | None = None) -> st.SearchStrategy[Node]:
    """Programs that `infer_exp` accepts. Their functions are `tlam`s."""
    chosen, _ = _checked(forms, _ANY_COUNT)
    return _strategy(lambda pick: program_writer.Writer(pick, chosen, (), simple=True).program())


@entry_point
def values(*, forms: Iterable[str] | None = None) -> st.SearchStrategy[Node]:
    """Values with no function in them. Each evaluates to itself."""
    chosen, _ = _checked(forms, _ANY_COUNT)

    def write(pick: program_writer.Pick) -> Node:
        author = program_writer.Writer(pick, chosen - {"lam"}, ())
        return author.expression(author.type(depth=3), {}, 0)

    return _strategy(write)


def _checked(
    forms: Iterable[str] | None, letrec_bindings: Iterable[int]
) -> tuple[frozenset[str], tuple[int, ...]]:
    chosen = frozenset(FORMS if forms is None else forms)
    counts = tuple(letrec_bindings) if isinstance(letrec_bindings, Iterable) else ()
    most = len(program_writer.NAMES)
    if "num" not in chosen:
        problem = 'forms is a collection of names that includes "num"'
    elif unknown := chosen - FORMS.keys():
        problem = f"no form is called {min(map(repr, unknown))}"
    elif not counts or not all(type(n) is int and 1 <= n <= most for n in counts):
        problem = f"letrec_bindings is a collection of numbers from 1 to {most}, such as [2]"
    else:
        return chosen, tuple(sorted(counts))
    raise error("malformed", problem, caller_span())


@cache
def _below(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)


def _strategy(write: Callable[[program_writer.Pick], Node]) -> st.SearchStrategy[Node]:
    @st.composite
    def numex_programs(draw: st.DrawFn) -> Node:
        return write(lambda count: draw(_below(count)))

    return numex_programs()

"""Runs Hypothesis so that a seed fixes everything, and nothing is left on disk."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from numex_dsl.core.tree import Node
from numex_dsl.grading import fixed_programs, strategies
from numex_dsl.grading.language import LIBRARY, Language
from numex_dsl.grading.racket_encoding import use


class Failed(Exception):
    """Raised by a test, to have Hypothesis shrink the program."""


class Enough(BaseException):
    """Ends the drawing. Hypothesis's own bound on shrinking is a clock, which is not repeatable."""


@contextmanager
def kept_in(folder: str | Path) -> Iterator[None]:
    """Hypothesis would put its caches in the user's folder."""
    set_hypothesis_home_dir(folder)
    try:
        yield
    finally:
        set_hypothesis_home_dir(None)


def draw(
    programs: st.SearchStrategy[Node], test: Callable[[Node], None], count: int, seed: int
) -> None:
    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=max(count, 1),
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(programs)
    def run(program: Node) -> None:
        test(program)

    # Unsatisfiable: the edition has too few forms for such programs.
    with suppress(Failed, Enough, hypothesis.errors.Unsatisfiable):
        run()


def uses(name: str, language: Language) -> st.SearchStrategy[Node]:
    """Programs that use a macro or a library function."""
    if name in LIBRARY:
        lists = st.lists(st.integers(-4, 6), min_size=3, max_size=7)
        return lists.flatmap(lambda xs: st.sampled_from(fixed_programs.for_library(name, [xs])))

    def programs(*forms: str) -> st.SearchStrategy[Node]:
        return strategies.programs(forms={"num", *language.forms.intersection(forms)})

    numbers = programs("plus", "minus", "mult", "neg", "with", "var")
    if name == "with*":
        variables = st.sampled_from("xy").map(fixed_programs.var)
        bound = st.one_of(numbers, variables)
        return st.builds(
            lambda a, b, s, c, body: use(name, "x", a, "y", b, s, c, body),
            *(numbers, bound, st.sampled_from("xy"), bound, variables),
        )
    if name == "ifmunit":
        tested = programs("munit", "apair", "2nd", "with", "var")
        return st.builds(partial(use, name), tested, numbers, numbers)
    branches = [numbers, numbers] if name in ("ifneq", "ifeq") else []
    return st.builds(partial(use, name), numbers, numbers, *branches)

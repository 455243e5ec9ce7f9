"""A list is held as a chain or as a tree, and the choice must never change an answer.

Here some more lists are indexed than the decorator would choose, at any depth of a type.
"""

import random
import re
from collections import deque

import pytest
from generated.comparison import compare
from generated.programs import program
from generated.test_tricky import cases
from library import test_rows
from library.rows_examples import AGREEING
from sampling import one_in

import numex_dsl as numex
from numex_dsl.python.infer.graphs import class_of, head
from numex_dsl.python.infer.settling import _Attempt


@pytest.fixture
def index_lists(monkeypatch):
    """Takes a test of a list's depth inside a type, which says whether to index that list."""

    def lists_in(graph, depth=0):
        if head(graph) == "list" and class_of(graph) in (list, tuple, deque):
            yield graph, depth
        if depth < 4 and head(graph) in ("list", "dict", "tuple"):
            count = {"list": 1, "dict": 2, "tuple": None}[head(graph)]
            for part in graph.shape.parts[:count]:
                yield from lists_in(part, depth + 1)

    def install(is_chosen):
        primitive, choose = _Attempt.primitive, _Attempt._choose_indexed_lists

        def noting(attempt, row, arguments):
            if attempt.frame.instance.function.role != "library":
                vars(attempt).setdefault("seen", []).extend(x.type for x in arguments if x)
            return primitive(attempt, row, arguments)

        def choosing(attempt):
            for kind in vars(attempt).get("seen", []):
                for graph, depth in lists_in(kind):
                    if is_chosen(depth):
                        attempt.index(graph)
            choose(attempt)

        monkeypatch.setattr(_Attempt, "primitive", noting)
        monkeypatch.setattr(_Attempt, "_choose_indexed_lists", choosing)

    return install


def with_lists_as_items(example):
    """The example as it is, and with lists of lists in place of its lists of numbers."""
    yield example
    tables = re.sub(r"\bys\b", "w", re.sub(r"\bxs\b", "m", example))
    yield tables
    for number in "aij":
        yield re.sub(rf"\b{number}\b", "ys", tables)


NESTED = sorted(
    {x for each in AGREEING for x in with_lists_as_items(each) if re.search(r"\bm\b", x)}
)


@pytest.mark.parametrize("example", one_in(20, NESTED))
@pytest.mark.parametrize("least_depth", [0, 1])
def test_a_row_takes_indexed_items(example, least_depth, index_lists):
    index_lists(lambda depth: depth >= least_depth)
    try:
        test_rows.translated(example)
    except numex.NumexError as refusal:
        assert example not in AGREEING and refusal.kind in ("type", "unsupported")
    else:
        test_rows.compare(example)


@pytest.mark.slow
@pytest.mark.parametrize(("text", "ending"), [*cases()])
def test_a_tricky_program_takes_indexed_items(text, ending, index_lists, tmp_path):
    index_lists(lambda depth: depth > 0)
    verdict = compare(text, tmp_path / "tricky_program.py", "floor")
    assert not [x for x in verdict.faults if not (ending == "!" and ": Raised(" in x)], text


@pytest.mark.parametrize("seed", one_in(20, range(5000, 5150)))
def test_a_generated_program_takes_any_holding(seed, index_lists, tmp_path):
    rng = random.Random(seed)
    index_lists(lambda depth: rng.random() < 0.05 + 0.25 * depth)
    text, division = program(seed)
    assert not compare(text, tmp_path / f"program_{seed}.py", division).faults, text

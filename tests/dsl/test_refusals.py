"""Each example in docs/reference/refusals.md must get the message that stands under it."""

import re
import textwrap

import pytest
from corpus import ROOT

from numex_dsl import NumexError

PRELUDE = """\
import dataclasses, functools
import numex_dsl as numex
from numex_dsl import Bool, Fn, Int, List, Pair
class Point(numex.Record):
    x: Int
SEEN = []
x = numex.var("x")
"""
HEADER = """\
@numex.lam
def example(n: Int, b: Bool, xs: List[Int], p: Pair[Int, Bool], point: Point, f: Fn[[Int], Int], u):
"""
PLACES = {"# in a lam": "body", "# in a lam without source": "traced"}


def attempt(place, example, path):
    """The error, and the lines of the file that are the example."""
    before = PRELUDE if place == "top" else PRELUDE + HEADER
    text = before + example
    if place != "top":
        text = before + textwrap.indent(example, "    ") + "\nnumex.tree(example)"
    if place != "traced":
        path.write_text(text)
    with pytest.raises(NumexError) as caught:
        exec(compile(text, str(path), "exec"), {"__name__": "example"})
    first = before.count("\n") + 1
    return caught.value, range(first - 2 * (place == "traced"), first + example.count("\n") + 1)


def comment(failure):
    lines = [f"{failure.kind} error: {failure.message}", *(note.text for note in failure.notes)]
    return "\n".join(f"# {line}" for line in lines)


def documented():
    page = ROOT / "docs" / "reference" / "refusals.md"
    for block in re.findall(r"```py\n(.*?)\n```", page.read_text(), re.DOTALL):
        first, _, rest = block.partition("\n")
        place, cases = (PLACES[first], rest) if first in PLACES else ("top", block)
        for code, message in re.findall(r"((?:^[^#\n].*\n|^\n)+)((?:^#.*\n?)+)", cases, re.M):
            example = code.strip()
            yield pytest.param(place, example, message.strip(), id=example.split("\n")[-1].strip())


@pytest.mark.parametrize(("place", "example", "message"), list(documented()))
def test_the_example_gets_its_message_at_its_line(place, example, message, tmp_path):
    failure, lines = attempt(place, example, tmp_path / "example.py")
    assert comment(failure) == message
    assert failure.span.source.name == str(tmp_path / "example.py")
    assert failure.span.line in lines

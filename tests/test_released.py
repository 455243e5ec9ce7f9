"""What programs and files of the first release rely on."""

import pickle
from pathlib import Path

import pytest

import numex_dsl as numex
from numex_dsl.engine.run import ENGINES

# Each file was written by `to_racket` of the first release. Its first line has its value.
STORED = sorted((Path(__file__).parent / "data" / "format_1").glob("*.rkt"))


def test_there_are_stored_files():
    assert len(STORED) >= 4


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_text_of_format_1_opens_whole(path):
    heading, text = path.read_text(encoding="utf-8").split("\n", 1)
    program = numex.parse(text)
    assert numex.to_racket(program).split() == text.split()
    assert repr(numex.evaluate(program)) == heading.removeprefix("; ")


def unpacks(xs):
    a, _ = xs
    return a


def counts_by_zero(xs):
    total = 0
    for i in range(0, 5, len(xs)):
        total += i
    return total


def adds_none(xs):
    return (xs[0] if xs else None) + 1


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("function", "kind", "released", "pythons"),
    [
        (lambda xs: xs[5], "empty", IndexError, IndexError),
        (lambda xs: max(xs), "empty", IndexError, ValueError),
        (lambda xs: list(range(0, 5, len(xs))), "empty", IndexError, ValueError),
        (unpacks, "empty", IndexError, ValueError),
        (counts_by_zero, "empty", IndexError, ValueError),
        (adds_none, "type", TypeError, TypeError),
    ],
)
def test_an_error_keeps_its_kind_and_class(function, kind, released, pythons, engine):
    with pytest.raises(released) as caught:
        numex.evaluate(numex.lam(function)([]), engine=engine)
    for failure in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert failure.kind == kind and isinstance(failure, released)
        assert isinstance(failure, pythons)

"""A macro must not test a builder with `is` or `match`. Its source and its bytecode must agree."""

import pytest

import numex_dsl as numex
from numex_dsl.python.plain.macro_checks import require_sound

MUNIT = numex.fst((None, 0))
SILENT = {
    "return v is None": "`is None`",
    "return v is not None": "`is None`",
    "return None is v": "`is None`",
    "return v is True": "`is None`",
    "return 1 if v is None else 2": "`is None`",
    "return 1 if v[0] is None else 2": "`is None`",
    "return 1 if v[-1][1000] is None else 2": "`is None`",
    "return v.x.y is None": "`is None`",
    "return numex.let(1, lambda k: k if v is None else 0)": "`is None`",
    "return [k for k in (1, 2) if v is None]": "`is None`",
    "match v:\n        case None: return 1": "`is None`",
    "match v:\n        case [a, b]: return a": "`match`",
}
SOUND = [
    "return v == None",
    "return v is numex",
    "return numex.ismunit(v)",
    "return v if other is None else other",
    "return numex.let(v, lambda v: v is None)",
    "return any(v == k for k in (1, 2))",
    "return tuple(v + k for k in (1, 2))",
    "match v:\n        case whole: return whole",
]


@pytest.fixture(params=["source", "bytecode"])
def macro(request, module, without_source):
    def make(body):
        text = f"def m(v, other=None):\n    {body}"
        return module(text).m if request.param == "source" else without_source(text)["m"]

    return make


@pytest.mark.parametrize("body", SILENT)
def test_a_test_that_the_builder_cannot_see_is_refused(body, macro):
    with pytest.raises(numex.NumexError, match=f"the macro m uses {SILENT[body]} on v"):
        require_sound(macro(body), {"v": MUNIT})


@pytest.mark.parametrize("body", SOUND)
def test_other_macros_pass(body, macro):
    assert require_sound(macro(body), {"v": MUNIT, "other": numex.num(1)}) is None


@pytest.mark.parametrize("body", SILENT)
def test_a_python_value_may_be_tested(body, macro):
    assert require_sound(macro(body), {"v": None}) is None


@pytest.mark.parametrize(
    "body", ["match v:\n        case int(): return 1", "return v[other] is None"]
)
def test_the_source_shows_more_than_the_bytecode(body, module):
    macro = module(f"def m(v, other):\n    {body}").m
    with pytest.raises(numex.NumexError, match="the macro m uses .* on v"):
        require_sound(macro, {"v": MUNIT, "other": 0})

import subprocess
import sys

import pytest
from corpus import ROOT, outcome
from hypothesis import find, given, settings

from numex_dsl import NumexError, eval_exp, strategies
from numex_dsl.core.nodes import FORMS, Letrec, Num
from numex_dsl.core.tree import distinct_nodes

MISTAKES = {"error type", "error unbound", "error malformed"}


def result(program):
    return outcome(eval_exp, program, engine="machine")


def test_programs_end_without_a_mistake_and_use_every_form():
    seen, numbers = set(), set()

    @settings(max_examples=400)
    @given(strategies.programs())
    def run(program):
        found = result(program)
        assert not found.startswith("error") or found in ("error division", "error empty")
        seen.update(node.form for node in distinct_nodes(program))
        numbers.update(node.int for node in distinct_nodes(program) if isinstance(node, Num))

    run()
    assert set(FORMS) - seen == {"closure", "collection", "fun-challenge", "function", "tlam"}
    assert 0 in numbers and min(numbers) < -(2**31) and max(numbers) > 2**63


@given(strategies.ill_typed_programs())
def test_ill_typed_programs_are_stopped_by_their_mistake(program):
    assert result(program) in MISTAKES


@given(strategies.values())
def test_values_evaluate_to_themselves(value):
    assert eval_exp(value) == value


@given(strategies.programs(forms=["num", "var", "plus", "letrec"], letrec_bindings=[3]))
def test_only_the_chosen_forms_appear(program):
    for node in distinct_nodes(program):
        assert node.form in ("num", "var", "plus", "letrec")
        assert not isinstance(node, Letrec) or len(node.bindings) == 3


def test_programs_shrink():
    found = find(strategies.programs(), lambda program: result(program) == "error division")
    assert str(found) == "(div (num 0) (num 0))"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"forms": ["num", "pluss"]}, "no form is called 'pluss'"),
        ({"forms": "num"}, 'includes "num"'),
        ({"letrec_bindings": 2}, r"such as \[2\]"),
        ({"letrec_bindings": [0]}, "from 1 to 8"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(NumexError, match=message):
        strategies.programs(**arguments)


def test_without_hypothesis_the_import_says_how_to_install_it():
    code = "import sys; sys.modules['hypothesis'] = None; import numex_dsl.strategies"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert 'python -m pip install ".[grade]"' in done.stderr.splitlines()[-1]

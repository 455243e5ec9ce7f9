"""The compiled engine gives what the machine gives: the value, or the whole error."""

import pytest
from corpus import outcome
from engine.tangled import tangled_program
from engine.wild import wild_program
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import slow

from numex_dsl import Limits, NumexError, parse, strategies
from numex_dsl.core.free_variables import compute_free_vars
from numex_dsl.core.nodes import Closure, Function
from numex_dsl.core.readback import read_back
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.engine.bytecode import pipeline
from numex_dsl.engine.ir import lowering, placement
from numex_dsl.engine.run import ENGINES, run_to_tree, run_to_value

pytestmark = pytest.mark.filterwarnings("error")  # Python must not warn about generated code.

ENOUGH = Limits(steps=2000, integer_bits=10_000)
any_program = strategies.programs() | strategies.ill_typed_programs()


def everything_about(program, engine, limits):
    try:
        return run_to_tree(program, engine, limits)
    except NumexError as failure:
        return failure.kind, failure.span, failure.message, failure.value


def check_agreement(program, limits=ENOUGH):
    expected = everything_about(program, "machine", limits)
    assert everything_about(program, "compiled", limits) == expected
    if isinstance(expected, Node) or expected[0] != "limit":
        assert everything_about(program, "compiled", Limits()) == expected
    return expected


def check_seed(seed):
    program = wild_program(seed)
    if not isinstance(program, Node):
        return "junk"
    expected = check_agreement(compute_free_vars(program) if seed % 5 == 0 else program)
    if seed % 3 == 0:
        check_agreement(program, Limits(steps=1 + seed % 40, depth=1 + seed % 4, integer_bits=71))
    return "value" if isinstance(expected, Node) else expected[0]


@pytest.mark.parametrize("first", [0, slow(300)])
def test_engines_agree_on_wild_programs(first):
    endings = {check_seed(seed) for seed in range(first, first + 300)}
    assert endings >= {"value", "type", "empty", "division", "malformed"}


@pytest.mark.slow
def test_engines_agree_on_tangled_loops():
    endings = [check_agreement(tangled_program(seed)) for seed in range(150)]
    assert sum(isinstance(ending, Node) for ending in endings) > 100


@pytest.mark.parametrize(
    "text",
    [
        # A check in one branch says nothing of the other.
        '(cnd (bool #f) (neg (plus (var "x") (num 1))) (plus (var "x") (num 1)))',
        # A variable that a closure holds is not given to the code after a join.
        """(with "k" (lam null "f" (with "y" (neg (num 2)) (apply (var "f") (var "y"))))
             (cnd (var "x") (with "y" (neg (num 1)) (apply (var "k") (lam null "z" (var "y"))))
                            (apply (var "k") (munit))))""",
        '(apply (var "x") (div (num 1) (num 0)))',
        '(apply (apply (var "x") (div (num 1) (num 0))) (num 1))',
        '(apply (apply (1st (apair (lam null "y" (var "y")) (munit))) (var "x")) (var "no"))',
        """(apply (1st (apair (lam null "y" (neg (apply (apply (var "x") (var "y")) (var "no"))))
                              (munit))) (num 1))""",
        '(iseq (var "x") (num 1))',
        '(iseq (1st (apair (num 1) (munit))) (var "x"))',
    ],
)
def test_engines_agree_on_a_boolean_of_unknown_kind(text):
    check_agreement(parse(f'(with "x" (1st (apair (bool #t) (munit))) {text})'))


def test_engines_agree_when_nothing_may_be_inlined(monkeypatch):
    monkeypatch.setattr(pipeline, "place", lambda program, _: placement.place(program, False))
    assert "value" in {check_seed(seed) for seed in range(1000, 1150)}


def test_engines_agree_when_the_compiler_declines(monkeypatch):
    def value_ending(program, engine):
        return outcome(lambda: read_back(run_to_value(program, engine, ENOUGH)))

    monkeypatch.setattr(lowering, "MAX_NODES", 0)
    for program in map(wild_program, range(2000, 2200)):
        if "closure" not in (expected := value_ending(program, "machine")):
            assert value_ending(program, "compiled") == expected


@settings(max_examples=200)
@given(any_program)
def test_engines_agree_on_generated_programs(program):
    check_agreement(program)


def has_function(value):
    return any(isinstance(node, Closure | Function) for node in distinct_nodes(value))


@pytest.mark.parametrize("engine", ENGINES)
@settings(max_examples=150)
@given(any_program | st.integers(0, 10**6).map(wild_program).filter(lambda p: isinstance(p, Node)))
def test_small_closures_change_nothing_but_closures(engine, program):
    full = everything_about(program, engine, ENOUGH)
    small = everything_about(compute_free_vars(program), engine, ENOUGH)
    if not isinstance(full, Node):
        assert small[:2] == full[:2]
    elif has_function(full):
        assert type(small) is type(full) and has_function(small)
    else:
        assert small == full

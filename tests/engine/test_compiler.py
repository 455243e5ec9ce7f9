"""What the compiler writes, and the programs that it leaves to the machine."""

import ast
import builtins

import pytest
from corpus import WORKLOADS, outcome
from engine.samples import NESTED, TAIL, sized

import numex_dsl as numex
from numex_dsl import Limits, NumexError, parse
from numex_dsl import nodes as n
from numex_dsl.core.readback import read_back
from numex_dsl.core.values import elements
from numex_dsl.engine.run import ENGINES, call, generated_python, run_to_tree, run_to_value

X = n.var("x")
IDENTITY = n.lam(None, "x", X)


def count(program, kind):
    return sum(isinstance(node, kind) for node in ast.walk(ast.parse(generated_python(program))))


def is_compiled(program):
    return "def program" in generated_python(program)


@pytest.mark.parametrize("path", WORKLOADS, ids=lambda path: path.stem)
def test_workload_gives_its_value(path):
    text = path.read_text()
    assert str(run_to_tree(parse(text))) == text.rpartition(";=> ")[2].strip()


def test_a_curried_self_tail_call_is_a_loop_with_no_checks():
    program = parse(next(path for path in WORKLOADS if path.stem == "loop").read_text())
    assert generated_python(program).splitlines() == [
        "def program():",
        "    i, acc = (3000000, 0)",
        "    while True:",
        "        if i == 0:",
        "            return acc",
        "        i, acc = (i - 1, acc + i * i)",
    ]


def test_an_operand_of_unknown_kind_is_checked_once():
    assert count(n.lam(None, "x", n.plus(n.mult(X, X), X)), ast.Raise) == 1


def test_the_loops_and_joins_of_a_lam_need_no_functions():
    def mixed(limit: numex.Int) -> numex.Int:
        total = 0
        for i in range(limit):
            j = 0
            while j < i:
                if (i + j) % 3 == 0:
                    total += i
                elif j > 10:
                    total -= 1
                    if total < 0:
                        return -1
                j += 1
        return total

    program = numex.tree(numex.lam(mixed)(40))
    assert run_to_value(program) == mixed(40)
    assert (count(program, ast.FunctionDef), count(program, ast.Call)) == (1, 0)


def test_closures_made_in_a_loop_keep_their_own_variables():
    program = parse("""
        (apply (apply (lam "loop" "i" (lam null "made" (ifnzero (var "i")
            (apply (apply (var "loop") (minus (var "i") (num 1)))
              (apair (lam "again" "k" (ifnzero (var "k")
                        (plus (var "i") (apply (var "again") (minus (var "k") (num 1)))) (num 0)))
                     (var "made")))
            (var "made")))) (num 3)) (munit))""")
    functions = elements(run_to_value(program))
    assert [call(f, [10], "compiled", Limits(), None) for f in functions] == [10, 20, 30]


@pytest.mark.parametrize(
    "name", ["", "None", "type", "program", "__debug__", "a\nb", "x); import os; (", "é", "9" * 99]
)
def test_any_name_is_only_a_name(name):
    field = n.record(n.key(name, n.plus(n.var(name), n.var(name + "?"))), n.munit())
    function = n.lam(name + "!", name, n.value(name, field))
    program = n.with_(name + "?", n.neg(n.num(1)), n.first(n.apair(function, n.num(0))))
    assert run_to_value(n.apply(program, n.num(3))) == 2
    unbound = n.apair(program, n.var(name))
    assert len(ast.parse(generated_python(unbound)).body) == 1


def test_a_huge_number_is_shown_past_pythons_cap_on_digits():
    assert "# data = (num 1000" in generated_python(n.neg(n.num(10**5000)))


def test_a_function_is_compiled_once(monkeypatch):
    length = numex.evaluate(numex.length)
    monkeypatch.delattr(builtins, "compile")
    lengths = [length([1, 2, 3]), length([4])]
    monkeypatch.undo()
    assert lengths == [3, 1]


def test_an_error_after_a_long_run_is_not_replayed(monkeypatch):
    monkeypatch.delattr("numex_dsl.engine.machine.Machine.run")
    with pytest.raises(NumexError, match=r"1st needs a pair, but got \(num 0\)"):
        run_to_tree(n.first(sized(TAIL["to itself"], 100_000)))


def test_an_offending_function_after_a_long_run_is_shown_as_its_lam(monkeypatch):
    monkeypatch.setattr("numex_dsl.engine.bytecode.execution._REPLAY_STEPS", 100)
    for turns, shown in (10, '(closure (list (cons "y"'), (1000, '(lam \'() "x"'):
        with pytest.raises(NumexError) as caught:
            run_to_tree(n.with_("y", sized(TAIL["to itself"], turns), n.first(IDENTITY)))
        assert caught.value.kind == "type" and str(caught.value.value).startswith(shown)


@pytest.mark.parametrize("engine", ENGINES)
def test_call_reports_errors(engine):
    add = run_to_value(parse('(lam null "a" (lam null "b" (plus (var "a") (var "b"))))'), engine)
    add_one = call(add, [1], engine, Limits(), None)
    assert call(add_one, [2], engine, Limits(), None) == 3
    for arguments in [1, True], [1, 2, 3], [1, add], [1, add_one]:
        assert outcome(call, add, arguments, engine, Limits(), None) == "error type"


@pytest.mark.parametrize("engine", ENGINES)
def test_a_written_closures_bad_binding_fails_alike_each_time(engine):
    closure = n.closure([("y", n.div(n.num(1), n.num(0)))], n.lam(None, "x", n.var("y")))
    function = run_to_value(closure, engine)
    endings = [outcome(call, function, [0], engine, Limits(), None) for _ in range(2)]
    assert endings == ["error division"] * 2


def test_values_read_back_as_the_constructors_would_build_them():
    tree, built = read_back((1, (2, None))), parse("(apair (num 1) (apair (num 2) (munit)))")
    assert (tree, tree.size, tree.span, tree.e1.span) == (built, built.size, None, None)


def repeated(step, times, start):
    for index in range(times):
        start = step(index, start)
    return start


def test_a_long_list_in_a_program_is_data():
    numbers = n.to_numex_list([n.num(1)] * 60_000)
    program = n.apply(n.lam(None, "x", n.first(n.second(X))), numbers)
    assert is_compiled(program) and run_to_value(program) == 1


def test_a_long_chain_of_conditions_is_compiled():
    def arm(k, rest):
        return n.cnd(n.iseq(X, n.num(k)), n.num(-k), rest)

    program = n.apply(n.lam(None, "x", repeated(arm, 1500, n.munit())), n.num(7))
    assert is_compiled(program) and run_to_value(program) == -7


def test_branches_share_their_variables():
    """Or a million frames of a long function would not fit in memory."""

    def arm(k, rest):
        return n.cnd(n.iseq(X, n.num(k)), n.with_("y", n.first(X), n.neg(n.var("y"))), rest)

    function = run_to_value(n.lam(None, "x", repeated(arm, 100, n.munit())))
    assert function.__code__.co_nlocals == 2


def test_more_nested_loops_than_python_allows_are_compiled():
    def loop(_, inner):
        return n.apply(
            n.lam("f", "x", n.ifnzero(X, n.apply(n.var("f"), n.num(0)), inner)), n.num(1)
        )

    program = repeated(loop, 30, n.num(5))
    assert is_compiled(program) and run_to_value(program) == 5


def test_a_sum_of_very_many_terms_runs():
    one = n.num(1)
    program = repeated(lambda _, rest: n.plus(rest, one), 100_000, n.apply(IDENTITY, one))
    assert generated_python(program).startswith("# This program runs on the machine, because")
    assert run_to_tree(program) == n.num(100_001)


def test_very_many_functions_run():
    functions = n.to_numex_list([n.lam(None, "x", X)] * 2001)
    program = n.apply(n.first(functions), n.num(5))
    assert not is_compiled(program) and run_to_value(program) == 5


def declined(program):
    """The same program, beside a part that is nested too deeply for Python."""
    nest = repeated(lambda _, body: n.lam("f", "x", body), 400, X)
    program = n.second(n.apair(nest, program))
    assert not is_compiled(program)
    return program


def test_compiled_and_declined_functions_call_each_other(monkeypatch):
    monkeypatch.setattr("numex_dsl.engine.bytecode.guard.with_room_for_calls", lambda _, f: f())
    volley = parse("""(lam "me" "other" (lam null "n" (ifnzero (var "n")
        (apply (apply (var "other") (var "me")) (minus (var "n") (num 1))) (num 7))))""")
    ours, theirs = run_to_value(volley), run_to_value(declined(volley))
    assert call(ours, [theirs, 3000], "compiled", Limits(), None) == 7
    assert call(theirs, [ours, 3000], "compiled", Limits(), None) == 7


def test_a_declined_function_keeps_to_the_limits():
    function = declined(sized(NESTED["a known function"], 0).e1)
    for limits in Limits(steps=100), Limits(depth=100):
        count_up = run_to_value(function, "compiled", limits)
        assert call(count_up, [99], "compiled", limits, None) == 99
        assert outcome(call, count_up, [100], "compiled", limits, None) == "error limit"

import tracemalloc
from itertools import islice, pairwise

import pytest
from corpus import DATA, every_case, outcome
from hypothesis import given, settings
from hypothesis import strategies as st

import numex_dsl as numex
from numex_dsl import nodes, strategies
from numex_dsl.core.free_variables import compute_free_vars
from numex_dsl.core.tree import distinct_nodes

FACT = """(lam "fact" "n"
  (ifnzero (var "n") (mult (var "n") (apply (var "fact") (minus (var "n") (num 1)))) (num 1)))"""
LOOP = '(apply (lam "loop" "n" (apply (var "loop") (var "n"))) (num 0))'
SINK = '(apply (lam "sink" "n" (neg (apply (var "sink") (var "n")))) (num 0))'


def steps_of(text):
    return list(numex.steps(numex.parse(text)))


def ending(last):
    return f"error {last.error.kind}" if last.error else str(last.after)


def assert_one_unbroken_chain(program, steps):
    assert steps[0].before == program
    assert [step.number for step in steps] == list(range(1, len(steps) + 1))
    for step, following in pairwise(steps):
        assert step.error is None
        assert step.after == following.before
    for step in steps:
        assert step.redex in list(distinct_nodes(step.before))
        assert step.error or step.result in list(distinct_nodes(step.after))


@every_case
def test_a_conformance_case_steps_to_its_outcome(case):
    program = numex.parse(case.text)
    start = list(islice(numex.steps(program), 150))
    assert_one_unbroken_chain(program, start)
    for step in start:
        assert step.rule in str(step)
    for last in numex.steps(program):  # noqa: B007
        pass
    assert ending(last) == case.expected


@settings(max_examples=60)
@given(strategies.programs() | strategies.ill_typed_programs(), st.booleans())
def test_steps_lead_where_the_evaluator_goes(program, small_closures):
    program = compute_free_vars(program) if small_closures else program
    steps = list(numex.steps(program))
    assert_one_unbroken_chain(program, steps[:60])
    assert ending(steps[-1]) == outcome(numex.eval_exp, program, engine="machine")


def test_a_step_has_its_expressions_rule_environment_and_place():
    _, step, _ = steps_of('(with "x" (num 2)\n  (plus (var "x") (num 3)))')
    assert str(step.before) == '(plus (var "x") (num 3))'
    assert str(step.after) == "(plus (num 2) (num 3))"
    assert (step.redex, step.result) == (nodes.var("x"), nodes.num(2))
    assert (step.number, step.kind, step.rule) == (2, "lookup", "Look up x: it is 2.")
    assert step.environment == {"x": nodes.num(2)}
    assert (step.span.line, step.span.text) == (2, '(var "x")')
    assert (step.depth, step.error) == (0, None)
    assert repr(step) == "<step 2: Look up x: it is 2.>"


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("(num 1)", "A value evaluates to itself."),
        ('(apair (key "a" (num 1)) (queue (num 1) (munit)))', "A value evaluates to itself."),
        ("(minus (num 1) (num 3))", "1 minus 3 is -2."),
        ("(div (num -7) (num 2))", "-7 divided by 2, truncated toward zero, is -3."),
        ("(neg (bool #t))", "The negation of #t is #f."),
        ("(iseq (num 1) (bool #t))", "Is 1 equal to #t? No."),
        ("(isls (num 1) (num 2))", "Is 1 less than 2? Yes."),
        ("(andalso (bool #f) (num 0))", "#f settles andalso, so the second operand does not run."),
        ("(orelse (bool #f) (bool #t))", "After #f, orelse gives its second operand, #t."),
        ("(cnd (bool #f) (num 1) (num 2))", "The condition is #f, so take the second branch."),
        ("(ifnzero (num 5) (num 1) (num 2))", "5 is not 0, so take the first branch."),
        ("(ifleq (num 2) (num 2) (munit) (munit))", "2 is at most 2, so take the first branch."),
        ("(ifleq (num 3) (num 2) (munit) (munit))", "3 is more than 2, so take the second branch."),
        ("(1st (apair (num 1) (num 2)))", "The first half of (1, 2) is 1."),
        ("(2nd (apair (num 1) (apair (num 2) (munit))))", "The second half of [1, 2] is [2]."),
        (
            '(value "b" (record (key "a" (num 1)) (munit)))',
            "Looking for the field b in {a: 1} gives munit.",
        ),
        (
            "(extract (queue (num 2) (queue (num 1) (munit))))",
            "The oldest element of queue[1, 2] is 1.",
        ),
        ('(with "a {0}" (munit) (num 1))', 'Bind "a {0}" to munit, and run the body.'),
        ("(div (num 1) (num 0))", "division error: division by zero"),
    ],
)
def test_the_rule_is_in_plain_words(text, rule):
    assert [step.rule for step in steps_of(text)] == [rule]


def test_an_error_is_the_last_step():
    *_, last = steps_of('(with "z" (num 0) (neg (div (num 1) (var "z"))))')
    assert (last.kind, last.after, last.result) == ("error", None, None)
    assert str(last.before) == "(neg (div (num 1) (num 0)))"
    assert last.environment == {"z": nodes.num(0)}
    assert isinstance(last.error, ZeroDivisionError)
    assert last.span.text == '(div (num 1) (var "z"))'


def test_calls_and_returns_nest():
    steps = steps_of(f"(apply {FACT} (num 1))")
    assert [(s.depth, s.rule) for s in steps if s.kind in ("call", "return")] == [
        (0, "Call fact with n = 1."),
        (1, "Call fact with n = 0."),
        (2, "fact returns 1."),
        (1, "fact returns 1."),
    ]


def test_a_curried_call_names_its_function_and_every_argument():
    steps = steps_of(
        '(with "sub" (lam null "a" (lam null "b" (minus (var "a") (var "b"))))'
        '  (apply (apply (var "sub") (num 5)) (apply (lam "id" "x" (var "x")) (num 2))))'
    )
    assert [step.rule for step in steps if step.kind == "call"] == [
        "Call sub with a = 5.",
        "Call id with x = 2.",
        "Call sub with a = 5, b = 2.",
    ]


def test_a_closure_says_what_it_captured():
    program = numex.parse('(with "a" (num 1) (with "b" (num 2) (lam "f" "x" (var "a"))))')
    *_, whole = numex.steps(program)
    *_, small = numex.steps(compute_free_vars(program))
    assert whole.rule == "Make a closure of f. It captures the whole environment: b, a."
    assert small.rule == "Make a closure of f. It captures only its free variables: a."


def test_a_hidden_binding_is_not_in_the_environment():
    *_, last = steps_of('(with "x" (num 1) (with "y" (num 2) (with "x" (num 3) (var "x"))))')
    assert list(last.environment.items()) == [("x", nodes.num(3)), ("y", nodes.num(2))]


def test_a_step_that_is_read_later_does_not_see_later_values():
    steps = steps_of('(letrec "a" (neg (var "b")) "b" (plus (num 1) (num 1)) (var "a"))')
    assert steps[0].rule == "b has no value yet, so its binding runs now."
    assert [str(step.environment["b"]) for step in steps[:4]] == [
        *["(plus (num 1) (num 1))"] * 3,
        "(num 2)",
    ]
    assert "b = (no value yet)" in str(steps[0])


def test_steps_are_an_iterator_over_a_program_that_never_ends():
    steps = numex.steps(numex.parse(LOOP))
    assert iter(steps) is steps
    assert isinstance(next(steps), numex.Step)
    calls = [step for step in islice(steps, 30) if step.kind == "call"]
    assert calls[-1].rule == "Call loop with n = 0. This tail call takes its caller's place."
    assert calls[-1].depth == 1


def bytes_used(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_loop_is_stepped_in_constant_space():
    steps = numex.steps(numex.parse(LOOP))
    assert bytes_used(lambda: next(islice(steps, 10_000, None))) < 50_000


def long_list(length):
    return nodes.to_numex_list([nodes.num(1)] * length)


def deep_sum(length):
    tree = one = nodes.num(1)
    for _ in range(length):
        tree = nodes.plus(tree, one)
    return tree


def many_bindings(length):
    return nodes.with_star([(f"x{i}", nodes.num(i)) for i in range(length)], numex.parse(LOOP))


def long_queue(length):
    queue = nodes.munit()
    for _ in range(length):
        queue = nodes.queue(nodes.num(1), queue)
    return queue


def circling(argument):
    return nodes.apply(numex.parse(LOOP).e1, argument)


@pytest.mark.parametrize(
    ("build", "skipped"),
    [
        (lambda: numex.parse(SINK), 60_000),
        (lambda: deep_sum(20_000), 1),
        (lambda: many_bindings(20_000), 20_000),
        (lambda: circling(long_list(20_000)), 2),
        (lambda: circling(long_queue(20_000)), 2),
        (lambda: nodes.letrec(*[x for i in range(20_000) for x in (f"x{i}", nodes.num(i))], 0), 99),
    ],
    ids=["stack", "program", "environment", "list", "queue", "letrec"],
)
def test_taking_and_printing_a_step_copies_nothing_large(build, skipped):
    steps = numex.steps(build())
    str(next(islice(steps, skipped, None)))
    texts = []
    assert bytes_used(lambda: texts.extend(map(str, islice(steps, 6)))) < 100_000
    assert len(texts) == 6
    assert max(map(len, texts)) < 700


def test_the_whole_expression_is_there_however_deep():
    step = next(numex.steps(deep_sum(20_000)))
    assert (step.before.size, step.after.size) == (40_001, 39_999)


def test_a_huge_number_is_cut_short():
    (step,) = numex.steps(nodes.mult(nodes.num(10**70), nodes.num(10**5000)))
    assert step.rule == (
        "100000000000<47 more digits>000000000000 times <about 5,001 digits>"
        " is <about 5,071 digits>."
    )


def test_a_tree_too_large_to_write_out_is_one_error_step():
    tree = nodes.munit()
    for _ in range(60):
        tree = nodes.apair(tree, tree)
    (step,) = numex.steps(tree)
    assert step.error.kind == "limit"
    assert len(str(step)) < 500


def test_what_is_no_expression_is_refused_at_once():
    with pytest.raises(numex.NumexError):
        numex.steps(DATA)


def test_a_builder_is_stepped_at_its_python_source():
    *bound, last = numex.steps(10 // numex.var("x"), {"x": 0})
    assert [step.rule for step in bound] == [
        "Bind x to 0, and run the body.",
        "Look up x: it is 0.",
    ]
    assert last.span.text == '10 // numex.var("x")'

"""A translated program has the value of the original, with 1 and 0 for its booleans."""

import itertools
import subprocess

import pytest
from editions.interpreters import INTERPRETERS
from hypothesis import given, settings
from hypothesis import strategies as st
from library.everyday_programs import CASES

import numex_dsl as numex
from numex_dsl import strategies
from numex_dsl.core import nodes
from numex_dsl.core.editions import EDITIONS
from numex_dsl.core.nodes import FORMS
from numex_dsl.core.spelling import spelled_as
from numex_dsl.core.tree import distinct_nodes, fold

OLDER = ["numex-2017", "mupl", "mupl-341"]
NOT_ENCODED = {"key", "record", "value", "queue", "enqueue", "extract", "dequeue", "isnumexlist"}
PROGRAMS = strategies.programs(forms=FORMS.keys() - NOT_ENCODED)


def outcome(program, edition):
    """The value as that edition prints it. Closures differ by what the translation adds."""

    def comparable(node, parts):
        if isinstance(node, nodes.Closure):
            return nodes.Var("a function")
        if isinstance(node, nodes.Bool) and not EDITIONS[edition].has_booleans:
            return nodes.Num(int(node.b))
        return node.rebuilt(parts)

    try:
        value = fold(numex.eval_exp(program), comparable)
    except numex.NumexError as failure:
        assert failure.kind != "limit"
        return "error"
    with spelled_as(EDITIONS[edition]):
        return str(value)


def translation(program, edition):
    """None where a letrec binds something other than functions."""
    try:
        return numex.to_racket(program, edition=edition)
    except numex.NumexError as refusal:
        assert "has no letrec" in refusal.message or "nothing shows whether" in refusal.message
        return None


def assert_keeps_value(program, edition):
    if text := translation(program, edition):
        translated = numex.parse(text, edition=edition)
        assert outcome(translated, edition) == outcome(program, edition), text


@settings(max_examples=60)
@given(PROGRAMS)
def test_generated_programs_keep_their_value(program):
    for edition in [*OLDER, "numex-base", "numex-records"]:
        assert_keeps_value(program, edition)


@pytest.mark.slow
@settings(max_examples=600)
@given(PROGRAMS, st.sampled_from(OLDER), st.sampled_from(sorted(EDITIONS)))
def test_a_translation_can_be_translated_again(program, first, second):
    assert_keeps_value(program, first)
    if text := translation(program, first):
        older = numex.parse(text, edition=first)
        again = numex.parse(numex.to_racket(older, edition=second), edition=second)
        assert outcome(again, first) == outcome(program, first)


@pytest.mark.slow
@pytest.mark.parametrize("edition", OLDER)
def test_an_interpreter_in_racket_gives_the_same_values(installed, tmp_path, edition):
    cases = {}

    @settings(max_examples=200)
    @given(PROGRAMS)
    def collect(program):
        expected = outcome(program, edition)
        if "a function" not in expected and (text := translation(program, edition)):
            cases[text] = expected

    collect()
    cases[numex.to_racket(collatz(27), edition=edition)] = "(int 111)"
    assert len(cases) > 80
    interpreter = INTERPRETERS[edition]
    lines = ["#lang racket", f'(require (file "{interpreter.as_posix()}"))']
    lines.append('(define (failed _) (displayln "error"))')
    lines += [f"(with-handlers ([exn:fail? failed]) (println (eval-exp {text})))" for text in cases]
    (tmp_path / "run.rkt").write_text("\n".join(lines), encoding="utf-8")
    ran = subprocess.run(
        [installed("racket"), tmp_path / "run.rkt"], capture_output=True, text=True
    )
    assert ran.stdout.splitlines()[-len(cases) :] == list(cases.values()), ran.stderr


@pytest.mark.parametrize("edition", OLDER)
def test_encoded_arithmetic_is_exact(edition):
    numbers = [-(10**20) - 1, -7, -2, -1, 0, 1, 2, 7, 8, 10**20]
    a, b = nodes.Var("a"), nodes.Var("b")
    for form in nodes.Minus, nodes.Mult, nodes.Div, nodes.IsLs, nodes.IsGt:
        function = nodes.Lam(None, "a", nodes.Lam(None, "b", form(a, b)))
        encoded = numex.evaluate(numex.parse(numex.to_racket(function, edition=edition)))
        original = numex.evaluate(function)
        for x, y in itertools.product(numbers, repeat=2):
            if y or form is not nodes.Div:
                assert encoded(x)(y) == original(x)(y), (form, x, y)


@numex.lam
def collatz(n: int) -> int:
    steps = 0
    while n != 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        steps += 1
    return steps


@pytest.mark.parametrize("edition", OLDER)
def test_a_python_function_becomes_a_program_of_the_edition(command, edition):
    text = numex.to_racket(collatz(27), edition=edition)
    assert command("run a.rkt", text) == (0, "(int 111)\n", "")


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0].__name__)
def test_everyday_python_is_translated_or_refused_by_name(case):
    function, *arguments = case
    program = numex.tree(numex.lam(function)(*arguments))
    if NOT_ENCODED & {node.form for node in distinct_nodes(program)}:
        with pytest.raises(numex.NumexError, match=f"has no ({'|'.join(NOT_ENCODED)})"):
            numex.to_racket(program, edition="mupl")
    else:
        translated = numex.parse(numex.to_racket(program, edition="mupl"))
        assert outcome(translated, "mupl") == outcome(program, "mupl")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('(value "a" (record (key "a" (num 1)) (munit)))', "MUPL (Coursera) has no key"),
        ("(queue (num 1) (munit))", "MUPL (Coursera) has no queue"),
        ("(isnumexlist (munit))", "MUPL (Coursera) has no isnumexlist"),
        ('(letrec "a" (num 1) (var "a"))', "MUPL (Coursera) has no letrec"),
        ('(lam null "x" (neg (var "x")))', "whether its operand is a number or a boolean"),
        ("(plus (bool #t) (num 1))", "plus needs a number, but is given a boolean"),
    ],
)
def test_what_cannot_be_encoded_is_refused_by_name(command, text, message):
    status, out, err = command("convert --to mupl a.rkt", text)
    assert (status, out) == (1, "")
    assert message in err and "a.rkt:1:" in err


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--to racket", "(ifzero (int 0) (int 1) (ismunit (munit)))"),
        ("--to racket --edition 2017", "(ifzero (int 0) (int 1) (ismunit (munit)))"),
        ("--to mupl-341", "(ifnz (int 0) (ismunit (munit)) (int 1))"),
        ("--to racket --edition mupl-341", "(ifnz (int 0) (ismunit (munit)) (int 1))"),
        ("--to numex", "(ifnzero (num 0) (cnd (ismunit (munit)) (num 1) (num 0)) (num 1))"),
    ],
)
def test_convert(command, options, expected):
    ran = command(f"convert {options} a.rkt", "(ifzero (int 0) (int 1) (ismunit (munit)))")
    assert ran == (0, expected + "\n", "")

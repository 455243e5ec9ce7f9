"""Each tool tells a file's edition, and answers in its spelling."""

import re

import pytest

import numex_dsl as numex
from numex_dsl.core.editions import EDITIONS
from numex_dsl.racket.files import source_of
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise

LATER_WORDS = re.compile(
    r"\b(num|plus(?! \d)|lam|apply|cnd|ifleq|ifnzero|isls|isgt|1st|2nd|bool|Bool)\b|#t"
)
LENGTH = {
    "numex-2017": '(fun "len" "xs" (ifzero (ismunit (var "xs")) '
    '(add (int 1) (call (var "len") (second (var "xs")))) (int 0)))',
    "mupl": '(fun "len" "xs" (ifgreater (isaunit (var "xs")) (int 0) '
    '(int 0) (add (int 1) (call (var "len") (snd (var "xs"))))))',
    "mupl-341": '(fun "len" "xs" (ifnz (ismunit (var "xs")) '
    '(int 0) (add (int 1) (call (var "len") (second (var "xs"))))))',
}


def length_program(edition):
    return f"(call {LENGTH[edition]} (apair (int 7) ({EDITIONS[edition].spell('munit')})))"


@pytest.mark.parametrize(
    ("text", "edition"),
    [
        ('(var "x")', "numex"),
        ("(define programs (list (munit))) (eval-exp (first programs))", "numex"),
        ("(mult (int 1) (int 2))", "numex-2017"),
        ('(fun #f "x" (int 1))', "mupl"),
        ('(require "hw5.rkt") (fun null "x" (int 1))', "mupl-341"),
        ('(require "hw5.rkt") (define p (apair (int 1) (int 2))) (first p)', "mupl-341"),
        ('(require "hw5.rkt") (first (list (int 1)))', "mupl"),
        ("(aunit? (racketlist->mupllist null))", "mupl"),
        ("(define (add a b) (plus a b)) (add (add x x) (add x x))", "numex"),
        ("(map (lambda (int) (num (+ int int))) '(fun call add))", "numex"),
    ],
)
def test_the_names_tell_the_edition(text, edition):
    assert recognise(read(source_of(text, "a"))).name == edition


@pytest.mark.parametrize("edition", LENGTH)
@pytest.mark.parametrize(
    "words",
    ["run", "check", "step", "step --calls", "fmt", "convert --to racket", "convert --to dot"],
)
def test_no_command_shows_a_later_name(command, edition, words):
    status, out, err = command(f"{words} a.rkt", length_program(edition))
    assert (status, err) == (0, "")
    assert out and not LATER_WORDS.search(out)
    assert edition != "mupl" or "munit" not in out
    assert command(f"{words} --edition {edition} a.rkt", length_program(edition)).out == out


def test_the_page_is_in_the_files_spelling(command, tmp_path):
    assert command("step --html out.html a.rkt", length_program("mupl")).status == 0
    data = re.search(r'\{"runs".*', (tmp_path / "out.html").read_text(encoding="utf-8"))[0]
    assert "Is aunit aunit? Yes, so the result is 1." in data and '"language":"MUPL"' in data
    assert not LATER_WORDS.search(data) and "munit" not in data


def test_python_steps_through_a_parsed_program_in_its_spelling():
    test, branch = numex.steps(numex.parse("(ifzero (islthan (int 2) (int 1)) (int 5) (int 6))"))
    assert test.rule == "Is 2 less than 1? No, so the result is 0."
    assert "-> (ifzero (int 0) (int 5) (int 6))" in str(test)
    assert test.redex == numex.parse("(islthan (int 2) (int 1))")
    assert branch.rule == "The number is 0, so take the first branch."
    assert branch.after == numex.parse("(int 5)")


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("(ifgreater (int 2) (int 1) (int 5) (int 6))", "2 is more than 1, so take the first"),
        ("(ifgthan (int 1) (int 1) (int 5) (int 6))", "1 is at most 1, so take the second"),
        ("(ifnz (int 0) (int 5) (int 6))", "The number is 0, so take the second"),
    ],
)
def test_a_step_counts_branches_as_they_are_written(command, text, rule):
    assert rule in command("step a.rkt", text).out


@pytest.mark.parametrize("engine", ["compiled", "machine"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(add (int 1) (aunit))", "add needs a number, but got (aunit)"),
        ("(neg (apair (int 1) (munit)))", "neg needs a number, but got (apair (int 1) (munit))"),
        ("(isgreater (munit) (int 1))", "isgreater needs a number, but got (munit)"),
        ("(call (isaunit (aunit)) (int 1))", "call needs a function, but got (int 1)"),
        ('(snd (fun #f "x" (int 1)))', """snd needs a pair, but got (closure '() (fun #f "x" """),
        ("(fst 1)", "not a MUPL expression: 1"),
        ('(int "one")', 'int holds an integer: (int "one")'),
    ],
)
def test_errors_keep_their_spelling_in_python_too(text, message, engine):
    with pytest.raises(numex.NumexError, match=re.escape(message)):
        numex.eval_exp(numex.parse(text), engine=engine)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mupl-map", "Fn[[Fn[[A], B], List[A]], List[B]]"),
        ("mupl-all-gt", "Fn[[Int, List[Int]], List[Int]]"),
        ('(fun null "x" (neg (var "x")))', "Fn[[Int], Int]"),
        ("(isaunit (int 1))", "Int"),
        ("(ifzero (int 0) (int 1) (apair (int 1) (int 1)))", "but are Int and Pair[Int, Int]"),
        ("(fst (int 1))", "fst needs a pair, but got Int"),
    ],
)
def test_check(command, text, expected):
    _, out, err = command("check a.rkt", text)
    assert expected in out + err


@pytest.mark.parametrize(
    "guarded",
    [
        '(ifaunit (var "x") (int 0) (add (var "x") (int 1)))',
        '(ifgreater (int 1) (isaunit (var "x")) (add (var "x") (int 1)) (int 0))',
        '(ifzero (ismunit (var "x")) (add (var "x") (int 1)) (int 0))',
        '(ifnz (ismunit (var "x")) (int 0) (add (var "x") (int 1)))',
    ],
)
def test_check_follows_a_test_for_the_unit(guarded):
    unit = "(aunit)" if "aunit" in guarded else "(munit)"
    program = f'(mlet "x" (ifeq (int 1) (int 2) {unit} (int 3)) {guarded})'
    assert str(numex.check(numex.parse(program))) == "Int"
    swapped = program.replace('(add (var "x") (int 1))', "ADD")
    swapped = re.sub(r"\(int 0\) ADD|ADD \(int 0\)", '(add (var "x") (int 1)) ADD', swapped)
    with pytest.raises(numex.NumexError, match="add needs Int"):
        numex.check(numex.parse(swapped.replace("ADD", '(add (var "x") (int 2))')))


@pytest.mark.parametrize(
    ("options", "text", "parts"),
    [
        ("", "(plus (num 1) (int 2))", ["int belongs to NUMEX 2017,", "read as NUMEX\n", "num?"]),
        ("", "(fst (apair (aunit) (munit)))", ["munit belongs to NUMEX,", "fst belongs to MUPL"]),
        ("", "(ifzero (num 0) (num 1) (num 2))", ["(ifzero n a b) is (ifnzero n b a)"]),
        ("", "(ifgreater (num 0) (num 1) (num 2) (num 3))", ["branches change places"]),
        ("", "(mult (fst (aunit)) (int 1))", ["MUPL (Coursera) has no such name"]),
        ("--edition mupl", "(num 1)", ["num belongs to NUMEX, but", "as MUPL (Coursera)"]),
        ("--edition numex-typed", '(key "a" (num 1))', ["not of the edition numex-typed"]),
    ],
)
def test_a_mixture_names_both_editions(command, options, text, parts):
    status, out, err = command(f"run {options} a.rkt", text)
    assert (status, out) == (2, "")
    assert all(part in err for part in parts), err


@pytest.mark.parametrize("name", ["ifzero", "if-zero", "ifZero", "ifzero?", "iszero", "ifzeroo"])
def test_ifzero_is_never_taken_for_ifnzero(command, name):
    status, _, err = command("run a.rkt", f"({name} (num 0) (num 1) (num 2))")
    assert status and "did you mean ifnzero" not in err


def test_parse_and_load_take_an_edition(tmp_path):
    (path := tmp_path / "a.rkt").write_text(
        f"(define len {LENGTH['mupl']}) (define (twice e) (add e e)) (define (bad) (fst))"
    )
    for definitions in numex.load(path), numex.load(path, edition="mupl"):
        assert numex.evaluate(definitions["twice"](definitions["len"]([4, 5]))) == 4
    with pytest.raises(numex.NumexError, match="ifgreater belongs to MUPL"):
        numex.load(path, edition="mupl-341")
    with pytest.raises(numex.NumexError, match="is none of the editions"):
        numex.parse("(int 1)", edition="mupl-2")
    assert str(numex.parse("(int 1)", edition="mupl")) == "(num 1)"

"""A student's usual slips get a hint, from every tool that meets them."""

import pytest

import numex_dsl as numex

SELF_CALL = '"n" (apply (var "f") (var "n")))'
SLIPS = {
    "(plus 1 2)": "write (num 1)",
    "(add (int 1) 2)": "write (int 2)",
    '(plus "x" (num 1))': 'write (var "x")',
    "(cnd #t (num 1) (num 2))": "write (bool #t)",
    "(apair (num 1) null)": "write (munit)",
    "(apair (int 1) aunit)": "write (aunit), with its brackets",
    "(1st (list (num 1)))": "write (racketlist->numexlist (list ...))",
    "(fst (cons (int 1) (int 2)))": "write apair in place of cons",
    '(num "12")': "leave out the quotes: (num 12)",
    "(num #t)": "write (bool #t)",
    "(bool 0)": "write (bool #f)",
    "(num (num 1))": "(num 1) is an expression already; leave out this num",
    '(with (var "x") (num 1) (num 2))': 'write "x"; var is only for using a name',
    '(lam #f "x" (num 1))': "a function with no name has null in its place",
    '(lam "f" null (num 1))': "every function has one parameter",
    f'(with "f" (lam null {SELF_CALL} (apply (var "f") (num 1)))': 'write (lam "f" "n" ...)',
    f"(define f (lam null {SELF_CALL})\n(apply f (num 1))": 'write (lam "f" "n" ...)',
    f"(apply (lam null {SELF_CALL} (num 1))": 'name it: write "f" in place of null',
    '(call (fun #f "n" (call (var "f") (int 1))) (int 1))': 'write "f" in place of #f',
    '(define one (num 1))\n(neg (var "one"))': "one is defined in Racket",
    '(with "x" (var "x") (num 1))': 'with binds "x" only in its body',
    '(with "total" (num 1) (var "totl"))': 'did you mean "total"?',
    '(with "f" (lam null "x" (var "y")) (with "y" (num 1) (apply (var "f") (num 1))))': (
        '"y" is bound elsewhere'
    ),
}


@pytest.mark.parametrize("words", ["run", "run --engine machine", "step", "check"])
def test_each_slip_has_its_hint(command, words):
    for text, hint in SLIPS.items():
        status, _, err = command(f"{words} a.rkt", text)
        assert status == 1 and hint in err.partition("hint: ")[2], (text, err)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("(cnd (num 1) (num 2) (num 3))", "ifnzero branches on a number"),
        ("(ifnzero (bool #t) (num 2) (num 3))", "cnd branches on a boolean"),
        ("(snd (aunit))", "test for that first, with ifaunit"),
        ('(plus (lam null "x" (var "x")) (num 1))', "is an argument missing?"),
        ('(call (var "f") (int 1) (int 2))', "one at a time: (call (call f a) b)"),
        ("(+ (num 1) (num 2))", "+ is Racket's; NUMEX has plus"),
        ("(car (apair (int 1) (aunit)))", "car is Racket's; MUPL (Coursera) has fst"),
        ("(first (apair (num 1) (num 2)))", "in NUMEX 2017 and MUPL (CSE 341); NUMEX has 1st"),
    ],
)
def test_a_value_of_the_wrong_kind(command, text, hint):
    assert hint in command("run a.rkt", text).err.partition("hint: ")[2]


def test_python_code_gets_no_hint_in_rackets_notation():
    with pytest.raises(numex.NumexError) as raised:
        numex.eval_exp(numex.nodes.plus(1, 2))
    assert not raised.value.notes

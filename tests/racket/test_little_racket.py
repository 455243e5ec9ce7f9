import os
import shutil
import subprocess

import pytest
from corpus import DATA

from numex_dsl.racket import evaluator
from numex_dsl.racket.files import source_of
from numex_dsl.racket.programs import programs

# Each is Racket that reference.rkt can run too, with what Racket prints for it.
EXAMPLES = {
    "(let ([a 1] [b 2]) (let ([a b] [b a]) (list a b)))": "'(2 1)",
    "(let* ([a 1] [f (lambda () a)] [a (+ a 1)]) (cons a (f)))": "'(2 . 1)",
    "(let loop ([n 3] [xs null]) (if (zero? n) xs (loop (sub1 n) (cons n xs))))": "'(1 2 3)",
    "((λ (a . more) (list a more)) 1 2 3)": "'(1 (2 3))",
    "((lambda all all))": "'()",
    "(let () (define (two e) (plus e e)) (list (two (num 1))))": "(list (plus (num 1) (num 1)))",
    "(let ([if list]) (if 1 2 3))": "'(1 2 3)",
    "(list (if 0 1 2) (if null 1 2) (and) (or) (and 1 2) (or #f 0))": "'(1 1 #t #f 2 0)",
    "(cond [#f 1] [(< 1 2 2) 2] [else 3])": "3",
    "(list (when 1 2) (unless #f 3))": "'(2 3)",
    '`(("x" . ,(num 1)) ,@(list 1 2))': '(list (cons "x" (num 1)) 1 2)',
    "(list* 1 (munit) 'a)": "(list* 1 (munit) 'a)",
    r"'(a |b c| #:k #\a 2.50 -6/4 +inf.0 (b . c) . d)": (
        r"'(a |b c| #:k #\a 2.5 -3/2 +inf.0 (b . c) . d)"
    ),
    "(map num (range 1 7 2))": "(list (num 1) (num 3) (num 5))",
    "(list (foldl cons null '(1 2)) (foldr list 0 '(1 2) '(3 4)))": "'((2 1) (1 3 (2 4 0)))",
    "(append '(1) (reverse '(2 3)) 4)": "'(1 3 2 . 4)",
    "(list (cadr '(1 2)) (list-ref '(1 2) 0) (length '(1 2)) (- 1) (* 2 3))": "'(2 1 2 -1 6)",
    '(string-append "x" (number->string 1))': '"x1"',
    '(equal? (set "a" "b" "a") (list->set (list "b" "a")))': "#t",
    '(list (equal? 1 #t) (equal? 1 1.0) (equal? (num 1) (num #t)) (equal? \'a "a"))': (
        "'(#f #f #f #f)"
    ),
    "(list (var munit) (num? (num 1)) (num? 1))": "(list (var #<procedure:munit>) #t #f)",
    "(num-int (apair-e2 (eval-exp (apair (munit) (neg (num 2))))))": "-2",
    '(closure-env (eval-exp (with "a" (num 1) (with "a" (num 2) (lam null "x" (munit))))))': (
        '(list (cons "a" (num 2)) (cons "a" (num 1)))'
    ),
    '(eval-under-env (lam null "x" (munit)) (list (cons "a" (num 1)) (cons "b" (num 2))))': (
        '(closure (list (cons "a" (num 1)) (cons "b" (num 2))) (lam \'() "x" (munit)))'
    ),
    '(envlookup (list (cons "a" 1) (cons "a" 2)) "a")': "1",
    "(numexlist->racketlist (racketlist->numexlist (list 1 (munit))))": "(list 1 (munit))",
}


@pytest.mark.parametrize("text", EXAMPLES)
def test_prints_what_racket_prints(command, text):
    assert command("run -", text) == (0, EXAMPLES[text] + "\n", "")


@pytest.mark.skipif(
    not shutil.which("racket") and not os.environ.get("CI"), reason="racket is not installed"
)
def test_racket_itself_agrees_with_the_examples(tmp_path):
    shutil.copy(DATA / "reference.rkt", tmp_path)
    lines = ["#lang racket", '(require "reference.rkt")', *(f"(println {e})" for e in EXAMPLES)]
    (tmp_path / "a.rkt").write_text("\n".join(lines), encoding="utf-8")
    printed = subprocess.check_output(["racket", "a.rkt"], cwd=tmp_path, text=True, timeout=120)
    assert printed.splitlines() == list(EXAMPLES.values())


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("(list (bool-b (bool #t)) (bool-boolean (bool #f)))", "'(#t #f)"),
        ('(list (var-string (var "a")) (var-s (var "b")))', '\'("a" "b")'),
        ("(list (closure-f (closure null 1)) (closure-fun (closure null 2)))", "'(1 2)"),
        ("(list (lam-s1 (lam 1 2 3)) (lam-formal (lam 1 2 3)) (lam-body (lam 1 2 3)))", "'(1 2 3)"),
        ("(list (letrec-s2 (letrec 1 2 3 4 5)) (letrec-e3 (letrec 1 2 3 4 5)))", "'(3 5)"),
        ('(fun-challenge-freevars (compute-free-vars (lam null "x" (var "y"))))', '(set "y")'),
        ('(compute-free-vars (lam "f" "x" (var "x")))', '(fun-challenge "f" "x" (var "x") (set))'),
        ('(closure-env (eval-under-env-c (lam null "x" (munit)) `(("a" . ,(num 1)))))', "'()"),
        ('(infer-exp (apair (num 1) (munit)))', '(collection "int")'),
        ('(infer-under-env (var "a") \'(("a" . "bool") ("a" . "int")))', '"bool"'),
        ("(define (plus a b) (mult a b)) (plus (num 2) (num 3))", "(num 6)"),
        ("(module+ main (num 2)) (module+ test (oops)) (begin (num 1))", "(num 1)\n(num 2)"),
    ],
)  # fmt: skip
def test_the_names_of_the_course(command, text, printed):
    assert command("run -", text) == (0, printed + "\n", "")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("(struct point (x y) #:prefab)", "#:prefab"),
        ("(define-syntax (m stx) 1)", "syntax-rules"),
        ("(class object%)", "class"),
        ('(open-output-file "b.txt")', "open-output-file"),
        ('(with-output-to-file "b.txt" (lambda () 1))', "with-output-to-file"),
        ('(load "a.rkt")', "load"),
        ("(eval '(num 1))", "eval"),
        ('(__import__ "os")', "__import__"),
        ("(num #s(a))", "#s(...)"),
        ("(list #:key 1)", "#:key"),
        ("(sqrt -1)", "sqrt"),
        ("(last-pair '(1))", "last-pair"),
        ("(unit)", "did you mean munit?"),
        ("(check-equal? 1 1)", "numex test"),
    ],
)
def test_other_racket_is_named_and_not_run(command, tmp_path, text, named):
    status, out, err = command("run a.rkt", text + " (num 1)")
    assert (status, out) == (1, "")
    assert err.startswith("unsupported error: ") and named in err.replace(text, "")
    assert [path.name for path in tmp_path.iterdir()] == ["a.rkt"]


def test_a_macro_may_recurse_deeply(command):
    text = "(define (sum n) (if (= n 0) (num 0) (plus (num n) (sum (- n 1))))) (sum 5000)"
    assert command("run -", text).out == "(num 12502500)\n"


@pytest.mark.parametrize(
    "text",
    [
        "(define (f x) (f x)) (f 1)",
        "((lambda (f) (f f)) (lambda (f) (neg (f f))))",
        "(define (f n) (if (= n 0) 0 (+ (f (- n 1)) (f (- n 1))))) (f 60)",
        "(define (f x) (f (* x x))) (f 3)",
        "(define (f e) (f (plus e e))) (f numex-filter)",
        "(define (f x) (f (append x x))) (f '(1))",
        '(define (f x) (f (string-append x x))) (f "a")',
        "(range 1000000000000000000000)",
        "(define-syntax-rule (m a ...) (m 1 a ... a ...)) (m)",
        "(for ([n (in-naturals)]) n)",
        "(expt 2 100000000000)",
        "(make-string 100000000000)",
        "(foldl (lambda (_ e) (plus e e)) (num 1) (range 60))",
        "(foldl (lambda (_ e) (cons e e)) 1 (range 60))",
    ],
)
def test_runaway_racket_meets_a_limit(command, monkeypatch, text):
    monkeypatch.setattr(evaluator, "MAX_STEPS", 20_000)
    monkeypatch.setattr(evaluator, "MAX_CALL_DEPTH", 2_000)
    status, out, err = command("run -", text)
    assert (status, out, err[:13]) == (1, "", "limit error: ")


def test_programs_are_found_and_not_run():
    text = '(define z (num 0)) (div z z) 42 (eval-exp (var "a")) (eval-exp-c (lam null "x" z))'
    found = programs(source_of(text, "a"))
    assert [(p.evaluator, p.node.form, p.runnable.form) for p in found] == [
        (None, "div", "div"),
        ("eval-exp", "var", "var"),
        ("eval-exp-c", "lam", "fun-challenge"),
    ]

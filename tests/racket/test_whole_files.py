"""What depends on a whole file: whether it compiles, its submodules, and the files it requires."""

import pytest

import numex_dsl as numex

START = "#lang racket\n(require rackunit rackunit/text-ui)\n"
LIBRARY = "#lang racket\n(provide twice)\n(define two (num 2))\n(define (twice e) (mult two e))\n"
INTERPRETER = """#lang racket
(struct var (s)) (struct num (int)) (struct apair (e1 e2))
(define (eval-exp e) (error "broken"))"""


def summary(command, text):
    status, out, _ = command("test a.rkt", text)
    return status, out.splitlines()[-1]


@pytest.mark.parametrize(
    ("text", "passed", "failed"),
    [
        ('(check-exn #rx"bad 5" (λ () (error \'f "bad ~a" 5)))', 1, 0),
        ("(check-exn exn:fail? (λ () (first (cons 1 2))))", 1, 0),
        ('(run-tests (test-suite "s" (check-equal? 1 1))) (fail "not written yet")', 1, 1),
        ('(test-case "runs" (displayln (eval-exp (div (num 1) (num 0)))))', 0, 1),
        ("(define (same a b) (display a) (check-equal? a b)) (same 1 1)", 1, 0),
        ("(define k 1) (define (get) k) (module+ test (define k 2) (check-equal? (get) 1))", 1, 0),
        ("(module+ test (define k 2)) (module+ test (check-equal? k 2))", 1, 0),
        ("(check-equal? (apply + 1 '(2 3)) 6)", 1, 0),
        ("(check-equal? (apply add (map int '(1 2))) (add (int 1) (int 2)))", 1, 0),
        ("(check-true (apply? (apply (num 1) (num 2))))", 1, 0),
        ('(check-equal? (letrec ([a (num 1)]) (eval-exp (letrec "a" a (var "a")))) (num 1))', 1, 0),
        ("(check-equal? later 1) (define later 1)", 0, 1),
        ("(check-exn exn:fail? (λ () (fail)))", 1, 0),
        ('(run-tests (test-suite "s" (check-exn exn:fail? (λ () (fail)))))', 0, 2),
        ("(check-true #t) (exit 3) (check-true #f)", 1, 1),
        ('(exit (run-tests (test-suite "s" (check-true #t))))', 1, 0),
        ('(define off (test-suite "" (fail))) (run-tests (test-suite "" (check-true #t)))', 1, 0),
        ("(check-equal? (set->list (set 1 2)) '(1 2))", 0, 1),
        ('(require "project.rkt") (define (f) (my-helper)) (check-true #t)', 1, 1),
        ('(require "project.rkt") (check-exn exn:fail? (λ () (car 1) (my-helper)))', 0, 1),
        ('(require "project.rkt" "missing.rkt") (check-true #t)', 1, 1),
    ],
)
def test_counts(command, text, passed, failed):
    assert summary(command, START + text) == (min(failed, 1), f"{passed} passed, {failed} failed")


@pytest.mark.parametrize(
    "text",
    [
        START + "(define p 1) (define p 2)",
        START + "(define (f x) (if x 1 (nmu 2)))",
        START + "(define (f x) (if x 1))",
        START + "(define (f) (define a 1))",
        START + "(struct p (x)) (define (p-x) 1)",
        START + '(test-suite "s" (define a 1))',
        START + "(module+ test (define k 2)) (define (f) k)",
        START + "(define k 1) (module+ test (set! k 2))",
        START + "(provide missing)",
        "#lang racket\n",
        '#lang racket\n(require rackunit) (run-tests (test-suite "s"))',
        "#lang racket/base\n(require rackunit) (first '(1))",
    ],
)
def test_a_file_that_racket_would_not_compile_runs_no_check(command, text):
    status, out, _ = command("test a.rkt", text + " (check-true #t)")
    assert status == 1 and "Racket would not compile" in out
    assert out.splitlines()[-1].startswith("0 passed")


def test_run_still_opens_such_a_file(command):
    text = "(define p (num 1)) (define p (num 2)) (define (f) (if (nmu))) p"
    assert command("run a.rkt", text) == (0, "(num 2)\n", "")


def test_a_function_may_use_a_later_definition_that_hides_a_form(command):
    text = "(define (f) (for (num 1))) (define (for e) (neg e)) (f)"
    assert command("run a.rkt", text) == (0, "(num -1)\n", "")


@pytest.mark.filterwarnings("default")
def test_unsupported_racket_in_a_required_file_is_named(command, tmp_path):
    (tmp_path / "lib.rkt").write_text(LIBRARY + "(define c (class object%))")
    status, out, err = command("run a.rkt", '(require "lib.rkt") (twice (num 1))')
    assert (status, out) == (0, "(num 2)\n") and "lib.rkt:5 is left out: class" in err
    assert summary(command, '(require "lib.rkt") (check-true #t)') == (1, "1 passed, 1 failed")


def test_what_a_file_prints_is_text_on_lines_of_its_own(command):
    ran = command("test a.rkt", r'(display "a\e[2J") (check-true #t)')
    assert ran.out == "a\ufffd[2J\n1 passed, 0 failed\n"


def test_a_required_file_gives_what_it_provides(command, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/more.rkt").write_text('(require "../lib.rkt") (define (f e) (twice e))')
    (tmp_path / "lib.rkt").write_text(LIBRARY)
    text = '(require "sub/more.rkt" (prefix-in l: "lib.rkt")) (define two 0) (f (l:twice (num 3)))'
    assert command("run a.rkt", text) == (0, "(num 12)\n", "")
    assert list(numex.load(tmp_path / "a.rkt")) == ["two"]
    assert "two is not defined" in command("run a.rkt", '(require "lib.rkt") two').err
    check = '(require "lib.rkt") (check-equal? (eval-exp (twice (num 4))) (num 8))'
    assert summary(command, START + check) == (0, "1 passed, 0 failed")


def test_a_required_file_shows_the_edition_and_its_programs_do_not_run(command, tmp_path):
    (tmp_path / "lib.rkt").write_text("(define p (add (int 1) (int 2))) (eval-exp (fst p))")
    assert command("run a.rkt", '(require "lib.rkt") p') == (0, "(int 3)\n", "")


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("name", ["../lib.rkt", "link.rkt", "out/lib.rkt", "lib.txt", "text.rkt"])
def test_nothing_outside_the_folder_is_read(command, tmp_path, name):
    (inner := tmp_path / "inner").mkdir()
    for place in (tmp_path / "lib.rkt", inner / "lib.txt"):
        place.write_text(LIBRARY)
    (inner / "link.rkt").symlink_to(tmp_path / "lib.rkt")
    (inner / "text.rkt").symlink_to(inner / "lib.txt")
    (inner / "out").symlink_to(tmp_path)
    (inner / "b.rkt").write_text(f'(require "{name}") (twice (num 1))')
    status, out, err = command("run inner/b.rkt")
    assert status and not out and f"{name} is not loaded" in err and "twice is not defined" in err


@pytest.mark.filterwarnings("default")
def test_parse_and_standard_input_read_no_file(command, tmp_path):
    (tmp_path / "lib.rkt").write_text(LIBRARY)
    text = '(require "lib.rkt") (twice (num 1))'
    assert "twice is not defined" in command("run -", text).err
    with pytest.warns(match="not loaded"), pytest.raises(numex.NumexError, match="twice is not"):
        numex.parse(text)


@pytest.mark.parametrize("word", ["run", "test"])
def test_files_that_require_one_another_are_an_error(command, tmp_path, word):
    (tmp_path / "lib.rkt").write_text('(require "a.rkt")')
    status, out, err = command(f"{word} a.rkt", '(require "lib.rkt") (check-true #t)')
    assert status and "requires itself" in out + err


@pytest.mark.parametrize("name", ["project.rkt", "Project.rkt", "hw5.rkt", "mine.rkt"])
def test_we_say_that_we_stand_in_for_an_interpreter(command, tmp_path, name):
    (tmp_path / name).write_text(INTERPRETER)
    ran = command("test a.rkt", f'(require "{name}") (check-equal? (eval-exp (num 1)) (num 1))')
    assert ran.status == 0 and f"stood in for {name}" in ran.out and "numex grade" in ran.out


def test_accessors_have_the_names_that_the_interpreter_gives_them(command, tmp_path):
    (tmp_path / "project.rkt").write_text("(struct minus (whole part) #:transparent)")
    text = '(require "project.rkt") (minus-part (minus (num 1) (num 2))) (minus-whole (num 1))'
    status, out, err = command("run a.rkt", text)
    assert (status, out) == (1, "(num 2)\n") and "needs a value made by minus" in err


def test_run_sends_an_interpreter_to_grade(command):
    status, out, err = command("run a.rkt", INTERPRETER)
    assert (status, out) == (1, "") and "numex grade a.rkt" in err

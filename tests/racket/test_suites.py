import itertools

import pytest
from corpus import DATA

from numex_dsl.racket import evaluator, suite_runner, suites
from numex_dsl.racket.files import source_of

BAD = "(eval-exp (div (num 1) (num 0)))"
YES, NO = "(check-true #t)", "(check-true #f)"


def verdicts(text):
    report = suites.run_suites(source_of(text, "a.rkt"))
    return "".join(
        "s" if outcome.skipped else "F" if outcome.problem else "." for outcome in report.outcomes
    )


def test_the_sample_suite_passes_and_writes_nothing(command, tmp_path):
    status, out, err = command(["test", DATA / "suite.rkt"])
    assert (status, out.splitlines()[-1], err) == (0, "16 passed, 0 failed", "")
    assert "stood in for project.rkt" in out and "numex grade project.rkt" in out
    assert [path.name for path in tmp_path.iterdir()] == ["a.rkt"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('(check-equal? 1 1 "a") (check-equal? 1 #t) (check-equal? (num 1) (num 1.0))', ".FF"),
        ('(test-equal? "a" (set "x" "y") (set "y" "x")) (test-equal? 1 1 1)', ".F"),
        ("(check-true 1) (check-false null) (check-false #f) (check-not-false 0)", "FF.."),
        ("(check-not-equal? 1 2) (check-pred num? (num 1)) (check < 2 1)", "..F"),
        ("(check-eq? 1 1) (check-eq? (num 1) (num 1))", ".F"),
        (f"(check-not-exn (λ () 1)) (check-not-exn (λ () {BAD})) (check-not-exn 1)", ".FF"),
        (f'(check-equal? {BAD} 1) (check-equal? 1) (check-equal? 1 1 "a" "b") {YES}', "FFF."),
        ("(check-match (num 1) (num _)) (check-match 1 2) (check-= 1 1.5 1) (fail)", ".F.F"),
    ],
)
def test_checks(text, expected):
    assert verdicts(text) == expected


@pytest.mark.parametrize(
    "body",
    [
        BAD,
        "(eval-exp (plus (num 1)))",
        '(eval-exp (letrec "a" (num 1)))',
        "(eval-exp (num 1) 2)",
        "(eval-exp 5)",
        "(eval-exp (num num))",
        "(eval-exp (bool 'yes))",
        "(eval-exp ((num 1)))",
        '(eval-exp (with* (list "a") (num 1)))',
        "(eval-exp-c (list))",
        "(num-int (bool #t))",
        "(numexlist->racketlist (apair 1 2))",
        "(racketlist->numexlist (cons 1 2))",
        '(envlookup null "x")',
        "(infer-exp (plus (num 1) (bool #t)))",
        f"(define x 1) (let ([y x]) {BAD})",
        f"(check-equal? {BAD} 1)",
    ],
)
def test_what_racket_would_raise_passes_check_exn(body):
    assert verdicts(f"(check-exn exn:fail? (lambda () {body}))") == "."


@pytest.mark.parametrize(
    "operands",
    [
        "exn:fail? (lambda () (eval-exp (num 1)))",
        "exn:fail? (lambda () (last-pair 1))",
        "exn:fail? (lambda () (eval-exp (pluss (num 1) (bool #t))))",
        f"exn:fail? (lambda () {BAD} (frobnicate))",
        "exn:fail? (lambda () (let x))",
        "exn:fail? (lambda () (eval-exp (num #hasheq())))",
        "exn:fail? (lambda () (let loop () (loop)))",
        f"exn:fail? {BAD}",
        f"exn:fail? (lambda (x) {BAD})",
        "exn:fail? (num 1)",
        f"num? (lambda () {BAD})",
        f"5 (lambda () {BAD})",
        '#rx"another message" (lambda () (error "a message"))',
        '#rx"any message" (lambda () (eval-exp (num 1)))',
        f'#rx"(.*)*z" (lambda () {BAD})',
    ],
)
def test_nothing_else_passes_check_exn(monkeypatch, operands):
    monkeypatch.setattr(evaluator, "MAX_STEPS", 1000)
    assert verdicts(f"(check-exn {operands})") == "F"


@pytest.mark.parametrize(
    ("wanted", "ours", "the_files_own"),
    [
        ('#rx"by zero$"', "s", "."),
        (r'#px"\\w+ by"', "s", "."),
        ('(regexp "other")', "s", "F"),
        ('#rx".*"', ".", "."),
        ("(λ (e) (string? (exn-message e)))", ".", "."),
        ("(λ (e) (displayln (exn-message e)) #f)", "F", "F"),
        ('(λ (e) (string=? (exn-message e) "f: division by zero"))', "s", "."),
        ('(λ (e) (equal? (list (format "~a!" (exn-message e))) (list "x")))', "s", "F"),
        ("exn:fail:contract?", ".", "F"),
        ("exn:fail:user?", "s", "F"),
    ],
)
def test_only_a_message_that_the_file_words_can_be_judged(wanted, ours, the_files_own):
    assert verdicts(f"(check-exn {wanted} (thunk {BAD})) {NO}") == ours + "F"
    own = '(error \'f "division by ~a" "zero")'
    assert verdicts(f"(check-exn {wanted} (thunk {own}))") == the_files_own


def test_a_skipped_check_is_counted_apart(command):
    text = f'(check-exn #rx"x" (thunk {BAD}) "label") {YES}'
    status, out, _ = command("test a.rkt", text)
    assert status == 0 and out.startswith("SKIPPED a.rkt:1: label")
    assert out.endswith("1 passed, 0 failed, 1 skipped\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f'(define s (test-suite "never passed to run-tests" {YES} {NO}))', ".F"),
        (f'(define s (test-suite "s" {YES})) (run-tests s) (run-tests s \'verbose)', "."),
        (f'(define a (test-suite "" {NO})) (test-suite "" {YES} a (test-suite "" {YES}))', "F.."),
        ('(define-test-suite s (check-true later)) (define later #t) (run-tests s)', "."),
        (f'(test-case "c" {NO} {YES}) (test-case "no check" 1) (test-case "d" {BAD})', "F..F"),
        (f"(module+ test {YES})", "."),
        ("(for-each (lambda (x) (check-equal? x 1)) '(1 2))", ".F"),
        (f"(let ([x (car 1)]) {YES} {YES})", "FF"),
        (f"(let () {YES} (car 1) {YES})", ".F"),
        (f"(for ([x '(1 2)]) {YES})", ".."),
        (f"(define x {BAD}) (check-exn exn:fail? (λ () x)) {YES}", "FF."),
        (f'(define x 1) (set! x 2) (displayln "hello") {YES}', "."),
        (f'(define (f x) {YES}) (run-tests (test-suite "s")) (for ([x 1]) (f x))', "."),
        (f'(define n (run-tests (test-suite "s" {YES}))) (display (/ n 2))', "."),
        ('(run-tests (test-suite "s")) (chek-equal? 1 2)', "F"),
    ],
)  # fmt: skip
def test_every_check_is_counted_once(text, expected):
    assert verdicts(text) == expected


def test_suites_that_make_suites_meet_a_limit(monkeypatch):
    monkeypatch.setattr(suite_runner, "MAX_SUITES", 50)
    assert set(verdicts('(define (s) (test-suite "s" (s) (s))) (s)')) == {"F"}


def test_a_failure_shows_label_line_expected_and_actual(command):
    text = f"""(test-suite "sums"
      (check-equal? (eval-exp (plus (num 1) (num 1))) (num 3) "[red]one[/red]")
      (test-equal? "two" {BAD} (num 0))
      {YES})"""
    assert command("test a.rkt", text) == (
        1,
        """\
FAILED a.rkt:2: sums > [red]one[/red]
  expected: (num 3)
  actual:   (num 2)

FAILED a.rkt:3: sums > two
  expected: (num 0)
  actual:   division error: division by zero
    a.rkt:3:36
      (test-equal? "two" (eval-exp (div (num 1) (num 0))) (num 0))
                                   ^^^^^^^^^^^^^^^^^^^^^

1 passed, 2 failed
""",
        "",
    )


def test_a_label_names_the_suites_around_it(command):
    text = f'(test-suite "a" (test-suite "b" (test-case "c" {NO})) {NO})'
    lines = [line for line in command("test a.rkt", text).out.splitlines() if "FAILED" in line]
    assert lines == ["FAILED a.rkt:1: a > b > c", "FAILED a.rkt:1: a"]


@pytest.mark.parametrize(
    "form",
    [
        "(define v (last-pair 1))",
        "(define (never-called) (class object%))",
        '(test-case "c" (with-handlers ([void void]) (last-pair 1)))',
        '(run-tests (test-suite "s")) (delete-file "grade.txt")',
        "(require no/such/library)",
    ],
)
def test_what_we_cannot_run_is_no_pass(form):
    assert sorted(verdicts(f"{form} {YES}")) == [".", "F"]


def test_an_unreadable_file_does_not_stop_the_others(command):
    status, out, err = command("test missing.rkt a.rkt", YES)
    assert (status, out) == (2, "1 passed, 0 failed\n") and "missing.rkt" in err


def test_a_file_with_no_checks_is_no_success(command):
    status, _, err = command("test a.rkt", "(num 1)")
    assert status == 1 and "holds no checks" in err


def test_a_limit_fails_one_check_only(command, monkeypatch):
    # This clock moves only when it is read, so a busy machine cannot fail the second check.
    monkeypatch.setattr("time.monotonic", itertools.count().__next__)
    forever = '(eval-exp (apply (lam "f" "x" (apply (var "f") (var "x"))) (munit)))'
    ran = command("test a.rkt --max-seconds 100", f"(check-exn exn:fail? (λ () {forever})) {YES}")
    assert "limit error" in ran.out and ran.out.endswith("1 passed, 1 failed\n")

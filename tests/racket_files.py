"""Makes small Racket test files at random, right ones and wrong ones."""

import re

# Each kind of value, with ways to write one. `<kind>` is a hole, and `$` ends a fresh name.
# In a suite, Racket loses the failure of a case in a case, or of a check in check-not-exn. We do
# not, so those stand only outside suites.
GRAMMAR = {
    "int": """0 | 1 | 2 | -3 | 7 | counter | (+ <int> <int>) | (- <int> <int>) | (* <int> <int>)
        | (quotient <int> <int>) | (modulo <int> <int>) | (remainder <int> <int>) | (length <list>)
        | (first <list>) | (car <list>) | (last <list>) | (if <bool> <int> <int>) | (twice <int>)
        | (scale <int>) | (scale <int> <int>) | (scale <int> #:plus <int>) | (point-x <point>)
        | (let ([a$ <int>] [b$ <int>]) (- a$ b$)) | (let* ([a <int>] [a (+ a 1)]) a)
        | (let loop ([n 3] [sum <int>]) (if (= n 0) sum (loop (- n 1) (+ sum n))))
        | (letrec ([f (λ (n) (if (< n 1) <int> (g (- n 1))))] [g (λ (n) (f n))]) (f 2))
        | (letrec ([a$ b$] [b$ <int>]) a$) | (let () (define a$ <int>) (define (f) a$) (f))
        | (let-values ([(a b) (values <int> <int>)]) (- a b)) | (foldl - <int> <list>)
        | (begin (set! counter (+ counter 1)) counter) | (begin0 <int> (set! counter 0))
        | (for/sum ([x <list>] #:when (odd? x)) (* x <int>)) | (string-length <string>)
        | (for/fold ([a <int>]) ([x <list>] [i (in-naturals)]) (+ a (* x i)))
        | (cond [<bool> <int>] [(assoc <int> '((1 . 5) (2 . 6))) => cdr] [else <int>])
        | (case <int> [(0 1) <int>] [(2) 9] [else <int>]) | (set-count <set>)
        | (with-handlers ([<catcher> (λ (e) -1)]) <int>) | (let/ec k (+ 1 (k <int>) <raise>))
        | (with-handlers ([<catcher> (λ (e) -2)]) <raise>) | (num-int (eval-exp <numex>))
        | (match <list> ['() 0] [(list a) a] [(list a b ...) #:when (> a 0) (length b)] [_ -1])
        | (match <point> [(point 0 y) y] [(point (? odd? x) _) x])
        | (match <numex> [(num n) 1] [(plus (num a) _) 2] [_ 3]) | (unless-zero <int> <int>)
        | (let ([t <int>]) (unless-zero 1 t)) | (hash-ref (hash 1 <int> 2 <int>) <int> 0)
        | (let ([v (make-vector 2 0)]) (vector-set! v <int> <int>) (vector-ref v 1))
        | (do ([i 0 (+ i 1)] [a <int> (* a 2)]) ((= i 2) a)) | (((λ (a) (λ (b) (- a b))) 1) <int>)
        | (match-let ([(cons a b) (cons <int> <int>)]) (- a b)) | (force (delay <int>))""",
    "bool": """#t | #f | (< <int> <int>) | (equal? <any> <any>) | (not <any>) | (null? <list>)
        | (and <bool> <bool>) | (or <bool> <bool>) | (string=? <string> <string>) | (point? <any>)
        | (even? <int>) | (andmap positive? <list>) | (set-member? <set> <int>) | (num? <any>)
        | (regexp-match? #rx"^a.*b" <string>) | (eq? <int> <int>) | (subset? <set> <set>)""",
    "list": """null | '(1 2 3) | '(2 0) | (list <int> <int>) | (cons <int> <list>) | (rest <list>)
        | (append <list> <list>) | (map twice <list>) | (filter odd? <list>) | (sort <list> <)
        | (sort <list> > #:key abs) | (for/list ([x <list>] [y 5]) (+ x y)) | (reverse <list>)
        | (for*/list ([x <list>] #:unless (= x 2) [y (in-range x 3)] #:break (= y -1)) y)
        | `(1 ,<int> ,@<list>) | `(,<int> . ,<list>) | (remove <int> <list>) | (range <int>)
        | (sort (set->list <set>) <) | ((λ (a . more) more) <int> <int>) | (listed <int> <int>)""",
    "string": """"a" | "ab c" | "" | (number->string <int>) | (string-append <string> <string>)
        | (format "~a and ~s" <any> <any>) | (format "~v" <any>) | (~a <any> <int>)
        | (with-handlers ([exn:fail? exn-message]) (error 'f "bad ~a" <int>))
        | (with-handlers ([exn:fail? exn-message]) (error "bad:" <any>))
        | (with-output-to-string (λ () (write <any>))) | (string-join (map ~a <list>) ", ")""",
    "set": """(set) | (set 1 2) | (list->set <list>) | (set-add <set> <int>)
        | (set-union <set> <set>)""",
    "point": "(point 0 1) | (point <int> <int>) | (struct-copy point <point> [y <int>])",
    "numex": """(num 1) | (num 0) | (bool #t) | (munit) | (num <int>) | (plus <numex> <numex>)
        | (div <numex> <numex>) | (with "x" <numex> (var "x")) | (var "y")
        | (1st (apair <numex> (munit)))
        | (apply (lam null "x" <numex>) <numex>) | (cnd (bool <bool>) <numex> <numex>)""",
    "any": """<int> | <int> | <bool> | <list> | <string> | <point> | 'a | <numex>
        | (eval-exp <numex>)
        | (cons <any> <any>) | (list <any> <any>) | (vector <any>) | (box <any>) | (/ <int> 4)
        | (* 1.5 <int>) | #\\a | (void) | (secret <int>) | ''a""",
    "raise": """(error "no") | (error 'f "bad ~a" <int>) | (raise 5) | (car <any>) | (/ 1 0) | <int>
        | (twice) | (first (cons 1 2)) | (raise-user-error "no") | (point-x <any>) | (<int>)""",
    "catcher": """exn:fail? | exn:fail? | exn? | number? | (λ (e) #t) | exn:fail:contract?
        | exn:fail:contract:divide-by-zero? | exn:fail:contract:arity?""",
    "check": """(check-equal? <int> <int>) | (check-true #t)
        | (check-not-equal? <any> <any> "label")
        | (let ([x <any>]) (check-equal? x x)) | (check-pred integer? <int>) | (check-true <bool>)
        | (check-not-false <any>) | (check-exn <catcher> (λ () <raise>)) | (check <= <int> <int>)
        | (check-exn exn:fail? (thunk (eval-exp <numex>))) | (check-not-exn (λ () <any>))
        | (check-exn #rx"bad [0-9]" (λ () (error 'f "bad ~a" <int>))) | (check-= <int> 0 9)
        | (check-match <list> (list _ ...)) | (check-small <int>) | (same <int> <int>)
        | (check-exn exn:fail? (λ () <check>))
        | (check-equal? 1 1 <any>) | (when <bool> (fail "no")) | (check-eq? <int> <int>)""",
    "step": """<check> | <check> | <check> | (writeln <any>) | (println <any>) | (displayln <any>)
        | (printf "~a~n" <any>) | (for ([x <list>]) (check-true (< x 9))) | (when <bool> <step>)
        | (for-each check-not-false <list>) | (test-case "c" <check>) | (test-case "d" <any>)
        | (test-case "e" (define a$ <int>) (writeln a$) <check>) | (test-begin <check> <check>)
        | (test-equal? "t" <list> <list>) | (test-exn "t" exn:fail? (λ () <raise>))
        | (test-case "h" (with-handlers ([exn:fail? void]) <check>))""",
    "suite": """(test-suite "s" <step>) | (test-suite "s" <step> <step> <suite>)
        | (test-suite "s" #:before (λ () (writeln 1)) <step>)""",
    "form": """<step> | <step> | <step> | (writeln (run-tests <suite> 'quiet)) | (define a$ <any>)
        | (begin (define s$ <suite>) (run-tests s$ 'quiet)) | (define (f$ x) <any>)
        | (begin (define-test-suite s$ <step>) (run-tests s$ 'quiet))
        | (module+ test (define (twice x) 0) <step>) | (module+ other <step>)
        | (test-case "outer" <step>) | (check-not-exn (λ () <check>))""",
}
CHOICES = {kind: [" ".join(x.split()) for x in text.split("|")] for kind, text in GRAMMAR.items()}

PRELUDE = """#lang racket
(require "project.rkt" "helpers.rkt" rackunit rackunit/text-ui)
(define counter 0)
(struct point (x y) #:transparent)
(define (scale n [by 2] #:plus [more by]) (+ (* n by) more))
(define (same a b) (writeln a) (check-equal? (* a 0) (* b 0)))
(define-simple-check (check-small n) (< n 9))
(define-syntax-rule (unless-zero a b) (let ([t a]) (if (zero? t) t b)))
(define-syntax listed (syntax-rules () [(_) null] [(_ a b ...) (cons a (listed b ...))]))
"""
HELPERS = """#lang racket
(provide twice (struct-out secret))
(struct secret (value))
(define (hidden n) (* n 2))
(define (twice n) (hidden n))
"""
# Racket's own letrec stays in use, as in the editions that have no struct of that name.
PROJECT = """#lang racket
(require "reference.rkt")
(provide (except-out (all-from-out "reference.rkt") letrec))
"""
_SLIPS = (
    "hidden nmu else define () counter . #:k (define z 1) (let ([a]) a) (if 1 2) (lambda (x x) 1)"
)
_TOKEN = re.compile(r'"[^"]*"|[^\s()\[\]"\'`,@]+')


def fill(random, text, depth):
    def choose(hole):
        choices = CHOICES[hole[1]]
        if depth <= 0:
            choices = sorted(choices, key=lambda choice: len(re.findall(r"<\w+>", choice)))[:2]
        choice = random.choice(choices).replace("$", str(random.randrange(1000)))
        return fill(random, choice, depth - 1)

    return re.sub(r"<(\w+)>", choose, text)


def make_file(random):
    """One in four has a slip in it: a word is dropped, repeated or replaced."""
    body = "\n".join(
        fill(random, "<form>", random.randint(3, 5)) for _ in range(random.randint(1, 3))
    )
    if random.random() < 0.25:
        word = random.choice(list(_TOKEN.finditer(body)))
        slips = re.findall(r"\((?:[^()]|\([^()]*\))*\)|\S+", _SLIPS)
        new = random.choice(
            ["", f"{word[0]} {word[0]}", random.choice(slips), random.choice(slips)]
        )
        body = body[: word.start()] + new + body[word.end() :]
    return f"{PRELUDE}{body}\n"

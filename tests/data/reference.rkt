#lang racket
;; NUMEX the way the course has it written: structs, one dispatch, an association list.
;; It is the oracle for docs/reference/language.md and the baseline for the benchmarks.
;;
;;   racket reference.rkt FILE          print the value of each expression in FILE
;;   racket reference.rkt --time FILE   also print the milliseconds that each took

(provide (all-defined-out))

(define-syntax-rule (define-forms (name field ...) ...)
  (begin (struct name (field ...) #:transparent) ...))

(define-forms
  (var s) (num int) (bool b) (munit) (closure env f)
  (plus e1 e2) (minus e1 e2) (mult e1 e2) (div e1 e2) (neg e)
  (andalso e1 e2) (orelse e1 e2) (iseq e1 e2)
  (cnd e1 e2 e3) (ifnzero e1 e2 e3) (ifleq e1 e2 e3 e4)
  (lam nameopt formal body) (apply funexp actual) (with s e1 e2) (recursive bindings body)
  (apair e1 e2) (1st e) (2nd e) (ismunit e) (isnumexlist e)
  (key s e) (record k r) (value s r)
  (queue e q) (enqueue e q) (dequeue q) (extract q))

;; (letrec s1 e1 ... sn en body), for any n.
(define (letrec . parts)
  (let gather ([parts parts] [bindings '()])
    (match parts
      [(list body) (recursive (reverse bindings) body)]
      [(list* s e rest) (gather rest (cons (cons s e) bindings))]
      ['() (recursive '() 'no-body)])))

;; A letrec binding: unevaluated (a thunk), being evaluated ('running), or a value.
(struct cell ([state #:mutable]))

(define (stuck kind what) (error kind "~a" what))
(define (name s) (if (string? s) s (stuck 'malformed "a name must be a string")))
(define (integer v) (if (num? v) (num-int v) (stuck 'type "expected a number")))
(define (truth v) (if (bool? v) (bool-b v) (stuck 'type "expected a boolean")))
(define (nonempty v is? what)
  (cond [(is? v) v]
        [(munit? v) (stuck 'empty what)]
        [else (stuck 'type what)]))

(define (force-cell c)
  (define state (cell-state c))
  (cond [(eq? state 'running) (stuck 'cycle "a letrec binding needs its own value")]
        [(procedure? state)
         (set-cell-state! c 'running)
         (let ([v (state)]) (set-cell-state! c v) v)]
        [else state]))

(define (envlookup env s)
  (cond [(null? env) (stuck 'unbound s)]
        [(or (eq? (caar env) s) (string=? (caar env) s))
         (let ([v (cdar env)]) (if (cell? v) (force-cell v) v))]
        [else (envlookup (cdr env) s)]))

(define (kind-of v) (let-values ([(type _) (struct-info v)]) type))

(define (same? a b)
  (cond [(and (num? a) (num? b)) (= (num-int a) (num-int b))]
        [(and (bool? a) (bool? b)) (eq? (bool-b a) (bool-b b))]
        [(eq? (kind-of a) (kind-of b)) (stuck 'type "iseq compares numbers and booleans")]
        [else #f]))

(define (quotient/checked a b)
  (if (zero? b) (stuck 'division "division by zero") (quotient a b)))

(define (proper-list? v) (if (apair? v) (proper-list? (apair-e2 v)) (munit? v)))
(define (oldest q) (if (munit? (queue-q q)) (queue-e q) (oldest (queue-q q))))
(define (without-oldest q)
  (if (munit? (queue-q q)) (munit) (queue (queue-e q) (without-oldest (queue-q q)))))
(define (field s r)
  (cond [(munit? r) r]
        [(string=? s (key-s (record-k r))) (key-e (record-k r))]
        [else (field s (record-r r))]))

(define (eval-under-env e env)
  (define-syntax-rule (ev x) (eval-under-env x env))
  (define-syntax-rule (on-numbers op e1 e2)
    (let* ([a (ev e1)] [b (ev e2)]) (op (integer a) (integer b))))
  (match e
    [(struct var (s)) (envlookup env (name s))] ; a bare `var` pattern is match's own
    [(num n) (if (exact-integer? n) e (stuck 'malformed "num holds an integer"))]
    [(apply e1 e2)
     (match (ev e1)
       [(and self (closure home (lam f x body)))
        (define argument (ev e2))
        (eval-under-env body (cons (cons x argument) (if (null? f) home (cons (cons f self) home))))]
       [_ (stuck 'type "expected a function")])]
    [(lam f x _) (unless (null? f) (name f)) (name x) (closure env e)]
    [(plus e1 e2) (num (on-numbers + e1 e2))]
    [(minus e1 e2) (num (on-numbers - e1 e2))]
    [(mult e1 e2) (num (on-numbers * e1 e2))]
    [(div e1 e2) (num (on-numbers quotient/checked e1 e2))]
    [(ifleq e1 e2 e3 e4) (if (on-numbers <= e1 e2) (ev e3) (ev e4))]
    [(ifnzero e1 e2 e3) (if (zero? (integer (ev e1))) (ev e3) (ev e2))]
    [(cnd e1 e2 e3) (if (truth (ev e1)) (ev e2) (ev e3))]
    [(with s e1 e2) (let ([s (name s)]) (eval-under-env e2 (cons (cons s (ev e1)) env)))]
    [(apair e1 e2) (let* ([a (ev e1)] [b (ev e2)]) (apair a b))]
    [(1st p) (apair-e1 (nonempty (ev p) apair? "expected a pair"))]
    [(2nd p) (apair-e2 (nonempty (ev p) apair? "expected a pair"))]
    [(ismunit x) (bool (munit? (ev x)))]
    [(iseq e1 e2) (let* ([a (ev e1)] [b (ev e2)]) (bool (same? a b)))]
    [(andalso e1 e2) (bool (and (truth (ev e1)) (truth (ev e2))))]
    [(orelse e1 e2) (bool (or (truth (ev e1)) (truth (ev e2))))]
    [(bool b) (if (boolean? b) e (stuck 'malformed "bool holds a boolean"))]
    [(or (munit) (closure _ _)) e]
    [(neg x) (let ([v (ev x)]) (if (bool? v) (bool (not (bool-b v))) (num (- (integer v)))))]
    [(isnumexlist x) (bool (proper-list? (ev x)))]
    [(recursive bindings body)
     (define names (map (compose name car) bindings))
     (when (or (null? names) (check-duplicates names))
       (stuck 'malformed "letrec binds one or more distinct names"))
     (define cells (for/list ([b bindings]) (cell (λ () (eval-under-env (cdr b) inner)))))
     (define inner (append (reverse (map cons names cells)) env))
     (for-each force-cell cells)
     (eval-under-env body inner)]
    [(key s x) (let ([s (name s)]) (key s (ev x)))]
    [(record e1 e2)
     (let* ([k (ev e1)] [r (ev e2)])
       (if (and (key? k) (or (munit? r) (record? r)))
           (record k r)
           (stuck 'type "expected a key, then a record or munit")))]
    [(value s x)
     (let* ([s (name s)] [r (ev x)])
       (if (record? r) (field s r) (stuck 'type "expected a record")))]
    [(queue e1 e2)
     (let* ([v (ev e1)] [q (ev e2)])
       (if (or (munit? q) (queue? q)) (queue v q) (stuck 'type "expected a queue or munit")))]
    [(enqueue e1 e2)
     (let* ([v (ev e1)] [q (ev e2)]) (queue v (nonempty q queue? "expected a queue")))]
    [(dequeue q) (without-oldest (nonempty (ev q) queue? "expected a queue"))]
    [(extract q) (oldest (nonempty (ev q) queue? "expected a queue"))]
    [_ (stuck 'malformed "not a NUMEX expression")]))

(define (eval-exp e) (eval-under-env e '()))

(define (racketlist->numexlist xs) (foldr apair (munit) xs))
(define (numexlist->racketlist xs)
  (match xs
    [(munit) '()]
    [(apair x rest) (cons x (numexlist->racketlist rest))]
    [_ (stuck 'type "expected a list")]))

(define (ifmunit e1 e2 e3) (cnd (ismunit e1) e2 e3))
(define (ifneq e1 e2 e3 e4) (cnd (iseq e1 e2) e4 e3))
(define (with* bindings body) (foldr (λ (b inner) (with (car b) (cdr b) inner)) body bindings))

(define numex-filter
  (lam null "f"
       (lam "walk" "xs"
            (ifmunit (var "xs")
                     (munit)
                     (with "y" (apply (var "f") (1st (var "xs")))
                           (ifnzero (var "y")
                                    (apair (var "y") (apply (var "walk") (2nd (var "xs"))))
                                    (apply (var "walk") (2nd (var "xs")))))))))

(define numex-all-gt
  (lam null "i"
       (lam "walk" "xs"
            (ifmunit (var "xs")
                     (munit)
                     (ifleq (1st (var "xs")) (var "i")
                            (apply (var "walk") (2nd (var "xs")))
                            (apair (1st (var "xs")) (apply (var "walk") (2nd (var "xs")))))))))

(define-namespace-anchor here)

(module+ main
  (define timed? #f)
  (define file (command-line #:once-each ["--time" "Print milliseconds" (set! timed? #t)]
                             #:args (file) file))
  (for ([form (file->list file)])
    (define program (eval form (namespace-anchor->namespace here)))
    (define start (current-inexact-milliseconds))
    (displayln
     (with-handlers ([exn:fail? (λ (x) (~a "error " (car (string-split (exn-message x) ":"))))])
       (~v (eval-exp program))))
    (when timed? (printf "~a ms\n" (exact-round (- (current-inexact-milliseconds) start))))))

#lang racket
(provide (all-defined-out))

(struct var (string) #:transparent)
(struct num (int) #:transparent)
(struct bool (bit) #:transparent)
(struct plus (e1 e2) #:transparent)
(struct minus (e1 e2) #:transparent)
(struct mult (e1 e2) #:transparent)
(struct div (e1 e2) #:transparent)
(struct neg (e) #:transparent)
(struct andalso (e1 e2) #:transparent)
(struct orelse (e1 e2) #:transparent)
(struct cnd (e1 e2 e3) #:transparent)
(struct iseq (e1 e2) #:transparent)
(struct isls (e1 e2) #:transparent)
(struct isgt (e1 e2) #:transparent)
(struct ifnzero (e1 e2 e3) #:transparent)
(struct ifleq (e1 e2 e3 e4) #:transparent)
(struct lam (nameopt formal body) #:transparent)
(struct apply (funexp actual) #:transparent)
(struct with (s e1 e2) #:transparent)
(struct apair (e1 e2) #:transparent)
(struct 1st (e) #:transparent)
(struct 2nd (e) #:transparent)
(struct munit () #:transparent)
(struct ismunit (e) #:transparent)
(struct isnumexlist (e) #:transparent)
(struct closure (env f) #:transparent)

(define (racketlist->numexlist xs)
  (foldl apair (munit) (reverse xs)))

(define (numexlist->racketlist xs)
  (let loop ([xs xs] [acc '()])
    (if (apair? xs)
        (loop (apair-e2 xs) (cons (apair-e1 xs) acc))
        (reverse acc))))

;;; small helpers

(define (expect ok? what v)
  (if (ok? v) v (error (format "NUMEX: expected ~a but got ~v" what v))))

(define (extend env name v)
  (if (null? name) env (cons (cons name v) env)))

(define (envlookup env str)
  (let ([hit (assoc str env)])
    (if hit (cdr hit) (error "unbound variable during evaluation" str))))

(define (eval-int e env)
  (num-int (expect num? "a number" (eval-under-env e env))))

(define (eval-bit e env)
  (bool-bit (expect bool? "a boolean" (eval-under-env e env))))

(define (eval-pair e env)
  (expect apair? "a pair" (eval-under-env e env)))

;; op works on racket numbers, wrap makes a NUMEX value again
(define (binop wrap op e1 e2 env)
  (let* ([x (eval-int e1 env)]
         [y (eval-int e2 env)])
    (wrap (op x y))))

(define (negate-value v)
  (cond [(num? v) (num (* -1 (num-int v)))]
        [(bool? v) (bool (not (bool-bit v)))]
        [else (error "NUMEX: cannot negate" v)]))

(define (same-value? a b)
  (cond [(and (num? a) (num? b)) (= (num-int a) (num-int b))]
        [(and (bool? a) (bool? b)) (eq? (bool-bit a) (bool-bit b))]
        [else #f]))

(define (list-value? v)
  (or (munit? v)
      (and (apair? v) (list-value? (apair-e2 v)))))

(define (call-closure c arg)
  (let* ([f (closure-f c)]
         [with-self (extend (closure-env c) (lam-nameopt f) c)])
    (eval-under-env (lam-body f) (extend with-self (lam-formal f) arg))))

;;; the interpreter

(define (eval-under-env e env)
  (cond
    [(var? e) (envlookup env (expect string? "a name" (var-string e)))]
    [(num? e) (expect exact-integer? "an integer" (num-int e)) e]
    [(bool? e) (expect boolean? "#t or #f" (bool-bit e)) e]
    [(or (munit? e) (closure? e)) e]
    ;; arithmetic
    [(plus? e) (binop num + (plus-e1 e) (plus-e2 e) env)]
    [(minus? e) (binop num - (minus-e1 e) (minus-e2 e) env)]
    [(mult? e) (binop num * (mult-e1 e) (mult-e2 e) env)]
    [(div? e) (binop num quotient (div-e1 e) (div-e2 e) env)]
    [(neg? e) (negate-value (eval-under-env (neg-e e) env))]
    ;; logic
    [(andalso? e)
     (bool (and (eval-bit (andalso-e1 e) env) (eval-bit (andalso-e2 e) env)))]
    [(orelse? e)
     (bool (or (eval-bit (orelse-e1 e) env) (eval-bit (orelse-e2 e) env)))]
    ;; comparisons
    [(iseq? e)
     (bool (same-value? (eval-under-env (iseq-e1 e) env) (eval-under-env (iseq-e2 e) env)))]
    [(isls? e) (binop bool < (isls-e1 e) (isls-e2 e) env)]
    [(isgt? e) (binop bool > (isgt-e1 e) (isgt-e2 e) env)]
    ;; branches
    [(cnd? e)
     (eval-under-env (if (eval-bit (cnd-e1 e) env) (cnd-e2 e) (cnd-e3 e)) env)]
    [(ifnzero? e)
     (eval-under-env (if (zero? (eval-int (ifnzero-e1 e) env)) (ifnzero-e3 e) (ifnzero-e2 e)) env)]
    [(ifleq? e)
     (eval-under-env (if (binop values <= (ifleq-e1 e) (ifleq-e2 e) env) (ifleq-e3 e) (ifleq-e4 e)) env)]
    ;; names and functions
    [(with? e)
     (expect string? "a name" (with-s e))
     (eval-under-env (with-e2 e) (extend env (with-s e) (eval-under-env (with-e1 e) env)))]
    [(lam? e)
     (expect (disjoin string? null?) "a name or null" (lam-nameopt e))
     (expect string? "a name" (lam-formal e))
     (closure env e)]
    [(apply? e)
     (call-closure (expect closure? "a function" (eval-under-env (apply-funexp e) env))
                   (eval-under-env (apply-actual e) env))]
    ;; pairs and lists
    [(apair? e) (apair (eval-under-env (apair-e1 e) env) (eval-under-env (apair-e2 e) env))]
    [(1st? e) (apair-e1 (eval-pair (1st-e e) env))]
    [(2nd? e) (apair-e2 (eval-pair (2nd-e e) env))]
    [(ismunit? e) (bool (munit? (eval-under-env (ismunit-e e) env)))]
    [(isnumexlist? e) (bool (list-value? (eval-under-env (isnumexlist-e e) env)))]
    [else (error (format "bad NUMEX expression: ~v" e))]))

(define (eval-exp e)
  (eval-under-env e null))

;;; macros

(define (ifmunit e1 e2 e3)
  (cnd (ismunit e1) e2 e3))

(define (with* bs body)
  (foldr (lambda (b acc) (with (car b) (cdr b) acc)) body bs))

(define (ifneq e1 e2 e3 e4)
  (cnd (iseq e1 e2) e4 e3))

;;; library

(define (apply2 f a b) (apply (apply f a) b))
(define (lam2 x y body) (lam null x (lam null y body)))

(define numex-fold
  (lam2 "f" "seed"
        (lam "fold" "xs"
             (ifmunit (var "xs")
                      (var "seed")
                      (apply2 (var "f") (1st (var "xs")) (apply (var "fold") (2nd (var "xs"))))))))

(define (fold-with step seed xs)
  (apply (apply2 numex-fold step seed) xs))

(define numex-concat
  (lam2 "front" "back"
        (fold-with (lam2 "x" "acc" (apair (var "x") (var "acc")))
                   (var "back") (var "front"))))

(define numex-bind
  (lam2 "g" "items"
        (fold-with (lam2 "x" "acc"
                         (apply2 numex-concat (apply (var "g") (var "x")) (var "acc")))
                   (munit)
                   (var "items"))))

(define numex-filter
  (lam2 "g" "items"
        (fold-with (lam2 "x" "acc"
                         (with "r" (apply (var "g") (var "x"))
                               (ifnzero (var "r") (apair (var "r") (var "acc")) (var "acc"))))
                   (munit)
                   (var "items"))))

(define numex-all-gt
  (lam2 "i" "items"
        (fold-with (lam2 "x" "acc"
                         (cnd (isgt (var "x") (var "i")) (apair (var "x") (var "acc")) (var "acc")))
                   (munit)
                   (var "items"))))

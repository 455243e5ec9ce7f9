;; PL Project - NUMEX interpreter
#lang racket
(provide (all-defined-out)) ;; so we can put tests in a second file

(struct var  (string) #:transparent)
(struct num  (int)    #:transparent)
(struct bool (b)      #:transparent)
(struct plus  (e1 e2) #:transparent)
(struct minus (e1 e2) #:transparent)
(struct mult  (e1 e2) #:transparent)
(struct div   (e1 e2) #:transparent)
(struct neg   (e1)    #:transparent)
(struct andalso (e1 e2) #:transparent)
(struct orelse  (e1 e2) #:transparent)
(struct cnd (e1 e2 e3) #:transparent)
(struct iseq (e1 e2) #:transparent)
(struct ifnzero (e1 e2 e3) #:transparent)
(struct ifleq (e1 e2 e3 e4) #:transparent)
(struct lam  (nameopt formal body) #:transparent)
(struct apply (funexp actual) #:transparent)
(struct with (s e1 e2) #:transparent)
(struct apair (e1 e2) #:transparent)
(struct 1st (e1) #:transparent)
(struct 2nd (e1) #:transparent)
(struct munit () #:transparent)
(struct ismunit (e) #:transparent)
(struct closure (env f) #:transparent)
(struct letrec (s1 e1 s2 e2 s3 e3 s4 e4 e5) #:transparent)
(struct key (s e) #:transparent)
(struct record (k r) #:transparent)
(struct value (s r) #:transparent)

;; Problem 1
(define (racketlist->numexlist xs)
  (cond [(null? xs) (munit)]
        [#t (apair (car xs) (racketlist->numexlist (cdr xs)))]))
(define (numexlist->racketlist xs)
  (cond [(munit? xs) null]
        [#t (cons (apair-e1 xs) (numexlist->racketlist (apair-e2 xs)))]))

;; Problem 2
;; letrec names are kept in boxes that get filled in afterwards
(define (envlookup env str)
  (cond [(null? env) (error "unbound variable during evaluation" str)]
        [(equal? (car (car env)) str)
         (if (box? (cdr (car env)))
             (if (unbox (cdr (car env)))
                 (unbox (cdr (car env)))
                 (error "letrec variable used too early" str))
             (cdr (car env)))]
        [#t (envlookup (cdr env) str)]))

(define (eval-under-env e env)
  (cond [(var? e)
         (if (string? (var-string e))
             (envlookup env (var-string e))
             (error "NUMEX var needs a string"))]
        [(num? e)
         (if (integer? (num-int e)) e (error "NUMEX num needs an integer"))]
        [(bool? e)
         (if (boolean? (bool-b e)) e (error "NUMEX bool needs a boolean"))]
        [(munit? e) e]
        [(closure? e) e]
        [(plus? e)
         (let ([v1 (eval-under-env (plus-e1 e) env)]
               [v2 (eval-under-env (plus-e2 e) env)])
           (if (and (num? v1) (num? v2))
               (num (+ (num-int v1) (num-int v2)))
               (error "NUMEX addition applied to non-number")))]
        [(minus? e)
         (let ([v1 (eval-under-env (minus-e1 e) env)]
               [v2 (eval-under-env (minus-e2 e) env)])
           (if (and (num? v1) (num? v2))
               (num (- (num-int v1) (num-int v2)))
               (error "NUMEX subtraction applied to non-number")))]
        [(mult? e)
         (let ([v1 (eval-under-env (mult-e1 e) env)]
               [v2 (eval-under-env (mult-e2 e) env)])
           (if (and (num? v1) (num? v2))
               (num (* (num-int v1) (num-int v2)))
               (error "NUMEX multiplication applied to non-number")))]
        [(div? e)
         (let ([v1 (eval-under-env (div-e1 e) env)]
               [v2 (eval-under-env (div-e2 e) env)])
           (if (and (num? v1) (num? v2))
               (if (= (num-int v2) 0)
                   (error "NUMEX division by zero")
                   (num (quotient (num-int v1) (num-int v2))))
               (error "NUMEX division applied to non-number")))]
        [(neg? e)
         (let ([v (eval-under-env (neg-e1 e) env)])
           (if (num? v)
               (num (- 0 (num-int v)))
               (if (bool? v)
                   (if (bool-b v) (bool #f) (bool #t))
                   (error "NUMEX negation applied to a wrong value"))))]
        [(andalso? e)
         (let ([v1 (eval-under-env (andalso-e1 e) env)])
           (if (bool? v1)
               (if (bool-b v1)
                   (let ([v2 (eval-under-env (andalso-e2 e) env)])
                     (if (bool? v2) v2 (error "NUMEX andalso applied to non-boolean")))
                   (bool #f))
               (error "NUMEX andalso applied to non-boolean")))]
        [(orelse? e)
         (let ([v1 (eval-under-env (orelse-e1 e) env)])
           (if (bool? v1)
               (if (bool-b v1)
                   (bool #t)
                   (let ([v2 (eval-under-env (orelse-e2 e) env)])
                     (if (bool? v2) v2 (error "NUMEX orelse applied to non-boolean"))))
               (error "NUMEX orelse applied to non-boolean")))]
        [(cnd? e)
         (let ([v (eval-under-env (cnd-e1 e) env)])
           (if (bool? v)
               (if (bool-b v)
                   (eval-under-env (cnd-e2 e) env)
                   (eval-under-env (cnd-e3 e) env))
               (error "NUMEX cnd guard is not a boolean")))]
        [(iseq? e)
         (let ([v1 (eval-under-env (iseq-e1 e) env)]
               [v2 (eval-under-env (iseq-e2 e) env)])
           (if (and (num? v1) (num? v2))
               (bool (= (num-int v1) (num-int v2)))
               (if (and (bool? v1) (bool? v2))
                   (bool (eq? (bool-b v1) (bool-b v2)))
                   (if (and (or (num? v1) (bool? v1)) (or (num? v2) (bool? v2)))
                       (bool #f)
                       (error "NUMEX iseq applied to a wrong value")))))]
        [(ifnzero? e)
         (let ([v (eval-under-env (ifnzero-e1 e) env)])
           (if (num? v)
               (if (= (num-int v) 0)
                   (eval-under-env (ifnzero-e3 e) env)
                   (eval-under-env (ifnzero-e2 e) env))
               (error "NUMEX ifnzero applied to non-number")))]
        [(ifleq? e)
         (let ([v1 (eval-under-env (ifleq-e1 e) env)]
               [v2 (eval-under-env (ifleq-e2 e) env)])
           (if (and (num? v1) (num? v2))
               (if (> (num-int v1) (num-int v2))
                   (eval-under-env (ifleq-e4 e) env)
                   (eval-under-env (ifleq-e3 e) env))
               (error "NUMEX ifleq applied to non-number")))]
        [(with? e)
         (if (string? (with-s e))
             (let ([v (eval-under-env (with-e1 e) env)])
               (eval-under-env (with-e2 e) (cons (cons (with-s e) v) env)))
             (error "NUMEX with needs a string"))]
        [(lam? e)
         (if (and (or (null? (lam-nameopt e)) (string? (lam-nameopt e))) (string? (lam-formal e)))
             (closure env e)
             (error "NUMEX lam names must be strings"))]
        [(fun-challenge? e)
         (eval-under-env (lam (fun-challenge-nameopt e) (fun-challenge-formal e) (fun-challenge-body e))
                         (filter (lambda (p) (set-member? (fun-challenge-freevars e) (car p))) env))]
        [(apply? e)
         (let ([c (eval-under-env (apply-funexp e) env)])
           (if (closure? c)
               (let ([f (closure-f c)]
                     [arg (eval-under-env (apply-actual e) env)])
                 (if (null? (lam-nameopt f))
                     (eval-under-env (lam-body f) (cons (cons (lam-formal f) arg) (closure-env c)))
                     (eval-under-env (lam-body f) (cons (cons (lam-nameopt f) c)
                                                        (cons (cons (lam-formal f) arg) (closure-env c))))))
               (error "NUMEX apply applied to non-function")))]
        [(apair? e)
         (let ([v1 (eval-under-env (apair-e1 e) env)]
               [v2 (eval-under-env (apair-e2 e) env)])
           (apair v1 v2))]
        [(1st? e)
         (let ([v (eval-under-env (1st-e1 e) env)])
           (if (apair? v) (apair-e1 v) (error "NUMEX 1st applied to non-pair")))]
        [(2nd? e)
         (let ([v (eval-under-env (2nd-e1 e) env)])
           (if (apair? v) (apair-e2 v) (error "NUMEX 2nd applied to non-pair")))]
        [(ismunit? e)
         (if (munit? (eval-under-env (ismunit-e e) env)) (bool #t) (bool #f))]
        [(letrec? e)
         (if (and (string? (letrec-s1 e)) (string? (letrec-s2 e)) (string? (letrec-s3 e)) (string? (letrec-s4 e)))
             (let* ([b1 (box #f)] [b2 (box #f)] [b3 (box #f)] [b4 (box #f)]
                    [env2 (append (list (cons (letrec-s1 e) b1) (cons (letrec-s2 e) b2)
                                        (cons (letrec-s3 e) b3) (cons (letrec-s4 e) b4))
                                  env)])
               (set-box! b1 (eval-under-env (letrec-e1 e) env2))
               (set-box! b2 (eval-under-env (letrec-e2 e) env2))
               (set-box! b3 (eval-under-env (letrec-e3 e) env2))
               (set-box! b4 (eval-under-env (letrec-e4 e) env2))
               (eval-under-env (letrec-e5 e) env2))
             (error "NUMEX letrec needs strings"))]
        [(key? e)
         (if (string? (key-s e))
             (key (key-s e) (eval-under-env (key-e e) env))
             (error "NUMEX key needs a string"))]
        [(record? e)
         (let ([k (eval-under-env (record-k e) env)]
               [r (eval-under-env (record-r e) env)])
           (if (key? k)
               (if (or (munit? r) (record? r))
                   (record k r)
                   (error "NUMEX record must end in a record or munit"))
               (error "NUMEX record must start with a key")))]
        [(value? e)
         (let ([r (eval-under-env (value-r e) env)])
           (if (and (string? (value-s e)) (record? r))
               (if (equal? (value-s e) (key-s (record-k r)))
                   (key-e (record-k r))
                   (if (munit? (record-r r))
                       (munit)
                       (eval-under-env (value (value-s e) (record-r r)) env)))
               (error "NUMEX value applied to non-record")))]
        [#t (error (format "bad NUMEX expression: ~v" e))]))

(define (eval-exp e)
  (eval-under-env e null))

;; Problem 3
(define (ifmunit e1 e2 e3) (cnd (ismunit e1) e2 e3))

(define (with* bs e2)
  (if (null? bs)
      e2
      (with (car (car bs)) (cdr (car bs)) (with* (cdr bs) e2))))

(define (ifneq e1 e2 e3 e4)
  (with "_x" e1 (with "_y" e2 (cnd (iseq (var "_x") (var "_y")) e4 e3))))

;; Problem 4
(define numex-filter
  (lam null "func"
       (lam "loop" "lst"
            (cnd (ismunit (var "lst"))
                 (munit)
                 (with "res" (apply (var "func") (1st (var "lst")))
                       (ifnzero (var "res")
                                (apair (var "res") (apply (var "loop") (2nd (var "lst"))))
                                (apply (var "loop") (2nd (var "lst")))))))))

(define numex-all-gt
  (lam null "i"
       (lam "go" "l"
            (cnd (ismunit (var "l"))
                 (munit)
                 (ifleq (1st (var "l")) (var "i")
                        (apply (var "go") (2nd (var "l")))
                        (apair (1st (var "l")) (apply (var "go") (2nd (var "l")))))))))

;; Challenge Problem
(struct fun-challenge (nameopt formal body freevars) #:transparent)

(define (fv e)
  (cond [(var? e) (set (var-string e))]
        [(plus? e) (set-union (fv (plus-e1 e)) (fv (plus-e2 e)))]
        [(minus? e) (set-union (fv (minus-e1 e)) (fv (minus-e2 e)))]
        [(mult? e) (set-union (fv (mult-e1 e)) (fv (mult-e2 e)))]
        [(div? e) (set-union (fv (div-e1 e)) (fv (div-e2 e)))]
        [(neg? e) (fv (neg-e1 e))]
        [(andalso? e) (set-union (fv (andalso-e1 e)) (fv (andalso-e2 e)))]
        [(orelse? e) (set-union (fv (orelse-e1 e)) (fv (orelse-e2 e)))]
        [(cnd? e) (set-union (fv (cnd-e1 e)) (fv (cnd-e2 e)) (fv (cnd-e3 e)))]
        [(iseq? e) (set-union (fv (iseq-e1 e)) (fv (iseq-e2 e)))]
        [(ifnzero? e) (set-union (fv (ifnzero-e1 e)) (fv (ifnzero-e2 e)) (fv (ifnzero-e3 e)))]
        [(ifleq? e) (set-union (fv (ifleq-e1 e)) (fv (ifleq-e2 e)) (fv (ifleq-e3 e)) (fv (ifleq-e4 e)))]
        [(with? e) (set-union (fv (with-e1 e)) (set-remove (fv (with-e2 e)) (with-s e)))]
        [(fun-challenge? e) (fun-challenge-freevars e)]
        [(apply? e) (set-union (fv (apply-funexp e)) (fv (apply-actual e)))]
        [(apair? e) (set-union (fv (apair-e1 e)) (fv (apair-e2 e)))]
        [(1st? e) (fv (1st-e1 e))]
        [(2nd? e) (fv (2nd-e1 e))]
        [(ismunit? e) (fv (ismunit-e e))]
        [(letrec? e) (set-subtract (set-union (fv (letrec-e1 e)) (fv (letrec-e2 e)) (fv (letrec-e3 e))
                                              (fv (letrec-e4 e)) (fv (letrec-e5 e)))
                                   (set (letrec-s1 e) (letrec-s2 e) (letrec-s3 e) (letrec-s4 e)))]
        [(key? e) (fv (key-e e))]
        [(record? e) (set-union (fv (record-k e)) (fv (record-r e)))]
        [(value? e) (fv (value-r e))]
        [#t (set)]))

(define (compute-free-vars e)
  (define c compute-free-vars)
  (cond [(lam? e)
         (let ([b (c (lam-body e))])
           (fun-challenge (lam-nameopt e) (lam-formal e) b
                          (set-remove (set-remove (fv b) (lam-formal e)) (lam-nameopt e))))]
        [(plus? e) (plus (c (plus-e1 e)) (c (plus-e2 e)))]
        [(minus? e) (minus (c (minus-e1 e)) (c (minus-e2 e)))]
        [(mult? e) (mult (c (mult-e1 e)) (c (mult-e2 e)))]
        [(div? e) (div (c (div-e1 e)) (c (div-e2 e)))]
        [(neg? e) (neg (c (neg-e1 e)))]
        [(andalso? e) (andalso (c (andalso-e1 e)) (c (andalso-e2 e)))]
        [(orelse? e) (orelse (c (orelse-e1 e)) (c (orelse-e2 e)))]
        [(cnd? e) (cnd (c (cnd-e1 e)) (c (cnd-e2 e)) (c (cnd-e3 e)))]
        [(iseq? e) (iseq (c (iseq-e1 e)) (c (iseq-e2 e)))]
        [(ifnzero? e) (ifnzero (c (ifnzero-e1 e)) (c (ifnzero-e2 e)) (c (ifnzero-e3 e)))]
        [(ifleq? e) (ifleq (c (ifleq-e1 e)) (c (ifleq-e2 e)) (c (ifleq-e3 e)) (c (ifleq-e4 e)))]
        [(with? e) (with (with-s e) (c (with-e1 e)) (c (with-e2 e)))]
        [(apply? e) (apply (c (apply-funexp e)) (c (apply-actual e)))]
        [(apair? e) (apair (c (apair-e1 e)) (c (apair-e2 e)))]
        [(1st? e) (1st (c (1st-e1 e)))]
        [(2nd? e) (2nd (c (2nd-e1 e)))]
        [(ismunit? e) (ismunit (c (ismunit-e e)))]
        [(letrec? e) (letrec (letrec-s1 e) (c (letrec-e1 e)) (letrec-s2 e) (c (letrec-e2 e))
                       (letrec-s3 e) (c (letrec-e3 e)) (letrec-s4 e) (c (letrec-e4 e)) (c (letrec-e5 e)))]
        [(key? e) (key (key-s e) (c (key-e e)))]
        [(record? e) (record (c (record-k e)) (c (record-r e)))]
        [(value? e) (value (value-s e) (c (value-r e)))]
        [#t e]))

;; eval-under-env already knows about fun-challenge
(define (eval-under-env-c e env) (eval-under-env e env))

(define (eval-exp-c e)
  (eval-under-env-c (compute-free-vars e) null))

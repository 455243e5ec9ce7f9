;; A right interpreter of everything but queues, in the style of the course's template.
;; It makes the other choice wherever the course leaves one, and talks as it loads.

#lang racket
(provide (all-defined-out))
(require rackunit)

(struct var (string) #:transparent)
(struct num (int) #:transparent)
(struct bool (boolean) #:transparent)
(struct plus (left right) #:transparent)
(struct minus (left right) #:transparent)
(struct mult (left right) #:transparent)
(struct div (left right) #:transparent)
(struct neg (e1) #:transparent)
(struct andalso (left right) #:transparent)
(struct orelse (left right) #:transparent)
(struct iseq (left right) #:transparent)
(struct cnd (test yes no) #:transparent)
(struct ifnzero (test yes no) #:transparent)
(struct ifleq (left right yes no) #:transparent)
(struct lam (s1 s2 e) #:transparent)
(struct tlam (s1 s2 type e) #:transparent)
(struct apply (e1 e2) #:transparent)
(struct with (s e1 e2) #:transparent)
(struct apair (head tail) #:transparent)
(struct 1st (e1) #:transparent)
(struct 2nd (e1) #:transparent)
(struct munit () #:transparent)
(struct ismunit (e) #:transparent)
(struct closure (env f) #:transparent)
(struct key (s e) #:transparent)
(struct record (k r) #:transparent)
(struct value (s r) #:transparent)
(struct letrec (s1 e1 s2 e2 s3 e3 e4) #:transparent)
(struct fun-challenge (nameopt formal body freevars) #:transparent)
(struct collection (type) #:transparent)
(struct function (input-type output-type) #:transparent)

(define (racketlist->numexlist xs)
  (cond [(null? xs) (munit)]
        [(pair? xs) (apair (car xs) (racketlist->numexlist (cdr xs)))]
        [#t (error "not a list")]))

(define (numexlist->racketlist xs)
  (cond [(munit? xs) null]
        [(apair? xs) (cons (apair-head xs) (numexlist->racketlist (apair-tail xs)))]
        [#t (error "not a list")]))

;; The newest binding is last. A letrec binds promises.
(define (extend env s v) (if (string? s) (append env (list (cons s v))) (raise 'bad-name)))
(define (binding env s) (assoc s (reverse env)))
(define (envlookup env s)
  (if (binding env s) (force (cdr (binding env s))) (error "unbound variable during evaluation" s)))

(define (field s r)
  (cond [(munit? r) r]
        [(string=? s (key-s (record-k r))) (key-e (record-k r))]
        [#t (field s (record-r r))]))

(define (call f argument)
  (define-values (name formal body)
    (match (closure-f f)
      [(or (lam a b c) (tlam a b _ c) (fun-challenge a b c _)) (values a b c)]))
  (define env (extend (closure-env f) formal argument))
  (eval-under-env body (if (null? name) env (extend env name f))))

(define (function-under e env name formal)
  (if (and (or (null? name) (string? name)) (string? formal)) (closure env e) (error "bad name")))

(define (eval-under-env e env)
  (define (ev x) (eval-under-env x env))
  (define (int x) (num-int (ev x)))
  (define (true? x) (bool-boolean (ev x)))
  (cond [(var? e) (envlookup env (var-string e))]
        [(num? e) (if (exact-integer? (num-int e)) e (error "bad number"))]
        [(bool? e) (if (boolean? (bool-boolean e)) e (error "bad boolean"))]
        [(or (munit? e) (closure? e)) e]
        [(plus? e) (num (+ (int (plus-right e)) (int (plus-left e))))]
        [(minus? e) (num (- (int (minus-left e)) (int (minus-right e))))]
        [(mult? e) (num (* (int (mult-left e)) (int (mult-right e))))]
        [(div? e) (num (quotient (int (div-left e)) (int (div-right e))))]
        [(neg? e)
         (let ([v (ev (neg-e1 e))])
           (if (num? v) (num (- (num-int v))) (bool (not (bool-boolean v)))))]
        [(andalso? e) (bool (and (true? (andalso-left e)) (true? (andalso-right e))))]
        [(orelse? e) (bool (or (true? (orelse-left e)) (true? (orelse-right e))))]
        [(iseq? e) (bool (equal? (ev (iseq-left e)) (ev (iseq-right e))))]
        [(cnd? e) (ev (if (true? (cnd-test e)) (cnd-yes e) (cnd-no e)))]
        [(ifnzero? e) (ev (if (= 0 (int (ifnzero-test e))) (ifnzero-no e) (ifnzero-yes e)))]
        [(ifleq? e) (ev (if (> (int (ifleq-left e)) (int (ifleq-right e))) (ifleq-no e) (ifleq-yes e)))]
        [(with? e) (eval-under-env (with-e2 e) (extend env (with-s e) (ev (with-e1 e))))]
        [(lam? e) (function-under e env (lam-s1 e) (lam-s2 e))]
        [(tlam? e) (function-under e env (tlam-s1 e) (tlam-s2 e))]
        [(fun-challenge? e)
         (closure (filter-map (lambda (s) (binding env s)) (set->list (fun-challenge-freevars e))) e)]
        [(apply? e) (let* ([argument (ev (apply-e2 e))] [f (ev (apply-e1 e))]) (call f argument))]
        [(apair? e) (apair (ev (apair-head e)) (ev (apair-tail e)))]
        [(1st? e) (apair-head (ev (1st-e1 e)))]
        [(2nd? e) (apair-tail (ev (2nd-e1 e)))]
        [(ismunit? e) (bool (munit? (ev (ismunit-e e))))]
        [(key? e) (if (string? (key-s e)) (key (key-s e) (ev (key-e e))) (error "bad key"))]
        [(record? e)
         (let ([k (ev (record-k e))] [r (ev (record-r e))])
           (if (and (key? k) (or (munit? r) (record? r))) (record k r) (error "bad record")))]
        [(value? e)
         (let ([r (ev (value-r e))]) (if (record? r) (field (value-s e) r) (error "no record")))]
        [(letrec? e)
         (define inner
           (for/fold ([env env])
                     ([s (list (letrec-s1 e) (letrec-s2 e) (letrec-s3 e))]
                      [x (list (letrec-e1 e) (letrec-e2 e) (letrec-e3 e))])
             (extend env s (delay (eval-under-env x inner)))))
         (eval-under-env (letrec-e4 e) inner)]
        [(string? e) e]
        [#t (error (format "bad NUMEX expression: ~v" e))]))

(define (eval-exp e) (eval-under-env e null))

(define (ifmunit e1 e2 e3) (cnd (ismunit e1) e2 e3))
(define (with* bs e2) (if (null? bs) e2 (with (caar bs) (cdar bs) (with* (cdr bs) e2))))
(define (ifneq e1 e2 e3 e4) (cnd (neg (iseq e1 e2)) e3 e4))
(define (isls e1 e2) (ifleq e2 e1 (bool #f) (bool #t)))
(define (isgt e1 e2) (isls e2 e1))

(define (apply2 f a b) (apply (apply f a) b))

(define numex-fold
  (lam null "f" (lam null "seed" (lam "go" "xs"
    (ifmunit (var "xs") (var "seed")
             (apply2 (var "f") (1st (var "xs")) (apply (var "go") (2nd (var "xs")))))))))

(define (fold-with step seed xs)
  (apply (apply2 numex-fold (lam null "x" (lam null "rest" step)) seed) xs))

(define numex-filter
  (lam null "g" (lam null "ys"
    (fold-with (with* (list (cons "y" (apply (var "g") (var "x"))))
                      (ifnzero (var "y") (apair (var "y") (var "rest")) (var "rest")))
               (munit) (var "ys")))))

(define numex-all-gt
  (lam null "i" (lam null "ys"
    (fold-with (cnd (isgt (var "x") (var "i")) (apair (var "x") (var "rest")) (var "rest"))
               (munit) (var "ys")))))

(define numex-concat
  (lam null "as" (lam null "bs" (fold-with (apair (var "x") (var "rest")) (var "bs") (var "as")))))

(define numex-bind
  (lam null "g" (lam null "ys"
    (fold-with (apply2 numex-concat (apply (var "g") (var "x")) (var "rest")) (munit) (var "ys")))))

(define (parts e) (cdr (vector->list (struct->vector e))))

(define (free e)
  (define (under names . es) (set-subtract (free-in es) (list->set names)))
  (cond [(var? e) (set (var-string e))]
        [(lam? e) (under (list (lam-s1 e) (lam-s2 e)) (lam-e e))]
        [(with? e) (set-union (free (with-e1 e)) (under (list (with-s e)) (with-e2 e)))]
        [(letrec? e) (set-subtract (free-in (parts e)) (set (letrec-s1 e) (letrec-s2 e) (letrec-s3 e)))]
        [(struct? e) (free-in (parts e))]
        [#t (set)]))
(define (free-in es) (foldl set-union (set) (map free es)))

(define (compute-free-vars e)
  (cond [(lam? e) (fun-challenge (lam-s1 e) (lam-s2 e) (compute-free-vars (lam-e e)) (free e))]
        [(struct? e)
         (define-values (type _) (struct-info e))
         (keyword-apply (struct-type-make-constructor type) null null (map compute-free-vars (parts e)))]
        [#t e]))

(define (eval-under-env-c e env) (eval-under-env e env))
(define (eval-exp-c e) (eval-under-env-c (compute-free-vars e) null))

(define (infer-under-env e env)
  (define (type x) (infer-under-env x env))
  (define (given wanted result . es)
    (if (andmap (lambda (x) (equal? (type x) wanted)) es) result (error "NUMEX TYPE ERROR")))
  (match e
    [(? var?) (envlookup env (var-string e))]
    [(num _) "int"]
    [(bool _) "bool"]
    [(munit) "null"]
    [(or (plus a b) (minus a b) (mult a b) (div a b)) (given "int" "int" a b)]
    [(or (andalso a b) (orelse a b)) (given "bool" "bool" a b)]
    [(neg a) (match (type a) [(and t (or "int" "bool")) t])]
    [(cnd c a b) (given "bool" (given (type a) (type a) b) c)]
    [(iseq a b) (given (type a) "bool" b)]
    [(with s a body) (infer-under-env body (extend env s (type a)))]
    [(tlam _ s t body) (function t (infer-under-env body (extend env s t)))]
    [(apply f a) (match (type f) [(function t u) (given t u a)])]
    [(apair a b) (let ([t (collection (type a))]) (if (equal? (type b) "null") t (given t t b)))]
    [(1st a) (collection-type (type a))]
    [(2nd a) (collection (collection-type (type a)))]
    [(ismunit a) (match (type a) [(or "null" (collection _)) "bool"])]))

(define (infer-exp e) (infer-under-env e null))

(displayln "my tests:")
(eval-exp (plus (num 1) (num 2)))
(check-equal? (eval-exp (num 1)) (num 2) "a check that fails only prints")

#lang racket
;; An interpreter with the three faults that are commonest among students, and no others:
;; letrec has dynamic scope, numex-all-gt loses a zero, and eval-exp-c cannot call a function.

(provide (all-defined-out))

(struct var (name) #:transparent)
(struct num (n) #:transparent)
(struct bool (b) #:transparent)
(struct munit () #:transparent)
(struct plus (e1 e2) #:transparent)
(struct minus (e1 e2) #:transparent)
(struct mult (e1 e2) #:transparent)
(struct cnd (e1 e2 e3) #:transparent)
(struct ifnzero (e1 e2 e3) #:transparent)
(struct ifleq (e1 e2 e3 e4) #:transparent)
(struct with (s e1 e2) #:transparent)
(struct lam (nameopt formal body) #:transparent)
(struct apply (funexp actual) #:transparent)
(struct closure (env f) #:transparent)
(struct apair (e1 e2) #:transparent)
(struct 1st (e) #:transparent)
(struct 2nd (e) #:transparent)
(struct ismunit (e) #:transparent)
(struct letrec (s1 e1 s2 e2 e3) #:transparent)
(struct fun-challenge (nameopt formal body freevars) #:transparent)

(define (racketlist->numexlist xs) (foldr apair (munit) xs))
(define (numexlist->racketlist xs)
  (if (munit? xs) '() (cons (apair-e1 xs) (numexlist->racketlist (apair-e2 xs)))))

(define (envlookup env str)
  (cond [(null? env) (error "unbound variable during evaluation" str)]
        [(eq? (caar env) str) (cdar env)]
        [else (envlookup (cdr env) str)]))

(define (bind s v env) (if (string? s) (cons (cons s v) env) (error "a name is a string")))

(define (step recur e env)
  (define (ev x) (recur x env))
  (define (number x) (num-n (ev x)))
  (match e
    [(? var?) (ev (envlookup env (var-name e)))]
    [(or (num (? exact-integer?)) (bool (? boolean?)) (munit) (closure _ _)) e]
    [(plus a b) (num (+ (number a) (number b)))]
    [(minus a b) (num (- (number a) (number b)))]
    [(mult a b) (num (* (number a) (number b)))]
    [(cnd a b c) (ev (if (bool-b (ev a)) b c))]
    [(ifnzero a b c) (ev (if (zero? (number a)) c b))]
    [(ifleq a b c d) (ev (if (<= (number a) (number b)) c d))]
    [(with s a b) (recur b (bind s (ev a) env))]
    [(lam (or '() (? string?)) (? string?) _) (closure env e)]
    [(apply a b)
     (let* ([c (ev a)] [f (closure-f c)] [home (closure-env c)])
       (recur (lam-body f)
              (bind (lam-formal f) (ev b) (cons (cons (lam-nameopt f) c) home))))]
    [(apair a b) (apair (ev a) (ev b))]
    [(1st a) (apair-e1 (ev a))]
    [(2nd a) (apair-e2 (ev a))]
    [(ismunit a) (bool (munit? (ev a)))]
    [(letrec s1 a s2 b c) (recur c (bind s1 a (bind s2 b env)))]))

(define (eval-under-env e env) (step eval-under-env e env))
(define (eval-exp e) (eval-under-env e null))

(define (ifmunit e1 e2 e3) (cnd (ismunit e1) e2 e3))
(define (with* bs e2) (foldr (λ (b e) (with (car b) (cdr b) e)) e2 bs))

(define numex-filter
  (lam null "f"
       (lam "filter" "xs"
            (ifmunit (var "xs") (munit)
                     (with* (list (cons "y" (apply (var "f") (1st (var "xs"))))
                                  (cons "ys" (apply (var "filter") (2nd (var "xs")))))
                            (ifnzero (var "y") (apair (var "y") (var "ys")) (var "ys")))))))

(define numex-all-gt
  (with "filter" numex-filter
        (lam null "i"
             (apply (var "filter") (lam null "x" (ifleq (var "x") (var "i") (num 0) (var "x")))))))

;; The converted expression, and its free names.
(define (convert e)
  (define (all make . es)
    (define both (map convert es))
    (cons (keyword-apply make '() '() (map car both)) (foldl set-union (set) (map cdr both))))
  (match e
    [(? var?) (cons e (set (var-name e)))]
    [(lam f x body)
     (match-let* ([(cons body names) (convert body)] [names (set-subtract names (set f x))])
       (cons (fun-challenge f x body names) names))]
    [(with s a b)
     (match-let ([(cons a in-a) (convert a)] [(cons b in-b) (convert b)])
       (cons (with s a b) (set-union in-a (set-remove in-b s))))]
    [(letrec s1 a s2 b c)
     (match-let ([(cons e names) (all (λ (a b c) (letrec s1 a s2 b c)) a b c)])
       (cons e (set-subtract names (set s1 s2))))]
    [(plus a b) (all plus a b)]
    [(minus a b) (all minus a b)]
    [(mult a b) (all mult a b)]
    [(cnd a b c) (all cnd a b c)]
    [(ifnzero a b c) (all ifnzero a b c)]
    [(ifleq a b c d) (all ifleq a b c d)]
    [(apply a b) (all apply a b)]
    [(apair a b) (all apair a b)]
    [(1st a) (all 1st a)]
    [(2nd a) (all 2nd a)]
    [(ismunit a) (all ismunit a)]
    [_ (cons e (set))]))

(define (compute-free-vars e) (car (convert e)))

(define (eval-under-env-c e env)
  (if (fun-challenge? e)
      (closure (filter-map (λ (s) (assoc s env)) (set->list (fun-challenge-freevars e))) e)
      (step eval-under-env-c e env)))

(define (eval-exp-c e) (eval-under-env-c (compute-free-vars e) null))

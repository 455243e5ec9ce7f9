#lang racket
(provide (all-defined-out))

(struct var (string) #:transparent)
(struct num (int) #:transparent)
(struct bool (val) #:transparent)
(struct plus (e1 e2) #:transparent)
(struct minus (e1 e2) #:transparent)
(struct mult (e1 e2) #:transparent)
(struct div (e1 e2) #:transparent)
(struct neg (e1) #:transparent)
(struct andalso (e1 e2) #:transparent)
(struct orelse (e1 e2) #:transparent)
(struct cnd (e1 e2 e3) #:transparent)
(struct iseq (e1 e2) #:transparent)
(struct ifnzero (e1 e2 e3) #:transparent)
(struct ifleq (e1 e2 e3 e4) #:transparent)
(struct lam (nameopt formal body) #:transparent)
(struct apply (funexp actual) #:transparent)
(struct with (s e1 e2) #:transparent)
(struct apair (e1 e2) #:transparent)
(struct 1st (e1) #:transparent)
(struct 2nd (e1) #:transparent)
(struct munit () #:transparent)
(struct ismunit (e1) #:transparent)
(struct closure (env f) #:transparent)
(struct fun-challenge (nameopt formal body freevars) #:transparent)

(define (racketlist->numexlist xs)
  (if (pair? xs) (apair (car xs) (racketlist->numexlist (cdr xs))) (munit)))

(define (numexlist->racketlist xs)
  (if (munit? xs) '() (cons (apair-e1 xs) (numexlist->racketlist (apair-e2 xs)))))

(define (envlookup env str)
  (cdr (or (findf (λ (b) (equal? (car b) str)) env)
           (error "unbound variable during evaluation" str))))

;; Every form has its own function. The table is at the end.

(define (->int v) (if (num? v) (num-int v) (error "not a number:" v)))
(define (->bool v) (if (bool? v) (bool-val v) (error "not a boolean:" v)))

(define (do-self e env) e)

(define (do-var e env)
  (envlookup env (var-string e)))

(define (do-num e env)
  (if (integer? (num-int e)) e (error "bad num:" e)))

(define (do-bool e env)
  (if (boolean? (bool-val e)) e (error "bad bool:" e)))

(define ((do-arith op left right) e env)
  (define a (eval-under-env (left e) env))
  (define b (eval-under-env (right e) env))
  (num (op (->int a) (->int b))))

(define (do-neg e env)
  (define v (eval-under-env (neg-e1 e) env))
  (if (num? v) (num (- (num-int v))) (bool (not (->bool v)))))

(define (do-andalso e env)
  (if (->bool (eval-under-env (andalso-e1 e) env))
      (bool (->bool (eval-under-env (andalso-e2 e) env)))
      (bool #f)))

(define (do-orelse e env)
  (if (->bool (eval-under-env (orelse-e1 e) env))
      (bool #t)
      (bool (->bool (eval-under-env (orelse-e2 e) env)))))

(define (do-cnd e env)
  (define pick (if (->bool (eval-under-env (cnd-e1 e) env)) cnd-e2 cnd-e3))
  (eval-under-env (pick e) env))

(define (do-iseq e env)
  (define a (eval-under-env (iseq-e1 e) env))
  (define b (eval-under-env (iseq-e2 e) env))
  (cond [(and (num? a) (num? b)) (bool (= (num-int a) (num-int b)))]
        [(or (closure? a) (closure? b)) (error "cannot compare functions")]
        [else (bool (equal? a b))]))

(define (do-ifnzero e env)
  (define n (->int (eval-under-env (ifnzero-e1 e) env)))
  (eval-under-env (if (zero? n) (ifnzero-e3 e) (ifnzero-e2 e)) env))

(define (do-ifleq e env)
  (define m (->int (eval-under-env (ifleq-e1 e) env)))
  (define n (->int (eval-under-env (ifleq-e2 e) env)))
  (eval-under-env (if (<= m n) (ifleq-e3 e) (ifleq-e4 e)) env))

(define (do-with e env)
  (unless (string? (with-s e)) (error "bad with:" e))
  (define v (eval-under-env (with-e1 e) env))
  (eval-under-env (with-e2 e) (cons (cons (with-s e) v) env)))

(define (check-names name formal)
  (unless (and (string? formal) (or (null? name) (string? name)))
    (error "bad function header")))

(define (do-lam e env)
  (check-names (lam-nameopt e) (lam-formal e))
  (closure env e))

(define (do-fun-challenge e env)
  (check-names (fun-challenge-nameopt e) (fun-challenge-formal e))
  (closure (for/list ([name (fun-challenge-freevars e)] #:when (assoc name env))
             (assoc name env))
           e))

(define (function-parts f)
  (if (lam? f)
      (values (lam-nameopt f) (lam-formal f) (lam-body f))
      (values (fun-challenge-nameopt f) (fun-challenge-formal f) (fun-challenge-body f))))

(define (do-apply e env)
  (define c (eval-under-env (apply-funexp e) env))
  (unless (closure? c) (error "not a function:" c))
  (define arg (eval-under-env (apply-actual e) env))
  (define-values (name formal body) (function-parts (closure-f c)))
  (define self (if (null? name) '() (list (cons name c))))
  (eval-under-env body (append (list (cons formal arg)) self (closure-env c))))

(define (do-apair e env)
  (apair (eval-under-env (apair-e1 e) env)
         (eval-under-env (apair-e2 e) env)))

(define ((do-half operand half) e env)
  (define p (eval-under-env (operand e) env))
  (if (apair? p) (half p) (error "not a pair:" p)))

(define (do-ismunit e env)
  (bool (munit? (eval-under-env (ismunit-e1 e) env))))

(define handlers
  (list (cons var? do-var)
        (cons num? do-num)
        (cons bool? do-bool)
        (cons munit? do-self)
        (cons closure? do-self)
        (cons plus? (do-arith + plus-e1 plus-e2))
        (cons minus? (do-arith - minus-e1 minus-e2))
        (cons mult? (do-arith * mult-e1 mult-e2))
        (cons div? (do-arith quotient div-e1 div-e2))
        (cons neg? do-neg)
        (cons andalso? do-andalso)
        (cons orelse? do-orelse)
        (cons cnd? do-cnd)
        (cons iseq? do-iseq)
        (cons ifnzero? do-ifnzero)
        (cons ifleq? do-ifleq)
        (cons with? do-with)
        (cons lam? do-lam)
        (cons fun-challenge? do-fun-challenge)
        (cons apply? do-apply)
        (cons apair? do-apair)
        (cons 1st? (do-half 1st-e1 apair-e1))
        (cons 2nd? (do-half 2nd-e1 apair-e2))
        (cons ismunit? do-ismunit)))

(define (eval-under-env e env)
  (define row (findf (λ (h) ((car h) e)) handlers))
  (if row ((cdr row) e env) (error "bad NUMEX expression:" e)))

(define (eval-exp e) (eval-under-env e null))

;; macros
(define (ifmunit e1 e2 e3) (cnd (ismunit e1) e2 e3))

(define (with* bs e)
  (if (null? bs) e (with (caar bs) (cdar bs) (with* (cdr bs) e))))

(define (ifneq e1 e2 e3 e4) (cnd (iseq e1 e2) e4 e3))

;; library
(define numex-filter
  (lam null "f"
       (lam "rec" "xs"
            (ifmunit (var "xs") (munit)
                     (with* (list (cons "y" (apply (var "f") (1st (var "xs"))))
                                  (cons "ys" (apply (var "rec") (2nd (var "xs")))))
                            (ifnzero (var "y") (apair (var "y") (var "ys")) (var "ys")))))))

(define numex-all-gt
  (lam null "i"
       (lam "rec" "xs"
            (ifmunit (var "xs") (munit)
                     (with* (list (cons "x" (1st (var "xs")))
                                  (cons "more" (apply (var "rec") (2nd (var "xs")))))
                            (ifleq (var "x") (var "i") (var "more") (apair (var "x") (var "more"))))))))

;; challenge: forms that bind nothing are rebuilt from this table
(define shapes
  (list (list plus? plus plus-e1 plus-e2)
        (list minus? minus minus-e1 minus-e2)
        (list mult? mult mult-e1 mult-e2)
        (list div? div div-e1 div-e2)
        (list neg? neg neg-e1)
        (list andalso? andalso andalso-e1 andalso-e2)
        (list orelse? orelse orelse-e1 orelse-e2)
        (list cnd? cnd cnd-e1 cnd-e2 cnd-e3)
        (list iseq? iseq iseq-e1 iseq-e2)
        (list ifnzero? ifnzero ifnzero-e1 ifnzero-e2 ifnzero-e3)
        (list ifleq? ifleq ifleq-e1 ifleq-e2 ifleq-e3 ifleq-e4)
        (list apply? apply apply-funexp apply-actual)
        (list apair? apair apair-e1 apair-e2)
        (list 1st? 1st 1st-e1)
        (list 2nd? 2nd 2nd-e1)
        (list ismunit? ismunit ismunit-e1)))

;; gives (new expression . free variables)
(define (analyse e)
  (define shape (findf (λ (s) ((car s) e)) shapes))
  (cond [shape
         (define parts (map (λ (get) (analyse (get e))) (cddr shape)))
         (cons (keyword-apply (cadr shape) '() '() (map car parts)) ; apply is a struct here
               (foldl set-union (set) (map cdr parts)))]
        [(var? e) (cons e (set (var-string e)))]
        [(with? e)
         (define init (analyse (with-e1 e)))
         (define body (analyse (with-e2 e)))
         (cons (with (with-s e) (car init) (car body))
               (set-union (cdr init) (set-remove (cdr body) (with-s e))))]
        [(lam? e)
         (define body (analyse (lam-body e)))
         (define free (set-subtract (cdr body) (set (lam-nameopt e) (lam-formal e))))
         (cons (fun-challenge (lam-nameopt e) (lam-formal e) (car body) free) free)]
        [else (cons e (set))]))

(define (compute-free-vars e) (car (analyse e)))
(define (eval-under-env-c e env) (eval-under-env e env))
(define (eval-exp-c e) (eval-under-env-c (compute-free-vars e) null))

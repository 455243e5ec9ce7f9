#lang racket
(provide (all-defined-out))

;; ---------- syntax ----------
(struct var (string) #:transparent)
(struct num (int) #:transparent)
(struct bool (boolean) #:transparent)
(struct plus (e1 e2) #:transparent)
(struct minus (e1 e2) #:transparent)
(struct mult (e1 e2) #:transparent)
(struct div (e1 e2) #:transparent)
(struct neg (e) #:transparent)
(struct andalso (e1 e2) #:transparent)
(struct orelse (e1 e2) #:transparent)
(struct cnd (e1 e2 e3) #:transparent)
(struct iseq (e1 e2) #:transparent)
(struct ifnzero (e1 e2 e3) #:transparent)
(struct ifleq (e1 e2 e3 e4) #:transparent)
(struct lam (s1 s2 e) #:transparent)
(struct apply (e1 e2) #:transparent)
(struct with (s e1 e2) #:transparent)
(struct apair (e1 e2) #:transparent)
(struct 1st (e) #:transparent)
(struct 2nd (e) #:transparent)
(struct munit () #:transparent)
(struct ismunit (e) #:transparent)
(struct closure (env f) #:transparent)
(struct letrec (s1 e1 s2 e2 e3) #:transparent)
(struct queue (e q) #:transparent)
(struct enqueue (e q) #:transparent)
(struct dequeue (q) #:transparent)
(struct extract (q) #:transparent)

;; ---------- warm-up ----------
(define/match (racketlist->numexlist xs)
  [('()) (munit)]
  [((cons h t)) (apair h (racketlist->numexlist t))]
  [(_) xs])

(define/match (numexlist->racketlist xs)
  [((apair h t)) (cons h (numexlist->racketlist t))]
  [(_) '()])

;; ---------- interpreter ----------
;; letrec bindings are promises, force leaves other values alone
(define (envlookup env str)
  (match env
    ['() (error "unbound variable during evaluation" str)]
    [(cons (cons (== str) v) _) (force v)]
    [(cons _ more) (envlookup more str)]))

(define (eval-under-env e env)
  (define (go x) (eval-under-env x env))
  (match e
    [(struct var ((? string? s))) (envlookup env s)]
    [(num (? integer?)) e]
    [(bool (? boolean?)) e]
    [(munit) e]
    [(closure _ _) e]
    [(plus a b)
     (match* ((go a) (go b))
       [((num x) (num y)) (num (+ x y))]
       [(_ _) (error "plus: numbers expected")])]
    [(minus a b)
     (match* ((go a) (go b))
       [((num x) (num y)) (num (- x y))]
       [(_ _) (error "minus: numbers expected")])]
    [(mult a b)
     (match* ((go a) (go b))
       [((num x) (num y)) (num (* x y))]
       [(_ _) (error "mult: numbers expected")])]
    [(div a b)
     (match* ((go a) (go b))
       [((num _) (num (? zero?))) (error "div: zero divisor")]
       [((num x) (num y)) (num (truncate (/ x y)))]
       [(_ _) (error "div: numbers expected")])]
    [(neg a)
     (match (go a)
       [(num x) (num (- x))]
       [(bool x) (bool (not x))]
       [_ (error "neg: number or boolean expected")])]
    [(andalso a b)
     (match (go a)
       [(bool #f) (bool #f)]
       [(bool #t) (match (go b) [(bool y) (bool y)] [_ (error "andalso: second is no boolean")])]
       [_ (error "andalso: first is no boolean")])]
    [(orelse a b)
     (match (go a)
       [(bool #t) (bool #t)]
       [(bool #f) (match (go b) [(bool y) (bool y)] [_ (error "orelse: second is no boolean")])]
       [_ (error "orelse: first is no boolean")])]
    [(cnd c yes no)
     (match (go c)
       [(bool #t) (go yes)]
       [(bool #f) (go no)]
       [_ (error "cnd: boolean expected")])]
    [(iseq a b)
     (match* ((go a) (go b))
       [((num x) (num y)) (bool (= x y))]
       [(x y) (bool (equal? x y))])]
    [(ifnzero n yes no)
     (match (go n)
       [(num (? zero?)) (go no)]
       [(num _) (go yes)]
       [_ (error "ifnzero: number expected")])]
    [(ifleq a b yes no)
     (match* ((go a) (go b))
       [((num x) (num y)) (go (if (<= x y) yes no))]
       [(_ _) (error "ifleq: numbers expected")])]
    [(with (? string? s) a body)
     (eval-under-env body (cons (cons s (go a)) env))]
    [(lam (or '() (? string?)) (? string?) _)
     (closure env e)]
    [(apply f a)
     (match (go f)
       [(closure saved (lam '() x body))
        (eval-under-env body `((,x . ,(go a)) ,@saved))]
       [(and c (closure saved (lam name x body)))
        (eval-under-env body `((,x . ,(go a)) (,name . ,c) ,@saved))]
       [_ (error "apply: function expected")])]
    [(apair a b) (apair (go a) (go b))]
    [(1st p)
     (match (go p)
       [(apair x _) x]
       [_ (error "1st: pair expected")])]
    [(2nd p)
     (match (go p)
       [(apair _ y) y]
       [_ (error "2nd: pair expected")])]
    [(ismunit a) (bool (munit? (go a)))]
    [(letrec (? string? s1) a (? string? s2) b body)
     (define env*
       (list* (cons s1 (delay (eval-under-env a env*)))
              (cons s2 (delay (eval-under-env b env*)))
              env))
     (eval-under-env body env*)]
    [(queue a q)
     (match* ((go a) (go q))
       [(v (and older (or (munit) (queue _ _)))) (queue v older)]
       [(_ _) (error "queue: queue or munit expected")])]
    [(enqueue a q)
     (match* ((go a) (go q))
       [(v (? queue? old)) (queue v old)]
       [(_ _) (error "enqueue: queue expected")])]
    [(dequeue q)
     (let drop ([cur (go q)])
       (match cur
         [(queue _ (munit)) (munit)]
         [(queue v more) (queue v (drop more))]
         [_ (error "dequeue: queue expected")]))]
    [(extract q)
     (let dig ([cur (go q)])
       (match cur
         [(queue v (munit)) v]
         [(queue _ more) (dig more)]
         [_ (error "extract: queue expected")]))]
    [_ (error (format "bad NUMEX expression: ~v" e))]))

(define (eval-exp e) (eval-under-env e null))

;; ---------- macros ----------
(define (ifmunit e1 e2 e3)
  (cnd (ismunit e1) e2 e3))

(define (with* bs e2)
  (match bs
    ['() e2]
    [(cons (cons s a) more) (with s a (with* more e2))]))

(define (ifneq e1 e2 e3 e4)
  (cnd (neg (iseq e1 e2)) e3 e4))

;; ---------- library ----------
(define numex-filter
  (lam "filter" "f"
       (lam null "xs"
            (ifmunit (var "xs")
                     (munit)
                     (with* (list (cons "h" (apply (var "f") (1st (var "xs"))))
                                  (cons "t" (apply (apply (var "filter") (var "f")) (2nd (var "xs")))))
                            (ifnzero (var "h") (apair (var "h") (var "t")) (var "t")))))))

;; can't use filter here, it would lose the zeros
(define numex-all-gt
  (lam null "i"
       (lam "self" "ys"
            (ifmunit (var "ys")
                     (munit)
                     (with "rest" (apply (var "self") (2nd (var "ys")))
                           (ifleq (1st (var "ys")) (var "i")
                                  (var "rest")
                                  (apair (1st (var "ys")) (var "rest"))))))))

;; ---------- challenge (no time) ----------
(struct fun-challenge (nameopt formal body freevars) #:transparent)
(define (compute-free-vars e) "CHANGE")
(define (eval-under-env-c e env) "CHANGE")
(define (eval-exp-c e) (eval-under-env-c (compute-free-vars e) null))

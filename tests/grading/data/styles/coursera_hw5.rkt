;; Programming Languages, Homework 5
#lang racket
(provide (all-defined-out))

(struct var  (string) #:transparent)
(struct int  (num)    #:transparent)
(struct add  (e1 e2)  #:transparent)
(struct ifgreater (e1 e2 e3 e4)    #:transparent)
(struct fun  (nameopt formal body) #:transparent)
(struct call (funexp actual)       #:transparent)
(struct mlet (var e body) #:transparent)
(struct apair (e1 e2)     #:transparent)
(struct fst  (e)    #:transparent)
(struct snd  (e)    #:transparent)
(struct aunit ()    #:transparent)
(struct isaunit (e) #:transparent)
(struct closure (env fun) #:transparent)

;; Problem 1
(define (racketlist->mupllist xs)
  (foldr apair (aunit) xs))

(define (mupllist->racketlist xs)
  (if (aunit? xs)
      null
      (cons (apair-e1 xs) (mupllist->racketlist (apair-e2 xs)))))

;; Problem 2
(define (envlookup env str)
  (cond [(null? env) (error "unbound variable during evaluation" str)]
        [(equal? (car (car env)) str) (cdr (car env))]
        [#t (envlookup (cdr env) str)]))

(define (eval-under-env e env)
  (cond [(var? e) (envlookup env (var-string e))]
        [(or (int? e) (aunit? e) (closure? e)) e]
        [(add? e)
         (let ([v1 (eval-under-env (add-e1 e) env)]
               [v2 (eval-under-env (add-e2 e) env)])
           (if (and (int? v1) (int? v2))
               (int (+ (int-num v1) (int-num v2)))
               (error "MUPL addition applied to non-number")))]
        [(ifgreater? e)
         (let ([v1 (eval-under-env (ifgreater-e1 e) env)]
               [v2 (eval-under-env (ifgreater-e2 e) env)])
           (cond [(not (and (int? v1) (int? v2))) (error "MUPL ifgreater applied to non-number")]
                 [(> (int-num v1) (int-num v2)) (eval-under-env (ifgreater-e3 e) env)]
                 [#t (eval-under-env (ifgreater-e4 e) env)]))]
        [(fun? e) (closure env e)]
        [(mlet? e)
         (let ([binding (cons (mlet-var e) (eval-under-env (mlet-e e) env))])
           (eval-under-env (mlet-body e) (cons binding env)))]
        [(call? e)
         (let ([cl (eval-under-env (call-funexp e) env)]
               [arg (eval-under-env (call-actual e) env)])
           (if (closure? cl)
               (let* ([f (closure-fun cl)]
                      [base (closure-env cl)]
                      [named (if (fun-nameopt f) (cons (cons (fun-nameopt f) cl) base) base)])
                 (eval-under-env (fun-body f) (cons (cons (fun-formal f) arg) named)))
               (error "MUPL call applied to non-closure")))]
        [(apair? e)
         (apair (eval-under-env (apair-e1 e) env)
                (eval-under-env (apair-e2 e) env))]
        [(fst? e)
         (let ([v (eval-under-env (fst-e e) env)])
           (if (apair? v) (apair-e1 v) (error "MUPL fst applied to non-pair")))]
        [(snd? e)
         (let ([v (eval-under-env (snd-e e) env)])
           (if (apair? v) (apair-e2 v) (error "MUPL snd applied to non-pair")))]
        [(isaunit? e)
         (int (if (aunit? (eval-under-env (isaunit-e e) env)) 1 0))]
        [#t (error (format "bad MUPL expression: ~v" e))]))

(define (eval-exp e)
  (eval-under-env e null))

;; Problem 3
(define (ifaunit e1 e2 e3)
  (ifgreater (isaunit e1) (int 0) e2 e3))

(define (mlet* lstlst e2)
  (if (null? lstlst)
      e2
      (mlet (caar lstlst) (cdar lstlst) (mlet* (cdr lstlst) e2))))

(define (ifeq e1 e2 e3 e4)
  (mlet "_x" e1
        (mlet "_y" e2
              (ifgreater (var "_x") (var "_y") e4 (ifgreater (var "_y") (var "_x") e4 e3)))))

;; Problem 4
(define mupl-map
  (fun #f "f"
       (fun "loop" "xs"
            (ifaunit (var "xs")
                     (aunit)
                     (apair (call (var "f") (fst (var "xs")))
                            (call (var "loop") (snd (var "xs"))))))))

(define mupl-mapAddN
  (mlet "map" mupl-map
        (fun #f "i"
             (call (var "map") (fun #f "x" (add (var "x") (var "i")))))))

;; Challenge Problem
(struct fun-challenge (nameopt formal body freevars) #:transparent)

(define (compute-free-vars e)
  (struct res (e fvs))
  (define (one make a)
    (let ([r (f a)])
      (res (make (res-e r)) (res-fvs r))))
  (define (two make a b)
    (let ([r1 (f a)] [r2 (f b)])
      (res (make (res-e r1) (res-e r2)) (set-union (res-fvs r1) (res-fvs r2)))))
  (define (f e)
    (cond [(var? e) (res e (set (var-string e)))]
          [(add? e) (two add (add-e1 e) (add-e2 e))]
          [(call? e) (two call (call-funexp e) (call-actual e))]
          [(apair? e) (two apair (apair-e1 e) (apair-e2 e))]
          [(fst? e) (one fst (fst-e e))]
          [(snd? e) (one snd (snd-e e))]
          [(isaunit? e) (one isaunit (isaunit-e e))]
          [(ifgreater? e)
           (let ([a (f (ifgreater-e1 e))] [b (f (ifgreater-e2 e))]
                 [c (f (ifgreater-e3 e))] [d (f (ifgreater-e4 e))])
             (res (ifgreater (res-e a) (res-e b) (res-e c) (res-e d))
                  (set-union (res-fvs a) (res-fvs b) (res-fvs c) (res-fvs d))))]
          [(mlet? e)
           (let ([r1 (f (mlet-e e))] [r2 (f (mlet-body e))])
             (res (mlet (mlet-var e) (res-e r1) (res-e r2))
                  (set-union (res-fvs r1) (set-remove (res-fvs r2) (mlet-var e)))))]
          [(fun? e)
           (let* ([r (f (fun-body e))]
                  [fvs (set-remove (set-remove (res-fvs r) (fun-formal e)) (fun-nameopt e))])
             (res (fun-challenge (fun-nameopt e) (fun-formal e) (res-e r) fvs) fvs))]
          [#t (res e (set))]))
  (res-e (f e)))

;; Do NOT share code with eval-under-env because that will make grading harder
(define (eval-under-env-c e env)
  (define (ev x) (eval-under-env-c x env))
  (cond [(var? e) (envlookup env (var-string e))]
        [(int? e) e]
        [(aunit? e) e]
        [(closure? e) e]
        [(fun-challenge? e)
         (closure (filter (lambda (b) (set-member? (fun-challenge-freevars e) (car b)))
                          (remove-duplicates env #:key car))
                  e)]
        [(add? e)
         (let ([x (ev (add-e1 e))] [y (ev (add-e2 e))])
           (if (and (int? x) (int? y))
               (int (+ (int-num x) (int-num y)))
               (error "MUPL addition applied to non-number")))]
        [(ifgreater? e)
         (let ([x (ev (ifgreater-e1 e))] [y (ev (ifgreater-e2 e))])
           (if (and (int? x) (int? y))
               (ev (if (> (int-num x) (int-num y)) (ifgreater-e3 e) (ifgreater-e4 e)))
               (error "MUPL ifgreater applied to non-number")))]
        [(mlet? e)
         (eval-under-env-c (mlet-body e) (cons (cons (mlet-var e) (ev (mlet-e e))) env))]
        [(call? e)
         (let ([cl (ev (call-funexp e))] [arg (ev (call-actual e))])
           (if (closure? cl)
               (let* ([f (closure-fun cl)]
                      [name (fun-challenge-nameopt f)]
                      [inner (if name (cons (cons name cl) (closure-env cl)) (closure-env cl))])
                 (eval-under-env-c (fun-challenge-body f) (cons (cons (fun-challenge-formal f) arg) inner)))
               (error "MUPL call applied to non-closure")))]
        [(apair? e) (apair (ev (apair-e1 e)) (ev (apair-e2 e)))]
        [(fst? e)
         (let ([p (ev (fst-e e))])
           (if (apair? p) (apair-e1 p) (error "MUPL fst applied to non-pair")))]
        [(snd? e)
         (let ([p (ev (snd-e e))])
           (if (apair? p) (apair-e2 p) (error "MUPL snd applied to non-pair")))]
        [(isaunit? e) (if (aunit? (ev (isaunit-e e))) (int 1) (int 0))]
        [#t (error (format "bad MUPL expression: ~v" e))]))

(define (eval-exp-c e)
  (eval-under-env-c (compute-free-vars e) null))

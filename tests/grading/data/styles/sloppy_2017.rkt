;; PL project fall 2017
#lang racket
(provide (all-defined-out)) ;; so we can put tests in a second file

(struct var  (string) #:transparent)  ;; a variable, e.g., (var "foo")
(struct int  (num)    #:transparent)  ;; a constant number, e.g., (int 17)
(struct add  (e1 e2)  #:transparent)
(struct mult (e1 e2)  #:transparent)
(struct neg (e) #:transparent)
(struct islthan (e1 e2) #:transparent)
(struct ifzero (e1 e2 e3) #:transparent)
  (struct ifgthan (e1 e2 e3 e4) #:transparent)
(struct fun  (nameopt formal body) #:transparent)
(struct call (funexp actual)       #:transparent)
(struct mlet (s e1 e2) #:transparent)
(struct apair (e1 e2) #:transparent)
(struct first (e) #:transparent)   ; careful!! hides racket first
(struct second (e) #:transparent)
(struct munit   ()      #:transparent)
(struct ismunit (e)     #:transparent)
(struct closure (env fun) #:transparent)

;; Problem 1
(define (racketlist->numexlist xs) (if (null? xs) (munit)
  (let* ([h (car xs)] [t (racketlist->numexlist (cdr xs))])
  (apair h t))))
(define (numexlist->racketlist xs) (if (munit? xs) '()
      (let* ([h (apair-e1 xs)] [t (numexlist->racketlist (apair-e2 xs))])
   (cons h t))))

;; Problem 2
(define (envlookup env str)
  (cond [(null? env) (error "unbound variable during evaluation" str)]
   [(equal? str (car (car env))) (cdr (car env))]
        [else (envlookup (cdr env) str)]
  ))

(define (eval-under-env e env)
  (cond [(var? e)
         (envlookup env (var-string e))]
    [(int? e) (begin
       (when (not (integer? (int-num e))) (error "int must have an integer"))
       e)]
    [(munit? e) (munit)]
    [(closure? e) e] ; already a value
        [(add? e)
         (let* ([a (eval-under-env (add-e1 e) env)]
           [b (eval-under-env (add-e2 e) env)])
           (begin
           ;(displayln a)
           (when (not (and (int? a) (int? b))) (error "NUMEX addition applied to non-number"))
           (int (+ (int-num a) (int-num b)))))]
     ;; copied from add
     [(mult? e)
      (let* ([a (eval-under-env (mult-e1 e) env)]
      [b (eval-under-env (mult-e2 e) env)])
        (begin
          (when (not (and (int? a) (int? b))) (error "NUMEX mult applied to non-number"))
          (int (* (int-num a) (int-num b)))
          ))]
   [(neg? e) (let* ([a (eval-under-env (neg-e e) env)])
        (if (int? a) (int (- (int-num a))) (error "NUMEX neg applied to non-number")))]
        [(islthan? e)
           (let* ([a (eval-under-env (islthan-e1 e) env)]
                [b (eval-under-env (islthan-e2 e) env)]
             [ok (and (int? a) (int? b))])
         (if ok (if (< (int-num a) (int-num b)) (int 1) (int 0))
             (error "NUMEX islthan applied to non-number")))]
    [(ifzero? e)
     (let* ([a (eval-under-env (ifzero-e1 e) env)])
     (begin (when (not (int? a)) (error "NUMEX ifzero applied to non-number"))
        (if (= 0 (int-num a)) (eval-under-env (ifzero-e2 e) env)
        (eval-under-env (ifzero-e3 e) env))))]
    [(ifgthan? e)
        (let* ([a (eval-under-env (ifgthan-e1 e) env)]
               [b (eval-under-env (ifgthan-e2 e) env)])
    (begin (when (not (and (int? a) (int? b))) (error "NUMEX ifgthan applied to non-number"))
           (if (> (int-num a) (int-num b))
              (eval-under-env (ifgthan-e3 e) env)
                (eval-under-env (ifgthan-e4 e) env))))]
    [(mlet? e) (let* ([v (eval-under-env (mlet-e1 e) env)]
                 [newenv (cons (cons (mlet-s e) v) env)])
          (begin (when (not (string? (mlet-s e))) (error "mlet name must be string"))
           (eval-under-env (mlet-e2 e) newenv)))]
    ;; functions (this took forever)
    [(fun? e) (if (and (string? (fun-formal e)) (or (null? (fun-nameopt e)) (string? (fun-nameopt e))))
        (closure env e) (error "bad fun"))]
    [(fun-challenge? e)
       (let* ([keep (filter (lambda (p) (set-member? (fun-challenge-freevars e) (car p))) env)])
       (if (and (string? (fun-challenge-formal e)) (or (null? (fun-challenge-nameopt e)) (string? (fun-challenge-nameopt e))))
       (closure keep e) (error "bad fun")))]
    [(call? e)
     (let* ([c (eval-under-env (call-funexp e) env)]
        [f (if (closure? c) (closure-fun c) (error "NUMEX call applied to non-function"))]
        [arg (eval-under-env (call-actual e) env)]
          [name (if (fun? f) (fun-nameopt f) (fun-challenge-nameopt f))]
          [x (if (fun? f) (fun-formal f) (fun-challenge-formal f))]
          [body (if (fun? f) (fun-body f) (fun-challenge-body f))]
        [env1 (cons (cons x arg) (closure-env c))]
        [env2 (if (null? name) env1 (cons (cons name c) env1))])
     (eval-under-env body env2))]
    ;; pairs
    [(apair? e) (let* ([a (eval-under-env (apair-e1 e) env)]
      [b (eval-under-env (apair-e2 e) env)]) (apair a b))]
    [(first? e) (let* ([p (eval-under-env (first-e e) env)])
         (if (apair? p) (apair-e1 p) (error "NUMEX first applied to non-pair")))]
    [(second? e) (let* ([p (eval-under-env (second-e e) env)])
       (if (apair? p) (apair-e2 p) (error "NUMEX second applied to non-pair")))]
      [(ismunit? e) (let* ([v (eval-under-env (ismunit-e e) env)])
                      (if (munit? v) (int 1) (int 0)))]
        [#t (error (format "bad NUMEX expression: ~v" e))]))

;; Do NOT change
(define (eval-exp e)
  (eval-under-env e null))

(eval-exp (add (int 2) (int 3))) ; should be 5

;; Problem 3
(define (ifmunit e1 e2 e3) (ifzero (ismunit e1) e3 e2))

(define (mlet* bs e2) (if (null? bs) e2
     (let* ([b (car bs)])
  (mlet (car b) (cdr b) (mlet* (cdr bs) e2)))))

; equal = not bigger and not smaller
(define (ifeq e1 e2 e3 e4)
 (mlet* (list (cons "_x" e1) (cons "_y" e2))
    (ifgthan (var "_x") (var "_y") e4
       (ifgthan (var "_y") (var "_x") e4 e3))))

;; Problem 4
(define numex-map (fun null "f" (fun "m" "xs"
   (ifmunit (var "xs") (munit)
      (apair (call (var "f") (first (var "xs")))
       (call (var "m") (second (var "xs"))))))))

(define numex-mapAddN
  (mlet "map" numex-map
     (fun null "n" (call (var "map") (fun null "x" (add (var "x") (var "n")))))))

;; Challenge Problem
(struct fun-challenge (nameopt formal body freevars) #:transparent)

(define (compute-free-vars e)
  (define found (set)) ; free vars seen so far
  (define (walk e)
   (cond [(var? e) (begin (set! found (set-add found (var-string e))) e)]
     [(add? e) (add (walk (add-e1 e)) (walk (add-e2 e)))]
     [(mult? e) (mult (walk (mult-e1 e)) (walk (mult-e2 e)))]
     [(neg? e) (neg (walk (neg-e e)))]
       [(islthan? e) (islthan (walk (islthan-e1 e)) (walk (islthan-e2 e)))]
       [(ifzero? e) (ifzero (walk (ifzero-e1 e)) (walk (ifzero-e2 e)) (walk (ifzero-e3 e)))]
     [(ifgthan? e) (ifgthan (walk (ifgthan-e1 e)) (walk (ifgthan-e2 e)) (walk (ifgthan-e3 e)) (walk (ifgthan-e4 e)))]
     [(call? e) (call (walk (call-funexp e)) (walk (call-actual e)))]
     [(apair? e) (apair (walk (apair-e1 e)) (walk (apair-e2 e)))]
     [(first? e) (first (walk (first-e e)))]
     [(second? e) (second (walk (second-e e)))]
     [(ismunit? e) (ismunit (walk (ismunit-e e)))]
     [(mlet? e) (let* ([a (walk (mlet-e1 e))] [before found])
        (begin (set! found (set))
          (let* ([b (walk (mlet-e2 e))])
          (set! found (set-union before (set-remove found (mlet-s e))))
          (mlet (mlet-s e) a b))))]
     [(fun? e) (let* ([outer found])
        (begin (set! found (set))
         (let* ([b (walk (fun-body e))]
             [mine (set-remove (set-remove found (fun-formal e)) (fun-nameopt e))])
           (set! found (set-union outer mine))
           (fun-challenge (fun-nameopt e) (fun-formal e) b mine))))]
     [else e]))
  (walk e))

(define (eval-under-env-c e env) (eval-under-env e env))
(define (eval-exp-c e)
  (eval-under-env-c (compute-free-vars e) null))

;; my tests
(eval-exp (mlet "a" (int 1) (var "a")))
(define t1 (fun null "x" (var "x")))
(eval-exp (call t1 (int 7)))
;(eval-exp (add (int 1) (munit)))  error, good

;; CSE 341, Homework 5
#lang racket
(provide (all-defined-out))

(struct var (string) #:transparent)
(struct int (num) #:transparent)
(struct add (e1 e2) #:transparent)
(struct isgreater (e1 e2) #:transparent)
(struct ifnz (e1 e2 e3) #:transparent)
(struct fun (nameopt formal body) #:transparent)
(struct call (funexp actual) #:transparent)
(struct mlet (var e body) #:transparent)
(struct apair (e1 e2) #:transparent)
(struct first (e) #:transparent)
(struct second (e) #:transparent)
(struct munit () #:transparent)
(struct ismunit (e) #:transparent)
(struct closure (env fun) #:transparent)

;; (1) Both conversions build backwards with an accumulator.
(define (racketlist->mupllist xs)
  (letrec ([aux (lambda (xs acc) (if (null? xs) acc (aux (cdr xs) (apair (car xs) acc))))])
    (aux (reverse xs) (munit))))

(define (mupllist->racketlist xs)
  (letrec ([aux (lambda (xs acc) (if (apair? xs) (aux (apair-e2 xs) (cons (apair-e1 xs) acc)) acc))])
    (reverse (aux xs null))))

;; (2) Returns the newest value of str in env.
(define (envlookup env str)
  (cond [(assoc str env) => cdr]
        [else (error "unbound variable during evaluation" str)]))

;; Evaluates e, makes sure that ok? holds of the result and hands it to k.
(define (checked e env ok? who k)
  (let ([v (eval-under-env e env)])
    (if (ok? v)
        (k v)
        (error (string-append "MUPL " who " applied to the wrong kind of value")))))

;; Same idea for two integers.
(define (two-ints e1 e2 env who k)
  (checked e1 env int? who
           (lambda (a)
             (checked e2 env int? who
                      (lambda (b) (k (int-num a) (int-num b)))))))

(define (truth->int b)
  (if b (int 1) (int 0)))

(define (eval-under-env e env)
  (cond
    [(int? e) e]
    [(munit? e) e]
    [(closure? e) e]
    [(var? e) (envlookup env (var-string e))]

    [(add? e)
     (two-ints (add-e1 e) (add-e2 e) env "add"
               (lambda (x y) (int (+ x y))))]

    [(isgreater? e)
     (two-ints (isgreater-e1 e) (isgreater-e2 e) env "isgreater"
               (lambda (x y) (truth->int (> x y))))]

    [(ifnz? e)
     (checked (ifnz-e1 e) env int? "ifnz"
              (lambda (v)
                (if (zero? (int-num v))
                    (eval-under-env (ifnz-e3 e) env)
                    (eval-under-env (ifnz-e2 e) env))))]

    [(fun? e) (closure env e)]

    [(mlet? e)
     (eval-under-env (mlet-body e)
                     (cons (cons (mlet-var e) (eval-under-env (mlet-e e) env)) env))]

    [(call? e)
     (checked (call-funexp e) env closure? "call"
              (lambda (c)
                (let ([f (closure-fun c)]
                      [arg (eval-under-env (call-actual e) env)])
                  ;; the parameter goes in front of the name
                  (eval-under-env (fun-body f)
                                  (list* (cons (fun-formal f) arg)
                                         (if (null? (fun-nameopt f))
                                             (closure-env c)
                                             (cons (cons (fun-nameopt f) c) (closure-env c))))))))]

    [(apair? e)
     (let ([a (eval-under-env (apair-e1 e) env)]
           [b (eval-under-env (apair-e2 e) env)])
       (apair a b))]

    [(first? e) (checked (first-e e) env apair? "first" apair-e1)]
    [(second? e) (checked (second-e e) env apair? "second" apair-e2)]

    [(ismunit? e)
     (truth->int (munit? (eval-under-env (ismunit-e e) env)))]

    [else (error (format "bad MUPL expression: ~v" e))]))

(define (eval-exp e)
  (eval-under-env e null))

;; (3a)
(define (ifmunit e1 e2 e3)
  (ifnz (ismunit e1) e2 e3))

;; (3b) The first binding has to end up outermost.
(define (mlet* bs e2)
  (foldr (lambda (b body) (mlet (car b) (cdr b) body))
         e2
         bs))

;; (3c) The sum is 0 only if neither is greater.
(define (ifeq e1 e2 e3 e4)
  (mlet "_x" (apair e1 e2)
        (ifnz (add (isgreater (first (var "_x")) (second (var "_x")))
                   (isgreater (second (var "_x")) (first (var "_x"))))
              e4 e3)))

;; (4a)
(define mupl-filter
  (fun null "keep?"
       (fun "go" "xs"
            (ifmunit (var "xs")
                     (munit)
                     (ifnz (call (var "keep?") (first (var "xs")))
                           (apair (first (var "xs")) (call (var "go") (second (var "xs"))))
                           (call (var "go") (second (var "xs"))))))))

;; (4b)
(define mupl-all-gt
  (mlet "filter" mupl-filter
        (fun null "i"
             (call (var "filter")
                   (fun null "x" (isgreater (var "x") (var "i")))))))

;; Challenge problem: skipped
(struct fun-challenge (nameopt formal body freevars) #:transparent)
(define (compute-free-vars e) (error "not implemented"))
(define (eval-under-env-c e env) (error "not implemented"))
(define (eval-exp-c e)
  (eval-under-env-c (compute-free-vars e) null))

#lang racket
;; A suite as a student of CSE 341 writes it. Racket passes it against hw5.rkt.
(require "hw5.rkt" rackunit rackunit/text-ui)

(define (ints . ns) (racketlist->mupllist (map int ns)))
(define same (fun null "x" (var "x")))

(define tests
  (test-suite
   "Homework 5 Tests"
   (check-equal? (eval-exp (add (int 20) (int 22))) (int 42) "add")
   (check-equal? (eval-exp (isgreater (int 2) (int 1))) (int 1))
   (check-equal? (eval-exp (isgreater (int 1) (int 1))) (int 0))
   (check-equal? (eval-exp (ifnz (int -1) (int 5) (var "never"))) (int 5))
   (check-equal? (eval-exp (ifnz (ismunit (int 0)) (int 5) (int 6))) (int 6))
   (check-equal? (eval-exp (first (second (ints 1 2)))) (int 2))
   (check-exn exn:fail? (lambda () (eval-exp (isgreater (munit) (int 1)))))
   (check-exn exn:fail? (lambda () (eval-exp (second (int 1)))))

   (check-equal? (eval-exp same) (closure '() (fun '() "x" (var "x"))))
   (check-true (null? (fun-nameopt same)))
   (check-equal? (closure-env (eval-exp (call (fun null "y" same) (int 3)))) (list (cons "y" (int 3))))
   (check-true (isgreater? (isgreater (int 1) (int 2))))
   (check-equal? (isgreater-e2 (isgreater (int 1) (int 2))) (int 2))
   (check-equal? (first-e (first (var "p"))) (var "p"))

   (check-equal? (ifmunit (var "a") (int 1) (int 2)) (ifnz (ismunit (var "a")) (int 1) (int 2)))
   (check-equal? (eval-exp (mlet* (list (cons "x" (int 1)) (cons "x" (add (var "x") (var "x")))) (var "x"))) (int 2))
   (check-equal? (eval-exp (ifeq (int 1) (int 1) (int 3) (int 4))) (int 3))
   (check-equal? (eval-exp (ifeq (int 1) (int 2) (int 3) (int 4))) (int 4))

   (check-equal? (eval-exp (call (call mupl-filter (fun null "x" (add (var "x") (int -2)))) (ints 1 2 3))) (ints 1 3)
                 "it keeps the elements")
   (check-equal? (mupllist->racketlist (eval-exp (call (call mupl-all-gt (int 4)) (ints 8 4 5))))
                 (list (int 8) (int 5)))))

(run-tests tests)

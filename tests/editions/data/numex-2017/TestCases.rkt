#lang racket
;; A suite as a student of 2017 writes it. Racket passes it against project.rkt.
(require "project.rkt")
(require rackunit)

(define (ints . ns) (racketlist->numexlist (map int ns)))
(define fact
  (fun "fact" "n"
       (ifzero (var "n") (int 1) (mult (var "n") (call (var "fact") (add (var "n") (neg (int 1))))))))

(define tests
  (test-suite
   "Project Tests"
   (check-equal? (eval-exp (call fact (int 5))) (int 120) "test1")
   (check-equal? (eval-exp (islthan (int 1) (int 2))) (int 1) "test2")
   (check-equal? (eval-exp (islthan (int 2) (int 2))) (int 0) "test3")
   (check-equal? (eval-exp (ifzero (int 0) (int 1) (add (int "wrong") (int 2)))) (int 1) "test4")
   (check-equal? (eval-exp (ifgthan (int 2) (int 2) (int 1) (int 0))) (int 0) "test5")
   (check-equal? (eval-exp (ifgthan (int 3) (int 2) (int 1) (int 0))) (int 1) "test6")
   (check-equal? (eval-exp (neg (ismunit (munit)))) (int -1) "test7")
   (check-equal? (eval-exp (first (second (ints 1 2)))) (int 2) "test8")

   (check-exn exn:fail? (lambda () (eval-exp (int "hi"))) "test9")
   (check-exn exn:fail? (lambda () (eval-exp (int 2.5))) "test10")
   (check-exn exn:fail? (lambda () (eval-exp (add 1 2))) "test11")
   (check-exn exn:fail? (lambda () (eval-exp (neg (munit)))) "test12")
   (check-exn exn:fail? (lambda () (eval-exp (mlet 1 (int 1) (int 2)))) "test13")
   (check-exn exn:fail? (lambda () (eval-exp (fun #f "x" (var "x")))) "test14")
   (check-exn exn:fail? (lambda () (eval-exp (var "x"))) "test15")

   (check-equal? (ifzero-e2 (fun-body fact)) (int 1) "test16")
   (check-equal? (ifgthan-e4 (ifgthan (int 1) (int 2) (int 3) (int 4))) (int 4) "test17")
   (check-equal? (eval-exp (mlet "y" (int 1) fact)) (closure (list (cons "y" (int 1))) fact) "test18")
   (check-equal? (ifmunit (var "a") (int 1) (int 2)) (ifzero (ismunit (var "a")) (int 2) (int 1)) "test19")
   (check-equal? (eval-exp (ifeq (int 1) (int 1) (int 3) (int 4))) (int 3) "test20")

   (check-equal? (eval-exp (call (call numex-map fact) (ints 3 4))) (ints 6 24) "test21")
   (check-equal? (numexlist->racketlist (eval-exp (call (call numex-mapAddN (int 2)) (ints 1)))) (list (int 3)) "test22")

   (check-equal? (compute-free-vars (fun null "x" (ifzero (var "a") (var "b") (var "x"))))
                 (fun-challenge null "x" (ifzero (var "a") (var "b") (var "x")) (set "a" "b")) "test23")
   (check-equal? (closure-env (eval-exp-c (mlet "y" (int 1) fact))) '() "test24")))

(require rackunit/text-ui)
(run-tests tests)

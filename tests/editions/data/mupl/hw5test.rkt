#lang racket
;; A suite as a student of the Coursera course writes it. Racket passes it against hw5.rkt.
(require "hw5.rkt")
(require rackunit)

(define (ints . ns) (racketlist->mupllist (map int ns)))
(define inc (fun #f "x" (add (var "x") (int 1))))
(define sum-to
  (fun "sum" "n"
       (ifgreater (var "n") (int 0) (add (var "n") (call (var "sum") (add (var "n") (int -1)))) (int 0))))
(define (free e) (fun-challenge-freevars (compute-free-vars e)))

(define tests
  (test-suite
   "Homework 5"
   (check-equal? (racketlist->mupllist (list (int 5) (int 6))) (apair (int 5) (apair (int 6) (aunit))) "to MUPL")
   (check-equal? (racketlist->mupllist '()) (aunit))
   (check-equal? (racketlist->mupllist '(1 2)) (apair 1 (apair 2 (aunit))))
   (check-equal? (mupllist->racketlist (ints 1 2)) (list (int 1) (int 2)))
   (check-equal? (first (mupllist->racketlist (ints 1 2))) (int 1) "first is Racket's")
   (check-equal? (apply + (map int-num (mupllist->racketlist (ints 1 2)))) 3 "so is apply")

   (check-equal? (eval-exp (ifgreater (int 2) (int 2) (int 1) (int 0))) (int 0))
   (check-equal? (eval-exp (ifgreater (int 3) (int 2) (int 1) (var "never"))) (int 1))
   (check-equal? (eval-exp (isaunit (closure '() inc))) (int 0))
   (check-equal? (eval-exp (isaunit (snd (ints 1)))) (int 1))
   (check-equal? (int-num (eval-exp (call sum-to (int 10)))) 55)
   (check-true (aunit? (eval-exp (fst (apair (aunit) (int 1))))))
   (check-exn exn:fail? (lambda () (eval-exp (add (int 1) (aunit)))))
   (check-exn exn:fail? (lambda () (eval-exp (call (int 1) (int 1)))))
   (check-exn #rx"unbound variable" (lambda () (error "unbound variable" "x")))

   (test-case "closures"
     (check-equal? (eval-exp inc) (closure '() inc))
     (check-equal? (eval-exp (closure '() inc)) (closure null (fun #f "x" (add (var "x") (int 1)))))
     (check-equal? (eval-exp (call (closure (list (cons "y" (int 4))) (fun #f "x" (var "y"))) (aunit))) (int 4))
     (check-equal? (closure-env (eval-exp (mlet "a" (int 1) (mlet "b" (int 2) inc))))
                   (list (cons "b" (int 2)) (cons "a" (int 1))))
     (check-equal? (closure-fun (eval-exp inc)) inc)
     (check-false (fun-nameopt (closure-fun (eval-exp inc))))
     (check-equal? (eval-under-env inc `(("z" . ,(int 3)))) (closure (list (cons "z" (int 3))) inc))
     (check-equal? (envlookup (list (cons "a" (int 1)) (cons "a" (int 2))) "a") (int 1)))

   (test-case "accessors"
     (check-equal? (ifgreater-e3 (ifgreater (int 1) (int 2) (int 3) (int 4))) (int 3))
     (check-equal? (isaunit-e (isaunit (var "x"))) (var "x"))
     (check-equal? (var-string (mlet-body (mlet "x" (int 1) (var "x")))) "x")
     (check-equal? (call-actual (call inc (int 2))) (int 2)))

   (test-case "macros"
     (check-equal? (ifaunit (int 1) (int 2) (int 3)) (ifgreater (isaunit (int 1)) (int 0) (int 2) (int 3)))
     (check-equal? (mlet* (list (cons "x" (int 1)) (cons "y" (var "x"))) (var "y"))
                   (mlet "x" (int 1) (mlet "y" (var "x") (var "y"))))
     (check-equal? (mlet* '() (int 1)) (int 1))
     (check-equal? (ifeq (int 1) (int 2) (int 3) (int 4))
                   (mlet "_x" (int 1)
                         (mlet "_y" (int 2)
                               (ifgreater (var "_x") (var "_y") (int 4)
                                          (ifgreater (var "_y") (var "_x") (int 4) (int 3))))))
     (check-equal? (eval-exp (ifeq (int 2) (add (int 1) (int 1)) (int 3) (int 4))) (int 3))
     (check-equal? (eval-exp (ifeq (int 3) (int 2) (int 3) (int 4))) (int 4)))

   (check-equal? (eval-exp (call (call mupl-map inc) (ints 1 2))) (ints 2 3))
   (check-equal? (eval-exp (call (call mupl-mapAddN (int 7)) (aunit))) (aunit))
   (check-equal? (mupllist->racketlist (eval-exp (call (call mupl-mapAddN (int 10)) (ints 0 -1))))
                 (list (int 10) (int 9)))

   (test-case "challenge"
     (check-equal? (compute-free-vars inc) (fun-challenge #f "x" (add (var "x") (int 1)) (set)))
     (check-equal? (compute-free-vars (fun "f" "x" (fun #f "y" (call (var "f") (var "z")))))
                   (fun-challenge "f" "x" (fun-challenge #f "y" (call (var "f") (var "z")) (set "z" "f")) (set "z")))
     (check-equal? (free (fun #f "x" (mlet "y" (var "y") (isaunit (var "w"))))) (list->set '("y" "w")))
     (check-true (set-empty? (free sum-to)))
     (check-equal? (eval-exp-c (mlet "a" (int 1) (mlet "b" (int 2) (fun #f "x" (var "a")))))
                   (closure (list (cons "a" (int 1))) (fun-challenge #f "x" (var "a") (set "a"))))
     (check-equal? (eval-exp-c (call (call mupl-mapAddN (int 1)) (ints 1))) (ints 2)))))

(require rackunit/text-ui)
(run-tests tests)

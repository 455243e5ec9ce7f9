;; The first three lines of this file were inserted by DrRacket. They record metadata
;; about the language level of this file in a form that our tools can easily process.
#reader(lib "htdp-beginner-reader.ss" "lang")((modname project) (read-case-sensitive #t) (teachpacks ()))
#lang racket
;; Half done, with tracing left on. What it has is right.

(provide (all-defined-out))
(require racket/trace)

(define-struct var (string) #:transparent)
(define-struct num (int) #:transparent)
(define-struct munit () #:transparent)
(define-struct plus (e1 e2) #:transparent)
(define-struct mult (e1 e2) #:transparent)
(define-struct neg (e1 e2) #:transparent)
(define-struct queue (e q) #:transparent)
(define-struct extract (q) #:transparent)
(define-struct letrec (s1 e1 s2 e2 s3 e3 s4 e4 e5) #:transparent)
(define-struct fun-challenge (nameopt formal body freevars) #:transparent)

(define (racketlist->numexlist xs) "CHANGE")
(define (numexlist->racketlist xs) (error "not implemented yet"))

(define (eval-under-env e env)
  (define (ev x) (eval-under-env x env))
  (cond [(var? e) (force (hash-ref env (var-string e)))]
        [(and (num? e) (exact-integer? (num-int e))) e]
        [(munit? e) e]
        [(plus? e) (num (+ (num-int (ev (plus-e1 e))) (num-int (ev (plus-e2 e)))))]
        [(mult? e) "CHANGE"]
        [(queue? e)
         (let ([v (ev (queue-e e))] [q (ev (queue-q e))])
           (if (or (munit? q) (queue? q)) (queue v q) (error "not a queue")))]
        [(extract? e)
         (let oldest ([q (ev (extract-q e))])
           (if (munit? (queue-q q)) (queue-e q) (oldest (queue-q q))))]
        [(letrec? e)
         (define (later x) (delay (eval-under-env x inner)))
         (define inner
           (hash-set* env (letrec-s1 e) (later (letrec-e1 e)) (letrec-s2 e) (later (letrec-e2 e))
                      (letrec-s3 e) (later (letrec-e3 e)) (letrec-s4 e) (later (letrec-e4 e))))
         (eval-under-env (letrec-e5 e) inner)]
        [(string? e) e]
        [#t (error (format "bad NUMEX expression: ~v" e))]))
(trace eval-under-env)

(define (eval-exp e) (eval-under-env e (hash)))

(define (ifmunit e1 e2 e3) "CHANGE")
(define (with* bs e2) 'todo)
(define ifneq "CHANGE")
(define numex-filter "CHANGE")
(define numex-all-gt (plus numex-filter "CHANGE this too"))
(define (compute-free-vars e) "CHANGE")
(define (eval-under-env-c e env) "CHANGE")
(define (eval-exp-c e) (eval-under-env-c (compute-free-vars e) null))

(eval-exp (plus (num 1) (num 2)))

#lang racket
;; numex grade THIS --programs 5. Right: "1 fault" (div floors); plain racket loads the file.
(require 2htdp/image)
(provide (all-defined-out))
(struct num (int) #:transparent)
(struct div (e1 e2) #:transparent)
(define (eval-exp e)
  (match e
    [(num (? exact-integer?)) e]
    [(div a b) (num (floor (/ (num-int (eval-exp a)) (num-int (eval-exp b)))))]))

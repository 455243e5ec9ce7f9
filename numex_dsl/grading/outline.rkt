#lang racket/base
;; The definitions and clauses of a file, from its syntax as it was read.

(require racket/list)
(provide outline)

;; For each form that chooses between clauses, how many of its parts come before the first.
(define choosers
  #hasheq((cond . 1) (match . 2) (match* . 2) (case . 2) (match-lambda . 1) (match-lambda* . 1)
          (define/match . 2)))

(define (parts-of stx) (or (syntax->list stx) '()))
(define (last-line stx) (apply max (or (syntax-line stx) 0) (map last-line (parts-of stx))))
(define (first-word stx)
  (cond [(identifier? stx) (symbol->string (syntax-e stx))]
        [(pair? (syntax-e stx)) (first-word (car (syntax-e stx)))]
        [else ""]))

;; Outer regions come first. A definition has a name; a clause has the number of clauses beside it.
(define (outline stx [depth 0])
  (define (inner part) (outline part (add1 depth)))
  (define (region stx name clauses)
    (if (and (syntax-position stx) (syntax-line stx))
        (list (list (syntax-position stx) (+ (syntax-position stx) (syntax-span stx))
                    (syntax-line stx) (last-line stx) name clauses))
        '()))
  (define parts (parts-of stx))
  (define head (and (pair? parts) (identifier? (car parts)) (syntax-e (car parts))))
  (define before (min (hash-ref choosers head (length parts)) (length parts)))
  (append (if (and head (pair? (cdr parts)) (regexp-match? #rx"^define" (symbol->string head))
                   (or (<= depth 2) (pair? (syntax-e (cadr parts))))) ; Not a local variable.
              (region stx (first-word (cadr parts)) 0)
              '())
          (append-map inner (take parts before))
          (append-map (λ (clause) (append (region clause "" (- (length parts) before)) (inner clause)))
                      (drop parts before))))

#lang racket/base
;; Any Racket value as JSON of a bounded size. A struct, list, pair or set is an array that starts
;; with its constructor's name, and anything else that JSON lacks is {"text": how it prints}.

(require json racket/set)
(provide encode clipped rename-struct!)

(define inspector (current-inspector)) ; It sees into the sandbox's opaque structs too.
(define struct-names (make-hash))

(define (rename-struct! own provided)
  (hash-set! struct-names (format "~a" own) (symbol->string provided)))

(define (clipped text)
  (if (> (string-length text) 400) (string-append (substring text 0 400) "...") text))

(define (encode root [budget 5000] [outermost? #t])
  (let/ec give-up
    (let walk ([v root] [depth 0])
      (define (part v) (walk v (add1 depth)))
      ;; An environment may be huge or hold its own closure, so each binding has its own budget.
      (define (environment v)
        (define (binding b)
          (if (pair? b)
              (list "cons" (encode (car b) 1 #f) (encode (cdr b) 300 #f))
              (encode b 300 #f)))
        (cond [(hash? v) (environment (hash->list v))]
              [(and outermost? (pair? v) (list? v) (< (length v) 500)) (cons "list" (map binding v))]
              [outermost? (encode v 300 #f)]
              [else (part v)]))
      (set! budget (sub1 budget))
      (when (or (negative? budget) (> depth 150)) (give-up (hasheq 'text "...")))
      (define fields (parameterize ([current-inspector inspector])
                       (and (struct? v) (vector->list (struct->vector v)))))
      (cond [(null? v) (json-null)]
            [(boolean? v) v]
            [(exact-integer? v) (if (< (integer-length v) 10000) v (hasheq 'text "#<huge-integer>"))]
            [(string? v) (clipped v)]
            [(list? v) (cons "list" (map part v))]
            [(pair? v) (list "cons" (part (car v)) (part (cdr v)))]
            [(or (set? v) (set-mutable? v)) (cons "set" (map part (set->list v)))]
            [(and fields (not (procedure? v)))
             (define own (substring (symbol->string (car fields)) (string-length "struct:")))
             (define name (hash-ref struct-names own (λ () (clipped own))))
             (if (and (equal? name "closure") (= (length fields) 3))
                 (list name (environment (cadr fields)) (part (caddr fields)))
                 (cons name (map part (cdr fields))))]
            [else (hasheq 'text (clipped (format "~e" v)))]))))

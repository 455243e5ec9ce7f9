#lang racket/base
;; The small changes that are tried on an expression. If one of them mends the programs that fail
;; and spoils no other, the bug is very likely there. They know Racket, and little of NUMEX.

(require racket/list racket/set racket/string syntax/kerncase)
(provide changes relatives-in (struct-out place))

;; The variables in scope, nearest first; and the enclosing function's name and parameters.
(struct place (locals self))

(define-syntax-rule (families (name ...) ...) (list (list (cons 'name name) ...) ...))
(define easily-confused
  (families (+ - * quotient / remainder modulo) (< <= > >= = equal?) (eq? eqv? equal?)
            (floor ceiling round truncate) (car cdr cadr caar cdar last) (first second rest last)
            (foldl foldr) (andmap ormap) (memq member) (assq assoc) (remq remove) (min max)
            (string-ci=? string-prefix? string=?) (number? real? rational? integer?)
            (zero? positive? negative?) (add1 sub1) (set-add set-remove)
            (set-union set-intersect set-subtract) (filter filter-not) (cons list)))
(define type-names '("int" "bool" "null"))
(define most-locals 10)

(define inspector (current-inspector))
(define (environment-of value)
  (define fields (parameterize ([current-inspector inspector]) (struct->vector value)))
  (if (eq? (vector-ref fields 0) 'struct:closure) (vector-ref fields 1) (error "no closure")))

(define (spelling id) (symbol->string (syntax-e id)))

;; Racket's compiler takes a call of a function with this name for its own form, and may crash.
(define (may-be-called? id) (not (eq? (syntax-e id) 'letrec)))

;; Gives, for a name that the file defines, the names that it may have been typed for: another
;; field of the same struct, or a function whose name is the same but for its end.
(define (relatives-in forms)
  (define groups
    (for/list ([form forms])
      (kernel-syntax-case form #f [(define-values ids _) (syntax->list #'ids)] [_ '()])))
  (define fields (for/list ([ids groups] #:when (> (length ids) 4)) (cdddr ids)))
  (define functions (for/list ([ids groups] #:when (= (length ids) 1)) (car ids)))
  (λ (id)
    (define (is-it? other) (free-identifier=? id other))
    (define (alike? other)
      (or (string-prefix? (spelling id) (spelling other))
          (string-prefix? (spelling other) (spelling id))))
    (filter-not is-it? (cond [(findf (λ (ids) (ormap is-it? ids)) fields)]
                             [(ormap is-it? functions) (filter alike? (filter may-be-called? functions))]
                             [else '()]))))

;; Expressions to try in place of `e`, which is fully expanded. `test?` says that an `if` tests it.
(define (changes e where test? relatives)
  (define locals (take (place-locals where) (min most-locals (length (place-locals where)))))
  (define (other-names id)
    (append (relatives id)
            (for*/list ([family easily-confused] #:when (assq (syntax-e id) family)
                        [other family] #:unless (eq? (car other) (syntax-e id)))
              #`'#,(cdr other))))
  (define (recursion-on part)
    (define self (place-self where))
    (if (and self (pair? (cdr self)) (may-be-called? (car self)))
        (list #`(#%plain-app #,(car self) #,part #,@(cddr self)))
        '()))
  (define (of-variable)
    (define others (filter-not (λ (id) (free-identifier=? id e)) locals))
    (append others (recursion-on e)
            (for/list ([id others] #:when (string-contains? (spelling e) "env"))
              #`(#%plain-app '#,environment-of #,id))))
  (define (of-call f operands)
    (append (for/list ([other (other-names f)]) #`(#%plain-app #,other #,@operands))
            (for/list ([i (in-range 1 (length operands))])
              (define-values (a b) (values (list-ref operands (sub1 i)) (list-ref operands i)))
              #`(#%plain-app #,f #,@(list-set (list-set operands i a) (sub1 i) b)))
            (if test? '() (append operands locals (recursion-on e)))
            (if (and (not test?) (= (length operands) 1)) (recursion-on (car operands)) '())))
  (define (of-constant value)
    (for/list ([other (cond [(boolean? value) (list (not value))]
                            [(exact-integer? value) (list (add1 value) (sub1 value))]
                            [(member value type-names) (remove value type-names)]
                            [else '()])])
      #`'#,other))
  (append
   (if test? (list #`(if #,e '#f '#t) #''#t #''#f) '())
   (kernel-syntax-case e #f
     [(quote value) (append (of-constant (syntax-e #'value)) (if (null? (syntax-e #'value)) locals '()))]
     [(#%plain-app f operand ...)
      (and (identifier? #'f) (not (string-prefix? (spelling #'f) "unsafe-")))
      (of-call #'f (syntax->list #'(operand ...)))]
     [id (identifier? #'id)
         (if (or (eq? (identifier-binding e) 'lexical) (eq? (syntax-e e) 'null))
             (of-variable)
             (other-names e))]
     [_ '()])))

#lang racket/base
;; Notes which expressions of the file a program reaches, as errortrace's execute counts do.
;; The same probes count steps, so a loop is stopped by the work that it does and not by a clock.
;; A "point" is the number of one expression of the file.

(require (only-in file/sha1 bytes->hex-string) racket/list syntax/kerncase "changes.rkt")
(provide with-probes point-table change-counts watch! what-was-reached out-of-steps?)

;;; While a program runs

(define seen (make-bytes 0)) ; A bit for each point.
(define-values (last-point steps step-limit chosen) (values #f 0 #f #f))

;; `change` is #f, or the list of a point and the number of one of its trial changes.
(define (watch! limit change)
  (bytes-fill! seen 0)
  (set!-values (last-point steps step-limit chosen) (values #f 0 limit change)))

(define (out-of-steps?) (and step-limit (> steps step-limit)))

(define (reach! point)
  (define byte (arithmetic-shift point -3))
  (bytes-set! seen byte
              (bitwise-ior (bytes-ref seen byte) (arithmetic-shift 1 (bitwise-and point 7))))
  (set! last-point point)
  (set! steps (add1 steps))
  (when (out-of-steps?) (kill-thread (current-thread))))

(define (chosen? point number) (and chosen (eq? (car chosen) point) (eq? (cadr chosen) number)))

(define (what-was-reached) (list (bytes->hex-string seen) last-point steps))

;;; Putting the probes in

(define points (make-hash)) ; From (position line) of an expression, and its length.
(define counts (make-hasheq))

(define (point-table) (map cdar (sort (hash->list points) < #:key cdr)))
(define (change-counts) (for/list ([(point count) counts]) (list point count)))

;; `module` is fully expanded. The points in `varied` also get their trial changes.
(define (with-probes module file varied)
  (define (own? stx) (and (equal? (syntax-source stx) file) (syntax-position stx) (syntax-line stx)))
  (define (written? e) ; Macros such as `match` give their own code the place of their use.
    (kernel-syntax-case e #f
      [(#%plain-app f . _) (or (not (identifier? #'f)) (own? #'f) (defined-here? #'f))]
      [(quote _) #t]
      [_ (identifier? e)]))
  (define (like stx parts) (datum->syntax stx parts stx stx))
  (define (bind where names)
    (define ids (filter own? (identifiers names)))
    (and where (struct-copy place where [locals (append ids (place-locals where))])))

  ;; `where` is #f outside any function: that code has run before the first program does.
  (define (probed e where [test? #f] #:name [name #f])
    (define inner (with-parts-probed e where test? name))
    (cond [(and where (own? e) (or test? (written? e)))
           (define key (list (syntax-span e) (syntax-position e) (syntax-line e)))
           (define point (hash-ref! points key (hash-count points)))
           (define others (if (memv point varied) (changes e where test? relatives) '()))
           (hash-update! counts point (λ (n) (max n (length others))) 0)
           #`(begin (#%plain-app '#,reach! '#,point)
                    #,(for/fold ([rest inner]) ([other others] [number (in-naturals)])
                        #`(if (#%plain-app '#,chosen? '#,point '#,number) #,other #,rest)))]
          [else inner]))

  (define (with-parts-probed e where test? name)
    (define (each es where) (for/list ([x es]) (probed x where)))
    (define (function-clause parts)
      (define outer (or where (place '() #f)))
      (define self (or (place-self outer) (and name (cons name (identifiers (car parts))))))
      (cons (car parts) (each (cdr parts) (bind (struct-copy place outer [self self]) (car parts)))))
    (define (block recursive? head bindings . body)
      (define rows (map syntax->list (syntax->list bindings)))
      (define inside (bind where (map car rows)))
      (define (row r) (list (car r) (probed (cadr r) (if recursive? inside where))))
      (like e (list* head (map row rows) (each body inside))))
    (define parts (syntax->list e))
    (kernel-syntax-case e #f
      [(#%plain-lambda . _) (like e (cons (car parts) (function-clause (cdr parts))))]
      [(case-lambda . _)
       (like e (cons (car parts) (map (compose function-clause syntax->list) (cdr parts))))]
      [(let-values . _) (apply block #f parts)]
      [(letrec-values . _) (apply block #t parts)]
      [(if a b c)
       (like e (list (car parts) (probed #'a where #t) (probed #'b where test?)
                     (probed #'c where test?)))]
      [(quote datum) ; Compiling would copy a string, and `eq?` would then differ from plain racket's.
       (and (own? #'datum) (ormap string? (flatten (syntax->datum #'datum))))
       (let ([value (syntax->datum #'datum)]) #`(#%plain-app '#,(λ () value)))]
      [(set! id value) (like e (list (car parts) #'id (probed #'value where)))]
      [(#%plain-app f . _)
       (identifier? #'f)
       (like e (list* (car parts) #'f (each (cddr parts) where)))]
      [(head . _)
       (memq (syntax-e #'head) '(#%app begin begin0 with-continuation-mark #%expression))
       (like e (cons (car parts) (each (cdr parts) where)))]
      [_ e]))

  (define (top-level form)
    (kernel-syntax-case form #f
      [(define-values ids value)
       (let ([names (syntax->list #'ids)])
         (like form (list (car (syntax->list form)) #'ids
                          (probed #'value #f #:name (and (= (length names) 1) (car names))))))]
      [(#%plain-app . _) (probed form #f)]
      [_ form]))

  (define-values (heading body) (split-at (syntax->list module) 3))
  (define forms (syntax->list (car body)))
  (define relatives (relatives-in (cdr forms)))
  (hash-clear! counts)
  (begin0 (like module `(,@heading ,(like (car body) (cons (car forms) (map top-level (cdr forms))))))
          (set! seen (make-bytes (add1 (quotient (hash-count points) 8))))))

(define (defined-here? id)
  (define binding (identifier-binding id))
  (and (pair? binding) (let-values ([(path _) (module-path-index-split (car binding))]) (not path))))

(define (identifiers names)
  (cond [(identifier? names) (list names)]
        [(syntax? names) (identifiers (syntax-e names))]
        [(pair? names) (append (identifiers (car names)) (identifiers (cdr names)))]
        [else '()]))

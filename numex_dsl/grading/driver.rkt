#lang racket/base
;; Serves one interpreter under test: a JSON request on each line of input, a JSON reply to each.
;; Whatever the file under test does, from being read to being printed, happens inside `guarded`.

(require json racket/file racket/list racket/sandbox racket/set racket/string
         "encode.rkt" "outline.rkt" "probes.rkt")

;;; The guards

(define memory-limit (* 128 1024 1024))
(define written 0)
(define exited? #f)

(define (counting-port)
  (make-output-port 'discarded always-evt
                    (λ (bytes start end . _) (set! written (+ written (- end start))) (- end start))
                    void))

;; The reader of DrRacket's own file format wants preferences. It gets none, not the user's.
(void (putenv "PLTADDONDIR" (path->string (find-system-path 'addon-dir)))
      (putenv "PLTUSERHOME" (path->string (current-directory))))
(let ([file (find-system-path 'pref-file)])
  (when (string-prefix? (path->string file) (path->string (current-directory)))
    (make-parent-directory* file)
    (write-to-file '() file #:exists 'truncate)))

(define sandbox
  (parameterize ([sandbox-output counting-port]
                 [sandbox-error-output counting-port]
                 [sandbox-eval-limits #f]
                 [sandbox-eval-handlers '(#f #f)]
                 [sandbox-memory-limit 768]
                 [sandbox-make-logger make-logger]
                 [sandbox-make-plumber make-plumber]
                 [sandbox-make-environment-variables make-environment-variables]
                 [sandbox-exit-handler (λ (_) (set! exited? #t) (kill-thread (current-thread)))]
                 [sandbox-path-permissions `((read ,(current-directory)) (exists #rx#""))]
                 [sandbox-namespace-specs (list make-base-namespace 'racket/set)])
    (make-evaluator '(begin))))
(define inside (call-in-sandbox-context sandbox current-parameterization #t))

(define idle (wrap-evt (system-idle-evt) (λ (_) 'idle)))
(define (working-time) (- (current-process-milliseconds) (current-gc-milliseconds)))

(define (failure raised)
  (if (exn:fail:out-of-memory? raised)
      (hasheq 'kind "memory")
      (hasheq 'kind "error"
              'message (clipped (if (exn? raised) (exn-message raised) (format "~e" raised))))))

;; Runs `work` in the sandbox. Time is counted while it computes or sleeps, and not while other
;; processes have the processor, so a busy machine changes no result.
(define (guarded work milliseconds output-limit #:scale [scale 1] #:keep-threads? [keep? #f])
  (define-values (reply start memory) (values #f (working-time) (current-memory-use)))
  (define (grown-by? share) (> (- (current-memory-use) memory) (* share scale memory-limit)))
  (define (holds? share) (and (grown-by? share) (begin (collect-garbage) (grown-by? share))))
  (set!-values (written exited?) (values 0 #f))
  (define-values (custodian worker)
    (call-with-parameterization
     inside
     (λ () (parameterize ([current-custodian (make-custodian)])
             (values (current-custodian)
                     (thread (λ () (set! reply (with-handlers ([void failure])
                                                 (hasheq 'kind "value" 'value (work)))))))))))
  (define stopped
    (let watch ([slept 0])
      (define asleep? (eq? (sync/timeout 0.005 worker idle) 'idle))
      (when asleep? (sync/timeout 0.01 worker))
      (cond [exited? "exit"]
            [(> written output-limit) "flood"]
            [(out-of-steps?) (if (> written (/ output-limit 100)) "flood" "steps")]
            [(thread-dead? worker) (and (not reply) (if (evaluator-alive? sandbox) "exit" "memory"))]
            [(holds? 1) "memory"]
            [(> (+ slept (- (working-time) start)) milliseconds)
             (cond [(> written (/ output-limit 100)) "flood"] ; It was on its way to another limit.
                   [(holds? 1/4) "memory"]
                   [else "time"])]
            [else (watch (if asleep? (+ slept 10) slept))])))
  (when (or stopped (not keep?)) (custodian-shutdown-all custodian))
  (when (and stopped (grown-by? 1)) (collect-garbage))
  (if stopped (hasheq 'kind stopped) reply))

;;; Loading

(struct reached (index line) #:prefab)
(define position #f) ; The top-level form that is running.
(define compiled #f)
(define expanded #f) ; With the file's name, if probes could be put in it.
(define regions '())
(define code-inspector (current-code-inspector)) ; With the sandbox's, expanded code is unusable.
(define slow-start? #f) ; Then it is not worth starting afresh for each finding.
(define names '())
(define definitions (hasheq))

(define (defined-name form)
  (syntax-case form ()
    [(head target . _)
     (eq? (syntax-e #'head) 'define)
     (let ([target (syntax->datum #'target)]) (if (pair? target) (car target) target))]
    [_ #f]))

(define (test-expression? form)
  (syntax-case form ()
    [(head . _)
     (and (identifier? #'head)
          (regexp-match? #rx"^(eval-|infer-|compute-|check|test|run-tests|print|display|write)"
                         (symbol->string (syntax-e #'head))))]
    [_ #f]))

;; A module prints its top-level values, so a marker before each form tells how far it has got.
;; A definition that is `skipped` becomes a placeholder, and the file's later tests are left out.
(define (edited forms skipped repairs)
  (append*
   (for/list ([form forms] [index (in-naturals)])
     (define name (defined-name form))
     (define repair (hash-ref repairs name #f))
     (cond [(memv index skipped) (if name `((define ,name "CHANGE")) '())]
           [(and (pair? skipped) (> index (car skipped)) (test-expression? form)) '()]
           [else (list (reached index (syntax-line form))
                       (if repair (read (open-input-string repair)) form))]))))

(define (read-module file skipped repairs)
  (define whole
    (parameterize ([read-accept-reader #t] [read-accept-lang #t])
      (call-with-input-file file (λ (in) (port-count-lines! in) (read-syntax file in)))))
  (define parts (and (syntax? whole) (syntax->list whole)))
  (unless (and (pair? parts) (eq? (syntax-e (car parts)) 'module))
    (error "the file does not start with #lang racket"))
  (set! regions (outline whole))
  (define (module-of language body)
    (datum->syntax #f (list* (namespace-module-identifier) 'submission language body)))
  (syntax-case whole ()
    [(_ name language (opening form ...))
     (and (eq? (syntax-e #'opening) '#%module-begin)
          (memq (syntax-e #'language) '(racket racket/base)))
     (module-of #'language (edited (syntax->list #'(form ...)) skipped repairs))]
    [(_ name language form ...) (module-of #'language (syntax->list #'(form ...)))]))

(define (look-up module name count)
  (define (attempt get) (with-handlers ([exn:fail? (λ (_) #f)]) (box (get))))
  (define (evaluated form) (attempt (λ () (eval form (module->namespace module)))))
  (define operands (build-list (or count 0) (λ (_) (gensym))))
  (define found
    (or (attempt (λ () (dynamic-require module name)))
        (and (identifier-binding (parameterize ([current-namespace (module->namespace module)])
                                   (namespace-symbol->identifier name)))
             (or (evaluated name)
                 (and count (evaluated `(lambda ,operands (,name ,@operands)))))))) ; A Racket macro.
  (and found (not (racket-own? (unbox found) name)) found))

;; Some editions take these names from Racket.
(define (racket-own? value name)
  (and (memq name '(apply first second)) (not (struct-constructor-procedure? value))
       (eq? value (dynamic-require (if (eq? name 'apply) 'racket/base 'racket/list) name))))

;; Runs the compiled file under a new name, so that it starts with no state.
(define (instantiate!)
  (define name (string->uninterned-symbol "submission"))
  (parameterize ([current-module-declare-name (make-resolved-module-path name)]) (eval compiled))
  (parameterize ([current-print (λ (v) (when (reached? v) (set! position v)))])
    (dynamic-require `',name #f))
  (set! position #f)
  (when (module-declared? 'racket/trace #f) ; Tracing changes no result, but is very slow.
    (for ([hook '(current-trace-print-args current-trace-print-results)])
      ((dynamic-require 'racket/trace hook) void)))
  (set! definitions
        (for*/hasheq ([(key count) names] [found (in-value (look-up `',name key count))]
                      #:when found)
          (values key (unbox found))))
  (for/hasheq ([(key value) definitions])
    (when (struct-constructor-procedure? value) (rename-struct! (object-name value) key))
    (define counts
      (and (procedure? value) (filter (λ (n) (procedure-arity-includes? value n)) (range 18))))
    (values key (hasheq 'struct (struct-constructor-procedure? value) 'counts counts))))

(define (start-afresh milliseconds)
  (define start (working-time))
  (watch! #f #f)
  (define reply (guarded instantiate! milliseconds 50000000 #:scale 4 #:keep-threads? #t))
  (set! slow-start? (> (- (working-time) start) 1000))
  (if position
      (hash-set* reply 'index (reached-index position) 'line (reached-line position))
      reply))

(define (compile-and-start compile! request)
  (define milliseconds (hash-ref request 'milliseconds))
  (watch! #f #f)
  (set! position #f)
  (define reply (guarded compile! (* 3 milliseconds) 50000000 #:scale 4 #:keep-threads? #t))
  (if (equal? (hash-ref reply 'kind) "value") (start-afresh milliseconds) reply))

(define (load-file request)
  (define (compile!)
    (current-load-relative-directory (current-directory))
    (define options (for/list ([key '(file skipped repairs)]) (hash-ref request key)))
    (define module (expand (apply read-module options) code-inspector))
    (set! expanded (list module (car options)))
    ;; A file that will not take probes is still graded, but its findings have no exact lines.
    (set! compiled (with-handlers ([exn:fail? (λ (_) (set! expanded #f) (compile module))])
                     (compile (with-probes module (car options) '())))))
  (set! names (hash-ref request 'names))
  (hash-set* (compile-and-start (λ () (compile!) #t) request)
             'points (point-table) 'regions regions))

(define (vary request)
  (define (compile!)
    (when expanded
      (set! compiled (compile (with-probes (car expanded) (cadr expanded) (hash-ref request 'points)))))
    #t)
  (hash-set (compile-and-start compile! request) 'changes (if expanded (change-counts) '())))

;;; Running

(define built-in
  (hasheq 'null '() 'list list 'cons cons 'set set 'equal? equal? 'string-append string-append))

;; Literals are interned, as in a source file, so that a pasted check does just what happens here.
(define (value-of term)
  (cond [(symbol? term) (hash-ref built-in term (λ () (hash-ref definitions term)))]
        [(pair? term) (apply (value-of (car term)) (map value-of (cdr term)))]
        [else (datum-intern-literal term)]))

(define (run request)
  (define term (read (open-input-string (hash-ref request 'text))))
  (watch! (hash-ref request 'steps) (hash-ref request 'change))
  (define reply (guarded (λ () (encode (value-of term))) (hash-ref request 'milliseconds) 5000000))
  (hash-set reply 'reached (what-was-reached)))

(module+ main
  (displayln "ready")
  (flush-output)
  (for ([line (in-lines)] #:break (not (evaluator-alive? sandbox)))
    (define request (string->jsexpr line))
    (define reply
      (case (hash-ref request 'do)
        [("load") (load-file request)]
        [("vary") (vary request)]
        [("reset") (if slow-start?
                       (hasheq 'kind "value" 'value (hasheq))
                       (start-afresh (hash-ref request 'milliseconds)))]
        [("run") (run request)]))
    (write-json (hash-set reply 'alive (and (evaluator-alive? sandbox) #t)))
    (newline)
    (flush-output))
  (exit))

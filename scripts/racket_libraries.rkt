#lang racket
;; Prints numex_dsl/racket/racket_libraries.txt, from the Racket that runs it.

(define (exports library)
  (dynamic-require library (void))
  (define-values (variables macros) (module->exports library))
  (append-map (λ (phases) (map car (dict-ref phases 0 '()))) (list variables macros)))

(define (print-section title words)
  (printf "[~a]" title)
  (for/fold ([column 100] #:result (newline))
            ([word (sort (remove-duplicates (map ~a words)) string<?)])
    (define fits? (< (+ column (string-length word)) 100))
    (printf (if fits? " ~a" "\n~a") word)
    (+ (if fits? (add1 column) 0) (string-length word))))

(define (folder-of collection)
  (path-only (collection-file-path "main.rkt" collection)))

(define (modules-in collection)
  (for/list ([file (directory-list (folder-of collection))] #:when (path-has-extension? file ".rkt"))
    (~a collection "/" (path-replace-extension file ""))))

(parameterize ([current-namespace (make-base-namespace)])
  (displayln "; Facts about Racket's libraries. scripts/racket_libraries.rkt prints this file.")
  (for ([library '(racket/bool racket/format racket/function racket/list racket/local racket/match
                   racket/math racket/port racket/pretty racket/promise racket/set racket/string
                   racket/vector rackunit rackunit/log rackunit/text-ui)])
    (print-section library (remove* (exports 'racket/base) (exports library))))
  (print-section "modules" (append-map modules-in '("racket" "rackunit")))
  (for-each namespace-require '(racket rackunit))
  (define (macro? name) (with-handlers ([exn:fail? (const #t)]) (expand name) #f))
  (print-section "macros" (filter macro? (append-map exports '(racket rackunit)))))

#lang racket
;; Runs each file that it is given as `raco test` would, and prints a line of JSON about it.
(require json rackunit rackunit/log rackunit/text-ui)

(define (judge file)
  (define path (path->complete-path file))
  (define before (test-log))
  (define output (open-output-string))
  (define (succeeds? step) (with-handlers ([(const #t) (const #f)]) (step) #t))
  (define compiles? (succeeds? (λ () (module-declared? path #t))))
  (define ends?
    (parameterize ([current-output-port output]
                   [current-error-port (open-output-nowhere)]
                   [current-print void])
      (define test `(submod ,path test))
      (and compiles?
           (succeeds? (λ () (dynamic-require (if (module-declared? test #t) test path) #f))))))
  (hasheq 'compiles compiles?
          'ends ends?
          'failed (> (car (test-log)) (car before))
          'output (get-output-string output)))

(for ([file (current-command-line-arguments)])
  (write-json (judge file))
  (newline))

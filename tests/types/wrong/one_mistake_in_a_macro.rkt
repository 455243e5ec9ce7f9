(define (bad) (neg (var "nowhere")))
(apair (bad) (bad))

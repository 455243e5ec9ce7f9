;; A NUMEX program is a tree of Racket structs.
(define sum
  (lam "sum" "n"
    (ifnzero (var "n")
      (plus (var "n")
            (apply (var "sum") (minus (var "n") (num 1))))
      (num 0))))

(eval-exp (apply sum (num 3)))

; False
(letrec
  "even" (lam null "n"
    (cnd (iseq (var "n") (num 0))
      (bool #t)
      (apply (var "odd") (minus (var "n") (num 1)))))
  "odd" (lam null "n"
    (cnd (iseq (var "n") (num 0))
      (bool #f)
      (apply (var "even") (minus (var "n") (num 1)))))
  (apply (var "even") (num 7)))

(with "add" (lam null "a" (lam null "b" (plus (var "a") (var "b"))))
  (apply (apply (var "add") (num 1))
         (bool #t)))

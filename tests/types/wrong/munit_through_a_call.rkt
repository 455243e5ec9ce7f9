(with "same" (lam null "x" (var "x"))
  (apply (lam null "n" (plus (apply (var "same") (var "n")) (num 1)))
         (munit)))

(with "flip" (lam null "x" (neg (var "x")))
  (apply (var "flip") (apair (num 1) (num 2))))

(with "n" (num 1)
  (apply (var "n") (num 2)))

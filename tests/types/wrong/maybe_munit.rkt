(with "x" (cnd (bool #t) (num 1) (munit))
  (plus (var "x") (num 1)))

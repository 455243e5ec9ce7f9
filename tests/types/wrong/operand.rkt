(with "flag" (bool #t)
  (plus (var "flag") (num 1)))

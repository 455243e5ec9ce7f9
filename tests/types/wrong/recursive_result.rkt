(lam "count" "n"
  (isls (num 0)
        (apply (var "count") (var "n"))))

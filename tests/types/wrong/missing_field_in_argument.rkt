(with "area" (lam null "r" (value "width" (var "r")))
  (with "box" (record (key "widht" (num 1)) (munit))
    (apply (var "area") (var "box"))))

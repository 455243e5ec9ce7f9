(with "box" (record (key "width" (num 1)) (munit))
  (value "widht" (var "box")))

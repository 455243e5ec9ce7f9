(with "total" (num 1)
  (apair (plus (var "totl") (num 1))
         (apair (1st (var "total"))
                (num "seven"))))

; 10
(with "naïve \"name\" \\ λ" (num 2)
  (apply
    (closure (list (cons "k" (num 5)))
      (lam null "first" (mult (var "k") (var "first"))))
    (var "naïve \"name\" \\ λ")))

; 39
(with "length"
  (lam null "xs"
    (with "n" (num 0)
      (apply
        (apply
          (lam "loop" "items"
            (lam null "n"
              (cnd (ismunit (var "items"))
                (var "n")
                (with "_" (1st (var "items"))
                (with "n" (plus (var "n") (num 1))
                  (apply (apply (var "loop") (2nd (var "items"))) (var "n")))))))
          (var "xs"))
        (var "n"))))
(with "offset"
  (lam null "xs"
    (lam null "index"
      (ifleq (num 0)
        (var "index")
        (var "index")
        (plus (var "index") (apply (var "length") (var "xs"))))))
(with "drop"
  (lam "drop" "n"
    (lam null "xs"
      (cnd
        (andalso (ifleq (var "n") (num 0) (bool #f) (bool #t))
          (neg (ismunit (var "xs"))))
        (apply (apply (var "drop") (minus (var "n") (num 1))) (2nd (var "xs")))
        (var "xs"))))
(with "starting_at"
  (lam null "xs"
    (lam null "index"
      (with "skipped" (apply (apply (var "offset") (var "xs")) (var "index"))
        (ifleq (num 0)
          (var "skipped")
          (apply (apply (var "drop") (var "skipped")) (var "xs"))
          (munit)))))
(with "total"
  (lam null "xs"
    (with "t" (num 0)
    (with "t"
      (apply
        (apply
          (lam "loop" "items"
            (lam null "t"
              (cnd (ismunit (var "items"))
                (var "t")
                (with "x" (1st (var "items"))
                (with "t"
                  (ifnzero
                    (minus (var "x") (mult (div (var "x") (num 2)) (num 2)))
                    (with "t" (plus (var "t") (mult (var "x") (var "x")))
                      (var "t"))
                    (var "t"))
                  (apply (apply (var "loop") (2nd (var "items"))) (var "t")))))))
          (var "xs"))
        (var "t"))
      (plus (var "t")
        (1st (apply (apply (var "starting_at") (var "xs")) (num -1)))))))
  (apply (var "total")
    (apair (num 3) (apair (num -4) (apair (num 5) (munit))))))))))

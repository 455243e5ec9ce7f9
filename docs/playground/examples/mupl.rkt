;; The names that a program uses tell its edition.
(define len
  (fun "len" "xs"
    (ifaunit (var "xs")
      (int 0)
      (add (int 1) (call (var "len") (snd (var "xs")))))))

(eval-exp (call len (aunit)))
(eval-exp (call len (apair (int 7) (aunit))))

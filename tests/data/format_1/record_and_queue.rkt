; [{'x': 1, 'y': -1180591620717411303424}]
(apair
  (record
    (key "x" (extract (queue (num 3) (queue (num 2) (queue (num 1) (munit))))))
  (record (key "y" (num -1180591620717411303424)) (munit)))
  (munit))

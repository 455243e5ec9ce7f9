(ifnzero (num 1)
  (num 2)
  (bool #f))

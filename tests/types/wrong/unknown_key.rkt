(lam null "k" (record (var "k") (munit)))

"""The list functions as text, until the library room provides them."""

from numex_dsl.core.tree import Node
from numex_dsl.racket.parser import parse

LIBRARY = {
    "numex-filter": """
        (lam null "f" (lam "walk" "xs"
          (ifmunit (var "xs") (munit)
            (with "y" (apply (var "f") (1st (var "xs")))
              (ifnzero (var "y")
                (apair (var "y") (apply (var "walk") (2nd (var "xs"))))
                (apply (var "walk") (2nd (var "xs"))))))))""",
    "numex-all-gt": """
        (lam null "i" (lam "walk" "xs"
          (ifmunit (var "xs") (munit)
            (ifleq (1st (var "xs")) (var "i")
              (apply (var "walk") (2nd (var "xs")))
              (apair (1st (var "xs")) (apply (var "walk") (2nd (var "xs"))))))))""",
}


def library_function(name: str) -> Node:
    return parse(LIBRARY[name])

"""Programs that the engine's tests share. `{n}` is a size."""

from numex_dsl import parse

_LESS = '(minus (var "n") (num 1))'

# Each nests n calls, and gives n.
NESTED = {
    "a known function": f"""
        (apply (lam "f" "n" (ifnzero (var "n") (plus (num 1) (apply (var "f") {_LESS})) (num 0)))
               (num {{n}}))""",
    "a function that is passed in": f"""
        (with "f" (lam null "self" (lam null "n" (ifnzero (var "n")
                    (plus (num 1) (apply (apply (var "self") (var "self")) {_LESS})) (num 0))))
          (apply (apply (var "f") (var "f")) (num {{n}})))""",
    "a partial application": f"""
        (with "f" (lam "f" "unused" (lam null "n" (ifnzero (var "n")
                    (with "g" (apply (var "f") (munit)) (plus (num 1) (apply (var "g") {_LESS})))
                    (num 0))))
          (apply (apply (var "f") (munit)) (num {{n}})))""",
    "tail calls in between": f"""
        (letrec "f" (lam null "n" (ifnzero (var "n")
                      (plus (num 1) (apply (var "g") {_LESS})) (num 0)))
                "g" (lam null "n" (apply (var "h") (var "n")))
                "h" (lam null "n" (apply (var "f") (var "n")))
          (with "keep" (apair (var "g") (var "h")) (apply (var "f") (num {{n}}))))""",
    "a lazy binding": f"""
        (apply (lam "f" "n" (ifnzero (var "n")
                 (letrec "a" (plus (var "b") (num 1)) "b" (apply (var "f") {_LESS}) (var "a"))
                 (num 0)))
               (num {{n}}))""",
}

# Each makes at least n tail calls, and gives 0.
TAIL = {
    "to itself": f"""
        (apply (lam "f" "n" (ifnzero (var "n") (apply (var "f") {_LESS}) (num 0))) (num {{n}}))""",
    "between two functions": f"""
        (letrec "f" (lam null "n" (ifnzero (var "n") (apply (var "g") {_LESS}) (num 0)))
                "g" (lam null "n" (ifnzero (var "n") (apply (var "f") {_LESS}) (num 0)))
          (plus (apply (var "f") (num {{n}})) (apply (var "g") (num 0))))""",
    "between two curried functions": f"""
        (letrec
          "f" (lam null "n" (lam null "r"
                (ifnzero (var "n") (apply (apply (var "g") {_LESS}) (var "r")) (var "r"))))
          "g" (lam null "n" (lam null "r"
                (ifnzero (var "n") (apply (apply (var "f") {_LESS}) (var "r")) (var "r"))))
          (apply (apply (var "f") (num {{n}})) (apply (apply (var "g") (num 0)) (num 0))))""",
    "to a function that is passed in": f"""
        (with "f" (lam null "self" (lam null "n" (ifnzero (var "n")
                    (apply (apply (var "self") (var "self")) {_LESS}) (num 0))))
          (apply (apply (var "f") (var "f")) (num {{n}})))""",
    "through a continuation": f"""
        (with "then" (lam null "k" (apply (var "k") (munit)))
          (apply (lam "f" "n" (ifnzero (var "n")
                   (apply (var "then") (lam null "unused" (apply (var "f") {_LESS})))
                   (apply (var "then") (lam null "unused" (num 0)))))
                 (num {{n}})))""",
    "from the body of a lazy letrec": f"""
        (apply (lam "f" "n" (letrec "a" (var "b") "b" {_LESS}
                 (ifnzero (var "n") (apply (var "f") (var "a")) (num 0))))
               (num {{n}}))""",
}

LIST = f"""
    (apply (lam "f" "n" (ifnzero (var "n") (apair (var "n") (apply (var "f") {_LESS})) (munit)))
           (num {{n}}))"""
FOREVER = '(apply (lam "f" "n" (apply (var "f") (var "n"))) (num 0))'
SQUARING = '(apply (lam "f" "n" (apply (var "f") (mult (var "n") (var "n")))) (num 3))'


def sized(text, n):
    return parse(text.format(n=n))

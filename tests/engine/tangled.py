"""Random programs of loops and joins that jump to one another, and whose every turn shows.

Each carries `fuel`, so that it ends, a running `hash`, and a list `made` of the closures that it
has made on the way. Those are called at the end, long after their loops have moved on.
"""

import itertools
import random

from numex_dsl import parse

STATE = ["fuel", "hash", "made"]
RESULT = '(apair (var "fuel") (apair (var "hash") (var "made")))'
CALL_EACH = """(lam "each" "fs" (cnd (ismunit (var "fs")) (munit)
    (apair (apply (1st (var "fs")) (num 2)) (apply (var "each") (2nd (var "fs"))))))"""


def tangled_program(seed):
    body = _Writer(random.Random(seed)).statement(6, ["fuel", "hash"], [])
    return parse(f"""
        (with "fuel" (num 25) (with "hash" (num {seed}) (with "made" (munit) (with "r" (2nd {body})
          (apair (1st (var "r")) (apply {CALL_EACH} (2nd (var "r"))))))))""")


def _remainder(a, b):
    return f"(minus {a} (mult (div {a} {b}) {b}))"


def _function(body):
    return "".join(f'(lam null "{name}" ' for name in STATE) + body + ")" * len(STATE)


def _jump(label):
    return "(apply " * len(STATE) + f'(var "{label}")' + "".join(f' (var "{s}"))' for s in STATE)


class _Writer:
    def __init__(self, rng):
        self.rng, self.labels = rng, itertools.count()

    def atom(self, names):
        return f'(var "{self.rng.choice(names)}")'

    def number(self, names):
        choice = self.rng.random()
        if choice < 0.02:  # A boolean, which only a check can tell.
            return "(1st (apair (bool #t) (munit)))"
        if choice < 0.03:  # Two mistakes, of which the first must win.
            return f"(apply {self.atom(names)} (div (num 1) (num 0)))"
        if choice < 0.3:
            return f"(1st (apair {self.atom(names)} (munit)))"
        form = self.rng.choice(["plus", "minus"])
        return f"({form} {self.atom(names)} {self.atom(names)})"

    def closure(self, names):
        if self.rng.random() < 0.5:
            return f'(lam null "n" {self.atom(names)})'
        again = '(apply (var "again") (minus (var "n") (num 1)))'
        return f'(lam "again" "n" (ifnzero (var "n") (apair {again} (munit)) {self.atom(names)}))'

    def statement(self, depth, names, labels):
        rng = self.rng
        if depth <= 0:
            end = _jump(rng.choice(labels)) if labels and rng.random() < 0.9 else RESULT
            mixed = f'(minus (mult (var "hash") (num -3)) (num {rng.randrange(99)}))'
            return f'(with "hash" {mixed} {end})'

        def rest(names=names, labels=labels):
            return self.statement(depth - rng.choice([1, 1, 2]), names, labels)

        choice, label = rng.randrange(9), f"label{next(self.labels)}"
        if choice < 2:
            name = rng.choice("abc")
            made = f'(apair {self.closure([*names, name])} (var "made"))'
            inner = rest([*names, name])
            return f'(with "{name}" {self.number(names)} (with "made" {made} {inner}))'
        if choice < 5:
            left = _remainder(self.atom(names), f"(num {rng.choice([2, 3, -3])})")
            return f"(cnd (iseq {left} (num {rng.choice([0, 1, -1])})) {rest()} {rest()})"
        if choice == 5:
            return f'(with "{label}" {_function(rest())} {rest(labels=[*labels, label, label])})'
        if choice < 8:
            turn = (
                f'(with "fuel" (minus (var "fuel") (num 1)) {rest(labels=[*labels, label, label])})'
            )
            loop = _function(f'(ifleq (var "fuel") (num 0) {RESULT} {turn})')
            return f'(letrec "{label}" {loop} {_jump(label)})'
        return f"""(with "r" {rest(labels=[])} (with "fuel" (1st (var "r"))
            (with "hash" (1st (2nd (var "r"))) (with "made" (2nd (2nd (var "r"))) {rest()}))))"""

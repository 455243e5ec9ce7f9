"""A change is made in place only if nobody can see the old version."""

import random

import pytest
from engine.test_quick import applied, check_agreement, program
from sampling import slow

import numex_dsl as numex
from numex_dsl.core.tree import Node

pytestmark = pytest.mark.filterwarnings("error")


class Writer:
    """Writes programs that pass lists or tables through loops, functions, closures and pairs."""

    def __init__(self, seed):
        self.rng, self.count = random.Random(seed), 0
        self.is_table = seed % 3 == 0

    def name(self):
        self.count += 1
        return f"v{self.count}"

    def fresh(self):
        if self.is_table:
            return applied("table", "(var 'less')", "(apair (apair (num 0) (num 1)) (munit))")
        return applied("filled", "(num 9)", "(num 0)")

    def variable(self, scope):
        """Mostly the newest, so that many programs do have just one holder."""
        return f"(var '{scope[-1] if self.rng.random() < 0.85 else self.rng.choice(scope)}')"

    def number(self, scope):
        self.count += 1
        if self.rng.random() < 0.6:
            return f"(num {self.count})"
        if self.is_table:
            return f"(1st {applied('look_up', less(), self.variable(scope), '(num 0)')})"
        return applied("item_at", self.variable(scope), "(num 0)")

    def changed(self, old, scope):
        x, key = self.number(scope), f"(num {self.rng.choice([0, 0, 1, 2])})"
        if self.is_table:
            choices = [("with_entry", less(), old, key, x)] * 3
            choices += [("without_entry", less(), old, "(num 1)")]
        else:
            choices = [("with_item", old, key, x)] * 3 + [("with_all", old, f"(apair {x} (munit))")]
            choices += [("with_last", old, x), ("with_first", old, x)]
            choices += [("without_last", old), ("without_first", old)]
        return applied(*self.rng.choice(choices))

    def structure(self, scope, depth):
        if depth == 0:
            return self.changed(self.variable(scope), scope)
        f, v, n = self.name(), self.name(), self.name()

        def part(*names):
            return self.structure([*scope, *names], self.rng.randrange(depth))

        def twice(call):
            return f"(with '{n}' (apply (var '{f}') {call()}) (apply (var '{f}') {call(n)}))"

        again = f"(apply (apply (var '{f}') (minus (var '{n}') (num 1))) {part(v)})"
        forms = [
            lambda: self.variable(scope),
            lambda: self.changed(part(), scope),
            lambda: f"(with '{v}' {part()} {part(v)})",
            lambda: f"(with '{v}' {part()} (with '{n}' {part(v)} {part(n)}))",
            lambda: f"(ifleq {self.number(scope)} (num 5) {part()} {part()})",
            lambda: (
                f"""(apply (apply (lam '{f}' '{n}' (lam null '{v}' (ifnzero (var '{n}')
                {self.rng.choice([again, self.changed(again, [*scope, v])])} {part(v)})))
                (num 2)) {part()})"""
            ),
            lambda: f"(with '{f}' (lam null '{v}' {part(v)}) {twice(part)})",
            lambda: f"(with '{f}' (lam null '{v}' {part()}) {twice(part)})",
            lambda: f"(with '{f}' (1st (apair (lam null '{v}' {part()}) (munit))) {twice(part)})",
            lambda: (
                f"""(with '{f}' (lam null '{v}' {part(v)}) (ifleq {self.number(scope)} (num 5)
                (apply (var '{f}') {part()}) (apply (var '{f}') {part()})))"""
            ),
            lambda: (
                f"""(with '{f}' (apair {part()} {part()})
                (with '{v}' (1st (var '{f}')) (with '{n}' (2nd (var '{f}')) {part(v, n)})))"""
            ),
            lambda: f"(letrec '{v}' (var '{n}') '{n}' {part()} 'c' (num 0) 'd' (num 0) {part(v)})",
        ]
        return self.rng.choice(forms)()

    def program(self):
        result = f"(apair (var 'new') {self.rng.choice(['(munit)', '(munit)', var('old')])})"
        new = self.structure(["old"], self.rng.randint(1, 3))
        return program(f"(with 'old' {self.fresh()} (with 'new' {new} {result}))")


def var(name):
    return f"(var '{name}')"


def less():
    return var("less")


def changes_in_place(tree):
    code = numex.generated_python(tree)
    return code.count("_in_place(") + code.count(".fuel <= 0")


@pytest.mark.parametrize("first", [0, slow(50), slow(100)])
def test_random_programs_see_no_difference(first):
    trees = [Writer(seed).program() for seed in range(first, first + 50)]
    assert sum(isinstance(check_agreement(tree), Node) for tree in trees) > 35
    assert sum(changes_in_place(tree) > 0 for tree in trees) > 10


def test_a_version_whose_pair_was_built_is_not_changed():
    """A queue is no key for the quick method, so the definition looks inside the table."""
    same = "(lam null 'x' (lam null 'y' (bool #f)))"
    seen = applied("look_up", same, var("t"), "(queue (num 1) (munit))")
    changed = applied("with_entry", less(), var("t"), "(num 5)", "(num 7)")
    tree = program(f"(apair {seen} {changed})")
    assert changes_in_place(tree) and isinstance(check_agreement(tree), Node)


def test_a_long_queue_keeps_its_elements():
    def rotate(n):
        xs = [0, 1, 2]
        for i in range(n):
            xs.append(xs.pop(0) + i)
        for i in range(n):
            xs.insert(0, xs.pop() - i)
        return xs

    tree = numex.lam(rotate)(100)
    assert changes_in_place(tree) >= 4 and numex.evaluate(tree) == rotate(100)


def test_a_copy_keeps_the_old_version():
    def squares(n):
        xs = [0] * n
        before = xs.copy()
        for i in range(n):
            xs[i] = before[i - 1] + i * i
        return xs, before

    assert numex.evaluate(numex.lam(squares)(5)) == squares(5)


@numex.lam
def bump(n: int, i: int) -> list[int]:
    xs = list(range(n))
    xs[i] = 7
    xs[i - 1] += 1
    return xs


@pytest.mark.parametrize("index", [-4, -3, -1, 0, 2, 3])
def test_an_index_counts_from_the_end_or_fails(index):
    assert isinstance(check_agreement(numex.tree(bump(3, index))), Node) == (index in (-1, 0, 2))

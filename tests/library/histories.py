"""Random programs that use the library's data structures, each with the value that Python gives.

A program keeps every version of its list or table, and goes back to old ones at random.
"""

import random
from typing import Any

import numex_dsl as numex
from numex_dsl import Bool, Int, Pair
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.linking import link
from numex_dsl.core import nodes
from numex_dsl.library import indexed, tables


@numex.lam
def less_number(a: Int, b: Int) -> Bool:
    return a < b


@numex.lam
def less_pair(a: Pair[Int, Bool], b: Pair[Int, Bool]) -> Bool:
    return a[0] < b[0] or a[0] == b[0] and b[1] and not a[1]


@numex.lam
def less_list(a: numex.List[Int], b: numex.List[Int]) -> Bool:
    if not a or not b:
        return True if b else False
    return a[0] < b[0] or a[0] == b[0] and less_list(a[1:], b[1:])


KEYS = [
    (less_number, lambda rng: rng.randint(-12, 12)),
    (less_pair, lambda rng: (rng.randint(0, 9), rng.random() < 0.5)),
    (less_list, lambda rng: [rng.randint(0, 2) for _ in range(rng.randint(0, 3))]),
]


class History:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.bindings = []
        self.versions = []  # Each a variable, with what Python has.
        self.seen = []  # Each a variable, with the value that it must have.

    def bind(self, e):
        self.bindings.append((f"v{len(self.bindings)}", lift(e).node))
        return numex.var(self.bindings[-1][0], Any)

    def keep(self, e, model):
        self.versions.append((self.bind(e), model))
        self.see(numex.fst(self.versions[-1][0]), len(model))

    def see(self, e, value):
        self.seen.append((self.bind(e), value))

    def pick(self):
        return self.versions[-1] if self.rng.random() < 0.8 else self.rng.choice(self.versions)

    def program(self, variables):
        """Gives a chain of pairs with the values of these variables."""
        body = nodes.Munit()
        for variable in reversed(variables):
            body = nodes.APair(lift(variable).node, body)
        for name, node in reversed(self.bindings):
            body = nodes.With(name, node, body)
        return link(body)

    def observations(self):
        return self.program([variable for variable, _ in self.seen])

    def expected(self):
        return [numex.tree(value) for _, value in self.seen]

    def structures(self):
        return self.program([variable for variable, _ in self.versions])


def list_history(seed, length=50):
    history = History(seed)
    rng = history.rng
    n = rng.randint(-2, 12)
    if seed % 2:
        history.keep(indexed.filled(n, 7), [7] * n)
    else:
        history.keep(indexed.indexed(list(range(n))), list(range(n)))
    for x in range(100, 100 + length):
        a, xs = history.pick()
        i = rng.randrange(len(xs) or 1)
        match rng.randrange(8 if xs else 3):
            case 0:
                history.keep(indexed.with_last(a, x), [*xs, x])
            case 1:
                history.keep(indexed.with_first(a, x), [x, *xs])
            case 2:
                history.see(indexed.elements(a), xs)
            case 3:
                history.keep(indexed.without_last(a), xs[:-1])
            case 4:
                history.keep(indexed.without_first(a), xs[1:])
            case 5:
                history.see(indexed.item_at(a, i), xs[i])
            case _:
                history.keep(indexed.with_item(a, i, x), [*xs[:i], x, *xs[i + 1 :]])
    for a, xs in rng.sample(history.versions, 5):
        history.see(indexed.elements(a), xs)
    return history


def table_history(seed, length=50):
    """Python's dict is from the `repr` of each key to its entry, since a list has no hash."""
    history = History(seed)
    rng = history.rng
    less, new_key = KEYS[seed % len(KEYS)]
    pairs = [(new_key(rng), x) for x in range(rng.choice([0, 5, 20]))]
    history.keep(tables.table(less, pairs), {repr(pair[0]): pair for pair in pairs})
    counts = {id(history.versions[0][1]): len(history.versions[0][1])}
    for x in range(100, 100 + length):
        (t, model), key = history.pick(), new_key(rng)
        count, changed = counts[id(model)], dict(model)
        match rng.randrange(8):
            case 0:
                history.see(tables.entries(t), list(model.values()))
                history.see(tables.insertions(t), count)
            case 1 | 2:
                found = [model[repr(key)][1]] if repr(key) in model else []
                history.see(tables.look_up(less, t, key), found)
            case 3 | 4:
                changed.pop(repr(key), None)
                history.keep(tables.without_entry(less, t, key), changed)
                counts[id(changed)] = count
            case _:
                changed[repr(key)] = key, x
                history.keep(tables.with_entry(less, t, key, x), changed)
                counts[id(changed)] = count + (repr(key) not in model)
    for t, model in rng.sample(history.versions, 5):
        history.see(tables.entries(t), list(model.values()))
    return history

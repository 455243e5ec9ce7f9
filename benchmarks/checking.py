"""How the time of `numex.check` grows with a program's size.

Run `python benchmarks/checking.py`. Each shape is checked at 10,000 and at 100,000 nodes.
"""

import time
from collections.abc import Callable

import numex_dsl as numex
from numex_dsl import nodes as n

SMALL, LARGE = 10_000, 100_000
ONE = n.num(1)
MAP = numex.parse("""
    (lam "map" "f" (lam null "xs" (ifmunit (var "xs") (munit)
      (apair (apply (var "f") (1st (var "xs")))
             (apply (apply (var "map") (var "f")) (2nd (var "xs")))))))""")


def long_sum(count: int) -> n.Node:
    total: n.Node = n.num(0)
    for i in range(count):
        total = n.plus(total, n.num(i))
    return total


def list_of_pairs(count: int) -> n.Node:
    return n.to_numex_list(n.apair(n.num(i), n.bool_(True)) for i in range(count))


def chain_of_functions(count: int) -> n.Node:
    """Each is generic, and calls the one before it."""
    bindings = [("f0", n.lam(None, "x", n.var("x")))]
    for i in range(count):
        bindings.append((f"f{i + 1}", n.lam(None, "x", n.apply(n.var(f"f{i}"), n.var("x")))))
    return n.with_star(bindings, n.var(f"f{count}"))


def uses_of_map(count: int) -> n.Node:
    numbers = n.to_numex_list([ONE])
    for _ in range(count):
        numbers = n.apply(n.apply(n.var("map"), n.lam(None, "x", n.neg(n.var("x")))), numbers)
    return n.with_("map", MAP, numbers)


def wide_letrec(count: int) -> n.Node:
    """One group: each function calls the next, and the last calls the first."""
    parts: list[str | n.Node] = []
    for i in range(count):
        call = n.apply(n.var(f"f{(i + 1) % count}"), n.minus(n.var("x"), ONE))
        parts += [f"f{i}", n.lam(None, "x", n.ifnzero(n.var("x"), call, ONE))]
    return n.letrec(*parts, n.var("f0"))


def wide_record(count: int) -> n.Node:
    """A function reads every field of its argument."""
    record: n.Node = n.munit()
    total: n.Node = ONE
    for i in range(count):
        record = n.record(n.key(f"k{i}", ONE), record)
        total = n.plus(total, n.value(f"k{i}", n.var("r")))
    return n.apply(n.lam(None, "r", total), record)


def growing_list(count: int) -> n.Node:
    """Each binding puts one element in front of the last."""
    bindings = [("xs", n.munit()), *[("xs", n.apair(ONE, n.var("xs"))) for _ in range(count)]]
    return n.with_star(bindings, n.var("xs"))


def nested_functions(count: int) -> n.Node:
    body: n.Node = ONE
    for i in range(count):
        body = n.lam(None, f"x{i}", n.plus(n.var(f"x{i}"), n.apply(body, ONE)) if i else body)
    return body


SHAPES = [
    long_sum,
    list_of_pairs,
    chain_of_functions,
    uses_of_map,
    wide_letrec,
    wide_record,
    growing_list,
    nested_functions,
]


def seconds(shape: Callable[[int], n.Node], nodes: int) -> float:
    """The best of three runs, in processor time."""
    program = shape(nodes // (shape(11).size - shape(10).size))
    times = []
    for _ in range(3):
        start = time.process_time()
        numex.check(program)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    print(f"| Shape | {SMALL:,} nodes | {LARGE:,} nodes | Growth |\n|---|---|---|---|")
    for shape in SHAPES:
        small, large = seconds(shape, SMALL), seconds(shape, LARGE)
        name = shape.__name__.replace("_", " ")
        print(f"| {name} | {small:.2f} s | {large:.2f} s | {large / small:.1f} |", flush=True)


if __name__ == "__main__":
    main()

"""Run as a script under each Python, since a failure here may be a crash of the process."""

import gc
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from engine.samples import LIST, NESTED, sized
from engine.wild import wild_program

from numex_dsl import Limits, NumexError
from numex_dsl import nodes as n
from numex_dsl.core.values import elements
from numex_dsl.engine.run import run_to_tree, run_to_value


def settings():
    return sys.getrecursionlimit(), gc.isenabled(), gc.get_threshold(), sys.get_int_max_str_digits()


def ending(program, *options):
    try:
        return run_to_tree(program, *options)
    except NumexError as failure:
        return failure.kind, failure.span, failure.message


def a_million():
    assert sum(elements(run_to_value(sized(LIST, 10**6)))) == 500_000_500_000
    kind, _, message = ending(n.plus(n.num(1), sized(LIST, 50_000)))
    assert kind == "type" and len(message) < 200


def deep_trees():
    """These recurse in the compiler, and on a small stack would crash if C code took part."""
    left = right = branches = functions = n.apply(n.lam(None, "x", n.var("x")), n.num(0))
    for _ in range(2500):
        left, right = n.plus(left, n.num(1)), n.plus(n.num(1), right)
        branches = n.plus(n.ifnzero(n.num(1), branches, n.num(0)), n.num(1))
        functions = n.apply(n.first(n.apair(n.lam(None, "x", functions), n.munit())), n.munit())
    values = [run_to_value(tree) for tree in (left, right, branches, functions)]
    assert values == [2500, 2500, 2500, 0]


def eight_threads():
    programs = [sized(text, 30_000) for text in NESTED.values()] * 4
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(run_to_value, programs)) == {30_000}


def agreement():
    for seed in range(100):
        program = wild_program(seed)
        expected = ending(program, "machine", Limits(steps=2000, integer_bits=10_000))
        assert ending(program) == expected, seed


before = settings()
# Python 3.13 itself needs over 512 kB to free any deeply nested object.
threading.stack_size(2**19 if sys.version_info < (3, 13) else 2**21)
for case in a_million, deep_trees, eight_threads, agreement:
    with ThreadPoolExecutor(1) as thread:
        thread.submit(case).result()
    assert settings() == before
print("passed")

"""Times long data on its way into and out of programs, for docs/reference/performance.md.

    python benchmarks/data.py [--size N] [--repeat N] [WORD ...]

A word selects the roads that have it in their name. Each value is checked.
"""

import argparse
import gc
import pickle
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import numex_dsl as numex  # noqa: E402
from numex_dsl import evaluate  # noqa: E402


@numex.lam
def total(xs: list[int]) -> int:
    return sum(xs)


@numex.lam
def is_empty(xs):
    return not xs


@numex.lam
def element(xs: list[int], i: int) -> int:
    return xs[i] + xs[i + 1]


def capturing(table):
    @numex.lam
    def look_up(i: int) -> int:
        return table[i]

    return look_up


def capturing_set(members):
    @numex.lam
    def is_member(i: int) -> bool:
        return i in members

    return is_member


def roads(size):
    """Each road's name, its work, and the value that the work must give."""
    xs = [*range(size)]
    width = round(size**0.5)
    shapes = {
        "list": xs,
        "tuple": tuple(xs),
        "set": set(xs),
        "dict": dict.fromkeys(xs[::2], 1),
        "list of pairs": [(x, -x) for x in xs[::2]],
        "square table": [xs[i : i + width] for i in range(0, size, width)],
        "table of short rows": [xs[i : i + 4] for i in range(0, size, 4)],
    }
    yield "`evaluate(total(xs))`", lambda: evaluate(total(xs)), sum(xs)
    yield "`evaluate(total(range(n)))`", lambda: evaluate(total(range(size))), sum(xs)
    compiled = evaluate(total)
    yield "`evaluate(total)(xs)`", lambda: compiled(xs), sum(xs)
    yield "`evaluate(numex.sum(xs))`", lambda: evaluate(numex.sum(xs)), sum(xs)
    first = numex.parse('(1st (var "xs"))')
    yield "In through `env=`", lambda: evaluate(first, env={"xs": xs}), 0
    yield "In, on the machine", lambda: evaluate(is_empty(xs), engine="machine"), False
    yield "In, as an indexed list", lambda: evaluate(element(xs, 5)), 11
    for name, data in shapes.items():
        yield f"In and out: {name}", lambda data=data: evaluate(data), data
    for name in "list", "list of pairs", "table of short rows":
        untyped = numex.tree(shapes[name])
        yield f"Out, untyped: {name}", lambda untyped=untyped: evaluate(untyped), shapes[name]
    yield "Decorate, with a captured list", lambda: callable(capturing(xs)), True
    for name, capture, value in ("list", capturing, 4), ("dict", capturing, 1):
        function = capture(shapes[name])
        evaluate(function(0))
        yield f"Evaluate again, with a captured {name}", lambda f=function: evaluate(f(4)), value
    is_member = capturing_set(shapes["set"])
    evaluate(is_member(0))
    yield "Evaluate again, with a captured set", lambda: evaluate(is_member(4)), True
    tree = numex.tree(xs)
    yield "`numex.tree`", lambda: numex.tree(xs), tree
    yield "`numex.eval_exp`", lambda: numex.eval_exp(xs), tree
    yield "`numex.check`", lambda: str(numex.check(total(xs))), "Int"
    yield "Pickle and unpickle", lambda: pickle.loads(pickle.dumps(tree)), tree
    yield "`numex.to_racket`", lambda: numex.to_racket(xs).count("apair"), size
    nested = "".join(f"(apair (num {x})\n" for x in xs) + "(munit)" + ")" * size
    flat = f"(racketlist->numexlist (list {' '.join(f'(num {x})' for x in xs)}))"
    yield "Parse and run nested `apair`s", lambda: evaluate(numex.parse(nested)), xs
    yield "Parse and run `racketlist->numexlist`", lambda: evaluate(numex.parse(flat)), xs


def best_time(work, expected, repeat):
    """Processor time, which other programs on the machine disturb less than they do the clock."""
    times = []
    for _ in range(repeat):
        gc.collect()
        start = time.process_time()
        value = work()
        times.append(time.process_time() - start)
        if value != expected:
            sys.exit("a road gave a wrong value")
        del value
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=1_000_000)
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("words", nargs="*", metavar="WORD")
    options = parser.parse_args()
    xs = [*range(options.size)]
    unit = best_time(lambda: [x + 1 for x in xs], [*range(1, options.size + 1)], 5)
    print(f"`[x + 1 for x in xs]` takes {unit:.3f} s.\n")
    print("| Road | Seconds | ÷ comprehension |\n| --- | ---: | ---: |")
    for name, work, expected in roads(options.size):
        if not options.words or any(word in name for word in options.words):
            seconds = best_time(work, expected, options.repeat)
            print(f"| {name} | {seconds:.2f} | {seconds / unit:.1f} |", flush=True)


if __name__ == "__main__":
    main()

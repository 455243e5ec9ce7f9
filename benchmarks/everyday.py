"""Times plain Python functions with and without `@numex.lam`, for docs/reference/performance.md.

    python benchmarks/everyday.py [--repeat N] [--native] [WORKLOAD ...]

Each value is checked. The exit status is 1 if an everyday workload misses a target.
"""

import argparse
import gc
import sys
import time
from pathlib import Path
from statistics import geometric_mean

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import builtin_workloads  # noqa: E402
import everyday_workloads  # noqa: E402

import numex_dsl as numex  # noqa: E402

MAX_MEAN_RATIO = 5
MAX_GROWTH = 15
LEAST_NATIVE_GAIN = 2


def timed(function, argument):
    """Processor time, which other programs on the machine disturb less than they do the clock."""
    gc.collect()
    start = time.process_time()
    value = function(argument)
    return value, time.process_time() - start


def best_times(function, size, repeat, engine="compiled"):
    """Undecorated, then decorated. They take turns, so that both meet the same machine."""
    decorated = numex.lam(function)
    argument = builtin_workloads.ARGUMENTS.get(function, int)(size)
    ours, pythons = [], []
    for _ in range(repeat):
        expected, seconds = timed(function, argument)
        pythons.append(seconds)
        value, seconds = timed(
            lambda given: numex.evaluate(decorated(given), engine=engine), argument
        )
        ours.append(seconds)
        if value != expected:
            sys.exit(f"{function.__name__} gave another value when it was decorated")
        if reason := numex.native_fallback():
            sys.exit(f"the native engine gave up on {function.__name__}, because {reason}")
    return min(pythons), min(ours)


def report(workloads, repeat):
    """Prints a table, and says whether it meets the targets."""
    print("| Workload | Size | Decorated ÷ plain | Growth, decorated | Growth, plain |")
    print("| --- | ---: | ---: | ---: | ---: |")
    ratios, growths = [], []
    for function, size in workloads:
        small_plain, small = best_times(function, size // 10, repeat)
        plain, decorated = best_times(function, size, repeat)
        ratios.append(decorated / plain)
        growths.append(decorated / small)
        figures = f"{ratios[-1]:.1f} | × {growths[-1]:.1f} | × {plain / small_plain:.1f}"
        print(f"| {function.__name__} | {size:,} | {figures} |", flush=True)
    print(f"| geometric mean | | **{geometric_mean(ratios):.1f}** | | |\n")
    return geometric_mean(ratios) <= MAX_MEAN_RATIO and max(growths) < MAX_GROWTH


def report_native(workloads, repeat):
    print("| Workload | Plain, s | Native, s | Plain ÷ native |")
    print("| --- | ---: | ---: | ---: |")
    gains = []
    for function, size in workloads:
        plain, native = best_times(function, size, repeat, "native")
        gains.append(plain / native)
        print(f"| {function.__name__} | {plain:.3f} | {native:.3f} | {gains[-1]:.2f} |", flush=True)
    print(f"| geometric mean | | | **{geometric_mean(gains):.2f}** |\n")
    return geometric_mean(gains) >= LEAST_NATIVE_GAIN


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeat", type=int, default=5)
    parser.add_argument("--native", action="store_true", help="only the native engine")
    parser.add_argument("names", nargs="*", metavar="WORKLOAD")
    options = parser.parse_args()
    everyday, builtin = (
        [
            each
            for each in module.WORKLOADS
            if each[0].__name__ in options.names or not options.names
        ]
        for module in (everyday_workloads, builtin_workloads)
    )
    if options.names and len(everyday + builtin) < len(set(options.names)):
        parser.error("one of those names is no workload")
    meets_targets = True
    for print_table in [report_native] if options.native else [report, report_native]:
        if everyday:
            meets_targets &= print_table(everyday, options.repeat)
        if builtin:
            print_table(builtin, options.repeat)
    return 0 if meets_targets else 1


if __name__ == "__main__":
    sys.exit(main())

"""Times the workloads, and prints the tables of docs/reference/performance.md.

    python benchmarks/speed.py [--repeat N] [--native] [--write] [WORKLOAD ...]

Each run has its own process, and its value is checked. The exit status is 1 if a target is missed.
"""

import argparse
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

import by_hand  # noqa: E402

import numex_dsl as numex  # noqa: E402
from numex_dsl.engine.process import with_rare_collections, with_room_for_calls  # noqa: E402

REFERENCE = HERE.parent / "tests" / "data" / "reference.rkt"
PAGE = HERE.parent / "docs" / "reference" / "performance.md"
# The constant that sets each workload's size, and one that makes about ten times the work.
SIZES = {
    "church": (13, 15),
    "collatz": (15_000, 150_000),
    "fib": (30, 35),
    "lists": (300_000, 3_000_000),
    "loop": (3_000_000, 30_000_000),
    "mergesort": (30_000, 300_000),
    "queens": (9, 10),
    "tak": (24, 28),
}
TEN_NODES = '(apply (lam null "x" (plus (mult (var "x") (var "x")) (neg (num 1)))) (neg (num 7)))'
DEEP = """(apply (lam "f" "n" (ifnzero (var "n")
    (apair (var "n") (apply (var "f") (minus (var "n") (num 1)))) (munit))) (num {}))"""
ROOM = 5_000_000  # The larger `lists` nests deeper than the default limit allows.


class Run(NamedTuple):
    value: str
    seconds: float
    megabytes: float


def text_of(name):
    return (HERE / "workloads" / f"{name}.numex").read_text()


# In the child process.


def job(kind, name, size):
    """What to time. Reading the program is not timed, as it is not for the reference."""
    if kind == "by hand":  # Under the settings that compiled code gets, so that only code differs.
        function = getattr(by_hand, name)
        return lambda: with_rare_collections(
            lambda: with_room_for_calls(ROOM, lambda: f"(num {function(size)})")
        )
    if name == "deep":
        program = numex.parse(DEEP.format(size))
        return lambda: depth_outcome(program, kind)
    program = numex.parse(text_of(name).replace(f"(num {SIZES[name][0]})", f"(num {size})"))
    limits = (
        numex.Limits(steps=10**12, seconds=3600) if kind == "limited" else numex.Limits(depth=ROOM)
    )
    engine = "native" if kind == "native" else "compiled"
    return lambda: str(numex.eval_exp(program, engine=engine, limits=limits))


def depth_outcome(program, engine):
    try:
        return str(len(numex.evaluate(program, engine=engine)))
    except numex.NumexError as failure:
        return failure.kind


def child(kind, name, size):
    engine = "native" if kind == "native" else "compiled"
    numex.evaluate(numex.parse(TEN_NODES), engine=engine)  # Loads the compiler.
    work = job(kind, name, int(size))
    start = time.perf_counter()
    value = work()
    seconds = time.perf_counter() - start
    if reason := numex.native_fallback():
        sys.exit(f"the native engine gave up, because {reason}")
    print(json.dumps([value, seconds]))


# In the parent.


def output_and_megabytes(command):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return output, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def run_once(kind, name, size):
    if kind == "racket":
        command = ["racket", REFERENCE, "--time", HERE / "workloads" / f"{name}.numex"]
        output, megabytes = output_and_megabytes(command)
        value, took = output.splitlines()
        return Run(value, int(took.removesuffix(" ms")) / 1000, megabytes)
    command = [sys.executable, __file__, "--child", kind, name, str(size)]
    output, megabytes = output_and_megabytes(command)
    return Run(*json.loads(output), megabytes)


def best_runs(kinds, name, size, repeat, expected=None):
    """The fastest run of each kind. The kinds take turns, so that a busy spell hurts them alike."""
    print(f"{name} {size:,}", file=sys.stderr)
    rounds = [{kind: run_once(kind, name, size) for kind in kinds} for _ in range(repeat)]
    values = {run.value for runs in rounds for run in runs.values()} | ({expected} - {None})
    if len(values) > 1:
        sys.exit(f"{name} gave different values: {sorted(values)}")
    return {kind: min((r[kind] for r in rounds), key=lambda run: run.seconds) for kind in kinds}


def table(header, rows):
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def speed_table(runs):
    """Gives the table, and whether its targets were met."""

    def ratios(over, under):
        return [each[over].seconds / each[under].seconds for each in runs.values()]

    columns = [
        ratios("racket", "compiled"),
        ratios("compiled", "by hand"),
        ratios("limited", "compiled"),
    ]
    rows = [
        [name, *(f"{each[kind].seconds:.3f}" for kind in ("compiled", "racket", "by hand"))]
        + [f"{column[row]:.2f}" for column in columns]
        for row, (name, each) in enumerate(runs.items())
    ]
    means = [geometric_mean(column) for column in columns]
    rows.append(["geometric mean", "", "", "", *(f"**{mean:.2f}**" for mean in means)])
    header = ["Workload", "Compiled, s", "Racket, s", "By hand, s", "Racket ÷ compiled"]
    header += ["Compiled ÷ by hand", "Under limits ÷ compiled"]
    return table(header, rows), means[0] >= 2 and min(columns[0]) >= 0.6 and means[1] <= 1.5


def native_table(runs):
    """Gives the table, and whether its targets were met."""
    ratios = [each["racket"].seconds / each["native"].seconds for each in runs.values()]
    rows = [
        [name, f"{each['native'].seconds:.4f}", f"{each['racket'].seconds:.3f}", f"{ratio:.1f}"]
        + [f"{each['native'].megabytes:.0f}"]
        for (name, each), ratio in zip(runs.items(), ratios, strict=True)
    ]
    rows.append(["geometric mean", "", "", f"**{geometric_mean(ratios):.1f}**", ""])
    header = ["Workload", "Native, s", "Racket, s", "Racket ÷ native", "Native, MB"]
    return table(header, rows), geometric_mean(ratios) >= 20 and min(ratios) >= 3


def growth_table(runs):
    rows = []
    for name, usual in runs.items():
        size, larger_size = SIZES[name]
        larger = best_runs(["compiled", "by hand"], name, larger_size, repeat=1)
        rows.append(
            [name, *(f"{usual[kind].megabytes:.0f}" for kind in ("compiled", "racket", "by hand"))]
            + [f"{size:,} → {larger_size:,}"]
            + [f"× {larger[kind].seconds / usual[kind].seconds:.1f}" for kind in larger]
            + [f"{larger['compiled'].megabytes:.0f}"]
        )
    header = ["Workload", "Compiled, MB", "Racket, MB", "By hand, MB", "Larger size"]
    return table([*header, "Time, compiled", "Time, by hand", "Compiled, MB"], rows)


def depth_table():
    rows = []
    for title, size, expected in [
        ("A million nested calls that build a list", 1_000_000, "1000000"),
        ("Runaway recursion, until its error", -1, "limit"),
    ]:
        runs = best_runs(["compiled", "machine"], "deep", size, 1, expected).values()
        rows.append([title, *(f"{run.seconds:.1f} s, {run.megabytes:.0f} MB" for run in runs)])
    return table(["Program", "Compiled", "Machine"], rows)


def small_program_milliseconds():
    program, times = numex.parse(TEN_NODES), []
    for _ in range(500):
        start = time.perf_counter()
        value = numex.evaluate(program)
        times.append(time.perf_counter() - start)
    if (program.size, value) != (10, 48):
        sys.exit("the ten-node program is wrong")
    return median(times) * 1000


def hardware(repeat):
    cpu = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    racket = re.search(r"v([\d.]*\d)", output_and_megabytes(["racket", "--version"])[0])[1]
    return (
        f"Python {platform.python_version()} and Racket {racket} on {platform.system()}, "
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores; best of {repeat}."
    )


def report(marker, parts, should_write):
    text = "\n\n".join(parts)
    print(text, end="\n\n")
    if should_write:
        between = rf"(?s)(?<=<!-- {marker} -->)(.*?)(?=<!-- end -->)"
        before, _, after = re.split(between, PAGE.read_text("utf-8"))
        PAGE.write_text(f"{before}\n{text}\n{after}", "utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="WORKLOAD", help="only the speed of these")
    parser.add_argument("--repeat", type=int, default=5, help="runs of each (default: 5)")
    parser.add_argument("--native", action="store_true", help="only the native engine")
    parser.add_argument("--write", action="store_true", help="put the tables in the docs")
    options = parser.parse_args()
    if set(options.names) - set(SIZES) or options.repeat < 1 or options.names and options.write:
        parser.error(f"--repeat is at least 1, --write needs every workload: {', '.join(SIZES)}")
    if not shutil.which("racket"):
        sys.exit("the reference interpreter needs racket, which is not on the PATH")

    kinds, runs = ["native", "racket"], {}
    kinds += [] if options.native else ["compiled", "by hand", "limited"]
    for name in options.names or SIZES:
        expected = text_of(name).rpartition(";=> ")[2].strip()
        runs[name] = best_runs(kinds, name, SIZES[name][0], options.repeat, expected)
    native, is_native_met = native_table(runs)
    report("native figures", [hardware(options.repeat), native], options.write)
    if options.native:
        return 0 if is_native_met else 1
    speed, is_met = speed_table(runs)
    small = small_program_milliseconds()
    parts = [hardware(options.repeat), speed, f"A ten-node program takes {small:.2f} ms."]
    if not options.names:
        parts += [growth_table(runs), depth_table()]
    report("figures", parts, options.write)
    return 0 if is_met and is_native_met and small < 1 else 1


if __name__ == "__main__":
    sys.exit(child(*sys.argv[2:]) if sys.argv[1:2] == ["--child"] else main())

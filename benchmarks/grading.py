"""How well `numex grade` does: right interpreters under many seeds, and planted one-line faults.

    python benchmarks/grading.py              all of it
    python benchmarks/grading.py --seeds 0 --faults div-floors no-own-name

A right interpreter must have no finding. A planted fault must be the only finding, be laid on the
right form, and be shown by a small program. The exit status is 1 if any of that fails.
"""

import argparse
import re
import resource
import sys
import tempfile
import tomllib
from pathlib import Path

from numex_dsl.grading.grader import grade

TESTS = Path(__file__).parent.parent / "tests"
RIGHT = {"reference": TESTS / "data/reference.rkt", "complete": TESTS / "grading/data/complete.rkt"}
PLANTED = tomllib.loads((TESTS / "grading/data/planted.toml").read_text(encoding="utf-8"))
MOST_NODES = 13


def processor_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def measure(label: str, file: Path, seed: int, programs: int, place: str | None) -> bool:
    start = processor_seconds()
    report = grade(file, seed=seed, programs=programs, seconds=600)
    found = report.findings
    is_good = report.finished and not report.error and len(found) == (place is not None)
    if is_good and place:
        is_good = bool(re.fullmatch(place, found[0].place)) and found[0].nodes <= MOST_NODES
    shown = ", ".join(f"{x.place} ({x.nodes} nodes)" for x in found) or "no findings"
    cost = f"{report.programs:5} programs {processor_seconds() - start:5.1f} s"
    print(f"{'ok ' if is_good else 'BAD'} {label:26} {cost}  {report.error or shown}", flush=True)
    for finding in () if is_good else found:
        print(f"      {finding.program} gave {finding.actual}; {finding.rule}")
    return is_good


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    names = [fault for faults in PLANTED.values() for fault in faults]
    parser.add_argument("--faults", nargs="*", choices=names, default=names, metavar="NAME")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--programs", type=int, default=400)
    arguments = parser.parse_args()
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for name, faults in PLANTED.items():
            source = RIGHT[name].read_text(encoding="utf-8")
            for fault, (place, right, wrong) in faults.items():
                if fault in arguments.faults:
                    assert source.count(right) == 1, fault
                    file = Path(folder, f"{fault}.rkt")
                    file.write_text(source.replace(right, wrong), encoding="utf-8")
                    results.append(measure(fault, file, 0, arguments.programs, place))
    for name, file in RIGHT.items():
        for seed in range(arguments.seeds):
            results.append(measure(f"{name}, seed {seed}", file, seed, arguments.programs, None))
    print(f"{sum(results)} of {len(results)} as they should be")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())

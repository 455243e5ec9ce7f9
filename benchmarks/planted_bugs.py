"""How well `numex grade` finds bugs that were planted without a look at it, several to a file.

    python benchmarks/planted_bugs.py right     the right interpreters, which must get no findings
    python benchmarks/planted_bugs.py round1    each of them with four to eight bugs at once
    python benchmarks/planted_bugs.py round2 --only table_base

A bug is found well if just one finding is within three lines of it, and no stray finding repeats
it. A stray is within three lines of no bug. It repeats each bug that alone makes its check fail.
Every check is also run by plain `racket`: it must fail with the bugs, and pass without them.
"""

import argparse
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

from numex_dsl.grading.grader import grade
from numex_dsl.grading.report import Finding

STYLES = Path(__file__).parent.parent / "tests/grading/data/styles"
NEAR = 3
Bug = dict[str, str]


def planted(source: str, bugs: list[Bug]) -> str:
    for bug in bugs:
        assert source.count(bug["old"]) == 1, bug["what"]
        source = source.replace(bug["old"], bug["new"])
    return source


def changed_lines(source: str, bug: Bug) -> list[int]:
    pairs = zip(source.split("\n"), planted(source, [bug]).split("\n"), strict=True)
    return [number for number, (old, new) in enumerate(pairs, 1) if old != new]


def is_near(finding: Finding, lines: list[int]) -> bool:
    return finding.line is not None and any(abs(finding.line - x) <= NEAR for x in lines)


def failing(source: str, findings: list[Finding], file: Path) -> list[Finding]:
    """Those whose checks fail when they are pasted below the source."""
    tests = "".join(f'(test-case "pasted {i}" {x.check})\n' for i, x in enumerate(findings))
    file.write_text(f"{source}\n(require rackunit)\n{tests}", encoding="utf-8")
    done = subprocess.run(["racket", file], capture_output=True, text=True, timeout=300)
    printed = (done.stdout + done.stderr).splitlines()
    assert done.returncode == 0, done.stderr
    return [x for i, x in enumerate(findings) if f"pasted {i}" in printed]


def measure(name: str, bugs: list[Bug], file: Path, options: argparse.Namespace) -> Counter[str]:
    source = (STYLES / f"{name}.rkt").read_text(encoding="utf-8")
    file.write_text(planted(source, bugs), encoding="utf-8")
    report = grade(file, seed=options.seed, programs=options.programs)
    found = report.findings
    print(f"{name}: {report.status}, {len(found)} findings {report.error or ''}", flush=True)
    places = [changed_lines(source, bug) for bug in bugs]
    strays = [x for x in found if not any(is_near(x, lines) for lines in places)]
    counts = Counter(files=1, clean=report.status == "ok", findings=len(found), strays=len(strays))
    for bug, lines in zip(bugs, places, strict=True):
        near = [x for x in found if is_near(x, lines)]
        repeats = failing(planted(source, [bug]), strays, file) if strays else []
        is_good = len(near) == 1 and not repeats
        counts.update(bugs=1, reported=bool(near or repeats), well=is_good)
        counts["at the very line"] += is_good and near[0].line in lines
        if not is_good:
            shown = [x.line for x in near + repeats]
            print(f"  line {lines[0]}, reported at {shown}: {bug['what']}")
    for x in strays:
        print(f"  stray at {x.line} {x.candidates}, {x.place}: {x.program} gave {x.actual}")
    if found:
        counts["checks that fail"] = len(failing(planted(source, bugs), found, file))
        counts["checks that pass when mended"] = len(found) - len(failing(source, found, file))
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=["right", "round1", "round2"])
    names = sorted(file.stem for file in STYLES.glob("*.rkt"))
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="NAME")
    parser.add_argument("--programs", type=int, default=400)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    total: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.only:
            bugs = []
            if options.set != "right":
                table = (STYLES / options.set / f"{name}.toml").read_text(encoding="utf-8")
                bugs = tomllib.loads(table)["bug"]
            total.update(measure(name, bugs, Path(folder, "project.rkt"), options))
    print(", ".join(f"{label}: {count}" for label, count in total.items()))
    if options.set == "right":
        return int(total["clean"] < total["files"])
    return int(total["well"] < 0.9 * total["bugs"])


if __name__ == "__main__":
    sys.exit(main())

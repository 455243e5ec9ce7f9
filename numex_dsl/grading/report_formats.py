"""Reports as text, JSON and CSV. Nothing in a file or its name can pass for anything but text."""

from __future__ import annotations

import csv
import io
import json
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import asdict

from numex_dsl.core.spans import printable
from numex_dsl.grading.report import Finding, Report

_WIDTH = 100
_RELATED_IN_FULL = 3


def as_text(report: Report) -> str:
    lines = [f"{report.file}: {_headline(report)}"]
    if report.error:
        lines += [f"  {line}" for line in report.error.splitlines()]
        if report.programs:
            lines.append(f"  Without what fails as it loads: {_count(report.findings, 'fault')}.")
    for number, finding in enumerate(report.findings, 1):
        lines += ["", *_wrapped(f"{number}. ", f"{finding.place}: {finding.rule}")]
        lines += _evidence(finding, "   ")
        lines += _related(finding)
    counts = "/".join(map(str, report.letrec_bindings))
    tested = [f"letrec ({counts} bindings)" if x == "letrec" else x for x in report.tested]
    lists = {
        "tested": tested,
        "placeholders": report.placeholders,
        "absent": report.absent,
        "not tested": [
            ", ".join(x for x, why in report.untested.items() if why == reason) + f" ({reason})"
            for reason in dict.fromkeys(report.untested.values())
        ],
    }
    if any(lists.values()):
        lines.append("")
    for label, names in lists.items():
        lines += _wrapped(f"{label + ':':14}", ", ".join(names)) if names else []
    if not report.finished and not report.error:
        lines.append("Time ran out before every program was tried. --seconds allows more.")
    return "\n".join(map(printable, lines))


def _related(finding: Finding) -> list[str]:
    """A few in full, those that break another rule first, and the rest by name."""
    alike = [x for x in finding.related if x.function == finding.function]
    first_of_rule = {x.rule: x for x in reversed(alike) if x.rule != finding.rule}
    shown = list(dict.fromkeys([*first_of_rule.values(), *alike]))[:_RELATED_IN_FULL]
    lines = []
    for other in shown:
        rule = f" {other.rule}" * (other.rule != finding.rule)
        lines += _wrapped("   Also ", f"{other.place}:{rule}") + _evidence(other, "     ")
    rest = [x for x in finding.related if x not in shown]
    for function in dict.fromkeys(x.function for x in rest):
        forms = ", ".join(dict.fromkeys(x.form for x in rest if x.function == function))
        lines += _wrapped("   Also ", forms if forms == function else f"in {function}: {forms}")
    return lines


def _headline(report: Report) -> str:
    return {
        "error": "does not load",
        "faults": _count(report.findings, "fault"),
        "unfinished": "no faults found so far",
        "untested": "nothing to test yet",
        "ok": "no faults found",
    }[report.status]


def _count(items: Sequence[object], noun: str) -> str:
    return f"{len(items)} {noun}{'s' * (len(items) != 1)}"


def _wrapped(label: str, words: str) -> list[str]:
    indent = " " * len(label)
    return textwrap.wrap(
        words, _WIDTH, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False
    )


def _evidence(finding: Finding, indent: str) -> list[str]:
    fields = ("program", "expected", "actual", "check")
    return [f"{indent}{name:10}{getattr(finding, name)}" for name in fields]


def _places(report: Report) -> list[str]:
    return [finding.place for finding in report.findings]


def summary(reports: Sequence[Report]) -> str:
    rows = [("file", "result", "faults", "placeholders", "where")]
    for report in reports:
        where = report.error.partition("\n")[0] if report.error else ", ".join(_places(report))
        counts = str(len(report.findings)), str(len(report.placeholders))
        short = where if len(where) <= 60 else where[:57] + "..."
        rows.append((printable(report.file), report.status, *counts, printable(short)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_json(reports: Iterable[Report]) -> str:
    rows = [{"file": x.file, "status": x.status} | asdict(x) for x in reports]
    return json.dumps(rows, indent=2)


def as_csv(reports: Iterable[Report]) -> str:
    written = io.StringIO()
    table = csv.writer(written, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    table.writerow(["file", "status", "faults", "where", "placeholders", "absent", "error"])
    for x in reports:
        lists = map(", ".join, (_places(x), x.placeholders, x.absent))
        row = [x.file, x.status, len(x.findings), *lists, x.error or ""]
        table.writerow([_cell(cell) if isinstance(cell, str) else cell for cell in row])
    return written.getvalue().removesuffix("\n")


def _cell(words: str) -> str:
    """A spreadsheet would run a cell that starts like a formula, in quotes or not."""
    words = printable(words)
    return "'" + words if words.lstrip().startswith(("=", "+", "-", "@")) else words

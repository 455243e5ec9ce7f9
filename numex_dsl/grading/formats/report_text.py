"""One student's report, for a terminal. The first line is the verdict."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence

from numex_dsl.grading.formats import wording
from numex_dsl.grading.formats.excerpts import Line, error_excerpt, excerpt
from numex_dsl.grading.formats.wording import count, harmless, shortened
from numex_dsl.grading.report import KINDS, Finding, Report
from numex_dsl.grading.students.class_results import Row
from numex_dsl.grading.students.roster import LeftOut

WIDTH = 100
# A short report has room for this much, which makes about one screen.
_LINES_OF_FINDINGS = 34
_ONE_LINE_FINDINGS = 6
_SOURCE_LINES = 5
_ERROR_LINES = 8
_FILES_NAMED = 3
_SIGNS = {"blamed": ">", "candidate": "?", "clause": " ", "context": " "}


def as_text(row: Row, *, full: bool = False) -> str:
    report = row.report
    findings, are_all_shown = _findings(report, full)
    lines = [*_opening(row, full), *findings]
    closing = _closing(report, full) + left_out_lines(row.left_out, full)
    if not are_all_shown:
        closing.append("Mend the first faults and grade again. --full shows every fault in full.")
    return joined(lines + [""] * bool(closing) + closing)


def in_brief(row: Row) -> str:
    """The verdict, and a line for each finding."""
    return joined(_opening(row, full=False) + _one_line_each(_numbered(row.report)))


def joined(lines: Iterable[str]) -> str:
    return "\n".join(map(harmless, lines))


def wrapped(label: str, words: str) -> list[str]:
    indent = " " * len(label)
    return textwrap.wrap(
        words,
        WIDTH,
        initial_indent=label,
        subsequent_indent=indent,
        break_on_hyphens=False,
        break_long_words=False,
    )


def left_out_lines(left_out: Sequence[LeftOut], full: bool) -> list[str]:
    lines = []
    for why in dict.fromkeys(x.why for x in left_out):
        files = [str(x.file) for x in left_out if x.why == why]
        names = ", ".join(files) if full else _first_few(files, _FILES_NAMED)
        lines += wrapped(f"{'left out:':14}", f"{names} ({why})")
    return lines


def _opening(row: Row, full: bool) -> list[str]:
    report = row.report
    error = (report.error or "").splitlines()[: None if full else _ERROR_LINES]
    lines = [*error, *_source(error_excerpt(report), ""), *filter(None, [wording.remedy(report)])]
    return [f"{report.file}: {wording.verdict(row)}", *(f"  {line}" for line in lines)]


def _numbered(report: Report) -> list[tuple[int, Finding]]:
    return list(enumerate(sorted(report.findings, key=lambda x: KINDS.index(x.kind)), 1))


def _findings(report: Report, full: bool) -> tuple[list[str], bool]:
    """Their lines, and whether every finding is there with its evidence."""
    lines: list[str] = []
    findings = _numbered(report)
    for number, finding in findings:
        block = ["", *_finding(report, number, finding, full)]
        if not full and lines and len(lines + block) > _LINES_OF_FINDINGS:
            rest = findings[number - 1 :]
            lines += ["", *_one_line_each(rest[:_ONE_LINE_FINDINGS])]
            if unlisted := rest[_ONE_LINE_FINDINGS:]:
                lines.append(f"   and {count(len(unlisted), 'more fault')}")
            return lines, False
        lines += block
    return lines, True


def _title(finding: Finding) -> str:
    return ", ".join(filter(None, [wording.position(finding), finding.place]))


def _one_line_each(findings: Sequence[tuple[int, Finding]]) -> list[str]:
    return [shortened(f"{number}. {_title(x)}: {x.rule}", WIDTH) for number, x in findings]


def _finding(report: Report, number: int, finding: Finding, full: bool) -> list[str]:
    label = f"{number}. "
    indent = " " * len(label)
    lines = [f"{label}{_title(finding)}: {finding.kind}"]
    lines += wrapped(indent, wording.doubt(finding))
    lines += _source(excerpt(report, finding, None if full else _SOURCE_LINES), indent)
    lines += wrapped(f"{indent}rule      ", finding.rule)
    lines += wrapped(f"{indent}from      ", finding.authority)
    lines += _evidence(finding, indent)
    if not full:
        also = wording.elsewhere(finding)
        return lines + [shortened(f"{indent}also      {also}", WIDTH)] * bool(also)
    for other in finding.related:
        rule = f": {other.rule}" * (other.rule != finding.rule)
        lines += wrapped(f"{indent}also      ", other.place + rule)
        lines += _evidence(other, indent + "  ")
    return lines


def _source(lines: Sequence[Line], indent: str) -> list[str]:
    digits = max((len(str(line.number)) for line in lines), default=0)
    return [
        shortened(f"{indent}{_SIGNS[mark]} {number:{digits}} | {text}".rstrip(), 2 * WIDTH)
        for number, text, mark in lines
    ]


def _evidence(finding: Finding, indent: str) -> list[str]:
    """These are never cut or wrapped, so that they can be pasted."""
    fields = ("program", "expected", "actual", "check")
    return [f"{indent}{name:10}{getattr(finding, name)}" for name in fields]


def _closing(report: Report, full: bool) -> list[str]:
    if report.is_starter and not full:
        return []
    scores = [
        f"{part} {wording.percent(score)}%" + f" ({score.right} of {score.total} points)" * full
        for part, score in report.scores.items()
    ]
    lists = {"score": scores, "edition": [report.edition] if report.edition else []}
    lists |= wording.name_lists(report)
    if not full:
        lists["tested"] = []
        lists["absent"] = wording.missing(report)
    lines = []
    for label, names in lists.items():
        is_cut = not full and label in ("placeholders", "absent")
        lines += wrapped(f"{label + ':':14}", _first_few(names, 6) if is_cut else ", ".join(names))
    return lines


def _first_few(names: Sequence[str], most: int) -> str:
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"

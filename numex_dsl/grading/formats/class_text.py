"""A whole class, for a terminal: the table comes first, and then each student's findings."""

from __future__ import annotations

from collections.abc import Sequence

from numex_dsl.core.spans import columns
from numex_dsl.grading.formats import report_text, wording
from numex_dsl.grading.formats.report_text import WIDTH
from numex_dsl.grading.formats.wording import count, harmless, shortened
from numex_dsl.grading.students.class_results import ClassResults, Row

_COMMON_BUGS = 5
_NOTE_WIDTH = 50


def as_text(results: ClassResults, *, full: bool = False) -> str:
    sections = [
        [_headline(results.rows)],
        _table(results),
        _common_bugs(results),
        report_text.left_out_lines(results.left_out, full),
    ]
    texts = [report_text.joined(lines) for lines in sections if lines]
    if full:
        texts += [report_text.as_text(row, full=True) for row in results.rows]
    elif troubled := [row for row in results.rows if row.report.findings or row.report.error]:
        texts += map(report_text.in_brief, troubled)
        texts.append("--full shows each fault with its source and a check. So does --html FILE.")
    return "\n\n".join(texts)


def _headline(rows: Sequence[Row]) -> str:
    counts = (f"{number} {wording.RESULTS[name]}" for name, number in wording.tally(rows).items())
    return f"{count(len(rows), 'student')}: {', '.join(counts)}"


def _table(results: ClassResults) -> list[str]:
    parts = results.parts
    table = [["student", "result", "faults", *parts, "notes"]]
    for row in results.rows:
        report = row.report
        scores = [
            f"{wording.percent(report.scores[x])}%" if x in report.scores else "-" for x in parts
        ]
        faults = str(len(report.findings)) if report.programs or report.findings else "-"
        note = shortened(wording.note(row), _NOTE_WIDTH)
        table.append([harmless(row.student), wording.result(row), faults, *scores, harmless(note)])
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]
    numeric = range(2, 3 + len(parts))
    return [
        "  ".join(_padded(x, widths[n], n in numeric) for n, x in enumerate(cells)).rstrip()
        for cells in table
    ]


def _width(cell: str) -> int:
    return columns(cell) - sum(map(cell.count, wording.JOINERS))


def _padded(cell: str, width: int, is_number: bool) -> str:
    padding = " " * (width - _width(cell))
    return padding + cell if is_number else cell + padding


def _common_bugs(results: ClassResults) -> list[str]:
    shared = [bug for bug in results.common_bugs() if len(bug.cases) > 1][:_COMMON_BUGS]
    return ["Most common bugs:"] * bool(shared) + [
        shortened(f"{len(cases):4} students  {example.place}: {example.rule}", WIDTH)
        for example, cases in shared
    ]

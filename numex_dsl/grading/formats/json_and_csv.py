"""Results as JSON and CSV. Nothing in a file or its name can pass for anything but text."""

from __future__ import annotations

import csv
import io
import json
import re
from dataclasses import asdict

from numex_dsl.grading.formats import wording
from numex_dsl.grading.students.class_results import PARTS, ClassResults, Row

# A spreadsheet runs a cell that starts like this, in quotes or not. Where the comma is the decimal
# sign, it also starts a new cell at each semicolon.
_FORMULA = re.compile(r'(?:^|(?<=;))(?=\s*"*[=+\-@\uff1d\uff0b\uff0d\uff20])')


def as_json(results: ClassResults) -> str:
    return json.dumps([_json_object(row) for row in results.requested], indent=2)


def _json_object(row: Row) -> dict[str, object]:
    report = row.report
    fields = asdict(report)
    del fields["source"]  # Each finding has the lines that matter.
    for part, score in report.scores.items():
        fields["scores"][part]["share"] = score.share
    return {
        "file": report.file,
        "status": report.status,
        "student": row.student,
        "verdict": wording.verdict(row),
        **fields,
        "left_out": [{"file": str(file), "why": why} for file, why in row.left_out],
    }


def as_csv(results: ClassResults) -> str:
    """The columns are the same for every class, so that one marking sheet serves them all."""
    written = io.StringIO()
    table = csv.writer(written, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    parts = list(dict.fromkeys([*PARTS, *results.parts]))
    first = ["file", "status", "faults", "where", "placeholders", "absent", "error"]
    table.writerow([*first, "student", "verdict", "edition", *parts])
    for row in results.rows:
        x = row.report
        lists = map(", ".join, ([found.place for found in x.findings], x.placeholders, x.absent))
        cells: list[object] = [x.file, x.status, len(x.findings), *lists, x.error or ""]
        cells += [row.student, wording.verdict(row), x.edition or ""]
        cells += [wording.percent(x.scores[part]) if part in x.scores else "" for part in parts]
        table.writerow([_text_cell(cell) if isinstance(cell, str) else cell for cell in cells])
    return written.getvalue().removesuffix("\n")


def _text_cell(words: str) -> str:
    return _FORMULA.sub("'", wording.harmless(words))

"""One row for each student: grades the files that may be theirs, and picks the real one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from numex_dsl.grading.report import KINDS, Finding, Report
from numex_dsl.grading.students import file_names
from numex_dsl.grading.students.roster import LeftOut, Roster, Student

PARTS = ("lists", "eval-exp", "macros", "library", "challenge", "types")
_BLANKS_IN_A_STARTER = 5
_STARTER = "an untouched starter file"


@dataclass
class Row:
    student: str
    report: Report
    left_out: list[LeftOut] = field(default_factory=list)
    has_file: bool = True  # If not, the report is an empty one that names their folder.


class CommonBug(NamedTuple):
    example: Finding
    cases: list[tuple[Row, Finding]]  # One for each student who has it.


@dataclass
class ClassResults:
    rows: list[Row]
    unowned: list[LeftOut] = field(default_factory=list)  # Left out, and no student's.
    # A row for each file that was named, left out or not, and for each student in a folder. A
    # program that names a file is owed its report, so JSON and the exit status go by these.
    requested: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.requested = self.requested or self.rows

    @property
    def left_out(self) -> list[LeftOut]:
        return [*self.unowned, *(file for row in self.rows for file in row.left_out)]

    @property
    def parts(self) -> list[str]:
        """Those for which someone has a score."""
        scored = dict.fromkeys(part for row in self.rows for part in row.report.scores)
        return [part for part in dict.fromkeys([*PARTS, *scored]) if part in scored]

    def common_bugs(self) -> list[CommonBug]:
        """Every rule that someone breaks. The one that most students break comes first."""
        cases: dict[tuple[str, str, str], dict[int, tuple[Row, Finding]]] = {}
        for number, row in enumerate(self.rows):
            for x in row.report.findings:
                cases.setdefault((x.function, x.form, x.rule), {}).setdefault(number, (row, x))
        bugs = [
            CommonBug(min((x for _, x in found.values()), key=lambda x: x.nodes), [*found.values()])
            for found in cases.values()
        ]
        return sorted(bugs, key=lambda bug: (-len(bug.cases), KINDS.index(bug.example.kind)))


def graded(roster: Roster, grade: Callable[[Sequence[Path]], list[Report]]) -> ClassResults:
    """A file that is called a draft is graded only if the student has nothing but starters."""
    students = roster.students
    files = [file for x in students for file in x.candidates if not x.is_sidelined(file)]
    files = list(dict.fromkeys([*files, *roster.named]))
    reports = dict(zip(files, grade(files), strict=True))
    drafts = [
        file
        for student in students
        if all(reports[x].is_starter for x in student.candidates if not student.is_sidelined(x))
        for file in student.candidates
        if file not in reports
    ]
    reports |= zip(drafts, grade(drafts), strict=True)
    rows, unowned = [], list(roster.left_out)
    for student in students:
        row = _row(student, reports)
        report = row.report
        is_handout = report.is_starter or (report.error and _blanks(report) >= _BLANKS_IN_A_STARTER)
        if student.is_nameless and is_handout:  # It is the teacher's own copy.
            why = _STARTER if report.is_starter else "a starter file, which does not load"
            unowned += [LeftOut(Path(report.file), why), *row.left_out]
        else:
            rows.append(row)
    in_folders = {Path(row.report.file): row for row in rows}
    named = [in_folders.pop(file, Row(file.stem, reports[file])) for file in roster.named]
    return ClassResults(rows, unowned, [*named, *in_folders.values()])


def _row(student: Student, reports: dict[Path, Report]) -> Row:
    if not student.candidates:
        return Row(student.name, Report(str(student.home)), student.left_out, has_file=False)
    tried = [file for file in student.candidates if file in reports]
    real = max(tried, key=lambda file: _likelihood(student, file, reports[file]))
    others = [LeftOut(x, _why_not(reports.get(x))) for x in student.candidates if x != real]
    return Row(student.name, reports[real], others + student.left_out)


def _likelihood(student: Student, file: Path, report: Report) -> tuple[int, ...]:
    """The real file is the one in which most is written, and not the one with fewest faults."""
    return (
        not report.is_starter,
        not student.is_sidelined(file),
        report.is_our_error,  # We cannot tell, and the row must say so.
        len(report.tested) + len(report.untested),
        not report.error,
        -_blanks(report),
        file_names.is_usual(file),
        -len(file.parts),
    )


def _blanks(report: Report) -> int:
    """A starter file may not load until it is filled in. Then only its text shows what it is."""
    return report.source.count('"CHANGE')


def _why_not(report: Report | None) -> str:
    if report is None:
        return "named as a draft or a test"
    if report.is_starter:
        return _STARTER
    return "another version, which does not load" if report.error else "another version"

"""The lines of a student's file that are shown with a finding."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Literal, NamedTuple

from numex_dsl.grading.formats.wording import harmless
from numex_dsl.grading.report import Finding, Report

Mark = Literal["blamed", "candidate", "clause", "context"]


class Line(NamedTuple):
    number: int
    text: str
    mark: Mark


def numbered(text: str, first: int = 1) -> dict[int, str]:
    """Only a newline ends a line, as in an editor. `splitlines` would count a form feed too."""
    return dict(enumerate(text.removesuffix("\n").split("\n"), first)) if text else {}


def shown(text: str) -> str:
    return harmless(text.expandtabs(8)).rstrip()


def mark(finding: Finding, number: int) -> Mark:
    if number in finding.candidates:
        return "candidate"
    if number == finding.line:
        return "blamed"
    is_inside = finding.clause and finding.clause[0] <= number <= finding.clause[1]
    return "clause" if is_inside else "context"


def excerpt(report: Report, finding: Finding, most: int | None, context: int = 0) -> list[Line]:
    """The clause, or its first line and those nearest the blamed one, and each candidate."""
    if (line := finding.line) is None:
        return []
    first, last = finding.clause or (line, line)
    texts = numbered(finding.source, first) | numbered(report.source)
    nearest = sorted(range(first - context, last + context + 1), key=lambda n: abs(n - line))
    wanted = [n for n in dict.fromkeys([line, *finding.candidates, first, *nearest]) if n in texts]
    return _dedented([Line(n, shown(texts[n]), mark(finding, n)) for n in sorted(wanted[:most])])


def error_excerpt(report: Report, context: int = 0) -> list[Line]:
    """The line that the reason for not loading names, if that line is in this file."""
    name = re.escape(Path(report.file).name)
    found = re.match(rf"(?:line |(?:\./)?{name}:)(\d{{1,9}}):", report.error or "")
    if not found or report.is_our_error:
        return []
    line, texts = int(found[1]), numbered(report.source)
    wanted = [n for n in range(line - context, line + context + 1) if n in texts]
    return _dedented(
        [Line(n, shown(texts[n]), "blamed" if n == line else "context") for n in wanted]
    )


def _dedented(lines: list[Line]) -> list[Line]:
    indent = min((len(x.text) - len(x.text.lstrip()) for x in lines if x.text), default=0)
    return [line._replace(text=line.text[indent:]) for line in lines]

"""One student's part of the class page: each finding beside its source, then the whole file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from numex_dsl.grading.formats import excerpts, wording
from numex_dsl.grading.formats.excerpts import Line
from numex_dsl.grading.formats.markup import Html, tag
from numex_dsl.grading.formats.wording import count
from numex_dsl.grading.report import Finding, Report
from numex_dsl.grading.students.class_results import Row

_EXCERPT_LINES = 14
_MOST_LINES = 3000
_LONGEST_LINE = 500
_DEEPEST_WRAP = 24  # The rest of a long line stands under its start, up to this column.
_TOKEN = re.compile(r'#\\.|(?P<string>"(?:[^"\\]|\\.)*+")|(?P<comment>;.*)')


class Links:
    """Places on the page are numbered, so that no student's text gets into an address."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._numbers = {id(row): number for number, row in enumerate(rows, 1)}

    def number(self, row: Row) -> int:
        return self._numbers[id(row)]

    def anchor(self, row: Row, finding: Finding | None = None) -> str:
        within = f"-{row.report.findings.index(finding) + 1}" if finding else ""
        return f"s{self.number(row)}{within}"

    def name(self, row: Row) -> Html:
        alias = tag("span", f"Student {self.number(row)}", class_="alias")
        return Html(tag("bdi", row.student, class_="private") + alias)

    def to(self, row: Row, finding: Finding | None = None) -> Html:
        return tag("a", self.name(row), href=f"#{self.anchor(row, finding)}")


def result_badge(row: Row) -> Html:
    result = wording.result(row)
    return tag("span", result, class_="badge", data_result=result)


def student_section(row: Row, links: Links) -> Html:
    report, verdict = row.report, wording.verdict(row)
    file = tag("code", report.file, class_="private")
    back = tag("a", "Back to the table", href="#class")
    errors = [tag("div", line) for line in (report.error or "").splitlines()]
    return tag(
        "section",
        tag("header", tag("h2", links.name(row)), result_badge(row), file, back),
        tag("p", f"{verdict[0].upper()}{verdict[1:]}. {wording.remedy(report)}", class_="verdict"),
        tag("div", *errors, class_="error private") if errors else "",
        _listing(lines, {}) if (lines := excerpts.error_excerpt(report, context=2)) else "",
        _facts(report),
        *(_finding(report, n, x, links.anchor(row, x)) for n, x in enumerate(report.findings, 1)),
        _whole_file(row, links),
        id=links.anchor(row),
        class_="student",
    )


def evidence(finding: Finding) -> Html:
    fields = ("program", "expected", "actual", "check")
    return _pairs({x: tag("code", getattr(finding, x), class_=x) for x in fields})


def _pairs(pairs: dict[str, str]) -> Html:
    return tag("dl", *(Html(tag("dt", x) + tag("dd", text)) for x, text in pairs.items() if text))


def _facts(report: Report) -> Html:
    lists = wording.name_lists(report) | {"tested": [], "absent": wording.missing(report)}
    scores = [f"{part} {wording.percent(score)}%" for part, score in report.scores.items()]
    facts = {label: ", ".join(names) for label, names in ({"score": scores} | lists).items()}
    return _pairs({"edition": report.edition or ""} | facts)


def _finding(report: Report, number: int, finding: Finding, anchor: str) -> Html:
    title = tag(
        "h3",
        tag("span", str(number), class_="pin"),
        tag("code", finding.place),
        tag("span", wording.position(finding), class_="position"),
        tag("span", finding.kind, class_="badge", data_kind=finding.kind),
    )
    doubt, also = wording.doubt(finding), wording.elsewhere(finding)
    words = tag(
        "div",
        title,
        tag("p", f"{finding.rule} ", tag("span", f"From {finding.authority}.", class_="quiet")),
        tag("p", doubt, class_="doubt") if doubt else "",
        evidence(finding),
        tag("p", f"It also shows in: {also}.", class_="quiet") if also else "",
    )
    lines = excerpts.excerpt(report, finding, _EXCERPT_LINES, context=2)
    source = _listing(lines, {}) if lines else tag("p", "No line is known.", class_="quiet")
    return tag("article", words, source, id=anchor)


def _whole_file(row: Row, links: Links) -> Html:
    report = row.report
    if not (texts := excerpts.numbered(report.source)):
        return Html()
    marks: dict[int, excerpts.Mark] = {}
    pins: dict[int, list[Html]] = {}
    for number, finding in enumerate(report.findings, 1):
        if finding.line is not None:
            pin = tag("a", str(number), class_="pin", href=f"#{links.anchor(row, finding)}")
            pins.setdefault(finding.line, []).append(pin)
            for line in (finding.line, *finding.candidates):
                if marks.get(line) != "blamed":
                    marks[line] = excerpts.mark(finding, line)
    lines = [
        Line(number, excerpts.shown(text), marks.get(number, "context"))
        for number, text in texts.items()
        if number <= _MOST_LINES
    ]
    title = "The whole file" if len(lines) == len(texts) else f"The first {_MOST_LINES:,} lines"
    summary = tag("summary", f"{title} ({count(len(texts), 'line')})")
    return tag("details", summary, _listing(lines, pins), class_="file")


def _listing(lines: Sequence[Line], pins: dict[int, list[Html]]) -> Html:
    rows = []
    for before, (number, text, mark) in zip([None, *lines], lines, strict=False):
        indent = min(len(text) - len(text.lstrip()), _DEEPEST_WRAP)
        words = _coloured(wording.shortened(text, _LONGEST_LINE))
        code = tag("code", *words, style=f"--indent:{indent + 2}ch")
        classes = mark + " after-gap" * bool(before and before.number + 1 < number)
        rows.append(tag("div", code, *pins.get(number, ()), class_=classes, data_line=str(number)))
    return tag("div", *rows, class_="listing")


def _coloured(text: str) -> Iterator[str]:
    done = 0
    for token in _TOKEN.finditer(text):
        if token.lastgroup:
            yield text[done : token.start()]
            yield tag("span", token[0], class_=token.lastgroup)
            done = token.end()
    yield text[done:]

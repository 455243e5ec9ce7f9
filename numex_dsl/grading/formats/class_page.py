"""One HTML file about a class, which needs nothing else and can be read without JavaScript."""

from __future__ import annotations

from collections.abc import Sequence
from string import Template

from numex_dsl.core.package_files import package_text
from numex_dsl.grading.formats import wording
from numex_dsl.grading.formats.markup import Html, tag
from numex_dsl.grading.formats.student_section import Links, evidence, result_badge, student_section
from numex_dsl.grading.formats.wording import count
from numex_dsl.grading.report import Score
from numex_dsl.grading.students.class_results import ClassResults, CommonBug, Row

_BUGS_IN_VIEW = 8


def as_html(results: ClassResults, title: str) -> str:
    links = Links(results.rows)
    bugs = _common_bugs(results, links)
    body = [
        _overview(results.rows),
        tag("section", tag("h2", "Students"), _table(results, links), id="class"),
        bugs,
        _left_out(results),
        *(student_section(row, links) for row in results.rows),
    ]
    return Template(package_text("grading/formats/class_page.html")).substitute(
        title=tag("title", f"{title}: NUMEX grades"),
        heading=tag("h1", tag("bdi", title), tag("small", count(len(results.rows), "student"))),
        links=tag("a", "Common bugs", href="#bugs") if bugs else "",
        style=package_text("grading/formats/class_page.css"),
        script=package_text("grading/formats/class_page.js"),
        body="\n".join(body),
    )


def _overview(rows: Sequence[Row]) -> Html:
    tiles = (
        tag("li", tag("b", str(number)), wording.RESULTS[name], data_result=name)
        for name, number in wording.tally(rows).items()
    )
    return tag("ul", *tiles, id="overview")


def _table(results: ClassResults, links: Links) -> Html:
    parts = results.parts
    names = ["Student", "Result", "Faults", *parts, "Notes"]
    head = tag("tr", *(tag("th", tag("button", name), scope="col") for name in names))
    rows = (_table_row(row, parts, links) for row in results.rows)
    legend = "A score is the share of that part's programs that are right, form by form."
    legend += " A dash is no score."
    table = tag("table", tag("thead", head), tag("tbody", *rows))
    return Html(tag("div", table, class_="wide") + tag("p", legend, class_="quiet") * bool(parts))


def _table_row(row: Row, parts: Sequence[str], links: Links) -> Html:
    report = row.report
    faults = str(len(report.findings)) if report.programs or report.findings else ""
    note = wording.shortened(wording.note(row), 90)  # An error may quote the file's name.
    order = list(wording.RESULTS).index(wording.result(row))
    return tag(
        "tr",
        tag("th", links.to(row), scope="row", data_key=str(links.number(row))),
        tag("td", result_badge(row), data_key=str(order)),
        tag("td", faults or "\u2013", class_="number", data_key=faults),
        *(_score_cell(report.scores.get(part)) for part in parts),
        tag("td", tag("span", note, class_="private") if report.error else note, class_="note"),
        class_="unsure" if wording.gap(report) else "",
    )


def _score_cell(score: Score | None) -> Html:
    if score is None:
        return tag("td", "\u2013", class_="number", data_key="")
    percent = wording.percent(score)
    return tag(
        "td",
        f"{percent}%",
        _bar(percent),
        class_="number score" + " whole" * (percent == 100),
        data_key=str(score.share),
        title=f"{score.right} of {score.total} points",
    )


def _bar(percent: int) -> Html:
    return tag("span", tag("span", style=f"width:{percent}%"), class_="bar")


def _common_bugs(results: ClassResults, links: Links) -> Html:
    bugs = [_bug(bug, len(results.rows), links) for bug in results.common_bugs()]
    if not bugs or len(results.rows) == 1:
        return Html()
    if rest := bugs[_BUGS_IN_VIEW:]:
        more = tag("details", tag("summary", count(len(rest), "more bug")), *rest, class_="more")
        bugs[_BUGS_IN_VIEW:] = [more]
    return tag("section", tag("h2", "Most common bugs"), *bugs, id="bugs")


def _bug(bug: CommonBug, students: int, links: Links) -> Html:
    example, cases = bug
    summary = tag(
        "summary",
        tag("span", f"{len(cases)} of {students}", _bar(100 * len(cases) // students), class_="n"),
        tag("code", example.place),
        tag("span", example.rule),
    )
    who = tag("p", *(links.to(row, finding) for row, finding in cases), class_="who")
    return tag("details", summary, evidence(example), who, class_="bug")


def _left_out(results: ClassResults) -> Html:
    if not (files := results.left_out):
        return Html()
    items = (tag("li", tag("code", str(file), class_="private"), f" {why}") for file, why in files)
    summary = tag("summary", f"{count(len(files), 'file')} left out")
    return tag("section", tag("details", summary, tag("ul", *items)), id="left-out")

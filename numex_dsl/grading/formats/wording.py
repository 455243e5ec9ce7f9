"""The words that the terminal, the spreadsheet and the page all use for a result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from numex_dsl.core.editions import NUMEX, edition_named, with_parts
from numex_dsl.core.spans import printable
from numex_dsl.grading.report import Finding, Gap, Report, Score
from numex_dsl.grading.students.class_results import Row

_GAPS: dict[Gap, str] = {
    "unknown edition": "its edition is unknown",
    "mostly untested": "most of it could not be tested",
    "out of work": "the limit on work was reached",
    "out of time": "time ran out",
}
_REMEDIES: dict[Gap, str] = {
    "unknown edition": "Its names fit no edition, or not the one given. --edition chooses one.",
    "mostly untested": "Write the missing parts, mend what stops the tests, and grade again.",
    "out of work": "Not every program was tried. Mend what is slow or wrong, and grade again.",
    "out of time": "Not every program was tried. --seconds allows more time.",
}
JOINERS = "\u200c\u200d"  # Persian, and other scripts, need these inside ordinary words.

# Each result in a word or two, and how a count of students with it is read out.
RESULTS = {
    "ok": "with no faults found",
    "partly written": "right so far but partly written",
    "faults": "with faults",
    "incomplete": "not fully tested",
    "starter only": "with only the starter file",
    "does not load": "whose file does not load",
    "no file": "with no Racket file",
    "not graded": "not graded because of our error",
}


def harmless(text: str) -> str:
    """The text with nothing in it that a terminal would obey, or that would reorder a line."""
    if text.isprintable():
        return text
    return "".join(c if c in JOINERS else printable(c) for c in text)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def percent(score: Score) -> int:
    """Rounded down, so that 100 means that every program is right."""
    return 100 * score.right // score.total


def gap(report: Report) -> Gap | None:
    return report.incomplete or (None if report.finished or report.error else "out of time")


def _was_stopped_loading(report: Report) -> bool:
    return bool(report.incomplete) and not report.finished and report.edition is None


def remedy(report: Report) -> str:
    found = gap(report)
    return _REMEDIES[found] if found and not (report.is_starter or report.is_our_error) else ""


def result(row: Row) -> str:
    """One of RESULTS."""
    report = row.report
    if not row.has_file:
        return "no file"
    if report.error and not _was_stopped_loading(report):
        return "not graded" if report.is_our_error else "does not load"
    if report.is_starter:
        return "starter only"
    if report.findings and not gap(report):
        return "faults"
    if report.status != "ok":
        return "incomplete"
    return "partly written" if report.placeholders or missing(report) else "ok"


def tally(rows: Sequence[Row]) -> dict[str, int]:
    counts = Counter(map(result, rows))
    return {name: counts[name] for name in RESULTS if counts[name]}


def verdict(row: Row) -> str:
    """It says "no faults found" only if the status is `ok`, and then it says what is left to do."""
    report, stopped = row.report, gap(row.report)
    faults = count(len(report.findings), "fault")
    if not row.has_file:
        return "there is no Racket file"
    if report.is_our_error:
        return "not graded, because of an error on our side and not in this file"
    if report.error:
        if stopped and _was_stopped_loading(report):
            return f"not fully tested, because {_GAPS[stopped]} while it was loading"
        return "does not load" + f", and the rest of it has {faults}" * bool(report.findings)
    if report.is_starter:
        return "nothing to test yet, because it is an untouched starter file"
    if stopped:
        so_far = f"; {faults} so far" * bool(report.findings)
        return f"not fully tested, because {_GAPS[stopped]}{so_far}"
    if report.findings:
        return faults
    if not report.programs:
        return "nothing to test yet"
    return "no faults found" + (f", but {left}" if (left := _left_to_do(report)) else "")


def note(row: Row) -> str:
    """What a table says beside the result."""
    report, stopped = row.report, gap(row.report)
    if report.error:
        return report.error.partition("\n")[0]
    if not row.has_file:
        return ", ".join(dict.fromkeys(why for _, why in row.left_out))
    if report.is_starter:
        return ""
    if stopped:
        return _GAPS[stopped]
    return ", ".join(dict.fromkeys(x.place for x in report.findings)) or _left_to_do(report)


def _left_to_do(report: Report) -> str:
    unwritten, untested = len(report.placeholders) + len(missing(report)), len(report.untested)
    counts = {"not written yet": unwritten, "not tested": untested}
    return " and ".join(
        f"{count(number, 'name')} {'is' if number == 1 else 'are'} {state}"
        for state, number in counts.items()
        if number
    )


def missing(report: Report) -> list[str]:
    """The absent names that the file's edition asks of every student."""
    edition = edition_named(report.edition) if report.edition else NUMEX
    if edition is NUMEX:  # It stands for all the later editions, which share only the base.
        edition = with_parts(["base"])
    optional = ("compute-free-vars", "eval-exp-c", "tlam", "infer-exp")
    return [name for name in report.absent if name in edition.meanings and name not in optional]


def position(finding: Finding) -> str:
    """Such as "line 12". It is empty if no line is known."""
    if finding.line is None:
        return ""
    return f"{'perhaps ' * bool(finding.candidates)}line {finding.line}"


def doubt(finding: Finding) -> str:
    if not finding.candidates:
        return ""
    *most, last = map(str, finding.candidates)
    lines = f"lines are {', '.join(most)} and {last}" if most else f"line is {last}"
    return f"The evidence for the line is weak. The likely {lines}."


def elsewhere(finding: Finding) -> str:
    """Where else the same bug shows."""
    forms: dict[str, dict[str, None]] = {}
    for other in finding.related:
        if other.place != finding.place:
            forms.setdefault(other.function, {})[other.form] = None
    return "; ".join(
        ", ".join(names) + f" in {function}" * (function != "eval-exp" and [*names] != [function])
        for function, names in forms.items()
    )


def name_lists(report: Report) -> dict[str, list[str]]:
    """What was and was not tested, under the labels that a report shows."""
    counts = "/".join(map(str, report.letrec_bindings))
    return {
        "tested": [f"letrec ({counts} bindings)" if x == "letrec" else x for x in report.tested],
        "placeholders": report.placeholders,
        "absent": report.absent,
        "not tested": [
            ", ".join(x for x, why in report.untested.items() if why == reason) + f" ({reason})"
            for reason in dict.fromkeys(report.untested.values())
        ],
    }

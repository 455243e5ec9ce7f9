"""What grading a file came to. The fields of these classes are also the keys of the JSON."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["wrong value", "missing error", "edge case"]
KINDS: tuple[Kind, ...] = ("wrong value", "missing error", "edge case")  # The most serious first.

# Why a report may have missed faults.
Gap = Literal["unknown edition", "mostly untested", "out of work", "out of time"]


@dataclass(frozen=True)
class Finding:
    """One bug. Names and programs are in the file's own spelling."""

    function: str
    form: str
    rule: str
    program: str
    nodes: int
    expected: str
    actual: str
    check: str
    related: tuple[Finding, ...] = ()  # Where else what looks like the same bug shows.
    kind: Kind = "wrong value"  # "wrong value" is on an ordinary program.
    authority: str = "the handout"  # Who asks for the rule. It can follow the word "from".
    line: int | None = None  # The line to look at first, counted from 1.
    clause: tuple[int, int] | None = None  # The first and last line of the clause around it.
    source: str = ""  # Those lines of the file, whole, with "\n" between them.
    # Empty if the evidence for `line` is good. If it is weak: the likely lines, `line` first.
    candidates: tuple[int, ...] = ()

    @property
    def place(self) -> str:
        is_plain = self.function in ("eval-exp", self.form)
        return self.form if is_plain else f"{self.form} in {self.function}"


@dataclass(frozen=True)
class Score:
    """How many of a part's programs are right. A fault in one form costs only that form's."""

    right: int
    total: int  # Never 0. A part that is still a placeholder has 0 right.

    @property
    def share(self) -> float:
        return self.right / self.total


@dataclass
class Report:
    file: str
    error: str | None = None  # Why the file does not load.
    findings: list[Finding] = field(default_factory=list)  # In the order of KINDS.
    tested: list[str] = field(default_factory=list)
    letrec_bindings: list[int] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    placeholders: list[str] = field(default_factory=list)
    untested: dict[str, str] = field(default_factory=dict)  # Each name, and its one reason.
    programs: int = 0
    finished: bool = True  # False if the work or the time ran out.
    edition: str | None = None  # The name that --edition takes. None if it is unknown.
    # For each part that the file has, in the handout's order: "lists", "eval-exp", "macros",
    # "library", "challenge", "types".
    scores: dict[str, Score] = field(default_factory=dict)
    incomplete: Gap | None = None  # With a gap, the status is never "ok".
    is_starter: bool = False  # Every part that a student writes is still a placeholder.
    is_our_error: bool = False  # `error` is about us or this machine, and not about the file.
    source: str = ""  # The text that was graded, to which the findings' lines refer.

    @property
    def status(self) -> str:
        if self.error or self.findings:
            return "error" if self.error else "faults"
        if not self.finished:
            return "unfinished"
        return "ok" if self.programs and not self.incomplete else "untested"

"""One HTML file that steps through a program, and needs nothing else."""

import json
import os
from pathlib import Path
from string import Template

from numex_dsl.builders import running
from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import NumexError, entry_point, error
from numex_dsl.core.package_files import package_text
from numex_dsl.core.printer import describe, indented
from numex_dsl.core.spans import Span, printable
from numex_dsl.core.spelling import edition_at, spelled_as
from numex_dsl.core.tree import Node
from numex_dsl.racket.parser import parse
from numex_dsl.stepper.changes import DEFAULT_STOP
from numex_dsl.stepper.page_data import record

MAX_PAGE_STEPS = 100_000
_LONGEST_PRINTED = 20_000  # Nodes.


@entry_point
def write_page(
    e: object,
    path: str | os.PathLike[str],
    /,
    env: running.Environment | None = None,
    *,
    stop_after: int = DEFAULT_STOP,
) -> None:
    """Write a web page that steps through the evaluation of `e`, as far as `stop_after`."""
    if not isinstance(path, str | os.PathLike):
        raise error("type", f"write_page needs a path, but got {describe(path)}", caller_span())
    if type(stop_after) is not int or stop_after < 1:
        message = f"stop_after must be a positive integer, not {describe(stop_after)}"
        raise error("malformed", message, caller_span())
    span = caller_span()
    save(page_html(running.program(e, env), Path(path).stem, stop_after, span), path, span)


def page_html(
    program: Node, title: str, stop_after: int, span: Span | None, *, small_closures: bool = False
) -> str:
    """The whole page. `small_closures` opens it on eval-exp-c, and the reader can switch back."""
    if stop_after > MAX_PAGE_STEPS:
        raise error("limit", f"a page holds at most {MAX_PAGE_STEPS:,} steps", span)
    with spelled_as(edition := edition_at(program.span)):
        data = record(_with_source(program), stop_after, small_closures)
    data |= {
        "title": printable(title),
        "language": edition.language,
        "smallClosures": small_closures,
    }
    return Template(_asset("page.html")).substitute(
        style=_asset("page.css"),
        script="".join(map(_asset, ["drawing.js", "memory.js", "page.js"])),
        # With no "<" in it, nothing that a user wrote can end the element that holds it.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def save(page: str, path: str | os.PathLike[str], span: Span | None) -> None:
    try:
        Path(path).write_text(page, encoding="utf-8")
    except (OSError, ValueError) as failure:
        reason = getattr(failure, "strerror", None) or failure
        raise error("file", f"cannot write {printable(os.fspath(path))}: {reason}", span) from None


def _with_source(program: Node) -> Node:
    """A tree that was built where Python keeps no text is shown beside its own print."""
    if (program.span and program.span.source.text) or program.size > _LONGEST_PRINTED:
        return program
    try:
        printed = parse(indented(program, width=60))
    except NumexError:
        return program
    return printed if printed == program else program


def _asset(name: str) -> str:
    return package_text(f"stepper/{name}")

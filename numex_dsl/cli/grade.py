"""`numex grade`."""

import os
import sys
import threading
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from numex_dsl.cli.inputs import add_edition_option, positive_integer, positive_number
from numex_dsl.cli.output import BAD_INPUT, FAILURE, SUCCESS, console
from numex_dsl.core.errors import error
from numex_dsl.core.spans import printable
from numex_dsl.grading import batch, hypothesis_extra
from numex_dsl.grading.formats import class_text, json_and_csv, report_text
from numex_dsl.grading.formats.class_page import as_html
from numex_dsl.grading.racket_process import find_racket
from numex_dsl.grading.report import Report
from numex_dsl.grading.students.class_results import ClassResults, graded
from numex_dsl.grading.students.roster import roster
from numex_dsl.stepper.page import save

_STYLES = {
    r"\A.*|(?m:^\d+\. .*?:)|(?m:^student  .*)": "bold",
    r"(?m)^ +expected ": "green",
    r"(?m)^ +actual ": "red",
    r"(?m)^ +> +\d+ \|.*": "bold",
    r"(?m)^ +\? +\d+ \|": "yellow",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="an interpreter, or a folder of submissions"
    )
    add_edition_option(parser)
    add_seed_option(parser)
    parser.add_argument(
        "--programs",
        type=positive_integer,
        default=400,
        metavar="N",
        help="programs to generate for eval-exp; other functions get fewer (default: %(default)s)",
    )
    parser.add_argument(
        "--seconds",
        type=positive_number,
        metavar="N",
        help="the most time to spend on one file (default: no limit, but a fixed amount of work)",
    )
    parser.add_argument(
        "--jobs",
        type=positive_integer,
        metavar="N",
        help="files to grade at once (default: one for each processor)",
    )
    parser.add_argument(
        "--format", choices=("text", "json", "csv"), default="text", help="default: %(default)s"
    )
    parser.add_argument(
        "--full", action="store_true", help="show every fault and list in full, in the text format"
    )
    parser.add_argument("--html", metavar="FILE", help="also write a web page")
    parser.add_argument("--csv", metavar="FILE", help="also write a table for a spreadsheet")
    parser.add_argument(
        "--strict", action="store_true", help="also fail if a file could not be fully tested"
    )
    parser.add_argument(
        "--every-file",
        action="store_true",
        help="give drafts and starter files in a folder rows of their own",
    )


def add_seed_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="the same seed gives the same programs (default: %(default)s)",
    )


def require_extra(command: str) -> None:
    try:
        hypothesis_extra.require_hypothesis(f"numex {command}")
    except ModuleNotFoundError as missing:
        raise error("file", str(missing)) from None


def run(arguments: Namespace) -> int:
    require_extra("grade")
    find_racket()
    students = roster(arguments.paths, every_file=arguments.every_file)
    for output in (arguments.html, arguments.csv):
        if output is not None:
            _check_output(output, arguments.paths)
    if threading.current_thread() is threading.main_thread():
        batch.leave_tidily_on_signals()
    results = graded(students, lambda files: _reports(files, arguments) if files else [])
    try:
        _write_files(results, arguments)
    finally:  # A full disk must not cost the results.
        _print(results, arguments)
    return exit_status([row.report for row in results.requested], strict=arguments.strict)


def exit_status(reports: Sequence[Report], *, strict: bool) -> int:
    if any(report.error for report in reports):
        return BAD_INPUT
    has_failed = any(x.findings or (strict and (x.status != "ok" or x.is_starter)) for x in reports)
    return FAILURE if has_failed else SUCCESS


def _check_output(output: str, paths: Sequence[str]) -> None:
    """Grading a class takes minutes, so a mistake in this name is reported before it starts."""
    path = Path(output)
    is_graded = any(os.path.realpath(output) == os.path.realpath(x) for x in paths)
    if os.path.isdir(path):
        reason = "it is a folder"
    elif is_graded or path.suffix.lower() == ".rkt":
        reason = "it is the name of a Racket file"
    elif not os.path.isdir(path.parent):
        reason = "its folder does not exist"
    elif not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        reason = "permission is denied"
    else:
        return
    raise error("file", f"cannot write {printable(output)}: {reason}")


def _reports(files: Sequence[Path], arguments: Namespace) -> list[Report]:
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    options = {
        name: getattr(arguments, name) for name in ("seed", "programs", "seconds", "edition")
    }
    columns = TextColumn("{task.description:22}", markup=False), BarColumn(), TaskProgressColumn()
    is_seen = bool(sys.stderr and sys.stderr.isatty())
    with Progress(
        *columns, console=console(stderr=True), transient=True, disable=not is_seen
    ) as bar:
        task = bar.add_task("grading", total=len(files))
        if len(files) > 1:
            jobs = arguments.jobs or _processors()
            return batch.grade_all(files, jobs, lambda _: bar.advance(task), **options)
        from numex_dsl.grading.grader import grade

        def show(label: str, share: float) -> None:
            bar.update(task, description=label, completed=share)

        return [grade(files[0], progress=show, **options)]


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):  # A container may have fewer than its machine.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _write_files(results: ClassResults, arguments: Namespace) -> None:
    if arguments.html is not None:
        paths = [os.path.abspath(path) for path in arguments.paths]
        title = Path(os.path.commonpath(paths)).name or "Class"
        save(as_html(results, title), arguments.html, None)
    if arguments.csv is not None:
        # Without this mark in front, Excel does not read the file as UTF-8.
        save(f"\ufeff{json_and_csv.as_csv(results)}\n", arguments.csv, None)


def _print(results: ClassResults, arguments: Namespace) -> None:
    if arguments.format == "text":
        _print_text(results, arguments)
        return
    if arguments.format == "json":
        print(json_and_csv.as_json(results))
        listed = {Path(row.report.file) for row in results.requested}
        unlisted = [x for x in results.unowned if x.file not in listed]
    else:
        print(json_and_csv.as_csv(results))
        unlisted = results.left_out
    if lines := report_text.left_out_lines(unlisted, arguments.full):
        print(report_text.joined(lines), file=sys.stderr)


def _print_text(results: ClassResults, arguments: Namespace) -> None:
    from rich.text import Text

    is_error = False
    if len(results.rows) == 1:
        row = replace(results.rows[0], left_out=results.left_out)
        styled = Text(report_text.as_text(row, full=arguments.full))
        # With one file, why it does not load is the command's error.
        is_error = bool(row.report.error) and not os.path.isdir(arguments.paths[0])
    else:
        styled = Text(class_text.as_text(results, full=arguments.full))
    for pattern, style in _STYLES.items():
        styled.highlight_regex(pattern, style)
    console(stderr=is_error).print(styled)

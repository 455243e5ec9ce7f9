"""`numex grade`."""

import os
import sys
import threading
from argparse import ArgumentParser, Namespace
from pathlib import Path

from numex_dsl.cli.inputs import positive_integer, positive_number
from numex_dsl.cli.output import BAD_INPUT, FAILURE, SUCCESS, console
from numex_dsl.core.errors import error
from numex_dsl.grading import batch, hypothesis_extra, report_formats
from numex_dsl.grading.racket_process import find_racket
from numex_dsl.grading.report import Report


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="an interpreter, or a folder of submissions"
    )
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
        default=27,
        metavar="N",
        help="the most time to spend on one file (default: %(default)s)",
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
    files = batch.submissions(arguments.paths)
    if threading.current_thread() is threading.main_thread():
        batch.leave_tidily_on_signals()
    reports = _graded(files, arguments)
    if arguments.format == "text":
        _show(reports, with_summary=files != [Path(arguments.paths[0])])
    else:
        print(
            (report_formats.as_json if arguments.format == "json" else report_formats.as_csv)(
                reports
            )
        )
    if any(report.error for report in reports):
        return BAD_INPUT
    return FAILURE if any(report.findings for report in reports) else SUCCESS


def _graded(files: list[Path], arguments: Namespace) -> list[Report]:
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    options = {name: getattr(arguments, name) for name in ("seed", "programs", "seconds")}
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


def _show(reports: list[Report], *, with_summary: bool) -> None:
    from rich.text import Text

    for report in reports:
        styled = Text(report_formats.as_text(report) + "\n" * with_summary)
        styled.highlight_regex(r"\A.*|(?m:^\d+\. .*?:)", "bold")
        styled.highlight_regex(r"(?m)^ +expected ", "green")
        styled.highlight_regex(r"(?m)^ +actual ", "red")
        # With one file, why it does not load is the command's error.
        console(stderr=bool(report.error) and not with_summary).print(styled)
    if with_summary:
        console().print(report_formats.summary(reports))

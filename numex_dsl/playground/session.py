"""What the page's worker calls: `run` for each new text, and `stepper_page` when it is wanted."""

import io
import json
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import NamedTuple

from numex_dsl.core.editions import edition_named
from numex_dsl.core.errors import Note, NumexError
from numex_dsl.core.remarks import forget_warnings, warning_span
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.spelling import spelled_as
from numex_dsl.engine.limits import Limits
from numex_dsl.playground.messages import Messages, Output
from numex_dsl.playground.run import Run
from numex_dsl.racket.programs import Program
from numex_dsl.stepper.page import page_html

MAX_DEPTH = 500_000  # A phone has too little memory for the usual limit.
MAX_STEPS = 1000  # The usual number would take a browser too long while the reader types.


class Request(NamedTuple):
    language: str  # "python", "racket", or the name of an edition.
    text: str
    call: str = ""
    seconds: float | None = None
    width: int = 80


class Session:
    def __init__(self, send: Callable[[str], object]) -> None:
        self._send = send
        self._programs: list[Program] = []

    def run(self, request_json: str) -> None:
        request = Request(**json.loads(request_json))
        is_python = request.language == "python"
        source = Source("program.py" if is_python else "program.rkt", request.text, 1, is_python)
        messages = Messages(source, self._send)
        limits = Limits(seconds=request.seconds, depth=MAX_DEPTH)
        run = Run(source, messages, limits, request.width)
        self._programs = run.programs
        with _as_messages(source, messages):
            if is_python:
                run.python(request.call.strip())
            else:
                is_stated = request.language != "racket"
                run.racket(edition_named(request.language) if is_stated else None)

    def stepper_page(self, number: int) -> None:
        """Sends the page for one program of the latest run."""
        program = self._programs[number]
        is_small = program.evaluator == "eval-exp-c"
        try:
            with spelled_as(program.edition), warnings.catch_warnings(action="ignore"):
                html = page_html(
                    program.node, "Playground", MAX_STEPS, None, small_closures=is_small
                )
            self._send(json.dumps({"kind": "stepper", "html": html}))
        except NumexError as failure:
            self._send(json.dumps({"kind": "stepper", "refusal": str(failure)}))


@contextmanager
def _as_messages(source: Source, messages: Messages) -> Iterator[None]:
    """Whatever is printed, warned of or raised goes to the page."""

    def show_warning(
        warning: Warning | str, _: object, file: str, line: int, *__: object, **___: object
    ) -> None:
        span = warning_span(warning) or (_line_span(source, line) if file == source.name else None)
        messages.problem("warning", Note(str(warning), span))

    forget_warnings()
    output, keyboard = Output(messages), sys.stdin
    sys.stdin = io.StringIO()  # Nobody can answer `input()`.
    try:
        with warnings.catch_warnings(action="always"):
            warnings.showwarning = show_warning  # type: ignore[assignment]
            with redirect_stdout(output), redirect_stderr(output):
                yield
    except NumexError as failure:
        messages.failure(failure)
    except BaseException as failure:  # A program may raise anything, even KeyboardInterrupt.
        text = f"{type(failure).__name__}: {failure}".removesuffix(": ")
        messages.problem("error", Note(f"Python stopped with {text[:500]}"))
    finally:
        sys.stdin = keyboard


def _line_span(source: Source, line: int) -> Span | None:
    lines = source.text.split("\n")
    if not 1 <= line <= len(lines):
        return None
    end = len("\n".join(lines[:line]))
    return Span(source, end - len(lines[line - 1].lstrip()), end)

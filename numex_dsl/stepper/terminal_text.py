"""Steps as lines of text."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import PurePath
from typing import Literal, NamedTuple

from numex_dsl.core.printer import one_line
from numex_dsl.core.short_text import CUT, bound_text, joined, name_text, value_text
from numex_dsl.core.spans import Source, Span, columns, printable
from numex_dsl.core.values import Environment, bindings
from numex_dsl.stepper import python_run
from numex_dsl.stepper.expression_sketch import Sketcher, flat
from numex_dsl.stepper.lines import LineStep
from numex_dsl.stepper.python_run import Stack
from numex_dsl.stepper.rule_text import arguments_text, callee_text
from numex_dsl.stepper.shapes import python_text
from numex_dsl.stepper.snapshots import Evaluated, Moment
from numex_dsl.stepper.telling import Change, running_function

Role = Literal["plain", "quiet", "rule", "error", "redex", "result"]
Line = list[tuple[str, Role]]

PLAIN_WIDTH = 100  # Where there is no terminal to ask.
_LEVELS = 12
_DEEPEST_INDENT = 20
_LONGEST_VALUE = 2000
_MARGIN = " " * 6


class Excerpt(NamedTuple):
    """An expression on one line, in three parts."""

    left: str
    focus: str
    right: str


def excerpts(sketcher: Sketcher, change: Change, width: int) -> tuple[Excerpt, Excerpt | None]:
    """Before and after, each with as much around its focus as fits, and lined up if they can be."""
    before = _excerpt(sketcher, change.before, width, None)
    return before, change.after and _excerpt(sketcher, change.after, width, before.left)


def _excerpt(sketcher: Sketcher, moment: Moment, width: int, above: str | None) -> Excerpt:
    budget, longest = max(width // 6, 4), width - 2 * len(CUT) - 2
    while budget > 3 and len(flat(sketcher.sketch(moment.focus, budget))) > longest:
        budget -= 1 + budget // 8
    left, focus, right = flat(sketcher.moment(moment, _LEVELS, budget), "\0").split("\0")
    if moment.context and moment.context.height > _LEVELS:
        left, right = f"{CUT} {left}", f"{right} {CUT}"
    focus = _start_of(focus, longest)
    room = width - len(focus)
    if above is not None and len(above) + len(CUT) < room:
        left = above
    else:
        left = _start_of(left[::-1], max(room - len(right), room // 2))[::-1]
    return Excerpt(left, focus, _start_of(right, room - len(left)))


def _start_of(text: str, length: int) -> str:
    """At most that long, and cut between words."""
    if len(text) <= length:
        return text
    kept = text[: max(length - len(CUT), 1)]
    return f"{kept.rpartition(' ')[0] if ' ' in kept else kept[:-1]} {CUT}"


def step_lines(
    sketcher: Sketcher, number: int, change: Change, width: int, *, carets: bool
) -> Iterator[Line]:
    """The rule, the expression before and after, and the environment."""
    width = max(width - len(_MARGIN), 30)
    heading: Line = [
        (f"{number:>4}. ", "quiet"),
        (change.rule, "error" if change.error else "rule"),
    ]
    yield [*heading, (f"  {position(change.place)}", "quiet")] if change.place else heading
    if change.stack.depth and not change.is_hidden:
        yield from _python_lines(change.place, change.stack, width, carets)
        return
    (left, redex, right), after = excerpts(sketcher, change, width)
    yield [(_MARGIN + left, "plain"), (redex, "redex"), (right, "plain")]
    if carets:
        yield [(_MARGIN + " " * columns(left) + "^" * columns(redex), "plain")]
    if after:
        left, result, right = after
        yield [("   -> ", "quiet"), (left, "plain"), (result, "result"), (right, "plain")]
    if change.environment:
        visible = environment_text(change.environment, change.before.time)
        yield [(_MARGIN + _start_of(f"where {visible}", width), "quiet")]


def line_step_lines(number: int, step: LineStep, width: int) -> Iterator[Line]:
    role: Role = "error" if step.kind == "error" else "rule"
    where = f"  {position(step.span)}" if step.span else ""
    yield [(f"{number:>4}. ", "quiet"), (step.sentence, role), (where, "quiet")]
    yield from _python_lines(step.span, step.stack, max(width - len(_MARGIN), 30), False)


def _python_lines(span: Span | None, stack: Stack, width: int, carets: bool) -> Iterator[Line]:
    """The line of source, and the variables of the running function."""
    if span and (text := span.source.text):
        start = max(text.rfind("\n", 0, span.start) + 1, span.start - width // 2)
        line = text[start : start + width].partition("\n")[0]
        cuts = line[: span.start - start].lstrip(), line[span.start - start : span.end - start]
        left, marked, right = map(printable, (*cuts, line[span.end - start :]))
        yield [(_MARGIN + left, "plain"), (marked, "redex"), (right, "plain")]
        if carets:
            yield [(_MARGIN + " " * columns(left) + "^" * columns(marked), "plain")]
    if stack.frames and stack.frames[-1].variables:
        variables = python_run.arguments_text(stack.frames[-1])
        yield [(_MARGIN + _start_of(f"where {variables}", width), "quiet")]


def step_text(number: int, change: Change) -> str:
    return plain(step_lines(Sketcher(), number, change, PLAIN_WIDTH, carets=True))


def plain(lines: Iterable[Line]) -> str:
    return "\n".join("".join(text for text, _ in line) for line in lines)


def call_lines(number: int, change: Change) -> Iterator[Line]:
    """Each call or return in the step, indented by its depth."""
    for fact in change.facts:
        start, frame = _indented(number, fact.stack.depth), fact.stack.frames[-1]
        if fact.kind == "return":
            yield [*start, ("-> ", "quiet"), (python_text(fact.value), "result")]
        elif fact.kind == "call":
            arguments = python_run.arguments_text(frame)
            yield [*start, (frame.name, "rule"), (arguments and f" with {arguments}", "plain")]
    is_python = change.facts or change.stack.depth or running_function(change.before)
    if not is_python and not change.is_hidden and (line := _call_line(number, change)):
        yield line


def _indented(number: int, depth: int) -> Line:
    bars = "| " * min(depth - 1, _DEEPEST_INDENT) + f"[{depth}] " * (depth - 1 > _DEEPEST_INDENT)
    return [(f"{number:>4}. {bars}", "quiet")]


def _call_line(number: int, change: Change) -> Line | None:
    moment = change.after if change.kind == "call" else change.before
    if change.kind not in ("call", "return") or not moment or not moment.context:
        return None
    call = moment.context
    if call.awaits_argument:
        return None  # The call that has the last argument shows them all.
    line = _indented(number, moment.depth)
    if isinstance(moment.focus, Evaluated):
        return [*line, ("-> ", "quiet"), (value_text(moment.focus.value), "result")]
    line += [(callee_text(call), "rule"), (f" with {arguments_text(call)}", "plain")]
    return [*line, ("  (tail call)", "quiet")] if moment.depth == change.before.depth else line


def value_line(last: Change) -> str:
    """The value of a program whose last step this is, as its language prints it."""
    assert last.after
    is_returned = last.facts and last.facts[-1].kind == "return"
    value = last.after.focus.value if isinstance(last.after.focus, Evaluated) else None
    if last.returned and (is_returned or last.is_hidden and value is last.returned.value):
        return python_text(last.returned, _LONGEST_VALUE, _LONGEST_VALUE)
    return one_line(last.after.whole(), cut_at=_LONGEST_VALUE)


def environment_text(environment: Environment, time: int) -> str:
    def visible() -> Iterator[str]:
        seen = set()
        for count, (name, bound) in enumerate(bindings(environment)):
            if count == 100:  # Any number of bindings may be hidden.
                yield CUT
                return
            if name not in seen:
                seen.add(name)
                yield f"{name_text(name)} = {bound_text(bound, time)}"

    return joined(visible())


def position(span: Span) -> str:
    """The file and the line. `span.line` would count the file's lines again for every step."""
    return f"{file_name(span.source)}:{line_number(span.source, span.start)}"


def file_name(source: Source) -> str:
    return printable(PurePath(source.name).name)


def line_number(source: Source, offset: int) -> int:
    return source.first_line + bisect_right(_line_starts(source), offset)


@lru_cache(maxsize=8)
def _line_starts(source: Source) -> list[int]:
    return [newline.end() for newline in re.finditer("\n", source.text)]

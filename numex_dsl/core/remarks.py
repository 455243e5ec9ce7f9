"""Remarks that an engine acts on. They live in spans, so a tree keeps to the course's forms."""

from __future__ import annotations

import re
import threading
import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from numex_dsl.core import nodes
from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import NumexWarning
from numex_dsl.core.short_text import atom_text
from numex_dsl.core.spans import Remark, Source, Span
from numex_dsl.core.tree import Node


@dataclass(frozen=True, slots=True)
class Raising(Remark):
    """Python's `raise`, on the `with` of `(with "message" PAYLOAD (1st (munit)))`.

    The run stops with `exception(*arguments(v))`, where v is the payload's run-time value.
    """

    exception: type[BaseException]
    arguments: Callable[[Any], tuple[object, ...]]
    kind: str = "raised"


def raising_of(node: nodes.With) -> Raising | None:
    """The form counts too, since a `with` inside the payload may have been given the same span."""
    if node.span and type(remark := node.span.remark) is Raising:
        if type(node.e2) is nodes.First and type(node.e2.e) is nodes.Munit:
            return remark
    return None


@dataclass(frozen=True, slots=True)
class Native(Remark):
    """On the outermost `lam` of a library function that an engine may run by its own method."""

    name: str
    outline: str  # A user's rewriting may copy a span to a function that does something else.


def as_native(function: Node, name: str) -> Node:
    """A library function has no place until it is linked, so its span holds only the mark."""
    return replace(
        function, span=Span(Source("library", ""), 0, 0, Native(name, _outline(function)))
    )


def native_mark(function: Node) -> Native | None:
    remark = function.span and function.span.remark
    return remark if isinstance(remark, Native) else None


def native_name(function: Node) -> str | None:
    mark = native_mark(function)
    return mark.name if mark and mark.outline == _outline(function) else None


def _outline(function: Node) -> str:
    """Its forms and constants. Linking changes its names, and `eval_exp_c` its kind of `lam`."""
    words, pending = [], [function]
    while pending:
        node = pending.pop()
        if isinstance(node, nodes.Num | nodes.Bool):
            words.append(atom_text(node.operands()[0]))
        else:
            words.append("lam" if isinstance(node, nodes.Function) else node.form)
        pending += [part for part in node.operands() if isinstance(part, Node)]
    return " ".join(words)


class _WatchedDivision(Remark):
    def __reduce__(self) -> str:
        return "WATCHED_DIVISION"  # So that a copy is this same object.

    __repr__ = __reduce__


# On a `div` that was written as Python's `//`, `%` or `divmod`.
WATCHED_DIVISION: Remark = _WatchedDivision()


def is_watched(node: Node) -> bool:
    return node.span is not None and node.span.remark is WATCHED_DIVISION


def warn_of_rounding(a: int, b: int, span: Span | None) -> None:
    """A watched division of `a` by `b` has given a result that Python would not."""
    if span and _is_settled(_place(span, WATCHED_DIVISION)):
        return  # A loop may come here at every turn, so do not even write the message.
    message = (
        f"dividing {atom_text(a)} by {atom_text(b)}: NUMEX rounds toward zero where Python rounds "
        'down, so //, % and divmod differ here. @numex.lam(division="floor") gives Python\'s '
        'result, and division="truncate" gives NUMEX\'s with no warning.'
    )
    warn_once(message, span, key=WATCHED_DIVISION)


class _Visit(NamedTuple):
    """The last time that a place had a warning to give."""

    filters: list[Any]  # Python's warning filters at that time.
    is_shown: bool  # Then or earlier.


_MAX_PLACES = 10_000
_visits: dict[Hashable, _Visit] = {}
_lock = threading.RLock()


def warn_once(message: str, span: Span | None, *, key: Hashable = None) -> None:
    """Give a `NumexWarning` at the span's line, unless this place has given it already.

    Messages with one `key` count as the same. If warnings are errors, it is raised every time.
    """
    span = span or caller_span()
    place = _place(span, message if key is None else key)
    file, line = (span.source.name, span.line) if span else ("<unknown>", 0)
    action = _action(message, file, line)
    if action != "error":
        with _lock:
            was_shown = place in _visits and _visits.pop(place).is_shown
            _visits[place] = _Visit(list(warnings.filters), was_shown or action != "ignore")
            if len(_visits) > _MAX_PLACES:
                del _visits[next(iter(_visits))]
        if was_shown:
            return
    warning = NumexWarning(message)
    vars(warning)["_span"] = span
    warnings.warn_explicit(warning, NumexWarning, file, line)


def warning_span(warning: object) -> Span | None:
    """The exact place of a warning from `warn_once`. Python itself keeps only the line."""
    return getattr(warning, "_span", None)


def forget_warnings() -> None:
    """Every place may give its warning again."""
    with _lock:
        _visits.clear()


def _place(span: Span | None, key: Hashable) -> Hashable:
    """A file or a cell with new text is a new place. The hash saves keeping the text."""
    return (hash(span.source), span.start, span.end, key) if span else key


def _is_settled(place: Hashable) -> bool:
    visit = _visits.get(place)
    return visit is not None and visit.filters == warnings.filters


def _action(message: str, file: str, line: int) -> str:
    """What Python's filters say to do with the warning. Python has no function that tells."""
    for action, text, category, module, number in warnings.filters:
        if issubclass(NumexWarning, category) and number in (0, line):
            if _matches(text, message) and _matches(module, file.removesuffix(".py")):
                return action
    return "default"


def _matches(pattern: re.Pattern[str] | str | None, text: str) -> bool:
    if isinstance(pattern, re.Pattern):
        return pattern.match(text) is not None
    return pattern is None or pattern == text

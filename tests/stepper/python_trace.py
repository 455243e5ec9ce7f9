"""Compares what the stepper says of a function with what `sys.settrace` sees Python do."""

import ast
import copy
import dataclasses
import enum
import sys
from collections import Counter, defaultdict, deque
from contextlib import contextmanager
from types import ModuleType

import numex_dsl as numex
from numex_dsl.stepper.changes import DISPLAY_LIMITS, changes
from numex_dsl.stepper.shapes import NOT_KNOWN, python_text

COMPREHENSIONS = ("<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>")
FAILURE = ("return", "with an error", None)


@contextmanager
def imported(text, path):
    path.write_text(text, encoding="utf-8")
    module = sys.modules[path.stem] = ModuleType(path.stem)
    try:
        exec(compile(text, str(path), "exec"), vars(module))
        yield module
    finally:
        del sys.modules[path.stem]


def written(value):
    """`repr`, with sets in order. None for what is no data, such as a function or an iterator."""
    name = type(value).__name__
    if isinstance(value, enum.Enum):
        return f"{name}.{value.name}"
    if value is None or isinstance(value, int):
        return repr(value)
    if dataclasses.is_dataclass(type(value)) or hasattr(type(value), "_fields"):
        names = getattr(value, "_fields", None) or [x.name for x in dataclasses.fields(value)]
        parts, form = [(f"{x}=", getattr(value, x)) for x in names], name + "(%s)"
    elif isinstance(value, dict):
        parts = [(f"{written(key) or repr(key)}: ", item) for key, item in value.items()]
        form = name + "({%s})" if isinstance(value, Counter | defaultdict) else "{%s}"
    elif isinstance(value, set | frozenset) and all(type(x) is int for x in value):
        parts = [("", item) for item in sorted(value)]
        form = name + "(%s)" if not value else "{%s}" if name == "set" else name + "({%s})"
    elif isinstance(value, list | tuple | deque):
        parts = [("", item) for item in value]
        single = "(%s,)" if len(value) == 1 else "(%s)"
        form = {"list": "[%s]", "tuple": single, "deque": "deque([%s])"}[name]
    else:
        return None
    texts = [written(item) for _, item in parts]
    if None in texts:
        return None
    return form % ", ".join(label + text for (label, _), text in zip(parts, texts, strict=True))


def first_lines(text):
    """For each line, the first line of its statement, or of its `case`."""
    found = {}
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.stmt | ast.pattern):
            found |= dict.fromkeys(range(node.lineno, node.end_lineno + 1), node.lineno)
    return found


def seen_by_python(function, arguments):
    """Events: a kind, a line or a name, and each frame's variables or else the result."""
    events, frames, file = [], [], function.__code__.co_filename

    def variables(frame):
        return {name: written(value) for name, value in frame.f_locals.items()}

    def trace(frame, event, result):
        name = frame.f_code.co_name
        if frame.f_code.co_filename != file or name in COMPREHENSIONS:
            return None
        if event == "call":
            frames.append(frame)
            events.append(("call", name.strip("<>"), [*map(variables, frames)]))
        elif event == "line":
            events.append(("line", frame.f_lineno, [*map(variables, frames)]))
        elif event == "exception" and result[0] is not StopIteration:
            events.append(FAILURE)
        elif event == "return":
            events.append(("return", name.strip("<>"), written(result)))
            frames.pop()
        return trace

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        function(*copy.deepcopy(arguments))
    except Exception:
        return events[: events.index(FAILURE) + 1]
    finally:
        sys.settrace(earlier)
    return [event for event in events if event is not FAILURE]


def said_by_the_stepper(program):
    def text(held):
        return python_text(held, most=1000, longest=100_000)

    events = []
    for change in changes(numex.tree(program), DISPLAY_LIMITS):
        for fact in change.facts:
            frames = [{name: text(x) for name, x in f.variables} for f in fact.stack.frames]
            name = fact.stack.frames[-1].name
            if fact.kind in ("line", "call"):
                events.append((fact.kind, fact.span.line if fact.kind == "line" else name, frames))
            elif fact.kind == "return":
                events.append(("return", name, text(fact.value)))
    return events + [FAILURE] * bool(change.error)


def once_a_statement(events, lines):
    """Python may come back to a line, or go on to the next, within one statement."""
    kept, current = [], []
    for kind, where, details in events:
        if kind == "line":
            where = lines[where]
            if current[-1] == where:
                continue
            current[-1] = where
        elif kind == "call":
            current.append(None)
        else:
            current.pop()
        kept.append((kind, where, details))
    return kept


def differences(text, function, arguments, *, allow_unknown=False):
    """Empty if the stepper makes the same calls, visits the same lines, and has the same values."""
    lines = first_lines(text)
    theirs = once_a_statement(seen_by_python(function, arguments), lines)
    program = numex.lam(function, division="floor")(*arguments)
    ours = once_a_statement(said_by_the_stepper(program), lines)
    if [x[:2] for x in ours] != [x[:2] for x in theirs]:
        return [f"went by {[x[1] for x in ours]}, and Python by {[x[1] for x in theirs]}"]
    found = []
    for (kind, where, said), (_, _, seen) in zip(ours, theirs, strict=True):
        if kind == "return":
            found += [f"{where} returns {said}, and not {seen}"] * (seen not in (None, said))
            continue
        for our_frame, their_frame in zip(said[::-1], seen[::-1], strict=False):
            for name, value in their_frame.items():
                allowed = (value, NOT_KNOWN) if allow_unknown else (value,)
                if value is not None and our_frame.get(name, value) not in allowed:
                    found.append(f"at {where}, {name} is {our_frame[name]}, and not {value}")
        if kind == "line":
            found += [f"at {where}, {name} is not Python's" for name in said[-1].keys() - seen[-1]]
    own = {*function.__code__.co_varnames, *function.__code__.co_cellvars}
    for (kind, where, said), (_, _, seen) in zip(ours, theirs, strict=True):
        if kind == "line" and len(seen) == 1:
            data = {name for name, value in seen[0].items() if value is not None} & own
            found += [f"at {where}, {name} is missing" for name in data - said[0].keys()]
    return found

"""Checks a student's answer to an exercise, and prints the verdict."""

import textwrap
import traceback
from collections.abc import Mapping
from typing import Any

from numex_dsl.builders.evaluation import evaluate
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.terms import HasTerm
from numex_dsl.core.callers import caller_frame
from numex_dsl.core.errors import NumexError, entry_point
from numex_dsl.core.spans import Source
from numex_dsl.core.tree import Node
from numex_dsl.engine.limits import Limits
from numex_dsl.python.modules import CALL_NAME, remembered

# A NUMEX program that never ends must not stop the other exercises.
_LIMITS = Limits(steps=100_000, depth=10_000, integer_bits=10_000)
_LONGEST_VALUE = 200


@entry_point
def check_exercise(number: int, examples: Mapping[str, object], /) -> None:
    """Print whether an exercise is right, wrong, or not done yet.

    `examples` maps a Python expression to the value that it should give. The expression runs as
    Python, with the caller's names. If it gives a NUMEX program, that program is evaluated, for at
    most 100,000 calls. An answer that raises `NotImplementedError` is not done yet.

    >>> @numex.lam
    ... def double(n: int) -> int:
    ...     return n * n
    >>> numex.check_exercise(1, {"double(2)": 4, "double(3)": 6})
    Exercise 1: wrong. double(3) should give 6, but it gave 9.
    """
    is_table = isinstance(examples, Mapping) and all(isinstance(call, str) for call in examples)
    if not is_table or not examples:
        raise mismatch('check_exercise needs one or more examples, such as {"double(2)": 4}')
    frame = caller_frame()
    names = {**frame.f_globals, **frame.f_locals} if frame else {}
    print(f"Exercise {number}: {_verdict(examples, names)}")


def _verdict(examples: Mapping[str, object], names: dict[str, Any]) -> str:
    for call, expected in examples.items():
        wrong = f"wrong. {call} should give {_shown(expected)}, but it"
        try:
            actual = _value_of(call, names)
        except NotImplementedError:
            return "not done yet."
        except Exception as failure:
            details = textwrap.indent(_described(failure, names.get("__file__")), "  ")
            return f"{wrong} stopped with an error:\n{details}"
        if not _same(actual, expected):
            return f"{wrong} gave {_shown(actual)}."
    return "right."


def _value_of(call: str, names: dict[str, Any]) -> object:
    remembered(Source(CALL_NAME, call))
    result: Any = eval(compile(call, CALL_NAME, "eval"), names)
    is_program = isinstance(result, Node | HasTerm)
    return evaluate(result, object, limits=_LIMITS) if is_program else result


def _same(actual: Any, expected: Any) -> bool:
    """Stricter than `==`, for which 1 is True."""
    if type(actual) is not type(expected) or actual != expected:
        return False
    if isinstance(expected, dict):
        return all(_same(actual[key], expected[key]) for key in expected)
    return not isinstance(expected, list | tuple) or all(map(_same, actual, expected))


def _shown(value: object) -> str:
    try:
        text = repr(value)
    except (RecursionError, ValueError):  # Python cannot print a deep value, or a long integer.
        return "a very large value"
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + " ..."


def _described(failure: Exception, students_file: object) -> str:
    if isinstance(failure, NumexError):
        return str(failure)
    frames = traceback.extract_tb(failure.__traceback__)
    places = [f"\n  line {x.lineno}: {x.line}" for x in frames if x.filename == students_file]
    return f"{type(failure).__name__}: {failure}" + "".join(places[-1:])

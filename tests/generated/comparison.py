"""Holds a module's `f` to the promise of `lam`: Python's answer, a refusal, or a warning."""

import copy
import inspect
import sys
import warnings
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import ModuleType

from generated import oracle

import numex_dsl as numex
from numex_dsl.engine.run import ENGINES

# A parameter's name says what it is given in each run.
INPUTS = {
    "a": [3, -7, 0, 1],
    "b": [2, 3, -2, 1],
    "p": [True, False, False, True],
    "xs": [[3, 1, 2], [8, -1, 16, -1, 0], [], [1]],
    "ys": [[1, 5], [-4, 8, 2], [0], [1]],
    "t": [[[1, 2], [3, 4]], [[0, -1, 5], [2, 2, 2], [-3, 0, 1]], [[], [7]], [[1]]],
}
RUNS = 4
# Far more than a run that the oracle finishes can need, so that a loop without end fails.
MACHINE_LIMITS = numex.Limits(steps=1_000_000)


@dataclass
class Verdict:
    faults: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    equal_values: int = 0
    equal_errors: int = 0


def compare(text, path, division=None):
    """`path` is where the module may be written."""
    path.write_text(text, encoding="utf-8")
    with imported(path) as module:
        return _compare_function(text, module.f, division)


@contextmanager
def imported(path):
    """The annotations of a class are read through sys.modules, so the module is there meanwhile."""
    module = sys.modules[path.stem] = ModuleType(path.stem)
    try:
        exec(compile(path.read_text(encoding="utf-8"), str(path), "exec"), vars(module))
        yield module
    finally:
        del sys.modules[path.stem]


def _compare_function(text, function, division):
    verdict = Verdict()
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", numex.NumexWarning)
        try:
            decorated = numex.lam(function, division=division)
        except numex.NumexError as refusal:
            return Verdict(refusals=[str(refusal)])
        parameters = [name for name in inspect.signature(function).parameters if name in INPUTS]
        for run in range(RUNS if parameters else 1):
            arguments = [INPUTS[name][run] for name in parameters]
            _compare_run(text, decorated, arguments, division, warned, verdict)
    verdict.warnings = [str(each.message) for each in warned]
    return verdict


def _compare_run(text, decorated, arguments, division, warned, verdict):
    python = oracle.outcome(text, arguments)
    expected = python if division == "floor" else oracle.outcome(text, arguments, truncates=True)
    if expected is None:
        return
    call, given = f"f({repr(arguments)[1:-1]})", copy.deepcopy(arguments)
    try:
        program = decorated(*given)
        tree = numex.tree(program)
    except numex.NumexError as refusal:
        verdict.refusals.append(str(refusal))
        return
    # The machine is first, since it has a limit.
    for engine in sorted(ENGINES, key=lambda engine: engine != "machine"):
        got = _outcome(program, engine)
        if isinstance(got, numex.NumexError):
            verdict.refusals.append(str(got))
            return
        if got != expected:
            if not any(_excuses(warning, got, expected) for warning in warned):
                verdict.faults.append(f"{call} on {engine}: {got}, and not {expected}")
            return
    if given != arguments:
        verdict.faults.append(f"{call} changed its caller's arguments to {given}")
    is_warned = any(map(_is_about_division, warned))
    if division is None and python != expected and not is_warned:
        verdict.faults.append(f"{call} truncated with no warning")
    if division and is_warned:
        verdict.faults.append(f"{call} warned about the division that was asked for")
    # The other runs differ only in their arguments, but an empty list has a type of its own.
    is_first = not verdict.equal_values + verdict.equal_errors
    if (is_first or [] in arguments) and not any(map(_is_untyped, warned)):
        verdict.faults += _type_faults(call, tree)
    verdict.equal_values += isinstance(expected, oracle.Returned)
    verdict.equal_errors += isinstance(expected, oracle.Raised)


def _is_about_division(warning):
    return "division=" in str(warning.message)


def _is_untyped(warning):
    return "runs without types" in str(warning.message)


def _excuses(warning, got, expected):
    """A warning excuses only the difference that it names. The oracle has truncated already."""
    if "boolean is mixed" in str(warning.message):
        ours, pythons = (str(x).replace("True", "1").replace("False", "0") for x in (got, expected))
        return ours == pythons
    return not _is_about_division(warning)


def _outcome(program, engine):
    """An error is given as it is if it is a refusal that had to wait for a value."""
    limits = MACHINE_LIMITS if engine == "machine" else numex.Limits()
    try:
        return oracle.Returned(
            oracle.spelled(numex.evaluate(program, engine=engine, limits=limits))
        )
    except numex.NumexError as failure:
        return failure if failure.kind == "unsupported" else oracle.raised(failure)


def _type_faults(call, tree):
    for name, each in [("tree", tree), ("parsed tree", numex.parse(numex.to_racket(tree)))]:
        try:
            numex.check(each)
        except numex.NumexError as failure:
            return [f"check rejects the {name} of {call}: {failure.message}"]
    return []

"""Holds a module's `f` to the promise of `lam`: Python's answer, a refusal, or a warning."""

import copy
import inspect
import re
import sys
import warnings
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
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
    native_values: int = 0  # The equal values that the native engine found by itself.


def compare(text, path, division=None):
    """`path` is where the module may be written."""
    path.write_text(text, encoding="utf-8")
    with _imported(path) as module, warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", numex.NumexWarning)
        try:
            comparison = _Comparison(text, numex.lam(module.f, division=division), division, warned)
        except numex.NumexError as refusal:
            return Verdict(refusals=[str(refusal)])
        parameters = inspect.signature(module.f).parameters
        for run in range(RUNS if parameters else 1):
            comparison.run([INPUTS[name][run] for name in parameters])
    comparison.verdict.warnings = [str(each.message) for each in warned]
    return comparison.verdict


@contextmanager
def _imported(path):
    """The annotations of a class are read through sys.modules, so the module is there meanwhile."""
    module = sys.modules[path.stem] = ModuleType(path.stem)
    try:
        exec(compile(path.read_text(encoding="utf-8"), str(path), "exec"), vars(module))
        yield module
    finally:
        del sys.modules[path.stem]


class _Comparison:
    def __init__(self, text, decorated, division, warned):
        self.text, self.decorated, self.division, self.warned = text, decorated, division, warned
        self.verdict = Verdict()
        self.functions = {}

    def run(self, arguments):
        verdict, expected = self.verdict, oracle.outcome(self.text, arguments)
        python = expected
        if self.division != "floor" and re.search("//|%|divmod", self.text):
            expected = oracle.outcome(self.text, arguments, truncates=True)
        if expected is None:
            return
        is_first = not verdict.equal_values + verdict.equal_errors
        call, given = f"f({repr(arguments)[1:-1]})", copy.deepcopy(arguments)
        try:
            program = self.decorated(*given)
            # An empty list says nothing about its items, so it gets a tree of its own.
            tree = numex.tree(program) if is_first or [] in arguments else None
        except numex.NumexError as refusal:
            verdict.refusals.append(str(refusal))
            return
        # The machine goes first, since it has a limit.
        for engine in sorted(ENGINES, key=lambda engine: engine != "machine"):
            # The native engine is slow to compile, so it compiles only the function.
            got = self.outcome(engine, program if is_first and engine != "native" else None, given)
            if isinstance(got, numex.NumexError):
                verdict.refusals.append(str(got))
                return
            if got != expected:
                if not any(_excuses(warning, got, expected) for warning in self.warned):
                    verdict.faults.append(f"{call} on {engine}: {got}, and not {expected}")
                return
            verdict.native_values += engine == "native" and not numex.native_fallback()
        verdict.equal_values += isinstance(expected, oracle.Returned)
        verdict.equal_errors += isinstance(expected, oracle.Raised)
        if given != arguments:
            verdict.faults.append(f"{call} changed its caller's arguments to {given}")
        is_warned = any(map(_is_about_division, self.warned))
        if self.division is None and python != expected and not is_warned:
            verdict.faults.append(f"{call} truncated with no warning")
        if self.division and is_warned:
            verdict.faults.append(f"{call} warned about the division that was asked for")
        if tree is not None and not any(map(_is_untyped, self.warned)):
            verdict.faults += _type_faults(call, tree)

    def outcome(self, engine, program, arguments):
        """Evaluates the call, if there is one, or else calls the evaluated function.

        A refusal that had to wait for a value is given as it is.
        """
        limits = MACHINE_LIMITS if engine == "machine" else numex.Limits()
        evaluate = partial(numex.evaluate, engine=engine, limits=limits)
        try:
            if program is not None:
                return oracle.Returned(oracle.spelled(evaluate(program)))
            if engine not in self.functions:
                self.functions[engine] = evaluate(self.decorated)
            return oracle.Returned(oracle.spelled(self.functions[engine](*arguments)))
        except numex.NumexError as failure:
            return failure if failure.kind == "unsupported" else oracle.raised(failure)


def _is_about_division(warning):
    return "division=" in str(warning.message)


def _is_untyped(warning):
    return "runs without types" in str(warning.message)


def _excuses(warning, got, expected):
    """A warning excuses only the difference that it names. The oracle has truncated already."""
    if "boolean is mixed" in str(warning.message):
        ours, pythons = (str(x).replace("True", "1").replace("False", "0") for x in (got, expected))
        return ours == pythons
    if "could fail" in str(warning.message):
        return isinstance(expected, oracle.Raised)
    return not _is_about_division(warning)


def _type_faults(call, tree):
    for name, each in [("tree", tree), ("parsed tree", numex.parse(numex.to_racket(tree)))]:
        try:
            numex.check(each)
        except numex.NumexError as failure:
            return [f"check rejects the {name} of {call}: {failure.message}"]
    return []

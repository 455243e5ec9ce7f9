"""A function without source: run it once for each outcome of its truth tests."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from inspect import Parameter, Signature
from types import CodeType, FunctionType
from typing import Any

from numex_dsl.builders import modes
from numex_dsl.builders.abstraction import Header, abstract
from numex_dsl.builders.agreement import variables
from numex_dsl.builders.builder import wrap
from numex_dsl.builders.operations import choose, truth
from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.builders.terms import Term
from numex_dsl.core.callers import python_file
from numex_dsl.core.errors import NumexError, error
from numex_dsl.python.definitions import Definition, is_library
from numex_dsl.python.find import bytecode
from numex_dsl.python.find.missing import NO_SOURCE, why_no_source
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.plain import macro_checks
from numex_dsl.python.plain.effects import effects_of
from numex_dsl.python.plain.repeats import with_repeats_named
from numex_dsl.python.read.refusals import refused_call
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type

MAX_PATHS = 256
# Instructions whose effect a builder never hears of, by a part of their name.
_INVISIBLE = {
    **dict.fromkeys(bytecode.IDENTITY_TESTS, "`is`"),
    **dict.fromkeys(("MATCH_",), "`match`"),
    **dict.fromkeys(("PUSH_EXC_INFO",), "`try` or `with`"),
    **dict.fromkeys(("RAISE_VARARGS",), "`raise` or `assert`"),
    **dict.fromkeys(("STORE_GLOBAL", "STORE_ATTR", "STORE_SUBSCR", "STORE_SLICE"), "mutation"),
}


@dataclass
class _Path:
    """One run. It follows `outcomes`, and takes the true side of each test after those."""

    outcomes: list[bool]
    hint: str  # Why the function is traced.
    tests: list[Term] = field(default_factory=list)

    def __call__(self, term: Term) -> bool:
        """What `bool(builder)` gives."""
        self.tests.append(truth(term))
        if len(self.tests) >= MAX_PATHS:
            raise _too_many_paths(self.hint)
        if len(self.tests) > len(self.outcomes):
            self.outcomes.append(True)
        return self.outcomes[len(self.tests) - 1]


def traced_function(definition: Definition, expected: FnType) -> Term:
    if definition.role != "library":
        require_traceable(definition.code)
    for value in definition.captures.values():
        if isinstance(value, FunctionType) and not is_library(value):
            macro_checks.require_sound(value, None)
            if danger := effects_of(value).danger:
                raise refused_call(danger)
    if danger := effects_of(definition.function).danger:
        raise refused_call(danger)
    header = Header(definition.label, definition.signature, definition.declared)
    if variables(definition.declared) and expected != definition.declared:
        header.declared = expected
    function, span = definition.captures.frozen(), here()

    def body(arguments: dict[str, object], result: Type) -> Term:
        values = {name: wrap(x) if isinstance(x, Term) else x for name, x in arguments.items()}
        bound = signature_of(definition.function).bind_partial()
        bound.arguments = definition.fixed | values

        def run() -> Term:
            with at(span if definition.role == "library" else "caller"):
                value = function(*bound.args, **bound.kwargs)
            with at(span):
                return header.returned(value, result)

        return trace(run, definition.code)

    return abstract(header, expected, body)


def expanded(macro: Callable[..., object], count: int, expected: Type) -> Term:
    """One of this package's macros, as a function of so many arguments."""
    texts = ["x"] if count == 1 else [f"x{i + 1}" for i in range(count)]
    signature = Signature([Parameter(text, Parameter.POSITIONAL_ONLY) for text in texts])
    header = Header(
        getattr(macro, "__name__", "function"), signature, FnType((UNKNOWN,) * count, UNKNOWN)
    )

    def body(arguments: dict[str, Any], result: Type) -> Term:
        return header.returned(macro(*map(wrap, arguments.values())), result)

    return abstract(header, expected, body)


def trace(run: Callable[[], Term], code: CodeType | None = None) -> Term:
    """Join the results of all paths into one tree of branches. `code` is what `run` calls."""
    hint = why_no_source(code) if code else NO_SOURCE
    outcomes: list[bool] = []
    true_sides: list[Term] = []  # For each False in `outcomes`, what its True side gave.
    for _ in range(MAX_PATHS):
        path = _Path(outcomes, hint)
        try:
            with modes.setting(modes.decider, path):
                result = run()
        except RecursionError as failure:
            raise failure if isinstance(failure, NumexError) else _too_many_paths(hint) from None
        except TypeError as failure:
            if isinstance(failure, NumexError):
                raise
            raise unsupported(f"tracing failed: {failure}", hint) from None
        if len(path.tests) != len(outcomes):
            raise unsupported("this function does not do the same each time it runs", hint)
        while outcomes and not outcomes[-1]:
            outcomes.pop()
            test = path.tests[len(outcomes)]
            with at(test.node.span):
                result = choose(test, true_sides.pop(), result)
        if not outcomes:
            return Term(with_repeats_named(result.node), result.type)
        true_sides.append(result)
        outcomes[-1] = False
    raise _too_many_paths(hint)


def _too_many_paths(hint: str) -> NumexError:
    message = f"this function has more than {MAX_PATHS} paths, or loops on a NUMEX value"
    return error("limit", message, here(), hint=hint)


def require_traceable(code: CodeType) -> None:
    """Refuses what the function does out of the builders' sight. There is no source to ask."""
    _require_visible(code, why_no_source(code))


def _require_visible(code: CodeType, hint: str) -> None:
    for instruction in bytecode.instructions(code):
        name, argument = instruction.opname, instruction.argval
        unseen = next((what for part, what in _INVISIBLE.items() if part in name), None)
        if name == "LOAD_GLOBAL" and argument in ("isinstance", "type", "id", "print", "str"):
            unseen = f"{argument}()"
        elif name == "STORE_DEREF" and argument in code.co_freevars:
            unseen = "mutation"
        elif name == "LOAD_CONST" and isinstance(argument, float | complex):
            unseen = "a float"
        elif isinstance(argument, CodeType):
            _require_visible(argument, hint)
        if unseen:
            line = instruction.positions and instruction.positions.lineno or code.co_firstlineno
            with at(python_file(code.co_filename, "").span(line, None, line, None)):
                raise unsupported(f"tracing cannot see {unseen}", hint)

"""Catches the commonest mistake in a macro: a test that a builder never hears of."""

import inspect
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType

from numex_dsl.builders.places import unsupported
from numex_dsl.builders.terms import HasTerm
from numex_dsl.python.find import bytecode
from numex_dsl.python.tracing import IDENTITY_TESTS
from numex_dsl.types.vocabulary import BOOL, INT, UNIT, UNKNOWN, OptionalType, Variable


def require_sound(macro: FunctionType, arguments: Mapping[str, object] | None) -> None:
    """`arguments` is None when tracing, which cannot tell what the macro will be given."""
    parameters = inspect.signature(macro, follow_wrapped=False).parameters
    for name, test, is_whole in _silent_tests(macro.__code__):
        if name not in parameters:
            continue
        # `if start is None`, where None is the default, asks only whether it was given.
        asks_if_given = is_whole and test == "`is None`" and parameters[name].default is None
        if arguments is None:
            is_wrong = test == "`is None`" and not asks_if_given
        elif isinstance(argument := arguments.get(name), HasTerm):
            kind = argument._term().type
            may_be_none = isinstance(kind, OptionalType | Variable) or kind in (UNIT, UNKNOWN)
            is_wrong = may_be_none or not (asks_if_given or kind in (INT, BOOL))
        else:
            is_wrong = False
        if is_wrong:
            raise unsupported(
                f"the macro {macro.__name__} uses {test} on {name}, which has no value yet",
                f"decorate {macro.__name__} with @numex.lam",
            )


def _silent_tests(code: CodeType) -> Iterator[tuple[str, str, bool]]:
    """Each variable that is so tested, the test, and whether it is of the whole variable."""
    loaded, is_whole = None, True
    for instruction in bytecode.instructions(code):
        name = instruction.opname
        if loaded and any(part in name for part in IDENTITY_TESTS):
            yield loaded, "`is None`", is_whole
        elif loaded and name.startswith("MATCH_"):
            yield loaded, "`match`", is_whole
        if "LOAD_FAST" in name or name == "LOAD_DEREF":
            names = instruction.argval  # From 3.13, one instruction may load two.
            loaded, is_whole = names if isinstance(names, str) else names[-1], True
        elif name in ("LOAD_ATTR", "BINARY_SUBSCR"):
            is_whole = False
        elif name not in ("LOAD_CONST", "COPY", "EXTENDED_ARG"):
            loaded = None

"""The whole translation: the passes, one after another."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from numex_dsl.builders.agreement import is_open, plain, walk
from numex_dsl.builders.modes import Division
from numex_dsl.builders.terms import Name
from numex_dsl.core.errors import NumexError
from numex_dsl.core.tree import Node
from numex_dsl.python import ir
from numex_dsl.python.definitions import Definition
from numex_dsl.python.infer.settling import Program, infer
from numex_dsl.python.lower.functions import lower
from numex_dsl.python.own.analysis import own
from numex_dsl.python.own.calls import Summary
from numex_dsl.python.own.messages import OutOfDate
from numex_dsl.python.tidy import tidy
from numex_dsl.types.vocabulary import BOOL, INT, UNKNOWN, FnType, Type

# The type of an argument, or a Python object that stands in for it.
Argument = Type | ir.Static


@dataclass
class Translation:
    tree: Node
    type: FnType
    changed: Sequence[tuple[str, int]] = ()  # Each parameter that it changes, and how deep.
    definitions: Sequence[Definition] = ()  # Of the other functions that went into it.
    has_guessed: bool = False


def translate(
    function: ir.Function,
    division: Division,
    arguments: Sequence[Argument] | None,
    name: Name,
    outermost: Definition | None = None,
) -> Translation:
    """`find` and `read` have given the function. If it is not called, `arguments` is None."""
    program, summary = _inferred_and_owned(function, division, arguments, outermost)
    public = _public_type(program.instances[0], arguments)
    trees = lower(program.instances, public, name)
    for each, tree in trees.by_name.items():
        is_named = each is not name or function.name != "lambda"
        trees.by_name[each] = tidy(tree, each if is_named else None, trees.pinned)
    changed = [(variable.name, len(path)) for variable, path in summary.changed] if summary else []
    return Translation(
        trees.by_name[name], public, changed, program.definitions, program.has_guessed
    )


def _inferred_and_owned(
    function: ir.Function,
    division: Division,
    arguments: Sequence[Argument] | None,
    outermost: Definition | None,
) -> tuple[Program, Summary | None]:
    refused: set[Hashable] = set()
    first_refusal = None
    while True:
        try:
            program = infer(function, division, arguments, outermost, refused)
            return program, own(program.instances)
        except OutOfDate as failure:  # Perhaps one of the two names can be read as the other.
            first_refusal = first_refusal or failure.refusal
            if failure.involved <= refused:
                raise first_refusal from None
            refused |= failure.involved
        except NumexError as failure:
            raise first_refusal or failure from None


def _public_type(top: ir.Instance, arguments: Sequence[Argument] | None) -> FnType:
    """What callers see: every list is a NUMEX list."""
    declared = top.function.declared
    if top.function.role == "library" or arguments is None and UNKNOWN not in walk(declared):
        return declared
    is_inferred = is_open(declared.result) or top.function.role == "helper"
    result = plain(top.result) if is_inferred else declared.result
    if arguments is not None:
        return FnType(tuple(kind for kind in arguments if isinstance(kind, Type)), result)
    inferred = [plain(top.inputs[parameter]) for parameter in top.parameters]
    parameters = [
        # A number may be only a guess, and NUMEX's own forms check numbers and booleans anyway.
        written if not is_open(written) or written == UNKNOWN and kind in (INT, BOOL) else kind
        for written, kind in zip(declared.parameters, inferred, strict=True)
    ]
    return FnType(tuple(parameters), result)

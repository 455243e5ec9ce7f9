"""Finds the functions that need no Python function, because they always return to one place.

A tail call of a function to itself is a jump to its start, which makes it a loop. Leaving those
aside, a function with one call takes that call's place. A function whose calls are all tail calls
of its own scope is a join: its body follows that scope, and the calls are jumps.
"""

from numex_dsl.engine.ir.language import Call, Declined, Define, Function, Program

MAX_FUNCTIONS = 2000  # The time that CPython takes to compile them grows with their square.
# Code from elsewhere makes a function's frames larger, and there may be a million of them.
_MAX_BORROWED_NODES = 200


def place(program: Program, may_inline: bool) -> None:
    borrowed = dict.fromkeys(program.functions, 0)

    def is_placed(function: Function, definition: Define) -> bool:
        entries = _entries(function)
        if function.escapes:
            return False
        if all(call.caller.host() is function for call in entries):
            return True  # Nothing else calls it, so it is left out.
        if len(entries) == 1 and may_inline and not function.native:
            host = entries[0].caller.host()
            if host is not definition.owner:
                if borrowed[host] + function.size + borrowed[function] > _MAX_BORROWED_NODES:
                    return False
                borrowed[host] += function.size
            borrowed[host] += borrowed[function]
            _mark_loop(function)
            function.merged_into, function.inside = entries[0].context.resolved(), host
            return True
        return False

    for definition in program.definitions:
        count = 0
        while count != len(definition.functions):  # Placing one may make another's calls jumps.
            count = len(definition.functions)
            kept = [f for f in reversed(definition.functions) if not is_placed(f, definition)]
            definition.functions = kept[::-1]
        for function in definition.functions:
            _mark_loop(function)
        if count == 1 and may_inline and not definition.functions[0].native:
            _try_join(definition.functions[0], definition)
    if sum(not f.inside for each in program.definitions for f in each.functions) > MAX_FUNCTIONS:
        raise Declined(f"it has more than {MAX_FUNCTIONS:,} functions")


def _entries(function: Function) -> list[Call]:
    return [call for call in function.calls if call.context.resolved() is not function]


def _mark_loop(function: Function) -> None:
    for call in function.calls:
        if call.context.resolved() is function:
            call.is_jump = function.loops = True


def _try_join(function: Function, definition: Define) -> None:
    context = definition.context.resolved()
    entries = _entries(function)
    if not function.escapes and all(call.context.resolved() is context for call in entries):
        function.merged_into, function.inside, function.is_join = context, definition.owner, True
        for call in entries:
            call.is_jump = True

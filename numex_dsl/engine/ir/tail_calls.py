"""Finds the tail calls that could fill Python's stack.

Such a call bounces: the function returns `[callee, argument]`, and its caller makes the call. A
tail call that can never lead back to the caller is an ordinary one, since the stack can hold only
one frame for each of those.
"""

from collections import defaultdict

from numex_dsl.core.graphs import components
from numex_dsl.engine.ir.language import Call, Function, Program


def choose_bounces(program: Program) -> None:
    anyone = Function()  # Stands for every function that is used as a value.

    def target(call: Call) -> Function:
        return call.callee if isinstance(call.callee, Function) else anyone

    calls = [call for call in program.calls if not call.is_jump and not target(call).inside]
    edges: dict[Function, list[Function]] = defaultdict(list)
    edges[anyone] = [function for function in program.functions if function.escapes]
    for call in calls:
        edges[call.caller.host()].append(target(call))
    for function in program.forcers:
        edges[function.host()].append(anyone)
    parts = components(list(edges), lambda caller: edges.get(caller, ()))
    cycle = {function: part for part in parts for function in part}

    for call in calls:
        host, callee = call.caller.host(), target(call)
        # A thunk has no lam: the binding waits for its value, so it makes no tail calls.
        if host.lams and call.context.resolved() is host and cycle[host] is cycle[callee]:
            call.bounces = host.bounces = True
            # `callee(*arguments)` would use the C stack on Python 3.11.
            callee.is_packed = len(callee.parameters) != 1

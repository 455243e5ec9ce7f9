"""The one door to the engines."""

from collections.abc import Sequence

from numex_dsl.core.nodes import Apply, Munit
from numex_dsl.core.readback import read_back
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node, require_bounded
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Machine, require_function

ENGINES = ("compiled", "machine")
DEFAULT_ENGINE = "compiled"
DEFAULT_LIMITS = Limits()


def run_to_tree(
    program: Node, engine: str = DEFAULT_ENGINE, limits: Limits = DEFAULT_LIMITS
) -> Node:
    """The program's value as a tree, closures with their environments."""
    return read_back(run_to_value(program, engine, limits))


def run_to_value(
    program: Node, engine: str = DEFAULT_ENGINE, limits: Limits = DEFAULT_LIMITS
) -> RuntimeValue:
    """The program's run-time value. A function in it is opaque, and good only for `call`."""
    require_bounded(program)
    machine = Machine(limits)
    machine.enter(program, None, None)
    return machine.run()


def call(
    function: RuntimeValue,
    arguments: Sequence[RuntimeValue],
    engine: str,
    limits: Limits,
    span: Span | None,
) -> RuntimeValue:
    """Apply a function from `run_to_value` to each argument in turn."""
    site = Apply(Munit(span=span), Munit(span=span), span=span)
    machine = Machine(limits)
    for argument in arguments:
        require_function(site, function)
        machine.call(site, function, argument)
        function = machine.run()
    return function

"""Finds the library functions for which `engine/quick` has a method."""

from collections.abc import Container

from numex_dsl.core.nodes import Closure
from numex_dsl.core.remarks import native_name
from numex_dsl.engine.ir.language import Program
from numex_dsl.engine.quick import METHODS


def find_natives(program: Program, taken: Container[str] = METHODS) -> None:
    """`taken` names the methods that the compiler has."""
    # A meter has to count the steps of the definition. A written closure fills its bindings when
    # they are first used, so two threads could share a stand-in that one of them is changing.
    binders = [binder for definition in program.definitions for _, binder in definition.cells]
    if program.is_metered or any(isinstance(binder, Closure) for binder in binders):
        return
    for function in program.functions:
        name = native_name(function.lams[0]) if function.lams else None
        # The functions that take the arguments one by one have the same lam, but fewer of them.
        if name and name in taken and len(function.lams) == METHODS[name].__code__.co_argcount:
            function.native = name

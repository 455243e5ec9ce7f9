"""Calling a compiled function from outside compiled code."""

from typing import Any

from numex_dsl.core.values import RuntimeValue


def settle(result: Any) -> RuntimeValue:
    """Make the tail calls that a function has left to its caller. No value is a Python list."""
    while type(result) is list:
        result = result[0](result[1])
    return result

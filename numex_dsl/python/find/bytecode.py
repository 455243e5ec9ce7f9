"""Reading Python's bytecode."""

import dis
from collections.abc import Iterator
from types import CodeType


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """`dis` takes the `repr` of each constant, which a huge integer refuses. So hide them."""
    constants = tuple(0 if isinstance(c, int | tuple | frozenset) else c for c in code.co_consts)
    return dis.get_instructions(code.replace(co_consts=constants))

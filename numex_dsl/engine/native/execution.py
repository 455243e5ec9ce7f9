"""Runs machine code, and turns to the bytecode engine when that code gives up."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar
from weakref import WeakSet

from numex_dsl.core.errors import NumexError
from numex_dsl.core.readback import packed_tree, read_back
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.bytecode import execution as bytecode
from numex_dsl.engine.ir.language import Constant, Declined
from numex_dsl.engine.limits import Limits, deadline_for, passed
from numex_dsl.engine.native.giving_up import GaveUp, last_run
from numex_dsl.engine.native.pipeline import lowered, translate
from numex_dsl.engine.native.sandbox import MachineCode, OutOfTime, Sandbox

T = TypeVar("T")
MAX_FUNCTIONS = 2000  # Each maps memory, and a process that has too many mappings crashes.
_MAX_IDLE_GROWTH = 2**26  # Bytes. A memory cannot shrink, so one that grew more is let go.


class NativeFunction:
    """A program's value that is a function. It lives in sandboxes, one for each call under way."""

    def __init__(self, program: Node, limits: Limits, code: MachineCode, first: Sandbox) -> None:
        self._program, self.limits, self._code = program, limits, code
        self._idle = [first]
        self._largest = 2 * first.size() - Sandbox.LEAST_SIZE + _MAX_IDLE_GROWTH
        _functions.add(self)

    @cached_property
    def in_bytecode(self) -> RuntimeValue:
        return bytecode.run_to_value(self._program, self.limits)

    def call(self, arguments: Sequence[RuntimeValue], deadline: float | None) -> RuntimeValue:
        try:
            sandbox = self._idle.pop()
        except IndexError:
            sandbox = Sandbox(self._code)
            sandbox.run_program(self.limits, None)
            sandbox.keep_function()
        try:
            sandbox.call(arguments, self.limits, deadline)
            return sandbox.value()
        finally:
            if sandbox.is_sound and sandbox.size() <= self._largest:
                self._idle.append(sandbox)
            else:
                sandbox.close()


_functions: WeakSet[NativeFunction] = WeakSet()


def run_to_tree(program: Node, limits: Limits) -> Node:
    def natively(deadline: float | None) -> Node:
        value = _run(program, limits, deadline, may_be_function=False)
        return packed_tree(value) or read_back(value)

    return _attempt(
        natively,
        lambda left: bytecode.run_to_tree(program, left),
        limits,
        program.span,
    )


def run_to_value(program: Node, limits: Limits) -> RuntimeValue:
    return _attempt(
        lambda deadline: _run(program, limits, deadline, may_be_function=True),
        lambda left: bytecode.run_to_value(program, left),
        limits,
        program.span,
    )


def call(
    function: RuntimeValue, arguments: Sequence[RuntimeValue], limits: Limits, site: Node
) -> RuntimeValue:
    def natively(deadline: float | None) -> RuntimeValue:
        if type(function) is not NativeFunction or function.limits != limits:
            raise GaveUp("the function came from the compiled engine")
        return function.call(arguments, deadline) if arguments else function

    def in_bytecode(left: Limits) -> RuntimeValue:
        callee, *given = [
            each.in_bytecode if type(each) is NativeFunction else each
            for each in (function, *arguments)
        ]
        return bytecode.call(callee, given, left, site)

    return _attempt(natively, in_bytecode, limits, site.span)


def _run(tree: Node, limits: Limits, deadline: float | None, may_be_function: bool) -> RuntimeValue:
    program = lowered(tree, limits)
    if isinstance(program.main.body, Constant):
        return program.main.body.value
    code = MachineCode(translate(program, limits))
    sandbox, is_kept = Sandbox(code), False
    try:
        sandbox.run_program(limits, deadline)
        is_kept = may_be_function and sandbox.keep_function()
        if is_kept and len(_functions) >= MAX_FUNCTIONS:
            is_kept = False
            raise GaveUp(f"Python already holds {MAX_FUNCTIONS:,} native functions")
        return NativeFunction(tree, limits, code, sandbox) if is_kept else sandbox.value()
    finally:
        if not is_kept:
            sandbox.close()


def _attempt(
    natively: Callable[[float | None], T],
    in_bytecode: Callable[[Limits], T],
    limits: Limits,
    span: Span | None,
) -> T:
    """The two engines share the time that the limits allow."""
    last_run.reason, deadline = None, deadline_for(limits)
    try:
        return natively(deadline)
    except (GaveUp, Declined) as reason:
        last_run.reason = str(reason)
    except OutOfTime:
        raise passed(limits, "seconds", span) from None
    if not deadline:
        return in_bytecode(limits)
    left = replace(limits, seconds=max(deadline - time.monotonic(), 1e-9))
    try:
        return in_bytecode(left)
    except NumexError as failure:
        if failure.message != passed(left, "seconds", None).message:
            raise
        raise passed(limits, "seconds", failure.span) from None

"""Gives generated code a meter and a deep stack, and turns Python's errors in it into NUMEX's."""

from collections.abc import Callable
from types import TracebackType
from typing import NamedTuple

from numex_dsl.core.spans import Span
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.bytecode.meter import Meter, current
from numex_dsl.engine.bytecode.runtime import FILE_NAME, Site
from numex_dsl.engine.ir.placement import MAX_FUNCTIONS
from numex_dsl.engine.limits import Limits, passed
from numex_dsl.engine.primitives import expect
from numex_dsl.engine.process import with_room_for_calls
from numex_dsl.engine.stand_ins import as_one_run, plain

_SPARE_FRAMES = 2 * MAX_FUNCTIONS  # For tail calls that do not bounce, and for our own calls.
_MAX_FRAMES_PER_CALL = 4
_EXPECTED = (TypeError, AttributeError, RecursionError)  # How generated code fails.


def guarded(work: Callable[[], RuntimeValue], limits: Limits, span: Span | None) -> RuntimeValue:
    outer, frames = getattr(current, "meter", None), limits.depth
    while True:
        try:
            current.meter = Meter(limits)
            return with_room_for_calls(frames + _SPARE_FRAMES, lambda: plain(as_one_run(work)))
        except BaseException as raised:
            failure = raised
        finally:
            current.meter = outer or current.meter
        # The traceback may hold a million frames, and says nothing that a user could read.
        stack = _survey(failure.__traceback__) if type(failure) in _EXPECTED else None
        failure.__traceback__ = None
        if isinstance(failure, KeyboardInterrupt):
            failure.__context__ = None  # It may have cut short an error with such a traceback.
        if stack is None:
            raise failure
        if type(failure) is not RecursionError:
            if stack.site and stack.site.variable:
                expect(stack.site.node, stack.operand, stack.site.kind)
            raise failure
        if stack.calls >= limits.depth or frames > limits.depth:
            raise passed(limits, "depth", stack.site.node.span if stack.site else span)
        # Some of the frames were not calls. The language is pure, so start again with more.
        frames = 1 + int(frames * min(stack.frames / (stack.calls or 1), _MAX_FRAMES_PER_CALL))


class _Stack(NamedTuple):
    frames: int
    calls: int  # How many of the frames stand for NUMEX calls.
    site: Site | None  # Where the innermost of those was.
    operand: RuntimeValue = None  # What that site was looking at.


def _survey(traceback: TracebackType | None) -> _Stack:
    frames = calls = 0
    last = None
    while traceback:
        frames += 1
        code = traceback.tb_frame.f_code
        if code.co_filename == FILE_NAME:
            last = traceback
            calls += code.co_argcount > 0  # A thunk has no parameter.
        traceback = traceback.tb_next
    site = last and last.tb_frame.f_globals["SITES"][last.tb_lineno]
    if not (last and site and site.variable):
        return _Stack(frames, calls, site)
    variables = last.tb_frame.f_globals | dict(last.tb_frame.f_locals)
    return _Stack(frames, calls, site, variables[site.variable])

"""The one door to the engines."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.nodes import Apply, Munit
from numex_dsl.core.printer import describe
from numex_dsl.core.readback import read_back
from numex_dsl.core.slips import explain_unbound
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node, require_bounded
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.machine import Machine
from numex_dsl.engine.native.giving_up import last_run
from numex_dsl.engine.process import with_rare_collections

T = TypeVar("T")

ENGINES = ("compiled", "native", "machine")
DEFAULT_ENGINE = "compiled"
DEFAULT_LIMITS = Limits()


class _Compiler(Protocol):
    """A compiler is imported where it is used, so that importing the package stays quick."""

    def run_to_tree(self, program: Node, limits: Limits) -> Node: ...

    def run_to_value(self, program: Node, limits: Limits) -> RuntimeValue: ...

    def call(
        self, function: RuntimeValue, arguments: Sequence[RuntimeValue], limits: Limits, site: Node
    ) -> RuntimeValue: ...


def run_to_tree(
    program: Node, engine: str = DEFAULT_ENGINE, limits: Limits = DEFAULT_LIMITS
) -> Node:
    """The program's value as a tree, closures with their environments."""
    require_bounded(program)
    if _is_machine(engine, limits):
        return _run(lambda: read_back(Machine(limits).evaluate(program)), program)
    execution = _compiler(engine)
    return _run(lambda: execution.run_to_tree(program, limits), program)


def run_to_value(
    program: Node, engine: str = DEFAULT_ENGINE, limits: Limits = DEFAULT_LIMITS
) -> RuntimeValue:
    """The program's run-time value. A function in it is opaque, and good only for `call`."""
    require_bounded(program)
    if _is_machine(engine, limits):
        return _run(lambda: Machine(limits).evaluate(program), program)
    execution = _compiler(engine)
    return _run(lambda: execution.run_to_value(program, limits), program)


def call(
    function: RuntimeValue,
    arguments: Sequence[RuntimeValue],
    engine: str,
    limits: Limits,
    span: Span | None,
) -> RuntimeValue:
    """Apply a function to each argument in turn.

    It, and any function in the arguments, came from `run_to_value` with this engine and limits.
    """
    site = Apply(_ANYTHING, _ANYTHING, span=span)
    if _is_machine(engine, limits):
        return _run(lambda: Machine(limits).apply(site, function, arguments), site)
    execution = _compiler(engine)
    return _run(lambda: execution.call(function, arguments, limits, site), site)


def generated_python(program: Node, limits: Limits = DEFAULT_LIMITS) -> str:
    """The Python that the compiled engine runs for the program."""
    require_bounded(program)
    _require_limits(limits)
    from numex_dsl.engine.bytecode import meter, pipeline

    return _run(lambda: pipeline.source_text(program, meter.needs_meter(limits)), program)


def generated_wat(program: Node, limits: Limits = DEFAULT_LIMITS) -> str:
    """The WebAssembly that the native engine runs for the program. This needs no wasmtime."""
    require_bounded(program)
    from numex_dsl.engine.native import pipeline

    return _run(lambda: pipeline.source_text(program, limits), program)


def native_fallback() -> str | None:
    """Why this thread's last run on the native engine was left to the compiled one, or None.

    >>> import numex_dsl as numex
    >>> numex.evaluate(numex.num(2**62) * 4, engine="native")
    18446744073709551616
    >>> numex.native_fallback()
    'an integer is too large for a machine word'
    """
    return last_run.reason


_ANYTHING = Munit(span=None)


def _require_limits(limits: object) -> None:
    if not isinstance(limits, Limits):
        message = f"limits must be a numex.Limits, not {describe(limits)}"
        raise error("malformed", message, caller_span(), hint="write numex.Limits(steps=1000)")


def _is_machine(engine: object, limits: object) -> bool:
    _require_limits(limits)
    if not isinstance(engine, str) or engine not in ENGINES:
        message = f'the engine must be "compiled", "native" or "machine", not {describe(engine)}'
        raise error("malformed", message, caller_span())
    return engine == "machine"


def _compiler(engine: str) -> _Compiler:
    if engine == "compiled":
        from numex_dsl.engine.bytecode import execution

        return execution
    try:
        from numex_dsl.engine.native import execution as native
    except ModuleNotFoundError as missing:
        if missing.name != "wasmtime":
            raise
        message = "the native engine needs the wasmtime package, which is not installed"
        hint = 'install it with: pip install "numex-dsl[native]"'
        raise error("unsupported", message, caller_span(), hint=hint) from None
    return native


def _run(work: Callable[[], T], program: Node) -> T:
    try:
        return with_rare_collections(work)
    except NumexError as failure:  # The program's own `raise MemoryError` is one too.
        explain_unbound(failure, program)
        raise
    except MemoryError:
        pass
    # Leaving that block has freed what the program had built.
    raise error("limit", "the program ran out of memory", program.span)

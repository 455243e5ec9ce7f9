"""Runs a module with wasmtime."""

import ctypes
import mmap
import struct
import time
from collections.abc import Sequence
from functools import cache
from typing import Any

import wasmtime

from numex_dsl.core.package_files import package_text
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.limits import Limits
from numex_dsl.engine.native.assembly import FINISHED, FIRST_EXIT, PAUSED
from numex_dsl.engine.native.giving_up import EXITS, GaveUp
from numex_dsl.engine.native.pipeline import Module
from numex_dsl.engine.native.words import CONSTANTS, FUNCTION, STACK, Image, Reader, Register
from numex_dsl.engine.process import on_a_large_stack, without_collections

# After a collection, the heap has this many free bytes, and GROWTH more for each live byte.
LEAST_ROOM = 2**19
GROWTH = 2
_RUNTIME_FILES = ("runtime.wat", "versions.wat", "lists.wat", "tables.wat", "sorting.wat")
_MOST = 2**62
_NO_MEMORY = "it could not get enough memory"


class OutOfTime(Exception):
    pass


@cache
def _runtime() -> tuple[wasmtime.Engine, wasmtime.Module]:
    config = wasmtime.Config()
    config.wasm_wide_arithmetic = True
    config.parallel_compilation = False  # Its pool of threads would not survive a fork.
    engine = wasmtime.Engine(config)
    parts = [package_text(f"engine/native/{name}") for name in _RUNTIME_FILES]
    return engine, _compiled(engine, parts)


def _compiled(engine: wasmtime.Engine, lines: list[str]) -> wasmtime.Module:
    text = "\n".join(["(module", *lines, ")"])
    return on_a_large_stack(lambda: wasmtime.Module(engine, text))


def _ask_for_large_pages(memory: int) -> None:
    """On Linux, the first use of each small page takes longer than the code that fills it.

    The starts of the stack and of the heap keep small pages, so a small program stays small.
    """
    if advice := getattr(mmap, "MADV_HUGEPAGE", None):
        for start, stop in (2**20, CONSTANTS), (CONSTANTS + 2**20, 2**32):
            _madvise()(memory + start, stop - start, advice)


@cache
def _madvise() -> Any:
    function = ctypes.CDLL(None).madvise
    function.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
    return function


class MachineCode:
    """A module that wasmtime has compiled. Threads may share it."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.engine, self.runtime = _runtime()
        self.compiled = _compiled(self.engine, module.lines)


class Sandbox:
    """A program with a memory of its own. Only one thread may use it at a time."""

    LEAST_SIZE = CONSTANTS

    def __init__(self, code: MachineCode) -> None:
        module = self._module = code.module
        store = self._store = wasmtime.Store(code.engine)
        try:
            self._runtime: Any = wasmtime.Instance(store, code.runtime, []).exports(store)
            imports = [self._runtime[name] for name in module.imports]
            self._run = wasmtime.Instance(store, code.compiled, imports).exports(store)["run"]
        except wasmtime.WasmtimeError:
            raise GaveUp(_NO_MEMORY) from None
        _ask_for_large_pages(ctypes.addressof(self._buffer()))
        self._names = dict(module.image.names)
        self.is_sound = True  # No function of the module has been cut short.
        self._invoke(self._runtime["start_heap"], module.image.end, LEAST_ROOM, GROWTH)
        self._copy_in(module.image)
        struct.pack_into("<I", self._memory(), Register.FRAME_SHAPES, module.shapes)

    def close(self) -> None:
        self._store.close()

    def size(self) -> int:
        return len(self._memory())

    def run_program(self, limits: Limits, deadline: float | None) -> None:
        self._go(0, [self._module.start], limits.steps or _MOST, limits.depth, deadline)

    def keep_function(self) -> bool:
        """If the last value is a function, make it the one that `call` calls."""
        word = self._register(Register.VALUE)
        if self._module.is_bare or word & 255 != FUNCTION:
            return False
        struct.pack_into("<q", self._memory(), Register.KEPT, word)
        return True

    def call(
        self, arguments: Sequence[RuntimeValue], limits: Limits, deadline: float | None
    ) -> None:
        steps = (limits.steps or _MOST) - len(arguments)
        if steps < 0:
            raise GaveUp(EXITS["limit"])
        image = Image(struct.unpack_from("<I", self._memory(), Register.HEAP_TOP)[0], self._names)
        frames = [self._module.finish]
        for argument in reversed(arguments):
            frames += image.add(argument), self._module.apply
        self._invoke(self._runtime["reach"], image.end)
        self._copy_in(image)
        struct.pack_into("<I", self._memory(), Register.HEAP_TOP, image.end)
        self._go(self._register(Register.KEPT), frames, steps, limits.depth - 1, deadline)

    def value(self) -> RuntimeValue:
        word = self._register(Register.VALUE)
        if self._module.is_bare:
            return word
        reader = Reader(self._memory().cast("q"), self._names)
        return without_collections(lambda: reader.read(word))

    def _go(
        self, value: int, stack: list[int], steps: int, room: int, deadline: float | None
    ) -> None:
        memory = self._memory()
        struct.pack_into("<qqq", memory, Register.VALUE, value, min(steps, _MOST), min(room, _MOST))
        struct.pack_into("<II", memory, Register.LABEL, stack[-1], STACK + 8 * len(stack))
        struct.pack_into(f"<{len(stack)}q", memory, STACK, *stack)
        while (status := self._invoke(self._run)) == PAUSED:  # Python sees Ctrl-C here.
            if deadline and time.monotonic() > deadline:
                raise OutOfTime
        if status != FINISHED:
            raise GaveUp([*EXITS.values()][status - FIRST_EXIT])

    def _invoke(self, function: Any, *arguments: int) -> Any:
        self.is_sound = False
        try:
            result = function(self._store, *arguments)
        except wasmtime.Trap as trap:
            if trap.trap_code != wasmtime.TrapCode.UNREACHABLE:
                raise
            raise GaveUp(_NO_MEMORY) from None
        self.is_sound = True
        return result

    def _memory(self) -> memoryview:
        """Valid only until the code next runs, since the memory may grow."""
        return memoryview(self._buffer()).cast("B")

    def _buffer(self) -> Any:
        return self._runtime["memory"].get_buffer_ptr(self._store)

    def _register(self, register: Register) -> int:
        word: int = struct.unpack_from("<q", self._memory(), register)[0]
        return word

    def _copy_in(self, image: Image) -> None:
        self._memory()[image.start : image.end] = image.finished()

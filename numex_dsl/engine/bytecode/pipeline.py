"""Puts the passes together."""

import ast
from collections.abc import Callable
from typing import TypeVar

from numex_dsl.core.printer import describe
from numex_dsl.core.readback import read_back
from numex_dsl.core.spans import printable
from numex_dsl.core.tree import Node
from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.bytecode.emitter import Module, emit
from numex_dsl.engine.bytecode.jumps import TooNested
from numex_dsl.engine.bytecode.runtime import FILE_NAME, RUNTIME
from numex_dsl.engine.ir.comparisons import find_comparisons
from numex_dsl.engine.ir.hoisting import hoist_functions
from numex_dsl.engine.ir.in_place import find_changes_in_place
from numex_dsl.engine.ir.kinds import infer_kinds
from numex_dsl.engine.ir.language import Constant, Declined, Program
from numex_dsl.engine.ir.lowering import MAX_NODES, lower
from numex_dsl.engine.ir.natives import find_natives
from numex_dsl.engine.ir.placement import place
from numex_dsl.engine.ir.tail_calls import choose_bounces
from numex_dsl.engine.ir.unpacking import unpack_pairs
from numex_dsl.engine.process import with_room_for_calls

T = TypeVar("T")

# The passes recurse over code, whose size is bounded, and never through C.
_FRAMES = 8 * MAX_NODES
_MAX_NODES_WITHOUT_CALLS = 1000


def compile_program(tree: Node, is_metered: bool) -> Callable[[], RuntimeValue]:
    """A Python function that runs the program. Raises `Declined`."""

    def compiled(program: Program) -> Callable[[], RuntimeValue]:
        if isinstance(data := program.main.body, Constant):
            return lambda: data.value
        module = _module(program)
        namespace = {"__builtins__": {}, **RUNTIME, **module.data, **module.quoted, **module.tables}
        exec(compile(module.code, FILE_NAME, "exec", dont_inherit=True), namespace)
        main: Callable[[], RuntimeValue] = namespace.pop("program")
        return main

    return _translate(tree, is_metered, compiled)


def source_text(tree: Node, is_metered: bool) -> str:
    try:
        return _translate(tree, is_metered, _text)
    except Declined as declined:
        return f"# This program runs on the machine, because {declined}."


def _translate(tree: Node, is_metered: bool, finish: Callable[[Program], T]) -> T:
    def attempt(may_inline: bool) -> T:
        program = lower(tree, is_metered)
        if not program.calls and program.main.size > _MAX_NODES_WITHOUT_CALLS:
            raise Declined("it is long and makes no calls, so it runs sooner than it compiles")
        find_natives(program)
        find_comparisons(program)
        place(program, may_inline)
        return finish(program)

    try:
        try:
            return with_room_for_calls(_FRAMES, lambda: attempt(may_inline=True))
        except TooNested:
            return with_room_for_calls(_FRAMES, lambda: attempt(may_inline=False))
    except RecursionError:
        raise Declined("it is nested too deeply for Python") from None


def _module(program: Program) -> Module:
    unpack_pairs(program)
    hoist_functions(program)
    find_changes_in_place(program)
    choose_bounces(program)
    infer_kinds(program)
    return emit(program)


def _text(program: Program) -> str:
    """The code, under a comment for each constant."""
    module = _module(program)
    constants = {name: read_back(value) for name, value in module.data.items()} | module.quoted
    lines = [f"# {name} = {printable(describe(part))}" for name, part in constants.items()]
    return "\n".join([*lines, ast.unparse(module.code)])

"""Puts the passes together."""

import ast
from collections.abc import Callable
from types import FunctionType
from typing import Any

from numex_dsl.core.nodes import Letrec
from numex_dsl.core.printer import describe
from numex_dsl.core.readback import read_back
from numex_dsl.core.spans import printable
from numex_dsl.core.tree import Node
from numex_dsl.engine.compiler.emitter import Module, emit
from numex_dsl.engine.compiler.ir import Declined, Program
from numex_dsl.engine.compiler.jumps import TooNested
from numex_dsl.engine.compiler.kinds import infer_kinds
from numex_dsl.engine.compiler.lowering import MAX_NODES, lower
from numex_dsl.engine.compiler.placement import place
from numex_dsl.engine.compiler.runtime import FILE_NAME, RUNTIME
from numex_dsl.engine.compiler.tail_calls import choose_bounces
from numex_dsl.engine.process import with_room_for_calls

# The passes recurse over code, whose size is bounded, and never through C.
_FRAMES = 8 * MAX_NODES
_MAX_NODES_WITHOUT_CALLS = 1000


def compile_program(tree: Node, is_metered: bool) -> FunctionType:
    """A Python function of no arguments that runs the program. Raises `Declined`."""

    def compile_module(module: Module) -> FunctionType:
        namespace = {"__builtins__": {}, **RUNTIME, **module.data, **module.quoted, **module.tables}
        exec(compile(module.code, FILE_NAME, "exec", dont_inherit=True), namespace)
        function: FunctionType = namespace.pop("program")
        return function

    function: FunctionType = _translate(tree, is_metered, compile_module)
    return function


def source_text(tree: Node, is_metered: bool) -> str:
    try:
        text: str = _translate(tree, is_metered, _unparse)
    except Declined as declined:
        return f"# This program runs on the machine, because {declined}."
    return text


def _translate(tree: Node, is_metered: bool, use: Callable[[Module], Any]) -> Any:
    def attempt() -> Any:
        try:
            return use(_module(tree, is_metered, may_inline=True))
        except TooNested:
            return use(_module(tree, is_metered, may_inline=False))

    try:
        return with_room_for_calls(_FRAMES, attempt)
    except RecursionError:
        raise Declined("it is nested too deeply for Python") from None


def _module(tree: Node, is_metered: bool, may_inline: bool) -> Module:
    program = lower(tree, is_metered)
    if not program.calls and program.main.size > _MAX_NODES_WITHOUT_CALLS:
        raise Declined("it is long and makes no calls, so compiling would take longer than running")
    is_lazy = _has_lazy_letrec(program)
    if is_lazy and not is_metered:
        # A lazy binding takes Python frames that are no calls, so depth has to be counted.
        program = lower(tree, is_metered=True)
    place(program, may_inline)
    choose_bounces(program)
    infer_kinds(program)
    module = emit(program)
    module.tables.update(IS_METERED=program.is_metered, FRAMES_PER_CALL=4 if is_lazy else 1)
    return module


def _has_lazy_letrec(program: Program) -> bool:
    return any(type(binder) is Letrec for each in program.definitions for _, binder in each.cells)


def _unparse(module: Module) -> str:
    """The code, under a comment for each constant."""
    constants = {name: read_back(value) for name, value in module.data.items()} | module.quoted
    lines = [f"# {name} = {printable(describe(part))}" for name, part in constants.items()]
    return "\n".join([*lines, ast.unparse(module.code)])

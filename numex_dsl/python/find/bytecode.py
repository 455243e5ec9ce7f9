"""All that reads Python's instructions, which change with each version. Prefer the source."""

import builtins
import dis
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FrameType

IDENTITY_TESTS = ("IS_OP", "IF_NONE", "IF_NOT_NONE")
_NAMES_A_VARIABLE = {*dis.hasname, *dis.haslocal, *dis.hasfree}
_BETWEEN = ("COPY", "EXTENDED_ARG")  # These may stand between a value and the test of it.


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """The instructions for what the user wrote."""
    # `dis` takes the `repr` of each constant, which a huge integer refuses. So hide them.
    hidden = (int, tuple, frozenset, slice)
    constants = tuple(0 if isinstance(c, hidden) else c for c in code.co_consts)
    before: list[dis.Instruction] = []
    for instruction in dis.get_instructions(code.replace(co_consts=constants)):
        is_annotations = isinstance(instruction.argval, CodeType) and _is_lazy(instruction.argval)
        if not is_annotations and not (instruction.opname == "IS_OP" and _tests_builtin(before)):
            yield instruction
        before = [*before[-2:], instruction]


def _is_lazy(code: CodeType) -> bool:
    """From 3.14, annotations are functions of their own, which seldom run."""
    return code.co_name == "__annotate__" or ".format" in code.co_varnames


def _tests_builtin(before: list[dis.Instruction]) -> bool:
    """From 3.14, `any(x for x in xs)` first asks whether `any` is still the built-in function."""
    is_shaped = [each.opname for each in before[1:]] == ["COPY", "LOAD_COMMON_CONSTANT"]
    return is_shaped and callable(getattr(builtins, str(before[0].argval), None))


@lru_cache(maxsize=1024)
def global_names(code: CodeType) -> tuple[str, ...]:
    """The global names that the code reads, also in the functions inside it."""
    names: list[str] = []
    for instruction in instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            names.append(instruction.argval)
        elif isinstance(instruction.argval, CodeType):
            names += global_names(instruction.argval)
    return tuple(dict.fromkeys(names))


def stored_names(code: CodeType) -> set[str]:
    """The names that a module's code assigns."""
    return {each.argval for each in instructions(code) if each.opname == "STORE_NAME"}


def name_being_assigned(frame: FrameType) -> str | None:
    """The `f` of `f = call(...)`, from the instruction that the frame runs next."""
    for instruction in instructions(frame.f_code):
        if instruction.offset > frame.f_lasti and instruction.opname != "EXTENDED_ARG":
            is_store = instruction.opname in ("STORE_NAME", "STORE_GLOBAL", "STORE_DEREF")
            return instruction.argval if is_store else None
    return None


def identity_and_match_tests(code: CodeType) -> Iterator[tuple[str, bool, bool]]:
    """Each variable so tested, whether the test is `is`, and whether it is of the whole value."""
    loaded, is_whole = None, True
    for instruction in instructions(code):
        name, argument = instruction.opname, instruction.argval
        is_identity = any(part in name for part in IDENTITY_TESTS)
        if loaded and (is_identity or name.startswith("MATCH_")):
            yield loaded, is_identity, is_whole
        if isinstance(argument, CodeType):
            inner = identity_and_match_tests(argument)
            yield from (test for test in inner if test[0] in argument.co_freevars)
        if "LOAD_FAST" in name or name == "LOAD_DEREF":
            # From 3.13, one instruction may load two variables.
            loaded, is_whole = argument if isinstance(argument, str) else argument[-1], True
        elif _takes_a_part(instruction):
            is_whole = False
        elif name not in _BETWEEN and not _loads_a_constant(instruction):
            loaded = None


def _takes_a_part(instruction: dis.Instruction) -> bool:
    is_index = instruction.opname == "BINARY_OP" and instruction.argrepr == "[]"
    return is_index or instruction.opname in ("LOAD_ATTR", "BINARY_SUBSCR")


def _loads_a_constant(instruction: dis.Instruction) -> bool:
    return instruction.opname.startswith("LOAD_") and instruction.opcode not in _NAMES_A_VARIABLE

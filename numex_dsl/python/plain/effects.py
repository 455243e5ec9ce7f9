"""What would happen if a Python function were run while the tree is built? This reads it to see."""

from __future__ import annotations

import ast
import builtins
import dataclasses
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from types import CodeType, FunctionType, ModuleType
from typing import Any

from numex_dsl.builders.annotations import is_enum_class, is_record_class
from numex_dsl.builders.calls import Specialising
from numex_dsl.builders.terms import HasTerm
from numex_dsl.python.callables import is_macro, unwrapped
from numex_dsl.python.definitions import is_library
from numex_dsl.python.find import bytecode
from numex_dsl.python.find.parsing import FunctionNode
from numex_dsl.python.find.signatures import signature_of
from numex_dsl.python.find.source import find_source
from numex_dsl.python.read.scopes import assignments_in

_PURE_MODULES = {
    *"builtins math cmath operator _operator itertools functools _functools collections".split(),
    *"_collections heapq _heapq bisect _bisect fractions decimal statistics string re".split(),
    *"copy dataclasses enum typing typing_extensions numbers textwrap json numpy numex_dsl".split(),
}
_IMPURE_BUILTINS = (next, id, setattr, delattr, globals, locals, vars, eval, exec)
_PLAIN_DATA = (int, str, bytes, tuple, frozenset, float, range, list, dict, set)
_CHANGING_METHODS = {
    *"append extend insert pop remove clear sort reverse add discard update setdefault".split(),
    *"popitem appendleft popleft extendleft rotate __next__ send".split(),
}
_CHANGING_FUNCTIONS = ("heap", "insort")  # How the names in `heapq` and `bisect` begin.

_DANGEROUS_MODULES = {"_sitebuiltins", "subprocess", "shutil", "socket", "signal"}
_SYSTEM_MODULES = {"builtins", "sys", "time", "os", "posix", "nt"}
_DANGEROUS_NAMES = {
    *"exit quit _exit abort input print breakpoint sleep kill".split(),
    *"system remove unlink rmdir rename fork execv popen".split(),
}


def _owner(function: object) -> object:
    """The object that a bound method belongs to, or None."""
    owner = getattr(function, "__self__", None)
    return None if isinstance(owner, ModuleType) else owner


def module_of(function: object) -> str:
    owner = _owner(function)
    module = getattr(function, "__module__", None) if owner is None else type(owner).__module__
    return str(module or type(function).__module__)


def is_part_of_python(function: FunctionType) -> bool:
    """A student's own `numbers.py` is not, so the module's name is not enough."""
    file = function.__code__.co_filename
    is_installed = file.startswith((os.path.dirname(os.__file__), "<frozen"))
    return is_installed and module_of(function).partition(".")[0] in sys.stdlib_module_names


def is_dangerous(function: object) -> bool:
    """Whether it stops the process, waits, or reaches outside it."""
    package = module_of(function).partition(".")[0]
    if package in _SYSTEM_MODULES and _owner(function) is None:
        return getattr(function, "__name__", "") in _DANGEROUS_NAMES
    return package in _DANGEROUS_MODULES


def is_known_to_be_pure(function: Any) -> bool:
    """For a function or class that has no Python source, or is part of Python."""
    if is_record_class(function) or is_enum_class(function) or is_library(function):
        return True
    module, owner = module_of(function), _owner(function)
    package = module.partition(".")[0]
    is_standard = not isinstance(function, FunctionType) or is_part_of_python(function)
    if not is_standard and package in (*sys.stdlib_module_names, "numex_dsl"):
        return False  # It only has such a name, as `functools.wraps` can give it.
    if "random" in module or any(function is each for each in _IMPURE_BUILTINS):
        return False
    if owner is None or isinstance(owner, type):
        return package in _PURE_MODULES
    has_state = package in ("builtins", "itertools") and not isinstance(owner, _PLAIN_DATA)
    is_data = isinstance(owner, _PLAIN_DATA) or package in _PURE_MODULES and not has_state
    return is_data and function.__name__ not in _CHANGING_METHODS


@dataclass
class Effects:
    """Of a function, and of all the plain functions that it mentions."""

    danger: object = None  # A function that must not run while the tree is built.
    is_impure: bool = False  # It may not do the same each time.
    uses_numex: bool = False
    changes_lists: bool = False  # Its own, or any others.
    reads_lists: bool = False  # It names a list that lives outside it, and so may return it.


def effects_of(function: object) -> Effects:
    found = Effects()
    reached: list[Any] = [function]
    for value in reached:
        plain = unwrapped(value).function
        found.uses_numex |= value is not function and _is_part_of_numex(plain)
        found.reads_lists |= isinstance(plain, list | dict | set | tuple)
        if isinstance(plain, HasTerm) or is_library(plain) or not callable(plain):
            continue
        if is_dangerous(plain):
            found.danger = found.danger or plain
        elif is_known_to_be_pure(plain) or _is_plain_class(plain):
            continue
        elif isinstance(plain, FunctionType):
            source = find_source(plain)
            found.is_impure |= source is not None and _changes_the_outside(plain, source.node)
            found.changes_lists |= source is None or _changes_lists(source.node)
            reached += [x for x in _mentioned(plain) if not any(x is other for other in reached)]
        else:
            found.is_impure = True
    return found


def _is_part_of_numex(value: object) -> bool:
    """A user's decorated function is not, since plain Python would call it too."""
    if isinstance(value, Specialising):
        return is_library(getattr(value, "_original", None))
    return isinstance(value, HasTerm) or is_library(value) or is_macro(value)


def _is_plain_class(value: object) -> bool:
    return isinstance(value, type) and (
        issubclass(value, BaseException) or dataclasses.is_dataclass(value)
    )


def _mentioned(function: FunctionType) -> Iterator[object]:
    """What its free names mean, and the members of modules that it names."""
    code, names = function.__code__, vars(builtins) | function.__globals__
    values = [names.get(name) for name in bytecode.global_names(code)]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # The variable has no value yet.
            values.append(cell.cell_contents)
    values += function.__defaults__ or ()
    attributes = [*_attribute_names(code)]
    for value in values:
        if isinstance(value, ModuleType):
            yield from (getattr(value, name) for name in attributes if hasattr(value, name))
        elif callable(value) or isinstance(value, HasTerm | list | dict | set | tuple):
            # `next` has an effect only on an iterator from outside, which is the case below.
            yield iter if value is next else value
        elif hasattr(type(value), "__next__") or type(value).__module__ == "random":
            yield next


def _attribute_names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _attribute_names(constant)


def _changes_the_outside(function: FunctionType, node: FunctionNode) -> bool:
    scopes = (part for part in ast.walk(node) if isinstance(part, ast.FunctionDef | ast.Lambda))
    parameters = signature_of(function).parameters.values()
    lasting = {"self", *(x.name for x in parameters if isinstance(x.default, list | dict | set))}
    own = {name for scope in scopes for name in assignments_in(scope)} - lasting

    def does_so(part: ast.AST) -> bool:
        match part:
            case ast.Global():
                return True
            case ast.Nonlocal(names):
                return not own.issuperset(names)
            case ast.Subscript(owner, _, ast.Store()) | ast.Attribute(owner, _, ast.Store()):
                return _root(owner) not in own
            case ast.Call(ast.Attribute(owner, name)) if name in _CHANGING_METHODS:
                is_module = isinstance(function.__globals__.get(_root(owner)), ModuleType)
                return _root(owner) not in own and not is_module
        return False

    return any(map(does_so, ast.walk(node)))


def _changes_lists(node: FunctionNode) -> bool:
    def may_do_so(part: ast.AST) -> bool:
        match part:
            case ast.AugAssign() | ast.Subscript(_, _, ast.Store() | ast.Del()):
                return True
            case ast.Attribute(_, name) if name in _CHANGING_METHODS:
                return True
            case ast.Attribute(_, name) | ast.Name(name):
                return name.startswith(_CHANGING_FUNCTIONS)
        return False

    return any(map(may_do_so, ast.walk(node)))


def _root(node: ast.expr) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""

"""What would happen if a Python function were run while the tree is built? This reads it to see."""

from __future__ import annotations

import ast
import builtins
import dataclasses
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from types import FunctionType, ModuleType
from typing import Any

from numex_dsl.builders.annotations import is_enum_class, is_record_class
from numex_dsl.builders.terms import HasTerm
from numex_dsl.python.callables import is_macro, unwrapped
from numex_dsl.python.definitions import is_library
from numex_dsl.python.find import bytecode
from numex_dsl.python.find.source import find_source
from numex_dsl.python.read.scopes import assignments_in, names_in

_PURE_MODULES = {
    *"builtins math cmath operator _operator itertools functools _functools collections".split(),
    *"_collections heapq _heapq bisect _bisect fractions decimal statistics string re".split(),
    *"copy dataclasses enum typing typing_extensions numbers textwrap json numpy".split(),
}
_IMPURE_BUILTINS = (next, id, setattr, delattr, globals, locals, vars, eval, exec)
_STOPS_OR_TALKS = {
    "exit",
    "quit",
    "_exit",
    "abort",
    "input",
    "print",
    "breakpoint",
    "sleep",
    "kill",
}
_TOUCHES_THE_SYSTEM = {"system", "remove", "unlink", "rmdir", "rename", "fork", "execv", "popen"}
_SYSTEM_MODULES = {"os", "posix", "nt", "subprocess", "shutil", "socket", "signal"}
_MUTATORS = {
    *"append extend insert pop remove clear sort reverse add discard update setdefault".split(),
    *"popitem appendleft popleft extendleft rotate __next__ send".split(),
}
# A builder answers these about itself, and not about the value that it stands for.
_ASKS_THE_OBJECT = {"isinstance", "type", "str", "repr", "format", "id", "hasattr", "callable"}
_HAS_NO_EFFECT = (int, str, bytes, tuple, frozenset, float, range, list, dict, set)


def module_of(function: object) -> str:
    owner = getattr(function, "__self__", None)
    has_owner = owner is not None and not isinstance(owner, ModuleType)
    module = type(owner).__module__ if has_owner else getattr(function, "__module__", None)
    return str(module or type(function).__module__)


def is_dangerous(function: object) -> bool:
    """Whether it stops the process, waits, or reaches outside it."""
    name, module = getattr(function, "__name__", ""), module_of(function).partition(".")[0]
    if module == "_sitebuiltins" or module in _SYSTEM_MODULES - {"os", "posix", "nt"}:
        return True
    is_standard = module in {"builtins", "sys", "time", *_SYSTEM_MODULES}
    return (
        is_standard
        and name in _STOPS_OR_TALKS
        or module in _SYSTEM_MODULES
        and name in _TOUCHES_THE_SYSTEM
    )


def is_known_to_be_pure(function: Any) -> bool:
    """For a function or class that has no Python source, or is part of Python."""
    if is_record_class(function) or is_enum_class(function) or is_library(function):
        return True
    owner = getattr(function, "__self__", None)
    if owner is not None and not isinstance(owner, ModuleType | type):
        is_data = isinstance(owner, _HAS_NO_EFFECT) or module_of(function).split(".")[
            0
        ] in _PURE_MODULES - {"builtins", "itertools"}
        return (
            is_data and function.__name__ not in _MUTATORS and "random" not in module_of(function)
        )
    module = module_of(function)
    is_impure = any(function is each for each in _IMPURE_BUILTINS) or "random" in module
    return module.partition(".")[0] in _PURE_MODULES and not is_impure


@dataclass
class Findings:
    """Of a function, and of all the plain functions that it mentions."""

    danger: object = None  # A function that must not run while the tree is built.
    is_impure: bool = False  # It may not do the same each time.
    uses_numex: bool = False
    changes_lists: bool = False  # Its own, or any others.
    reads_lists: bool = False  # It names a list that lives outside it, and so may return it.


def screen(function: object) -> Findings:
    findings = Findings()
    reached: list[Any] = [function]
    for value in reached:
        plain = unwrapped(value).function
        is_ours = isinstance(plain, HasTerm) or is_library(plain) or is_macro(plain)
        findings.uses_numex |= (
            is_ours and value is not function and not hasattr(type(plain), "_for_call")
        )
        findings.uses_numex |= is_ours and is_library(getattr(plain, "_original", None))
        findings.reads_lists |= isinstance(plain, list | dict | set | tuple)
        if isinstance(plain, HasTerm) or is_library(plain) or not callable(plain):
            continue
        if is_dangerous(plain):
            findings.danger = findings.danger or plain
        elif not isinstance(plain, FunctionType) or is_known_to_be_pure(plain):
            findings.is_impure |= not is_known_to_be_pure(plain) and not _is_plain_class(plain)
        else:
            findings.is_impure |= _changes_the_outside(plain)
            findings.changes_lists |= _changes_lists(plain)
            reached += [x for x in _mentioned(plain) if not any(x is other for other in reached)]
    return findings


def _is_plain_class(value: object) -> bool:
    return isinstance(value, type) and (
        issubclass(value, BaseException) or dataclasses.is_dataclass(value)
    )


def _mentioned(function: FunctionType) -> Iterator[object]:
    """What its free names mean, and the members of modules and objects that it names."""
    code = function.__code__
    values = [
        function.__globals__.get(n, vars(builtins).get(n)) for n in bytecode.global_names(code)
    ]
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            values.append(cell.cell_contents)
    values += function.__defaults__ or ()
    names = [*_attribute_names(code)]
    for value in values:
        if isinstance(value, ModuleType):
            yield from (getattr(value, name) for name in names if hasattr(value, name))
        elif callable(value) or isinstance(value, HasTerm | list | dict | set | tuple):
            yield value if value is not next else iter
        elif hasattr(type(value), "__next__") or type(value).__module__ == "random":
            yield next


def _attribute_names(code: Any) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if hasattr(constant, "co_names"):
            yield from _attribute_names(constant)


def _changes_the_outside(function: FunctionType) -> bool:
    source = find_source(function)
    if source is None:
        return False
    own = {
        name
        for part in ast.walk(source.node)
        if isinstance(part, ast.FunctionDef | ast.Lambda)
        for name in assignments_in(part)
    }
    own -= {
        "self",
        *(
            n
            for n, x in zip(
                reversed(function.__code__.co_varnames[: function.__code__.co_argcount]),
                reversed(function.__defaults__ or ()),
                strict=False,
            )
            if isinstance(x, list | dict | set)
        ),
    }
    for part in ast.walk(source.node):
        match part:
            case ast.Global() | ast.Nonlocal() if isinstance(
                part, ast.Global
            ) or not own.issuperset(part.names):
                return True
            case ast.Subscript(owner, _, ast.Store()) | ast.Attribute(owner, _, ast.Store()):
                if _root(owner) not in own:
                    return True
            case ast.Call(ast.Attribute(owner, name)) if (
                name in _MUTATORS and _root(owner) not in own
            ):
                if not isinstance(function.__globals__.get(_root(owner)), ModuleType):
                    return True
    return False


def _changes_lists(function: FunctionType) -> bool:
    source = find_source(function)
    return source is None or any(
        isinstance(part, ast.AugAssign)
        or isinstance(part, ast.Subscript)
        and not isinstance(part.ctx, ast.Load)
        or isinstance(part, ast.Attribute | ast.Name)
        and (
            getattr(part, "attr", "") in _MUTATORS
            or "heap" in ast.unparse(part)
            or "insort" in ast.unparse(part)
        )
        for part in ast.walk(source.node)
    )


def _root(node: ast.expr) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def misreads_builders(function: FunctionType, parameters: set[str], has_lists: bool) -> bool:
    """Whether it asks something of these parameters that a builder would answer wrongly."""
    source = find_source(function)
    if source is None:
        return False
    tainted = _reached_by(source.node, parameters)

    def touches(*nodes: ast.AST) -> bool:
        return any(not tainted.isdisjoint(names_in(node)) for node in nodes)

    for part in ast.walk(source.node):
        match part:
            case ast.Try() if touches(part):
                return True
            case ast.FormattedValue(value) | ast.Attribute(value, "__class__") if touches(value):
                return True
            case ast.Call(ast.Name(name), arguments) if name in _ASKS_THE_OBJECT and touches(
                *arguments[:1]
            ):
                return True
            case ast.BinOp(ast.Constant(str()), _, value) | ast.Call(
                ast.Attribute(ast.Constant(str())), [value, *_]
            ) if touches(value):
                return True
            case ast.Compare(left, [ast.Is() | ast.IsNot()], [ast.Constant(_)]) if touches(left):
                return True
            case ast.Match(subject) if touches(subject):
                return True
            case ast.AugAssign(target) if has_lists and touches(target):
                return True
            case ast.Call(ast.Name(name), arguments) if touches(*arguments):
                callee = _free_value(function, name)
                if (
                    isinstance(callee, FunctionType)
                    and callee is not function
                    and _is_suspect(callee, has_lists)
                ):
                    return True
    return False


def _is_suspect(function: FunctionType, has_lists: bool) -> bool:
    """For a function that is handed builders by the one that is being read."""
    if is_library(function) or is_macro(function) or function in _being_read:
        return False
    _being_read.add(function)
    try:
        code = function.__code__
        count = code.co_argcount + code.co_kwonlyargcount + bool(code.co_flags & 4)
        return misreads_builders(function, set(code.co_varnames[:count]), has_lists)
    finally:
        _being_read.discard(function)


_being_read: set[FunctionType] = set()


def _free_value(function: FunctionType, name: str) -> object:
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    with suppress(ValueError):
        return cells[name].cell_contents if name in cells else function.__globals__.get(name)
    return None


def _reached_by(function: ast.AST, names: set[str]) -> set[str]:
    """The names, and those that may be computed from them."""
    reached, count = set(names), 0
    while count < (count := len(reached)):
        for part in ast.walk(function):
            match part:
                case (
                    ast.Assign(value=value)
                    | ast.AugAssign(value=value)
                    | ast.NamedExpr(value=value)
                ):
                    targets = part.targets if isinstance(part, ast.Assign) else [part.target]
                case ast.For(target, value) | ast.comprehension(target, value):
                    targets = [target]
                case ast.AnnAssign(target, _, ast.expr() as value):
                    targets = [target]
                case _:
                    continue
            if not reached.isdisjoint(names_in(value)):
                reached.update(name for target in targets for name in names_in(target))
    return reached


def may_skip_or_unroll(function: FunctionType, parameters: set[str]) -> bool:
    """Whether constants steer it, or one of these parameters is not used."""
    source = find_source(function)
    if source is None:
        return True
    body = source.node.body if isinstance(source.node, ast.FunctionDef) else [source.node.body]
    used = {name for statement in body for name in names_in(statement)}
    steering = (
        ast.If,
        ast.IfExp,
        ast.While,
        ast.For,
        ast.comprehension,
        ast.BoolOp,
        ast.Lambda,
        ast.BitAnd,
        ast.BitOr,
    )
    return not used >= parameters or any(isinstance(x, steering) for s in body for x in ast.walk(s))

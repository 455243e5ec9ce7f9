"""Builders: terms with Python's operators."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any, NoReturn

from numex_dsl.builders import calls, equality, modes, operations, provided, sequences, structures
from numex_dsl.builders.agreement import present
from numex_dsl.builders.encodings import tuple_items
from numex_dsl.builders.lifting import tree
from numex_dsl.builders.linking import link
from numex_dsl.builders.places import unsupported
from numex_dsl.builders.terms import HasTerm, Term
from numex_dsl.core.errors import entry_point
from numex_dsl.core.printer import indented
from numex_dsl.core.tree import Node
from numex_dsl.types.vocabulary import RecordType, tuple_parts

_USE_LAM = "inside a function decorated with @numex.lam"


def wrap(term: Term) -> Any:
    """Statically a builder is an Int, a List or whatever it stands for, hence `Any`."""
    if count := modes.meter.get():
        count()
    return Expression(term)


def _operator(operation: Callable[[str, object, object], Term], symbol: str) -> Any:
    return entry_point(lambda self, other: wrap(operation(symbol, self, other)))


def _with_reflection(symbol: str) -> tuple[Any, Any]:
    reflected = entry_point(lambda self, other: wrap(sequences.binary(symbol, other, self)))
    return _operator(sequences.binary, symbol), reflected


def _refused(message: str, hint: str) -> Any:
    @entry_point
    def refuse(*_: object) -> NoReturn:
        tracing = modes.decider.get()
        raise unsupported(message, tracing.hint if tracing else hint)

    return refuse


class Builder(HasTerm):
    """A NUMEX expression that has not run yet."""

    __slots__ = ()
    __array_ufunc__ = None  # Makes NumPy's integers leave operators to us.

    __add__, __radd__ = _with_reflection("+")
    __sub__, __rsub__ = _with_reflection("-")
    __mul__, __rmul__ = _with_reflection("*")
    __floordiv__, __rfloordiv__ = _with_reflection("//")
    __mod__, __rmod__ = _with_reflection("%")
    __and__, __rand__ = _with_reflection("&")
    __or__, __ror__ = _with_reflection("|")
    # NUMEX has none of these; each is here to name what it has instead.
    __truediv__, __rtruediv__ = _with_reflection("/")
    __pow__, __rpow__ = _with_reflection("**")
    __xor__, __rxor__ = _with_reflection("^")
    __lshift__, __rlshift__ = _with_reflection("<<")
    __rshift__, __rrshift__ = _with_reflection(">>")
    __matmul__, __rmatmul__ = _with_reflection("@")

    __eq__ = _operator(equality.compare, "==")
    __ne__ = _operator(equality.compare, "!=")
    __lt__ = _operator(equality.compare, "<")
    __le__ = _operator(equality.compare, "<=")
    __gt__ = _operator(equality.compare, ">")
    __ge__ = _operator(equality.compare, ">=")

    __hash__ = _refused("a NUMEX expression cannot be hashed", "use numex.tree(e) as the key")
    __len__ = _refused("len() cannot wait for NUMEX to run", f"use numex.length, or len {_USE_LAM}")
    __contains__ = _refused("`in` cannot wait for NUMEX to run", f"write it {_USE_LAM}")
    __index__ = __int__ = __float__ = __round__ = _refused(
        "Python needs a number here, but this is a NUMEX expression that has not run",
        f"get its value with numex.evaluate, or write this {_USE_LAM}",
    )
    __setitem__ = __delitem__ = __setattr__ = __delattr__ = _refused(
        "a NUMEX value never changes", "build a new one"
    )
    _refuse_iteration = _refused(
        "Python cannot iterate over a NUMEX expression",
        f"use numex.map or numex.foldl, or loop {_USE_LAM}",
    )

    @entry_point
    def __neg__(self) -> Any:
        return wrap(operations.minus(self))

    @entry_point
    def __pos__(self) -> Any:
        return wrap(operations.binary("+", 0, self))

    @entry_point
    def __abs__(self) -> Any:
        return wrap(operations.absolute(self))

    @entry_point
    def __invert__(self) -> Any:
        raise operations.missing_operator("~")

    @entry_point
    def __bool__(self) -> bool:
        if decide := modes.decider.get():
            return decide(self._term())
        raise unsupported(
            "Python asked whether a NUMEX expression is true, before it has run",
            "to test a result, as in an assert, get it with numex.evaluate first. To branch, use "
            f"numex.cnd, &, | and numex.neg, or write it {_USE_LAM}",
        )

    @entry_point
    def __call__(self, /, *arguments: object, **keywords: object) -> Any:
        return wrap(calls.call(self, *arguments, **keywords))

    @entry_point
    def __getitem__(self, index: object) -> Any:
        return wrap(sequences.subscript(self, index))

    @entry_point
    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") and not self._has_field(name):  # Other libraries probe for these.
            raise AttributeError(name)
        return attribute(self._term(), name)

    def _has_field(self, name: str) -> bool:
        if name.startswith("__"):
            return False
        kind = present(self._term().type)
        return isinstance(kind, RecordType) and name in dict(kind.fields)

    @entry_point
    def __iter__(self) -> Iterator[Any]:
        whole = Term(self._term().node, present(self._term().type))
        if tuple_parts(whole.type) is None:
            self._refuse_iteration()
        return iter([wrap(item) for item in tuple_items(whole)])

    def _shown(self) -> Node:
        return link(self._term().node, allow_open=True)

    @entry_point
    def __str__(self) -> str:
        return indented(self._shown())

    @entry_point
    def __repr__(self) -> str:
        return repr(self._shown())

    def __format__(self, specification: str) -> str:
        return str(self.__index__() if specification else self)

    def _repr_html_(self) -> str:
        return self._shown()._repr_html_()

    def __reduce__(self) -> tuple[object, ...]:
        term = self._term()
        return Expression, (Term(tree(self), term.type, term.signature, term.is_generic),)


class Expression(Builder):
    __slots__ = ("_built",)
    _built: Term

    def __init__(self, term: Term) -> None:
        object.__setattr__(self, "_built", term)

    def _term(self) -> Term:
        return self._built


def attribute(record: Term, name: str) -> Any:
    """A field, or else a method, property or constant of the record's class."""
    kind = present(record.type)
    if isinstance(kind, RecordType) and kind.cls and name not in dict(kind.fields):
        member = inspect.getattr_static(kind.cls, name, None)
        method = provided.get("method")
        if _is_function(member):
            return method(record, member)
        if isinstance(member, property) and _is_function(member.fget):
            return method(record, member.fget)()
        if member is not None:
            return getattr(kind.cls, name)
    return wrap(structures.field(record, name))


def _is_function(member: object) -> bool:
    return isinstance(member, FunctionType | calls.Specialising)

"""The error of a `raise` in a decorated function: a `NumexError`, and also the user's exception."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from types import MemberDescriptorType, new_class
from typing import Any, cast

from numex_dsl.core.errors import Note, NumexError
from numex_dsl.core.remarks import Raising
from numex_dsl.core.spans import Span
from numex_dsl.core.values import RuntimeValue


class Raised(NumexError):
    """Each such error has a class that derives from this one and from the user's."""

    # These hide any property of the same name in the user's class.
    kind = "raised"
    message = ""
    span = None
    _exception: type[BaseException]

    __setattr__ = Exception.__setattr__  # The user's class may be frozen, but a traceback is set.

    def __init_subclass__(cls) -> None:
        """Keeps the hook of the user's class from running: it may refuse, or record, a subclass."""

    def _headline(self) -> str:
        name = self._exception.__name__
        return f"{name}: {self.message}" if self.message else name

    def __str__(self) -> str:
        return Note(self._headline(), self.span).render()

    def __reduce__(self) -> tuple[object, ...]:
        return _assembled, (self._exception, self.args, _slot_values(self), vars(self))


def raised(remark: Raising, payload: RuntimeValue, span: Span | None) -> NumexError:
    arguments = remark.arguments(payload)
    try:
        original = remark.exception(*arguments)
    except Exception as failure:  # Python would raise this one in its place.
        original = failure
    defaults: dict[str, object] = {"notes": (), "value": None}
    attributes = {name: value for name, value in defaults.items() if not hasattr(original, name)}
    attributes |= vars(original) | {"kind": remark.kind, "message": _text(original), "span": span}
    return _assembled(type(original), original.args, _slot_values(original), attributes)


def _text(exception: BaseException) -> str:
    try:
        return str(exception)
    except Exception:  # As for an integer with too many digits. Python's traceback says the same.
        return "<exception str() failed>"


def _assembled(
    exception: type[BaseException],
    args: tuple[object, ...],
    slot_values: dict[str, object],
    attributes: dict[str, object],
) -> NumexError:
    """The user's `__init__` has run once already, so the error is filled in without it."""
    cls = _class_for(cast(Any, exception), attributes["kind"] == "empty")
    built_in: Any = cls
    while built_in.__module__ != "builtins" or issubclass(built_in, Raised):
        built_in = built_in.__base__
    failure: NumexError = built_in.__new__(cls, *args)
    failure.args = args
    vars(failure).update(attributes)
    slots = _slots(cls)
    for name, value in slot_values.items():
        with suppress(AttributeError):  # One that cannot be set was filled by `__new__`.
            slots[name].__set__(failure, value)
    return failure


@lru_cache(maxsize=256)
def _class_for(exception: Any, is_empty: bool) -> type[Raised]:
    """An error of kind `empty` is always an IndexError, whatever else it is."""
    extra = (IndexError,) if is_empty and not issubclass(exception, IndexError) else ()
    body = {"__module__": __name__, "_exception": exception}
    return new_class(
        exception.__name__, (Raised, exception, *extra), None, lambda ns: ns.update(body)
    )


def _slots(cls: type) -> dict[str, MemberDescriptorType]:
    """The attributes that are kept outside `__dict__`, such as an `OSError`'s `errno`."""
    return {
        name: member
        for base in reversed(cls.__mro__)
        for name, member in vars(base).items()
        if isinstance(member, MemberDescriptorType) and name != "__weakref__"
    }


def _slot_values(exception: BaseException) -> dict[str, object]:
    values = {}
    for name, slot in _slots(type(exception)).items():
        with suppress(AttributeError):  # It has not been set.
            values[name] = slot.__get__(exception)
    return values

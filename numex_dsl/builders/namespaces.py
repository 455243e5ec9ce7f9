"""What the names in a record class's annotations mean, when the annotations are read later."""

import re
import sys
import typing
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from types import CellType, FrameType
from typing import Any

from numex_dsl.core.callers import local_names

if sys.version_info >= (3, 14):
    from annotationlib import Format, get_annotations


class ClassNames(Mapping[str, object]):
    """The variables around a class statement: the function's, then the module's."""

    def __init__(self, cls: type, frame: FrameType, common: tuple[object, ...]) -> None:
        """A copy always keeps the names of the `common` values."""
        self._cls, self._common = cls, common
        self._cells = _annotation_cells(cls)
        self._locals, self._globals = local_names(frame), frame.f_globals

    def __getitem__(self, name: str) -> object:
        if name in self._cells:
            with suppress(ValueError):  # It is not assigned yet.
                return self._cells[name].cell_contents
        return self._locals[name] if name in self._locals else self._globals[name]

    def __iter__(self) -> Iterator[str]:
        return iter([name for name in self._cells | self._locals | self._globals if name in self])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __reduce__(self) -> tuple[object, ...]:
        """cloudpickle copies a class whole. Other variables may be large, or impossible to copy."""
        kept = {name: x for name, x in self.items() if any(x is each for each in self._common)}
        to_visit = list(_quoted_names(_annotations_in(self._cls)))
        while to_visit:
            if (name := to_visit.pop()) in self and name not in kept:
                kept[name] = self[name]
                to_visit += _quoted_names([kept[name]])  # An alias may quote names in turn.
        return dict, (), None, None, iter(kept.items())


def quote_unfinished_annotations(cls: Any) -> None:
    """From 3.14, a field's type may name a class that is defined later. Keep it as text."""
    if sys.version_info >= (3, 14):
        fields = cls.__dataclass_fields__
        unfinished = [name for name in fields if any(_quoted_names([fields[name].type]))]
        texts = get_annotations(cls, format=Format.STRING) if unfinished else {}
        for name in texts.keys() & unfinished:
            fields[name].type = texts[name]


def _annotation_cells(cls: type) -> dict[str, CellType]:
    """From 3.14, the annotations are a closure, which sees variables that are assigned later."""
    annotate: Any = getattr(cls, "__annotate__", None)
    if closure := getattr(annotate, "__closure__", None):
        return dict(zip(annotate.__code__.co_freevars, closure, strict=True))
    return {}


def _annotations_in(cls: Any) -> Iterator[object]:
    yield from (field.type for field in cls.__dataclass_fields__.values())
    for member in vars(cls).values():
        function = member.fget if isinstance(member, property) else member
        with suppress(AttributeError, NameError):
            yield from function.__annotations__.values()


def _quoted_names(annotations: Iterable[object]) -> Iterator[str]:
    for annotation in annotations:
        if isinstance(annotation, typing.ForwardRef):
            annotation = annotation.__forward_arg__
        if isinstance(annotation, str):
            yield from re.findall(r"(?<![\w.])[^\W\d]\w*", annotation)
        elif isinstance(annotation, list):  # The parameters of a function type.
            yield from _quoted_names(annotation)
        else:
            yield from _quoted_names(typing.get_args(annotation))

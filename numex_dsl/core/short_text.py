"""Names, constants and run-time values in a few characters, however large they are."""

import math
import re
import reprlib
from collections.abc import Iterable
from itertools import islice

from numex_dsl.core.nodes import Function
from numex_dsl.core.notes import notes_of
from numex_dsl.core.printer import one_line, string_text
from numex_dsl.core.spans import printable
from numex_dsl.core.spelling import spell
from numex_dsl.core.values import (
    Cell,
    ClosureValue,
    KeyValue,
    QueueValue,
    RecordValue,
    RuntimeValue,
    elements,
)

CUT = "..."
_LONGEST_ATOM = 60
_ITEMS = 8  # Of a list, a record, a queue or a set.


def atom_text(atom: object) -> str:
    """An operand that is no node, as Racket writes it."""
    if atom is None:
        return "null"
    if isinstance(atom, str):
        return string_text(atom[:_LONGEST_ATOM]) + (CUT if len(atom) > _LONGEST_ATOM else "")
    if isinstance(atom, int):
        return _integer_text(atom)
    if isinstance(atom, frozenset):
        return f"({joined(['set', *map(atom_text, sorted(atom, key=str))], ' ')})"
    return printable(reprlib.repr(atom))


def _integer_text(n: int) -> str:
    if type(n) is int and n.bit_length() < 3 * _LONGEST_ATOM:
        return str(n)
    if n.bit_length() > 10_000:  # Even its first digits would take long to find.
        return f"{'-' * (n < 0)}<about {int(math.log10(abs(n))) + 1:,} digits>"
    text = one_line(n)
    if len(text) <= _LONGEST_ATOM:
        return text
    return f"{text[:12]}<{len(text) - 24:,} more digits>{text[-12:]}"


def name_text(name: str) -> str:
    """Bare if it cannot be taken for anything but a name, and otherwise in quotes."""
    is_plain = len(name) <= _LONGEST_ATOM and re.fullmatch(r"[^\W\d][\w?!*'-]*", name)
    return name if is_plain else atom_text(name)


def function_text(function: object) -> str:
    """Its name, or `lam x` for a nameless function of x."""
    if not isinstance(function, Function) or not isinstance(function.formal, str):
        return "?"  # A closure that was written out may hold anything.
    defines = notes_of(function).defines
    name = defines.name if defines else function.nameopt
    return (
        name_text(name) if isinstance(name, str) else f"{spell('lam')} {name_text(function.formal)}"
    )


def joined(items: Iterable[str], separator: str = ", ", most: int = _ITEMS) -> str:
    first = list(islice(items, most + 1))
    return separator.join(first if len(first) <= most else [*first[:most], CUT])


def has_value(cell: Cell, time: int) -> bool:
    """Whether it had its value when that many cells had been filled."""
    return cell.finished and cell.finished_at <= time


def bound_text(bound: RuntimeValue | Cell, time: int) -> str:
    """What a name in an environment stood for at that time."""
    if isinstance(bound, Cell):
        return value_text(bound.value) if has_value(bound, time) else "(no value yet)"
    return value_text(bound)


def value_text(value: RuntimeValue, most: int = _ITEMS) -> str:
    """Short, for a sentence: 3, #t, [1, 2], (1, 2), {a: 1}, queue[1, 2], #<closure f>."""

    def inner(part: RuntimeValue) -> str:
        return value_text(part, most // 2)

    match value:
        case None:
            return spell("munit")
        case int():
            return atom_text(value)
        case ClosureValue():
            return f"#<closure {function_text(value.function)}>"
        case _ if not most:
            return CUT
        case KeyValue():
            return f"{name_text(value.name)}: {inner(value.value)}"
        case RecordValue():
            fields = (f"{name_text(key.name)}: {inner(key.value)}" for key in value.fields())
            return f"{{{joined(fields, most=most)}}}"
        case QueueValue():
            return f"queue[{joined(map(inner, oldest_elements(value, most + 1)), most=most)}]"
        case _ if _starts_as_list(value, most):
            return f"[{joined(map(inner, elements(value)), most=most)}]"
    return f"({inner(value[0])}, {inner(value[1])})"


def _starts_as_list(chain: RuntimeValue, length: int) -> bool:
    for _ in range(length + 1):
        if not isinstance(chain, tuple):
            return chain is None
        chain = chain[1]
    return True


def oldest_elements(queue: QueueValue | None, count: int) -> list[RuntimeValue]:
    found: list[RuntimeValue] = []
    while queue and len(found) < count:
        found.append(queue.oldest())
        queue = queue.without_oldest()
    return found

"""The pieces of a generated Python module: names, literals, layout and imports.

Text from a NUMEX tree gets into a module only through `Names.fresh` and `string`.
"""

from __future__ import annotations

import keyword
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

WIDTH = 100
INDENT = "    "
DECIMAL_BITS = 2000  # Python may refuse to read or print a longer integer in decimal.
# How tightly each kind of expression binds.
CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, ATOM = range(9)
_RESERVED = {"numex", "nodes", "print", *keyword.kwlist}


class NotExpressible(Exception):
    """The tree cannot be written as annotated functions.

    The reason goes into a comment, after "because", so it never quotes the tree.
    """

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Code(NamedTuple):
    """An expression on one line, and how to break it over several."""

    text: str
    binds: int = ATOM
    opener: str = ""
    rows: Sequence[tuple[str, Code, str]] = ()  # Each with the text before it and after it.
    closer: str = ""

    def within(self, binds: int) -> Code:
        """In parentheses, unless it binds at least that tightly."""
        return self if self.binds >= binds else self._replace(text=f"({self.text})", binds=ATOM)

    def lines(self, before: str, after: str = "", indent: str = "") -> Iterator[str]:
        flat = f"{indent}{before}{self.text}{after}"
        if len(flat) <= WIDTH or not self.rows:
            yield flat
            return
        yield f"{indent}{before}{self.opener}"
        for row_before, code, row_after in self.rows:
            yield from code.lines(row_before, row_after, indent + INDENT)
        yield f"{indent}{self.closer}{after}"


def bracketed(
    opener: str, items: Sequence[Code], closer: str, labels: Sequence[str] | None = None
) -> Code:
    rows = [(labels[i] if labels else "", item, ",") for i, item in enumerate(items)]
    text = opener + ", ".join(label + item.text for label, item, _ in rows) + closer
    return Code(text, ATOM, opener, rows, closer)


def call(function: str, *arguments: Code) -> Code:
    return bracketed(f"{function}(", arguments, ")")


def operation(binds: int, *parts: tuple[str, Code]) -> Code:
    """Operands, each after its operator, as in `("", a), ("+ ", b)`."""
    text = " ".join(operator + code.text for operator, code in parts)
    return Code(text, binds, "(", [(operator, code, "") for operator, code in parts], ")")


def integer(n: int) -> Code:
    text = str(n) if n.bit_length() < DECIMAL_BITS else hex(n)
    return Code(text, SIGN if n < 0 else ATOM)


def string(text: str) -> Code:
    quoted = ascii(str.__str__(text))
    return Code(quoted if '"' in quoted else f'"{quoted[1:-1]}"')


def is_plain_name(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]\w*", text, re.ASCII)) and not keyword.iskeyword(text)


class Names:
    """The names of values in one Python scope. None starts with a capital, as types do."""

    def __init__(self, outer: Names | None = None) -> None:
        self._scopes: list[set[str]] = [set(), *(outer._scopes if outer else [_RESERVED])]
        self._suffixes: Counter[str] = Counter()

    def fresh(self, wanted: str, *, is_global: bool = False) -> str:
        """A name like `wanted` that hides no other."""
        stem = "_".join(re.findall(r"[A-Za-z0-9]+", wanted[:60])) or "_"
        stem = f"n{stem}" if stem[0].isdigit() else stem[0].lower() + stem[1:]
        name = stem
        while any(name in scope for scope in self._scopes):
            self._suffixes[stem] += 1
            name = f"{stem.rstrip('_')}_{self._suffixes[stem] + 1}"
        self._scopes[-2 if is_global else 0].add(name)
        return name


class Module:
    def __init__(self, main_name: str) -> None:
        self.main_name = main_name  # For a program that is itself a function with no name.
        self.names = Names()
        self.needs_callable = False
        self.has_forward_references = False
        self.from_typing: set[str] = set()
        self.from_numex: set[str] = set()
        self.type_vars: dict[str, str] = {}  # Each with its definition.
        self.typed_dicts: dict[tuple[tuple[str, str], ...], str] = {}  # By their fields.
        self.class_names: set[str] = set()
        self.helpers: dict[str, str] = {}
        self.blocks: list[list[str]] = []

    def text(self, programs: Sequence[str]) -> str:
        header = ["from __future__ import annotations", ""] if self.has_forward_references else []
        if self.needs_callable:
            header.append("from collections.abc import Callable")
        if self.from_typing:
            header += [f"from typing import {', '.join(sorted(self.from_typing))}", ""]
        header.append("import numex_dsl as numex")
        if self.from_numex:
            header.append(f"from numex_dsl import {', '.join(sorted(self.from_numex))}")
        if self.type_vars:
            header += ["", *(self.type_vars[name] for name in sorted(self.type_vars))]
        main = ['if __name__ == "__main__":']
        main += [f"{INDENT}print(numex.evaluate({program}))" for program in programs]
        text, was_definition = [*header], False
        for block in (*self.blocks, main):
            is_definition = block[0].startswith(("@", "class "))
            text += [""] * (2 if is_definition or was_definition else 1) + block
            was_definition = is_definition
        return "\n".join(text) + "\n"

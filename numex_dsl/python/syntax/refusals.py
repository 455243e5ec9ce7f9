"""Python that has no NUMEX meaning, with the way to write it."""

import ast

from numex_dsl.builders.places import unsupported
from numex_dsl.core.errors import NumexError

_NO_EXCEPTIONS = "NUMEX has no exceptions; test first, and return None or a pair for failure"
_NO_OUTER_STATE = "take the value as a parameter, and return the new one"
_NO_STRINGS = "NUMEX has no strings; use an integer code"
_REFUSED: dict[str, tuple[str, str]] = {
    "Try": ("`try`", _NO_EXCEPTIONS),
    "TryStar": ("`try`", _NO_EXCEPTIONS),
    "Raise": ("`raise`", _NO_EXCEPTIONS),
    "Assert": ("`assert`", _NO_EXCEPTIONS),
    "Global": ("`global`", _NO_OUTER_STATE),
    "Nonlocal": ("`nonlocal`", _NO_OUTER_STATE),
    "With": ("`with`", "NUMEX's own `with` is written as an assignment"),
    "Delete": ("`del`", "build a new value without the part"),
    "Import": ("`import`", "import at the top of the file"),
    "ImportFrom": ("`import`", "import at the top of the file"),
    "ClassDef": ("`class`", "define the Record class outside the function"),
    "NamedExpr": ("`:=`", "assign on a line of its own"),
    "JoinedStr": ("an f-string", _NO_STRINGS),
    "Set": ("a set", "use a list"),
    "SetComp": ("a set", "use a list"),
    "DictComp": ("a dict comprehension", "use a list of pairs"),
    "GeneratorExp": ("a generator that is kept for later", "use a list comprehension"),
    "Starred": ("`*` outside a list", "write the items out, or use a list display"),
    "Yield": ("`yield`", "return a list"),
    "YieldFrom": ("`yield`", "return a list"),
    "MatchMapping": ("a mapping pattern with `**`", "name each field that you need"),
}


def refusal(node: ast.AST) -> NumexError:
    name = type(node).__name__
    what, hint = _REFUSED.get(name, (f"Python's {name}", "do this outside the function"))
    return unsupported(f"{what} has no NUMEX meaning", hint)


def mutation() -> NumexError:
    return unsupported(
        "a NUMEX value never changes",
        "build a new one: xs = [*xs, x], or dataclasses.replace(record, field=value)",
    )

"""Python that has no NUMEX meaning, with the way to write it."""

import ast
import itertools
import math

from numex_dsl.builders.places import unsupported
from numex_dsl.core.errors import NumexError

_NO_STRINGS = "NUMEX has no strings; use an Enum, or an integer code"
_NO_TRY = "an error cannot be caught; test first, as in `if b == 0` or `if key in counts`"
_SYNTAX: dict[str, tuple[str, str]] = {
    "Try": ("`try`", _NO_TRY),
    "TryStar": ("`try`", _NO_TRY),
    "Global": ("assigning a global", "take the value as a parameter, and return the new one"),
    "With": ("`with`", "NUMEX's own `with` is written as an assignment"),
    "Name": ("`del` of a variable", "leave it out"),
    "ClassDef": ("`class`", "define the class outside the function"),
    "JoinedStr": ("an f-string outside `raise`", _NO_STRINGS),
    "Starred": ("`*` here", "write the items out"),
    "Yield": ("`yield`", "append to a list, and return the list"),
    "YieldFrom": ("`yield`", "append to a list, and return the list"),
    "MatchMapping": ("a mapping pattern with `**`", "name each field that you need"),
    "Attribute": ("changing a field", "build a new record: dataclasses.replace(r, field=value)"),
    "MatMult": ("`@`", "use numex.compose(f, g) for functions"),
}
# A `try` around only these is taken, since the types show that its handlers never run.
CANNOT_FAIL = (int, len, iter, list, abs)
_DIGITS = "for the digits of n, take n % 10 and then n //= 10, in a loop"
_NO_INFINITY = "start from None or from the first element, or use a large integer such as 10**18"
_SQUARE_ROOT = "use math.isqrt(n), the whole part of the square root"
_LOGARITHM = "count how often n can be divided; for base 2, use n.bit_length() - 1"
_ENDLESS = "it never ends, so write it directly in a `for`, in islice() or in takewhile()"
_CALLS: dict[object, str] = {
    str: f"NUMEX has no strings; {_DIGITS}",
    repr: _NO_STRINGS,
    format: _NO_STRINGS,
    chr: _NO_STRINGS,
    ord: _NO_STRINGS,
    bin: "for the bits of n, use n & 1 and n >>= 1, n.bit_length() or n.bit_count()",
    oct: "for the digits of n, take n % 8 and then n //= 8, in a loop",
    hex: "for the digits of n, take n % 16 and then n //= 16, in a loop",
    float: "NUMEX has integers only; leave it out",
    print: "return the value, and print what numex.evaluate gives",
    input: "take the value as a parameter",
    itertools.count: _ENDLESS,
    itertools.cycle: _ENDLESS,
    math.sqrt: _SQUARE_ROOT,
    math.pow: "use a ** b, which gives an integer",
    math.fabs: "use abs(n)",
    math.fsum: "use sum(xs)",
    math.fmod: "use a % b",
    math.log: _LOGARITHM,
    math.log2: _LOGARITHM,
    math.log10: _LOGARITHM,
}


def refusal(node: ast.AST) -> NumexError:
    name = type(node).__name__
    what, hint = _SYNTAX.get(name, (f"Python's {name}", "do this outside the function"))
    return unsupported(f"{what} has no NUMEX meaning", hint)


def refused_call(function: object) -> NumexError:
    name = getattr(function, "__name__", type(function).__name__)
    hint = next((hint for known, hint in _CALLS.items() if known is function), None)
    if hint is None and isinstance(function, type):
        hint = "an object cannot change; use a frozen dataclass, or keep its parts in variables"
    hint = hint or "write it as a Python function, or call it on what numex.evaluate gives"
    return unsupported(f"{name}() has no NUMEX meaning", hint)


def refused_float(value: float) -> NumexError:
    hint = "NUMEX has integers only; scale the number, and divide with //"
    if math.isinf(value):
        hint = _NO_INFINITY
    elif value.is_integer():
        hint = f"NUMEX has integers only; write {int(value)}"
    return unsupported("a Python float is not a NUMEX value", hint)


def refused_idiom(node: ast.expr) -> NumexError | None:
    """Floats that are on their way to an integer have an exact remedy."""
    match node:
        case ast.Call(ast.Name(outer) | ast.Attribute(_, outer), [ast.BinOp(a, ast.Div(), b)]):
            remedies = {"int": "{} // {}", "floor": "{} // {}", "ceil": "({0} + {1} - 1) // {1}"}
            if outer in remedies:
                remedy = remedies[outer].format(_operand(a), _operand(b))
                return _no_division(f"write {remedy}, which is the same for positive numbers")
        case ast.BinOp(_, ast.Div(), _):
            return _no_division("use //, which gives a whole number")
        case ast.BinOp(base, ast.Pow(), exponent) if ast.unparse(exponent) in ("0.5", "1 / 2"):
            hint = f"write math.isqrt({ast.unparse(base)}), the whole part of the square root"
            return unsupported("a square root is a float, and NUMEX has none", hint)
    return None


def _operand(node: ast.expr) -> str:
    text = ast.unparse(node)
    return f"({text})" if isinstance(node, ast.BinOp | ast.IfExp | ast.BoolOp) else text


def _no_division(hint: str) -> NumexError:
    return unsupported("NUMEX has no / operator", hint)

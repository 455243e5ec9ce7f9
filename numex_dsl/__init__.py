"""NUMEX, a small functional language, as a typed embedded DSL.

The names listed here, `numex_dsl.nodes` and `numex_dsl.strategies` are public. Nothing else is.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from numex_dsl import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.dsl.lifting import tree
from numex_dsl.dsl.running import eval_exp, to_racket
from numex_dsl.engine.limits import Limits

# These load when first used, which keeps `import numex_dsl` quick.
_LAZY = {
    "check": "dsl.checking",
    "parse": "racket.parser",
}

if _TYPE_CHECKING:
    from numex_dsl.dsl.checking import check as check
    from numex_dsl.racket.parser import parse as parse
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        found = globals()[name] = getattr(_import_module(f"{__name__}.{_LAZY[name]}"), name)
        return found

    def __dir__() -> list[str]:
        return sorted(__all__)


__all__ = [
    "Limits",
    "NumexError",
    "check",
    "eval_exp",
    "nodes",
    "parse",
    "to_racket",
    "tree",
]

"""NUMEX, a small functional language. Only the names listed here are public."""

from numex_dsl.core.errors import NumexError
from numex_dsl.dsl.lifting import tree
from numex_dsl.dsl.running import eval_exp, to_racket
from numex_dsl.engine.limits import Limits
from numex_dsl.racket.parser import parse

__all__ = ["Limits", "NumexError", "eval_exp", "parse", "to_racket", "tree"]

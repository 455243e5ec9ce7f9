"""NUMEX, a small functional language. Only the names listed here are public."""

from numex_dsl.core.errors import NumexError
from numex_dsl.core.printer import to_racket
from numex_dsl.engine.machine import eval_exp
from numex_dsl.racket.parser import parse

__all__ = ["NumexError", "eval_exp", "parse", "to_racket"]

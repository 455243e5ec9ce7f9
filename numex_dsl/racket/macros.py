"""The course's macros and library, which the parser expands into core forms."""

from typing import Any

from numex_dsl.core import macros
from numex_dsl.core.nodes import FORMS, Closure
from numex_dsl.core.printer import Call
from numex_dsl.core.spans import Span

MACRO_ARITIES = {"ifmunit": 3, "ifneq": 4, "with*": 2, "racketlist->numexlist": 1}

LIBRARY = {
    "numex-filter": """
        (lam null "f" (lam "walk" "xs"
          (ifmunit (var "xs") (munit)
            (with "y" (apply (var "f") (1st (var "xs")))
              (ifnzero (var "y")
                (apair (var "y") (apply (var "walk") (2nd (var "xs"))))
                (apply (var "walk") (2nd (var "xs"))))))))""",
    "numex-all-gt": """
        (lam null "i" (lam "walk" "xs"
          (ifmunit (var "xs") (munit)
            (ifleq (1st (var "xs")) (var "i")
              (apply (var "walk") (2nd (var "xs")))
              (apair (1st (var "xs")) (apply (var "walk") (2nd (var "xs"))))))))""",
}


def expand(call: Call, span: Span) -> object:
    """The node that a call stands for."""
    operands: list[Any] = list(call.operands)
    match call.form:
        case "ifmunit":
            return macros.ifmunit(operands[0], operands[1], operands[2], span)
        case "ifneq":
            return macros.ifneq(operands[0], operands[1], operands[2], operands[3], span)
        case "with*":
            return macros.with_star(operands[0] or (), operands[1], span)
        case "racketlist->numexlist":
            return macros.to_numex_list(operands[0] or (), span)
        case "closure":
            return Closure(operands[0] or (), operands[1], span=span)
        case "list" | "cons":
            return tuple(operands) or None
        case "set":
            return frozenset(operands)
    return FORMS[call.form].from_operands(operands, span)

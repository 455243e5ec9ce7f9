"""The course's macros and library, which the parser expands into core forms."""

from numex_dsl.core.errors import error
from numex_dsl.core.nodes import Node, association_list, list_items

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


def expand(call: Node) -> object:
    """What a macro call stands for. Any other node is returned as it is."""
    span = call.span
    match call.form, call.operands:
        case "ifmunit", (subject, yes, no):
            return Node("cnd", (Node("ismunit", (subject,), span), yes, no), span)
        case "ifneq", (a, b, yes, no):
            return Node("cnd", (Node("iseq", (a, b), span), no, yes), span)
        case "with*", (written, body):
            bindings = association_list(written)
            if bindings is None:
                raise error("malformed", 'with* needs (list (cons "name" e) ...)', span)
            for name, expression in reversed(bindings):
                body = Node("with", (name, expression, body), span)
            return body
        case "racketlist->numexlist", (written,):
            items = list_items(written)
            if items is None:
                raise error("malformed", "racketlist->numexlist needs (list ...)", span)
            result = Node("munit", (), span)
            for item in reversed(items):
                result = Node("apair", (item, result), span)
            return result
        case "list", ():
            return None
    return call
